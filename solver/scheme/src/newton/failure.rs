//! Says why the iteration did not converge, where, and what to try.

use super::hierarchy::{MOST_Y_PLUS, wall_resolution};
use super::stepper::Stepper;
use super::{Equations, Stop};
use crate::problem::Problem;
use favre_physics::state::TURBULENCE;

/// The residual is still falling if it was at its lowest within this many steps.
const RECENT: usize = 10;
/// A temperature or a pressure below this share of the reference one is on its way to a vacuum.
const NEAR_VACUUM: f64 = 1e-3;

pub enum Cause {
    Start,
    /// The steps ran out, `lacking` orders short of the goal.
    Steps {
        taken: usize,
        lacking: f64,
    },
}

pub fn out_of_steps_early(allowed: usize) -> Stop {
    Stop::Failed(format!(
        "the {allowed} steps allowed were used up before the finest grid; raise `solver.max_steps`"
    ))
}

pub fn explain<const N: usize>(
    problem: &Problem,
    equations: &dyn Equations<N>,
    stepper: &Stepper<'_, N>,
    cause: Cause,
) -> Stop {
    let place = |cell: usize| {
        let favre_meshes::Cell { block, index: [i, j], centre: [x, y], .. } = equations.mesh().cells[cell];
        let (block, i, j, cells) = (block + 1, i + 1, j + 1, equations.mesh().cells.len());
        let is_indexed = !equations.mesh().grid.is_unstructured;
        let cell = if is_indexed { format!("block {block}, cell i = {i}, j = {j}") } else { "a cell".into() };
        format!("{cell} (x = {x:.5e}, y = {y:.5e}) of a grid of {cells} cells")
    };
    if let Some((cell, fault)) = &stepper.formula_fault {
        return Stop::Failed(format!("{fault}, in {}. Bound its argument with `max` or `min`", place(*cell)));
    }
    let (reason, advice) = match cause {
        Cause::Start => ("the starting state is not physical".into(), "Check the boundaries' values".into()),
        Cause::Steps { taken, lacking } => (
            format!("after {taken} steps the residual is {lacking:.1} orders short"),
            advice(problem, equations, stepper),
        ),
    };
    let (cell, equation) = stepper.worst();
    let equation = equations.layout().equation_names()[equation];
    Stop::Failed(format!("{reason}; it is largest in the {equation} equation, in {}. {advice}", place(cell)))
}

fn advice<const N: usize>(
    problem: &Problem,
    equations: &dyn Equations<N>,
    stepper: &Stepper<'_, N>,
) -> String {
    let (medium, y_plus) = (equations.medium(), wall_resolution(problem, equations.mesh()).0);
    let is_empty = |q: &[f64; N]| {
        medium.temperature_of(q) < NEAR_VACUUM * medium.reference.temperature
            || medium.pressure_of(q) < NEAR_VACUUM * medium.reference.pressure
    };
    if N > TURBULENCE && y_plus > MOST_Y_PLUS {
        format!(
            "The first cells lie at y+ of about {y_plus:.0}, and the models need about 1: refine the grid at the walls"
        )
    } else if stepper.steps_since_best < RECENT {
        "It is still falling: raise `solver.max_steps`".into()
    } else if stepper.q.iter().any(is_empty) {
        "The flow expands to a vacuum: check the boundaries' pressures, and round off sharp corners".into()
    } else {
        "It has stopped falling. The flow may have no steady state there, or the grid may be too coarse, or a \
         boundary too near: look at that place in the field"
            .into()
    }
}
