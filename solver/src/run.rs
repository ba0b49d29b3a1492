//! From a case to a solution: size the domain, make the meshes, iterate, and keep checkpoints on the way.

use crate::case::fields::CaseField;
use crate::case::{Case, Resolved, Task};
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::flows::{Flow, PILOT_REFINEMENT, Source, check_stations};
use crate::memory;
use crate::solution::{PlaneSolution, Solution};
use favre_scheme::field::{Detail, Field};
use favre_scheme::{
    Hierarchy, Iterate, Monitor, Problem, Settings, Silent, Snapshot, Start, Step, Stop, System,
};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The least time between checkpoints.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(5);
const PILOT_SETTINGS: Settings = Settings { residual_drop: 3.0, max_steps: 150 };
const LEAST_CELLS_FOR_FORERUNNER: usize = 5000;
const MOST_RESIZINGS: usize = 3;
/// How often a solution may ask for a better mesh.
const MOST_REFITS: usize = 2;

/// Solves a case from a cold start, on the threads of the current `rayon` pool.
pub fn solve(case: &Case) -> Result<Solution, Error> {
    Run::new(case).solve()
}

enum Origin {
    Cold,
    Resume(PathBuf),
    From(PathBuf),
    Near(Box<Neighbour>),
}

/// A solution in memory.
struct Neighbour {
    saved: Checkpoint,
    flow: Arc<dyn Flow>,
    identity_of_mesh: String,
}

impl Origin {
    fn near(solution: &Solution) -> Self {
        let Some((saved, solved)) = solution.checkpoint().zip(solution.plane.as_ref()) else {
            return Self::Cold;
        };
        let identity_of_mesh = solution.case.identity_of_mesh.clone();
        Self::Near(Neighbour { saved, flow: solved.flow.clone(), identity_of_mesh }.into())
    }
}

/// A solve with progress, checkpoints or a warm start.
#[must_use]
pub struct Run<'a> {
    case: &'a Case,
    origin: Origin,
    checkpoints: Option<PathBuf>,
    observer: Box<dyn FnMut(&Step) -> bool + 'a>,
}

impl<'a> Run<'a> {
    /// A cold start, as [`solve`] makes.
    pub fn new(case: &'a Case) -> Self {
        Self { case, origin: Origin::Cold, checkpoints: None, observer: Box::new(|_| true) }
    }

