//! Walls, mirror planes and the axis.

use super::{BoundaryFace, Kind, set_velocity};
use crate::closure::Closure;
use crate::state::{Medium, TEMPERATURE, TURBULENCE, set_stress, stress, velocity};
use crate::tensor::Vector;
use crate::unknowns::{Layout, OnWall};
use favre_numbers::Real;

impl<const N: usize> BoundaryFace<N> {
    pub(super) fn wall<T: Real, C: Closure<N>>(
        &self,
        medium: &Medium,
        closure: &C,
        inside: &[T; N],
        pressure: T,
    ) -> [T; N] {
        let temperature = match self.kind {
            Kind::Wall { temperature: Some(wall) } => T::of(wall - medium.reference.temperature),
            Kind::HeatFluxWall { heat_flux } => {
                inside[TEMPERATURE] - self.temperature_step(medium, medium.temperature_of(inside), heat_flux)
            }
            _ => inside[TEMPERATURE],
        };
        let mean_flow = [pressure, T::of(0.0), T::of(0.0), temperature];
        let mut q = closure.on_wall(medium.kinematic_viscosity_of(&mean_flow), self.distance);
        q[..TURBULENCE].copy_from_slice(&mean_flow);
        std::array::from_fn(|i| if C::LAYOUT.0[i].on_wall == OnWall::ZeroGradient { inside[i] } else { q[i] })
    }

    /// By how much the wall is colder than the first cell. The conductivity is the wall's, so this is a fixed point.
    fn temperature_step<T: Real>(&self, medium: &Medium, temperature: T, heat_flux: f64) -> T {
        let load = heat_flux * self.distance * medium.gas.prandtl / medium.gas.cp();
        (0..6).fold(T::of(0.0), |step, _| {
            (medium.gas.viscosity(temperature - step).recip() * load).min(temperature * 0.5)
        })
    }

    /// No direction across the axis is preferred, so R22 = R33 there.
    pub(super) fn on_axis<T: Real>(&self, layout: Layout<N>, inside: &[T; N]) -> [T; N] {
        let mut q = self.without_crossflow(layout, inside);
        if layout.has_stresses() {
            let across = (q[TURBULENCE + 1] + q[TURBULENCE + 2]) * 0.5;
            (q[TURBULENCE + 1], q[TURBULENCE + 2]) = (across, across);
        }
        q
    }

    pub(super) fn without_crossflow<T: Real>(&self, layout: Layout<N>, inside: &[T; N]) -> [T; N] {
        let (mut q, n) = (*inside, Vector::of(self.normal));
        set_velocity(&mut q, velocity(inside) - n * velocity(inside).dot(n));
        if layout.has_stresses() {
            set_stress(&mut q, stress(inside).mirror_symmetric(n));
        }
        q
    }
}
