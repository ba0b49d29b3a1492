//! The order of accuracy, by the method of manufactured solutions (Roache 2002).

use super::{medium, problem, wavy};
use crate::newton::{Hierarchy, Settings, Silent, Start, Stop};
use crate::system::System;
use favre_meshes::{Mesh, NO_WALL};
use favre_physics::boundary::Kind;
use favre_physics::closure::catalogue::{Choice, Model};
use favre_physics::closure::{Closure, StressEpsilon};
use favre_physics::flux;
use favre_physics::state::{Medium, Point, Wall};
use favre_physics::tensor::{Tensor, Vector};
use std::sync::Arc;

/// The derivative along an axis, to fourth order.
fn derivative(at: [f64; 2], axis: usize, f: impl Fn([f64; 2]) -> [f64; 9]) -> [f64; 9] {
    const STEP: f64 = 1e-3;
    let [a, b, c, d] = [-2.0, -1.0, 1.0, 2.0]
        .map(|n| f([0, 1].map(|own| at[own] + if own == axis { n * STEP } else { 0.0 })));
    std::array::from_fn(|i| (a[i] - 8.0 * b[i] + 8.0 * c[i] - d[i]) / (12.0 * STEP))
}

fn unknowns(medium: &Medium, at: [f64; 2]) -> [f64; 9] {
    let mut q = wavy(medium, at).to_array();
    q[0] -= medium.reference.pressure;
    q[3] -= medium.reference.temperature;
    q
}

fn point(medium: &Medium, at: [f64; 2]) -> Point<f64, 9> {
    let [by_x, by_y] = [0, 1].map(|axis| derivative(at, axis, |at| unknowns(medium, at)));
    let wall = Wall { distance: NO_WALL, normal: Tensor::zero() };
    Point::new(
        medium,
        unknowns(medium, at),
        std::array::from_fn(|i| Vector::new(by_x[i], by_y[i])),
        wall,
        0.0,
    )
}

/// What the differential equations leave over: the divergence of the fluxes, less the sources.
fn leftover(medium: &Medium, closure: &StressEpsilon, at: [f64; 2]) -> [f64; 9] {
    let flux = |at: [f64; 2], axis: usize| {
        let (p, n) = (point(medium, at), Vector::new(f64::from(axis == 0), f64::from(axis == 1)));
        let mut carried = p.q;
        let kinetic = 0.5
            * (p.q[1].powi(2) + p.q[2].powi(2) + p.q[4] + p.q[5] + p.q[6] - medium.reference.speed().powi(2));
        (carried[0], carried[3]) = (1.0, medium.gas.cp() * p.q[3] + kinetic);
        let diffusive = flux::diffusive(medium, closure, &p, n, (Vector::zero(), Vector::zero()), 1.0);
        std::array::from_fn(|i| {
            p.density * p.q[1 + axis] * carried[i] + diffusive[i] + if i == 1 + axis { p.q[0] } else { 0.0 }
        })
    };
    let ([by_x, by_y], sources) =
        ([0, 1].map(|axis| derivative(at, axis, |at| flux(at, axis))), closure.sources(&point(medium, at)));
    std::array::from_fn(|i| by_x[i] + by_y[i] - sources[i])
}

/// The leftover of each cell, and the exact flux that gradients drive across `Undiffused` boundaries.
fn forcing(medium: &Medium, closure: &StressEpsilon, kinds: [Kind; 4], mesh: &Mesh) -> Vec<[f64; 9]> {
    let mut sources: Vec<[f64; 9]> = mesh
        .cells
        .iter()
        .map(|cell| leftover(medium, closure, cell.centre).map(|s| s * cell.volume))
        .collect();
    for &(face, _) in mesh.boundary.iter().filter(|&&(_, tag)| kinds[tag] == Kind::Undiffused) {
        let face = &mesh.faces[face];
        let exact = point(medium, face.centre);
        let [whole, undriven] = [exact, Point { gradient: [Vector::zero(); 9], ..exact }].map(|at| {
            flux::diffusive(
                medium,
                closure,
                &at,
                Vector::of(face.normal),
                (Vector::zero(), Vector::zero()),
                1.0,
            )
        });
        (0..9).for_each(|i| sources[face.left][i] -= (whole[i] - undriven[i]) * face.area);
    }
    sources
}

/// Each unknown's root-mean-square error. `exit` is the condition on the two sides where the flow leaves.
fn errors(model: Model, medium: Medium, exit: Kind, cells: usize) -> [f64; 9] {
    let (choice, kinds) = (Choice::of(model), [Kind::Inflow, exit, Kind::Inflow, exit]);
    let mut problem = problem(cells, medium, kinds, move |at| wavy(&medium, at));
    let closure = choice.stress_epsilon().unwrap();
    problem.forcing = Some(Arc::new(move |mesh| forcing(&medium, &closure, kinds, mesh)));
    let system = System::new(problem, choice);
    let hierarchy = Hierarchy::new(&system).unwrap();
    let (iterate, stop) = system.converge(
        &hierarchy,
        Settings { residual_drop: 6.0, max_steps: 100 },
        Start::Cold,
        &mut Silent,
    );
    assert_eq!(stop, Stop::Converged);
    let mut sums = [0.0; 9];
    for (cell, q) in hierarchy.meshes[iterate.level].cells.iter().zip(iterate.unknowns.chunks(9)) {
        let exact = unknowns(&medium, cell.centre);
        (0..9).for_each(|i| sums[i] += cell.volume * (q[i] - exact[i]).powi(2));
    }
    sums.map(f64::sqrt)
}

/// Convection rules at the higher pressures, and diffusion at the lower.
fn assert_second_order(model: Model, exit: Kind, machs_and_pressures: &[(f64, f64)]) {
    for &(mach, pressure) in machs_and_pressures {
        let [coarse, fine] = [64, 128].map(|cells| errors(model, medium(mach, pressure), exit, cells));
        let orders: [f64; 9] = std::array::from_fn(|i| (coarse[i] / fine[i]).log2());
        println!("{model:?}, {exit:?} exit, Mach {mach}, {pressure} Pa: orders {orders:.2?}");
        assert!(orders.iter().all(|&order| order >= 1.9), "{orders:?}");
    }
}

#[test]
fn all_nine_equations_are_of_second_order_on_a_curved_stretched_grid() {
    let flows = [(2.0, 30.0), (2.0, 0.1), (0.6, 30.0), (0.6, 0.1), (0.3, 0.3)];
    assert_second_order(Model::SpezialeSarkar, Kind::Undiffused, &flows);
}

#[test]
fn the_default_model_is_of_second_order() {
    assert_second_order(Model::Shielded, Kind::Undiffused, &[(2.0, 30.0), (0.6, 30.0)]);
}

/// A state held where the flow leaves forces a thin layer on the error. The order shows in these flows, but not
/// in the other two, where the grids only begin to resolve that layer.
#[test]
fn the_order_holds_with_the_state_given_all_round() {
    assert_second_order(Model::SpezialeSarkar, Kind::Inflow, &[(2.0, 30.0), (2.0, 0.1), (0.6, 0.1)]);
}
