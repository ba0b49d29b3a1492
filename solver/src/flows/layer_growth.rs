//! Measures a mixing layer: its thickness and peak stresses along x, and whether they have become self-similar.

use super::{Analysis, Station, named};
use crate::plot::{Plot, Style, rounded};
use favre_numbers::curve::crossing;
use favre_scheme::field::Field;
use std::ops::Range;

/// How much the spreading rate or the peak shear stress may change across the window of a self-similar layer.
const SIMILARITY_TOLERANCE: f64 = 0.03;

/// The layer on one grid line, which runs from the slow stream to the fast one.
pub struct Section {
    cells: Vec<usize>,
    pub x: f64,
    /// Between 10% and 90% of ΔU.
    pub thickness: f64,
    /// ΔU over the steepest slope of u.
    vorticity_thickness: f64,
    /// ∫ ρ (U_1 − u)(u − U_2) dy over ΔU² and the streams' mean density, as in Pantano and Sarkar (2002).
    momentum_thickness: f64,
    /// Midway between the 10% and 90% points.
    pub centre: f64,
    slow: f64,
    fast: f64,
    /// √R11/ΔU, √R22/ΔU, −R12/ΔU² and M_t.
    peaks: [f64; 4],
}

/// The top of the parabola through the largest value and its neighbours.
fn peak(values: &[f64]) -> f64 {
    let top = (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
    match (top.checked_sub(1).map(|n| values[n]), values.get(top + 1)) {
        (Some(a), Some(&c)) if a + c < 2.0 * values[top] => {
            values[top] + (c - a).powi(2) / (8.0 * (2.0 * values[top] - a - c))
        }
        _ => values[top],
    }
}

impl Section {
    /// `None` if the line does not cross a layer. Its ends must lie in the two streams.
    pub fn new(field: &Field, cells: Vec<usize>) -> Option<Self> {
        let speed = |cell: usize| field.cells[cell].state.velocity[0];
        let (slow, fast) = (speed(cells[0]), speed(cells[cells.len() - 1]));
        let profile = || {
            cells.iter().map(|&cell| [field.mesh.cells[cell].centre[1], (speed(cell) - slow) / (fast - slow)])
        };
        let (low, high) = (crossing(profile().rev(), 0.1)?, crossing(profile(), 0.9)?);
        let largest =
            |value: &dyn Fn(usize) -> f64| peak(&cells.iter().map(|&cell| value(cell)).collect::<Vec<_>>());
        let stress = |n: usize, sign: f64| {
            largest(&|cell| sign * field.reported(cell).stress[n]).abs() / (fast - slow).powi(2)
        };
        let peaks = [
            stress(0, 1.0).sqrt(),
            stress(1, 1.0).sqrt(),
            stress(3, -1.0),
            largest(&|cell| field.turbulent_mach(cell)),
        ];
        let (x, centre) = (field.mesh.cells[cells[0]].centre[0], 0.5 * (low + high));
        let density = |cell: usize| field.cells[cell].density;
        // Farther out the streams' own unevenness would count as well.
        let near: Vec<([f64; 2], f64)> = profile()
            .zip(cells.iter().map(|&cell| density(cell)))
            .filter(|([y, _], _)| (y - centre).abs() < 2.0 * (high - low))
            .collect();
        let (mut slopes, mut deficit) = (Vec::new(), 0.0);
        for (([y0, u0], rho0), ([y1, u1], rho1)) in near.iter().zip(near.iter().skip(1)) {
            slopes.push((u1 - u0) / (y1 - y0));
            deficit += 0.5 * (rho0 * u0 * (1.0 - u0) + rho1 * u1 * (1.0 - u1)) * (y1 - y0);
        }
        (fast > slow && high > low && !slopes.is_empty()).then(|| Self {
            x,
            thickness: high - low,
            vorticity_thickness: peak(&slopes).recip(),
            momentum_thickness: 2.0 * deficit / (density(cells[0]) + density(cells[cells.len() - 1])),
            centre,
            slow,
            fast,
            peaks,
            cells,
        })
    }

    fn station(&self, field: &Field) -> Station {
        let column =
            |value: &dyn Fn(usize) -> f64| self.cells.iter().map(|&cell| value(cell)).collect::<Vec<f64>>();
        let columns = vec![
            ("eta", column(&|cell| (field.mesh.cells[cell].centre[1] - self.centre) / self.thickness)),
            (
                "u_star",
                column(&|cell| (field.cells[cell].state.velocity[0] - self.slow) / (self.fast - self.slow)),
            ),
        ];
        let density = field.cells[self.cells[self.cells.len() - 1]].density;
        let unit = density * (self.fast - self.slow).powi(3) / self.thickness;
        Station { budget_unit: Some((unit, "$ρ_1 ΔU^3/δ$")), ..Station::new(self.cells.clone(), columns) }
    }

    fn profile(
        &self,
        field: &Field,
        value: impl Fn(&favre_physics::state::FlowState) -> f64,
    ) -> Vec<[f64; 2]> {
        let point = |&cell: &usize| {
            [(field.mesh.cells[cell].centre[1] - self.centre) / self.thickness, value(&field.reported(cell))]
        };
        self.cells.iter().map(point).filter(|[eta, _]| eta.abs() < 1.5).collect()
    }
}

/// The least-squares slope of a quantity along x.
pub fn slope(sections: &[Section], value: impl Fn(&Section) -> f64) -> f64 {
    let centre = mean(sections, |section| section.x);
    mean(sections, |s| (s.x - centre) * value(s)) / mean(sections, |s| (s.x - centre).powi(2))
}

fn mean(sections: &[Section], value: impl Fn(&Section) -> f64) -> f64 {
    sections.iter().map(value).sum::<f64>() / sections.len() as f64
}

pub fn within<'a>(sections: &'a [Section], window: &Range<f64>) -> &'a [Section] {
    &sections
        [sections.partition_point(|s| s.x < window.start)..sections.partition_point(|s| s.x < window.end)]
}

