//! The second-order, cell-centred finite-volume form of the equations on one mesh.

mod assembly;
mod derivatives;
mod exact;
mod formula_fault;
mod inspect;
mod kernels;
mod lane_table;
mod limiter;
mod patch;
mod product;
mod shock;
mod slopes;
mod wall_cell;

use crate::adjoint::Weights;
use crate::field::{Detail, Field};
use crate::newton::{Equations, Linearisation};
use crate::problem::Problem;
use crate::stencil::within;
use assembly::{Assembly, Workspace};
pub use derivatives::Derivatives;
use exact::{ExactAssembly, Programs};
use favre_linear::sparse::{Dense, Sparse};
use favre_linear::{Block, Matrix, split_by};
use favre_meshes::Mesh;
use favre_numbers::lanes::{Runner, Simd};
use favre_numbers::{Dual, Number};
use favre_physics::boundary::{BoundaryFace, Kind};
use favre_physics::closure::Closure;
use favre_physics::flux::MASS;
use favre_physics::state::{FlowState, Medium, TURBULENCE, Wall};
use favre_physics::tensor::Tensor;
use favre_physics::unknowns::Layout;
use kernels::{Gradients, Physics, Residuals, Scratch, Terms};
use patch::Patch;
use rayon::prelude::*;
use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// A mesh's patches, once they are made. They do not depend on the closure's constants.
#[derive(Default)]
pub struct Patches(OnceLock<Arc<[Patch]>>);

pub struct Discretisation<const N: usize, C, R> {
    physics: Physics<C>,
    mesh: Arc<Mesh>,
    patches: Arc<[Patch]>,
    /// The case's own, by name.
    fields: Vec<(String, Vec<f64>)>,
    boundary: Vec<BoundaryFace<N>>,
    /// Per cell, or empty.
    forcing: Vec<[f64; N]>,
    /// Traced when first needed. They serve every mesh of a problem.
    derivatives: Arc<OnceLock<Derivatives>>,
    runner: R,
}

fn unknowns_of<const N: usize>(
    medium: &Medium,
    closure: &impl Closure<N>,
    state: &FlowState,
    distance: f64,
) -> [f64; N] {
    let mut q = closure.unknowns(state, state.viscosity(&medium.gas) / state.density(&medium.gas), distance);
    q[..TURBULENCE].copy_from_slice(&[
        state.pressure - medium.reference.pressure,
        state.velocity[0],
        state.velocity[1],
        state.temperature - medium.reference.temperature,
    ]);
    q
}

impl<const N: usize, C: Closure<N>, R: Runner> Discretisation<N, C, R> {
    pub fn new(
        problem: &Problem,
        mesh: Arc<Mesh>,
        closure: C,
        (derivatives, patches): (Arc<OnceLock<Derivatives>>, &Patches),
        runner: R,
    ) -> Self {
        let (medium, effects) = (problem.medium, problem.wall_effects(&mesh));
        let kind = |tag: usize| match problem.conditions[tag].kind {
            kind if kind.is_wall() && !closure.is_viscous() => Kind::SlipWall,
            kind => kind,
        };
        let boundary_face = |&(face, tag): &(usize, usize)| {
            let face = &mesh.faces[face];
            let (cell, outside) =
                (&mesh.cells[face.left], problem.conditions[tag].outside_of(face.centre, face.normal));
            let side = face.sides[0] as usize;
            let reach = 0.5 * cell.lengths[side / 2] / mesh.beyond(face.left, side ^ 1).1;
            let distance = (0..2).map(|x| (face.centre[x] - cell.centre[x]) * face.normal[x]).sum();
            let outside = unknowns_of(&medium, &closure, &outside, cell.wall_distance);
            let [origin, xx, yy, xy, roughness] = patch::wall(cell, effects[face.left]);
            let wall = Wall { distance: origin, roughness, normal: Tensor::plane([xx, yy, 0.0, xy]) };
            let kind =
                if kind(tag).is_wall() { problem.conditions[tag].kind_at(face.centre) } else { kind(tag) };
            BoundaryFace { kind, outside, normal: face.normal, distance, wall, reach }
        };
        let boundary = mesh.boundary.iter().map(boundary_face).collect();
        let (names, fields): (Vec<_>, Vec<_>) =
            problem.fields.iter().map(|(name, values)| (name.clone(), values(&mesh))).unzip();
        let patch = |own| Patch::new(&mesh, own, &kind, (&fields, &effects));
        let patches =
            patches.0.get_or_init(|| patch::partition(&mesh).into_par_iter().map(patch).collect()).clone();
        let fields = names.into_iter().zip(fields).collect();
        let forcing = problem.forcing.iter().flat_map(|forcing| forcing(&mesh));
        let forcing = forcing.map(|sources| std::array::from_fn(|i| sources[i])).collect();
        let physics = Physics { medium, closure, is_axisymmetric: mesh.is_axisymmetric };
        Self { physics, mesh, patches, fields, boundary, forcing, derivatives, runner }
    }

