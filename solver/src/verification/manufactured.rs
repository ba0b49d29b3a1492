//! The order of accuracy, by the method of manufactured solutions (Roache 2002).

use super::{choice, medium, problem, wavy};
use crate::boundary::Kind;
use crate::closure::catalogue::Model;
use crate::closure::{Closure, StressEpsilon};
use crate::flux;
use crate::math::{Tensor, Vector};
use crate::newton::{Hierarchy, Settings, Silent, Start, Stop};
use crate::plane::Plane;
use crate::state::{Medium, Point, Wall};
use favre_meshes::NO_WALL;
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
    Point::new(medium, unknowns(medium, at), std::array::from_fn(|i| Vector::new(by_x[i], by_y[i])), wall)
}

/// What the differential equations leave over: the divergence of the fluxes, less the sources.
fn forcing(medium: &Medium, closure: &StressEpsilon, at: [f64; 2]) -> [f64; 9] {
    let flux = |at: [f64; 2], axis: usize| {
        let (p, n) = (point(medium, at), Vector::new(f64::from(axis == 0), f64::from(axis == 1)));
        let mut carried = p.q;
        let kinetic = 0.5
            * (p.q[1].powi(2) + p.q[2].powi(2) + p.q[4] + p.q[5] + p.q[6] - medium.reference.speed().powi(2));
        (carried[0], carried[3]) = (1.0, medium.gas.cp() * p.q[3] + kinetic);
        let diffusive = flux::diffusive(medium, closure, &p, n, Vector::zero(), 1.0);
        std::array::from_fn(|i| {
            p.density * p.q[1 + axis] * carried[i] + diffusive[i] + if i == 1 + axis { p.q[0] } else { 0.0 }
        })
    };
    let ([by_x, by_y], sources) =
        ([0, 1].map(|axis| derivative(at, axis, |at| flux(at, axis))), closure.sources(&point(medium, at)));
    std::array::from_fn(|i| by_x[i] + by_y[i] - sources[i])
}

/// Each unknown's root-mean-square error.
fn errors(medium: Medium, cells: usize) -> [f64; 9] {
    let choice = choice(Model::SpezialeSarkar);
    let (mut problem, closure) = (
        problem(cells, medium, [Kind::Inflow; 4], move |at| wavy(&medium, at)),
        choice.stress_epsilon().unwrap(),
    );
    problem.forcing = Some(Arc::new(move |cell| forcing(&medium, &closure, cell.centre)));
    let hierarchy = Hierarchy::new(&problem).unwrap();
    let (iterate, stop) = Plane::new(problem, choice).converge(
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

#[test]
fn all_nine_equations_are_of_second_order_on_a_curved_stretched_grid() {
    // Convection rules at the higher pressure, and diffusion at the lower.
    for (mach, pressure) in [(2.0, 30.0), (2.0, 0.1), (0.6, 0.1)] {
        let [coarse, fine] = [64, 128].map(|cells| errors(medium(mach, pressure), cells));
        let orders: [f64; 9] = std::array::from_fn(|i| (coarse[i] / fine[i]).log2());
        println!("Mach {mach}, {pressure} Pa: orders {orders:.2?}");
        assert!(orders.iter().all(|&order| order >= 1.9), "{orders:?}");
    }
}
