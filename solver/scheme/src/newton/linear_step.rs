//! Solves the linearised equations: GMRES on the full Jacobian, preconditioned by the first-order one.

use super::preconditioner::{Method, Preconditioner};
use super::{Equations, Linearisation};
use favre_linear::{Direct, Gmres, Operator, Outcome};
use favre_physics::state::{U, V};
use rayon::prelude::*;

const MOST_ITERATIONS: usize = 40;
/// Once no update is cut, a solve may go on for this long. Giving up would shorten the time step, and slow the last
/// steps down. On a grid of this many cells the sparse LU serves better.
const MOST_FINAL_ITERATIONS: usize = 160;
const SMALL_GRID: usize = 4000;
/// A preconditioner is made anew after updates of this total size, or once it has cost more iterations than it did
/// when new. The slack is what making it costs, and it is wider where the state has hardly changed.
const MOST_STALENESS: f64 = 1.0;
const SLACK: f64 = 4.0;
/// Multigrid takes over if a single sweep needs more iterations than this for a factor of e.
const SLOWEST_SWEEP: f64 = 3.0;

pub struct LinearStep<const N: usize> {
    preconditioner: Preconditioner<N>,
    gmres: Gmres,
    right_side: Vec<[f64; N]>,
    /// The sum of the updates' sizes since the preconditioner was made.
    staleness: f64,
    /// The iterations that it took, when new, to reduce the residual by a factor of e.
    pace: f64,
    /// Until a long solve has failed to converge.
    allows_long_solves: bool,
    /// Those of multigrid's poor solves.
    lost_iterations: usize,
}

/// Flexible GMRES lets the preconditioner change in the middle of a solve, so no iteration is lost.
struct System<'a, const N: usize> {
    equations: &'a dyn Equations<N>,
    about: &'a Linearisation<'a, N>,
    preconditioner: &'a mut Preconditioner<N>,
    iterations: usize,
    /// The iteration at which the preconditioner is made anew, and that at which a single sweep is given up.
    renewal: usize,
    last_sweep: usize,
}

impl<const N: usize> Operator for System<'_, N> {
    fn precondition(&mut self, b: &[f32], x: &mut [f32]) {
        if self.iterations == self.last_sweep && self.preconditioner.method == Method::Sweep {
            (self.preconditioner.method, self.renewal) = (Method::Multigrid, self.iterations);
        }
        if self.iterations == self.renewal {
            self.preconditioner.make(self.equations, self.about);
        }
        self.iterations += 1;
        self.preconditioner.apply(b, x);
    }

    fn multiply(&mut self, x: &[f32], product: &mut [f32]) {
        self.equations.product(self.about, x.as_chunks().0, product.as_chunks_mut().0);
    }
}

impl<const N: usize> LinearStep<N> {
    pub fn new(equations: &dyn Equations<N>, q: &[[f64; N]]) -> Self {
        // Nothing travels far upstream in supersonic flow, and one sweep is almost exact. But it would leave a
        // separation where it is, and the coarse grids would pass that on as settled.
        let (medium, [u, v]) = (equations.medium(), equations.medium().downstream());
        let is_one_way = medium.drive.mach > 1.3 && q.iter().all(|q| q[U] * u + q[V] * v >= 0.0);
        let method = if is_one_way { Method::Sweep } else { Method::Multigrid };
        Self {
            preconditioner: Preconditioner::new(equations, method),
            gmres: Gmres::new(equations.simd()),
            right_side: vec![[0.0; N]; equations.mesh().cells.len()],
            staleness: f64::MAX,
            pace: 0.0,
            allows_long_solves: true,
            lost_iterations: 0,
        }
    }

    /// Finds the `change` of the unknowns that cancels `residual`. `last_change` is the size of the update since the
    /// last call.
    pub fn step(
        &mut self,
        equations: &dyn Equations<N>,
        about: &Linearisation<'_, N>,
        residual: &[[f64; N]],
        (tolerance, last_change): (f64, f64),
        change: &mut [[f64; N]],
    ) -> Outcome {
        self.staleness += last_change;
        let at_pace = |pace: f64, slack: f64| {
            (pace * -tolerance.ln() + slack).min(MOST_FINAL_ITERATIONS as f64) as usize
        };
        let renewal = if self.staleness < MOST_STALENESS {
            at_pace(self.pace, SLACK / self.staleness.sqrt())
        } else {
            0
        };
        let is_final = self.allows_long_solves && last_change < 1.0 && residual.len() > SMALL_GRID;
        let limit =
            if is_final { MOST_FINAL_ITERATIONS } else { renewal.min(MOST_ITERATIONS) + MOST_ITERATIONS };
        let mut system = System {
            equations,
            about,
            preconditioner: &mut self.preconditioner,
            iterations: 0,
            renewal,
            last_sweep: at_pace(SLOWEST_SWEEP, SLACK),
        };
        let cells =
            (&mut self.right_side, residual, &about.scales.weights).into_par_iter().with_min_len(1024);
        cells.for_each(|(b, residual, weights)| *b = std::array::from_fn(|i| -residual[i] * weights[i]));
        let (b, x) = (self.right_side.as_flattened(), change.as_flattened_mut());
        let outcome = self.gmres.solve(&mut system, b, x, tolerance, limit);
        let cells = (change, &about.scales.sizes).into_par_iter().with_min_len(1024);
        cells.for_each(|(change, sizes)| (0..N).for_each(|i| change[i] *= sizes[i]));
        if outcome.iterations > system.renewal {
            self.review(outcome);
        } else if outcome.is_poor() {
            self.staleness = f64::MAX;
        }
        outcome
    }

    /// Judges a solve that made a new preconditioner. The sparse LU takes over once poor solves have cost as much as
    /// it does, and then stays.
    fn review(&mut self, outcome: Outcome) {
        (self.staleness, self.pace) = (0.0, outcome.iterations as f64 / -outcome.reduction.min(0.9).ln());
        self.allows_long_solves &= outcome.iterations <= MOST_ITERATIONS || outcome.reduction < 0.1;
        if self.preconditioner.method == Method::Multigrid && outcome.is_poor() {
            self.lost_iterations += outcome.iterations;
            if Direct::cost(N, self.right_side.len()).is_some_and(|cost| self.lost_iterations >= cost) {
                (self.preconditioner.method, self.staleness) = (Method::Direct, f64::MAX);
            }
        }
    }
}
