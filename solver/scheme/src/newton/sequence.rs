//! Converges on each grid in turn, and says why it stopped.

use super::failure::{self, Cause};
use super::hierarchy::Hierarchy;
use super::stepper::Stepper;
use super::{Equations, Safeguards, Scales, transfer};
use crate::problem::{Condition, Problem};
use favre_meshes::Mesh;
use favre_physics::state::{FlowState, U, V};
use rayon::prelude::*;
use std::sync::Arc;

/// A scaled residual this small is rounding error, however far it has fallen.
const ROUNDING: f64 = 1e-14;
/// The first CFL number from a cold start, and from a solution nearby.
const COLD_CFL: f64 = 1.0;
const NEAR_CFL: f64 = 10.0;
/// A coarser grid is converged by this many orders, in at most this many steps.
pub const COARSE_DROP: f64 = 3.0;
const COARSE_STEPS: usize = 100;
/// With long time steps, it has settled if no update is larger than this, or none of the mean flow's than half of it.
const SETTLED_CHANGE: f64 = 0.2;
/// A shock or a separation is still on its way while the mean flow's updates are larger than this.
const MOVING_CHANGE: f64 = 0.25;
/// After this many stalls without gain, another start is the better hope.
const MOST_STALLS_WITHOUT_GAIN: usize = 5;
/// The fewest steps that must be left for another start.
const LEAST_STEPS: usize = 50;
/// A step that leaves a formula's domain is taken again, shorter. This many mean that the solution lies outside it.
const MOST_FORMULA_FAILURES: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    /// Orders of magnitude.
    pub residual_drop: f64,
    /// On all grids together.
    pub max_steps: usize,
}

impl Settings {
    /// Whether enough steps are left to start again.
    pub(crate) fn allow_a_start_after(&self, history: &[Step]) -> bool {
        history.len() + LEAST_STEPS < self.max_steps
    }
}

/// One step of the iteration.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// Counted from 1, over all grids.
    pub step: usize,
    /// The cells of the grid on which it was taken.
    pub cells: usize,
    /// How many orders of magnitude the residual has fallen on that grid: the least over the equations.
    pub residual_drop: f64,
    /// The smallest CFL number of any cell.
    pub courant: f64,
    /// The Krylov iterations that it took.
    pub linear_iterations: usize,
    /// The root mean square of each equation's scaled residual.
    pub residuals: Vec<f64>,
    #[doc(hidden)]
    #[serde(default)]
    pub safeguards: Safeguards,
}

/// All that the iteration needs to go on.
#[derive(Debug, Clone, Default)]
pub struct Iterate {
    /// Which of the hierarchy's meshes it is on.
    pub level: usize,
    pub unknowns: Vec<f64>,
    pub courant: Vec<f64>,
    /// The largest residual that each equation has had on this mesh.
    pub baseline: Vec<f64>,
    pub residual_drop: f64,
    pub history: Vec<Step>,
}

