//! Solves with the exact Jacobian at a converged solution, and with its transpose.

use crate::newton::{Equations, Linearisation, Method, Preconditioner, Scales, first_order_pattern};
use crate::system::{Discretiser, System, Work};
use favre_linear::sparse::Sparse;
use favre_linear::{BiCgStab, Cycle, Multigrid};
use favre_meshes::{Cell, Mesh};
use favre_physics::state::{U, V};
use rayon::prelude::*;
use std::sync::Arc;

/// The right sides that are solved side by side. They take about as long as three alone.
const SEVERAL: usize = 12;
/// The preconditioner alone keeps a time step, in which the local flow crosses this many cells. Without one, its cycle
/// amplifies some errors in a long separation, and the solve diverges. A shorter one is slower and surer, and is next.
const CFLS: [f64; 3] = [20.0, 5.0, 1.0];

/// For each of the `residuals`, the x whose product with the Jacobian or its transpose cancels it, to a relative
/// `tolerance`. `None` if the solve stalls.
pub fn cancel<const N: usize>(
    equations: &dyn Equations<N>,
    q: &[[f64; N]],
    is_transposed: bool,
    residuals: &[Vec<f64>],
    tolerance: f64,
) -> Option<Vec<Vec<f64>>> {
    let mut scales = Scales::default();
    scales.update(equations, q);
    let mut matrix = equations.jacobian(q);
    matrix.scale(&scales.weights, &scales.sizes);
    let mut factors = [scales.weights.as_flattened(), scales.sizes.as_flattened()];
    if is_transposed {
        matrix.transpose();
        factors.reverse();
    }
    let scaled = |vector: &Vec<f64>, factors: &[f64], sign: f64| -> Vec<f64> {
        vector.iter().zip(factors).map(|(entry, factor)| sign * entry * factor).collect()
    };
    let right_sides: Vec<_> =
        residuals.par_iter().map(|residual| scaled(residual, factors[0], -1.0)).collect();
    let solve = if residuals.len() > 2 { solve::<N, SEVERAL> } else { solve::<N, 1> };
    let cycle = if is_transposed { Cycle::Transposed } else { Cycle::Whole };
    let solutions = CFLS.into_iter().find_map(|cfl| {
        let rate = |(q, cell): (&[f64; N], &Cell)| {
            [q[U].hypot(q[V]) / (cfl * cell.lengths[0].max(cell.lengths[1])); 2]
        };
        let rates: Vec<_> = q.iter().zip(&equations.mesh().cells).map(rate).collect();
        solve(equations, (&Linearisation::exact(q, &scales, &rates), cycle), &matrix, &right_sides, tolerance)
    })?;
    Some(solutions.into_par_iter().map(|x| scaled(&x, factors[1], 1.0)).collect())
}

/// The iteration's own multigrid is the preconditioner.
fn solve<const N: usize, const W: usize>(
    equations: &dyn Equations<N>,
    (about, cycle): (&Linearisation<'_, N>, Cycle),
    matrix: &Sparse<N>,
    right_sides: &[Vec<f64>],
    tolerance: f64,
) -> Option<Vec<Vec<f64>>> {
    let simd = equations.simd();
    let mut multigrid = Multigrid::<N, W>::new(first_order_pattern(equations.mesh()), simd);
    equations.assemble(about, multigrid.matrix());
    multigrid.factor(&about.scales.weights, cycle);
    let multiply = &|x: &[[f64; W]], product: &mut [[f64; W]]| matrix.multiply(simd, x, product);
    BiCgStab { precondition: &mut |b, x| multigrid.apply(b, x), multiply }.solve(right_sides, tolerance)
}

struct Tangents<'a>(&'a Arc<Mesh>, &'a [f64], &'a [Vec<f64>], f64);

impl Work for Tangents<'_> {
    type Output = Option<Vec<Vec<f64>>>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        cancel(&*discretise(self.0), self.1.as_chunks().0, false, self.2, self.3)
    }
}

struct Export<'a>(&'a Arc<Mesh>, &'a [f64]);

impl Work for Export<'_> {
    type Output = Option<Vec<u8>>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        let (equations, q) = (&*discretise(self.0), self.1.as_chunks().0);
        let (mut scales, mut text) = (Scales::default(), Vec::new());
        scales.update(equations, q);
        let steady = vec![[0.0; 2]; q.len()];
        let about = Linearisation::exact(q, &scales, &steady);
        let entries = Preconditioner::new(equations, Method::Sweep).assemble(equations, &about).to_triplets();
        sprs::io::write_matrix_market_to_bufwrite(&mut text, &entries).ok().map(|()| text)
    }
}

impl System {
    /// Solves J x = −r for each of the `residuals`, with the exact Jacobian J. `None` if a solve does not converge.
    pub fn tangents(
        &self,
        mesh: &Arc<Mesh>,
        unknowns: &[f64],
        residuals: &[Vec<f64>],
        tolerance: f64,
    ) -> Option<Vec<Vec<f64>>> {
        self.run(Tangents(mesh, unknowns, residuals, tolerance))
    }

    /// The preconditioner's matrix, scaled, in Matrix Market form.
    pub fn jacobian_text(&self, mesh: &Arc<Mesh>, unknowns: &[f64]) -> Option<Vec<u8>> {
        self.run(Export(mesh, unknowns))
    }
}
