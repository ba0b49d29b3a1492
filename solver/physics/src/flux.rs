//! Fluxes through a face, per unit area, and the quantities that the equations conserve.

use crate::closure::Closure;
use crate::state::{
    Medium, PRESSURE, Point, TEMPERATURE, TINY, TURBULENCE, U, V, set_stress, velocity, vorticity,
};
use crate::tensor::{Tensor, Vector};
use favre_numbers::Real;

pub const MASS: usize = 0;
pub const ENERGY: usize = 3;

/// The acoustic speeds are rounded off within this share of the sound speed, which rules out expansion shocks.
const ENTROPY_FIX: f64 = 0.1;
/// The upwind switch is rounded off within these shares of the local and the driving speed.
const SWITCH_WIDTHS: (f64, f64) = (5e-3, 1e-4);

/// The share of Roe's acoustic dissipation that keeps it accurate at low Mach number, where it must fall in
/// proportion to M (Weiss and Smith 1995). M/2 leaves less spurious pressure drag than M, and converges as fast.
/// It returns to 1 wherever the flow itself nears the speed of sound.
#[inline(always)]
fn low_mach_factor<T: Real>(medium: &Medium, local_mach_squared: T) -> T {
    let mach = medium.drive.mach.min(1.0);
    let least = 0.5 * mach * (1.0 + mach);
    (local_mach_squared.squared() + least) / (local_mach_squared.squared() + 1.0)
}

/// The total enthalpy, with k, less that of the driving stream. The offset adds a multiple of the mass equation
/// to the energy equation, and keeps its residual clear of rounding errors.
#[inline(always)]
fn total_enthalpy<T: Real, const N: usize>(medium: &Medium, closure: &impl Closure<N>, q: &[T; N]) -> T {
    let kinetic = (velocity(q).dot(velocity(q)) - medium.drive.speed.powi(2)) * 0.5;
    medium.enthalpy_of(q) + kinetic + closure.kinetic_energy(q)
}

/// Mass, momentum and energy per unit volume.
#[inline(always)]
pub fn conserved<T: Real, const N: usize>(medium: &Medium, closure: &impl Closure<N>, q: &[T; N]) -> [T; 4] {
    let density = medium.density_of(q);
    [density, density * q[U], density * q[V], density * total_enthalpy(medium, closure, q) - q[PRESSURE]]
}

/// A convective flux, as the mass that each side sends through the face and a pressure on it. The mass carries
/// everything else, which keeps the total enthalpy constant.
#[derive(Clone, Copy)]
pub struct Exchange<T> {
    /// From the left, which is not negative, and from the right, which is not positive.
    pub mass: [T; 2],
    pub pressure: T,
}

impl<T: Real> Exchange<T> {
    /// Roe's (1981) flux, which keeps contacts and shear layers sharp. `leak` is the share of its
    /// mass flux from a jump in pressure that acts at low Mach number.
    #[inline(always)]
    pub fn roe<const N: usize>(medium: &Medium, [left, right]: [&[T; N]; 2], n: Vector<T>, leak: T) -> Self {
        let (density_left, density_right) = (medium.density_of(left), medium.density_of(right));
        let (speed_left, speed_right) = (velocity(left).dot(n), velocity(right).dot(n));
        let (density, speed) = ((density_left + density_right) * 0.5, (speed_left + speed_right) * 0.5);
        let sound = medium.sound_speed_between(left, right);

        let mean = (velocity(left) + velocity(right)).times(0.5);
        let width_squared =
            mean.dot(mean) * SWITCH_WIDTHS.0.powi(2) + (medium.drive.speed * SWITCH_WIDTHS.1).powi(2);
        let contact = (speed.squared() + width_squared).sqrt();
        let forward = (speed + sound).smooth_abs(sound * ENTROPY_FIX);
        let backward = (speed - sound).smooth_abs(sound * ENTROPY_FIX);
        let (acoustic, bias) = ((forward + backward) * 0.5 - contact, (forward - backward) * 0.5);

        let slowness = sound.recip();
        let (mut for_mass, mut for_pressure) = (acoustic, acoustic);
        if medium.drive.mach < 1.0 {
            let factor = low_mach_factor(medium, mean.dot(mean) * slowness.squared());
            (for_mass, for_pressure) =
                (acoustic * (leak * factor.complement() / factor + 1.0), acoustic * factor);
        }
        let pressure_wave = (right[PRESSURE] - left[PRESSURE]) * slowness;
        let velocity_wave = density * (speed_right - speed_left);
        let mass_dissipation = contact * (density_right - density_left)
            + (for_mass * pressure_wave + bias * velocity_wave) * slowness;
        let mass = (density_left * speed_left + density_right * speed_right - mass_dissipation) * 0.5;
        let pressure =
            (left[PRESSURE] + right[PRESSURE] - for_pressure * velocity_wave - bias * pressure_wave) * 0.5;
        // Across a contact each side then sends its own density, so that mixing leaves the volume as it is.
        let from_left = (mass + (mass.squared() + width_squared * density_left * density_right).sqrt()) * 0.5;
        Self { mass: [from_left, mass - from_left], pressure }
    }

