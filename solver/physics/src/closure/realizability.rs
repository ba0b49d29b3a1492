//! A floor under the smallest principal stress.
//!
//! Neither SSG nor LRR nor the diffusion (25) keeps the stresses realizable where weak turbulence meets a shock or
//! a leading edge, and there the equations have no physical solution. The floor is a return to isotropy that is
//! exactly zero in ordinary turbulence, grows without bound as a principal stress vanishes, and leaves k alone.

use crate::state::{NO_WALL, Point, stress};
use crate::tensor::Tensor;
use favre_numbers::Real;

/// Lumley's flatness: 1 in isotropic turbulence, about 0.5 in shear, and 0 where a principal stress vanishes.
#[inline(always)]
pub fn flatness<T: Real>(r: Tensor<T>) -> T {
    (r.xx * r.yy - r.xy.squared()) * r.zz * 27.0 / (r.trace().squared() * r.trace())
}

/// The floor's source of ρR_ij. It acts where the flatness is below `threshold`. `frequency` is ε/k.
#[inline(always)]
pub fn floor<T: Real>(at: &Point<T, 9>, frequency: T, threshold: T) -> Tensor<T> {
    let (r, strain) = (stress(&at.q), at.deformation().strain);
    let shortfall = (threshold / flatness(r) - 1.0).max(T::of(0.0));
    let rate = (strain.contract(strain) + frequency.squared()).sqrt();
    r.deviator() * (-at.density * rate * shortfall.squared() / (shortfall + 1.0))
}

/// The share of the threshold that holds at a point, where `damping` is f. Two places are flat by nature and are
/// left alone: the edges of a layer with no walls, and a turbulent sublayer. The sublayer has k ≈ 0.1 (S d)², and a
/// laminar layer has far less.
#[inline(always)]
pub fn threshold_share<T: Real>(at: &Point<T, 9>, damping: T) -> T {
    let strain = at.deformation().strain;
    let weak = (strain.contract(strain) * at.wall.distance.squared() * 0.004).squared();
    let laminar = weak / (weak + stress(&at.q).trace().squared());
    let outer = (at.wall.distance - 0.5 * NO_WALL).if_positive(T::of(0.2), T::of(1.0));
    (laminar * 0.5 + 1e-3).towards(outer, damping)
}
