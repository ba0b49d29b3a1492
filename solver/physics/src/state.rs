//! The unknowns of a cell, and the flow at a point as the closures see it.

use crate::gas::{Gas, Gases, Molecular};
use crate::tensor::{Skew, Symmetric, Tensor, Vector};
use crate::unknowns::Layout;
use favre_numbers::Real;

/// Positions among a cell's unknowns. Pressure and temperature are held relative to the reference state, which
/// keeps their small differences exact at low Mach number.
/// The equations are mass, momentum and energy, in the same order.
pub const PRESSURE: usize = 0;
pub const U: usize = 1;
pub const V: usize = 2;
pub const TEMPERATURE: usize = 3;
/// The first of the closure's unknowns.
pub const TURBULENCE: usize = 4;
/// A stress closure has R11, R22, R33 and R12, and then its scale variable, here.
pub const SCALE: usize = 8;

/// Keeps ratios finite where the turbulence vanishes.
pub const TINY: f64 = 1e-30;

#[inline(always)]
pub fn velocity<T: Real>(q: &[T]) -> Vector<T> {
    Vector::new(q[U], q[V])
}

/// Its magnitude, rounded off so that it has a derivative at zero.
#[inline(always)]
pub fn vorticity<T: Real>(gradient: &[Vector<T>]) -> T {
    (gradient[U].y - gradient[V].x).smooth_abs(T::of(1e-10))
}

#[inline(always)]
pub fn stress<T: Real>(q: &[T]) -> Tensor<T> {
    Tensor::plane([q[TURBULENCE], q[TURBULENCE + 1], q[TURBULENCE + 2], q[TURBULENCE + 3]])
}

#[inline(always)]
pub fn set_stress<T: Real>(q: &mut [T], stress: Tensor<T>) {
    q[TURBULENCE..SCALE].copy_from_slice(&stress.components());
}

/// The flow at a point, in terms that every closure understands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FlowState {
    pub pressure: f64,
    pub velocity: [f64; 2],
    pub temperature: f64,
    /// R11, R22, R33 and R12.
    pub stress: [f64; 4],
    /// ε_s, without the viscous part near walls.
    pub dissipation: f64,
    /// The second gas's share of the mass.
    pub fraction: f64,
}

impl FlowState {
    pub fn kinetic_energy(&self) -> f64 {
        0.5 * (self.stress[0] + self.stress[1] + self.stress[2])
    }

    pub fn speed(&self) -> f64 {
        (self.velocity[0].powi(2) + self.velocity[1].powi(2)).sqrt()
    }

    pub fn density(&self, gas: &Gases) -> f64 {
        gas.at(self.fraction).density(self.pressure, self.temperature)
    }

    pub fn viscosity(&self, gas: &Gases) -> f64 {
        gas.at(self.fraction).viscosity(self.temperature)
    }

    pub fn cp(&self, gas: &Gases) -> f64 {
        gas.at(self.fraction).cp(self.temperature)
    }

    pub fn sound_speed(&self, gas: &Gases) -> f64 {
        gas.at(self.fraction).sound_speed(self.temperature)
    }

    pub fn mach(&self, gas: &Gases) -> f64 {
        self.speed() / self.sound_speed(gas)
    }

    pub fn total_pressure(&self, gas: &Gases) -> f64 {
        self.pressure * gas.at(self.fraction).total_pressure_ratio(self.temperature, self.speed())
    }

    pub fn total_temperature(&self, gas: &Gases) -> f64 {
        gas.at(self.fraction).total_temperature(self.temperature, self.speed())
    }

    /// The state with the same totals at another Mach number, along the unit vector `direction`.
    pub fn at_mach(&self, gas: &Gases, mach: f64, direction: [f64; 2]) -> Self {
        let (own, total) = (gas.at(self.fraction), self.total_temperature(gas));
        let temperature = own.static_temperature(total, mach);
        Self {
            pressure: self.total_pressure(gas) / own.pressure_ratio(temperature, total),
            velocity: direction.map(|part| part * mach * own.sound_speed(temperature)),
            temperature,
            ..*self
        }
    }

