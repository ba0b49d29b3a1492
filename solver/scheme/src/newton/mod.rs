//! Pseudo-transient Newton-Krylov iteration on all equations at once, from coarse grids to fine.
//! docs/numerics.md describes it.

mod cfl;
mod failure;
mod hierarchy;
mod lag;
mod linear_step;
mod marching;
mod preconditioner;
mod products;
mod progress;
mod safeguards;
mod scales;
mod sequence;
mod stepper;
mod transfer;
mod update;

pub use hierarchy::Hierarchy;
use linear_step::LinearStep;
pub use preconditioner::{Method, Preconditioner, first_order_pattern};
pub use safeguards::{Safeguard, Safeguards};
pub use scales::Scales;
pub use sequence::{
    COARSE_DROP, Course, Iterate, Monitor, Settings, Silent, Snapshot, Start, Step, Stop, converge,
};

use crate::adjoint::Weights;
use crate::field::{Detail, Field};
use favre_linear::Matrix;
use favre_linear::sparse::Sparse;
use favre_meshes::Mesh;
use favre_numbers::lanes::Simd;
use favre_physics::state::{FlowState, Medium};
use favre_physics::unknowns::Layout;
use std::sync::Arc;

/// The state about which the equations are linearised.
pub struct Linearisation<'a, const N: usize> {
    pub q: &'a [[f64; N]],
    pub scales: &'a Scales<N>,
    /// One over each cell's pseudo-time step, for the mean flow and for the turbulence.
    pub rates: &'a [[f64; 2]],
    /// For each cell, the share of its sources' dependence on the gradients that is left out. The exact Jacobian
    /// has none.
    pub lags: &'a [f64],
    /// The residual at `q`. With it, products may be differences, which are good to about four digits.
    pub residual: Option<&'a [[f64; N]]>,
}

impl<'a, const N: usize> Linearisation<'a, N> {
    pub fn exact(q: &'a [[f64; N]], scales: &'a Scales<N>, rates: &'a [[f64; 2]]) -> Self {
        Self { q, scales, rates, lags: &[], residual: None }
    }

    /// A cell's rates, with its density in the turbulence's.
    #[inline(always)]
    pub fn rates_per_volume(&self, medium: &Medium, cell: usize) -> [f64; 2] {
        [self.rates[cell][0], self.rates[cell][1] * medium.density_of(&self.q[cell])]
    }
}

/// Discrete equations with `N` unknowns per cell.
pub trait Equations<const N: usize>: Sync {
    fn mesh(&self) -> &Arc<Mesh>;
    fn medium(&self) -> &Medium;
    fn simd(&self) -> Simd;
    fn layout(&self) -> Layout<N>;
    /// Whether the Jacobian heeds [`Linearisation::lags`].
    fn is_lagged(&self) -> bool;
    /// The molecular and turbulent diffusivity together, and the turbulence's frequency.
    fn diffusivity_and_frequency(&self, q: &[f64; N]) -> (f64, f64);
    fn unknowns(&self, state: &FlowState, cell: usize) -> [f64; N];
    fn boundary_state(&self, boundary: usize, q: &[[f64; N]]) -> [f64; N];
    fn residual(&self, q: &[[f64; N]], residual: &mut [[f64; N]]);
    /// The scaled Jacobian with its pseudo-time term, times `direction`.
    fn product(&self, about: &Linearisation<'_, N>, direction: &[[f32; N]], product: &mut [[f32; N]]);
    /// The exact Jacobian, without scales or pseudo-time term.
    fn jacobian(&self, q: &[[f64; N]]) -> Sparse<N>;
    /// As `product`, for the first-order scheme, as a matrix.
    fn assemble(&self, about: &Linearisation<'_, N>, matrix: &mut Matrix<N>);
    /// A cell where one of the case's formulas has no usable value, and what is wrong.
    fn formula_fault(&self, q: &[[f64; N]]) -> Option<(usize, String)>;
    /// The part of the field that a checkpoint holds. It takes far less memory than the whole.
    fn states(&self, q: &[[f64; N]]) -> Vec<FlowState>;
    fn field(&self, q: &[[f64; N]], detail: Detail) -> Field;
    /// For each cell, what formulas can name.
    fn quantities(&self, q: &[[f64; N]]) -> Vec<Vec<f64>>;
    /// For each cell, its own and its boundary faces' readings times their `weights`, plus its residual times
    /// `adjoint`, which may be empty.
    fn lagrangian(&self, q: &[[f64; N]], weights: &Weights, adjoint: &[[f64; N]]) -> Vec<f64>;
}

/// Cells with these `lengths`, side by side along i.
#[cfg(test)]
fn row_of_cells(count: u32, lengths: [f64; 2]) -> Vec<favre_meshes::Cell> {
    use favre_meshes::{Across, Cell};
    let beside = |n: u32| if n < count { Across::Cell(n) } else { Across::Boundary(0) };
    let cell = |n: u32| Cell {
        centre: [0.0; 2],
        volume: 1.0,
        lengths,
        neighbours: [n.wrapping_sub(1), n + 1, count, count].map(beside),
        faces: [0; 4],
        wall_distance: 1.0,
        wall_normal: [0.0; 2],
        block: 0,
        index: [0; 2],
    };
    (0..count).map(cell).collect()
}
