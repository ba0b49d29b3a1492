//! Derivatives of the results with respect to the closure's constants.
//!
//! The converged equations R(q, c) = 0 give J dq/dc = −∂R/∂c: one linear solve with the exact Jacobian J.

use crate::case::Task;
use crate::error::Error;
use crate::flows::Results;
use crate::newton::{LinearStep, Linearisation, Scales};
use crate::plane::{Discretiser, Plane, Work};
use crate::solution::{PlaneSolution, Solution};

/// The relative change of a constant in the central differences that give ∂R/∂c and read off the results.
const STEP: f64 = 1e-6;
const TOLERANCE: f64 = 1e-8;
const RESTARTS: usize = 12;

/// Solves J x = −r for each r.
struct Tangents<'a>(&'a PlaneSolution, Vec<Vec<f64>>);

impl Work for Tangents<'_> {
    type Output = Option<Vec<Vec<f64>>>;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> Self::Output {
        let (equations, q) = (&*discretise(&self.0.field.mesh), self.0.iterate.unknowns.as_chunks().0);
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
        self.1.into_iter().map(&mut solve).collect()
    }
}

fn central_difference([below, above]: [Results; 2], step: f64) -> Results {
    below
        .into_iter()
        .zip(above)
        .map(|((name, below), (_, above))| (name, (above - below) / (2.0 * step)))
        .collect()
}

impl Solution {
    /// Finds the derivative of every result with respect to each of the named constants, at one linear solve
    /// apiece. [`Solution::sensitivity`] and the summary then give them.
    pub fn differentiate(&mut self, constants: &[impl AsRef<str>]) -> Result<(), Error> {
        let choice = &self.case.choice;
        let varied = |name: &str| {
            let value = choice.require_constant(name)?;
            let step = STEP * value.abs().max(0.01);
            Ok(([-step, step].map(|change| choice.with_constant(name, value + change)), step))
        };
        let variations =
            constants.iter().map(|name| varied(name.as_ref())).collect::<Result<Vec<_>, Error>>()?;
        if !self.converged() {
            return Err(Error::input("a solution that has not converged has no sensitivities"));
        }
        let derivatives: Vec<Results> = match (&self.plane, &self.case.task) {
            (Some(solved), _) => {
                let (mesh, q) = (&solved.field.mesh, &solved.iterate.unknowns);
                let planes: Vec<_> = variations
                    .iter()
                    .map(|(choices, _)| {
                        choices.clone().map(|choice| Plane { choice, ..solved.plane.clone() })
                    })
                    .collect();
                let forcing = |[below, above]: &[Plane; 2]| {
                    above
                        .residual(mesh, q)
                        .iter()
                        .zip(below.residual(mesh, q))
                        .map(|(above, below)| 0.5 * (above - below))
                        .collect()
                };
                let shifts = solved.plane.run(Tangents(solved, planes.iter().map(forcing).collect()));
                let shifts = shifts
                    .ok_or_else(|| Error::input("the linear solve for the sensitivities did not converge"))?;
                let derivative = |n: usize| {
                    let results = |side: usize| {
                        let moved: Vec<f64> = q
                            .iter()
                            .zip(&shifts[n])
                            .map(|(q, shift)| q + [-1.0, 1.0][side] * shift)
                            .collect();
                        solved.flow.analyse(&planes[n][side].field(mesh, &moved)).results
                    };
                    central_difference([0, 1].map(results), variations[n].1)
                };
                (0..variations.len()).map(derivative).collect()
            }
            (None, Task::Homogeneous(flow)) => {
                let results = |choice: crate::closure::catalogue::Choice| {
                    choice.stress_epsilon().map(|c| flow.evolve(&c).results()).unwrap_or_default()
                };
                variations
                    .into_iter()
                    .map(|(choices, step)| central_difference(choices.map(results), step))
                    .collect()
            }
            (None, Task::Plane(_)) => Vec::new(),
        };
        self.sensitivities =
            constants.iter().map(|name| name.as_ref().to_string()).zip(derivatives).collect();
        Ok(())
    }

    /// d`result`/d`constant`, once [`Solution::differentiate`] has found it.
    pub fn sensitivity(&self, result: &str, constant: &str) -> Option<f64> {
        let (_, derivatives) = self.sensitivities.iter().find(|(name, _)| name == constant)?;
        derivatives
            .iter()
            .find(|(name, _)| name == result)
            .map(|(_, value)| *value)
            .filter(|value| value.is_finite())
    }
}