    /// The Mach number that it would reach on expanding to `pressure`.
    pub fn mach_at(&self, gas: &Gases, pressure: f64) -> f64 {
        let ratio = self.total_pressure(gas) / pressure;
        gas.at(self.fraction).mach_from_pressure_ratio(self.total_temperature(gas), ratio)
    }

    /// Its speed, temperature and density once it has come to `pressure` along an isentrope. The speed is NaN above
    /// the total pressure.
    pub fn brought_to(&self, gas: &Gases, pressure: f64) -> [f64; 3] {
        let gas = gas.at(self.fraction);
        let temperature = gas.compressed(self.temperature, pressure / self.pressure);
        let speed = (self.speed().powi(2) + 2.0 * gas.enthalpy_rise(temperature, self.temperature)).sqrt();
        [speed, temperature, gas.density(pressure, temperature)]
    }

    /// Makes the turbulence isotropic, with energy `k` and kinematic eddy viscosity C_μ k²/ε.
    pub fn with_turbulence(self, k: f64, eddy_viscosity: f64) -> Self {
        let normal = 2.0 / 3.0 * k;
        Self { stress: [normal, normal, normal, 0.0], dissipation: 0.09 * k * k / eddy_viscosity, ..self }
    }

    /// Without the fraction.
    pub fn to_array(self) -> [f64; 9] {
        let ([u, v], [r11, r22, r33, r12]) = (self.velocity, self.stress);
        [self.pressure, u, v, self.temperature, r11, r22, r33, r12, self.dissipation]
    }

    pub fn from_array([pressure, u, v, temperature, r11, r22, r33, r12, dissipation]: [f64; 9]) -> Self {
        Self {
            pressure,
            velocity: [u, v],
            temperature,
            stress: [r11, r22, r33, r12],
            dissipation,
            fraction: 0.0,
        }
    }

    /// `self` where `weight` is 0, and `other` where it is 1.
    pub fn towards(self, other: Self, weight: f64) -> Self {
        let (from, to) = (self.to_array(), other.to_array());
        Self {
            fraction: self.fraction.towards(other.fraction, weight),
            ..Self::from_array(std::array::from_fn(|n| from[n].towards(to[n], weight)))
        }
    }
}

/// The fastest stream that the boundaries can set up. It gives the scheme and the iteration their scales.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Drive {
    pub speed: f64,
    pub mach: f64,
    /// A unit vector.
    pub direction: [f64; 2],
}

impl Drive {
    pub fn of(gas: &Gases, stream: &FlowState) -> Self {
        let speed = stream.speed();
        Self { speed, mach: stream.mach(gas), direction: stream.velocity.map(|part| part / speed) }
    }
}

/// The gas, and the flow's scales.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Medium {
    pub gas: Gases,
    /// The stream by which coefficients are reported. It may be at rest.
    pub reference: FlowState,
    pub drive: Drive,
}

impl Medium {
    /// For a flow that its reference stream drives.
    pub fn new(gas: Gases, reference: FlowState) -> Self {
        Self { gas, reference, drive: Drive::of(&gas, &reference) }
    }

    pub fn density(&self) -> f64 {
        self.reference.density(&self.gas)
    }

    pub fn mach(&self) -> f64 {
        self.reference.mach(&self.gas)
    }

    /// The unit vector along which forces and friction count as positive.
    pub fn downstream(&self) -> [f64; 2] {
        match self.reference.speed() {
            0.0 => self.drive.direction,
            speed => self.reference.velocity.map(|part| part / speed),
        }
    }

    pub fn dynamic_pressure(&self) -> f64 {
        0.5 * self.density() * self.reference.speed().powi(2)
    }

    #[inline(always)]
    pub fn pressure_of<T: Real>(&self, q: &[T]) -> T {
        q[PRESSURE] + self.reference.pressure
    }

    #[inline(always)]
    pub fn temperature_of<T: Real>(&self, q: &[T]) -> T {
        q[TEMPERATURE] + self.reference.temperature
    }

    /// With two gases, the last unknown is the second one's mass fraction.
    #[inline(always)]
    pub fn fraction_of<T: Real>(&self, q: &[T]) -> T {
        if self.gas.is_mixed() { q[q.len() - 1] } else { T::of(0.0) }
    }

