//! The deviatoric pressure-strain correlation Φ_ij.

use super::Turbulence;
use super::definition::{Values, options};
use crate::tensor::Symmetric;
use favre_numbers::Real;

options! {
    PressureStrain {
        Ssg {
            name: "ssg",
            formula: "Φ = −(c1 ε + c1_star P) b + c2 ε dev(b²) + c3 k dev(bS + Sb) + c4 k (Wb − bW) \
                      + c_strain k (1 − c_star √(b:b)) dev(S)",
            source: "Speziale and Sarkar 1991, (32)",
            constants: [c1 = 3.4, c1_star = 1.8, c2 = 4.2, c3 = 1.25, c4 = 0.4, c_strain = 0.8, c_star = 1.62],
        },
        Lrr {
            name: "lrr",
            formula: "Φ = −c1 ε_s b + c2 k dev(S) + c3 k dev(bS + Sb) + c4 k (Wb − bW)",
            source: "Launder, Reece and Rodi 1975, as Hanafi and Khlifi 2016, (48)",
            constants: [c1 = 3.0, c2 = 0.8, c3 = 1.75, c4 = 1.31],
        },
        Adumitroaie {
            name: "adumitroaie",
            formula: "lrr with c3 + c_mach M_t and c4 − c_mach M_t",
            source: "Adumitroaie, Ristorcelli and Taulbee 1999, after Hanafi and Khlifi 2016, (52)",
            constants: [c1 = 3.0, c2 = 0.8, c3 = 1.75, c4 = 1.31, c_mach = 0.3],
        },
        HanafiKhlifi {
            name: "hanafi-khlifi",
            formula: "lrr with c3 + F and c4 − F; F = M_t² (f_b − exp(−(f_a M_g)²))/(1 + f_b M_t²)",
            source: "Hanafi and Khlifi 2016, (46)",
            constants: [c1 = 3.0, c2 = 0.8, c3 = 1.75, c4 = 1.31, f_a = 0.9, f_b = 4.2],
        },
    }
}

impl PressureStrain {
    /// `dissipation` is the total, ε_s + ε_c.
    #[inline(always)]
    pub fn coefficients<T: Real, const SPATIAL: bool>(
        self,
        constants: &Values,
        t: &Turbulence<T, SPATIAL>,
        dissipation: T,
    ) -> Coefficients<T> {
        match self {
            Self::Ssg => ssg(constants, t, dissipation),
            Self::Lrr => lrr(constants, t, T::of(0.0)),
            Self::Adumitroaie => lrr(constants, t, t.mach_squared.sqrt() * constants[4]),
            Self::HanafiKhlifi => lrr(constants, t, t.hanafi_khlifi_function(constants[4], constants[5])),
        }
    }
}

/// The factors of the five tensors that every model here is made of.
pub struct Coefficients<T> {
    pub anisotropy: T,
    pub anisotropy_squared: T,
    pub strain: T,
    pub anisotropy_strain: T,
    pub anisotropy_rotation: T,
}

impl<T: Real> Coefficients<T> {
    #[inline(always)]
    pub fn times(self, factor: T) -> Self {
        Self {
            anisotropy: self.anisotropy * factor,
            anisotropy_squared: self.anisotropy_squared * factor,
            strain: self.strain * factor,
            anisotropy_strain: self.anisotropy_strain * factor,
            anisotropy_rotation: self.anisotropy_rotation * factor,
        }
    }

    #[inline(always)]
    pub fn correlation<const SPATIAL: bool>(&self, t: &Turbulence<T, SPATIAL>) -> Symmetric<T, SPATIAL> {
        let b = t.anisotropy;
        (b * self.anisotropy
            + b.squared() * self.anisotropy_squared
            + t.strain * self.strain
            + b.with_strain(t.strain) * self.anisotropy_strain
            + b.with_rotation(t.rotation) * self.anisotropy_rotation)
            .deviator()
    }
}

/// √(b:b), rounded off so that it has a derivative in isotropic turbulence.
#[inline(always)]
pub fn anisotropy_norm<T: Real, const SPATIAL: bool>(t: &Turbulence<T, SPATIAL>) -> T {
    (t.anisotropy.contract(t.anisotropy) + 1e-10).sqrt()
}

#[inline(always)]
fn ssg<T: Real, const SPATIAL: bool>(
    constants: &Values,
    t: &Turbulence<T, SPATIAL>,
    epsilon: T,
) -> Coefficients<T> {
    let [c1, c1_star, c2, c3, c4, c_strain, c_star, ..] = *constants;
    Coefficients {
        anisotropy: -(epsilon * c1 + t.production * c1_star),
        anisotropy_squared: epsilon * c2,
        strain: t.k * (anisotropy_norm(t) * c_star).complement() * c_strain,
        anisotropy_strain: t.k * c3,
        anisotropy_rotation: t.k * c4,
    }
}

#[inline(always)]
fn lrr<T: Real, const SPATIAL: bool>(
    constants: &Values,
    t: &Turbulence<T, SPATIAL>,
    shift: T,
) -> Coefficients<T> {
    let [c1, c2, c3, c4, ..] = *constants;
    let shift = shift * t.free_shear;
    Coefficients {
        anisotropy: t.epsilon * -c1,
        anisotropy_squared: T::of(0.0),
        strain: t.k * c2,
        anisotropy_strain: t.k * (shift + c3),
        anisotropy_rotation: t.k * (-shift + c4),
    }
}