    /// Calls `observer` after every step. If it returns `false`, the solve stops and gives its state as it is.
    pub fn on_step(self, observer: impl FnMut(&Step) -> bool + 'a) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// Saves a checkpoint every few seconds in `folder`, which must exist.
    pub fn checkpoints_in(self, folder: impl AsRef<Path>) -> Self {
        Self { checkpoints: Some(folder.as_ref().into()), ..self }
    }

    /// Goes on from the checkpoint that a run of the same case left in `folder`.
    pub fn resume(self, folder: impl AsRef<Path>) -> Self {
        Self { origin: Origin::Resume(folder.as_ref().into()), ..self }
    }

    /// Starts from the solution of another case or mesh in `folder`. If that fails, it starts again cold.
    pub fn start_from(self, folder: impl AsRef<Path>) -> Self {
        Self { origin: Origin::From(folder.as_ref().into()), ..self }
    }

    /// The same, from a solution in memory. One that has no field is ignored.
    pub fn start_near(self, solution: &Solution) -> Self {
        Self { origin: Origin::near(solution), ..self }
    }

    /// Solves. Failing to converge is not an error: see [`Solution::converged`].
    pub fn solve(mut self) -> Result<Solution, Error> {
        let stored =
            if let Origin::Resume(folder) = &self.origin { Checkpoint::load(folder).ok() } else { None };
        let case = stored.map_or(self.case.clone(), |saved| self.case.as_stored(&saved.header.case_id));
        let (clock, case) = (Instant::now(), case.resolve()?);
        let mut solution = match (&case.task, case.choice.stress_closure()) {
            (Task::Plane(_), _) if case.identity != case.identity_of_mesh => self.solve_with_arrays(&case)?,
            (Task::Plane(flow), _) => self.solve_plane(&case, flow.clone())?,
            (Task::Homogeneous(flow), Some(closure)) => {
                Solution::of_evolution(case.clone(), flow.evolve(&closure))
            }
            (Task::Homogeneous(_), None) => {
                return Err(self.case.fault("turbulence.model", "has no homogeneous form".into()));
            }
        };
        solution.seconds = clock.elapsed().as_secs_f64();
        Ok(solution)
    }

    /// A field's arrays belong to the mesh that the case has without them.
    fn solve_with_arrays(&mut self, case: &Resolved) -> Result<Solution, Error> {
        loop {
            let origin = match std::mem::replace(&mut self.origin, Origin::Cold) {
                Origin::Near(near) if near.identity_of_mesh == case.identity_of_mesh => {
                    let (flow, saved) = (near.flow.clone(), near.saved.clone());
                    self.origin = Origin::Near(near);
                    return self.solve_on(case, (flow, None), Some(saved));
                }
                Origin::Resume(folder) => Origin::From(folder),
                origin => origin,
            };
            let (plain, observer) = (case.source.without_arrays(), Box::new(&mut self.observer));
            let solution = Run { case: &plain, origin, checkpoints: None, observer }.solve()?;
            self.origin = Origin::near(&solution);
        }
    }

    fn solve_plane(&mut self, case: &Resolved, flow: Arc<dyn Flow>) -> Result<Solution, Error> {
        let mut saved = match &self.origin {
            Origin::Cold => None,
            Origin::Resume(folder) | Origin::From(folder) => Some(Checkpoint::load(folder)?),
            Origin::Near(near) => Some(near.saved.clone()),
        };
        if let (Origin::Resume(folder), Some(saved)) = (&self.origin, &saved)
            && saved.header.case_id != case.identity
        {
            return Err(Error::input(format!(
                "{}: the checkpoint is of another case; use --from to start from it",
                folder.display()
            )));
        }
        let stored = saved.as_ref().filter(|_| matches!(self.origin, Origin::Resume(_)));
        let mut flow = stored.and_then(|saved| flow.with_fit(&saved.header.fit)).map_or(flow, Arc::from);
        // Before any pilot, so that a mesh over the limit is refused at once.
        let sized = |flow: Arc<dyn Flow>| {
            if flow.pilot_refinement().is_some() {
                memory::check(&case.system(&*flow)?)?;
            }
            size(case, flow)
        };
        for _ in 0..MOST_REFITS {
            let solution = self.solve_on(case, sized(flow)?, saved.take())?;
            let solved = solution.plane.as_ref().filter(|_| solution.converged());
            match solved.and_then(|solved| solved.flow.refitted(&solved.field, case.refinement)) {
                Some(refitted) => flow = refitted.into(),
                None => return Ok(solution),
            }
        }
        self.solve_on(case, sized(flow)?, None)
    }

    fn solve_on(
        &mut self,
        case: &Resolved,
        (sized, pilot): (Arc<dyn Flow>, Option<Checkpoint>),
        saved: Option<Checkpoint>,
    ) -> Result<Solution, Error> {
        let system = case.system(&*sized)?;
        memory::check(&system)?;
        check_stations(&case.stations, &system.problem.grid)?;
        let hierarchy = Hierarchy::new(&system).map_err(Error::grid)?;
        let finest = &hierarchy.meshes[hierarchy.meshes.len() - 1];
        case.fields.iter().try_for_each(|field| field.check(finest))?;
        let keeping = system.keeping(finest);
        let resumed = |saved: &Checkpoint| match (&self.origin, saved.resume(&hierarchy, &system)?) {
            (Origin::Resume(_), start) => Some(start),
            (Origin::Near(_), Start::Resume(Iterate { level, unknowns, .. }))
                if saved.header.reference == system.problem.medium.reference.to_array() =>
            {
                Some(Start::Resume(Iterate { level, unknowns, ..Iterate::default() }))
            }
            _ => None,
        };
        let start = match &saved {
            Some(saved) => {
                resumed(saved).unwrap_or_else(|| saved.first_guess(case.flow, &system.problem, &hierarchy))
            }
            None => pilot
                .and_then(|pilot| pilot.resume(&hierarchy, &system))
                .or_else(|| start_from_forerunner(case, &*sized, &hierarchy))
                .unwrap_or(Start::Cold),
        };
        let is_warm =
            matches!(start, Start::Near(..)) || (saved.is_some() && matches!(self.origin, Origin::Near(_)));
        let mut keeper = Keeper {
            run: self,
            case,
            flow: &*sized,
            system: &system,
            hierarchy: &hierarchy,
            due: Instant::now() + CHECKPOINT_INTERVAL,
            fault: None,
        };
        let warm_settings = Settings { max_steps: case.settings.max_steps.min(200), ..case.settings };
        let (mut iterate, mut stop) = keeping.converge(
            &hierarchy,
            if is_warm { warm_settings } else { case.settings },
            start,
            &mut keeper,
        );
        let falls_back = is_warm && matches!(stop, Stop::Failed(_));
        if falls_back {
            (iterate, stop) = keeping.converge(&hierarchy, case.settings, Start::Cold, &mut keeper);
        }
        if let Some(fault) = keeper.fault {
            return Err(fault);
        }
        let field = keeping.field(&hierarchy.meshes[iterate.level], &iterate.unknowns, Detail::Whole);
        let mut solution =
            Solution::of_plane(case.clone(), PlaneSolution { flow: sized, system, iterate, field }, stop);
        if let (true, Origin::Resume(folder) | Origin::From(folder)) = (falls_back, &self.origin) {
            let warning = format!(
                "the start from {} did not converge, so the run started again cold",
                folder.display()
            );
            solution.analysis.warnings.push(warning);
        }
        Ok(solution)
    }
}

fn solve_roughly(
    case: &Resolved,
    flow: &dyn Flow,
    refinement: f64,
) -> Result<(System, Iterate, Field, Stop), Error> {
    let fields = case.fields.iter().map(CaseField::uniform).collect();
    let system = System::new(Problem { fields, ..flow.problem(refinement)? }, case.choice.clone());
    let hierarchy = Hierarchy::new(&system).map_err(Error::grid)?;
    let (iterate, stop) = system.converge(&hierarchy, PILOT_SETTINGS, Start::Cold, &mut Silent);
    let field = system.field(&hierarchy.meshes[iterate.level], &iterate.unknowns, Detail::Readings);
    Ok((system, iterate, field, stop))
}

/// Shocks and layers find their places far sooner on coarse grids, and an unstructured mesh has none of its own.
fn start_from_forerunner(case: &Resolved, flow: &dyn Flow, hierarchy: &Hierarchy) -> Option<Start> {
    let mesh = Some(&hierarchy.meshes[0]).filter(|mesh| mesh.cells.len() > LEAST_CELLS_FOR_FORERUNNER)?;
    let (.., field, stop) = solve_roughly(case, &*flow.forerunner()?, PILOT_REFINEMENT).ok()?;
    let states = field.mesh.counterparts(mesh).into_iter().map(|cell| field.cells[cell].state);
    (stop == Stop::Converged).then(|| Start::Near(0, states.collect()))
}

/// The flow on a domain that fits its coarse solution, and that solution.
pub(crate) fn size(
    case: &Resolved,
    mut flow: Arc<dyn Flow>,
) -> Result<(Arc<dyn Flow>, Option<Checkpoint>), Error> {
    for _ in 0..MOST_RESIZINGS {
        let Some(refinement) = flow.pilot_refinement() else { break };
        let (system, iterate, field, stop) = solve_roughly(case, &*flow, refinement)?;
        match if stop == Stop::Converged { flow.resized(&field) } else { flow.after_failed_pilot(&field) } {
            Some(resized) => flow = resized.into(),
            None if iterate.history.len() >= case.settings.max_steps => break,
            None => {
                let pilot =
                    Checkpoint::new((case, flow.fit()), &system, &field.mesh, &iterate, &field.states());
                return Ok((flow, Some(pilot)));
            }
        }
    }
    Ok((flow, None))
}

/// Passes each step on to the observer, and saves checkpoints.
struct Keeper<'a, 'r> {
    run: &'a mut Run<'r>,
    case: &'a Resolved,
    flow: &'a dyn Flow,
    system: &'a System,
    hierarchy: &'a Hierarchy,
    due: Instant,
    fault: Option<Error>,
}

impl Monitor for Keeper<'_, '_> {
    fn proceed(&mut self, step: &Step, save: &dyn Fn() -> Snapshot) -> bool {
        if let Some(folder) = self.run.checkpoints.as_ref().filter(|_| Instant::now() >= self.due) {
            let (clock, (iterate, states)) = (Instant::now(), save());
            let mesh = &self.hierarchy.meshes[iterate.level];
            let checkpoint =
                Checkpoint::new((self.case, self.flow.fit()), self.system, mesh, &iterate, &states);
            drop((iterate, states));
            self.fault = checkpoint.save(folder).err();
            // Saving takes a few percent of the time at most.
            self.due = Instant::now() + CHECKPOINT_INTERVAL.max(30 * clock.elapsed());
        }
        (self.run.observer)(step) && self.fault.is_none()
    }
}
