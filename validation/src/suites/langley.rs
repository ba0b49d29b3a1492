//! Figures 6 to 8 of Speziale and Sarkar (1991): the mixing layer against convective Mach number.

use super::{Labelled, Outcomes, Request, with_model};
use crate::findings::{Check, Findings, TextTable, fixed, worst};
use crate::measured::beside_langley;
use crate::published::mixing::{MEASURED_PEAKS, Peaks};
use crate::published::{DELVILLE_SPREADING, LANGLEY_CURVE};
use favre_solver::Error;
use favre_solver::plot::{Plot, Style};

const MODELS: [&str; 5] = ["unified", "shielded", "speziale-sarkar", "ssg", "lrr"];
/// Where C_δ0 is taken.
pub const LOW_SPEED: f64 = 0.1;

fn mach_numbers() -> impl Iterator<Item = f64> {
    [LOW_SPEED].into_iter().chain(LANGLEY_CURVE.map(|[mach, _]| mach)).chain([2.0])
}

pub fn label(model: &str, mach: f64) -> String {
    format!("{model}, M_c = {mach}")
}

pub fn ratio(outcomes: &Outcomes<'_>, model: &str, mach: f64) -> f64 {
    outcomes.result(&label(model, mach), "spreading_coefficient")
        / outcomes.result(&label(model, LOW_SPEED), "spreading_coefficient")
}

fn paper_label(model: &str) -> String {
    format!("{model}, the paper's layer")
}

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    let mut cases = Vec::new();
    for model in &request.models(&MODELS) {
        for mach in mach_numbers() {
            cases.push((
                label(model, mach),
                with_model("mixing-layer", model)?.with("mixing_layer.convective_mach", mach)?,
            ));
        }
        cases.push((paper_label(model), with_model("speziale-sarkar-mixing-layer", model)?));
    }
    Ok(cases)
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let models = request.models(&MODELS);
    let distance =
        |model: &str| worst(LANGLEY_CURVE.map(|[mach, curve]| ratio(outcomes, model, mach) - curve));
    let low_speed = |model: &str| outcomes.result(&label(model, LOW_SPEED), "spreading_coefficient");
    let header =
        |first: &[&str]| first.iter().map(|name| name.to_string()).chain(models.clone()).collect::<Vec<_>>();
    let mut table = TextTable::new("C_δ/C_δ0", header(&["M_c", "Langley"]));
    let mut add = |label: String, curve: f64, value: &dyn Fn(&str) -> f64| {
        table.add(
            label,
            [fixed(curve, 2)].into_iter().chain(models.iter().map(|model| fixed(value(model), 3))),
        );
    };
    for mach in mach_numbers() {
        let curve = LANGLEY_CURVE.iter().find(|point| point[0] == mach).map_or(f64::NAN, |point| point[1]);
        add(fixed(mach, 2), curve, &|model| ratio(outcomes, model, mach));
    }
    add("largest distance".into(), f64::NAN, &distance);
    add("C_δ0 (Delville)".into(), DELVILLE_SPREADING, &low_speed);
    findings.tables.push(table);

    let curves = |plot: Plot, value: &dyn Fn(&str, f64) -> f64| {
        models.iter().fold(plot, |plot, model| {
            plot.with(model, Style::LineWithMarks, mach_numbers().map(|mach| [mach, value(model, mach)]))
        })
    };
    let growth = curves(Plot::new("Spreading rate", "$M_c$", "$C_δ/C_{δ0}$"), &|model, mach| {
        ratio(outcomes, model, mach)
    });
    findings.plots.push(beside_langley(growth, 1.0));
    for (column, result, title, [unit, symbol]) in [
        (1, "peak_u_rms", "Peak turbulence intensity", ["√R11/ΔU", "$u′/ΔU$"]),
        (2, "peak_v_rms", "Peak transverse intensity", ["√R22/ΔU", "$v′/ΔU$"]),
        (3, "peak_shear_stress", "Peak shear stress", ["−R12/ΔU²", "$−R_{12}/ΔU^2$"]),
    ] {
        let value = |model: &str, mach: f64| outcomes.result(&label(model, mach), result);
        let mut table = TextTable::new(format!("{title}, {unit}"), header(&["M_c"]));
        mach_numbers().for_each(|mach| {
            table.add(fixed(mach, 2), models.iter().map(|model| fixed(value(model, mach), 4)))
        });
        findings.tables.push(table);
        let measured = |plot: Plot, (source, peaks): &(&str, Peaks)| {
            plot.with(*source, Style::Marks, peaks.iter().map(|point| [point[0], point[column]]))
        };
        findings
            .plots
            .push(MEASURED_PEAKS.iter().fold(curves(Plot::new(title, "$M_c$", symbol), &value), measured));
    }
    let mut paper = TextTable::new("The paper's layer: 2500 and 800 m/s, 800 K, 1 atm", header(&["result"]));
    for result in
        ["convective_mach", "spreading_coefficient", "peak_u_rms", "peak_shear_stress", "peak_turbulent_mach"]
    {
        paper.add(result, models.iter().map(|model| fixed(outcomes.result(&paper_label(model), result), 4)));
    }
    findings.tables.push(paper);

    let model = request.judged_model();
    let result = |mach: f64, name: &str| outcomes.result(&label(&model, mach), name);
    let shape = |mach: f64| result(mach, "vorticity_spreading_rate") / result(mach, "spreading_rate");
    let correlation = |mach: f64| {
        result(mach, "peak_shear_stress") / (result(mach, "peak_u_rms") * result(mach, "peak_v_rms"))
    };
    let by_vorticity = |mach: f64| ratio(outcomes, &model, mach) * shape(mach) / shape(LOW_SPEED);
    let mut profiles =
        TextTable::new(format!("The profiles of {model}"), ["M_c", "δ_ω/δ", "correlation of u and v"]);
    mach_numbers()
        .for_each(|mach| profiles.add(fixed(mach, 2), [shape(mach), correlation(mach)].map(|x| fixed(x, 3))));
    findings.tables.push(profiles);
    let check = |what: &str, value: f64, limit: f64| Check::at_most(format!("{model}: {what}"), value, limit);
    findings.checks.extend([
        check("distance from the Langley curve", distance(&model), 0.04),
        check(
            "the same, by vorticity thickness",
            worst(LANGLEY_CURVE.map(|[mach, curve]| by_vorticity(mach) - curve)),
            0.06,
        ),
        check(
            "distance of δ_ω/δ from an error function's 0.98",
            worst(mach_numbers().map(|mach| shape(mach) - 0.98)),
            0.15,
        ),
        check(
            "distance of the correlation from 0.47",
            worst(mach_numbers().map(|mach| correlation(mach) - 0.47)),
            0.08,
        ),
        check("distance of u'/ΔU from 0.175, at M_c = 1", (result(1.0, "peak_u_rms") - 0.175).abs(), 0.015),
        check("v'/ΔU at M_c = 1", result(1.0, "peak_v_rms"), 0.08),
        Check::at_most(
            format!("{model}: error of C_δ0 against Delville, %"),
            100.0 * (low_speed(&model) / DELVILLE_SPREADING - 1.0).abs(),
            10.0,
        ),
    ]);
    findings.notes.push(
        "The Langley curve (Birch and Eggers 1972) is uncertain by 5% at low speed and 10% at the top. \
         `unified` and `shielded` were fitted to it; the other models were not. The scattered points are those that Rumsey, \
         DeBonis and Malik (2015) gathered. Kim, Elliott and Dutton (2020) measured the correlation."
            .into(),
    );
}
