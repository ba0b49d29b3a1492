//! The Jacobian at a converged solution: solves with it, and its export.

use crate::newton::{LinearStep, Linearisation, Scales};
use crate::system::{Discretiser, System, Work};
use favre_meshes::Mesh;
use std::sync::Arc;

const TOLERANCE: f64 = 1e-8;
const RESTARTS: usize = 12;

struct Tangents<'a>(&'a Arc<Mesh>, &'a [f64], Vec<Vec<f64>>);

impl Work for Tangents<'_> {
    type Output = Option<Vec<Vec<f64>>>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        let (equations, q) = (&*discretise(self.0), self.1.as_chunks().0);
        let (mut scales, mut linear) = (Scales::default(), LinearStep::new(equations));
        scales.update(equations, q);
        let steady = vec![[0.0; 2]; q.len()];
        let about = Linearisation::exact(q, &scales, &steady);
        linear.prepare_for_accuracy(equations, &about);
        let length = |r: &[[f64; N]]| scales.norms(r).iter().map(|norm| norm * norm).sum::<f64>().sqrt();
        // The Krylov vectors hold single precision, so the remainder is formed anew and solved for again.
        let mut solve = |mut remainder: Vec<f64>| {
            let (remainder, mut tangent) = (remainder.as_chunks_mut::<N>().0, vec![[0.0; N]; q.len()]);
            let (goal, mut change, mut product) =
                (TOLERANCE * length(remainder), tangent.clone(), vec![[0.0; N]; q.len()]);
            for _ in 0..RESTARTS {
                if length(remainder) <= goal {
                    return Some(tangent.into_flattened());
                }
                linear.solve(equations, &about, remainder, (1e-4, 80), &mut change);
                let direction: Vec<[f32; N]> = change
                    .iter()
                    .zip(&scales.sizes)
                    .map(|(change, sizes)| std::array::from_fn(|i| (change[i] / sizes[i]) as f32))
                    .collect();
                equations.product(&about, &direction, &mut product);
                for (cell, i) in (0..q.len()).flat_map(|cell| (0..N).map(move |i| (cell, i))) {
                    tangent[cell][i] += f64::from(direction[cell][i]) * scales.sizes[cell][i];
                    remainder[cell][i] += f64::from(product[cell][i]) / scales.weights[cell][i];
                }
            }
            None
        };
        self.2.into_iter().map(&mut solve).collect()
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
        let entries = LinearStep::new(equations).assemble(equations, &about).to_triplets();
        sprs::io::write_matrix_market_to_bufwrite(&mut text, &entries).ok().map(|()| text)
    }
}

impl System {
    /// Solves J x = −r for each of the `residuals`, with the exact Jacobian J. `None` if a solve does not converge.
    pub fn tangents(
        &self,
        mesh: &Arc<Mesh>,
        unknowns: &[f64],
        residuals: Vec<Vec<f64>>,
    ) -> Option<Vec<Vec<f64>>> {
        self.run(Tangents(mesh, unknowns, residuals))
    }

    /// The preconditioner's matrix, scaled, in Matrix Market form.
    pub fn jacobian_text(&self, mesh: &Arc<Mesh>, unknowns: &[f64]) -> Option<Vec<u8>> {
        self.run(Export(mesh, unknowns))
    }
}
