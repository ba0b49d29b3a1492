//! A floor under the smallest principal stress.
//!
//! Neither SSG nor LRR nor the diffusion (25) keeps the stresses realizable where weak turbulence meets a shock or
//! a leading edge, and there the equations have no physical solution. The floor is a return to isotropy that is
//! exactly zero in ordinary turbulence, grows without bound as a principal stress vanishes, and leaves k alone.

use crate::math::{Real, Tensor, blend};
use crate::state::{Point, stress};

/// The flatness below which the floor acts, far from walls and on them.
pub const THRESHOLDS: (f64, f64) = (0.02, 3e-4);

/// Lumley's flatness: 1 in isotropic turbulence, and 0 where a principal stress vanishes.
#[inline(always)]
pub fn flatness<T: Real>(r: Tensor<T>) -> T {
    (r.xx * r.yy - r.xy.squared()) * r.zz * 27.0 / (r.trace().squared() * r.trace())
}

/// The floor's source of ρR_ij. `frequency` is ε/k, and `outer` goes from 0 on a wall to 1 far from it.
#[inline(always)]
pub fn floor<T: Real>(at: &Point<T, 9>, frequency: T, outer: T) -> Tensor<T> {
    let (r, strain) = (stress(&at.q), at.deformation().strain);
    let threshold = blend(outer, THRESHOLDS.0, THRESHOLDS.1);
    let shortfall = (threshold / flatness(r) - 1.0).max(T::of(0.0));
    let rate = (strain.contract(strain) + frequency.squared()).sqrt();
    r.deviator() * (-at.density * rate * shortfall.squared() / (shortfall + 1.0))
}
