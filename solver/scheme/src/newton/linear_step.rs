//! Solves the linearised equations: GMRES on the full Jacobian, preconditioned by the first-order one.

use super::{Equations, Linearisation};
use favre_linear::{Direct, Gmres, Matrix, Multigrid, Operator, Outcome, Pattern};
use favre_meshes::Across;
use rayon::prelude::*;

const MOST_ITERATIONS: usize = 40;
/// Once no update is cut, a solve may go on for this long. Giving up would shorten the time step, and slow the last
/// steps down. On a grid of this many cells the sparse LU serves better.
const MOST_FINAL_ITERATIONS: usize = 160;
const SMALL_GRID: usize = 4000;
/// A preconditioner is made anew after updates of this total size, or once it costs this many more iterations.
const MOST_STALENESS: f64 = 0.3;
const SLACK: usize = 4;
/// Multigrid takes over if a single sweep needs more iterations than this for a factor of e.
const SLOWEST_SWEEP: f64 = 2.0;

/// From the cheapest to the surest.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Preconditioner {
    Sweep,
    Multigrid,
    Direct,
}

pub struct LinearStep<const N: usize> {
    multigrid: Multigrid<N>,
    direct: Option<Direct>,
    gmres: Gmres,
    right_side: Vec<[f64; N]>,
    preconditioner: Preconditioner,
    /// The sum of the updates' sizes since the preconditioner was made.
    staleness: f64,
    /// The iterations that it took, when new, to reduce the residual by a factor of e.
    pace: f64,
    /// Until a long solve has failed to converge.
    allows_long_solves: bool,
    /// Those of multigrid's poor solves.
    lost_iterations: usize,
}

struct System<'a, const N: usize> {
    equations: &'a dyn Equations<N>,
    about: &'a Linearisation<'a, N>,
    multigrid: &'a mut Multigrid<N>,
    direct: Option<&'a Direct>,
}

impl<const N: usize> Operator for System<'_, N> {
    fn precondition(&mut self, b: &[f32], x: &mut [f32]) {
        match self.direct {
            Some(direct) => direct.apply(b, x),
            None => self.multigrid.apply(b.as_chunks().0, x.as_chunks_mut().0),
        }
    }

    fn multiply(&mut self, x: &[f32], product: &mut [f32]) {
        self.equations.product(self.about, x.as_chunks().0, product.as_chunks_mut().0);
    }
}

impl<const N: usize> LinearStep<N> {
    pub fn new(equations: &dyn Equations<N>) -> Self {
        let (mesh, simd) = (equations.mesh(), equations.simd());
        let pattern = Pattern::new(mesh.lines.clone(), |cell, found| {
            let number = |beyond| if let Across::Cell(cell) = beyond { Some(cell as usize) } else { None };
            found.extend(mesh.cells[cell].neighbours.into_iter().filter_map(number));
        });
        Self {
            multigrid: Multigrid::new(pattern, simd),
            direct: None,
            gmres: Gmres::new(simd),
            right_side: vec![[0.0; N]; mesh.cells.len()],
            // Nothing travels far upstream in supersonic flow, and one sweep is almost exact.
            preconditioner: if equations.medium().drive.mach > 1.3 {
                Preconditioner::Sweep
            } else {
                Preconditioner::Multigrid
            },
            staleness: f64::MAX,
            pace: 0.0,
            allows_long_solves: true,
            lost_iterations: 0,
        }
    }

