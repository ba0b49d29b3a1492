use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};

#[test]
fn the_default_suites_pass() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "validate --out a");
    let suites = sandbox.json("a/validation.json")["suites"].take();
    let points =
        suites.as_array().unwrap().iter().take(2).flat_map(|suite| suite["points"].as_array().unwrap());
    assert!(
        points.clone().count() > 20
            && points.into_iter().all(|point| point["residual_drop"].as_f64().unwrap() >= 10.0)
    );
    assert_mentions(
        &sandbox.read("a/report.html"),
        &["<svg", "Langley curve", "Van Driest II", "Tavoularis"],
    );
}

#[test]
fn the_default_model_meets_the_simulations() {
    assert_mentions(&Sandbox::new().expect(0, "validate dns jet --models unified").0, &["All checks pass"]);
}

#[test]
fn a_model_that_misses_fails_the_suite() {
    let sandbox = Sandbox::new();
    assert_mentions(
        &sandbox
            .expect(1, "validate van-driest --set turbulence.model=speziale-sarkar --set grid.refinement=0.5")
            .0,
        &["FAIL"],
    );
    assert_mentions(&sandbox.expect(2, "validate langly").1, &["did you mean `langley`"]);
    assert_mentions(&sandbox.expect(2, "validate langley --set flat_plate.mach=2").1, &["flat_plate"]);
}

#[test]
fn refinement_finds_second_order() {
    let study =
        Sandbox::new().run("refine flat-plate --set turbulence.model=laminar --set flat_plate.re_theta=500");
    let friction = &study["results"]["skin_friction"];
    assert_close(&friction["observed_order"], 2.0, 0.3);
    assert!(friction["gci"].as_f64().unwrap() < 0.005);
}

#[test]
fn calibration_recovers_the_constants_that_made_its_targets() {
    let sandbox = Sandbox::new();
    let truth =
        "--set model=shielded --set turbulence.constants.a_wall=61 --set turbulence.constants.sigma_t=0.85";
    let made = sandbox.run(&format!("run {} {truth}", crate::QUICK))["results"].take();
    let file = format!(
        "set.turbulence.model = 'shielded'\n[constants]\na_wall = {{ start = 50, min = 40, max = 90 }}\nsigma_t = {{ min = 0.5, max = 1 }}\n\
         [[case]]\nname = 'plate'\ncase = 'flat-plate'\nset.grid.refinement = 0.5\n\
         targets.skin_friction = {{ value = {}, uncertainty = 1e-5 }}\n\
         targets.recovery_factor = {{ value = {}, uncertainty = 0.005 }}\n",
        made["skin_friction"], made["recovery_factor"]
    );
    sandbox.write("fit.toml", &file);
    let constants = sandbox.run("calibrate fit.toml")["constants"].take();
    assert_close(&constants[0]["value"], 61.0, 1e-4);
    assert_close(&constants[1]["value"], 0.85, 1e-4);
    assert!(constants[0]["uncertainty"].as_f64().unwrap() > 0.0);
    sandbox.write("fit.toml", file.replace("a_wall", "awall"));
    assert_mentions(&sandbox.expect(2, "calibrate fit.toml").1, &["did you mean `a_wall`"]);
}

#[test]
fn a_formulas_constant_is_fitted_to_a_curve_and_predicts_another_case() {
    let sandbox = Sandbox::new();
    let settings =
        "--set grid.refinement=0.5 --set formulas.turbulent_prandtl=0.7+b*Mt --set constants.b=0.6";
    let [fitted, other] = [3, 5].map(|mach| {
        let plate = format!("[flat_plate]\nmach = {mach}\nlength = 1\nwall_temperature_ratio = 0.5\n");
        sandbox.write(&format!("{mach}.toml"), plate);
        sandbox.run(&format!("run {mach}.toml {settings} --out {mach}"))["results"]["stanton"].take()
    });
    assert!(fitted != other && sandbox.read("3/report.html").contains("turbulent_prandtl = 0.7+b*Mt"));
    let wall = sandbox.read("3/wall.csv");
    let in_millimetres = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        format!("{};{}\n", 1e3 * cells[0].parse::<f64>().unwrap(), cells[6]).replace('.', ",")
    };
    sandbox.write(
        "q.csv",
        "x;q\n".to_string() + &wall.lines().rev().take(6).map(in_millimetres).collect::<String>(),
    );
    let file = "set = { grid.refinement = 0.5, formulas.turbulent_prandtl = '0.7 + b * Mt' }\n\
         constants.b = { min = 0, max = 2 }\n\
         [[case]]\nname = 'a'\ncase = '3.toml'\n\
         curve = [{ file = 'q.csv', columns = ['x', 'heat_flux'], scale = [1e-3, 1], uncertainty = 10 }]\n\
         [[case]]\nname = 'b'\ncase = '5.toml'\nfitted = false\ntargets.stanton = { value = 1, uncertainty = 1e-3 }\n";
    sandbox.write("fit.toml", file);
    let fit = sandbox.run("calibrate fit.toml");
    assert_close(&fit["constants"][0]["value"], 0.6, 1e-4);
    assert_close(&fit["targets"][0]["value"], other.as_f64().unwrap(), 1e-4);
    assert_eq!([&fit["curves"][0]["fitted"], &fit["targets"][0]["fitted"]], [true, false]);
    for (old, new, expected) in [
        ("1e-3, 1]", "1, 1]", "lies outside the solution"),
        ("heat_flux", "heatflux", "did you mean `heat_flux`"),
    ] {
        sandbox.write("fit.toml", file.replace(old, new));
        assert_mentions(&sandbox.expect(2, "calibrate fit.toml").1, &[expected]);
    }
}

#[test]
fn a_setting_that_some_grids_refuse_does_not_cost_the_suite() {
    let (printed, _) = Sandbox::new().expect(1, "validate scoreboard --models sa --set grid.refinement=0.4");
    assert!(printed.contains("curved-wall-0.2: bubble"), "{printed}");
}