    #[inline(always)]
    pub fn gas_of<T: Real>(&self, q: &[T]) -> Gas<'_, T> {
        self.gas.at(self.fraction_of(q))
    }

    #[inline(always)]
    pub fn density_of<T: Real>(&self, q: &[T]) -> T {
        self.gas_of(q).density(self.pressure_of(q), self.temperature_of(q))
    }

    /// Above that of the same gas at the reference temperature.
    #[inline(always)]
    pub fn enthalpy_of<T: Real>(&self, q: &[T]) -> T {
        q[TEMPERATURE] * self.gas_of(q).mean_cp(self.temperature_of(q), T::of(self.reference.temperature))
    }

    #[inline(always)]
    pub fn sound_speed_squared_of<T: Real>(&self, q: &[T]) -> T {
        self.gas_of(q).sound_speed_squared(self.temperature_of(q))
    }

    /// In the mean of two states.
    #[inline(always)]
    pub fn sound_speed_between<T: Real>(&self, left: &[T], right: &[T]) -> T {
        let gas = self.gas.at((self.fraction_of(left) + self.fraction_of(right)) * 0.5);
        gas.sound_speed((self.temperature_of(left) + self.temperature_of(right)) * 0.5)
    }

    #[inline(always)]
    pub fn kinematic_viscosity_of<T: Real>(&self, q: &[T]) -> T {
        self.gas_of(q).viscosity(self.temperature_of(q)) / self.density_of(q)
    }
}

/// How many fields of its own a case may have.
pub const MOST_FIELDS: usize = 3;

/// The wall distance where there is no wall.
pub const NO_WALL: f64 = 1e10;

/// The nearest wall.
#[derive(Debug, Clone, Copy)]
pub struct Wall<T> {
    /// From the origin of its log law, which lies below a rough wall.
    pub distance: T,
    /// The height of its sand grains.
    pub roughness: T,
    /// n_i n_j, with n the unit gradient of the distance.
    pub normal: Tensor<T>,
}

impl<T: Real> Wall<T> {
    /// d² for a closure's damping. Grains break up the buffer layer, as if the wall lay `reach` of their heights away.
    #[inline(always)]
    pub fn damping_area(&self, reach: f64) -> T {
        self.distance.squared() + (self.roughness * reach).squared()
    }
}

/// The mean velocity gradient in its parts, equation (34).
#[derive(Debug, Clone, Copy)]
pub struct Deformation<T, const SPATIAL: bool> {
    pub strain: Symmetric<T, SPATIAL>,
    pub rotation: Skew<T>,
}

impl<T: Real, const SPATIAL: bool> Deformation<T, SPATIAL> {
    /// P_ij = −R_ik u_j,k − R_jk u_i,k
    #[inline(always)]
    pub fn production(&self, stress: Symmetric<T, SPATIAL>) -> Symmetric<T, SPATIAL> {
        (stress.with_strain(self.strain) + stress.with_rotation(self.rotation)).times(-1.0)
    }
}

/// The unknowns and their gradients at a cell's or a face's centre.
#[derive(Debug, Clone, Copy)]
pub struct Point<T, const N: usize> {
    pub q: [T; N],
    pub gradient: [Vector<T>; N],
    pub wall: Wall<T>,
    /// 1/r in axisymmetric flow, where y is the radius and z the azimuth; 0 in plane flow.
    pub hoop: T,
    /// The case's own fields, for its formulas.
    pub fields: [T; MOST_FIELDS],
    pub pressure: T,
    pub temperature: T,
    pub density: T,
    pub viscosity: T,
    pub kinematic_viscosity: T,
    /// d ln μ/d ln T
    pub viscosity_slope: T,
    pub conductivity: T,
    pub cp: T,
    pub sound_speed_squared: T,
    pub vorticity: T,
    pub gamma: T,
    pub mixture: Mixture<T>,
}

/// How a second gas varies about a point.
#[derive(Debug, Clone, Copy)]
pub struct Mixture<T> {
    pub fraction: T,
    pub gradient: Vector<T>,
    /// R_,i/R, by which it lowers ρ_,i/ρ.
    pub lightening: Vector<T>,
}

