use crate::{case, solved};
use favre_solver::{Run, solve};

/// Counts, unlike times, are the same on every machine. A change that raises them has made the solver slower.
#[test]
fn iteration_counts_stay_low() {
    for (name, settings, steps, linear) in [
        ("mixing-layer", "", 21, 90),
        ("flat-plate", "", 19, 80),
        ("mixing-layer", "turbulence.model=shielded", 21, 90),
        ("flat-plate", "turbulence.model=shielded", 18, 85),
        ("flat-plate", "flat_plate.mach=0.2 turbulence.model=ssg-lrr-omega", 25, 85),
    ] {
        let solution = solved(name, settings);
        let iterations: f64 = solution.history().column("linear_iterations").unwrap().iter().sum();
        assert!(
            solution.steps() <= steps && iterations <= f64::from(linear),
            "{name} {settings}: {} and {iterations}",
            solution.steps()
        );
    }
}

/// Without the stresses on the multigrid's coarse levels, those of the separated ramp grow threefold.
#[test]
fn linear_iterations_hardly_grow_with_the_grid() {
    for name in ["flat-plate", "mixing-layer", "settles-24", "kussoy-flare-30"] {
        let [coarse, fine] = [0.5, 1.0].map(|refinement| {
            let solution = solved(name, &format!("grid.refinement={refinement}"));
            let [cells, counts] =
                ["cells", "linear_iterations"].map(|own| solution.history().column(own).unwrap());
            let on_finest = counts.iter().zip(&cells).filter(|(_, own)| Some(*own) == cells.last());
            on_finest.map(|(count, _)| count).sum::<f64>()
        });
        assert!(fine < 1.5 * coarse, "{name}: {coarse} and {fine}");
    }
}

#[test]
fn results_are_the_same_bits_on_any_number_of_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| solved("flat-plate", "flat_plate.mach=0.5"))
    };
    let [one, two, five] = [1, 2, 5].map(on);
    assert!(
        one.profiles() == two.profiles()
            && one.profiles() == five.profiles()
            && one.history() == five.history()
    );
}

#[test]
fn low_mach_numbers_converge_by_the_full_ten_orders() {
    for model in ["shielded", "sa"] {
        assert!(
            solved("flat-plate", &format!("flat_plate.mach=0.05 turbulence.model={model}"))
                .residual_drop()
                .unwrap()
                >= 10.0
        );
    }
}

/// SST's switches make undamped Newton steps go round in a circle here.
#[test]
fn a_kink_of_the_model_does_not_trap_the_iteration() {
    let plate = "flat_plate={mach=13.64,re_theta=14302,temperature=47.4,wall_temperature_ratio=0.18}";
    assert!(solved("flat-plate", &format!("turbulence.model=sst {plate}")).steps() < 150);
}

#[test]
fn a_resumed_run_matches_an_uninterrupted_one() {
    let (case, folder) = (case("flat-plate", ""), tempfile::tempdir().unwrap());
    let whole = solve(&case).unwrap();
    let stopped = Run::new(&case).on_step(|step| step.step + 4 < whole.steps()).solve().unwrap();
    assert!(!stopped.converged() && stopped.results().next().is_none());
    stopped.write(&folder).unwrap();
    let resumed = Run::new(&case).resume(&folder).solve().unwrap();
    assert_eq!(resumed.history().rows[..stopped.steps()], whole.history().rows[..stopped.steps()]);
    crate::assert_within(&resumed, "skin_friction", whole.result("skin_friction").unwrap(), 1e-8);
}

#[test]
fn another_case_and_grid_can_start_from_a_solution() {
    let folder = tempfile::tempdir().unwrap();
    solved("mixing-layer", "grid.refinement=0.75").write(&folder).unwrap();
    let next = case("mixing-layer", "mixing_layer.convective_mach=1.1");
    let (warm, cold) = (Run::new(&next).start_from(&folder).solve().unwrap(), solve(&next).unwrap());
    assert!(warm.steps() < cold.steps());
    crate::assert_within(&warm, "spreading_rate", cold.result("spreading_rate").unwrap(), 1e-7);
    assert!(Run::new(&next).resume(&folder).solve().unwrap_err().to_string().contains("another case"));
}

#[test]
fn sensitivities_match_finite_differences() {
    for (name, result, constant, value) in [
        ("flat-plate", "skin_friction", "a_stress", 47.0),
        ("flat-plate", "recovery_factor", "prandtl_t", 0.8),
        ("mixing-layer", "spreading_coefficient", "d_outer", 0.27),
        ("speziale-sarkar-shear", "k_ratio", "alpha1", 1.0),
    ] {
        let at = |value: f64| {
            solved(name, &format!("grid.refinement=0.5 turbulence.constants.{constant}={value}"))
        };
        let mut solution = at(value);
        solution.differentiate(&[constant]).unwrap();
        let [below, above] =
            [1.0 - 1e-4, 1.0 + 1e-4].map(|factor| at(factor * value).result(result).unwrap());
        let error =
            solution.sensitivity(result, constant).unwrap() / ((above - below) / (2e-4 * value)) - 1.0;
        println!("{result} by {constant}: {error:e}");
        assert!(error.abs() < 1e-4, "{result} by {constant}: {error}");
    }
}
