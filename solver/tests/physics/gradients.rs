//! The adjoint against the tangent, and against finite differences of whole solves.

use crate::case;
use favre_solver::{CellArrays, Run, Solution, solve};
use rayon::prelude::*;

const LAYER: (&str, &str, &str) = ("mixing-layer", "refinement=0.5", "spreading_rate");
const JET: (&str, &str, &str) = ("bridges-wernet-mach-1", "refinement=0.5", "potential_core_length");
const FLARE: (&str, &str, &str) = ("kussoy-flare-35", "refinement=0.5", "peak_heat_flux");

#[test]
fn gradients_by_a_field_match_finite_differences() {
    let flares = [FLARE, (FLARE.0, FLARE.1, "separation"), ("kussoy-flare-32.5", FLARE.1, FLARE.2)];
    [LAYER, JET].par_iter().chain(&flares).for_each(|(name, settings, result)| {
        let term = "turbulence.fields.beta=0 formulas.dissipation_source=built_in+beta";
        let case = case(name, &format!("{settings} {term} residual_drop=14"));
        let solution = solve(&case).unwrap();
        let slopes = &solution.gradient(result).unwrap().fields[0].1;
        let shape = |size: f64| -> CellArrays {
            let row = |(j, row): (usize, &Vec<f64>)| {
                (0..row.len()).map(|i| size * (1.0 + (0.3 * (i + 2 * j) as f64).sin())).collect()
            };
            slopes.iter().map(|block| block.iter().enumerate().map(row).collect()).collect()
        };
        let [below, above] = [-1e-6, 1e-6].map(|size| {
            let moved = case.clone().with_field("beta", shape(size)).unwrap();
            Run::new(&moved).start_near(&solution).solve().unwrap().result(result).unwrap()
        });
        let along: f64 =
            slopes.concat().concat().iter().zip(shape(2e-6).concat().concat()).map(|(a, b)| a * b).sum();
        assert!((along / (above - below) - 1.0).abs() < 1e-4, "{name}: {along} against {}", above - below);
    });
}

#[test]
fn gradients_by_a_constant_match_the_tangent_and_finite_differences() {
    let models = [("unified", "c_mu"), ("sst", "beta_star")];
    let pairs: Vec<_> =
        [LAYER, JET, FLARE].into_iter().flat_map(|flow| models.map(|model| (flow, model))).collect();
    pairs.par_iter().for_each(|((name, settings, result), (model, constant))| {
        let case = case(name, &format!("{settings} model={model} residual_drop=14"));
        let solution = solve(&case).unwrap();
        let adjoint = solution
            .gradient(result)
            .unwrap()
            .constants
            .into_iter()
            .find(|own| own.0 == *constant)
            .unwrap()
            .1;
        let read = |near: &Solution| Ok(vec![near.result(result).unwrap()]);
        let tangent = solution.derivatives(&[constant], &read).unwrap()[0][0];
        let [below, above] = [-1e-7, 1e-7].map(|change| {
            let moved =
                case.clone().with(&format!("turbulence.constants.{constant}"), 0.09 + change).unwrap();
            Run::new(&moved).start_near(&solution).solve().unwrap().result(result).unwrap()
        });
        let difference = (above - below) / 2e-7;
        println!("{name}, {model}: {:e} {:e}", adjoint / tangent - 1.0, adjoint / difference - 1.0);
        assert!((adjoint / tangent - 1.0).abs() < 1e-5, "{name}, {model}: {adjoint} against {tangent}");
        assert!((adjoint / difference - 1.0).abs() < 1e-4, "{name}, {model}: {adjoint} against {difference}");
    });
}

#[test]
fn derivatives_are_found_in_long_hypersonic_separations() {
    ["kussoy-flare-35", "williams-flare"].par_iter().for_each(|name| {
        let mut solution = solve(&case(name, "")).unwrap();
        let gradient = solution.gradient("separation").unwrap();
        let adjoint = gradient.constants.iter().find(|own| own.0 == "c_mu").unwrap().1;
        solution.differentiate(&["c_mu"]).unwrap();
        let tangent = solution.sensitivity("separation", "c_mu").unwrap();
        assert!((adjoint / tangent - 1.0).abs() < 1e-4, "{name}: {adjoint} against {tangent}");
    });
}
