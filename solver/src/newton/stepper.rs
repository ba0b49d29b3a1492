//! One implicit step in pseudo-time, and the choice of the next step's size.

use super::update::advance;
use super::{Equations, LinearStep, Linearisation, Scales};
use crate::tune;
use favre_meshes::Across;
use rayon::prelude::*;

pub struct Stepper<'a, const N: usize> {
    equations: &'a dyn Equations<N>,
    pub q: Vec<[f64; N]>,
    /// Each cell's Courant number.
    pub courant: Vec<f64>,
    pub norms: [f64; N],
    residual: Vec<[f64; N]>,
    scales: Scales<N>,
    linear: LinearStep<N>,
    /// The size of the last update asked of each cell.
    asked: Vec<f64>,
    trial: Vec<[f64; N]>,
    /// How much of the residual the last step left.
    contraction: f64,
}

pub struct Taken {
    pub linear_iterations: usize,
    pub accepted: bool,
    /// The largest update asked of any cell: above 1 if it had to be cut.
    pub largest_change: f64,
}

fn length(norms: &[f64]) -> f64 {
    norms.iter().map(|norm| norm * norm).sum::<f64>().sqrt()
}

impl<'a, const N: usize> Stepper<'a, N> {
    pub fn new(equations: &'a dyn Equations<N>, q: Vec<[f64; N]>, courant: Vec<f64>) -> Self {
        let (blank, asked) = (vec![[0.0; N]; q.len()], vec![0.0; q.len()]);
        let (linear, scales) = (LinearStep::new(equations), Scales::default());
        let (residual, trial) = (blank.clone(), blank);
        let mut stepper = Self { equations, q, courant, norms: [0.0; N], residual, scales, linear, asked, trial, contraction: 1.0 };
        stepper.evaluate();
        stepper
    }

    fn evaluate(&mut self) {
        self.equations.residual(&self.q, &mut self.residual);
        self.scales.update(self.equations, &self.q);
        self.norms = self.scales.norms(&self.residual);
    }

    /// The residual's norm, with no cell counting for more than a small share.
    fn merit(&self) -> f64 {
        let soft = tune("SOFT", 1.0);
        let squares = self.residual.as_flattened().iter().zip(self.scales.weights.as_flattened()).map(|(r, w)| (r * w).powi(2));
        squares.map(|square| square / (1.0 + square / (soft * soft))).sum::<f64>().sqrt()
    }

    pub fn worst(&self) -> (usize, usize) {
        self.scales.worst(&self.residual)
    }

    pub fn least_courant(&self) -> f64 {
        self.courant.iter().copied().fold(f64::MAX, f64::min)
    }

