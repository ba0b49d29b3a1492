//! The shear that the stress equations see in a logarithmic profile, against its exact value.

use super::{medium, problem};
use crate::problem::Problem;
use crate::system::System;
use favre_meshes::{Block, Side};
use favre_physics::boundary::Kind;
use favre_physics::closure::catalogue::{Choice, Model};
use std::sync::Arc;

/// With cells that grow by 13%, as on NASA's 137 x 97 plate, a parabola through three of them is 0.5% off.
#[test]
fn production_is_accurate_on_a_stretched_grid() {
    const GROWTH: f64 = 1.13;
    const CELLS: usize = 12;
    const PRODUCTION: usize = 2;
    let medium = medium(0.2, 1e5);
    let mut grid = favre_meshes::Grid::new(vec![Block::from_fn([CELLS + 1; 2], |i, j| {
        [i as f64, GROWTH.powi(j as i32)]
    })]);
    Side::ALL.into_iter().for_each(|side| grid.tag_side(0, side, side as usize));
    let problem =
        Problem { grid, ..problem(CELLS, medium, [Kind::Extrapolation; 4], move |_| medium.reference) };
    let mesh = Arc::new(problem.mesh().unwrap());
    let unknowns: Vec<f64> = mesh
        .cells
        .iter()
        .flat_map(|cell| [0.0, cell.centre[1].ln(), 0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0])
        .collect();
    let field = System::new(problem, Choice::of(Model::SsgLrrOmega)).field(
        &mesh,
        &unknowns,
        crate::field::Detail::Whole,
    );
    for j in 1..CELLS - 1 {
        let cell = mesh.cell_at(0, [CELLS / 2, j]);
        // P_12 = −R_22 u_,y
        let shear = -field.cells[cell].budget[PRODUCTION][3] / medium.density();
        let error = shear * mesh.cells[cell].centre[1] - 1.0;
        assert!(error.abs() < 0.0015, "cell {j}: {error}");
    }
}