    /// Solves one Newton step's system. Making the preconditioner costs as much as three iterations, so it is kept
    /// for as long as it serves. `last_change` is the size of the update since the last call.
    pub fn step(
        &mut self,
        equations: &dyn Equations<N>,
        about: &Linearisation<'_, N>,
        residual: &[[f64; N]],
        (tolerance, last_change): (f64, f64),
        change: &mut [[f64; N]],
    ) -> Outcome {
        self.staleness += last_change;
        let mut wasted = 0;
        let expected = self.pace * -tolerance.ln();
        if self.staleness < MOST_STALENESS && expected < MOST_ITERATIONS as f64 {
            let limit = (expected as usize + 2 * SLACK).min(MOST_ITERATIONS);
            let outcome = self.solve(equations, about, residual, (tolerance, limit), change);
            if outcome.iterations as f64 > expected + SLACK as f64 {
                self.staleness = f64::MAX;
            }
            if outcome.reduction < (3.0 * tolerance).max(0.02) {
                return outcome;
            }
            wasted = outcome.iterations;
        }
        self.prepare(equations, about);
        let limit = if self.allows_long_solves && last_change < 1.0 && residual.len() > SMALL_GRID {
            MOST_FINAL_ITERATIONS
        } else {
            MOST_ITERATIONS
        };
        let outcome = self.solve(equations, about, residual, (tolerance, limit), change);
        (self.staleness, self.pace) = (0.0, outcome.iterations as f64 / -outcome.reduction.min(0.9).ln());
        self.allows_long_solves &= outcome.iterations <= MOST_ITERATIONS || outcome.reduction < 0.1;
        self.choose_preconditioner(outcome);
        Outcome { iterations: outcome.iterations + wasted, ..outcome }
    }

    /// The sparse LU takes over once failed solves have cost as much as it does, and then stays.
    fn choose_preconditioner(&mut self, outcome: Outcome) {
        if self.preconditioner == Preconditioner::Multigrid && outcome.is_poor() {
            self.lost_iterations += outcome.iterations;
        }
        let lu_pays = Direct::cost(N, self.right_side.len()).is_some_and(|cost| self.lost_iterations >= cost);
        let next = match self.preconditioner {
            Preconditioner::Sweep if self.pace < SLOWEST_SWEEP => Preconditioner::Sweep,
            _ if lu_pays => Preconditioner::Direct,
            _ => Preconditioner::Multigrid,
        };
        if std::mem::replace(&mut self.preconditioner, next) != next {
            self.staleness = f64::MAX;
        }
    }

    pub fn assemble(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) -> &Matrix<N> {
        equations.assemble(about, self.multigrid.matrix());
        self.multigrid.matrix()
    }

    /// Assembles and factors the preconditioner.
    pub fn prepare(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) {
        self.direct = None;
        self.assemble(equations, about);
        if self.preconditioner == Preconditioner::Direct {
            self.direct = Direct::factor(self.multigrid.matrix());
        }
        if self.direct.is_none() {
            self.multigrid.factor(&about.scales.weights, self.preconditioner != Preconditioner::Sweep);
        }
    }

    /// The same, for a system that is to be solved to many digits.
    pub fn prepare_for_accuracy(&mut self, equations: &dyn Equations<N>, about: &Linearisation<'_, N>) {
        self.preconditioner = Preconditioner::Multigrid;
        self.prepare(equations, about);
    }

    pub fn operator<'a>(
        &'a mut self,
        equations: &'a dyn Equations<N>,
        about: &'a Linearisation<'a, N>,
    ) -> impl Operator {
        System { equations, about, multigrid: &mut self.multigrid, direct: self.direct.as_ref() }
    }

    /// Finds the `change` of the unknowns that cancels `residual`.
    pub fn solve(
        &mut self,
        equations: &dyn Equations<N>,
        about: &Linearisation<'_, N>,
        residual: &[[f64; N]],
        (tolerance, limit): (f64, usize),
        change: &mut [[f64; N]],
    ) -> Outcome {
        let cells =
            (&mut self.right_side, residual, &about.scales.weights).into_par_iter().with_min_len(1024);
        cells.for_each(|(b, residual, weights)| *b = std::array::from_fn(|i| -residual[i] * weights[i]));
        let mut system =
            System { equations, about, multigrid: &mut self.multigrid, direct: self.direct.as_ref() };
        let outcome = self.gmres.solve(
            &mut system,
            self.right_side.as_flattened(),
            change.as_flattened_mut(),
            tolerance,
            limit,
        );
        let cells = (change, &about.scales.sizes).into_par_iter().with_min_len(1024);
        cells.for_each(|(change, sizes)| (0..N).for_each(|i| change[i] *= sizes[i]));
        outcome
    }
}
