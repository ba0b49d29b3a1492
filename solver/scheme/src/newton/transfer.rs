//! Carries a solution from a coarse mesh to the next finer one.

use super::Equations;
use favre_meshes::{Across, Cell, Coarsening, Mesh};
use favre_physics::state::TURBULENCE;
use favre_physics::unknowns::SHEAR_STRESS;
use rayon::prelude::*;

/// Along a layer, a cell that is this many times as far from the wall as its neighbour lies beyond the wall's end.
/// Its values say nothing of the layer's.
const BEYOND_WALL: f64 = 4.0;

/// The cosine and the sine of twice the angle of a cell's two faces on an `axis`.
fn tilt(mesh: &Mesh, cell: &Cell, axis: usize) -> [f64; 2] {
    let [a, b] = [0, 1]
        .map(|n| mesh.faces[cell.faces[2 * axis + n] as usize].normal)
        .map(|[x, y]| [x * x - y * y, 2.0 * x * y]);
    let [cos, sin] = [a[0] + b[0], a[1] + b[1]];
    let length = (cos * cos + sin * sin).sqrt();
    if length > 0.0 { [cos / length, sin / length] } else { a }
}

/// Turns the stresses from one tilt to another.
fn turned<const N: usize>(mut q: [f64; N], from: [f64; 2], to: [f64; 2]) -> [f64; N] {
    let [cos, sin] = [to[0] * from[0] + to[1] * from[1], to[1] * from[0] - to[0] * from[1]];
    let [xx, yy, xy] = [TURBULENCE, TURBULENCE + 1, SHEAR_STRESS].map(|i| q[i]);
    let (mean, half) = (0.5 * (xx + yy), 0.5 * (xx - yy));
    let (half, xy) = (cos * half - sin * xy, sin * half + cos * xy);
    (q[TURBULENCE], q[TURBULENCE + 1], q[SHEAR_STRESS]) = (mean + half, mean - half, xy);
    q
}

/// Linear interpolation with weights that are never negative, so realizable stresses stay so.
///
/// Near a wall the stresses turn with the grid. The one normal to the wall is thousands of times smaller than the
/// others, and at a bend it would otherwise get a share of them, and take several steps to lose it.
pub fn refine<const N: usize>(
    coarse: &dyn Equations<N>,
    q: &[[f64; N]],
    coarsening: &Coarsening,
    fine: &Mesh,
) -> Vec<[f64; N]> {
    let (mesh, has_stresses) = (coarse.mesh(), coarse.layout().has_stresses());
    let interpolate = |cell: &Cell| {
        let parent = coarsening.parent(&fine.grid, cell.block, cell.index);
        let number = mesh.cell_at(cell.block, parent.index);
        let thin = usize::from(cell.lengths[1] < cell.lengths[0]);
        let turns = has_stresses && cell.wall_distance < cell.lengths[1 - thin];
        let seen = |values: [f64; N], source: &Cell| match turns {
            true => turned(values, tilt(mesh, source, thin), tilt(fine, cell, thin)),
            false => values,
        };
        let source = &mesh.cells[number];
        let own = seen(q[number], source);
        let mut value = own;
        for (axis, offset) in parent.offset.into_iter().enumerate() {
            let side = 2 * axis + usize::from(offset > 0.0);
            let beyond = match source.neighbours[side] {
                Across::Cell(other) => {
                    let (values, other) = (q[other as usize], &mesh.cells[other as usize]);
                    if axis != thin && other.wall_distance > BEYOND_WALL * source.wall_distance {
                        continue;
                    }
                    // Another block's axes may be the other way round.
                    seen(values, if other.block == cell.block { other } else { source })
                }
                Across::Boundary(face) => seen(coarse.boundary_state(face as usize, q), source),
            };
            let weight = (offset.abs() * source.lengths[axis] / mesh.beyond(number, side).1).min(0.49);
            for i in 0..N {
                value[i] += weight * (beyond[i] - own[i]);
            }
        }
        value
    };
    fine.cells.par_iter().map(interpolate).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_stress_along_one_wall_turns_into_one_along_the_next() {
        let along = |angle: f64| {
            [0.0, 0.0, 0.0, 0.0, angle.cos().powi(2), angle.sin().powi(2), 0.3, angle.cos() * angle.sin()]
        };
        let tilt = |angle: f64| [(2.0 * angle).cos(), (2.0 * angle).sin()];
        let found = super::turned(along(0.2), tilt(0.2), tilt(0.9));
        assert!(found.iter().zip(along(0.9)).all(|(a, b)| (a - b).abs() < 1e-15), "{found:?}");
    }
}
