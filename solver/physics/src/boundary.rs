//! Boundary conditions. Each gives the state on a boundary face from the state in the cell behind it.

use crate::closure::Closure;
use crate::state::{Medium, PRESSURE, TEMPERATURE, U, V, has_stresses, set_stress, stress, velocity};
use crate::tensor::Vector;
use favre_numbers::Real;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// No slip; adiabatic without a temperature.
    Wall { temperature: Option<f64> },
    /// A mirror plane, or a wall without friction.
    Symmetry,
    /// The outside state. The upwind flux takes from it what enters, at any Mach number.
    Inflow,
    /// As `Inflow`, but no gradient drives a flux across it. A manufactured solution supplies that flux itself.
    Undiffused,
    /// The outside state's total pressure, total temperature and direction.
    TotalInflow,
    /// The outside state's pressure, temperature and x velocity; the flow draws in what it needs.
    Entrainment,
    /// The outside state on incoming characteristics.
    FarField,
    /// The outside state's pressure where the flow leaves below the speed of sound.
    Outflow,
    /// Nothing is imposed.
    Extrapolation,
}

impl Kind {
    pub fn is_wall(self) -> bool {
        matches!(self, Self::Wall { .. })
    }

    pub fn is_solid(self) -> bool {
        self.is_wall() || self == Self::Symmetry
    }
}

/// A condition on one face.
#[derive(Debug, Clone)]
pub struct BoundaryFace<const N: usize> {
    pub kind: Kind,
    pub outside: [f64; N],
    /// Out of the domain.
    pub normal: [f64; 2],
    /// From the face to the cell's centre.
    pub distance: f64,
}

/// Switches between inflow and outflow are spread over this share of the reference speed.
const REVERSAL_WIDTH: f64 = 0.01;

fn towards<T: Real, const N: usize>(from: &[T; N], to: &[T; N], weight: T) -> [T; N] {
    std::array::from_fn(|i| from[i].towards(to[i], weight))
}

fn set_velocity<T: Real>(q: &mut [T], velocity: Vector<T>) {
    (q[U], q[V]) = (velocity.x, velocity.y);
}

impl<const N: usize> BoundaryFace<N> {
    pub fn state<T: Real>(&self, medium: &Medium, closure: &impl Closure<N>, inside: &[T; N]) -> [T; N] {
        let mut q = self.outside.map(T::of);
        match self.kind {
            Kind::Wall { temperature } => return self.wall(medium, closure, inside, temperature),
            Kind::Symmetry => return self.symmetry(inside),
            Kind::Inflow | Kind::Undiffused => {}
            Kind::TotalInflow => return self.total_inflow(medium, inside),
            Kind::Entrainment => q[V] = inside[V],
            Kind::FarField => return self.far_field(medium, inside),
            Kind::Outflow => return self.outflow(medium, inside),
            Kind::Extrapolation => q = *inside,
        }
        q
    }

    fn wall<T: Real>(
        &self,
        medium: &Medium,
        closure: &impl Closure<N>,
        inside: &[T; N],
        temperature: Option<f64>,
    ) -> [T; N] {
        let temperature =
            temperature.map_or(inside[TEMPERATURE], |wall| T::of(wall - medium.reference.temperature));
        let mean_flow = [inside[PRESSURE], T::of(0.0), T::of(0.0), temperature];
        let mut q = closure.on_wall(medium.kinematic_viscosity_of(&mean_flow), self.distance);
        q[..4].copy_from_slice(&mean_flow);
        q
    }

    fn symmetry<T: Real>(&self, inside: &[T; N]) -> [T; N] {
        let (mut q, n) = (*inside, Vector::of(self.normal));
        set_velocity(&mut q, velocity(inside) - n * velocity(inside).dot(n));
        if has_stresses(N) {
            set_stress(&mut q, stress(inside).mirror_symmetric(n));
        }
        q
    }

    /// Takes the speed from inside, and the temperature and pressure that go with it.
    fn total_inflow<T: Real>(&self, medium: &Medium, inside: &[T; N]) -> [T; N] {
        let (outside, mut q) = (&self.outside, self.outside.map(T::of));
        let outside_speed = outside[U].hypot(outside[V]);
        let direction = Vector::of([outside[U] / outside_speed, outside[V] / outside_speed]);
        let speed = velocity(inside).dot(direction);
        let cooling = (speed.squared() - outside_speed.powi(2))
            * (0.5 / (medium.gas.cp() * medium.temperature_of(outside)));
        let cooling = cooling.min(T::of(0.9));
        set_velocity(&mut q, direction * speed);
        q[TEMPERATURE] = q[TEMPERATURE] - cooling * medium.temperature_of(outside);
        // (T/T_outside)^(γ/(γ−1)) − 1, by its series where the power would lose the small difference to rounding.
        let power = medium.gas.gamma / (medium.gas.gamma - 1.0);
        let series = (1..=8)
            .rev()
            .fold(T::of(0.0), |sum, m| (sum + 1.0) * cooling * ((f64::from(m - 1) - power) / f64::from(m)));
        let change = (cooling.squared() - 1e-3).if_positive(cooling.complement().powf(power) - 1.0, series);
        q[PRESSURE] = change * medium.pressure_of(outside) + outside[PRESSURE];
        q
    }

    fn far_field<T: Real>(&self, medium: &Medium, inside: &[T; N]) -> [T; N] {
        let (outside, n) = (self.outside.map(T::of), Vector::of(self.normal));
        let sound = medium.gas.sound_speed(medium.temperature_of(&self.outside));
        let normal_mach = velocity(&self.outside).dot(Vector::of(self.normal)) / sound;
        if normal_mach.abs() >= 1.0 {
            return if normal_mach < 0.0 { outside } else { *inside };
        }
        let impedance = medium.density_of(&self.outside) * sound;
        let (speed_in, speed_out) = (velocity(inside).dot(n), velocity(&outside).dot(n));
        let speed = (speed_in + speed_out + (inside[PRESSURE] - outside[PRESSURE]) * impedance.recip()) * 0.5;
        let pressure = (inside[PRESSURE] + outside[PRESSURE] + (speed_in - speed_out) * impedance) * 0.5;
        let leaving = (speed * (REVERSAL_WIDTH * medium.reference.speed()).recip() + 0.5).smooth_step();
        let mut q = towards(&outside, inside, leaving);
        let compression = (pressure - q[PRESSURE]) / medium.pressure_of(&q);
        let carried = velocity(&q);
        q[TEMPERATURE] =
            q[TEMPERATURE] + medium.temperature_of(&q) * compression * (1.0 - medium.gas.gamma.recip());
        q[PRESSURE] = pressure;
        set_velocity(&mut q, carried + n * (speed - carried.dot(n)));
        q
    }

    /// Flow that turns back comes from rest, with the outside state's temperature and turbulence.
    fn outflow<T: Real>(&self, medium: &Medium, inside: &[T; N]) -> [T; N] {
        let speed = velocity(inside).dot(Vector::of(self.normal));
        let mut at_rest = self.outside.map(T::of);
        set_velocity(&mut at_rest, Vector::zero());
        let returning = (speed * -(REVERSAL_WIDTH * medium.reference.speed()).recip()).smooth_step();
        let mut q = towards(inside, &at_rest, returning);
        let mach = speed / medium.gas.sound_speed_squared(medium.temperature_of(inside)).sqrt();
        q[PRESSURE] = at_rest[PRESSURE].towards(inside[PRESSURE], ((mach - 1.0) * 5.0).smooth_step());
        q
    }
}
