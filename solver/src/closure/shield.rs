//! What the `shielded` model adds to the published closure.

use super::definition::constant_set;
use crate::math::Real;

constant_set! {
    Shield {
        shield_outer = 1.5,
        shield_viscous = 100.0,
        c_eps2_free = 2.05,
        x1 = 0.0, x2 = 0.0, x3 = 0.0, x4 = 0.0, x5 = 0.0, x6 = 0.0, x7 = 0.0, x8 = 0.0,
    }
}

impl Shield {
    /// w: 0 where the eddies are as large as their distance from the wall, and 1 in free shear.
    #[inline(always)]
    pub fn free_shear_weight<T: Real>(&self, k: T, epsilon: T, viscosity: T, distance: T) -> T {
        let reach = k / (epsilon * distance);
        let outer = k * reach.squared() * self.shield_outer.powi(2);
        let viscous = viscosity * reach / distance * self.shield_viscous;
        (outer.squared() + viscous.squared()).tanh().complement()
    }
}
