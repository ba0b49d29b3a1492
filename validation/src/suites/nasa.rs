//! The flat plate and the bump of NASA's Turbulence Modeling Resource, on its grids or on generated ones like them.

use super::{Labelled, Outcomes, Request};
use crate::findings::{Check, Findings, TextTable, fixed, percent, worst};
use crate::grids;
use crate::published::{BUMP_STATIONS, PLATE_STATION, VERIFIED, Verified};
use favre_solver::plot::{Plot, Style};
use favre_solver::{Case, Error};
use favre_studies::refinement::Convergence;

const OWN_MODELS: [&str; 3] = ["speziale-sarkar", "shielded", "unified"];
/// The plate's grids, each by its share of the finest one's cells in each direction.
const LEVELS: [(f64, &str); 3] = [(1.0, "545 x 385"), (0.5, "273 x 193"), (0.25, "137 x 97")];
const BUMP_RESULTS: [&str; 4] = ["skin_friction_1", "skin_friction_2", "skin_friction_3", "drag_coefficient"];

fn stream(unit_reynolds: f64, stations: &[f64]) -> String {
    format!(
        "[freestream]\nmach = 0.2\ntemperature = 300\nunit_reynolds = {unit_reynolds}\n[output]\n\
         stations = {stations:?}\n"
    )
}

/// The lower stream's Mach number gives Delville's 22.40 m/s beside 41.54 m/s.
const DELVILLE: &str = "[mesh]\nscale = 1e-3\n[freestream]\nmach = 0.121108\ntemperature = 293\n\
                        unit_reynolds = 2.9e6\n[[boundary]]\nname = 'subsonic_inflow_pt'\nblock = 2\n\
                        type = 'total-inflow'\nmach = 0.0653\n";

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    let (plate, bump) = (stream(5e6, &[PLATE_STATION]), stream(3e6, &BUMP_STATIONS));
    let (plate, bump, delville) = match request.data {
        Some(_) => (
            request.mapped(
                "flatplate_clust2.p2dfmt.gz",
                "flatplate_clust2_0levelsdown_545x385.nmf",
                &plate,
            )?,
            request.mapped("bump_3levelsdown_177x81.p2dfmt", "bump_3levelsdown_177x81.nmf", &bump)?,
            Some(request.mapped("Delville_mmfinal4_185.p3dbin", "Delville_mmfinal4_185.nmf", DELVILLE)?),
        ),
        None => (
            grids::plate(4).case(&request.folder, &plate)?,
            grids::bump().case(&request.folder, &bump)?,
            None,
        ),
    };
    let (bump, mut cases) = (bump.with("mesh.reference_length", 1.5)?, Vec::new());
    let mut add = |label: String, case: &Case, model: &str, refinement: f64| {
        case.clone()
            .with("turbulence.model", model)?
            .with("grid.refinement", refinement)
            .map(|case| cases.push((label, case)))
    };
    for (refinement, size) in LEVELS {
        for model in VERIFIED.iter().rev().map(|verified| verified.model) {
            add(format!("plate {size}, {model}"), &plate, model, refinement)?;
        }
    }
    for model in OWN_MODELS {
        add(format!("plate {}, {model}", LEVELS[2].1), &plate, model, LEVELS[2].0)?;
        delville.iter().try_for_each(|delville| add(format!("Delville, {model}"), delville, model, 1.0))?;
    }
    for model in VERIFIED.iter().map(|verified| verified.bump_model).chain(OWN_MODELS) {
        add(format!("bump, {model}"), &bump, model, 1.0)?;
    }
    Ok(cases)
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    judge_plate(outcomes, findings);
    judge_bump(outcomes, findings);
    findings.plots.extend([
        friction_plot(outcomes, "Flat plate", &format!("plate {}", LEVELS[2].1), VERIFIED.map(|v| v.model)),
        friction_plot(outcomes, "Bump", "bump", VERIFIED.map(|v| v.bump_model)),
    ]);
    let grids = match request.data {
        Some(_) => "its own grids",
        None => "generated grids of the same sizes as its own; --data takes its files",
    };
    findings.notes.push(format!(
        "Published values are from NASA's Turbulence Modeling Resource (Rumsey and others). The solves use \
         {grids}."
    ));
}

