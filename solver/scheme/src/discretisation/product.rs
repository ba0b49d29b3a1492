//! The scaled Jacobian, with its pseudo-time term, times a direction.

use super::Discretisation;
use super::kernels::{Terms, inertia};
use crate::newton::Linearisation;
use favre_numbers::Dual;
use favre_numbers::lanes::Runner;
use favre_physics::closure::Closure;
use favre_physics::flux::MASS;
use favre_physics::state::TURBULENCE;
use rayon::prelude::*;

/// The largest relative change of any unknown in a difference.
const NUDGE: f64 = 1e-6;

fn change<const N: usize>(about: &Linearisation<'_, N>, direction: &[[f32; N]], cell: usize) -> [f64; N] {
    std::array::from_fn(|i| f64::from(direction[cell][i]) * about.scales.sizes[cell][i])
}

fn duals<const N: usize>(q: &[f64; N], change: [f64; N]) -> [Dual<f64>; N] {
    std::array::from_fn(|i| Dual::new(q[i], change[i]))
}

impl<const N: usize, C: Closure<N>, R: Runner> Discretisation<N, C, R> {
    /// Exactly, by dual numbers.
    pub(super) fn derivative(
        &self,
        about: &Linearisation<'_, N>,
        direction: &[[f32; N]],
        product: &mut [[f32; N]],
    ) {
        let (terms, change) =
            (Terms { lags: about.lags, ..Terms::ALL }, |cell| change(about, direction, cell));
        self.evaluate(
            terms,
            |cell| duals(&about.q[cell], change(cell)),
            product,
            |patch, scratch, product| {
                for ((slot, result), cell) in product.iter_mut().enumerate().zip(patch.own.clone()) {
                    let mut slopes =
                        scratch.residuals.at(slot).numbers::<Dual<f64>, N>().map(|part| part.slope);
                    if let Some(forcing) = self.forcing.get(cell) {
                        (TURBULENCE..N).for_each(|i| slopes[i] += change(cell)[i] * forcing[MASS]);
                    }
                    *result = self.finish(about, (cell, patch.volume(slot)), change(cell), slopes);
                }
            },
        );
    }

    /// By a difference from the `residual` at `about`, which takes less than half as long.
    pub(super) fn difference(
        &self,
        about: &Linearisation<'_, N>,
        residual: &[[f64; N]],
        direction: &[[f32; N]],
        product: &mut [[f32; N]],
    ) {
        // The bits of numbers without a sign are in the order of their sizes, and integers compare faster.
        let largest = |part: &[f32]| part.iter().map(|entry| entry.abs().to_bits() as i32).max();
        let largest = direction.as_flattened().par_chunks(1 << 14).filter_map(largest).max().unwrap_or(0);
        let step = NUDGE / f64::from(f32::from_bits(largest as u32).max(f32::MIN_POSITIVE));
        let nudged = |cell: usize| {
            let change = change(about, direction, cell);
            std::array::from_fn(|i| about.q[cell][i] + step * change[i])
        };
        self.evaluate(Terms::ALL, nudged, product, |patch, scratch, product| {
            let per_step = step.recip();
            for ((slot, result), cell) in product.iter_mut().enumerate().zip(patch.own.clone()) {
                let slopes =
                    std::array::from_fn(|i| (scratch.residuals.get(i, slot) - residual[cell][i]) * per_step);
                *result =
                    self.finish(about, (cell, patch.volume(slot)), change(about, direction, cell), slopes);
            }
        });
    }

    /// Adds the pseudo-time term to the `slopes` of a cell's residual, and scales them.
    #[inline(always)]
    fn finish(
        &self,
        about: &Linearisation<'_, N>,
        (cell, volume): (usize, f64),
        change: [f64; N],
        slopes: [f64; N],
    ) -> [f32; N] {
        let held = self.held(about, (cell, volume), change);
        std::array::from_fn(|i| ((slopes[i] + held[i]) * about.scales.weights[cell][i]) as f32)
    }

    /// A cell's pseudo-time term.
    #[inline(always)]
    fn held(&self, about: &Linearisation<'_, N>, (cell, volume): (usize, f64), change: [f64; N]) -> [f64; N] {
        let q = &about.q[cell];
        let rates =
            about.rates_per_volume(&self.physics.medium, cell).map(|rate| Dual::constant(rate * volume));
        let held = inertia(&self.physics, &duals(q, change), rates);
        std::array::from_fn(|i| {
            // As in the residual, the turbulence equations are taken less the mass equation.
            let carried = if i < TURBULENCE { 0.0 } else { q[i] * held[MASS].slope };
            held[i].slope - carried
        })
    }
}
