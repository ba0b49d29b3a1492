//! Derivatives of the results with respect to the closure's constants.
//!
//! The converged equations R(q, c) = 0 give J dq/dc = −∂R/∂c: one linear solve with the exact Jacobian J.

use crate::case::{Resolved, Task};
use crate::error::Error;
use crate::solution::{PlaneSolution, Solution};
use favre_physics::closure::catalogue::Choice;
use favre_scheme::{Iterate, Stop};

/// The relative change of a constant in the central differences that give ∂R/∂c and read off the results.
const STEP: f64 = 1e-6;

impl Solution {
    /// Finds the derivative of every result with respect to each of the named constants, at one linear solve
    /// apiece. [`Solution::sensitivity`] and the summary then give them.
    pub fn differentiate(&mut self, constants: &[impl AsRef<str>]) -> Result<(), Error> {
        let results =
            |solution: &Solution| Ok(solution.analysis.results.iter().map(|(_, value)| *value).collect());
        let named = |slopes: Vec<f64>| {
            self.analysis.results.iter().map(|(name, _)| name.clone()).zip(slopes).collect()
        };
        let derivatives = self.derivatives(constants, &results)?.into_iter().map(named);
        self.sensitivities =
            constants.iter().map(|name| name.as_ref().to_string()).zip(derivatives).collect();
        Ok(())
    }

    /// For each constant, the derivatives of whatever figures `read` takes from a solution.
    pub fn derivatives(
        &self,
        constants: &[impl AsRef<str>],
        read: &dyn Fn(&Solution) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let varied = |name: &str| {
            let value = self.case.constant(name)?;
            let step = STEP * value.abs().max(0.01);
            Ok(([-step, step].map(|change| self.case.choice.with_constant(name, value + change)), step))
        };
        let variations =
            constants.iter().map(|name| varied(name.as_ref())).collect::<Result<Vec<_>, Error>>()?;
        if !self.converged() {
            return Err(Error::input("a solution that has not converged has no sensitivities"));
        }
        let shifts = match &self.plane {
            Some(solved) => solved.shifts(variations.iter().map(|(choices, _)| choices))?,
            None => vec![Vec::new(); variations.len()],
        };
        let difference = |(([below, above], step), shift): (([Choice; 2], f64), Vec<f64>)| {
            let (below, above) =
                (read(&self.moved(below, &shift, -1.0))?, read(&self.moved(above, &shift, 1.0))?);
            Ok(below.iter().zip(above).map(|(below, above)| (above - below) / (2.0 * step)).collect())
        };
        variations.into_iter().zip(shifts).map(difference).collect()
    }

    /// The solution with another closure, which moves the unknowns by `sign` times `shift`.
    fn moved(&self, choice: Choice, shift: &[f64], sign: f64) -> Solution {
        let case = Resolved { choice: choice.clone(), ..self.case.clone() };
        match (&self.plane, &self.case.task, choice.stress_closure()) {
            (Some(solved), ..) => {
                let unknowns = solved.iterate.unknowns.iter().zip(shift).map(|(q, shift)| q + sign * shift);
                let iterate = Iterate { unknowns: unknowns.collect(), ..Iterate::default() };
                let system = solved.system.with_choice(choice);
                let field = system.field(&solved.field.mesh, &iterate.unknowns);
                Solution::of_plane(
                    case,
                    PlaneSolution { flow: solved.flow.clone(), system, iterate, field },
                    Stop::Converged,
                )
            }
            (None, Task::Homogeneous(flow), Some(closure)) => {
                Solution::of_evolution(case, flow.evolve(&closure))
            }
            _ => unreachable!("a solution without a field is of homogeneous turbulence"),
        }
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

impl PlaneSolution {
    /// Half the change of the unknowns between each pair of closures.
    fn shifts<'a>(&self, pairs: impl Iterator<Item = &'a [Choice; 2]>) -> Result<Vec<Vec<f64>>, Error> {
        let (mesh, q) = (&self.field.mesh, &self.iterate.unknowns);
        let forcing = |pair: &[Choice; 2]| {
            let [below, above] = pair.clone().map(|choice| self.system.with_choice(choice).residual(mesh, q));
            above.iter().zip(below).map(|(above, below)| 0.5 * (above - below)).collect()
        };
        self.system
            .tangents(mesh, q, pairs.map(forcing).collect())
            .ok_or_else(|| Error::input("the linear solve for the sensitivities did not converge"))
    }
}
