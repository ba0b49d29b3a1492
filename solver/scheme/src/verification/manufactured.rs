//! The order of accuracy, by the method of manufactured solutions (Roache 2002).

use super::{about_the_axis, medium, problem, round_wavy, wavy};
use crate::newton::{Hierarchy, Settings, Silent, Start, Stop};
use crate::system::System;
use favre_meshes::{Mesh, NO_WALL};
use favre_physics::boundary::Kind;
use favre_physics::closure::Closure;
use favre_physics::closure::catalogue::{Choice, Model};
use favre_physics::closure::second_gas::WithSecondGas;
use favre_physics::flux;
use favre_physics::gas::{Component, Composition, Gases};
use favre_physics::state::{FlowState, Medium, Point, Wall};
use favre_physics::tensor::{Tensor, Vector};
use favre_physics::unknowns::Layout;
use std::sync::Arc;

/// The derivative along an axis, to fourth order.
pub fn derivative<const D: usize, const N: usize>(
    at: [f64; D],
    axis: usize,
    f: impl Fn([f64; D]) -> [f64; N],
) -> [f64; N] {
    const STEP: f64 = 1e-3;
    let [a, b, c, d] = [-2.0, -1.0, 1.0, 2.0]
        .map(|n| f(std::array::from_fn(|own| at[own] + if own == axis { n * STEP } else { 0.0 })));
    std::array::from_fn(|i| (a[i] - 8.0 * b[i] + 8.0 * c[i] - d[i]) / (12.0 * STEP))
}

/// A flow that is given everywhere, plane or axisymmetric.
#[derive(Clone, Copy)]
pub struct Exact {
    pub medium: Medium,
    pub is_round: bool,
    /// Whether the last unknown is ω, and not ε_s.
    pub has_omega: bool,
}

impl Exact {
    pub fn state(&self, at: [f64; 2]) -> FlowState {
        if self.is_round { round_wavy(&self.medium, at) } else { wavy(&self.medium, at) }
    }

    fn unknowns<const N: usize>(&self, at: [f64; 2]) -> [f64; N] {
        let state = self.state(at);
        let mut q = std::array::from_fn(|i| state.to_array().get(i).copied().unwrap_or(state.fraction));
        if self.has_omega {
            q[8] /= 0.09 * self.state(at).kinetic_energy();
        }
        q[0] -= self.medium.reference.pressure;
        q[3] -= self.medium.reference.temperature;
        q
    }

    pub fn point<const N: usize>(&self, layout: &Layout<N>, at: [f64; 2]) -> Point<f64, N> {
        let [by_x, by_y] = [0, 1].map(|axis| derivative(at, axis, |at| self.unknowns::<N>(at)));
        let wall = Wall { distance: NO_WALL, roughness: 0.0, normal: Tensor::zero() };
        let gradient = std::array::from_fn(|i| Vector::new(by_x[i], by_y[i]));
        Point::new(
            (&self.medium, layout),
            self.unknowns(at),
            gradient,
            wall,
            if self.is_round { at[1].recip() } else { 0.0 },
        )
    }

    fn diffusive_flux<const N: usize, C: Closure<N>>(
        &self,
        closure: &C,
        at: &Point<f64, N>,
        n: [f64; 2],
    ) -> [f64; N] {
        flux::diffusive(&self.medium, closure, at, Vector::of(n), (Vector::zero(), 0.0, Vector::zero()), 1.0)
    }

    /// The divergence of `flux`, which takes a point and an axis, less the sources that curvature gives.
    fn divergence<const N: usize, C: Closure<N>>(
        &self,
        closure: &C,
        at: [f64; 2],
        flux: impl Fn(&Point<f64, N>, usize) -> [f64; N],
    ) -> [f64; N] {
        let [by_x, by_y] =
            [0, 1].map(|axis| derivative(at, axis, |at| flux(&self.point(&C::LAYOUT, at), axis)));
        let here = self.point(&C::LAYOUT, at);
        let (radial, curvature) = (flux(&here, 1), flux::curvature_sources(closure, &here));
        std::array::from_fn(|i| by_x[i] + by_y[i] + radial[i] * here.hoop - curvature[i])
    }