pub enum Start {
    Cold,
    /// A state for each cell of the mesh at a level.
    Near(usize, Vec<FlowState>),
    Resume(Iterate),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Stop {
    Converged,
    Interrupted,
    /// Why and where.
    Failed(String),
}

/// The iteration, and the state of each cell in terms that any closure can start from.
pub type Snapshot = (Iterate, Vec<FlowState>);

pub trait Monitor {
    /// Called after each step; `false` stops the iteration. `save` gives a copy of its state.
    fn proceed(&mut self, step: &Step, save: &dyn Fn() -> Snapshot) -> bool;
}

pub struct Silent;

impl Monitor for Silent {
    fn proceed(&mut self, _: &Step, _: &dyn Fn() -> Snapshot) -> bool {
        true
    }
}

/// Orders of magnitude by which a residual has fallen.
fn orders(first: f64, now: f64) -> f64 {
    (first.max(1e-99) / now.max(1e-99)).log10().clamp(0.0, 16.0)
}

/// The orders that are still to go. An equation that has stopped falling at rounding error has none.
fn lacking<const N: usize>(goal: f64, rounding: f64, baseline: &[f64], [before, now]: [&[f64; N]; 2]) -> f64 {
    let can_fall =
        |&i: &usize| now[i] > rounding || (now[i] < 0.7 * before[i] && baseline[i] > 1e3 * rounding);
    (0..N).filter(can_fall).map(|i| goal - orders(baseline[i], now[i])).fold(0.0, f64::max)
}

/// The stretch of the hierarchy that an iteration covers.
pub struct Course {
    pub settings: Settings,
    pub start: Start,
    pub last_level: usize,
    /// Whether to fail at a dead end, since another start is at hand.
    pub may_give_up: bool,
}

pub fn converge<const N: usize>(
    problem: &Problem,
    hierarchy: &Hierarchy,
    discretise: &dyn Fn(&Arc<Mesh>) -> Box<dyn Equations<N>>,
    Course { settings, start, last_level, may_give_up }: Course,
    monitor: &mut dyn Monitor,
) -> (Iterate, Stop) {
    let (mut iterate, mut near) = match start {
        Start::Cold => (Iterate::default(), None),
        Start::Near(level, states) => (Iterate { level, ..Iterate::default() }, Some(states)),
        Start::Resume(iterate) => (iterate, None),
    };
    loop {
        let equations = &*discretise(&hierarchy.meshes[iterate.level]);
        if iterate.baseline.is_empty() {
            begin_level(problem, equations, near.take(), &mut iterate);
        }
        let is_last = iterate.level + 1 == hierarchy.meshes.len();
        let stop = iterate_on(problem, equations, settings, (is_last, may_give_up), &mut iterate, monitor);
        if iterate.level == last_level || stop == Stop::Interrupted {
            return (iterate, stop);
        }
        if iterate.history.len() >= settings.max_steps {
            return (iterate, failure::out_of_steps_early(settings.max_steps));
        }
        let (coarsening, fine) =
            (&hierarchy.coarsenings[iterate.level], &hierarchy.meshes[iterate.level + 1]);
        let unknowns =
            transfer::refine(equations, iterate.unknowns.as_chunks().0, coarsening, fine).into_flattened();
        iterate =
            Iterate { level: iterate.level + 1, unknowns, history: iterate.history, ..Iterate::default() };
    }
}

/// The cold start sets the baseline even where the iteration starts from something better.
fn begin_level<const N: usize>(
    problem: &Problem,
    equations: &dyn Equations<N>,
    near: Option<Vec<FlowState>>,
    iterate: &mut Iterate,
) {
    let cells = &equations.mesh().cells;
    let cold: Vec<[f64; N]> =
        cells.par_iter().enumerate().map(|(n, cell)| equations.unknowns(&(problem.guess)(cell), n)).collect();
    let (mut residual, mut scales) = (cold.clone(), Scales::default());
    equations.residual(&cold, &mut residual);
    scales.update(equations, &cold);
    iterate.baseline = scales.norms(&residual).to_vec();
    if let Some(states) = near {
        iterate.unknowns =
            states.iter().enumerate().flat_map(|(n, state)| equations.unknowns(state, n)).collect();
    }
    iterate.courant = vec![if iterate.unknowns.is_empty() { COLD_CFL } else { NEAR_CFL }; cells.len()];
    if iterate.unknowns.is_empty() {
        iterate.unknowns = cold.into_flattened();
    }
}

fn iterate_on<const N: usize>(
    problem: &Problem,
    equations: &dyn Equations<N>,
    settings: Settings,
    (is_last, may_give_up): (bool, bool),
    iterate: &mut Iterate,
    monitor: &mut dyn Monitor,
) -> Stop {
    let cells = equations.mesh().cells.len();
    let q = std::mem::take(&mut iterate.unknowns).as_chunks().0.to_vec();
    let mut stepper = Stepper::new(equations, q, std::mem::take(&mut iterate.courant));
    let goal = if is_last { settings.residual_drop } else { settings.residual_drop.min(COARSE_DROP) };
    let (mut before, rounding) = (stepper.norms, stepper.rounding_error().max(ROUNDING));
    let first_step = iterate.history.len();
    let stop = loop {
        iterate
            .baseline
            .iter_mut()
            .zip(stepper.norms)
            .for_each(|(largest, norm)| *largest = largest.max(norm));
        let lacking = lacking(
            goal,
            rounding,
            &iterate.baseline,
            [&std::mem::replace(&mut before, stepper.norms), &stepper.norms],
        );
        let steps_here = iterate.history.len() - first_step;
        let is_done = if is_last { lacking <= 0.0 } else { may_refine(&stepper, lacking, steps_here) };
        let gives_up = is_last
            && may_give_up
            && settings.allow_a_start_after(&iterate.history)
            && needs_restart(problem, equations, &stepper);
        if !stepper.norms.iter().all(|norm| norm.is_finite()) {
            break failure::explain(problem, equations, &stepper, Cause::Start);
        } else if is_done && !gives_up {
            break Stop::Converged;
        } else if iterate.history.len() >= settings.max_steps
            || stepper.formula_failures >= MOST_FORMULA_FAILURES
            || gives_up
        {
            let cause = Cause::Steps { taken: iterate.history.len(), lacking };
            break failure::explain(problem, equations, &stepper, cause);
        }
        let linear_iterations = stepper.step(0.1_f64.powf(lacking));
        let step = Step {
            step: iterate.history.len() + 1,
            cells,
            residual_drop: least_drop(&iterate.baseline, &stepper.norms),
            courant: stepper.least_cfl(),
            linear_iterations,
            residuals: stepper.norms.to_vec(),
            safeguards: stepper.acted,
        };
        iterate.history.push(step.clone());
        let save = || {
            let (unknowns, courant) = (stepper.q.as_flattened().to_vec(), stepper.cfl.clone());
            (Iterate { unknowns, courant, ..iterate.clone() }, equations.states(&stepper.q))
        };
        if !monitor.proceed(&step, &save) {
            break Stop::Interrupted;
        }
    };
    iterate.residual_drop = least_drop(&iterate.baseline, &stepper.norms);
    (iterate.unknowns, iterate.courant) = (stepper.q.into_flattened(), stepper.cfl);
    stop
}

/// Whether a coarse grid has done its part. A front crosses a cell in about two steps on any grid, so it should end
/// its way here.
fn may_refine<const N: usize>(stepper: &Stepper<'_, N>, lacking: f64, steps: usize) -> bool {
    let (change, of_mean_flow) = (stepper.largest_change, stepper.mean_flow_change);
    let is_at_rest = steps == 0 || of_mean_flow < MOVING_CHANGE;
    let is_settled = change.min(2.0 * of_mean_flow) < SETTLED_CHANGE && stepper.least_cfl() > NEAR_CFL;
    let is_stuck = change < 1.0 && stepper.marching.stalls > usize::from(!is_at_rest);
    // A spike raises the baseline, so the orders can be reached while updates are still cut.
    let has_converged = lacking <= 0.0 && is_at_rest && (steps == 0 || change < 1.0);
    has_converged || is_settled || is_stuck || steps >= COARSE_STEPS
}

/// Whether the iteration stalls again and again, or is coming to rest with a boundary overrun. A duct that can run
/// either choked or not stays as it is.
fn needs_restart<const N: usize>(
    problem: &Problem,
    equations: &dyn Equations<N>,
    stepper: &Stepper<'_, N>,
) -> bool {
    let (medium, mesh, q) = (equations.medium(), equations.mesh(), &stepper.q);
    let inside = |cell: usize| (medium.pressure_of(&q[cell]), [q[cell][U], q[cell][V]]);
    let is_overrun =
        |(tag, condition): (usize, &Condition)| condition.overrun(medium, mesh, tag, inside).is_some();
    stepper.marching.stalls_without_gain >= MOST_STALLS_WITHOUT_GAIN
        || (stepper.largest_change < 1.0 && problem.conditions.iter().enumerate().any(is_overrun))
}

/// An equation that has held to rounding error from the start has nothing to fall from, and is left out.
fn least_drop<const N: usize>(baseline: &[f64], norms: &[f64; N]) -> f64 {
    let counted = (0..N).filter(|&i| norms[i] > ROUNDING || baseline[i] > 1e3 * ROUNDING);
    counted.map(|i| orders(baseline[i], norms[i])).fold(16.0, f64::min)
}
