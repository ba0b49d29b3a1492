//! Figures 9 and 10 of Speziale and Sarkar (1991): skin friction at Re_θ = 10⁴.

use super::{Labelled, Outcomes, Request, with_model};
use crate::findings::{Check, Findings, TextTable, fixed, percent, worst};
use favre_solver::plot::{Plot, Style};
use favre_solver::{Case, Error};

const MODELS: [&str; 3] = ["unified", "shielded", "speziale-sarkar"];

/// The edge Mach number, and T_w/T_aw unless the wall is adiabatic.
pub type Plate = (f64, Option<f64>);

pub fn adiabatic() -> Vec<Plate> {
    [0.2, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|mach| (mach, None)).into()
}

fn cooled() -> Vec<Plate> {
    [0.2, 0.4, 0.6, 0.8, 1.0].map(|ratio| (4.0, Some(ratio))).into()
}

pub fn label(model: &str, (mach, ratio): Plate) -> String {
    format!("{model}, M_e = {mach}{}", ratio.map_or(String::new(), |ratio| format!(", T_w/T_aw = {ratio}")))
}

pub fn on_plate(case: Case, (mach, ratio): Plate) -> Result<Case, Error> {
    ratio.into_iter().try_fold(case.with("flat_plate.mach", mach)?, |case, ratio| {
        case.with("flat_plate.wall_temperature_ratio", ratio)
    })
}

pub fn error(outcomes: &Outcomes<'_>, model: &str, plate: Plate) -> f64 {
    outcomes.result(&label(model, plate), "skin_friction")
        / outcomes.result(&label(model, plate), "van_driest_skin_friction")
        - 1.0
}

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    let models = request.models(&MODELS);
    let points = models
        .iter()
        .flat_map(|model| [adiabatic(), cooled()].concat().into_iter().map(move |plate| (model, plate)));
    points
        .map(|(model, plate)| Ok((label(model, plate), on_plate(with_model("flat-plate", model)?, plate)?)))
        .collect()
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let models = request.models(&MODELS);
    let result = |model: &str, plate: Plate, name: &str| outcomes.result(&label(model, plate), name);
    let theory = |plate: Plate| {
        models
            .iter()
            .map(|model| 1e3 * result(model, plate, "van_driest_skin_friction"))
            .fold(f64::NAN, f64::max)
    };
    for (title, [axis, symbol], plates) in [
        ("Adiabatic wall", ["M_e", "$M_e$"], adiabatic()),
        ("Cooled wall at Mach 4", ["T_w/T_aw", "$T_w/T_{aw}$"], cooled()),
    ] {
        let position = |(mach, ratio): Plate| ratio.unwrap_or(mach);
        let last = if plates[0].1.is_none() { "recovery" } else { "1000 St" };
        let columns = models.iter().flat_map(|model| [model.as_str(), "error", last]);
        let mut table =
            TextTable::new(format!("{title}: 1000 C_f"), [axis, "Van Driest II"].into_iter().chain(columns));
        for &plate in &plates {
            let cells = |model: &String| {
                let thermal = if plate.1.is_none() {
                    result(model, plate, "recovery_factor")
                } else {
                    1e3 * result(model, plate, "stanton")
                };
                [
                    fixed(1e3 * result(model, plate, "skin_friction"), 3),
                    percent(error(outcomes, model, plate)),
                    fixed(thermal, 3),
                ]
            };
            table.add(
                fixed(position(plate), 1),
                [fixed(theory(plate), 3)].into_iter().chain(models.iter().flat_map(cells)),
            );
        }
        let add = |plot: Plot, model: &String| {
            plot.with(
                model,
                Style::LineWithMarks,
                plates.iter().map(|&plate| [position(plate), 1e3 * result(model, plate, "skin_friction")]),
            )
        };
        let plot =
            models.iter().fold(Plot::new(format!("{title}, $Re_θ$ = 10,000"), symbol, "$10^3 C_f$"), add);
        findings.plots.push(plot.with(
            "Van Driest II",
            Style::Reference,
            plates.iter().map(|&plate| [position(plate), theory(plate)]),
        ));
        findings.tables.push(table);
    }
    let model = request.judged_model();
    let largest =
        |plates: Vec<Plate>| 100.0 * worst(plates.into_iter().map(|plate| error(outcomes, &model, plate)));
    let recovery =
        worst(adiabatic().into_iter().map(|plate| result(&model, plate, "recovery_factor") - 0.89));
    findings.checks.extend([
        Check::at_most(format!("{model}: error of C_f on the adiabatic wall, %"), largest(adiabatic()), 5.0),
        Check::at_most(format!("{model}: error of C_f on the cooled wall, %"), largest(cooled()), 12.0),
        Check::at_most(format!("{model}: distance of the recovery factor from 0.89"), recovery, 0.02),
    ]);
    findings.notes.push(
        "Van Driest II is taken with the Kármán-Schoenherr law and r = 0.89. On cold walls it lies up to \
         12% above direct simulations. `shielded` was fitted to both, and `unified` to the simulations and the \
         adiabatic walls."
            .into(),
    );
}