    /// What the differential equations leave over: the divergence of the fluxes, less the sources.
    fn leftover<const N: usize, C: Closure<N>>(&self, closure: &C, at: [f64; 2]) -> [f64; N] {
        let flux = |p: &Point<f64, N>, axis: usize| {
            let (mut carried, stream) = (p.q, self.medium.reference.speed());
            let kinetic = 0.5 * (p.q[1].powi(2) + p.q[2].powi(2) + p.q[4] + p.q[5] + p.q[6] - stream.powi(2));
            (carried[0], carried[3]) = (1.0, self.medium.enthalpy_of(&p.q) + kinetic);
            let diffusive = self.diffusive_flux(closure, p, [0, 1].map(|own| f64::from(own == axis)));
            std::array::from_fn(|i| {
                p.density * p.q[1 + axis] * carried[i]
                    + diffusive[i]
                    + if i == 1 + axis { p.q[0] } else { 0.0 }
            })
        };
        let (divergence, sources) =
            (self.divergence(closure, at, flux), closure.sources(&self.point(&C::LAYOUT, at)));
        std::array::from_fn(|i| divergence[i] - sources[i])
    }

    /// The leftover of each cell, and the exact flux that gradients drive across `Undiffused` boundaries.
    fn forcing<const N: usize, C: Closure<N>>(
        &self,
        closure: &C,
        kinds: [Kind; 4],
        mesh: &Mesh,
    ) -> Vec<[f64; 10]> {
        let mut sources: Vec<[f64; N]> = mesh
            .cells
            .iter()
            .map(|cell| self.leftover(closure, cell.centre).map(|s| s * cell.volume))
            .collect();
        for &(face, _) in mesh.boundary.iter().filter(|&&(_, tag)| kinds[tag] == Kind::Undiffused) {
            let face = &mesh.faces[face];
            let exact = self.point(&C::LAYOUT, face.centre);
            let [whole, undriven] = [exact, Point { gradient: [Vector::zero(); N], ..exact }]
                .map(|at| self.diffusive_flux(closure, &at, face.normal));
            (0..N).for_each(|i| sources[face.left][i] -= (whole[i] - undriven[i]) * face.area);
        }
        sources.iter().map(|own| std::array::from_fn(|i| own.get(i).copied().unwrap_or(0.0))).collect()
    }

    /// Each unknown's root-mean-square error. `exit` is the condition on the two sides where the flow leaves.
    fn errors(self, model: Model, exit: Kind, cells: usize) -> Vec<f64> {
        let below = if self.is_round { Kind::Axis } else { Kind::Inflow };
        let (choice, kinds) = (Choice::of(model), [Kind::Inflow, exit, below, exit]);
        let mut problem = problem(cells, self.medium, kinds, move |at| self.state(at));
        problem.forcing = Some(match (choice.stress_epsilon(), choice.unified()) {
            (Some(closure), _) if self.medium.gas.is_mixed() => {
                let closure = WithSecondGas { closure, schmidt: choice.constant("schmidt_t").unwrap() };
                Arc::new(move |mesh| self.forcing::<10, _>(&closure, kinds, mesh))
            }
            (Some(closure), _) => Arc::new(move |mesh| self.forcing(&closure, kinds, mesh)),
            (_, closure) => Arc::new(move |mesh| self.forcing(closure.as_ref().unwrap(), kinds, mesh)),
        });
        let system =
            System::new(if self.is_round { about_the_axis(problem, false) } else { problem }, choice);
        let hierarchy = Hierarchy::new(&system).unwrap();
        let settings = Settings { residual_drop: 6.0, max_steps: 100 };
        let (iterate, stop) = system.converge(&hierarchy, settings, Start::Cold, &mut Silent);
        assert_eq!(stop, Stop::Converged);
        let count = system.equation_names().len();
        let (mut sums, mesh) = (vec![0.0; count], &hierarchy.meshes[iterate.level]);
        for (cell, q) in mesh.cells.iter().zip(iterate.unknowns.chunks(count)) {
            let exact = self.unknowns::<10>(cell.centre);
            (0..count).for_each(|i| sums[i] += cell.volume * (q[i] - exact[i]).powi(2));
        }
        sums.into_iter().map(f64::sqrt).collect()
    }
}

