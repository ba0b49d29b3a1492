//! One implicit step in pseudo-time, and the choice of the next step's size.

use super::update::advance;
use super::{Equations, LinearStep, Linearisation, Scales};
use favre_linear::Outcome;
use favre_meshes::Across;
use favre_physics::state::{TURBULENCE, has_stresses};
use rayon::prelude::*;

const CHUNK: usize = 1024;
/// The loosest and the tightest reduction that is asked of the linear solver.
const FORCING: (f64, f64) = (0.05, 1e-3);
/// A step is refused if the residual grows by more than this, or the linear solver leaves more than that of it.
const REFUSAL: (f64, f64) = (10.0, 0.7);
/// The least and the most by which a step changes a cell's Courant number.
const COURANT_FACTORS: (f64, f64) = (0.3, 3.0);
/// Beyond this Courant number the time term has no effect, so a cut starts from here.
const FELT_COURANT: f64 = 100.0;
/// How much longer a cell's step may be than its neighbours'.
const NEIGHBOUR_RATIO: f64 = 2.0;
/// The time term is at least these shares of the rate at which the residual raises and lowers the turbulence.
/// Without it, Newton's method turns the growth of weak turbulence into a collapse.
const RESTRAINT: (f64, f64) = (0.5, 0.15);
/// After this many steps without progress the caution doubles, up to its most; then it starts again from 1.
const PATIENCE: usize = 10;
const MOST_CAUTION: f64 = 4.0;
const SMALL_CHANGE: f64 = 0.05;

pub struct Stepper<'a, const N: usize> {
    equations: &'a dyn Equations<N>,
    pub q: Vec<[f64; N]>,
    /// Each cell's Courant number.
    pub courant: Vec<f64>,
    pub norms: [f64; N],
    /// The residual's norm, with no cell's share above 1.
    merit: f64,
    residual: Vec<[f64; N]>,
    scales: Scales<N>,
    rates: Vec<[f64; 2]>,
    linear: LinearStep<N>,
    /// The size of the last update asked of each cell: above 1 if it had to be cut.
    asked: Vec<f64>,
    trial: Vec<[f64; N]>,
    /// How much of the residual the last step left.
    contraction: f64,
    /// The lowest `merit` of late, and the steps since then.
    best: (f64, usize),
    /// Grows while the iteration goes round in circles, and shortens the steps.
    caution: f64,
    /// The largest of `asked`.
    pub largest_change: f64,
}

impl<'a, const N: usize> Stepper<'a, N> {
    pub fn new(equations: &'a dyn Equations<N>, q: Vec<[f64; N]>, courant: Vec<f64>) -> Self {
        let cells = q.len();
        let mut stepper = Self {
            equations,
            q,
            courant,
            norms: [0.0; N],
            merit: 0.0,
            residual: vec![[0.0; N]; cells],
            scales: Scales::default(),
            rates: vec![[0.0; 2]; cells],
            linear: LinearStep::new(equations),
            asked: vec![0.0; cells],
            trial: vec![[0.0; N]; cells],
            contraction: 1.0,
            best: (f64::MAX, 0),
            caution: 1.0,
            largest_change: f64::MAX,
        };
        stepper.evaluate();
        stepper
    }

    fn evaluate(&mut self) {
        self.equations.residual(&self.q, &mut self.residual);
        self.scales.update(self.equations, &self.q);
        self.norms = self.scales.norms(&self.residual);
        self.scales.temper(&self.residual);
        self.merit = self.scales.norms(&self.residual).iter().map(|norm| norm * norm).sum::<f64>().sqrt();
    }

    pub fn worst(&self) -> (usize, usize) {
        self.scales.worst(&self.residual)
    }

    pub fn least_courant(&self) -> f64 {
        self.courant.iter().copied().fold(f64::MAX, f64::min)
    }

