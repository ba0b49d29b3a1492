//! A boundary-value problem: what every flow hands to the solver.

use crate::boundary::Condition;
use crate::error::Error;
use crate::state::{FlowState, Medium};
use favre_meshes::{Cell, Grid, GridError, Mesh};
use std::sync::Arc;

pub type ByCell<T> = Arc<dyn Fn(&Cell) -> T + Send + Sync>;
/// What a manufactured solution adds to the equations of each cell.
pub type Forcing = Arc<dyn Fn(&Mesh) -> Vec<[f64; 9]> + Send + Sync>;

#[derive(Clone)]
pub struct Problem {
    pub grid: Grid,
    /// By the tags of the grid's segments.
    pub conditions: Vec<Condition>,
    pub medium: Medium,
    /// The cold start.
    pub guess: ByCell<FlowState>,
    pub forcing: Option<Forcing>,
    /// What to call the grid in messages.
    pub grid_name: String,
}

impl Problem {
    pub fn mesh(&self) -> Result<Mesh, Error> {
        self.mesh_of(self.grid.clone()).map_err(|fault| Error::input(format!("{}: {fault}", self.grid_name)))
    }

    pub fn mesh_of(&self, grid: Grid) -> Result<Mesh, GridError> {
        Mesh::new(grid, self.medium.reference.velocity, |tag| self.conditions[tag].kind.is_wall())
    }
}