/// Convection rules at the higher pressures, and diffusion at the lower.
fn assert_second_order(model: Model, exit: Kind, is_round: bool, machs_and_pressures: &[(f64, f64)]) {
    for &(mach, pressure) in machs_and_pressures {
        // Where the strain vanishes, `unified`'s viscosity changes over a few cells, and single halvings scatter.
        let halvings = if model == Model::Unified { 3 } else { 1 };
        let [coarse, fine] = [128 >> halvings, 128].map(|cells| {
            Exact { medium: medium(mach, pressure), is_round, has_omega: model == Model::Unified }
                .errors(model, exit, cells)
        });
        let orders: [f64; 9] = std::array::from_fn(|i| (coarse[i] / fine[i]).log2() / f64::from(halvings));
        println!("{model:?}, {exit:?} exit, Mach {mach}, {pressure} Pa: orders {orders:.2?}");
        assert!(orders.iter().all(|&order| order >= 1.9), "{orders:?}");
    }
}

#[test]
fn all_nine_equations_are_of_second_order_on_a_curved_stretched_grid() {
    let flows = [(2.0, 30.0), (2.0, 0.1), (0.6, 30.0), (0.6, 0.1), (0.3, 0.3)];
    assert_second_order(Model::SpezialeSarkar, Kind::Undiffused, false, &flows);
}

#[test]
fn all_nine_equations_are_of_second_order_about_an_axis() {
    assert_second_order(Model::Shielded, Kind::Undiffused, true, &[(2.0, 30.0)]);
    assert_second_order(Model::SpezialeSarkar, Kind::Undiffused, true, &[(2.0, 0.1), (0.6, 30.0)]);
}

#[test]
fn our_own_models_are_of_second_order() {
    for model in [Model::Unified, Model::Shielded] {
        assert_second_order(model, Kind::Undiffused, false, &[(2.0, 30.0), (0.6, 30.0)]);
    }
}

/// A state held where the flow leaves forces a thin layer on the error. The order shows in these flows, but not
/// in the other two, where the grids only begin to resolve that layer.
#[test]
fn the_order_holds_with_the_state_given_all_round() {
    assert_second_order(Model::SpezialeSarkar, Kind::Inflow, false, &[(2.0, 30.0), (2.0, 0.1), (0.6, 0.1)]);
}

#[test]
fn the_ten_equations_of_two_gases_are_of_second_order() {
    let [air, helium] =
        ["air", "He"].map(|name| Component::Thermal(Composition::of(&[(name, 1.0)]).unwrap()));
    for (mach, pressure) in [(4.0, 30.0), (1.0, 0.3)] {
        let medium = Medium::new(Gases::new(air, Some(helium)), medium(mach, pressure).reference);
        let exact = Exact { medium, is_round: false, has_omega: false };
        let [coarse, fine] =
            [80, 160].map(|cells| exact.errors(Model::SpezialeSarkar, Kind::Undiffused, cells));
        let orders: Vec<f64> = coarse.iter().zip(fine).map(|(coarse, fine)| (coarse / fine).log2()).collect();
        println!("two gases at {pressure} Pa: orders {orders:.2?}");
        assert!(orders.len() == 10 && orders.iter().all(|&order| order >= 1.9), "{orders:?}");
    }
}
