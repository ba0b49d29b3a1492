use super::{about_the_axis, medium, problem, round_wavy, wavy};
use crate::field::Detail;
use crate::jacobian::cancel;
use crate::newton::{
    Equations, Hierarchy, Linearisation, Method, Preconditioner, Scales, Settings, Silent, Start, Stop,
};
use crate::problem::Problem;
use crate::system::{Discretiser, System, Work};
use favre_linear::Direct;
use favre_numbers::lanes::Simd;
use favre_physics::boundary::{Heat, Kind, Surface};
use favre_physics::closure::catalogue::{Choice, Model};
use favre_physics::state::{FlowState, Medium};
use std::sync::Arc;

const EVERY_KIND: [[Kind; 4]; 4] = [
    [Kind::VelocityInflow, Kind::Outflow, wall(Heat::Flux(20.0)), Kind::SlipWall],
    [Kind::MassFlowInflow, Kind::Outflow, Kind::Outflow, wall(Heat::Adiabatic)],
    [Kind::TotalInflow, Kind::Outflow, wall(Heat::Temperature(350.0)), Kind::FarField],
    [Kind::Inflow, Kind::Extrapolation, Kind::Entrainment, Kind::Symmetry],
];

fn wavy_problem(kinds: [Kind; 4]) -> Problem {
    let medium = medium(0.5, 100.0);
    problem(13, medium, kinds, move |point| wavy(&medium, point))
}

#[derive(Clone, Copy)]
enum Measure {
    MeanFlowResidual,
    Imbalance,
    ProductError,
    MatrixError,
    DirectSolveError,
    AdjointError,
}

/// One number about a problem's equations at its cold start.
struct Probe<'a>(&'a Problem, Measure);

