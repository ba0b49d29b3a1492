//! The gradient of one figure, by the adjoint.

use super::probing::sparse_derivatives;
use super::{Figures, Variation, stalled};
use crate::case::fields::{CellArrays, arrays_of};
use crate::error::Error;
use crate::solution::{PlaneSolution, Solution};
use favre_files::suggestion;
use favre_scheme::adjoint::{Adjoint, Weights};
use favre_scheme::field::{BoundaryValues, CellValues, Field};
use favre_scheme::{Stop, System};
use rayon::prelude::*;

/// The relative change of a reading by which its effect on the figures is found.
const STEP: f64 = 1e-7;
/// A reading that passes through zero changes as if it had at least this share of the largest of its kind.
const LEAST_SIZE: f64 = 1e-2;
/// Tighter than a tangent's: the right side of a wall's figure lies in a few cells, and its first orders fall at once.
const TOLERANCE: f64 = 1e-9;

/// The derivatives of one figure.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// By each constant.
    pub constants: Vec<(String, f64)>,
    /// By each cell's value of each of `[turbulence.fields]`.
    pub fields: Vec<(String, CellArrays)>,
}

/// The kind of the `n`-th of a field's readings, and its cell or boundary face. Those of one kind are together.
fn place(field: &Field, n: usize) -> (usize, usize) {
    let (cells, faces) = (field.cells.len(), field.boundary.len());
    match n.checked_sub(cells * CellValues::READINGS) {
        None => (n / cells, n % cells),
        Some(n) => (CellValues::READINGS + n / faces, n % faces),
    }
}

fn reading(field: &mut Field, n: usize) -> &mut f64 {
    let (kind, at) = place(field, n);
    let found = match kind.checked_sub(CellValues::READINGS) {
        None => field.cells[at].readings().into_iter().nth(kind),
        Some(kind) => field.boundary[at].readings().into_iter().nth(kind),
    };
    found.expect("the number is that of a reading")
}

/// Each reading, and its change in a difference.
fn readings(field: &mut Field) -> (Vec<f64>, Vec<f64>) {
    let count = field.cells.len() * CellValues::READINGS + field.boundary.len() * BoundaryValues::READINGS;
    let values: Vec<f64> = (0..count).map(|n| *reading(field, n)).collect();
    let mut largest = [0.0_f64; CellValues::READINGS + BoundaryValues::READINGS];
    values.iter().enumerate().for_each(|(n, value)| {
        let own = &mut largest[place(field, n).0];
        *own = own.max(value.abs());
    });
    largest[..CellValues::POSITIVE_READINGS].fill(0.0);
    let step = |(n, value): (usize, &f64)| STEP * (value.abs() + LEAST_SIZE * largest[place(field, n).0]);
    let steps = values.iter().enumerate().map(step).collect();
    (values, steps)
}

impl Solution {
    /// The derivatives of one of the [`results`](Self::results) by every constant and field, for one linear solve.
    ///
    /// ```
    /// # use favre_solver::{Case, solve};
    /// let solution = solve(&Case::built_in("flat-plate")?.with("grid.refinement", 0.5)?)?;
    /// let gradient = solution.gradient("skin_friction")?;
    /// assert!(gradient.constants.iter().any(|(name, slope)| name == "alpha_inner" && *slope < 0.0));
    /// # Ok::<(), favre_solver::Error>(())
    /// ```
    pub fn gradient(&self, result: &str) -> Result<Gradient, Error> {
        if self.converged() && self.result(result).is_none() {
            let known: Vec<&str> = self.results().map(|(name, _)| name).collect();
            let hint = suggestion(result, known.clone());
            return Err(Error::input(format!(
                "there is no result `{result}`{hint} allowed: {}",
                known.join(", ")
            )));
        }
        self.gradient_of(
            &|near| Ok(vec![near.result(result).unwrap_or(f64::NAN)]),
            &[1.0],
            &self.constant_names(),
        )
    }

