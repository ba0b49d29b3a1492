use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};

#[test]
fn the_default_suites_pass() {
    let sandbox = Sandbox::new();
    sandbox.expect(0, "validate --set turbulence.model=shielded --out a");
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
    assert_mentions(
        &Sandbox::new().expect(0, "validate dns --set turbulence.model=shielded").0,
        &["All checks pass"],
    );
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
    let truth = "--set turbulence.constants.a_wall=61 --set turbulence.constants.sigma_t=0.85";
    let made = sandbox.run(&format!("run {} {truth}", crate::QUICK))["results"].take();
    let file = format!(
        "[constants]\na_wall = {{ start = 50, min = 40, max = 90 }}\nsigma_t = {{ min = 0.5, max = 1 }}\n\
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
