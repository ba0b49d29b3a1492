//! Homogeneous turbulence: rapid-distortion theory, equilibrium shear, and the trends of the papers' simulations.

use super::{Labelled, Outcomes, Request};
use crate::findings::{Check, Findings, TextTable, fixed, worst};
use crate::published::TAVOULARIS_KARNIK;
use favre_solver::plot::{Plot, Style};
use favre_solver::{Case, Error};

const DECAY_MACHS: [f64; 3] = [0.1, 0.3, 0.4];
const HANAFI_CASES: [&str; 4] =
    ["hanafi-khlifi-a1", "hanafi-khlifi-a2", "hanafi-khlifi-a3", "hanafi-khlifi-a4"];
const SHEARED: [&str; 5] =
    ["sarkar-s1", "sarkar-s2", "sarkar-s3", "sarkar-erlebacher-hussaini-1", "sarkar-erlebacher-hussaini-2"];
const DECAYING: [&str; 3] = ["sarkar-d1", "sarkar-d2", "sarkar-d3"];
/// b11, b22 and b12 of each model's fixed point in incompressible shear.
const FIXED_POINTS: [(&str, [f64; 3]); 2] =
    [("ssg", [0.219, -0.146, -0.163]), ("lrr", [0.153, -0.120, -0.187])];
const ANISOTROPY: [&str; 3] = ["b11", "b22", "b12"];

pub fn cases(_: &Request) -> Result<Vec<Labelled>, Error> {
    let mut cases = Vec::new();
    let mut add = |label: String, name: &str, settings: &[(&str, &str)]| {
        let case =
            settings.iter().try_fold(Case::built_in(name)?, |case, (key, value)| case.with(key, value));
        case.map(|case| cases.push((label, case)))
    };
    add("compression".into(), "speziale-sarkar-compression", &[])?;
    add("expansion".into(), "speziale-sarkar-compression", &[("homogeneous.strain_parameter", "1e4")])?;
    for mach in DECAY_MACHS.map(|mach| mach.to_string()) {
        add(format!("M_t0 = {mach}"), "speziale-sarkar-decay", &[("homogeneous.turbulent_mach", &mach)])?;
    }
    for model in ["speziale-sarkar", "lrr"] {
        add(model.into(), "speziale-sarkar-shear", &[("turbulence.model", model)])?;
    }
    for (model, _) in FIXED_POINTS {
        let settings = [
            ("turbulence.model", model),
            ("homogeneous.turbulent_mach", "0"),
            ("homogeneous.end_time", "60"),
        ];
        add(format!("{model}, incompressible"), "speziale-sarkar-shear", &settings)?;
    }
    for name in HANAFI_CASES {
        add(
            format!("{name}, lrr"),
            name,
            &[("turbulence.pressure_strain", "lrr"), ("turbulence.pressure_dilatation", "sarkar-1992")],
        )?;
    }
    for name in [&HANAFI_CASES[..], &SHEARED, &DECAYING].concat() {
        add(name.into(), name, &[])?;
    }
    Ok(cases)
}

fn history(outcomes: &Outcomes<'_>, label: &str, column: &str) -> Vec<[f64; 2]> {
    outcomes.get(label).map(|solution| solution.history().points("time", column)).unwrap_or_default()
}

fn histories(outcomes: &Outcomes<'_>, plot: Plot, labels: &[impl AsRef<str>], column: &str) -> Plot {
    labels.iter().fold(plot, |plot, label| {
        plot.with(
            label.as_ref().replace("M_t0", "$M_{t0}$"),
            Style::Line,
            history(outcomes, label.as_ref(), column),
        )
    })
}

/// The largest of each value over the one before it: below 1 if they fall.
fn largest_step(values: &[f64]) -> f64 {
    worst(values.windows(2).map(|pair| pair[1] / pair[0]))
}