    /// The names of the model's constants and the formulas'.
    pub fn constant_names(&self) -> Vec<&str> {
        self.case.choice.constants.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// The same for the sum of the figures that `read` takes, each times its weight, and for these constants alone.
    /// For a misfit, the weights are its derivatives by the figures.
    pub fn gradient_of(
        &self,
        read: Figures<'_>,
        weights: &[f64],
        constants: &[&str],
    ) -> Result<Gradient, Error> {
        let (variations, names) =
            (self.variations(constants)?, constants.iter().map(|name| name.to_string()));
        let figures = read(self)?;
        if figures.len() != weights.len() || !weights.iter().all(|weight| weight.is_finite()) {
            let (given, wanted) = (weights.len(), figures.len());
            return Err(Error::input(format!("there are {given} weights; allowed: {wanted} finite numbers")));
        } else if let Some(n) = (0..weights.len()).find(|&n| weights[n] != 0.0 && !figures[n].is_finite()) {
            return Err(Error::input(format!("value {n} is not defined, so its weight must be 0")));
        }
        let Some(solved) = &self.plane else {
            let sum = |slopes: Vec<f64>| {
                slopes.iter().zip(weights).filter(|(_, w)| **w != 0.0).map(|(slope, w)| slope * w).sum()
            };
            let constants = names.zip(self.derivatives(constants, read)?.into_iter().map(sum)).collect();
            return Ok(Gradient { constants, fields: Vec::new() });
        };
        let (system, mesh) = (solved.system.keeping(&solved.field.mesh), &solved.field.mesh);
        let adjoint = &self.adjoints(solved, &system, read, &[weights.into()])?[0];
        let slopes = solved.slopes(&system, adjoint, &variations);
        let field = |(number, (name, _)): (usize, &(String, _))| {
            (
                name.clone(),
                arrays_of(mesh, &system.field_gradient(mesh, &solved.iterate.unknowns, adjoint, number)),
            )
        };
        let fields = solved.field.own_fields.iter().enumerate().map(field).collect();
        Ok(Gradient { constants: names.zip(slopes).collect(), fields })
    }

    /// One for each of the `sums` of the figures.
    pub(super) fn adjoints(
        &self,
        solved: &PlaneSolution,
        system: &System,
        read: Figures<'_>,
        sums: &[Vec<f64>],
    ) -> Result<Vec<Adjoint>, Error> {
        let mut probed = Solution::of_plane(self.case.clone(), solved.clone(), Stop::Converged);
        let (values, steps) = readings(&mut probed.plane.as_mut().expect("it has a field").field);
        let mut probe = |changes: &mut dyn Iterator<Item = (usize, f64)>| {
            let PlaneSolution { flow, field, .. } = probed.plane.as_mut().expect("it has a field");
            let changed: Vec<usize> =
                changes.map(|(n, share)| (*reading(field, n) += share * steps[n], n).1).collect();
            probed.analysis = flow.analyse(field);
            let figures = read(&probed);
            let field = &mut probed.plane.as_mut().expect("it has a field").field;
            changed.into_iter().for_each(|n| *reading(field, n) = values[n]);
            figures
        };
        let wanted =
            (0..sums.first().map_or(0, Vec::len)).filter(|&n| sums.iter().any(|weights| weights[n] != 0.0));
        let derivatives = sparse_derivatives(values.len(), wanted.collect(), &mut probe)?;
        let weights = |sum: &Vec<f64>| {
            let mut weights = Weights::zeros(&solved.field.mesh);
            for &(n, figure, change) in &derivatives {
                let (kind, at) = place(&solved.field, n);
                *match kind.checked_sub(CellValues::READINGS) {
                    None => &mut weights.cells[at][kind],
                    Some(kind) => &mut weights.boundary[at][kind],
                } += sum[figure] * change / steps[n];
            }
            weights
        };
        let weights = sums.iter().map(weights).collect();
        system.adjoints(&solved.field.mesh, &solved.iterate.unknowns, weights, TOLERANCE).ok_or_else(stalled)
    }
}

impl PlaneSolution {
    /// The derivatives of an adjoint's figure by some constants.
    pub(super) fn slopes(&self, system: &System, adjoint: &Adjoint, variations: &[Variation]) -> Vec<f64> {
        let terms = |system: &System| system.lagrangian(&self.field.mesh, &self.iterate.unknowns, adjoint);
        let base = terms(system);
        let slope = |Variation { raised, step, .. }: &Variation| {
            let moved = terms(&system.with_choice(raised.clone()));
            moved.iter().zip(&base).map(|(moved, base)| moved - base).sum::<f64>() / step
        };
        variations.par_iter().map(slope).collect()
    }
}
