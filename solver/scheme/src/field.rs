//! A solution in physical terms, whichever closure produced it.

use favre_meshes::{Mesh, Point};
use favre_physics::boundary::Kind;
use favre_physics::state::{FlowState, Medium};
use std::sync::Arc;

pub const BUDGET_TERMS: [&str; 12] = [
    "convection",
    "diffusion",
    "production",
    "pressure_strain",
    "pressure_dilatation",
    "dissipation",
    "mass_flux",
    "floor",
    "wall_cell_bound",
    "shock_bound",
    "transition",
    "shock_mixing",
];
/// The floor is the last of the model's terms. Those after it are the scheme's.
pub const FLOOR: usize = 7;

/// Each term's gain of ρR11, ρR22, ρR33 and ρR12, per unit volume and time.
pub type Budget = [[f64; 4]; BUDGET_TERMS.len()];

/// How much of a field is worked out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Detail {
    /// The budgets and the corrections stay zero. They take most of the time, and no result depends on them.
    Readings,
    Whole,
}

#[derive(Debug, Clone)]
pub struct CellValues {
    pub state: FlowState,
    pub density: f64,
    /// With its compressible and viscous parts.
    pub dissipation: f64,
    pub eddy_viscosity: f64,
    /// v_,x − u_,y
    pub vorticity: f64,
    /// |∇ρ|
    pub density_gradient: f64,
    pub budget: Budget,
    pub corrections: Corrections,
}

/// Where the scheme departs from the model's equations. docs/numerics.md gives the reasons.
#[derive(Debug, Clone, Copy, Default)]
pub struct Corrections {
    /// The largest share of any source that the bound in shocks takes away.
    pub shock_bound: f64,
    /// The share of the shear that the sources do not see.
    pub wall_cell_bound: f64,
    /// SST's, at the cell's centre.
    pub added_viscosity: f64,
    /// The gain of mass per unit volume and time.
    pub shock_mixing: f64,
}

impl CellValues {
    pub const READINGS: usize = 14;

    /// The first so many are positive, and span many orders.
    pub const POSITIVE_READINGS: usize = 9;

    /// With zeros for all else.
    pub(crate) fn of(state: FlowState) -> Self {
        let (budget, corrections) = Default::default();
        Self {
            state,
            density: 0.0,
            dissipation: 0.0,
            eddy_viscosity: 0.0,
            vorticity: 0.0,
            density_gradient: 0.0,
            budget,
            corrections,
        }
    }

    /// What results and tables are made from.
    pub fn readings(&mut self) -> [&mut f64; Self::READINGS] {
        let Self { state, density, dissipation: whole, eddy_viscosity, vorticity, .. } = self;
        let FlowState { pressure, velocity: [u, v], temperature, stress, dissipation, fraction } = state;
        let [r11, r22, r33, r12] = stress;
        [
            pressure,
            temperature,
            density,
            r11,
            r22,
            r33,
            dissipation,
            whole,
            eddy_viscosity,
            u,
            v,
            r12,
            fraction,
            vorticity,
        ]
    }

    /// The size of the realizability floor's source of ρR_ij.
    pub fn floor(&self) -> f64 {
        self.budget[FLOOR].iter().map(|part| part * part).sum::<f64>().sqrt()
    }
}

#[derive(Debug, Clone)]
pub struct BoundaryValues {
    pub kind: Kind,
    /// Its turbulence is the reference stream's.
    pub state: FlowState,
    /// Mass, momentum and energy leaving per unit area, relative to the reference pressure and total enthalpy.
    pub flux: [f64; 4],
    /// The second gas's part of that mass.
    pub mixture_flux: f64,
    /// The part of that energy which no mass carries.
    pub heat_flux: f64,
}

impl BoundaryValues {
    pub const READINGS: usize = 11;

    /// What results and tables are made from.
    pub fn readings(&mut self) -> [&mut f64; Self::READINGS] {
        let Self { state, flux: [mass, along_x, along_y, energy], mixture_flux, heat_flux, .. } = self;
        let FlowState { pressure, velocity: [u, v], temperature, fraction, .. } = state;
        [pressure, temperature, u, v, fraction, mass, along_x, along_y, energy, mixture_flux, heat_flux]
    }
}

#[derive(Debug, Clone)]
pub struct Field {
    pub mesh: Arc<Mesh>,
    pub medium: Medium,
    pub cells: Vec<CellValues>,
    /// In the order of the mesh's boundary faces.
    pub boundary: Vec<BoundaryValues>,
    /// The case's own, by name.
    pub own_fields: Vec<(String, Vec<f64>)>,
    /// Whether the stresses are transported, and so have budgets.
    pub has_stresses: bool,
    /// Whether k is transported. If not, the states' k, ε and normal stresses serve only to start another model.
    pub has_energy: bool,
}