/// Results from the sections whose x lies in `window`. `stations` are the x of the profiles asked for.
pub fn analyse(
    field: &Field,
    sections: &[Section],
    window: Range<f64>,
    convective_mach: f64,
    stations: &[f64],
) -> Analysis {
    let mut analysis =
        Analysis { results: named([("convective_mach", convective_mach)]), ..Analysis::default() };
    let measured = within(sections, &window);
    if measured.len() < 2 {
        analysis.warnings.push(
            "no mixing layer could be measured: the grid is too coarse, or the streams too alike".into(),
        );
        return analysis;
    }
    let spreading = slope(measured, |section| section.thickness);
    let peak = |n: usize| mean(measured, |section| section.peaks[n]);
    let (early, late) = (&measured[..=measured.len() / 2], &measured[(measured.len() - 1) / 2..]);
    let change = |value: &dyn Fn(&[Section]) -> f64| (value(late) / value(early) - 1.0).abs();
    let drift = change(&|part| slope(part, |s| s.thickness)).max(change(&|part| mean(part, |s| s.peaks[2])));
    analysis.results.extend(named([
        ("spreading_rate", spreading),
        ("spreading_coefficient", spreading * mean(measured, |s| (s.fast + s.slow) / (s.fast - s.slow))),
        ("vorticity_spreading_rate", slope(measured, |section| section.vorticity_thickness)),
        ("momentum_spreading_rate", slope(measured, |section| section.momentum_thickness)),
        ("peak_u_rms", peak(0)),
        ("peak_v_rms", peak(1)),
        ("peak_shear_stress", peak(2)),
        ("peak_turbulent_mach", peak(3)),
        ("similarity_drift", drift),
    ]));
    if drift.is_nan() || drift > SIMILARITY_TOLERANCE {
        analysis.warnings.push(format!(
            "the layer is not self-similar: its spreading rate or peak shear stress changes by {:.0}% where \
             it is measured",
            100.0 * drift
        ));
    }

    let (first, last) = (&measured[0], &measured[measured.len() - 1]);
    let at = |x: &f64| Station::between(sections, *x, |section| section.x, |section| section.station(field));
    analysis.stations =
        if stations.is_empty() { vec![first.station(field)] } else { stations.iter().map(at).collect() };
    analysis.stations.push(last.station(field));
    analysis.main_station = Some(analysis.stations.len() - 1);
    let fitted =
        |s: &Section| [s.x, mean(measured, |s| s.thickness) + spreading * (s.x - mean(measured, |s| s.x))];
    let velocity = [first, last].into_iter().fold(
        Plot::new("Velocity", "$(y − y_c)/δ$", "$(u − U_2)/ΔU$"),
        |plot, s| {
            plot.with(
                format!("$x$ = {} m", rounded(s.x)),
                Style::Line,
                s.profile(field, |q| (q.velocity[0] - s.slow) / (s.fast - s.slow)),
            )
        },
    );
    let stresses = ["$R_{11}$", "$R_{22}$", "$R_{33}$", "$R_{12}$"]
        .into_iter()
        .enumerate()
        .filter(|(n, _)| field.has_energy || *n == 3)
        .fold(Plot::new("Reynolds stresses", "$(y − y_c)/δ$", "$R_{ij}/ΔU^2$"), |plot, (n, name)| {
            plot.with(
                name,
                Style::Line,
                last.profile(field, |q| q.stress[n] / (last.fast - last.slow).powi(2)),
            )
        });
    let growth = Plot::new("Growth", "$x$ (m)", "$δ$ (m)")
        .with("solution", Style::Line, sections.iter().map(|s| [s.x, s.thickness]))
        .with("fit", Style::Reference, [first, last].map(fitted));
    analysis.plots = vec![growth, velocity, stresses];
    analysis
}