    /// `needed` is the factor by which the residual has yet to fall. Returns the linear iterations taken.
    pub fn step(&mut self, needed: f64) -> usize {
        self.choose_rates();
        // After Eisenstat and Walker (1996), and no tighter than the last step needs.
        let tolerance =
            (0.5 * self.contraction.powi(2)).clamp(FORCING.1, FORCING.0).max(0.3 * needed).min(0.1);
        // The lag shrinks with the updates, which keeps the convergence quadratic.
        let lag = self.largest_change.min(1.0);
        let about = Linearisation { q: &self.q, scales: &self.scales, rates: &self.rates, lag };
        let outcome = self.linear.step(
            self.equations,
            &about,
            &self.residual,
            (tolerance, self.largest_change),
            &mut self.trial,
        );
        if outcome.reduction < REFUSAL.1 && self.try_update() {
            self.adapt(outcome);
        } else {
            (self.contraction, self.largest_change) = (1.0, f64::MAX);
            self.courant.iter_mut().for_each(|courant| *courant = 0.2 * courant.min(FELT_COURANT));
        }
        self.best =
            if self.merit < 0.7 * self.best.0 { (self.merit, 0) } else { (self.best.0, self.best.1 + 1) };
        if self.best.1 >= PATIENCE {
            (self.caution, self.best) =
                (if self.caution < MOST_CAUTION { 2.0 * self.caution } else { 1.0 }, (self.merit, 0));
        }
        outcome.iterations
    }

    fn choose_rates(&mut self) {
        let (medium, cells) = (self.equations.medium(), &self.equations.mesh().cells);
        let (up, down) = (RESTRAINT.0 * self.caution, RESTRAINT.1 * self.caution);
        self.rates.par_iter_mut().enumerate().with_min_len(CHUNK).for_each(|(n, rates)| {
            let restraint = |i: usize| {
                let loss = self.residual[n][i] / self.scales.sizes[n][i];
                let is_signed = has_stresses(N) && i == TURBULENCE + 3;
                if loss > 0.0 || is_signed { down * loss.abs() } else { -up * loss }
            };
            *rates = self.scales.rates[n].map(|rate| rate / self.courant[n]);
            rates[1] += (TURBULENCE..N).map(restraint).fold(0.0, f64::max)
                / (medium.density_of(&self.q[n]) * cells[n].volume);
        });
    }

    /// Applies the change in `trial`, and takes it back if the residual grows too much.
    fn try_update(&mut self) -> bool {
        let (medium, positive, before) = (self.equations.medium(), self.equations.is_positive(), self.merit);
        // At a kink of a model, Newton's method can circle for ever in steps too small to shorten the time step.
        let is_circling = self.caution > 1.0 && self.best.1 > 0 && self.largest_change < SMALL_CHANGE;
        let share = if is_circling { self.caution.recip() } else { 1.0 };
        let cells = (&self.q, &mut self.trial, &self.scales.sizes, &mut self.asked)
            .into_par_iter()
            .with_min_len(CHUNK);
        cells.for_each(|(q, trial, sizes, asked)| {
            (*trial, *asked) = advance(medium, positive, q, &trial.map(|change| share * change), sizes)
        });
        self.largest_change = self.asked.iter().copied().fold(0.0, f64::max);
        std::mem::swap(&mut self.q, &mut self.trial);
        self.evaluate();
        self.contraction = self.merit / before;
        let is_accepted = self.contraction < REFUSAL.0 && self.norms.iter().all(|norm| norm.is_finite());
        if !is_accepted {
            std::mem::swap(&mut self.q, &mut self.trial);
            self.evaluate();
        }
        is_accepted
    }

    /// Lengthens the steps where the update was mild, and shortens them where it was not.
    fn adapt(&mut self, linear: Outcome) {
        let growth = match (linear.reduction > 0.2, self.largest_change < 0.3) {
            (true, _) => 0.5,
            (false, false) => COURANT_FACTORS.1,
            (false, true) => COURANT_FACTORS.1.powi(2),
        };
        let target = self.caution.recip();
        self.courant.par_iter_mut().zip(&self.asked).with_min_len(CHUNK).for_each(|(courant, asked)| {
            let factor = (target / asked).max(COURANT_FACTORS.0).min(growth);
            *courant =
                (if factor < 1.0 { courant.min(FELT_COURANT) } else { *courant } * factor).clamp(1e-3, 1e12);
        });
        let cells = &self.equations.mesh().cells;
        let needs_smoothing = self.largest_change * growth > target;
        for cell in (0..cells.len()).chain((0..cells.len()).rev()).take_while(|_| needs_smoothing) {
            for beyond in cells[cell].neighbours {
                if let Across::Cell(other) = beyond {
                    self.courant[cell] =
                        self.courant[cell].min(NEIGHBOUR_RATIO * self.courant[other as usize]);
                }
            }
        }
    }
}