    /// Fills the scratch tables with a patch's values, boundary states and gradients.
    fn prepare<T: Number<Plain = f64>>(
        &self,
        patch: &Patch,
        scratch: &mut Scratch,
        q: impl Fn(usize) -> [T; N],
    ) {
        let Physics { medium, closure, .. } = &self.physics;
        scratch.fit(patch, N, T::ROWS);
        for (slot, cell) in patch.cells().enumerate() {
            q(cell).into_iter().enumerate().for_each(|(i, number)| scratch.values.store(i, slot, number));
        }
        for (n, &(face, behind)) in patch.boundary.iter().enumerate() {
            let [inside, second] = behind.map(|slot| scratch.values.at(slot).numbers::<T, N>());
            let state = self.boundary[face].state(medium, closure, &inside, &second);
            for (i, number) in state.into_iter().enumerate() {
                scratch.values.store(i, patch.first_boundary_slot() + n, number);
            }
        }
        match T::ROWS {
            1 => self.runner.run::<Block<N>, _>(Gradients::<N, false> {
                medium,
                layout: &C::LAYOUT,
                patch,
                scratch,
            }),
            _ => self.runner.run::<Block<N>, _>(Gradients::<N, true> {
                medium,
                layout: &C::LAYOUT,
                patch,
                scratch,
            }),
        }
    }

    /// Works every patch at the plain or dual unknowns `q`. `collect` takes its cells' results from the scratch tables.
    fn evaluate<T: Number<Plain = f64>, Result: Send>(
        &self,
        terms: Terms,
        q: impl Fn(usize) -> [T; N] + Sync,
        results: &mut [Result],
        collect: impl Fn(&Patch, &Scratch, &mut [Result]) + Sync,
    ) {
        self.by_patch(results, |patch, scratch, results| {
            self.prepare(patch, scratch, &q);
            self.balance::<T>(patch, scratch, terms);
            collect(patch, scratch, results);
        });
    }

    /// Gives `work` each patch, with scratch tables and its own cells' `results`.
    fn by_patch<Result: Send>(
        &self,
        results: &mut [Result],
        work: impl Fn(&Patch, &mut Scratch, &mut [Result]) + Sync,
    ) {
        let parts = split_by(results, self.patches.iter().map(|patch| patch.own.len()));
        let patches = parts.into_par_iter().zip(&*self.patches).with_max_len(1);
        patches.for_each(|(results, patch)| SCRATCH.with_borrow_mut(|scratch| work(patch, scratch, results)));
    }

    /// Adds the fluxes and the residuals to prepared tables.
    fn balance<T: Number>(&self, patch: &Patch, scratch: &mut Scratch, terms: Terms) {
        if T::ROWS > 1 && C::IS_LAGGED {
            scratch.lags.resize(1, patch.own.len());
            for (slot, cell) in patch.own.clone().enumerate() {
                scratch.lags.store(0, slot, terms.lags.get(cell).copied().unwrap_or(0.0));
            }
        }
        let physics = &self.physics;
        match T::ROWS {
            1 => self.runner.run::<C, _>(Residuals::<N, C, false> { physics, patch, scratch, terms }),
            _ => self.runner.run::<C, _>(Residuals::<N, C, true> { physics, patch, scratch, terms }),
        }
    }

    fn residual_of(&self, terms: Terms, q: &[[f64; N]], residual: &mut [[f64; N]]) {
        self.evaluate(
            terms,
            |cell| q[cell],
            residual,
            |_, scratch, residual| {
                residual
                    .iter_mut()
                    .enumerate()
                    .for_each(|(slot, cell)| *cell = scratch.residuals.at(slot).numbers());
            },
        );
    }

    /// The derivatives of a boundary face's state with respect to the two cells behind it.
    fn boundary_derivatives(&self, boundary: usize, q: &[[f64; N]]) -> [Dense<N>; 2] {
        let (face, behind) = (&self.boundary[boundary], self.mesh.cells_behind(boundary));
        let column = |varied: usize, changed: usize| {
            let [inside, second] = [0, 1].map(|n| {
                std::array::from_fn(|i| Dual::new(q[behind[n]][i], f64::from(n == varied && i == changed)))
            });
            face.state(&self.physics.medium, &self.physics.closure, &inside, &second).map(|q| q.slope)
        };
        // Only the mean flow is extrapolated.
        let counts = [N, if face.kind.is_surface() || face.kind.fixes_flow() { TURBULENCE } else { 0 }];
        [0, 1].map(|n| std::array::from_fn(|i| if i < counts[n] { column(n, i) } else { [0.0; N] }))
    }
}

impl<const N: usize, C: Closure<N>, R: Runner> Equations<N> for Discretisation<N, C, R> {
    fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    fn medium(&self) -> &Medium {
        &self.physics.medium
    }

    fn simd(&self) -> Simd {
        self.runner.simd()
    }