fn judge_plate(outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let header =
        ["model", LEVELS[2].1, LEVELS[1].1, LEVELS[0].1, "order", "extrapolated", "published", "error"];
    let mut table = TextTable::new("Flat plate: 1000 C_f at x = 0.97", header);
    let mut plot = Plot::new("Flat plate: grid convergence", "1000/√cells", "$10^3 C_f$ at $x$ = 0.97");
    for Verified { model, plate: published, .. } in VERIFIED {
        let labels = LEVELS.map(|(_, size)| format!("plate {size}, {model}"));
        let values = labels.each_ref().map(|label| 1e3 * outcomes.result(label, "skin_friction_1"));
        let cells = labels.each_ref().map(|label| outcomes.get(label).map_or(f64::NAN, |s| s.cells() as f64));
        let Convergence { order, extrapolated, .. } = Convergence::of(values, cells);
        let [error, coarse_error] = [extrapolated, values[2]].map(|value| 100.0 * (value / published - 1.0));
        let limit = [fixed(order, 2), fixed(extrapolated, 4), fixed(published, 4), format!("{error:+.2}%")];
        table.add(model, values.iter().rev().map(|&value| fixed(value, 4)).chain(limit));
        plot = plot.with(model, Style::LineWithMarks, (0..3).map(|n| [1e3 / cells[n].sqrt(), values[n]]));
        findings.checks.extend([
            Check::at_most(format!("{model}: error of the plate's extrapolated C_f, %"), error.abs(), 0.3),
            Check::at_most(format!("{model}: error of C_f on 137 x 97, %"), coarse_error.abs(), 1.5),
        ]);
    }
    findings.tables.push(table);
    findings.plots.push(plot.with("published", Style::Marks, VERIFIED.map(|verified| [0.0, verified.plate])));
}

fn judge_bump(outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let header = ["result", "favre", "CFL3D", "difference", "CFL3D, finest grid"];
    let mut table = TextTable::new("Bump, 177 x 81 points: results times 1000", header);
    for Verified { bump_model: model, bump, .. } in VERIFIED {
        let mut misses = Vec::new();
        for (n, (name, [same_grid, finest])) in BUMP_RESULTS.into_iter().zip(bump).enumerate() {
            let value = 1e3 * outcomes.result(&format!("bump, {model}"), name);
            let what = BUMP_STATIONS.get(n).map_or("drag".into(), |x| format!("C_f at x = {x:.3}"));
            let difference = value / same_grid - 1.0;
            let cells = [fixed(value, 3), fixed(same_grid, 3), percent(difference), fixed(finest, 3)];
            table.add(format!("{model}: {what}"), cells);
            let is_nearer = (value - finest).abs() < (same_grid - finest).abs();
            misses.push(if is_nearer { 0.0 } else { difference });
        }
        let what = format!("{model}: bump against CFL3D, where not nearer to its finest grid, %");
        findings.checks.push(Check::at_most(what, 100.0 * worst(misses), 3.0));
    }
    findings.tables.push(table);
}

fn friction_plot(outcomes: &Outcomes<'_>, title: &str, prefix: &str, models: [&str; 3]) -> Plot {
    let add = |plot: Plot, model: &str| {
        let wall =
            outcomes.get(&format!("{prefix}, {model}")).map(|solution| solution.wall().points("x", "cf"));
        plot.with(model, Style::Line, wall.unwrap_or_default())
    };
    models
        .into_iter()
        .chain(OWN_MODELS)
        .fold(Plot::new(format!("{title}: skin friction"), "$x$ (m)", "$C_f$"), add)
        .without_spikes()
}
