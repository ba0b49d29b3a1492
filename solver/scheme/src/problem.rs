//! A boundary-value problem: what every flow hands to the solver.

use favre_meshes::{Cell, Grid, GridError, Mesh, Point};
use favre_physics::boundary::Kind;
use favre_physics::state::{FlowState, Medium};
use std::sync::Arc;

pub type ByCell<T> = Arc<dyn Fn(&Cell) -> T + Send + Sync>;
/// What a manufactured solution adds to the equations of each cell.
pub type Forcing = Arc<dyn Fn(&Mesh) -> Vec<[f64; 9]> + Send + Sync>;

#[derive(Clone)]
pub struct Condition {
    pub kind: Kind,
    /// The state outside, by position.
    pub outside: Arc<dyn Fn(Point) -> FlowState + Send + Sync>,
}

impl Condition {
    pub fn uniform(kind: Kind, outside: FlowState) -> Self {
        Self::varying(kind, move |_| outside)
    }

    pub fn varying(kind: Kind, outside: impl Fn(Point) -> FlowState + Send + Sync + 'static) -> Self {
        Self { kind, outside: Arc::new(outside) }
    }
}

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
    pub fn mesh(&self) -> Result<Mesh, GridError> {
        self.mesh_of(self.grid.clone()).map_err(|fault| GridError(format!("{}: {fault}", self.grid_name)))
    }

    pub fn mesh_of(&self, grid: Grid) -> Result<Mesh, GridError> {
        Mesh::new(grid, self.medium.reference.velocity, |tag| self.conditions[tag].kind.is_wall())
    }
}
