//! Each boundary delivers what was asked of it, or the run says that it did not.

use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};
use crate::problem::{Problem, choked_flow, even, mapped, number, pitot_ratio};
use serde_json::json;
use std::f64::consts::PI;

const INVISCID: &str = "[turbulence]\nmodel = 'inviscid'\n";

/// The throat is 1 cm high, and the exit 1.5 cm.
fn nozzle(inflow: &str) -> Problem {
    let top = |x: f64| {
        0.01 * (1.0 + if x < 0.0 { (PI * x / 0.1).sin().powi(2) } else { 0.5 * (PI * x / 0.2).sin().powi(2) })
    };
    let block = mapped(&even(60), &even(8), |s, t| [0.15 * s - 0.05, t * top(0.15 * s - 0.05)]);
    let head = format!("[freestream]\nmach = 0\npressure = 1e5\n{INVISCID}");
    Problem::new(&[block], &head, &[inflow, "imax outflow", "jmin symmetry", "jmax wall"])
}

#[test]
fn a_reservoir_chokes_whatever_the_free_stream() {
    let nozzle = nozzle("imin total-inflow total_pressure=6e5 total_temperature=300");
    let still = nozzle.solve("");
    assert_close(&still["boundaries"][1]["mass_flow"], choked_flow(6e5, 0.01), 0.005);
    assert_close(&still["boundaries"][0]["total_pressure"], 6e5, 0.002);
    assert_eq!((&still["results"]["drag_coefficient"], &still["warnings"]), (&json!(null), &json!([])));
    for mach in [0.01, 0.3, 2.0] {
        let exit = &nozzle.solve(&format!("freestream.mach={mach}"))["boundaries"][1];
        assert_close(&exit["mass_flow"], number(&still["boundaries"][1]["mass_flow"]), 1e-8);
        assert_close(&exit["force"][0], number(&still["boundaries"][1]["force"][0]), 1e-8);
    }
}

#[test]
fn a_given_mass_flow_finds_the_total_pressure_that_carries_it() {
    let flow = choked_flow(6e5, 0.01);
    let inlet = &nozzle(&format!("imin mass-flow-inflow mass_flow={flow} total_temperature=300")).solve("")["boundaries"]
        [0];
    assert_close(&inlet["mass_flow"], -flow, 1e-9);
    assert_close(&inlet["total_temperature"], 300.0, 1e-9);
    assert_close(&inlet["total_pressure"], 6e5, 0.005);
}

#[test]
fn a_back_pressure_drives_a_shock_up_a_supersonic_duct() {
    let block = mapped(&even(80), &even(4), |s, t| [0.2 * s, t * 0.01 * (1.0 + s)]);
    let head = format!("[freestream]\nmach = 1.5\npressure = 2e4\n{INVISCID}");
    let duct = Problem::new(
        &[block],
        &head,
        &["imin inflow", "imax outflow pressure=5e3", "jmin symmetry", "jmax wall"],
    );
    // One-dimensional theory puts the shock at Mach 2, x = 0.087 m, for an exit pressure of 48,150 Pa.
    let exit = &duct.solve("boundary.2.pressure=48150")["boundaries"][1];
    assert_close(&exit["total_pressure"], 2e4 * 3.671 * pitot_ratio(2.0) / 7.824, 0.005);
    let behind = duct.wall("pressure").iter().position(|&pressure| pressure > 2.5e4).unwrap();
    assert!((duct.wall("x")[behind] - 0.087).abs() < 0.005, "{}", duct.wall("x")[behind]);
    assert_mentions(
        &duct.messages(0, "boundary.2.pressure=1e4"),
        &["boundary.2 (outflow)", "too fast to feel"],
    );
}

/// Laminar, 1 cm high, at Re = 100.
fn channel(inflow: &str, wall: &str) -> Problem {
    let block = mapped(&even(48), &even(24), |s, t| [0.3 * s, 0.01 * t]);
    let head = "[freestream]\nmach = 0.02\nunit_reynolds = 1e4\n[turbulence]\nmodel = 'laminar'\n";
    Problem::new(&[block], head, &[inflow, "imax outflow", "jmin wall", wall])
}

