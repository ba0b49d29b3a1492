//! The axisymmetric terms, against the same field in three Cartesian components.

use super::manufactured::{Exact, derivative};
use super::medium;
use favre_physics::closure::Closure;
use favre_physics::closure::catalogue::{Choice, Model, WithClosure};
use favre_physics::state::{Point, TURBULENCE};
use favre_physics::tensor::Vector;
use favre_physics::unknowns::Layout;
use std::array::from_fn;

type Space = [f64; 3];
/// By rows.
type Matrix = [f64; 9];

/// Where R11, R22, R33 and R12 lie in a matrix.
const COMPONENTS: [usize; 4] = [0, 4, 8, 1];

fn flow() -> Exact {
    Exact { medium: medium(0.6, 1.0), is_round: true, has_omega: false }
}

fn in_plane([x, y, z]: Space) -> [f64; 2] {
    [x, y.hypot(z)]
}

/// The axial, radial and azimuthal directions.
fn directions([_, y, z]: Space) -> [Space; 3] {
    let r = y.hypot(z);
    [[1.0, 0.0, 0.0], [0.0, y / r, z / r], [0.0, -z / r, y / r]]
}

fn velocity(at: Space) -> Space {
    let ([u, v], [x, r, _]) = (flow().state(in_plane(at)).velocity, directions(at));
    from_fn(|i| u * x[i] + v * r[i])
}

fn stress(at: Space) -> Matrix {
    let ([r11, r22, r33, r12], [x, r, t]) = (flow().state(in_plane(at)).stress, directions(at));
    from_fn(|n| {
        let (i, j) = (n / 3, n % 3);
        r11 * x[i] * x[j] + r22 * r[i] * r[j] + r33 * t[i] * t[j] + r12 * (x[i] * r[j] + r[i] * x[j])
    })
}

fn strain(at: Space) -> Matrix {
    let by = [0, 1, 2].map(|k| derivative(at, k, velocity));
    from_fn(|n| 0.5 * (by[n / 3][n % 3] + by[n % 3][n / 3]))
}

fn divergence<const N: usize>(at: Space, flux: impl Fn(Space, usize) -> [f64; N]) -> [f64; N] {
    let parts = [0, 1, 2].map(|k| derivative(at, k, |at| flux(at, k)));
    from_fn(|i| parts.iter().map(|part| part[i]).sum())
}

#[track_caller]
fn assert_same(found: &[f64], expected: &[f64]) {
    let size = expected.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6 * size),
        "{found:?} against {expected:?}"
    );
}

/// Compares a closure's terms at a point. Its diffusion is Daly and Harlow's if `is_generalised`, and else the
/// symmetric form of Speziale and Sarkar.
struct Compare {
    at: [f64; 2],
    is_generalised: bool,
}

impl Compare {
    /// G_ijk. Only its scalar coefficient is the closure's own, read from a plane flow in which R33 grows along x.
    fn stress_diffusion<const N: usize>(&self, closure: &impl Closure<N>, at: Space, k: usize) -> Matrix {
        let point = resized::<N>(&flow().point(&STRESSES, in_plane(at)));
        let gradient = from_fn(|i| Vector::new(f64::from(i == TURBULENCE + 2), 0.0));
        let plane = Point { gradient, hoop: 0.0, ..point };
        let along_x = closure.transport(&plane, Vector::new(1.0, 0.0)).diffusion[TURBULENCE + 2];
        let (r, by) = (stress(at), [0, 1, 2].map(|l| derivative(at, l, stress)));
        from_fn(|n| {
            let (i, j, eddies) = (n / 3, n % 3, (along_x - point.viscosity) / r[0]);
            if self.is_generalised {
                point.viscosity * by[k][n] + eddies * (0..3).map(|l| r[3 * k + l] * by[l][n]).sum::<f64>()
            } else {
                along_x * (by[k][n] + by[i][3 * j + k] + by[j][3 * k + i])
            }
        })
    }
}

const STRESSES: Layout<9> = Layout::with_stresses("epsilon");

/// A point of nine unknowns, as the type of a closure that has nine.
fn resized<const N: usize>(at: &Point<f64, 9>) -> Point<f64, N> {
    let layout = Layout(from_fn(|i| STRESSES.0[i]));
    Point::new((&flow().medium, &layout), from_fn(|i| at.q[i]), from_fn(|i| at.gradient[i]), at.wall, at.hoop)
}

impl WithClosure for Compare {
    type Output = ();

    fn call<const N: usize, C: Closure<N>>(self, closure: C) {
        let (flow, place) = (flow(), [self.at[0], self.at[1], 0.0]);
        let flux = |at: [f64; 2], axis: usize| {
            let (point, none) =
                (resized::<N>(&flow.point(&STRESSES, at)), (Vector::zero(), 0.0, Vector::zero()));
            let n = Vector::of([0, 1].map(|own| f64::from(own == axis)));
            let mut flux = favre_physics::flux::diffusive(&flow.medium, &closure, &point, n, none, 1.0);
            flux[1 + axis] += point.q[0];
            flux
        };
        let (here, radial) = (resized::<N>(&flow.point(&STRESSES, self.at)), flux(self.at, 1));
        let [by_x, by_y] = [0, 1].map(|axis| derivative(self.at, axis, |at| flux(at, axis)));
        let curvature = favre_physics::flux::curvature_sources(&closure, &here);
        let found: [f64; N] = from_fn(|i| curvature[i] - by_x[i] - by_y[i] - radial[i] * here.hoop);

        assert_same(&here.deformation().strain.components(), &COMPONENTS.map(|n| strain(place)[n]));
        let diffusion = divergence(place, |at, k| self.stress_diffusion(&closure, at, k));
        assert_same(&found[TURBULENCE..TURBULENCE + 4], &COMPONENTS.map(|n| diffusion[n]));
        let force: Space = divergence(place, |at, k| {
            let (point, s, r) = (flow.point(&STRESSES, in_plane(at)), strain(at), stress(at));
            let isotropic = point.pressure + 2.0 / 3.0 * point.viscosity * (s[0] + s[4] + s[8]);
            from_fn(|i| {
                2.0 * point.viscosity * s[3 * i + k]
                    - point.density * r[3 * i + k]
                    - isotropic * f64::from(i == k)
            })
        });
        assert_same(&found[1..3], &force[..2]);
    }
}

#[test]
fn strain_forces_and_stress_diffusion_are_those_of_the_field_in_space() {
    for (model, is_generalised) in [(Model::Ssg, false), (Model::SsgLrrOmega, true)] {
        for at in [[0.3, 0.05], [0.6, 0.4], [0.1, 0.9]] {
            Choice::of(model).with_closure(false, Compare { at, is_generalised });
        }
    }
}
