//! Schülein's impinging shocks and Settles' ramps.

use super::{Labelled, Outcomes, Request, with_model};
use crate::findings::{Findings, TextTable, fixed, root_mean_square, worst};
use crate::published::shock::*;
use favre_solver::Error;
use favre_solver::curve::{Plot, Style, interpolate};

const MODELS: [&str; 2] = ["shielded", "ssg-lrr-omega"];

struct Experiment {
    case: &'static str,
    /// The ramp's angle, along which x is measured; 0 for an impinging shock.
    ramp: f64,
    pressure: &'static [[f64; 2]],
    friction: &'static [[f64; 2]],
    /// Where the flow separates and reattaches, mm.
    bubble: Option<[f64; 2]>,
}

const EXPERIMENTS: [Experiment; 5] = [
    Experiment {
        case: "schulein-14",
        ramp: 0.0,
        pressure: SCHULEIN_14_PRESSURE,
        friction: SCHULEIN_14_SHEAR,
        bubble: Some([314.0, 347.0]),
    },
    Experiment {
        case: "schulein-10",
        ramp: 0.0,
        pressure: SCHULEIN_10_PRESSURE,
        friction: SCHULEIN_10_SHEAR,
        bubble: Some([334.0, 345.0]),
    },
    Experiment { case: "schulein-6", ramp: 0.0, pressure: SCHULEIN_6_PRESSURE, friction: &[], bubble: None },
    Experiment {
        case: "settles-24",
        ramp: 24.0,
        pressure: SETTLES_24_PRESSURE,
        friction: SETTLES_24_FRICTION,
        bubble: None,
    },
    Experiment {
        case: "settles-16",
        ramp: 16.0,
        pressure: SETTLES_16_PRESSURE,
        friction: SETTLES_16_FRICTION,
        bubble: None,
    },
];

impl Experiment {
    fn label(&self, model: &str) -> String {
        format!("{}, {model}", self.case)
    }

    fn position(&self, x: f64) -> f64 {
        1e3 * if x > 0.0 { x / self.ramp.to_radians().cos() } else { x }
    }

    /// The wall pressure and friction, in the measurements' units.
    fn curves(&self, outcomes: &Outcomes<'_>, model: &str) -> [Vec<[f64; 2]>; 2] {
        let Some(solution) = outcomes.get(&self.label(model)) else { return Default::default() };
        let wall = solution.wall();
        let ambient = wall
            .column("pressure")
            .map_or(f64::NAN, |p| worst(p) / outcomes.result(&self.label(model), "peak_pressure_ratio"));
        let columns = if self.ramp > 0.0 {
            [("pressure", ambient.recip()), ("cf", 1e3)]
        } else {
            [("pressure", 1.0), ("shear_stress", 1.0)]
        };
        columns.map(|(column, factor)| {
            wall.points("x", column).into_iter().map(|[x, y]| [self.position(x), factor * y]).collect()
        })
    }
}

/// Ahead of the measurements and of every model's pressure rise, so that a plot cuts off no error.
fn plot_start(measured: &[[f64; 2]], walls: &[[Vec<[f64; 2]>; 2]]) -> f64 {
    let rises =
        walls.iter().filter_map(|[pressure, _]| pressure.iter().find(|p| p[1] > 1.1 * pressure[0][1]));
    rises.map(|point| point[0]).fold(measured[0][0], f64::min) - 20.0
}

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    let models = request.models(&MODELS);
    EXPERIMENTS
        .iter()
        .flat_map(|e| models.iter().map(|model| Ok((e.label(model), with_model(e.case, model)?))))
        .collect()
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let header = [
        "case",
        "orders",
        "pressure, %",
        "friction, %",
        "separation, mm",
        "measured",
        "reattachment, mm",
        "measured",
    ];
    let mut table =
        TextTable::new("Root-mean-square errors over the largest measured value, and the bubble", header);
    for experiment in EXPERIMENTS.iter().rev() {
        let units = if experiment.ramp > 0.0 { ["p/p_∞", "1000 C_f"] } else { ["p (Pa)", "τ_w (Pa)"] };
        let mut plots = [0, 1].map(|n| {
            Plot::new(
                format!("{}: wall {}", experiment.case, ["pressure", "friction"][n]),
                "x (mm)",
                units[n],
            )
        });
        let measured = [experiment.pressure, experiment.friction];
        let models = request.models(&MODELS);
        let walls: Vec<_> = models.iter().map(|model| experiment.curves(outcomes, model)).collect();
        let start = plot_start(experiment.pressure, &walls);
        for (model, curves) in models.iter().zip(&walls) {
            let label = experiment.label(model);
            let error = |n: usize| {
                let covered =
                    measured[n].iter().filter(|[x, _]| curves[n].last().is_some_and(|end| *x <= end[0]));
                let errors: Vec<f64> = covered.map(|&[x, y]| interpolate(&curves[n], x) - y).collect();
                fixed(100.0 * root_mean_square(&errors) / worst(measured[n].iter().map(|point| point[1])), 1)
            };
            let ends = ["separation", "reattachment"]
                .map(|name| fixed(experiment.position(outcomes.result(&label, name)), 1));
            let [from, to] = experiment.bubble.unwrap_or([f64::NAN; 2]).map(|x| fixed(x, 0));
            let orders = fixed(
                outcomes.get(&label).and_then(|solution| solution.residual_drop()).unwrap_or(f64::NAN),
                1,
            );
            table.add(label, [orders, error(0), error(1), ends[0].clone(), from, ends[1].clone(), to]);
            plots = [0, 1].map(|n| {
                plots[n].clone().with(
                    model,
                    Style::Line,
                    curves[n].iter().copied().filter(|[x, _]| *x > start),
                )
            });
        }
        let finished = plots.into_iter().zip(measured);
        findings.plots.extend(finished.map(|(plot, points)| {
            if points.is_empty() { plot } else { plot.with("measured", Style::Marks, points.to_vec()) }
        }));
    }
    findings.tables.push(table);
    findings.notes.push(
        "Measurements by Schülein (2006), with 2% uncertainty in pressure and 4 to 10% in friction, and by \
         Settles, Fitzpatrick and Bogdonoff (1979), with 2% and 15%. No constant was fitted to them. The suite \
         passes on convergence alone: the errors are shown as they are."
            .into(),
    );
}

#[cfg(test)]
mod tests {
    use super::plot_start;

    #[test]
    fn plots_show_a_rise_that_comes_before_the_first_measurement() {
        let (measured, rising_at) = ([[-75.0, 1.0]], |x| [vec![[-900.0, 1.0], [x, 2.0]], Vec::new()]);
        assert!(plot_start(&measured, &[rising_at(-40.0), rising_at(-110.0)]) < -110.0);
        assert!((-110.0..-75.0).contains(&plot_start(&measured, &[rising_at(-40.0), Default::default()])));
    }
}