impl Work for Probe<'_> {
    type Output = f64;

    fn call<const N: usize>(self, discretise: Discretiser<'_, N>) -> f64 {
        let equations: &dyn Equations<N> = &*discretise(&Arc::new(self.0.mesh().unwrap()));
        let mesh = equations.mesh();
        let q: Vec<[f64; N]> = mesh
            .cells
            .iter()
            .enumerate()
            .map(|(n, cell)| equations.unknowns(&(self.0.guess)(cell), n))
            .collect();
        let (mut scales, mut residual) = (Scales::default(), q.clone());
        scales.update(equations, &q);
        equations.residual(&q, &mut residual);
        let steady = vec![[0.0; 2]; q.len()];
        let about = Linearisation::exact(&q, &scales, &steady);
        let direction: Vec<[f32; N]> =
            (0..q.len()).map(|n| std::array::from_fn(|i| ((n * N + i) as f32 * 12.9898).sin())).collect();
        let mut product = direction.clone();
        let largest = |values: &mut dyn Iterator<Item = f64>| {
            values.fold(0.0, |a: f64, b| if b.is_nan() { f64::MAX } else { a.max(b.abs()) })
        };
        let shift = Vec::from_iter(
            direction
                .as_flattened()
                .iter()
                .zip(scales.sizes.as_flattened())
                .map(|(d, size)| f64::from(*d) * size),
        );
        let times_matrix = |x: &[f64]| {
            let mut product = vec![[0.0]; x.len()];
            equations.jacobian(&q).multiply(equations.simd(), x.as_chunks().0, &mut product);
            product.into_flattened()
        };
        match self.1 {
            Measure::MeanFlowResidual => largest(&mut scales.norms(&residual).into_iter().take(4)),
            Measure::Imbalance => {
                let field = equations.field(&q, Detail::Readings);
                largest(&mut (0..4).map(|i| {
                    let leaving = || {
                        mesh.boundary
                            .iter()
                            .zip(&field.boundary)
                            .map(|(&(face, _), values)| mesh.faces[face].area * values.flux[i])
                    };
                    (residual.iter().map(|cell| cell[i]).sum::<f64>() - leaving().sum::<f64>())
                        / leaving().map(f64::abs).sum::<f64>()
                }))
            }
            Measure::ProductError => {
                equations.product(&about, &direction, &mut product);
                let [below, above] = [-1e-7, 1e-7].map(|step| {
                    let moved = |n: usize| {
                        std::array::from_fn(|i| {
                            q[n][i] + step * f64::from(direction[n][i]) * scales.sizes[n][i]
                        })
                    };
                    equations.residual(&(0..q.len()).map(moved).collect::<Vec<_>>(), &mut residual);
                    residual.clone()
                });
                largest(&mut (0..q.len() * N).map(|at| {
                    let (n, i) = (at / N, at % N);
                    ((above[n][i] - below[n][i]) / 2e-7 * scales.weights[n][i] - f64::from(product[n][i]))
                        / (1.0 + f64::from(product[n][i]).abs())
                }))
            }
            Measure::MatrixError => {
                equations.product(&about, &direction, &mut product);
                let entries = times_matrix(&shift)
                    .into_iter()
                    .zip(scales.weights.as_flattened())
                    .zip(product.as_flattened());
                largest(&mut entries.map(|((own, weight), &dual)| {
                    (own * weight - f64::from(dual)) / (1e-4 + f64::from(dual).abs())
                }))
            }
            Measure::AdjointError => {
                let noise = |k: f64| move |(n, size): (usize, &f64)| (n as f64 * k).sin() / size;
                let by_unknowns =
                    Vec::from_iter(scales.sizes.as_flattened().iter().enumerate().map(noise(7.23)));
                // The tangent of this forcing is −shift.
                let forcing = &times_matrix(&shift);
                let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
                let solve = |is_transposed, b: &[f64]| {
                    cancel(equations, &q, is_transposed, &[b.to_vec()], 1e-12).unwrap().remove(0)
                };
                let slopes =
                    [dot(&by_unknowns, &solve(false, forcing)), dot(&solve(true, &by_unknowns), forcing)];
                largest(&mut slopes.into_iter().map(|slope| slope / dot(&by_unknowns, &shift) + 1.0))
            }
            Measure::DirectSolveError => {
                let mut preconditioner = Preconditioner::new(equations, Method::Direct);
                let matrix = preconditioner.assemble(equations, &about);
                let mut b = vec![0.0; N * q.len()];
                matrix
                    .to_triplets()
                    .triplet_iter()
                    .for_each(|(value, (i, j))| b[i] += *value as f32 * direction.as_flattened()[j]);
                Direct::factor(matrix).unwrap().apply(&b, product.as_flattened_mut());
                largest(
                    &mut product
                        .as_flattened()
                        .iter()
                        .zip(direction.as_flattened())
                        .map(|(a, b)| f64::from(a - b)),
                )
            }
        }
    }
}

fn measure(problem: &Problem, model: Model, what: Measure) -> f64 {
    System::new(problem.clone(), Choice::of(model)).run(Probe(problem, what))
}

fn with_every_model<T: Copy, const COUNT: usize>(items: [T; COUNT]) -> impl Iterator<Item = (T, Model)> {
    items.into_iter().flat_map(|item| Model::ALL.iter().map(move |&model| (item, model)))
}

#[test]
fn uniform_flow_is_preserved_on_a_skewed_grid() {
    for (mach, model) in with_every_model([0.05, 3.0]) {
        let medium = medium(mach, 1e5);
        let problem =
            problem(13, medium, [Kind::Inflow, Kind::Outflow, Kind::FarField, Kind::FarField], move |_| {
                medium.reference
            });
        let residual = measure(&problem, model, Measure::MeanFlowResidual);
        assert!(residual < 1e-14, "{model:?} at Mach {mach}: {residual}");
    }
}

#[test]
fn uniform_flow_is_preserved_on_a_skewed_grid_that_touches_the_axis() {
    for (mach, model) in with_every_model([0.05, 3.0]) {
        let slanted = medium(mach, 1e5);
        let stream = FlowState { velocity: [slanted.reference.speed(), 0.0], ..slanted.reference };
        let kinds = [Kind::Inflow, Kind::Outflow, Kind::Axis, Kind::FarField];
        let problem =
            about_the_axis(problem(13, Medium::new(slanted.gas, stream), kinds, move |_| stream), true);
        let residual = measure(&problem, model, Measure::MeanFlowResidual);
        assert!(residual < 1e-14, "{model:?} at Mach {mach}: {residual}");
    }
}

