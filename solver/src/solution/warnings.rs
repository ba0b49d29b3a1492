//! Reasons to doubt a converged solution, whatever its flow.

use crate::flows::Analysis;
use favre_physics::closure::catalogue::Model;
use favre_scheme::field::Field;

/// Above this temperature air's molecules vibrate and then dissociate; below the other it condenses.
const PERFECT_GAS_RANGE: (f64, f64) = (40.0, 2000.0);

pub fn of(field: &Field, analysis: &Analysis, model: Model) -> Vec<String> {
    let floored = field.floored_cells();
    let floor = (floored > 0).then(|| {
        format!("a floor keeps the stresses realizable in {floored} of {} cells", field.cells.len())
    });
    [coarse_wall(analysis, model), real_gas(field), floor].into_iter().flatten().collect()
}

fn coarse_wall(analysis: &Analysis, model: Model) -> Option<String> {
    let (_, y_plus) = analysis.results.iter().find(|(name, y_plus)| name == "y_plus_max" && *y_plus > 1.0)?;
    let need = if model.is_turbulent() { "the models need" } else { "friction and heating need" };
    let walls = || analysis.walls.iter().enumerate();
    let (worst, wall) = walls().max_by(|a, b| a.1.y_plus.total_cmp(&b.1.y_plus))?;
    let name = analysis.wall_names.get(worst).map_or(String::new(), |name| format!(" on `{name}`"));
    let (at, above) =
        (favre_meshes::place(wall.centre), walls().filter(|(_, wall)| wall.y_plus > 1.0).count());
    Some(format!(
        "y+ of the first cells reaches {y_plus:.2}{name} at {at}, and is above 1 on {above} of {} faces; {need} it below 1",
        analysis.walls.len()
    ))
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
