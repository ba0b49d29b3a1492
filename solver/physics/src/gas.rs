//! A calorically perfect gas whose viscosity follows Sutherland's law or a power law.

use favre_numbers::Real;

const SUTHERLAND_TEMPERATURE: f64 = 273.15;

#[derive(Debug, Clone, Copy, PartialEq, serde::Deserialize)]
pub struct Gas {
    pub gamma: f64,
    pub gas_constant: f64,
    pub prandtl: f64,
    /// At 273.15 K.
    pub reference_viscosity: f64,
    #[serde(default)]
    pub sutherland_constant: f64,
    /// With it, μ ∝ T^exponent.
    pub viscosity_exponent: Option<f64>,
}

impl Gas {
    pub const AIR: Gas = Gas {
        gamma: 1.4,
        gas_constant: 287.05,
        prandtl: 0.72,
        reference_viscosity: 1.716e-5,
        sutherland_constant: 110.4,
        viscosity_exponent: None,
    };

    #[inline(always)]
    pub fn cp(&self) -> f64 {
        self.gamma * self.gas_constant / (self.gamma - 1.0)
    }

    #[inline(always)]
    pub fn density<T: Real>(&self, pressure: T, temperature: T) -> T {
        pressure / (temperature * self.gas_constant)
    }

    #[inline(always)]
    pub fn sound_speed_squared<T: Real>(&self, temperature: T) -> T {
        temperature * (self.gamma * self.gas_constant)
    }

    pub fn sound_speed(&self, temperature: f64) -> f64 {
        self.sound_speed_squared(temperature).sqrt()
    }

    #[inline(always)]
    pub fn viscosity<T: Real>(&self, temperature: T) -> T {
        if let Some(exponent) = self.viscosity_exponent {
            return (temperature * SUTHERLAND_TEMPERATURE.recip()).powf(exponent) * self.reference_viscosity;
        }
        let factor = self.reference_viscosity * (SUTHERLAND_TEMPERATURE + self.sutherland_constant)
            / (SUTHERLAND_TEMPERATURE * SUTHERLAND_TEMPERATURE.sqrt());
        temperature * temperature.sqrt() * factor / (temperature + self.sutherland_constant)
    }

    /// d ln μ/d ln T
    #[inline(always)]
    pub fn viscosity_slope<T: Real>(&self, temperature: T) -> T {
        match self.viscosity_exponent {
            Some(exponent) => T::of(exponent),
            None => T::of(self.sutherland_constant) / (temperature + self.sutherland_constant) + 0.5,
        }
    }

    /// T_0/T
    pub fn total_temperature_ratio(&self, mach: f64) -> f64 {
        1.0 + 0.5 * (self.gamma - 1.0) * mach * mach
    }

    /// p_0/p
    pub fn total_pressure_ratio(&self, mach: f64) -> f64 {
        self.isentropic_pressure_ratio(self.total_temperature_ratio(mach))
    }

    /// The Mach number at which p_0/p is `ratio`; 0 if that is below 1.
    pub fn mach_from_pressure_ratio(&self, ratio: f64) -> f64 {
        (2.0 * (ratio.max(1.0).powf(1.0 - self.gamma.recip()) - 1.0) / (self.gamma - 1.0)).sqrt()
    }

    /// p_2/p_1 along an isentrope, from T_2/T_1.
    #[inline(always)]
    pub fn isentropic_pressure_ratio<T: Real>(&self, temperature_ratio: T) -> T {
        temperature_ratio.powf(self.gamma / (self.gamma - 1.0))
    }
}
