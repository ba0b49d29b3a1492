//! Derivatives of the results with respect to the closure's constants.
//!
//! The converged equations R(q, c) = 0 give J dq/dc = −∂R/∂c: one linear solve with the exact Jacobian J.

use crate::case::Task;
use crate::error::Error;
use crate::flows::Results;
use crate::solution::Solution;
use favre_scheme::System;

/// The relative change of a constant in the central differences that give ∂R/∂c and read off the results.
const STEP: f64 = 1e-6;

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
            let value = self.case.constant(name)?;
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
                let systems: Vec<_> = variations
                    .iter()
                    .map(|(choices, _)| choices.clone().map(|choice| solved.system.with_choice(choice)))
                    .collect();
                let forcing = |[below, above]: &[System; 2]| {
                    above
                        .residual(mesh, q)
                        .iter()
                        .zip(below.residual(mesh, q))
                        .map(|(above, below)| 0.5 * (above - below))
                        .collect()
                };
                let shifts = solved.system.tangents(mesh, q, systems.iter().map(forcing).collect());
                let shifts = shifts
                    .ok_or_else(|| Error::input("the linear solve for the sensitivities did not converge"))?;
                let derivative = |n: usize| {
                    let results = |side: usize| {
                        let moved: Vec<f64> = q
                            .iter()
                            .zip(&shifts[n])
                            .map(|(q, shift)| q + [-1.0, 1.0][side] * shift)
                            .collect();
                        solved.flow.analyse(&systems[n][side].field(mesh, &moved)).results
                    };
                    central_difference([0, 1].map(results), variations[n].1)
                };
                (0..variations.len()).map(derivative).collect()
            }
            (None, Task::Homogeneous(flow)) => {
                let results = |choice: favre_physics::closure::catalogue::Choice| {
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
