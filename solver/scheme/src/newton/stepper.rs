//! One implicit step in pseudo-time.

use super::products::Products;
use super::progress::Progress;
use super::steering::{Helm, Mode, Steering};
use super::strategy::{Strategy, Verdict};
use super::update::{advance, mean_flow_size, spread_cuts, whole_sizes};
use super::{Equations, LinearStep, Linearisation, Scales, courant, lag, shock_foot};
use favre_physics::state::TURBULENCE;
use favre_physics::unknowns::SHEAR_STRESS;
use rayon::prelude::*;

const CHUNK: usize = 1024;
/// The loosest and the tightest reduction that is asked of the linear solver.
const LOOSEST_FORCING: f64 = 0.05;
const TIGHTEST_FORCING: f64 = 1e-3;
/// A step is refused if the linear solver leaves more than this share of its residual.
const MOST_LINEAR_REST: f64 = 0.7;
/// The same for the search of a slow mode. The slower it is, the less can be removed, and the less needs to be.
const MOST_MODE_REST: f64 = 0.8;
/// A step is also refused if the residual grows by more than this factor, and to more than a moving shock leaves.
const MOST_GROWTH: f64 = 10.0;
const HARMLESS_RESIDUAL: f64 = 0.1;
/// An update is shortened as a whole until all but this share of the cells can take it uncut.
const MOST_CUT_CELLS: f64 = 0.01;
/// The time term is at least these shares of the rates at which the residual raises and lowers the turbulence.
/// Without it, Newton's method turns the growth of weak turbulence into a collapse.
const RESTRAINT_OF_GAIN: f64 = 0.5;
const RESTRAINT_OF_LOSS: f64 = 0.05;
/// The mean flow bears this share of that term. If it ran ahead of the turbulence, a separation would overshoot.
const RESTRAINT_OF_MEAN_FLOW: f64 = 0.5;
/// A stress below this share of the driving speed's square does not steer the mean flow, and must not hold up a shock.
const FAINT_STRESS: f64 = 1e-4;
/// An update below this size is mild.
const MILD: f64 = 0.3;
/// While updates of the mean flow exceed this size, no Courant number exceeds the next. With longer steps a bubble
/// leaps, and its shocks cross several cells at once and leave streaks in the turbulence.
const FAST_MEAN_FLOW: f64 = 0.5;
const COURANT_OF_FAST_FLOW: f64 = 100.0;
const MOST_HALVINGS: usize = 3;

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
    lags: Vec<f64>,
    linear: LinearStep<N>,
    products: Products,
    /// The size of the last update asked of each cell: above 1 if it had to be cut.
    asked: Vec<f64>,
    /// The largest of `asked`.
    pub largest_change: f64,
    /// The same for the mean flow alone.
    pub mean_flow_change: f64,
    trial: Vec<[f64; N]>,
    /// How much of the residual the last step left.
    contraction: f64,
    progress: Progress<N>,
    pub strategy: Strategy,
    steering: Steering<N>,
    /// The state of the lowest `merit`.
    best: Vec<[f64; N]>,
    best_merit: f64,
    pub steps_since_best: usize,
    /// The last state in which a formula failed: the cell and the fault.
    pub formula_fault: Option<(usize, String)>,
    /// How many states have been refused for that.
    pub spoilt_steps: usize,
}

impl<'a, const N: usize> Stepper<'a, N> {
    pub fn new(equations: &'a dyn Equations<N>, q: Vec<[f64; N]>, courant: Vec<f64>) -> Self {
        let cells = q.len();
        let mut stepper = Self {
            equations,
            best: q.clone(),
            q,
            courant,
            norms: [0.0; N],
            merit: 0.0,
            residual: vec![[0.0; N]; cells],
            scales: Scales::default(),
            rates: vec![[0.0; 2]; cells],
            lags: vec![1.0; if equations.is_lagged() { cells } else { 0 }],
            linear: LinearStep::new(equations),
            products: Products::default(),
            asked: vec![0.0; cells],
            largest_change: f64::MAX,
            mean_flow_change: f64::MAX,
            trial: vec![[0.0; N]; cells],
            contraction: 1.0,
            progress: Progress::new(cells),
            strategy: Strategy::new(),
            steering: Steering::default(),
            best_merit: f64::MAX,
            steps_since_best: 0,
            formula_fault: None,
            spoilt_steps: 0,
        };
        stepper.evaluate();
        stepper
    }

    fn evaluate(&mut self) {
        self.equations.residual(&self.q, &mut self.residual);
        self.scales.update(self.equations, &self.q);
        self.norms = self.scales.norms(&self.residual);
        if self.norms.iter().any(|norm| !norm.is_finite())
            && let Some(fault) = self.equations.formula_fault(&self.q)
        {
            (self.formula_fault, self.spoilt_steps) = (Some(fault), self.spoilt_steps + 1);
        }
        self.scales.temper(&self.residual);
        self.merit = self.scales.norms(&self.residual).iter().map(|norm| norm * norm).sum::<f64>().sqrt();
    }