#[test]
fn the_axisymmetric_jacobian_product_matches_finite_differences() {
    for ([before, after, _, above], model) in with_every_model(EVERY_KIND) {
        let medium = medium(0.5, 100.0);
        let problem =
            problem(13, medium, [before, after, Kind::Axis, above], move |at| round_wavy(&medium, at));
        let error = measure(&about_the_axis(problem, true), model, Measure::ProductError);
        assert!(error < 1e-5, "{model:?} with {above:?}: {error}");
    }
}

#[test]
fn mass_momentum_and_energy_change_only_through_the_boundaries() {
    for (kinds, model) in with_every_model(EVERY_KIND) {
        let imbalance = measure(&wavy_problem(kinds), model, Measure::Imbalance);
        assert!(imbalance < 1e-13, "{model:?}: {imbalance}");
    }
}

#[test]
fn the_jacobian_product_matches_finite_differences() {
    for (kinds, model) in with_every_model(EVERY_KIND) {
        let error = measure(&wavy_problem(kinds), model, Measure::ProductError);
        assert!(error < 1e-5, "{model:?} with {kinds:?}: {error}");
    }
}

#[test]
fn the_assembled_jacobian_matches_dual_numbers() {
    for ([before, after, below, above], model) in with_every_model(EVERY_KIND) {
        let medium = medium(2.0, 100.0);
        let round =
            problem(13, medium, [before, after, Kind::Axis, above], move |at| round_wavy(&medium, at));
        let jump = move |at: [f64; 2]| {
            let state = wavy(&medium, at);
            FlowState { pressure: state.pressure * if at[0] + at[1] > 1.0 { 2.0 } else { 1.0 }, ..state }
        };
        let kinds = [before, after, below, above];
        for problem in [wavy_problem(kinds), about_the_axis(round, true), problem(13, medium, kinds, jump)] {
            let error = measure(&problem, model, Measure::MatrixError);
            assert!(error < 1e-7, "{model:?} with {kinds:?}: {error}");
        }
    }
}

#[test]
fn the_adjoint_gives_what_the_tangent_does() {
    for (kinds, model) in with_every_model([EVERY_KIND[2], [Kind::Inflow; 4]]) {
        let error = measure(&wavy_problem(kinds), model, Measure::AdjointError);
        assert!(error < 1e-8, "{model:?} with {kinds:?}: {error}");
    }
}

#[test]
fn the_direct_solver_inverts_the_assembled_matrix() {
    let error = measure(&wavy_problem([Kind::Inflow; 4]), Model::Shielded, Measure::DirectSolveError);
    assert!(error < 1e-3, "{error}");
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    for model in [Model::Unified, Model::Shielded, Model::SsgLrrOmega, Model::Sst, Model::Sa, Model::Laminar]
    {
        let problem = wavy_problem([Kind::Inflow; 4]);
        let hierarchy = Hierarchy::new(&System::new(problem.clone(), Choice::of(model))).unwrap();
        let solve = |simd: Simd| {
            let system = System { simd, ..System::new(problem.clone(), Choice::of(model)) };
            let (iterate, stop) = system.converge(
                &hierarchy,
                Settings { residual_drop: 8.0, max_steps: 100 },
                Start::Cold,
                &mut Silent,
            );
            assert_eq!(stop, Stop::Converged, "{model:?}");
            iterate.unknowns
        };
        let solutions: Vec<_> = Simd::available().into_iter().map(solve).collect();
        assert!(solutions.iter().all(|solution| *solution == solutions[0]), "{model:?}");
    }
}

const fn wall(heat: Heat) -> Kind {
    Kind::Wall(Surface { heat, blowing: 0.0, roughness: 0.0 })
}
