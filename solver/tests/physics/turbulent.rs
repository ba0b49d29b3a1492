use crate::{assert_within, solved};
use favre_solver::Solution;

/// Check values from an independent thin-layer solver of the same closure.
#[test]
fn mixing_layers_match_the_thin_layer_solver() {
    for (model, mach, expected) in [
        ("speziale-sarkar", 0.1, 0.112),
        ("speziale-sarkar", 1.0, 0.071),
        ("speziale-sarkar", 2.0, 0.040),
        ("ssg", 1.0, 0.111),
        ("lrr", 1.0, 0.130),
    ] {
        let solution =
            solved("mixing-layer", &format!("turbulence.model={model} mixing_layer.convective_mach={mach}"));
        assert_within(&solution, "spreading_coefficient", expected, 0.08);
        assert!(solution.warnings().is_empty(), "{:?}", solution.warnings());
    }
}

/// A thin layer has no pressure gradient across it, and so no work of the mass flux against one.
#[test]
fn without_the_mass_flux_the_fastest_layers_match_it_too() {
    for (model, expected) in [("ssg", 0.105), ("lrr", 0.125)] {
        let solution = solved(
            "mixing-layer",
            &format!(
                "turbulence.model={model} mixing_layer.convective_mach=2 turbulence.constants.sigma_rho=1e6"
            ),
        );
        assert_within(&solution, "spreading_coefficient", expected, 0.04);
    }
}

#[test]
fn plates_match_the_thin_layer_solver() {
    let plates = [
        "0.2",
        "2",
        "5",
        "10",
        "4 flat_plate.wall_temperature_ratio=0.6",
        "4 flat_plate.wall_temperature_ratio=0.2",
    ];
    let theory = [2.624, 1.956, 0.934, 0.379, 1.441, 1.908];
    let unfitted = "shielded turbulence.constants={a_wall=55,sigma_t=0.78,c_eps2_free=2.05,c_eps2_viscous=0,\
                    c_density=0}";
    for (model, values) in [
        ("speziale-sarkar", [2.760, 1.882, 0.758, 0.268, 1.144, 1.341]),
        ("ssg", [2.763, 2.061, 0.958, 0.373, 1.443, 1.768]),
        (unfitted, [2.684, 1.968, 0.898, 0.349, 1.383, 1.707]),
    ] {
        for ((plate, expected), theory) in plates.into_iter().zip(values).zip(theory) {
            let solution = solved("flat-plate", &format!("turbulence.model={model} flat_plate.mach={plate}"));
            assert_within(&solution, "skin_friction", 1e-3 * expected, 0.03);
            assert_within(&solution, "van_driest_skin_friction", 1e-3 * theory, 1e-3);
            assert!(
                solution.residual_drop().unwrap() >= 10.0 && solution.result("y_plus_max").unwrap() < 1.0
            );
        }
    }
}

#[test]
fn results_hardly_depend_on_the_mesh_or_the_free_stream_turbulence() {
    for (name, result, tolerance, changes) in [
        (
            "mixing-layer",
            "spreading_coefficient",
            0.02,
            ["turbulence.intensity=0.02", "turbulence.viscosity_ratio=30"],
        ),
        ("flat-plate", "skin_friction", 0.01, ["turbulence.intensity=0.01", "turbulence.viscosity_ratio=10"]),
    ] {
        let plain = solved(name, "").result(result).unwrap();
        assert_within(&solved(name, "grid.refinement=2"), result, plain, tolerance);
        changes.iter().for_each(|change| assert_within(&solved(name, change), result, plain, 0.02));
    }
}

#[test]
fn every_option_converges_in_both_flows() {
    use favre_physics::closure::catalogue::{CompressibleDissipation, PressureDilatation, PressureStrain};
    for (key, options) in [
        ("pressure_strain", PressureStrain::DEFINITIONS),
        ("compressible_dissipation", CompressibleDissipation::DEFINITIONS),
        ("pressure_dilatation", PressureDilatation::DEFINITIONS),
    ] {
        for option in options.iter().filter(|option| !option.homogeneous_only) {
            let settings = format!("turbulence.model=speziale-sarkar turbulence.{key}={}", option.name);
            for solution in ["mixing-layer", "flat-plate"].map(|name| solved(name, &settings)) {
                assert!(solution.residual_drop().unwrap() >= 10.0, "{settings}");
                assert!(solution.warnings().iter().all(|warning| warning.contains("floor")), "{settings}");
            }
        }
    }
}

/// The longest run of cells in which a stress's slope changes sign from each to the next.
fn longest_zigzag(solution: &Solution, stress: &str) -> usize {
    let values = solution.profiles().column(stress).unwrap();
    let noise = 1e-5 * values.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
    let turns: Vec<bool> =
        values.windows(3).map(|v| (v[1] - v[0]) * (v[2] - v[1]) < -noise * noise).collect();
    turns.split(|turn| !turn).map(<[bool]>::len).max().unwrap()
}