    pub fn rounding_error(&self) -> f64 {
        self.scales.rounding_error(self.equations, &self.q)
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
        let tolerance = (0.5 * self.contraction.powi(2)).clamp(TIGHTEST_FORCING, LOOSEST_FORCING);
        let tolerance = tolerance.max(0.3 * needed).min(0.1);
        let last_change = self.largest_change;
        let about = Linearisation {
            q: &self.q,
            scales: &self.scales,
            rates: &self.rates,
            lags: &self.lags,
            residual: (!self.products.are_exact(last_change)).then_some(&self.residual),
        };
        let outcome = self.linear.step(
            self.equations,
            &about,
            &self.residual,
            (tolerance, last_change),
            &mut self.trial,
        );
        let is_solved = outcome.reduction < MOST_LINEAR_REST;
        let (helm, steering_iterations) = if is_solved { self.steer() } else { (Helm::LeftAlone, 0) };
        let iterations = outcome.iterations + steering_iterations;
        if helm == Helm::Adrift && !self.strategy.is_marching() {
            self.strategy.march_onward();
            self.progress.restart(self.merit);
            return iterations + self.step(needed);
        }
        let is_steered = helm == Helm::Steered;
        if is_solved && self.try_update(is_steered) {
            let growth = match (outcome.is_poor(), self.largest_change < MILD) {
                (true, _) => 0.5,
                (false, false) => 3.0,
                (false, true) => 9.0,
            };
            courant::adapt(
                &mut self.courant,
                &self.equations.mesh().cells,
                &self.asked,
                self.strategy.target(),
                growth,
            );
        } else {
            (self.contraction, self.largest_change) = (1.0, f64::MAX);
            courant::cut_all(&mut self.courant);
        }
        self.products.review([last_change, self.largest_change], self.contraction);
        self.review(is_steered);
        iterations
    }

    /// Steers the change in `trial` if it lies along a slow mode. Also returns the linear iterations taken.
    fn steer(&mut self) -> (Helm, usize) {
        let (medium, sizes) = (self.equations.medium(), &self.scales.sizes);
        let mean_flow_share = || {
            let [whole, of_mean_flow] = whole_sizes(medium, &self.q, &self.trial, sizes);
            of_mean_flow / whole
        };
        if self.largest_change >= 1.0 {
            return (self.steering.let_go(), 0);
        }
        let bearing = self.progress.bearing(&self.trial, sizes);
        if !self.steering.is_wanted(&bearing, self.least_courant(), self.strategy.stalls > 0, mean_flow_share)
        {
            return (Helm::LeftAlone, 0);
        }
        let about = Linearisation {
            q: &self.q,
            scales: &self.scales,
            rates: &self.rates,
            lags: &self.lags,
            residual: Some(&self.residual),
        };
        let (shape, outcome) = self.linear.iterate_inversely(self.equations, &about, &self.trial);
        if outcome.reduction < MOST_MODE_REST {
            let mode = Mode { size: whole_sizes(medium, &self.q, &shape, sizes)[0], shape };
            (self.steering.steer(&mut self.trial, mode, sizes), outcome.iterations)
        } else {
            (self.steering.let_go(), outcome.iterations)
        }
    }

    fn choose_rates(&mut self) {
        let (target, ceiling) = (self.strategy.target(), self.strategy.ceiling(self.merit));
        let is_fast = (FAST_MEAN_FLOW..f64::MAX).contains(&self.mean_flow_change);
        let ceiling = if is_fast { ceiling.min(COURANT_OF_FAST_FLOW) } else { ceiling };
        let (medium, cells) = (self.equations.medium(), &self.equations.mesh().cells);
        let layout = self.equations.layout();
        let rates = (&mut self.rates, &mut self.courant).into_par_iter().enumerate().with_min_len(CHUNK);
        rates.for_each(|(n, (rates, courant))| {
            let restraint = |i: usize| {
                let loss = self.residual[n][i] / self.scales.sizes[n][i];
                let is_signed = layout.has_stresses() && i == SHEAR_STRESS;
                loss.abs() * if loss > 0.0 || is_signed { RESTRAINT_OF_LOSS } else { RESTRAINT_OF_GAIN }
            };
            *courant = courant.min(ceiling);
            let restraint = (TURBULENCE..N).map(restraint).fold(0.0, f64::max)
                / (target * medium.density_of(&self.q[n]) * cells[n].volume);
            let [of_mean_flow, of_turbulence] = self.scales.rates[n];
            let stress = if layout.has_energy() { self.q[n][TURBULENCE].max(0.0) } else { 0.0 };
            let share =
                RESTRAINT_OF_MEAN_FLOW * stress / (stress + FAINT_STRESS * medium.drive.speed.powi(2));
            *rates = [
                of_mean_flow / *courant + share * restraint.min(of_mean_flow),
                of_turbulence / *courant + restraint,
            ];
        });
    }

