//! One implicit step in pseudo-time.

use super::marching::Marching;
use super::products::Products;
use super::progress::Progress;
use super::update::{advance, mean_flow_size, spread_cuts};
use super::{Equations, LinearStep, Linearisation, Safeguard, Safeguards, Scales, cfl, lag};
use favre_physics::state::TURBULENCE;
use favre_physics::unknowns::SHEAR_STRESS;
use rayon::prelude::*;

const CHUNK: usize = 1024;
/// The loosest and the tightest reduction that is asked of the linear solver.
const LOOSEST_FORCING: f64 = 0.05;
const TIGHTEST_FORCING: f64 = 1e-3;
/// A step is rejected if the linear solver leaves more than this share of its residual.
const MOST_LINEAR_REST: f64 = 0.7;
/// A step is also rejected if the residual grows by more than this factor, and to more than a moving shock leaves.
const MOST_GROWTH: f64 = 10.0;
const HARMLESS_RESIDUAL: f64 = 0.1;
/// An update is under-relaxed as a whole until all but this share of the cells can take it uncut.
const MOST_CUT_CELLS: f64 = 0.01;
/// The pseudo-time term is at least these shares of the rates at which the residual raises and lowers the turbulence.
/// Without it, Newton's method turns the growth of weak turbulence into a collapse.
const DAMPING_OF_GAIN: f64 = 0.5;
const DAMPING_OF_LOSS: f64 = 0.05;
/// The mean flow bears this share of that term. If it ran ahead of the turbulence, a separation would overshoot.
const DAMPING_OF_MEAN_FLOW: f64 = 0.5;
/// A stress below this share of the driving speed's square hardly moves the mean flow, and must not hold up a shock.
const FAINT_STRESS: f64 = 1e-4;
/// After an update below this size, the CFL numbers grow faster.
const MILD: f64 = 0.3;

pub struct Stepper<'a, const N: usize> {
    equations: &'a dyn Equations<N>,
    pub q: Vec<[f64; N]>,
    /// Each cell's CFL number.
    pub cfl: Vec<f64>,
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
    pub marching: Marching,
    /// The state of the lowest `merit`.
    best: Vec<[f64; N]>,
    best_merit: f64,
    pub steps_since_best: usize,
    /// The last state in which a formula failed: the cell and the fault.
    pub formula_fault: Option<(usize, String)>,
    /// How many states have been rejected for that.
    pub formula_failures: usize,
    /// In the last step.
    pub acted: Safeguards,
}

impl<'a, const N: usize> Stepper<'a, N> {
    pub fn new(equations: &'a dyn Equations<N>, q: Vec<[f64; N]>, cfl: Vec<f64>) -> Self {
        let cells = q.len();
        let mut stepper = Self {
            equations,
            linear: LinearStep::new(equations, &q),
            best: q.clone(),
            q,
            cfl,
            norms: [0.0; N],
            merit: 0.0,
            residual: vec![[0.0; N]; cells],
            scales: Scales::default(),
            rates: vec![[0.0; 2]; cells],
            lags: vec![1.0; if equations.is_lagged() { cells } else { 0 }],
            products: Products::default(),
            asked: vec![0.0; cells],
            largest_change: f64::MAX,
            mean_flow_change: f64::MAX,
            trial: vec![[0.0; N]; cells],
            contraction: 1.0,
            progress: Progress::new(cells),
            marching: Marching::new(),
            best_merit: f64::MAX,
            steps_since_best: 0,
            formula_fault: None,
            formula_failures: 0,
            acted: Safeguards::default(),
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
            (self.formula_fault, self.formula_failures) = (Some(fault), self.formula_failures + 1);
        }
        self.scales.weigh_down_outliers(&self.residual);
        self.merit = self.scales.norms(&self.residual).iter().map(|norm| norm * norm).sum::<f64>().sqrt();
    }

    pub fn rounding_error(&self) -> f64 {
        self.scales.rounding_error(self.equations, &self.q)
    }

    pub fn worst(&self) -> (usize, usize) {
        self.scales.worst(&self.residual)
    }

    pub fn least_cfl(&self) -> f64 {
        self.cfl.iter().copied().fold(f64::MAX, f64::min)
    }