    /// Van Leer's (1982) splitting in the form of Hänel, Schwane and Seider (1987). It keeps density and temperature
    /// positive and grows no carbuncle, but smears shear layers.
    #[inline(always)]
    pub fn split<const N: usize>(medium: &Medium, sides: [&[T; N]; 2], n: Vector<T>) -> Self {
        let mut exchange = Self { mass: [T::of(0.0); 2], pressure: T::of(-medium.reference.pressure) };
        for side in 0..2 {
            let (q, sign) = (sides[side], if side == 0 { 1.0 } else { -1.0 });
            let sound = medium.sound_speed_squared_of(q).sqrt();
            let mach = velocity(q).dot(n) / sound * sign;
            let subsonic = mach.max(T::of(-1.0)).min(T::of(1.0));
            let sent = (subsonic + 1.0).squared() * 0.25;
            exchange.mass[side] = medium.density_of(q) * sound * (mach - 1.0).if_positive(mach, sent) * sign;
            exchange.pressure = exchange.pressure + medium.pressure_of(q) * sent * (-subsonic + 2.0);
        }
        exchange
    }

    /// The masses from the left and from the right that sum to `net`, with this exchange's width of the switch.
    #[inline(always)]
    pub fn with_net_mass(self, net: T) -> [T; 2] {
        let from_left = (net + (net.squared() - self.mass[0] * self.mass[1] * 4.0).sqrt()) * 0.5;
        [from_left, net - from_left]
    }

    #[inline(always)]
    pub fn towards(self, other: Self, weight: T) -> Self {
        Self {
            mass: [self.mass[0].towards(other.mass[0], weight), self.mass[1].towards(other.mass[1], weight)],
            pressure: self.pressure.towards(other.pressure, weight),
        }
    }

    /// `open` is 0 on a solid face and 1 elsewhere.
    #[inline(always)]
    pub fn flux<const N: usize>(
        self,
        medium: &Medium,
        closure: &impl Closure<N>,
        [left, right]: [&[T; N]; 2],
        n: Vector<T>,
        open: T,
    ) -> [T; N] {
        let (from_left, from_right) = (self.mass[0] * open, self.mass[1] * open);
        let mut flux = [from_left + from_right; N];
        for i in U..N {
            flux[i] = from_left * left[i] + from_right * right[i];
        }
        // What a solid face turns back leaves its momentum there.
        let pressure = self.pressure + (self.mass[0] - from_left) * velocity(left).dot(n) * 2.0;
        flux[U] = flux[U] + pressure * n.x;
        flux[V] = flux[V] + pressure * n.y;
        flux[ENERGY] = from_left * total_enthalpy(medium, closure, left)
            + from_right * total_enthalpy(medium, closure, right);
        flux
    }
}

/// The mixing length of the steadying viscosity, in lengths of a face. With one, the flow at a step's edge still breaks.
const STEADIED_FACES: f64 = 3.0;

/// Where the strain outweighs the vorticity, a stress limited by the vorticity falls as the shear rises. The
/// equations are then ill-posed, and a smooth layer breaks into steps. This viscosity prevents that. It is nothing
/// in plain shear, never more than the limiter `withheld`, and vanishes with the square of the face's `length`.
#[inline(always)]
pub fn steadying_viscosity<T: Real, const N: usize>(at: &Point<T, N>, withheld: T, length_squared: T) -> T {
    let strain = at.deformation().strain.deviator();
    let (strain, vorticity) = (strain.contract(strain) * 2.0, vorticity(&at.gradient).squared());
    let excess = (strain - vorticity).max(T::of(0.0)) / (strain + vorticity);
    let of_grid = at.density * length_squared * STEADIED_FACES.powi(2) * (strain + vorticity).sqrt();
    excess * withheld * of_grid / (withheld.squared() + of_grid.squared()).sqrt()
}

