//! The gradient of a figure f of the flow, by the discrete adjoint.
//!
//! With R(q, c) = 0 and Jᵀλ = −∂f/∂q, df/dc is the derivative of the Lagrangian f + λ·R at fixed q, for any c.

use crate::field::{BoundaryValues, CellValues};
use crate::jacobian::cancel;
use crate::newton::{Equations, Scales};
use crate::stencil::Colouring;
use crate::system::{Discretiser, System, Work};
use favre_meshes::Mesh;
use std::sync::Arc;

/// The relative change in a central difference.
const STEP: f64 = 1e-6;

/// The derivatives of a figure by the readings of each cell and each boundary face.
#[derive(Clone)]
pub struct Weights {
    pub cells: Vec<[f64; CellValues::READINGS]>,
    pub boundary: Vec<[f64; BoundaryValues::READINGS]>,
}

impl Weights {
    pub fn zeros(mesh: &Mesh) -> Self {
        Self { cells: vec![[0.0; _]; mesh.cells.len()], boundary: vec![[0.0; _]; mesh.boundary.len()] }
    }
}

/// A figure's weights, and its λ.
pub struct Adjoint(pub Weights, pub Vec<f64>);

/// The derivative of the sum of some `terms` by a value in each cell. Each cell's term depends on it and its
/// neighbours. `terms` takes the change of each value.
fn by_cell(
    colouring: &Colouring,
    step: impl Fn(usize) -> f64,
    mut terms: impl FnMut(&dyn Fn(usize) -> f64) -> Vec<f64>,
) -> Vec<f64> {
    let mut slopes = vec![0.0; colouring.colours.len()];
    for colour in 0..colouring.count {
        let [below, above] = [-1.0, 1.0].map(|sign| {
            terms(&|cell| if colouring.colours[cell] == colour { sign * step(cell) } else { 0.0 })
        });
        for row in (0..slopes.len()).filter(|&row| above[row] != below[row]) {
            if let Some(cell) = colouring.find(row, colour) {
                slopes[cell] += (above[row] - below[row]) / (2.0 * step(cell));
            }
        }
    }
    slopes
}

/// ∂f/∂q
pub(crate) fn by_unknowns<const N: usize>(
    equations: &dyn Equations<N>,
    q: &[[f64; N]],
    weights: &Weights,
) -> Vec<f64> {
    let (colouring, mut scales, mut moved) =
        (Colouring::new(equations.mesh()), Scales::default(), q.to_vec());
    scales.update(equations, q);
    let slopes: [Vec<f64>; N] = std::array::from_fn(|i| {
        // The mean flow's scales are those of the stream, and far larger than its changes across a wall's cells.
        let slopes = by_cell(
            &colouring,
            |cell| 1e-2 * STEP * scales.sizes[cell][i],
            |change| {
                moved
                    .iter_mut()
                    .zip(q)
                    .enumerate()
                    .for_each(|(cell, (moved, q))| moved[i] = q[i] + change(cell));
                equations.lagrangian(&moved, weights, &[])
            },
        );
        moved.copy_from_slice(q);
        slopes
    });
    (0..N * q.len()).map(|n| slopes[n % N][n / N]).collect()
}

struct Solve<'a>(&'a Arc<Mesh>, &'a [f64], Vec<Weights>, f64);

impl Work for Solve<'_> {
    type Output = Option<Vec<Adjoint>>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        let (equations, q) = (&*discretise(self.0), self.1.as_chunks().0);
        let slopes: Vec<_> = self.2.iter().map(|weights| by_unknowns(equations, q, weights)).collect();
        let found = cancel(equations, q, true, &slopes, self.3)?;
        Some(self.2.into_iter().zip(found).map(|(weights, found)| Adjoint(weights, found)).collect())
    }
}

struct Lagrangian<'a>(&'a Arc<Mesh>, &'a [f64], &'a Adjoint);

impl Work for Lagrangian<'_> {
    type Output = Vec<f64>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Vec<f64> {
        discretise(self.0).lagrangian(self.1.as_chunks().0, &self.2.0, self.2.1.as_chunks().0)
    }
}

impl System {
    /// One for each figure. `None` if a solve does not converge.
    pub fn adjoints(
        &self,
        mesh: &Arc<Mesh>,
        unknowns: &[f64],
        figures: Vec<Weights>,
        tolerance: f64,
    ) -> Option<Vec<Adjoint>> {
        self.run(Solve(mesh, unknowns, figures, tolerance))
    }

    /// Each cell's term of f + λ·R, to first order in the readings.
    pub fn lagrangian(&self, mesh: &Arc<Mesh>, unknowns: &[f64], adjoint: &Adjoint) -> Vec<f64> {
        self.run(Lagrangian(mesh, unknowns, adjoint))
    }

    /// The figure's derivative by each cell's value of one of the problem's fields.
    pub fn field_gradient(
        &self,
        mesh: &Arc<Mesh>,
        unknowns: &[f64],
        adjoint: &Adjoint,
        number: usize,
    ) -> Vec<f64> {
        let (values, mut moved) =
            (self.problem.fields[number].1(mesh), Self { patches: None, ..self.clone() });
        let step = STEP * values.iter().fold(1.0, |size, value| value.abs().max(size));
        by_cell(
            &Colouring::new(mesh),
            |_| step,
            |change| {
                let values: Vec<f64> =
                    values.iter().enumerate().map(|(cell, value)| value + change(cell)).collect();
                moved.problem.fields[number].1 = Arc::new(move |_| values.clone());
                moved.lagrangian(mesh, unknowns, adjoint)
            },
        )
    }
}