    /// `needed` is the factor by which the residual has yet to fall. Returns the linear iterations taken.
    pub fn step(&mut self, needed: f64) -> usize {
        let (last_change, is_exact) = (self.largest_change, self.products.are_exact(self.largest_change));
        self.acted = Safeguards::default();
        self.acted.record(Safeguard::TimeMarching, self.marching.is_on());
        self.acted.record(Safeguard::ExactProducts, is_exact);
        self.choose_rates();
        // After Eisenstat and Walker (1996), and no tighter than the last step needs.
        let tolerance = (0.5 * self.contraction.powf(1.5)).clamp(TIGHTEST_FORCING, LOOSEST_FORCING);
        let tolerance = tolerance.max(0.5 * needed).min(0.1);
        let about = Linearisation {
            q: &self.q,
            scales: &self.scales,
            rates: &self.rates,
            lags: &self.lags,
            residual: (!is_exact).then_some(&self.residual),
        };
        let outcome = self.linear.step(
            self.equations,
            &about,
            &self.residual,
            (tolerance, last_change),
            &mut self.trial,
        );
        if outcome.reduction < MOST_LINEAR_REST && self.try_update() {
            let growth = match (outcome.is_poor(), self.largest_change < MILD) {
                (true, _) => 0.5,
                (false, false) => 3.0,
                (false, true) => 9.0,
            };
            cfl::adapt(
                &mut self.cfl,
                &self.equations.mesh().cells,
                &self.asked,
                self.marching.target(),
                growth,
            );
        } else {
            (self.contraction, self.largest_change) = (1.0, f64::MAX);
            cfl::cut_all(&mut self.cfl);
            self.acted.record(Safeguard::Rejected, true);
        }
        self.products.review([last_change, self.largest_change], self.contraction);
        self.review();
        outcome.iterations
    }

    /// Sets one over each cell's pseudo-time step.
    fn choose_rates(&mut self) {
        let (target, ceiling) = (self.marching.target(), self.marching.ceiling(self.merit));
        let (medium, cells, layout) =
            (self.equations.medium(), &self.equations.mesh().cells, self.equations.layout());
        let rates = (&mut self.rates, &mut self.cfl).into_par_iter().enumerate().with_min_len(CHUNK);
        rates.for_each(|(n, (rates, cfl))| {
            let damping = |i: usize| {
                let loss = self.residual[n][i] / self.scales.sizes[n][i];
                let is_signed = layout.has_stresses() && i == SHEAR_STRESS;
                loss.abs() * if loss > 0.0 || is_signed { DAMPING_OF_LOSS } else { DAMPING_OF_GAIN }
            };
            *cfl = cfl.min(ceiling);
            let damping = (TURBULENCE..N).map(damping).fold(0.0, f64::max)
                / (target * medium.density_of(&self.q[n]) * cells[n].volume);
            let [of_mean_flow, of_turbulence] = self.scales.rates[n];
            let stress = if layout.has_energy() { self.q[n][TURBULENCE].max(0.0) } else { 0.0 };
            let share = DAMPING_OF_MEAN_FLOW * stress / (stress + FAINT_STRESS * medium.drive.speed.powi(2));
            *rates =
                [of_mean_flow / *cfl + share * damping.min(of_mean_flow), of_turbulence / *cfl + damping];
        });
    }

    /// Turns the change in `trial` into the next state.
    fn advance(&mut self) {
        let (medium, mesh, layout) =
            (self.equations.medium(), self.equations.mesh(), &self.equations.layout());
        let sizes = &self.scales.sizes;
        let cells = (&self.q, &self.trial, sizes, &mut self.asked).into_par_iter().with_min_len(CHUNK);
        let of_mean_flow: Vec<f64> = cells
            .map(|(q, change, sizes, asked)| {
                let size = mean_flow_size(medium, q, change);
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
        let of_reversal = self.progress.share_of_reversal(&self.trial, sizes);
        self.acted.record(Safeguard::Reversed, of_reversal < 1.0);
        self.acted.record(Safeguard::UnderRelaxed, !cut.is_empty());
        let share = of_reversal / excess;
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
    fn try_update(&mut self) -> bool {
        let before = self.merit;
        self.advance();
        std::mem::swap(&mut self.q, &mut self.trial);
        self.evaluate();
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

    /// Looks for a stall. Where the shortest time step no longer helps, goes back to the best state.
    fn review(&mut self) {
        self.steps_since_best += 1;
        if self.merit < self.best_merit {
            self.best.copy_from_slice(&self.q);
            (self.best_merit, self.steps_since_best) = (self.merit, 0);
        }
        let has_diverged = self.least_cfl() <= cfl::LEAST && self.largest_change > 1.0;
        self.acted.record(Safeguard::ReturnedToBest, has_diverged);
        if has_diverged {
            if self.best_merit < self.merit {
                self.q.copy_from_slice(&self.best);
                self.evaluate();
                (self.contraction, self.largest_change) = (1.0, f64::MAX);
            }
            self.cfl.fill(0.1);
            // Coming back to the same state again would only repeat what followed.
            self.best_merit = f64::MAX;
        }
        let has_stalled = self.progress.has_stalled(self.merit) || has_diverged;
        if self.marching.review(self.merit, has_stalled) {
            self.progress.restart(self.merit);
        }
    }
}