pub fn judge(_: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    rapid_distortion(outcomes, findings);
    equilibrium(outcomes, findings);

    let decays = DECAY_MACHS.map(|mach| format!("M_t0 = {mach}"));
    let left = decays.each_ref().map(|label| outcomes.result(label, "k_ratio"));
    findings.checks.push(Check::at_most(
        "decay: k at the end, over k for the next lower M_t0",
        largest_step(&left),
        0.999,
    ));
    let shear = |suffix: &str| HANAFI_CASES.map(|name| outcomes.result(&format!("{name}{suffix}"), "b12"));
    let (corrected, plain) = (shear(""), shear(", lrr"));
    findings.checks.extend([
        Check::at_most(
            "hanafi-khlifi: |b12| of each case over that of the one before",
            largest_step(&corrected),
            0.999,
        ),
        Check::at_most(
            "lrr: change of b12 from A1 to A4, %",
            100.0 * worst(plain.map(|b12| b12 / plain[0] - 1.0)),
            5.0,
        ),
    ]);
    let mut table = TextTable::new(
        "Hanafi and Khlifi's cases: b12 at St = 20",
        ["pressure strain", "A1", "A2", "A3", "A4"],
    );
    table.add("hanafi-khlifi", corrected.map(|b12| fixed(b12, 4)));
    table.add("lrr", plain.map(|b12| fixed(b12, 4)));
    let results = ["k_ratio", "b11", "b22", "b12", "turbulent_mach"];
    let mut ends = TextTable::new("The papers' cases at their end times", ["case"].iter().chain(&results));
    for label in [&["speziale-sarkar", "lrr"][..], &SHEARED, &DECAYING, &HANAFI_CASES].concat() {
        ends.add(label, results.map(|name| fixed(outcomes.result(label, name), 4)));
    }
    findings.tables.extend([table, ends]);
    let both: Vec<String> = HANAFI_CASES
        .iter()
        .map(|name| name.to_string())
        .chain([0, 3].map(|n| format!("{}, lrr", HANAFI_CASES[n])))
        .collect();
    findings.plots.extend([
        histories(
            outcomes,
            Plot::new("Isotropic decay (Speziale and Sarkar's Figure 1)", "$t ε_{s0}/k_0$", "$k/k_0$"),
            &decays,
            "k",
        ),
        histories(
            outcomes,
            Plot::new("Shear (Speziale and Sarkar's Figure 3)", "$S t$", "$k/k_0$"),
            &["speziale-sarkar", "lrr"],
            "k",
        ),
        histories(outcomes, Plot::new("Hanafi and Khlifi's cases", "$S t$", "$b_{12}$"), &both, "b12"),
        histories(outcomes, Plot::new("Sarkar's sheared cases", "$S t$", "$k/k_0$"), &SHEARED, "k"),
    ]);
}

/// Equations (41) to (43) of Speziale and Sarkar (1991).
fn rapid_distortion(outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let mut plot = Plot::new("Rapid compression and expansion", "$Γ t$", "over the initial value")
        .logarithmic(false, true);
    let (mut errors, mut theory) = (Vec::new(), Vec::new());
    for (column, symbol, exponent) in
        [("k", "$k$", -2.0 / 3.0), ("epsilon_s", "$ε_s$", -4.0 / 3.0), ("length_scale", "$ℓ$", 1.0 / 3.0)]
    {
        let before =
            history(outcomes, "compression", column).into_iter().rev().map(|[time, value]| [-time, value]);
        let points: Vec<[f64; 2]> = before.chain(history(outcomes, "expansion", column)).collect();
        errors.extend(points.iter().map(|[strain, value]| value / (exponent * strain).exp() - 1.0));
        theory.extend(points.iter().step_by(50).map(|&[strain, _]| [strain, (exponent * strain).exp()]));
        plot = plot.with(symbol, Style::Line, points);
    }
    let error = if errors.is_empty() { f64::NAN } else { 100.0 * worst(errors) };
    findings.checks.push(Check::at_most("rapid distortion: error against (41) to (43), %", error, 0.1));
    findings.plots.push(plot.with("rapid-distortion theory", Style::Marks, theory));
}

fn equilibrium(outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let measured =
        TAVOULARIS_KARNIK.map(|[time, r11, r22, r12]| (time, [r11 - 1.0 / 3.0, r22 - 1.0 / 3.0, r12]));
    let mut table =
        TextTable::new("Incompressible shear in equilibrium", ["source"].iter().chain(&ANISOTROPY));
    let mut plot = Plot::new("Incompressible shear", "$S t$", "$b_{ij}$");
    for (model, expected) in FIXED_POINTS {
        let label = format!("{model}, incompressible");
        let reached = ANISOTROPY.map(|name| outcomes.result(&label, name));
        table.add(model, reached.map(|b| fixed(b, 4)));
        let distance = worst(reached.iter().zip(expected).map(|(b, expected)| b - expected));
        findings.checks.push(Check::at_most(
            format!("{model}: distance of b_ij from {expected:?}"),
            distance,
            0.001,
        ));
        for name in ANISOTROPY {
            plot = plot.with(
                format!("{model} $b_{{{}}}$", &name[1..]),
                Style::Line,
                history(outcomes, &label, name).into_iter().filter(|[time, _]| *time < 30.0),
            );
        }
    }
    table.add("Tavoularis and Karnik 1989", measured[measured.len() - 1].1.map(|b| fixed(b, 3)));
    findings.tables.push(table);
    findings.plots.push(plot.with(
        "Tavoularis and Karnik 1989",
        Style::Marks,
        measured.iter().flat_map(|(time, b)| b.map(|b| [*time, b])),
    ));
}
