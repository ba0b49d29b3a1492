//! Carries a solution from a coarse mesh to the next finer one.

use super::Equations;
use favre_meshes::{Across, Coarsening, Mesh};
use favre_physics::state::stress;
use favre_physics::unknowns::{Kind, Layout};
use rayon::prelude::*;

/// A neighbour's turbulence counts as at most this many times a cell's own. Beside a leading edge ω leaps by five
/// orders, and Newton's method would take a step for each halving of what leaked across.
const MOST_RATIO: f64 = 7.0;

/// The share of its weight that a neighbour keeps for unknown `i`. The stresses have one share between them.
fn trust<const N: usize>(layout: &Layout<N>, own: &[f64; N], beyond: &[f64; N], i: usize) -> f64 {
    let size = |q: &[f64; N]| if layout.kind(i) == Kind::Stress { stress(q).trace() } else { q[i] };
    if !layout.is_positive(i) {
        1.0
    } else {
        (MOST_RATIO - 1.0) / (size(beyond) / size(own) - 1.0).max(MOST_RATIO - 1.0)
    }
}

/// Linear interpolation with weights that are never negative, so realizable stresses stay so.
pub fn refine<const N: usize>(
    coarse: &dyn Equations<N>,
    q: &[[f64; N]],
    coarsening: &Coarsening,
    fine: &Mesh,
) -> Vec<[f64; N]> {
    let (mesh, layout) = (coarse.mesh(), coarse.layout());
    let interpolate = |cell: &favre_meshes::Cell| {
        let parent = coarsening.parent(&fine.grid, cell.block, cell.index);
        let number = mesh.cell_at(cell.block, parent.index);
        let mut value = q[number];
        for (axis, offset) in parent.offset.into_iter().enumerate() {
            let side = 2 * axis + usize::from(offset > 0.0);
            let beyond = match mesh.cells[number].neighbours[side] {
                Across::Cell(other) => q[other as usize],
                Across::Boundary(face) => coarse.boundary_state(face as usize, q),
            };
            let weight =
                (offset.abs() * mesh.cells[number].lengths[axis] / mesh.beyond(number, side).1).min(0.49);
            for i in 0..N {
                value[i] += weight * trust(&layout, &q[number], &beyond, i) * (beyond[i] - q[number][i]);
            }
        }
        value
    };
    fine.cells.par_iter().map(interpolate).collect()
}
