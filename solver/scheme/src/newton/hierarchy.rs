//! The grids on which the iteration runs in turn.

use crate::problem::Problem;
use favre_meshes::{Coarsening, GridError, Mesh};
use std::sync::Arc;

/// The limits of the coarsest grid.
const FEWEST_CELLS: usize = 600;
pub const MOST_Y_PLUS: f64 = 4.0;

/// A problem's mesh and coarser versions of it.
pub struct Hierarchy {
    /// From the coarsest to the problem's own.
    pub meshes: Vec<Arc<Mesh>>,
    /// How each mesh but the last comes from the next.
    pub coarsenings: Vec<Coarsening>,
}

impl Hierarchy {
    pub fn new(problem: &Problem) -> Result<Self, GridError> {
        let (mut meshes, mut coarsenings) = (vec![Arc::new(problem.mesh()?)], Vec::new());
        loop {
            let coarsening = Coarsening::of(&meshes[0].grid);
            let cells = coarsening.grid.cell_count();
            if cells < FEWEST_CELLS || 2 * cells > meshes[0].cells.len() {
                break;
            }
            // Blocks with odd cell counts may no longer meet; the sequence then starts on the finer grid.
            let Ok(mesh) = problem.mesh_of(coarsening.grid.clone()) else { break };
            if wall_resolution(problem, &mesh) > MOST_Y_PLUS {
                break;
            }
            meshes.insert(0, Arc::new(mesh));
            coarsenings.insert(0, coarsening);
        }
        Ok(Self { meshes, coarsenings })
    }
}

/// The y+ that nine in ten first cells stay below, in the cold start. Far above 1, the closures run away.
pub fn wall_resolution(problem: &Problem, mesh: &Mesh) -> f64 {
    let y_plus = |&(face, _): &(usize, usize)| {
        let (cell, gas) = (&mesh.cells[mesh.faces[face].left], &problem.medium.gas);
        let state = (problem.guess)(cell);
        (state.speed() * cell.wall_distance * gas.density(state.pressure, state.temperature)
            / gas.viscosity(state.temperature))
        .sqrt()
    };
    let mut values: Vec<f64> =
        mesh.boundary.iter().filter(|(_, tag)| problem.conditions[*tag].kind.is_wall()).map(y_plus).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() * 9 / 10).copied().unwrap_or(0.0)
}