    /// Turns the change in `trial` into the next state.
    fn advance(&mut self, is_steered: bool) {
        let (medium, layout, sizes) =
            (self.equations.medium(), &self.equations.layout(), &self.scales.sizes);
        let mesh = self.equations.mesh();
        shock_foot::hold(medium, &mesh.cells, &self.q, &mut self.trial);
        let cells = (&self.q, &self.trial, sizes, self.progress.last(), &mut self.asked)
            .into_par_iter()
            .with_min_len(CHUNK);
        let of_mean_flow: Vec<f64> = cells
            .map(|(q, change, sizes, last, asked)| {
                let size = mean_flow_size(medium, q, (change, last), sizes);
                *asked = size.max(advance(layout, q, (size.max(1.0).recip(), change), sizes).1);
                size
            })
            .collect();
        self.mean_flow_change = of_mean_flow.iter().copied().fold(0.0, f64::max);
        let mut cut: Vec<f64> = self.asked.iter().copied().filter(|&asked| asked > 1.0).collect();
        let excess = match cut.len().checked_sub(1 + (MOST_CUT_CELLS * self.q.len() as f64) as usize) {
            Some(rank) => *cut.select_nth_unstable_by(rank, f64::total_cmp).1,
            None => 1.0,
        };
        let share = if is_steered { 1.0 } else { self.progress.bearing(&self.trial, sizes).share() } / excess;
        let mut cuts: Vec<f64> = of_mean_flow.iter().map(|size| (share * size).max(1.0)).collect();
        mesh.lines.iter().for_each(|line| spread_cuts(&mesh.cells[line.clone()], &mut cuts[line.clone()]));
        let cells = (&self.q, &mut self.trial, sizes, &mut self.asked, cuts, of_mean_flow).into_par_iter();
        cells.with_min_len(CHUNK).for_each(|(q, trial, sizes, asked, cut, of_mean_flow)| {
            let (next, size) = advance(layout, q, (share / cut, trial), sizes);
            // A cell that shares a cut shares the shorter time step too.
            let size = if cut > 1.0 { cut * size.max(1.0) } else { size.max(share * of_mean_flow) };
            (*trial, *asked) = (next, excess * size);
        });
        self.largest_change = self.asked.iter().copied().fold(0.0, f64::max);
    }

    /// Applies the change in `trial`, and takes it back if the residual grows too much.
    fn try_update(&mut self, is_steered: bool) -> bool {
        let before = self.merit;
        self.advance(is_steered);
        std::mem::swap(&mut self.q, &mut self.trial);
        self.evaluate();
        if self.strategy.is_marching() && !is_steered && self.largest_change < MILD && self.merit > before {
            self.backtrack(before);
        }
        self.contraction = self.merit / before;
        let is_accepted = (self.contraction < MOST_GROWTH || self.merit < HARMLESS_RESIDUAL)
            && self.norms.iter().all(|norm| norm.is_finite());
        if is_accepted {
            self.progress.record([&self.trial, &self.q], &self.scales.sizes);
            lag::adapt(&mut self.lags, &self.equations.mesh().cells, [&self.trial, &self.q]);
        } else {
            std::mem::swap(&mut self.q, &mut self.trial);
            self.evaluate();
        }
        is_accepted
    }

    /// Halves the update until the residual is below `before`. Newton's method would leap to and fro across a
    /// model's steep switch, and never land on a solution that lies within it. Only a march does this: it stops
    /// Newton's method where a few stiff cells make all of the residual. `trial` holds the last state.
    fn backtrack(&mut self, before: f64) {
        let whole = self.q.clone();
        for _ in 0..MOST_HALVINGS {
            let cells = (&mut self.q, &self.trial).into_par_iter().with_min_len(CHUNK);
            cells.for_each(|(q, old)| *q = std::array::from_fn(|i| 0.5 * (q[i] + old[i])));
            self.evaluate();
            if self.merit <= before {
                return;
            }
        }
        // The way leads uphill, and short steps would only creep along it.
        self.q = whole;
        self.evaluate();
    }

    /// Lets the strategy judge the step. Where the shortest time step no longer helps, goes back to the best state.
    fn review(&mut self, is_steered: bool) {
        self.steps_since_best += 1;
        if self.merit < self.best_merit {
            self.best.copy_from_slice(&self.q);
            (self.best_merit, self.steps_since_best) = (self.merit, 0);
        }
        let is_lost = self.least_courant() <= courant::LEAST && self.largest_change > 1.0;
        if is_lost {
            self.return_to_best();
            self.courant.fill(0.1);
            // Coming back to the same state again would only repeat what followed.
            self.best_merit = f64::MAX;
        }
        let verdict = if is_steered && !is_lost {
            Verdict::Steered
        } else if self.progress.has_stalled(self.merit) || is_lost {
            Verdict::Stalled
        } else {
            Verdict::Plain
        };
        if self.strategy.review(self.merit, verdict) || is_steered {
            self.progress.restart(self.merit);
        }
    }

    fn return_to_best(&mut self) {
        if self.best_merit < self.merit {
            self.q.copy_from_slice(&self.best);
            self.evaluate();
            (self.contraction, self.largest_change) = (1.0, f64::MAX);
        }
    }
}