#[test]
fn stresses_are_smooth_and_their_budgets_close() {
    for name in ["mixing-layer", "flat-plate"] {
        let solution = solved(name, "turbulence.model=shielded turbulence.pressure_dilatation=sarkar-1992");
        assert!(solution.warnings().is_empty(), "{:?}", solution.warnings());
        let budget = solution.budget();
        for equation in ["k", "r11", "r22", "r33", "r12"] {
            assert!(longest_zigzag(&solution, equation) <= 2, "{name}: {equation}");
            let terms: Vec<usize> = (0..budget.columns.len())
                .filter(|&n| {
                    budget.columns[n].starts_with(&format!("{equation}_"))
                        && !budget.columns[n].ends_with("_sum")
                })
                .collect();
            for row in &budget.rows {
                let terms = || terms.iter().map(|&n| row[n]);
                assert!(
                    terms().sum::<f64>().abs()
                        <= 0.01 * terms().fold(0.0, |size: f64, term| size.max(term.abs())) + 1e-6,
                    "{name}: {equation}"
                );
            }
        }
    }
}

#[test]
fn a_plate_that_stays_laminar_and_a_layer_that_is_not_self_similar_say_so() {
    let short = solved("flat-plate", "flat_plate.length=0.003 grid.refinement=0.5");
    assert!(short.warnings().iter().any(|warning| warning.contains("laminar")), "{:?}", short.warnings());
    let laminar =
        solved("mixing-layer", "turbulence.model=sa turbulence.constants.c_b1=1e-4 grid.refinement=0.5");
    assert!(
        laminar.warnings().iter().any(|warning| warning.contains("not self-similar")),
        "{:?}",
        laminar.warnings()
    );
}

#[test]
fn a_separated_shock_interaction_converges() {
    let solution = solved("schulein-10", "");
    assert!(solution.result("separation_length").unwrap() > 0.002);
    // As Schülein (2006) measured it.
    assert_within(&solution, "peak_skin_friction", 0.0066, 0.1);
    assert_within(&solution, "final_pressure_ratio", 7.64, 0.02);
}

fn hypersonic_ramp(model: &str, angle: f64) -> Solution {
    let stream = "mach=8.5 temperature=70 wall_temperature=300 unit_reynolds=5e7 momentum_thickness=4e-4";
    let keys: String = stream.split(' ').map(|key| format!("compression_ramp.{key} ")).collect();
    solved(
        "settles-24",
        &format!("{keys} compression_ramp.angle={angle} turbulence.model={model} grid.refinement=0.6"),
    )
}

/// Rapid distortion of isotropic turbulence gives at most (2 + r²)/3, for a density ratio r of 5.
#[test]
fn a_strong_shock_does_not_set_the_free_stream_alight() {
    for model in ["unified", "sst"] {
        let solution = hypersonic_ramp(model, 30.0);
        let field = solution.field().unwrap();
        let (stream, cells) = (field.medium.reference, field.mesh.cells.iter().zip(&field.cells));
        let shocked = cells.filter(|(_, values)| values.state.pressure > 25.0 * stream.pressure);
        let (_, outermost) = shocked.max_by(|a, b| a.0.wall_distance.total_cmp(&b.0.wall_distance)).unwrap();
        let gain = outermost.state.kinetic_energy() / stream.kinetic_energy();
        assert!(gain < 10.0, "{model}: k rises {gain} times");
    }
}

#[test]
fn a_separation_many_layers_long_settles() {
    for model in ["shielded", "sst"] {
        let solution = hypersonic_ramp(model, 35.0);
        assert!(solution.steps() <= 200, "{model}: {} steps", solution.steps());
        assert!(solution.result("separation_length").unwrap() > 0.05, "{model}");
    }
}

/// Just above the angle at which it bursts, a bubble's size is almost neutral. With `sst` it meets folds, with
/// `shielded` it leaps, and with `sa` it has far to creep.
#[test]
fn a_bubble_that_has_just_burst_finds_its_size() {
    let wall = "temperature=70,wall_temperature=300,momentum_thickness=4e-4";
    for (model, stream) in [
        ("sst", "mach=8.9,angle=34.3,unit_reynolds=7e7"),
        ("shielded", "mach=8.56,angle=35.1,unit_reynolds=5.6e7"),
        ("sa", "mach=8.15,angle=34.6,unit_reynolds=4.9e7"),
    ] {
        let solution =
            solved("settles-24", &format!("compression_ramp={{{wall},{stream}}} turbulence.model={model}"));
        assert!(solution.steps() <= 400, "{model}: {} steps", solution.steps());
        assert!(solution.result("separation_length").unwrap() > 0.05, "{model}");
        let warns = solution.warnings().iter().any(|warning| warning.contains("the mesh is fine for only"));
        assert!(!warns, "{model}: the mesh was not fitted to the bubble");
    }
}

#[test]
fn the_shield_leaves_a_layer_between_walls_alone() {
    let open = solved("mixing-layer", "mixing_layer.velocity_ratio=0.5 grid.refinement=0.5")
        .result("spreading_coefficient")
        .unwrap();
    assert_within(&solved("splitter-plate", "grid.refinement=0.5"), "spreading_coefficient", open, 0.1);
}