/// One face of a wall.
#[derive(Debug, Clone)]
pub struct WallFace {
    /// Its place in the mesh's `boundary`.
    pub number: usize,
    /// The cell on it, and the side of that cell that faces away from the wall.
    pub cell: (usize, usize),
    pub centre: Point,
    pub area: f64,
    pub normal: Point,
    pub pressure: f64,
    pub temperature: f64,
    pub density: f64,
    pub viscosity: f64,
    /// Positive where it drags the wall downstream.
    pub shear_stress: f64,
    pub traction: Point,
    /// Into the wall.
    pub heat_flux: f64,
    pub y_plus: f64,
}

impl Field {
    pub fn states(&self) -> Vec<FlowState> {
        self.cells.iter().map(|cell| cell.state).collect()
    }

    pub fn mach(&self, cell: usize) -> f64 {
        self.cells[cell].state.mach(&self.medium.gas)
    }

    /// A cell's state as outputs give it. An eddy viscosity alone gives no k, ε or normal stresses, so they are NaN.
    pub fn reported(&self, cell: usize) -> FlowState {
        let state = self.cells[cell].state;
        if self.has_energy || state.dissipation == 0.0 {
            return state;
        }
        FlowState { stress: [f64::NAN, f64::NAN, f64::NAN, state.stress[3]], dissipation: f64::NAN, ..state }
    }

    pub fn turbulent_mach(&self, cell: usize) -> f64 {
        let state = self.reported(cell);
        (2.0 * state.kinetic_energy()).sqrt() / state.sound_speed(&self.medium.gas)
    }

    /// Wall faces by block, side and index. `is_wall` picks them by their tag.
    pub fn walls(&self, is_wall: impl Fn(usize) -> bool) -> Vec<WallFace> {
        let (mesh, gas, [u, v]) = (&self.mesh, &self.medium.gas, self.medium.downstream());
        let wall_face = |number: usize| {
            let (face, values) = (&mesh.faces[mesh.boundary[number].0], &self.boundary[number]);
            let [nx, ny] = face.normal;
            let downstream = if nx * v - ny * u >= 0.0 { 1.0 } else { -1.0 };
            let tangent = [-ny * downstream, nx * downstream];
            let along = values.flux[1] * tangent[0] + values.flux[2] * tangent[1];
            let shear_stress = if values.kind.is_wall() { along } else { 0.0 };
            let (density, viscosity) = (values.state.density(gas), values.state.viscosity(gas));
            let viscous_length = viscosity / (density * shear_stress.abs()).sqrt();
            WallFace {
                number,
                cell: (face.left, face.sides[0] as usize ^ 1),
                centre: face.centre,
                area: face.area,
                normal: face.normal,
                pressure: values.state.pressure,
                temperature: values.state.temperature,
                density,
                viscosity,
                shear_stress,
                traction: tangent.map(|part| part * shear_stress),
                heat_flux: values.heat_flux,
                y_plus: mesh.cells[face.left].wall_distance / viscous_length,
            }
        };
        let mut walls: Vec<WallFace> =
            (0..mesh.boundary.len()).filter(|&n| is_wall(mesh.boundary[n].1)).map(wall_face).collect();
        walls.sort_by_key(|wall| (mesh.cells[wall.cell.0].block, wall.cell.1, mesh.cells[wall.cell.0].index));
        walls
    }

    /// The cells of a block's grid line of constant i, continued through joins, from low j to high.
    pub fn column(&self, block: usize, i: usize) -> Vec<usize> {
        self.line_through(self.mesh.cell_at(block, [i, 0]), 1)
    }

    /// The whole grid line through a cell along one of its index directions.
    pub fn line_through(&self, cell: usize, axis: usize) -> Vec<usize> {
        let mut cells = self.mesh.walk(cell, 2 * axis);
        cells.reverse();
        let onward = self.mesh.walk(cell, 2 * axis + 1);
        // A closed line has already come round.
        if onward.len() < 2 || onward[1] != cells[0] {
            cells.extend(&onward[1..]);
        }
        cells
    }

    pub fn floored_cells(&self) -> usize {
        self.cells.iter().filter(|cell| cell.floor() > 0.0).count()
    }

    /// Cells whose stress tensor is not positive semi-definite.
    pub fn unrealizable_cells(&self) -> usize {
        let is_unrealizable = |cell: &&CellValues| {
            let [r11, r22, r33, r12] = cell.state.stress;
            r11 < 0.0 || r22 < 0.0 || r33 < 0.0 || r12 * r12 > r11 * r22
        };
        if self.has_stresses { self.cells.iter().filter(is_unrealizable).count() } else { 0 }
    }
}
