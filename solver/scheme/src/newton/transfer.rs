//! Carries a solution from a coarse mesh to the next finer one.

use super::Equations;
use favre_meshes::{Across, Coarsening, Mesh};
use rayon::prelude::*;

/// Linear interpolation with weights that are never negative, so realizable stresses stay so.
pub fn refine<const N: usize>(
    coarse: &dyn Equations<N>,
    q: &[[f64; N]],
    coarsening: &Coarsening,
    fine: &Mesh,
) -> Vec<[f64; N]> {
    let mesh = coarse.mesh();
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
                value[i] += weight * (beyond[i] - q[number][i]);
            }
        }
        value
    };
    fine.cells.par_iter().map(interpolate).collect()
}