impl<T: Real, const N: usize> Point<T, N> {
    #[inline(always)]
    pub fn new(
        (medium, layout): (&Medium, &Layout<N>),
        q: [T; N],
        gradient: [Vector<T>; N],
        wall: Wall<T>,
        hoop: T,
    ) -> Self {
        let (gas, pressure, temperature) =
            (medium.gas_of(&q), medium.pressure_of(&q), medium.temperature_of(&q));
        let Molecular { viscosity, conductivity, viscosity_slope } = gas.molecular(temperature);
        let (density, (cp, gamma)) = (gas.density(pressure, temperature), gas.heats(temperature));
        let mixture = if layout.has_fraction() {
            let lightening = gradient[N - 1] * (gas.gas_constant().recip() * medium.gas.gas_constant_rise());
            Mixture { fraction: q[N - 1], gradient: gradient[N - 1], lightening }
        } else {
            Mixture { fraction: T::of(0.0), gradient: Vector::zero(), lightening: Vector::zero() }
        };
        Self {
            q,
            gradient,
            wall,
            hoop,
            fields: [T::of(0.0); MOST_FIELDS],
            pressure,
            temperature,
            density,
            viscosity,
            kinematic_viscosity: viscosity / density,
            viscosity_slope,
            conductivity,
            cp,
            sound_speed_squared: temperature * (gamma * gas.gas_constant()),
            vorticity: vorticity(&gradient),
            gamma,
            mixture,
        }
    }

    /// The same point with its first `M` unknowns alone.
    #[inline(always)]
    pub fn leading<const M: usize>(&self) -> Point<T, M> {
        let (mut q, mut gradient) = ([T::of(0.0); M], [Vector::zero(); M]);
        q.copy_from_slice(&self.q[..M]);
        gradient.copy_from_slice(&self.gradient[..M]);
        Point {
            q,
            gradient,
            wall: self.wall,
            hoop: self.hoop,
            fields: self.fields,
            pressure: self.pressure,
            temperature: self.temperature,
            density: self.density,
            viscosity: self.viscosity,
            kinematic_viscosity: self.kinematic_viscosity,
            viscosity_slope: self.viscosity_slope,
            conductivity: self.conductivity,
            cp: self.cp,
            sound_speed_squared: self.sound_speed_squared,
            vorticity: self.vorticity,
            gamma: self.gamma,
            mixture: self.mixture,
        }
    }

    #[inline(always)]
    pub fn deformation(&self) -> Deformation<T, false> {
        let (u, v, zero) = (self.gradient[U], self.gradient[V], T::of(0.0));
        Deformation {
            strain: Tensor::plane([u.x, v.y, self.q[V] * self.hoop, (u.y + v.x) * 0.5]),
            rotation: Skew { xy: (u.y - v.x) * 0.5, xz: zero, yz: zero },
        }
    }

    /// −ρ_,i/ρ at constant pressure.
    #[inline(always)]
    pub fn thinning(&self) -> Vector<T> {
        self.gradient[TEMPERATURE] * self.temperature.recip() + self.mixture.lightening
    }

    /// ρ_,i/ρ
    #[inline(always)]
    pub fn log_density_gradient(&self) -> Vector<T> {
        self.gradient[PRESSURE] * self.pressure.recip() - self.thinning()
    }

    /// The part of ρ_,i/ρ that no isentropic change of the pressure explains. It is weak in a shock.
    #[inline(always)]
    pub fn stratification(&self) -> Vector<T> {
        self.gradient[PRESSURE] * ((self.gamma - 1.0) / (self.pressure * self.gamma)) - self.thinning()
    }

    /// k_,i, in a stress closure.
    #[inline(always)]
    pub fn kinetic_energy_gradient(&self) -> Vector<T> {
        let g = &self.gradient[TURBULENCE..];
        (g[0] + g[1] + g[2]).times(0.5)
    }

    /// R_13,3 and R_23,3, which the turning of the axes about the axis of symmetry gives.
    #[inline(always)]
    pub fn azimuthal_stress_derivative(&self) -> Vector<T> {
        let r = stress(&self.q);
        Vector::new(r.xy, r.yy - r.zz) * self.hoop
    }

    /// R_ij,k v_k
    #[inline(always)]
    pub fn stress_derivative(&self, v: Vector<T>) -> Tensor<T> {
        let g = &self.gradient[TURBULENCE..];
        Tensor::plane([g[0].dot(v), g[1].dot(v), g[2].dot(v), g[3].dot(v)])
    }
}
