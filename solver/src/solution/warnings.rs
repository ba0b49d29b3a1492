//! Reasons to doubt a converged solution, whatever its flow.

use crate::curve::rounded;
use crate::flows::Analysis;
use favre_physics::closure::catalogue::Model;
use favre_scheme::field::{Field, WallFace};

/// Above this temperature air's molecules vibrate and then dissociate; below the other it condenses.
const PERFECT_GAS_RANGE: (f64, f64) = (40.0, 2000.0);
/// No measured recovery factor is this low, so a wall that is colder than it implies takes heat in.
const LEAST_RECOVERY: f64 = 0.8;
/// Turbulence is this fast only where a shock has amplified it.
const SHOCKED_MACH: f64 = 0.45;

pub fn of(field: &Field, analysis: &Analysis, model: Model) -> Vec<String> {
    let floored = field.floored_cells();
    let floor = (floored > 0).then(|| {
        format!("a floor keeps the stresses realizable in {floored} of {} cells", field.cells.len())
    });
    let sign = reversed_heating(field, &analysis.walls).filter(|_| model == Model::Unified);
    [coarse_wall(analysis, model), real_gas(field), floor, sign].into_iter().flatten().collect()
}

fn coarse_wall(analysis: &Analysis, model: Model) -> Option<String> {
    let (_, y_plus) = analysis.results.iter().find(|(name, y_plus)| name == "y_plus_max" && *y_plus > 1.0)?;
    let need = if model.is_turbulent() { "the models need" } else { "friction and heating need" };
    Some(format!("y+ of the first cells reaches {y_plus:.2}; {need} it below 1"))
}

fn real_gas(field: &Field) -> Option<String> {
    let temperatures = || field.cells.iter().map(|cell| cell.state.temperature);
    let (coldest, hottest) = (temperatures().fold(f64::MAX, f64::min), temperatures().fold(0.0, f64::max));
    (coldest < PERFECT_GAS_RANGE.0 || hottest > PERFECT_GAS_RANGE.1).then(|| {
        format!(
            "the temperature runs from {coldest:.0} to {hottest:.0} K, where a perfect gas is a doubtful model of air"
        )
    })
}

/// A known fault of `unified`: see docs/unified.md.
fn reversed_heating(field: &Field, walls: &[WallFace]) -> Option<String> {
    let stream = &field.medium.reference;
    let recovery = stream.temperature + LEAST_RECOVERY * 0.5 * stream.speed().powi(2) / field.medium.gas.cp();
    let is_shocked = |wall: &&WallFace| {
        field
            .mesh
            .walk(wall.cell.0, wall.cell.1)
            .into_iter()
            .any(|cell| field.turbulent_mach(cell) > SHOCKED_MACH)
    };
    let reversed = walls.iter().filter(|wall| wall.heat_flux < 0.0 && wall.temperature < recovery);
    let worst = reversed.filter(is_shocked).min_by(|a, b| a.heat_flux.total_cmp(&b.heat_flux))?;
    Some(format!(
        "heat leaves a cooled wall near x = {} m, as `unified` wrongly predicts under strong shocks; compare the \
         heating with that of `sa`",
        rounded(worst.centre[0])
    ))
}
