//! Derivatives of a solution's figures by the closure's constants and by the case's fields.
//!
//! A tangent solve gives every figure's derivative by one constant, and an adjoint solve gives one figure's
//! derivatives by everything.

mod gradient;
mod probing;

pub use gradient::Gradient;

use crate::case::{Resolved, Task};
use crate::error::Error;
use crate::memory;
use crate::solution::{PlaneSolution, Solution};
use favre_physics::closure::catalogue::Choice;
use favre_scheme::field::Detail;
use favre_scheme::{Iterate, Stop, System};

/// The relative change of a constant in the differences that give ∂R/∂c and read off the results.
const STEP: f64 = 1e-6;
/// What a tangent's solve leaves of its residual.
const TOLERANCE: f64 = 1e-7;
/// A figure's adjoint costs about as much as the tangents of this many constants.
const ADJOINT_COST: usize = 4;

/// Takes some figures from a solution's results and tables.
pub type Figures<'a> = &'a dyn Fn(&Solution) -> Result<Vec<f64>, Error>;

/// The closure with a constant changed by a step. The residual is nearly linear in it, so one side serves there.
struct Variation {
    raised: Choice,
    lowered: Choice,
    step: f64,
}

fn stalled() -> Error {
    Error::input("the linear solve for the derivatives did not converge")
}

impl Solution {
    /// Finds the derivative of every result with respect to each of the named constants. [`Solution::sensitivity`]
    /// and the summary then give them.
    pub fn differentiate(&mut self, constants: &[impl AsRef<str>]) -> Result<(), Error> {
        let results =
            |solution: &Solution| Ok(solution.analysis.results.iter().map(|(_, value)| *value).collect());
        let named = |slopes: Vec<f64>| {
            self.analysis.results.iter().map(|(name, _)| name.clone()).zip(slopes).collect()
        };
        let derivatives = self.derivatives_in(Detail::Readings, constants, &results)?.into_iter().map(named);
        self.sensitivities =
            constants.iter().map(|name| name.as_ref().to_string()).zip(derivatives).collect();
        Ok(())
    }

    /// For each constant, the derivatives of whatever figures `read` takes from a solution. They come from a tangent
    /// for each constant or an adjoint for each figure, whichever is cheaper.
    pub fn derivatives(
        &self,
        constants: &[impl AsRef<str>],
        read: Figures<'_>,
    ) -> Result<Vec<Vec<f64>>, Error> {
        self.derivatives_in(Detail::Whole, constants, read)
    }

    /// `detail` is what `read` needs of the field.
    fn derivatives_in(
        &self,
        detail: Detail,
        constants: &[impl AsRef<str>],
        read: Figures<'_>,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let (variations, figures) = (self.variations(constants)?, read(self)?);
        let difference = |Variation { raised, lowered, step }: &Variation,
                          shift: Option<(&System, &[f64])>| {
            let (below, above) = (
                read(&self.moved(lowered, (shift, -1.0), detail))?,
                read(&self.moved(raised, (shift, 1.0), detail))?,
            );
            Ok(below.iter().zip(above).map(|(below, above)| 0.5 * (above - below) / step).collect())
        };
        let (Some(solved), false) = (&self.plane, variations.is_empty()) else {
            return variations.iter().map(|own| difference(own, None)).collect();
        };
        let system = solved.system.keeping(&solved.field.mesh);
        let defined: Vec<usize> = (0..figures.len()).filter(|&n| figures[n].is_finite()).collect();
        if ADJOINT_COST * defined.len() < variations.len() {
            let alone = |&figure: &usize| (0..figures.len()).map(|n| f64::from(n == figure)).collect();
            let adjoints =
                self.adjoints(solved, &system, read, &Vec::from_iter(defined.iter().map(alone)))?;
            let mut slopes = vec![vec![f64::NAN; figures.len()]; variations.len()];
            for (&n, adjoint) in defined.iter().zip(&adjoints) {
                slopes
                    .iter_mut()
                    .zip(solved.slopes(&system, adjoint, &variations))
                    .for_each(|(all, own)| all[n] = own);
            }
            return Ok(slopes);
        }
        let (mesh, q) = (&solved.field.mesh, &solved.iterate.unknowns);
        let base = system.residual(mesh, q);
        let forcing = |variation: &Variation| {
            let moved = system.with_choice(variation.raised.clone()).residual(mesh, q);
            moved.iter().zip(&base).map(|(moved, base)| moved - base).collect()
        };
        let forcings: Vec<Vec<f64>> = variations.iter().map(forcing).collect();
        let shifts = system.tangents(mesh, q, &forcings, TOLERANCE).ok_or_else(stalled)?;
        variations.iter().zip(&shifts).map(|(own, shift)| difference(own, Some((&system, shift)))).collect()
    }

    fn variations(&self, constants: &[impl AsRef<str>]) -> Result<Vec<Variation>, Error> {
        let varied = |name: &str| {
            let value = self.case.constant(name)?;
            let step = STEP * value.abs().max(0.01);
            let [raised, lowered] =
                [step, -step].map(|change| self.case.choice.with_constant(name, value + change));
            Ok(Variation { raised, lowered, step })
        };
        let variations = constants.iter().map(|name| varied(name.as_ref())).collect::<Result<_, Error>>()?;
        if !self.converged() {
            return Err(Error::input("a solution that has not converged has no sensitivities"));
        }
        self.plane.iter().try_for_each(|solved| memory::check_derivatives(&solved.system))?;
        Ok(variations)
    }

    /// The solution with another closure, which moves the unknowns by `sign` times `shift`.
    fn moved(
        &self,
        choice: &Choice,
        (shift, sign): (Option<(&System, &[f64])>, f64),
        detail: Detail,
    ) -> Solution {
        let case = Resolved { choice: choice.clone(), ..self.case.clone() };
        match (self.plane.as_ref().zip(shift), &self.case.task, choice.stress_closure()) {
            (Some((solved, (system, shift))), ..) => {
                let unknowns = solved.iterate.unknowns.iter().zip(shift).map(|(q, shift)| q + sign * shift);
                let iterate = Iterate { unknowns: unknowns.collect(), ..Iterate::default() };
                let system = system.with_choice(choice.clone());
                let field = system.field(&solved.field.mesh, &iterate.unknowns, detail);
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