/// The viscosity with which the stresses answer a shear that is only a cell thick; `nearness` is one over that
/// thickness. Their diffusion smooths out what is thinner than ν_t/√k. With all of μ_t, the first-order Jacobian would
/// be too stiff across thin cells, and the linear iterations would grow with the grid.
#[inline(always)]
fn coupling_viscosity<T: Real>(eddy_viscosity: T, density: T, k: T, nearness: T) -> T {
    let of_cell = density.squared() * k + TINY;
    eddy_viscosity * of_cell / (of_cell + (eddy_viscosity * nearness).squared() * 2.0)
}

/// The viscous and turbulent fluxes of equations (17), (31), (36) and (37).
///
/// Transported stresses do not feel a velocity that alternates from cell to cell. `roughness`, the compact normal
/// derivative of the velocity less the averaged one, does, and it vanishes at second order.
#[inline(always)]
pub fn diffusive<T: Real, const N: usize, C: Closure<N>>(
    medium: &Medium,
    closure: &C,
    at: &Point<T, N>,
    n: Vector<T>,
    (roughness, nearness, edge): (Vector<T>, T, Vector<T>),
    fluid: T,
) -> [T; N] {
    let turbulent = closure.transport(at, n);
    let mut viscosity = at.viscosity;
    if let Some(withheld) = turbulent.withheld {
        viscosity = viscosity + steadying_viscosity(at, withheld, edge.dot(edge));
    }
    let viscous_stress = at.deformation().strain.deviator() * (viscosity * 2.0);
    let mut traction = (turbulent.stress - viscous_stress).apply(n);
    if C::LAYOUT.has_stresses() {
        let k = closure.kinetic_energy(&at.q);
        traction = traction - roughness * coupling_viscosity(turbulent.coupling, at.density, k, nearness);
    }
    let conductivity = at.conductivity + turbulent.conductivity * at.cp;
    let mut flux = [T::of(0.0); N];
    (flux[U], flux[V]) = (traction.x, traction.y);
    flux[ENERGY] = traction.dot(velocity(&at.q))
        - conductivity * at.gradient[TEMPERATURE].dot(n)
        - turbulent.energy_diffusion * fluid;
    for i in TURBULENCE..N {
        flux[i] = -turbulent.diffusion[i];
    }
    if C::LAYOUT.has_fraction() {
        // Each gas diffuses with its own enthalpy.
        let cp_rise = medium.gas.cp_rise(at.temperature, T::of(medium.reference.temperature));
        flux[N - 1] =
            flux[N - 1] - medium.gas_of(&at.q).diffusivity(at.temperature) * at.gradient[N - 1].dot(n);
        flux[ENERGY] = flux[ENERGY] + flux[N - 1] * cp_rise * at.q[TEMPERATURE];
    }
    flux
}

/// What axisymmetric flow gains per unit volume, because a ring's sides are not parallel: the hoop stress, and the
/// diffusion of the stresses between the radial and the azimuthal direction.
#[inline(always)]
pub fn curvature_sources<T: Real, const N: usize, C: Closure<N>>(closure: &C, at: &Point<T, N>) -> [T; N] {
    let mut sources = [T::of(0.0); N];
    sources[V] = at.q[PRESSURE] * at.hoop;
    if closure.is_viscous() {
        let turbulent = closure.transport(at, Vector::zero());
        let viscous_stress = at.deformation().strain.deviator().zz * at.viscosity * 2.0;
        sources[V] = sources[V] + (turbulent.stress.zz - viscous_stress) * at.hoop;
        if C::LAYOUT.has_stresses() {
            let g = turbulent.azimuthal_diffusion * at.hoop;
            set_stress(&mut sources, Tensor::plane([T::of(0.0), g.y * -2.0, g.y * 2.0, -g.x]));
        }
    }
    sources
}
