//! From a rough guess, the one-equation model finds the mean flow on the coarsest grids and hands it on. Closures
//! with a scale equation run away while the mean flow is far from balance.

use crate::field::{CellValues, Detail};
use crate::newton::{
    COARSE_DROP, Course, Hierarchy, Iterate, Monitor, Settings, Snapshot, Start, Step, Stop,
};
use crate::system::System;
use favre_meshes::Cell;
use favre_physics::closure::catalogue::{Choice, Model};
use favre_physics::state::{FlowState, Medium, TURBULENCE};
use favre_physics::tensor::{Tensor, Vector};

/// The handover is on the coarsest grid that has this many cells.
const HANDOVER_CELLS: usize = 300;
/// Bradshaw's ratio of the shear stress to k.
const SHEAR_RATIO: f64 = 0.3;
/// A shear layer's mixing length, over the width of its cells; and how many such widths from a wall it is free.
const MIXING_LENGTH: f64 = 0.1;
const FREE_OF_WALLS: f64 = 10.0;

impl System {
    pub(crate) fn needs_lead(&self) -> bool {
        self.problem.is_guess_rough && self.choice.model.is_turbulent() && self.choice.model != Model::Sa
    }

    /// The leading model's solution, in this closure's unknowns.
    pub(crate) fn lead(
        &self,
        hierarchy: &Hierarchy,
        settings: Settings,
        fresh: Iterate,
        monitor: &mut dyn Monitor,
    ) -> (Iterate, Stop) {
        let coarse = &hierarchy.meshes[..hierarchy.meshes.len() - 1];
        let level = coarse
            .iter()
            .position(|mesh| mesh.cells.len() >= HANDOVER_CELLS)
            .unwrap_or(coarse.len().saturating_sub(1))
            .max(fresh.level);
        let leader = self.with_choice(Choice::of(Model::Sa));
        let mut handover = Handover { leader: &leader, follower: self, hierarchy, monitor };
        let settings = Settings { residual_drop: settings.residual_drop.min(COARSE_DROP), ..settings };
        let course = Course { settings, start: Start::Resume(fresh), last_level: level, may_give_up: false };
        let (iterate, stop) = leader.follow(hierarchy, course, &mut handover);
        (translate(&leader, self, hierarchy, iterate).0, stop)
    }
}

/// Shows the leader's steps to a monitor that expects the follower's.
struct Handover<'a> {
    leader: &'a System,
    follower: &'a System,
    hierarchy: &'a Hierarchy,
    monitor: &'a mut dyn Monitor,
}

impl Monitor for Handover<'_> {
    fn proceed(&mut self, step: &Step, save: &dyn Fn() -> Snapshot) -> bool {
        let save = || translate(self.leader, self.follower, self.hierarchy, save().0);
        self.monitor.proceed(&widened(step, self.follower), &save)
    }
}

/// The leader's one turbulence residual stands for each of the follower's.
fn widened(step: &Step, follower: &System) -> Step {
    let mut step = step.clone();
    let more = follower.equation_names().len() - step.residuals.len();
    step.residuals.splice(TURBULENCE..TURBULENCE, vec![step.residuals[TURBULENCE]; more]);
    step
}

fn translate(leader: &System, follower: &System, hierarchy: &Hierarchy, iterate: Iterate) -> Snapshot {
    let mesh = &hierarchy.meshes[iterate.level];
    let field = leader.field(mesh, &iterate.unknowns, Detail::Readings);
    let cells =
        mesh.cells.iter().zip(&field.cells).zip(iterate.unknowns.chunks(leader.equation_names().len()));
    let states: Vec<FlowState> =
        cells.map(|((cell, values), q)| equilibrium(&field.medium, cell, values, q[TURBULENCE])).collect();
    let iterate = Iterate {
        unknowns: follower.unknowns(mesh, &states),
        baseline: vec![0.0; follower.equation_names().len()],
        history: iterate.history.iter().map(|step| widened(step, follower)).collect(),
        ..iterate
    };
    (iterate, states)
}

/// On a coarse grid a free shear layer is as thick as a cell, and the leader's stays laminar for a hundred of them.
/// The follower would have to bring the transition back upstream, so it starts from a mixing length instead.
fn least_eddy_viscosity(cell: &Cell, vorticity: f64) -> f64 {
    let [a, b] = cell.lengths;
    let width = a.min(b);
    // Thin cells just ahead of a leading edge belong to its boundary layer.
    if cell.wall_distance > (FREE_OF_WALLS * width).max(a.max(b)) {
        (MIXING_LENGTH * width).powi(2) * vorticity.abs()
    } else {
        0.0
    }
}

/// Realizable turbulence that balances its production, from the leader's ν̃. The free stream's is added to it.
fn equilibrium(medium: &Medium, cell: &Cell, values: &CellValues, nu_tilde: f64) -> FlowState {
    let (state, ambient) = (values.state, &medium.reference);
    let (viscosity, eddy_viscosity) =
        (state.viscosity(&medium.gas) / values.density, values.eddy_viscosity / values.density);
    let least = least_eddy_viscosity(cell, values.vorticity);
    let (own_k, chi) = (state.kinetic_energy(), nu_tilde.max(least) / viscosity);
    let deviator = Tensor::plane(state.stress).deviator();
    // The leader's k is ν_t Ω/0.3, and its deviator is −2 ν_t S_ij.
    let by_strain = (0.5 * deviator.contract(deviator)).sqrt();
    let shear =
        (SHEAR_RATIO * own_k).max(by_strain) * (1.0 + viscosity / eddy_viscosity.max(1e-9 * viscosity));
    let shear = shear.max(least * values.vorticity.abs());
    // In a shock the strain says nothing of the turbulence.
    let shear =
        shear.min(0.01 * medium.drive.speed.powi(2)).min(0.03 * state.sound_speed(&medium.gas).powi(2));
    let y_plus = cell.wall_distance * (shear + ambient.kinetic_energy()).sqrt() / viscosity;
    let damping = |x: f64| -(-x).exp_m1();
    let (k, free) = (shear / SHEAR_RATIO * damping(chi / 3.0).powi(2), damping(y_plus / 7.0).powi(2));
    let anisotropy = deviator * (SHEAR_RATIO * k / (by_strain + 1e-3 * SHEAR_RATIO * own_k));
    let open = anisotropy.plus_isotropic(2.0 / 3.0 * k) + Tensor::plane(ambient.stress) * free;
    // P R P, with P = I − s nn, damps the fluctuations normal to the wall.
    let (n, s) = (Vector::<f64>::of(cell.wall_normal), 1.0 - damping(y_plus / 30.0).sqrt());
    let [ex, ey] = [Vector::new(1.0, 0.0) - n * (s * n.x), Vector::new(0.0, 1.0) - n * (s * n.y)];
    FlowState {
        stress: [ex.dot(open.apply(ex)), ey.dot(open.apply(ey)), open.zz, ex.dot(open.apply(ey))],
        dissipation: 0.09 * k * k / (viscosity * (chi + 1.0)) + free * ambient.dissipation,
        ..state
    }
}