    fn layout(&self) -> Layout<N> {
        C::LAYOUT
    }

    fn is_lagged(&self) -> bool {
        C::IS_LAGGED
    }

    fn diffusivity_and_frequency(&self, q: &[f64; N]) -> (f64, f64) {
        let Physics { medium, closure, .. } = &self.physics;
        let (eddy_viscosity, frequency) = closure.scales(q);
        (
            if closure.is_viscous() { medium.kinematic_viscosity_of(q) + eddy_viscosity } else { 0.0 },
            frequency,
        )
    }

    fn unknowns(&self, state: &FlowState, cell: usize) -> [f64; N] {
        unknowns_of(&self.physics.medium, &self.physics.closure, state, self.mesh.cells[cell].wall_distance)
    }

    fn boundary_state(&self, boundary: usize, q: &[[f64; N]]) -> [f64; N] {
        let [inside, second] = self.mesh.cells_behind(boundary).map(|cell| &q[cell]);
        self.boundary[boundary].state(&self.physics.medium, &self.physics.closure, inside, second)
    }

    fn residual(&self, q: &[[f64; N]], residual: &mut [[f64; N]]) {
        self.residual_of(Terms::ALL, q, residual);
        for ((residual, forcing), q) in residual.iter_mut().zip(&self.forcing).zip(q) {
            for i in 0..N {
                residual[i] -= forcing[i] - if i < TURBULENCE { 0.0 } else { q[i] * forcing[MASS] };
            }
        }
    }

    fn product(&self, about: &Linearisation<'_, N>, direction: &[[f32; N]], product: &mut [[f32; N]]) {
        match about.residual {
            Some(residual) if !C::IS_LAGGED && self.forcing.is_empty() => {
                self.difference(about, residual, direction, product)
            }
            _ => self.derivative(about, direction, product),
        }
    }

    fn jacobian(&self, q: &[[f64; N]]) -> Sparse<N> {
        let (programs, mesh) = (&Programs::trace(&self.physics), &*self.mesh);
        let mut matrix = Sparse::zeros(within(mesh, 2));
        let parts = matrix.rows_by(self.patches.iter().map(|patch| patch.own.clone()));
        parts.into_par_iter().zip(&*self.patches).with_max_len(1).for_each(|(rows, patch)| {
            let boundary =
                &Vec::from_iter(patch.boundary.iter().map(|&(face, _)| self.boundary_derivatives(face, q)));
            SCRATCH.with_borrow_mut(|scratch| {
                self.prepare(patch, scratch, |cell| q[cell]);
                self.runner.run::<ExactAssembly<N>, _>(ExactAssembly {
                    programs,
                    mesh,
                    patch,
                    scratch,
                    boundary,
                    rows,
                });
            });
        });
        matrix
    }

    fn assemble(&self, about: &Linearisation<'_, N>, matrix: &mut Matrix<N>) {
        let derivatives = self.derivatives.get_or_init(|| Derivatives::trace(&self.physics));
        let (medium, mesh) = (&self.physics.medium, &*self.mesh);
        let parts = matrix.rows_by(self.patches.iter().map(|patch| patch.own.clone()));
        parts.into_par_iter().zip(&*self.patches).with_max_len(1).for_each(|(mut rows, patch)| {
            let derivative = |&(face, [behind, _]): &(usize, [usize; 2])| {
                let is_own = behind < patch.own.len();
                let rounded = |block: Dense<N>| Block(block.map(|column| column.map(|entry| entry as f32)));
                if is_own { self.boundary_derivatives(face, about.q).map(rounded) } else { [Block::ZERO; 2] }
            };
            let (boundary, rows): (&Vec<_>, _) =
                (&patch.boundary.iter().map(derivative).collect(), &mut rows);
            SCRATCH.with_borrow_mut(|scratch| {
                self.prepare(patch, scratch, |cell| about.q[cell]);
                WORKSPACE.with_borrow_mut(|workspace| {
                    let assembly = Assembly {
                        derivatives,
                        medium,
                        mesh,
                        patch,
                        scratch,
                        workspace,
                        about,
                        boundary,
                        rows,
                    };
                    self.runner.run::<Assembly<N>, _>(assembly);
                });
            });
        });
    }

    fn formula_fault(&self, q: &[[f64; N]]) -> Option<(usize, String)> {
        self.find_formula_fault(q)
    }

    fn states(&self, q: &[[f64; N]]) -> Vec<FlowState> {
        self.inspect_states(q)
    }

    fn quantities(&self, q: &[[f64; N]]) -> Vec<Vec<f64>> {
        self.inspect_quantities(q)
    }

    fn lagrangian(&self, q: &[[f64; N]], weights: &Weights, adjoint: &[[f64; N]]) -> Vec<f64> {
        self.weigh(q, weights, adjoint)
    }

    fn field(&self, q: &[[f64; N]], detail: Detail) -> Field {
        self.inspect(q, detail)
    }
}
