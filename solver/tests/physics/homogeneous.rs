use crate::{case, solved};
use favre_solver::solve;

/// From an independent integration of the same equations: k/k0, b11, b22, b12 and M_t.
#[test]
fn shear_matches_the_check_values_to_the_last_digit() {
    for (strain, alpha1, dilatation, inputs, expected) in [
        ("ssg", 1.0, "none", [0.2, 7.18, 10.0], [4.258, 0.2163, -0.1426, -0.1625, 0.4038]),
        ("lrr", 0.0, "none", [0.2, 7.18, 10.0], [7.320, 0.1555, -0.1220, -0.1887, 0.5265]),
        ("ssg", 0.5, "sarkar-1992", [0.4, 3.6, 20.0], [2.888, 0.2123, -0.1363, -0.1625, 0.5734]),
        ("adumitroaie", 0.5, "sarkar-1992", [0.4, 10.8, 20.0], [4.719, 0.1946, -0.1879, -0.1423, 0.6580]),
        ("hanafi-khlifi", 0.5, "hanafi-khlifi", [0.4, 10.8, 20.0], [0.926, 0.2099, -0.2164, -0.1129, 0.3476]),
    ] {
        let [mach, parameter, end] = inputs;
        let settings = format!(
            "turbulence.pressure_strain={strain} turbulence.constants.alpha1={alpha1} \
             turbulence.pressure_dilatation={dilatation} homogeneous.turbulent_mach={mach} \
             homogeneous.strain_parameter={parameter} homogeneous.end_time={end}"
        );
        let solution = solved("speziale-sarkar-shear", &settings);
        for (name, expected) in ["k_ratio", "b11", "b22", "b12", "turbulent_mach"].into_iter().zip(expected) {
            let (found, half_digit) =
                (solution.result(name).unwrap(), if name == "k_ratio" { 5e-4 } else { 5e-5 });
            assert!((found - expected).abs() <= half_digit, "{settings}: {name} = {found}");
        }
    }
}

#[test]
fn incompressible_decay_follows_its_power_law() {
    let k = solved("speziale-sarkar-decay", "homogeneous.turbulent_mach=0").result("k_ratio").unwrap();
    assert!((k / (1.0_f64 + 0.83 * 3.0).powf(-1.0 / 0.83) - 1.0).abs() < 1e-8);
}

#[test]
fn shear_out_of_the_plane_gives_the_same_energy() {
    let plane = solved("speziale-sarkar-shear", "");
    let turned = solved("speziale-sarkar-shear", "homogeneous.velocity_gradient=[[0,0,0],[0,0,0],[0,1,0]]");
    assert!((plane.result("k_ratio").unwrap() - turned.result("k_ratio").unwrap()).abs() < 1e-7);
    assert!((plane.result("b12").unwrap() - turned.history().column("b23").unwrap()[200]).abs() < 1e-8);
}

#[test]
fn options_with_a_pressure_variance_run_here_and_are_refused_by_name_in_2d() {
    let hamba = "turbulence.pressure_dilatation=hamba turbulence.constants.c_pd1=1.2 \
                 turbulence.constants.c_pd2=1 turbulence.constants.c_pd3=1";
    let plain = solved("speziale-sarkar-shear", "turbulence.constants.alpha1=0.5").result("k_ratio").unwrap();
    for (name, settings) in [("zeman", "turbulence.pressure_dilatation=zeman"), ("hamba", hamba)] {
        // Growing turbulence pays for its pressure fluctuations.
        assert!(solved("speziale-sarkar-shear", settings).result("k_ratio").unwrap() < 0.99 * plain);
        assert!(solve(&case("mixing-layer", settings)).unwrap_err().to_string().contains(name));
    }
    let missing = solve(&case("speziale-sarkar-shear", "turbulence.pressure_dilatation=hamba")).unwrap_err();
    assert!(missing.to_string().contains("c_pd1"));
}
