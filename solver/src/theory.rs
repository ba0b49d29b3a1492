//! Classical results that size the built-in flows and stand beside their answers.

use favre_numbers::curve::bisect;
use favre_physics::gas::Gas;

/// The recovery factor that defines T_aw in case files and results.
pub const RECOVERY_FACTOR: f64 = 0.89;

/// The outside and the wall of a boundary layer.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub gas: Gas,
    pub mach: f64,
    pub temperature: f64,
    /// `None` for an adiabatic wall.
    pub wall_temperature: Option<f64>,
}

impl Edge {
    pub fn recovery_temperature(&self) -> f64 {
        self.temperature * (1.0 + RECOVERY_FACTOR * (self.gas.total_temperature_ratio(self.mach) - 1.0))
    }

    pub fn wall(&self) -> f64 {
        self.wall_temperature.unwrap_or(self.recovery_temperature())
    }

    /// Walz's temperature at a share of the edge velocity.
    pub fn temperature_at(&self, share: f64) -> f64 {
        let recovery = self.recovery_temperature();
        self.wall() + (recovery - self.wall()) * share - (recovery - self.temperature) * share * share
    }

    /// a, and the angles that bound Van Driest's transformation ∫√(T_w/T) du/U = (angle − wall angle)/a.
    fn transformation(&self) -> (f64, f64, f64) {
        let recovery = self.recovery_temperature();
        let (a2, b) = ((recovery - self.temperature) / self.wall(), recovery / self.wall() - 1.0);
        let root = (b * b + 4.0 * a2).sqrt();
        (a2.sqrt(), (-b / root).asin(), ((2.0 * a2 - b) / root).asin())
    }

    /// The transformed edge velocity, over the edge velocity.
    pub fn transformed_speed(&self) -> f64 {
        let (a, wall, edge) = self.transformation();
        (edge - wall) / a
    }

    /// u/U at a share of the transformed edge velocity.
    pub fn untransformed(&self, share: f64) -> f64 {
        let (_, wall, edge) = self.transformation();
        ((wall + share * (edge - wall)).sin() - wall.sin()) / (edge.sin() - wall.sin())
    }

    /// Van Driest II with the Kármán-Schoenherr law (Hopkins and Inouye 1971). Re_θ is by the edge viscosity.
    pub fn van_driest_friction(&self, re_theta: f64) -> f64 {
        let compression = self.wall() / self.temperature / self.transformed_speed().powi(2);
        let incompressible =
            re_theta * self.gas.viscosity(self.temperature) / self.gas.viscosity(self.wall());
        let log = incompressible.max(2.0).log10();
        (compression * (17.08 * log * log + 25.11 * log + 6.012)).recip()
    }

    /// C_f √Re_x, which is also Re_θ/√Re_x, of a laminar layer, by Eckert's reference temperature.
    pub fn laminar_coefficient(&self) -> f64 {
        let reference = 0.28 * self.temperature + 0.5 * self.wall() + 0.22 * self.recovery_temperature();
        let viscosity_ratio = self.gas.viscosity(reference) / self.gas.viscosity(self.temperature);
        0.664 * (viscosity_ratio * self.temperature / reference).sqrt()
    }
}

/// The weak oblique shock that turns a stream by `deflection` radians.
#[derive(Debug, Clone, Copy)]
pub struct ObliqueShock {
    pub angle: f64,
    pub pressure_ratio: f64,
    pub temperature_ratio: f64,
    pub mach: f64,
}

impl ObliqueShock {
    /// `None` if the shock would detach.
    pub fn new(gamma: f64, mach: f64, deflection: f64) -> Option<Self> {
        let turn = |angle: f64| {
            let excess = (mach * angle.sin()).powi(2) - 1.0;
            (2.0 * excess / (angle.tan() * (mach * mach * (gamma + (2.0 * angle).cos()) + 2.0))).atan()
        };
        let mach_angle = mach.recip().asin();
        let steepest =
            bisect(mach_angle, std::f64::consts::FRAC_PI_2, |angle| turn(angle) - turn(angle + 1e-7));
        (turn(steepest) > deflection).then(|| {
            let angle = bisect(mach_angle - 1e-9, steepest, |angle| turn(angle) - deflection);
            let normal = (mach * angle.sin()).powi(2);
            let pressure_ratio = 1.0 + 2.0 * gamma / (gamma + 1.0) * (normal - 1.0);
            let density_ratio = (gamma + 1.0) * normal / ((gamma - 1.0) * normal + 2.0);
            let behind = (((gamma - 1.0) * normal + 2.0) / (2.0 * gamma * normal - gamma + 1.0)).sqrt();
            let temperature_ratio = pressure_ratio / density_ratio;
            Self { angle, pressure_ratio, temperature_ratio, mach: behind / (angle - deflection).sin() }
        })
    }
}
