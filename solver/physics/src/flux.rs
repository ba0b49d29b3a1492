//! Fluxes through a face, per unit area, and the quantities that the equations conserve.

use crate::closure::Closure;
use crate::state::{Medium, PRESSURE, Point, TEMPERATURE, TURBULENCE, U, V, velocity};
use crate::tensor::Vector;
use favre_numbers::Real;

pub const MASS: usize = 0;
pub const ENERGY: usize = 3;

/// The acoustic speeds are rounded off within this share of the sound speed, which rules out expansion shocks.
const ENTROPY_FIX: f64 = 0.1;
/// The upwind switch is rounded off within these shares of the local and the reference speed.
const SWITCH_WIDTHS: (f64, f64) = (5e-3, 1e-4);

/// The share of Roe's acoustic dissipation that keeps it accurate at low Mach number, where it must fall in
/// proportion to M (Weiss and Smith 1995). M/2 leaves less spurious pressure drag than M, and converges as fast.
pub fn low_mach_factor(medium: &Medium) -> f64 {
    let mach = medium.mach().min(1.0);
    0.5 * mach * (1.0 + mach)
}

/// The total enthalpy, with k, less that of the reference state. The offset adds a multiple of the mass equation
/// to the energy equation, and keeps its residual clear of rounding errors.
#[inline(always)]
fn total_enthalpy<T: Real, const N: usize>(medium: &Medium, closure: &impl Closure<N>, q: &[T; N]) -> T {
    let ([u, v], speed) = (medium.reference.velocity, velocity(q));
    q[TEMPERATURE] * medium.gas.cp() + (speed.dot(speed) - (u * u + v * v)) * 0.5 + closure.kinetic_energy(q)
}

/// Mass, momentum and energy per unit volume.
#[inline(always)]
pub fn conserved<T: Real, const N: usize>(medium: &Medium, closure: &impl Closure<N>, q: &[T; N]) -> [T; 4] {
    let density = medium.density_of(q);
    [density, density * q[U], density * q[V], density * total_enthalpy(medium, closure, q) - q[PRESSURE]]
}

/// Roe's (1981) flux, as a mass flux that carries everything else and a pressure. In this form it keeps contacts
/// and shear layers sharp and the total enthalpy constant. `open` is 0 on a solid face and 1 elsewhere.
#[inline(always)]
pub fn convective<T: Real, const N: usize>(
    medium: &Medium,
    closure: &impl Closure<N>,
    [left, right]: [&[T; N]; 2],
    n: Vector<T>,
    open: T,
    low_mach: f64,
) -> [T; N] {
    let (density_left, density_right) = (medium.density_of(left), medium.density_of(right));
    let (speed_left, speed_right) = (velocity(left).dot(n), velocity(right).dot(n));
    let (density, speed) = ((density_left + density_right) * 0.5, (speed_left + speed_right) * 0.5);
    let sound = medium
        .gas
        .sound_speed_squared((medium.temperature_of(left) + medium.temperature_of(right)) * 0.5)
        .sqrt();

    let (mean, [u, v]) = ((velocity(left) + velocity(right)).times(0.5), medium.reference.velocity);
    let width_squared = mean.dot(mean) * SWITCH_WIDTHS.0.powi(2) + (u * u + v * v) * SWITCH_WIDTHS.1.powi(2);
    let contact = (speed.squared() + width_squared).sqrt();
    let (forward, backward) =
        ((speed + sound).smooth_abs(sound * ENTROPY_FIX), (speed - sound).smooth_abs(sound * ENTROPY_FIX));
    let (acoustic, bias) = ((forward + backward) * 0.5 - contact, (forward - backward) * 0.5);

    let slowness = sound.recip();
    let pressure_wave = (right[PRESSURE] - left[PRESSURE]) * slowness;
    let velocity_wave = density * (speed_right - speed_left);
    let mass_dissipation = contact * (density_right - density_left)
        + (acoustic * pressure_wave * low_mach.recip() + bias * velocity_wave) * slowness;
    let mass = (density_left * speed_left + density_right * speed_right - mass_dissipation) * open * 0.5;
    let pressure =
        (left[PRESSURE] + right[PRESSURE] - acoustic * velocity_wave * low_mach - bias * pressure_wave) * 0.5;

    let from_left = (mass + (mass.squared() + width_squared * density.squared()).sqrt() * open) * 0.5;
    let from_right = mass - from_left;
    let mut flux = [mass; N];
    for i in U..N {
        flux[i] = from_left * left[i] + from_right * right[i];
    }
    flux[U] = flux[U] + pressure * n.x;
    flux[V] = flux[V] + pressure * n.y;
    flux[ENERGY] = from_left * total_enthalpy(medium, closure, left)
        + from_right * total_enthalpy(medium, closure, right);
    flux
}

/// The viscous and turbulent fluxes of equations (17), (31), (36) and (37).
///
/// Transported stresses do not feel a velocity that alternates from cell to cell. `roughness`, the compact normal
/// derivative of the velocity less the averaged one, does, and it vanishes at second order.
#[inline(always)]
pub fn diffusive<T: Real, const N: usize>(
    medium: &Medium,
    closure: &impl Closure<N>,
    at: &Point<T, N>,
    n: Vector<T>,
    roughness: Vector<T>,
    open: T,
) -> [T; N] {
    let turbulent = closure.transport(at, n);
    let viscous_stress = at.deformation().strain.deviator() * (at.viscosity * 2.0);
    let traction = (turbulent.stress - viscous_stress).apply(n) - roughness * turbulent.coupling;
    let conductivity = (at.viscosity * medium.gas.prandtl.recip() + turbulent.conductivity) * medium.gas.cp();
    let mut flux = [T::of(0.0); N];
    (flux[U], flux[V]) = (traction.x, traction.y);
    flux[ENERGY] = traction.dot(velocity(&at.q))
        - conductivity * at.gradient[TEMPERATURE].dot(n)
        - turbulent.energy_diffusion * open;
    for i in TURBULENCE..N {
        flux[i] = -turbulent.diffusion[i];
    }
    flux
}