    /// `needed` is the factor by which the residual has yet to fall.
    pub fn step(&mut self, needed: f64) -> Taken {
        let raw = self.merit();
        let mut rates: Vec<[f64; 2]> = self.scales.rates.iter().zip(&self.courant).map(|(r, c)| r.map(|rate| rate / c)).collect();
        let kd = tune("KD", 0.3);
        let (kappa, soft) = (tune("KAPPA", 0.5), tune("SOFT", 1.0));
        for (n, cell) in self.equations.mesh().cells.iter().enumerate() {
            let mass = self.equations.medium().density_of(&self.q[n]) * cell.volume;
            let (mut fastest, mut largest) = (0.0_f64, 0.0_f64);
            for i in 4..N {
                let r = self.residual[n][i] / self.scales.sizes[n][i];
                fastest = fastest.max(if r > 0.0 || (N == 9 && i == 7) { r.abs() * kd } else { -r });
                largest = largest.max(self.residual[n][i].abs() * self.scales.weights[n][i]);
            }
            rates[n][1] += kappa * fastest / mass;
            for i in 4..N {
                self.scales.weights[n][i] /= 1.0 + largest / soft;
            }
        }
        let about = Linearisation { q: &self.q, scales: &self.scales, rates: &rates };
        let tolerance = (0.5 * self.contraction.powi(2)).clamp(tune("TMIN", 1e-3), tune("TMAX", 0.05)).max(0.3 * needed).min(0.1);
        self.linear.prepare(self.equations, &about);
        let outcome = self.linear.solve(self.equations, &about, &self.residual, (tolerance, tune("KMAX", 40.0) as usize), &mut self.trial);
        let mut taken = Taken { linear_iterations: outcome.iterations, accepted: false, largest_change: f64::MAX };
        
        if outcome.reduction < 0.7 {
            let (medium, positive) = (self.equations.medium(), self.equations.is_positive());
            let cells = (&self.q, &mut self.trial, &self.scales.sizes, &mut self.asked).into_par_iter().with_min_len(1024);
            cells.for_each(|(q, trial, sizes, asked)| (*trial, *asked) = advance(medium, positive, q, trial, sizes));
            taken.largest_change = self.asked.iter().copied().fold(0.0, f64::max);
            std::mem::swap(&mut self.q, &mut self.trial);
            self.evaluate();
            self.contraction = self.merit() / raw;
            taken.accepted = self.contraction < tune("REJ", 10.0);
            if !taken.accepted {
                std::mem::swap(&mut self.q, &mut self.trial);
                self.evaluate();
            }
        }
        if tune("V", 0.0) > 0.0 {
            let m = self.equations.mesh();
            let big = (0..self.q.len()).max_by(|&a, &b| self.asked[a].total_cmp(&self.asked[b])).unwrap();
            let (w, e) = self.worst();
            let mean = (self.courant.iter().map(|c| c.ln()).sum::<f64>() / self.q.len() as f64).exp();
            eprintln!("n={} res {:.2e} cfl {:.1e}/{:.1e} lin {:2} {:.0e} ok {} big {:.1e} at {}{:?} cut {} worst {}{:?} eq {} {:?}", self.q.len(), length(&self.norms), self.least_courant(), mean, outcome.iterations, outcome.reduction, taken.accepted as u8, self.asked[big], m.cells[big].block, m.cells[big].index, self.asked.iter().filter(|a| **a > 1.0).count(), m.cells[w].block, m.cells[w].index, e, self.linear.preconditioner);
            if tune("V", 0.0) > 1.0 { eprintln!("    {:?}", self.q[big].map(|x| format!("{x:.3e}"))); }
        }
        if taken.accepted {
            self.adapt(if outcome.reduction > tune("LINOK", 0.2) { 0.5 } else { tune("GROW", 3.0) });
        } else {
            self.contraction = 1.0;
            self.courant.iter_mut().for_each(|courant| *courant = courant.min(1e3) * 0.2);
        }
        taken
    }

    /// Lengthens the steps where the update was mild, and shortens them where it was not.
    fn adapt(&mut self, growth: f64) {
        let cells = &self.equations.mesh().cells;
        let largest = self.asked.iter().copied().fold(0.0, f64::max);
        let growth = if growth > 1.0 && largest < 0.3 { growth * tune("FAST", 3.0) } else { growth };
        let [global, target, shrink, cap, nb] = [tune("GLOBAL", 0.0), tune("TARGET", 1.0), tune("SHRINK", 0.3), tune("CAP", 1e3), tune("NB", 2.0)];
        for (courant, asked) in self.courant.iter_mut().zip(&self.asked) {
            let asked = if global > 0.0 { largest } else { *asked };
            let factor = (target / asked).max(shrink).min(growth);
            *courant = (if factor < 1.0 { courant.min(cap) } else { *courant } * factor).clamp(1e-3, 1e12);
        }
        // A cell's step may be only so much longer than its neighbours'.
        for cell in (0..cells.len()).chain((0..cells.len()).rev()) {
            for beyond in cells[cell].neighbours {
                if let Across::Cell(other) = beyond {
                    self.courant[cell] = self.courant[cell].min(nb * self.courant[other as usize]);
                }
            }
        }
    }
}