#[test]
fn a_velocity_inflow_holds_its_flow_and_a_plain_one_says_that_it_does_not() {
    let fed = channel("imin velocity-inflow", "jmax wall");
    let summary = fed.solve("");
    assert_close(&summary["boundaries"][0]["mach"], 0.02, 1e-9);
    assert_close(&fed.wall("cf")[40].into(), 12.0 / 100.0, 0.01);
    assert_eq!(summary["warnings"], json!([]));
    assert_mentions(
        &channel("imin inflow", "jmax wall").messages(0, ""),
        &["boundary.1 (inflow) delivers", "velocity-inflow"],
    );
}

#[test]
fn a_walls_heat_flux_warms_the_flow_by_as_much() {
    let summary = channel("imin velocity-inflow", "jmax wall heat_flux=-100").solve("");
    assert_close(&summary["results"]["peak_heat_flux"], -100.0, 1e-6);
    let [inlet, exit] = [0, 1].map(|n| &summary["boundaries"][n]);
    let warming = number(&exit["total_temperature"]) - number(&inlet["total_temperature"]);
    assert_close(&(1004.675 * warming * number(&exit["mass_flow"])).into(), 100.0 * 0.3, 0.015);
}

#[test]
fn a_slip_wall_bears_a_force_and_a_bent_mirror_says_that_it_does_not() {
    let (rise, head) =
        (10_f64.to_radians().tan(), "[freestream]\nmach = 2\n[turbulence]\nmodel = 'laminar'\n");
    let block = mapped(&even(40), &even(32), |s, t| {
        [1.25 * s - 0.25, t + (1.0 - t) * rise * (1.25 * s - 0.25).max(0.0)]
    });
    let wedge =
        Problem::new(&[block], head, &["imin inflow", "imax outflow", "jmin slip-wall", "jmax far-field"]);
    // The oblique shock's pressure ratio is 1.7066. Its force acts halfway up the wedge.
    let (cp, results) = (0.7066 / 2.8, wedge.solve("")["results"].take());
    assert_close(&results["drag_coefficient"], cp * rise, 0.015);
    assert_close(&results["moment_coefficient"], cp * (0.25 + 0.5 * rise * rise), 0.03);
    assert_mentions(&wedge.messages(0, "boundary.3.type=symmetry"), &["boundary.3 (symmetry)", "slip-wall"]);
}

#[test]
fn still_air_needs_a_pressure_and_something_that_drives_it() {
    let nozzle = nozzle("imin total-inflow total_pressure=9.5e4");
    assert_mentions(&nozzle.messages(0, ""), &["boundary.1 (total-inflow) feeds nothing"]);
    assert_mentions(&nozzle.messages(2, "boundary.1.total_pressure=1e5"), &["no boundary drives a flow"]);
    assert_mentions(&nozzle.messages(2, "freestream.unit_reynolds=1e6"), &["freestream.pressure"]);
    assert_mentions(
        &nozzle.messages(2, "boundary.1.total_pressure=2e5 boundary.1.angle=180"),
        &["boundary.1.angle"],
    );
}

#[test]
fn total_values_and_the_power_law_set_the_stream() {
    let sandbox = Sandbox::new();
    let totals = "--set flat_plate.mach=2 --set flat_plate.total_temperature=540 --set flat_plate.total_pressure=782445";
    assert_mentions(
        &sandbox.expect(0, &format!("check flat-plate {totals}")).0,
        &["300.00000 K, 1.000000e5 Pa"],
    );
    // With μ ∝ T, the laminar plate's friction is Blasius's at any Mach number.
    let line = "run flat-plate --set turbulence.model=laminar --set flat_plate.re_theta=2000 --set flat_plate.mach=3";
    let summary = sandbox.run(&format!("{line} --set gas.viscosity_exponent=1"));
    assert_close(&summary["results"]["skin_friction"], 0.664_f64.powi(2) / 2000.0, 0.015);
}
