//! Round jets from Mach 0.5 to 2.

use super::{Labelled, Outcomes, Request, with_model};
use crate::findings::{Check, Findings, TextTable, fixed, root_mean_square, worst};
use crate::measured::measurements;
use crate::published::round::{JETS, Jet};
use favre_numbers::curve::interpolate;
use favre_solver::Error;

const MODELS: [&str; 5] = ["unified", "shielded", "ssg-lrr-omega", "sst", "sa"];

fn label(case: &str, model: &str) -> String {
    format!("{case}, {model}")
}

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    let models = request.models(&MODELS);
    let pairs = JETS.iter().flat_map(|jet| models.iter().map(|model| (jet.case, model)));
    pairs.map(|(case, model)| Ok((label(case, model), with_model(case, model)?))).collect()
}

/// Of the centreline speed.
fn decay_error(outcomes: &Outcomes<'_>, jet: &Jet, model: &str) -> f64 {
    outcomes.get(&label(jet.case, model)).map_or(f64::NAN, |solution| {
        let line = solution.centreline().points("x_over_d", "u_over_jet");
        root_mean_square(&jet.centreline.iter().map(|[x, u]| interpolate(&line, *x) - u).collect::<Vec<_>>())
    })
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let header = ["case", "core, x/D", "measured", "error, %", "spreading rate", "u/U_j, rms error"];
    let mut table = TextTable::new("The length of the potential core", header);
    for jet in &JETS {
        for model in request.models(&MODELS) {
            let label = label(jet.case, &model);
            let [core, spreading] =
                ["potential_core_length", "spreading_rate"].map(|name| outcomes.result(&label, name));
            table.add(
                &label,
                [
                    fixed(core, 2),
                    fixed(jet.core, 2),
                    fixed(100.0 * (core / jet.core - 1.0), 1),
                    fixed(spreading, 3),
                    fixed(decay_error(outcomes, jet, &model), 3),
                ],
            );
        }
        let plot = outcomes.beside(
            jet.case,
            &measurements(jet.case)[0],
            "centreline speed",
            &request.models(&MODELS),
        );
        findings.plots.push(plot);
    }
    findings.tables.push(table);
    let model = request.judged_model();
    let result = |jet: &Jet, name: &str| outcomes.result(&label(jet.case, &model), name);
    let check = |what: &str, error: &dyn Fn(&Jet) -> f64, limit: f64| {
        Check::at_most(format!("{model}: {what}"), worst(JETS.iter().map(error)), limit)
    };
    findings.checks.extend([
        check(
            "error of the core's length, %",
            &|jet| 100.0 * (result(jet, "potential_core_length") / jet.core - 1.0),
            15.0,
        ),
        check("distance of the spreading rate from 0.11", &|jet| result(jet, "spreading_rate") - 0.11, 0.02),
        check("rms error of the centreline's u/U_j", &|jet| decay_error(outcomes, jet, &model), 0.06),
    ]);
    findings.notes.push(
        "Measurements by Bridges and Wernet (2011), by Georgiadis, Wernet, Locke and Eck (2024), and by Seiner, \
         Ponton, Jansen and Lagen (1992). `unified` was fitted to all but the heated jet."
            .into(),
    );
}
