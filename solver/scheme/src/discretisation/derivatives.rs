//! The derivatives of a face's flux and of a cell's terms, as programs traced from the kernels' own functions.

use super::kernels::{FaceSides, Physics, Terms, cell_terms, inertia};
use super::lane_table::Pack;
use super::patch::{cell_row, face_row};
use favre_numbers::trace::{Program, Traced, jacobian};
use favre_physics::closure::Closure;
use favre_physics::flux::MASS;

pub struct Derivatives {
    /// From a face's geometry and each side's values, slopes and gradients: a block for each side, and then the mass
    /// flux. The slopes and the averaged gradients are held fixed, which leaves the face with its two cells.
    pub face: Program,
    /// The same, but shorter, for faces away from boundaries and shocks.
    pub smooth_face: Program,
    /// From a cell's geometry, values, gradients and two rates: a block for its values, and one for its central
    /// difference in each direction.
    pub cell: Program,
}

/// The numbers of a program's inputs, in tables of these many rows.
pub fn numbered<const COUNT: usize>(rows: [usize; COUNT]) -> [Vec<f64>; COUNT] {
    let mut numbers = (0..).map(f64::from);
    rows.map(|rows| numbers.by_ref().take(rows).collect())
}

fn face<const N: usize>(physics: &Physics<impl Closure<N>>, is_smooth: bool) -> Program {
    let tables = numbered([face_row::COUNT, N, N + 1, 2 * N, N, N + 1, 2 * N]);
    let mut known = vec![None; tables.iter().map(Vec::len).sum()];
    if is_smooth {
        let shocks = [&tables[2], &tables[5]].map(|slopes| slopes[N] as usize);
        [face_row::IMPOSED, face_row::OPENING].into_iter().chain(shocks).for_each(|n| known[n] = Some(0.0));
        [face_row::OPEN, face_row::FLUID, face_row::INTERIOR].into_iter().for_each(|n| known[n] = Some(1.0));
    }
    Program::record(&known, || {
        let (mut sides, pack) = (FaceSides::<Traced, N>::empty(), |n: usize| Pack::of_column(&tables[n]));
        (0..2).for_each(|side| sides.add(side, pack(0), [1, 2, 3].map(|n| pack(n + 3 * side))));
        let flux = sides.flux(physics, pack(0), Terms::ALL);
        [jacobian(&flux, sides.values.as_flattened()), vec![flux[MASS]]].concat()
    })
}

fn cell<const N: usize>(physics: &Physics<impl Closure<N>>) -> Program {
    let tables = numbered([cell_row::COUNT, N, 2 * N, 2]);
    Program::record(&vec![None; tables.iter().map(Vec::len).sum()], || {
        let [geometry, values, gradients, rates] = tables.each_ref().map(|table| Pack::of_column(table));
        let (q, gradient) = (values.numbers::<Traced, N>(), gradients.vectors::<Traced, N>());
        let terms: [Traced; N] = cell_terms(physics, [geometry, values, gradients], Terms::ALL);
        let held = inertia(physics, &q, rates.numbers());
        let balance: [Traced; N] = std::array::from_fn(|i| held[i] + terms[i]);
        let mut blocks = jacobian(&balance, &[q, gradient.map(|g| g.x), gradient.map(|g| g.y)].concat());
        let by_gradient = blocks.split_off(N * N);
        for metric in
            [cell_row::METRIC, cell_row::METRIC + 2].map(|row| geometry.constant_vector::<Traced>(row))
        {
            blocks.extend((0..N * N).map(|n| by_gradient[n] * metric.x + by_gradient[N * N + n] * metric.y));
        }
        blocks
    })
}

impl Derivatives {
    pub fn trace<const N: usize>(physics: &Physics<impl Closure<N>>) -> Self {
        Self { face: face(physics, false), smooth_face: face(physics, true), cell: cell(physics) }
    }
}
