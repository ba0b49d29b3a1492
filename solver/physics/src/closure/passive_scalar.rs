//! Adds a passive scalar to any closure. It diffuses like heat, and the cells' input is its rate of production.

use super::formula::Stage;
use super::{Closure, Statistics, StressSources, Transport};
use crate::state::{FlowState, Point, TURBULENCE};
use crate::tensor::Vector;
use crate::unknowns::{Kind, Layout, OnWall, Unknown};
use favre_numbers::Real;

/// `closure` has `M` unknowns, and the scalar is one more.
#[derive(Debug, Clone)]
pub struct WithScalar<C, const M: usize> {
    pub closure: C,
    /// The molecular Schmidt number.
    pub schmidt: f64,
    /// Its value in a stream.
    pub of_state: fn(&FlowState) -> f64,
}

#[inline(always)]
fn leading<T: Copy, const M: usize>(values: &[T]) -> [T; M] {
    std::array::from_fn(|i| values[i])
}

#[inline(always)]
fn followed_by<T: Copy, const N: usize>(values: &[T], last: T) -> [T; N] {
    std::array::from_fn(|i| if i < values.len() { values[i] } else { last })
}

impl<C: Closure<M>, const M: usize, const N: usize> Closure<N> for WithScalar<C, M> {
    const LAYOUT: Layout<N> = {
        assert!(N == M + 1);
        let mut all = [Unknown { name: "scalar", kind: Kind::Fraction, on_wall: OnWall::ZeroGradient }; N];
        all.split_at_mut(M).0.copy_from_slice(&C::LAYOUT.0);
        Layout::new(all.split_at(TURBULENCE).1)
    };
    const IS_LAGGED: bool = C::IS_LAGGED;

    #[inline(always)]
    fn kinetic_energy<T: Real>(&self, q: &[T; N]) -> T {
        self.closure.kinetic_energy(&leading(q))
    }

    #[inline(always)]
    fn transport<T: Real>(&self, at: &Point<T, N>, n: Vector<T>) -> Transport<T, N> {
        let Transport {
            stress,
            conductivity,
            coupling,
            withheld,
            diffusion,
            azimuthal_diffusion,
            energy_diffusion,
        } = self.closure.transport(&at.leading(), n);
        let own = (at.viscosity * self.schmidt.recip() + conductivity) * at.gradient[M].dot(n);
        let diffusion = followed_by(&diffusion, own);
        Transport {
            stress,
            conductivity,
            coupling,
            withheld,
            diffusion,
            azimuthal_diffusion,
            energy_diffusion,
        }
    }

    #[inline(always)]
    fn sources<T: Real>(&self, at: &Point<T, N>) -> [T; N] {
        followed_by(&self.closure.sources(&at.leading()), at.density * at.input)
    }

    fn on_wall<T: Real>(&self, viscosity: T, distance: f64) -> [T; N] {
        followed_by(&self.closure.on_wall(viscosity, distance), T::of(0.0))
    }

    fn unknowns(&self, state: &FlowState, viscosity: f64, distance: f64) -> [f64; N] {
        followed_by(&self.closure.unknowns(state, viscosity, distance), (self.of_state)(state))
    }

    fn statistics(&self, at: &Point<f64, N>) -> Statistics {
        self.closure.statistics(&at.leading())
    }

    fn scales(&self, q: &[f64; N]) -> (f64, f64) {
        self.closure.scales(&leading(q))
    }

    fn stress_sources(&self, at: &Point<f64, N>) -> Option<StressSources<f64>> {
        self.closure.stress_sources(&at.leading())
    }

    fn formula_fault(&self, at: &Point<f64, N>, stage: Stage) -> Option<String> {
        self.closure.formula_fault(&at.leading(), stage)
    }
}
