//! What the `shielded` model adds to the published closure. docs/shielded.md gives the reasons.

use super::Turbulence;
use super::definition::constant_set;
use favre_numbers::Real;

constant_set! {
    Shield {
        shield_outer = 1.5,
        shield_viscous = 100.0,
        c_eps2_free = 2.012,
        c_eps2_viscous = 0.566,
        re_viscous = 100.0,
        c_density = 1.16,
        c_yap = 0.83,
        longest_eddy = 3.5,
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

    /// C_ε2, from its value in wall layers at high Reynolds number. `damping` is f.
    #[inline(always)]
    pub fn c_eps2<T: Real, const SPATIAL: bool>(
        &self,
        wall_value: f64,
        t: &Turbulence<T, SPATIAL>,
        damping: T,
    ) -> T {
        let viscous_scale = t.viscosity * t.epsilon * self.re_viscous;
        let low_reynolds = damping * viscous_scale / (viscous_scale + t.k.squared());
        (low_reynolds * self.c_eps2_viscous + wall_value).towards(T::of(self.c_eps2_free), t.free_shear)
    }

    /// A source of ε_s, over ρ ε_s, that holds eddies near a wall to its distance, after Yap (1987). `damping` is f.
    #[inline(always)]
    pub fn length_limit<T: Real>(&self, k: T, epsilon: T, distance: T, damping: T) -> T {
        let ratio = damping * k * k.sqrt() / (epsilon * distance * self.longest_eddy);
        (ratio - 1.0).smooth_ramp(0.05) * ratio.squared() * epsilon / k * self.c_yap
    }

    /// The exponent a by which wall layers diffuse ρ^a R_ij, after Catris and Aupoix (2000).
    #[inline(always)]
    pub fn density_exponent<T: Real>(&self, free_shear: T) -> T {
        free_shear.complement() * self.c_density
    }
}
