//! What the user wrote is taken as they meant it, or questioned.

use crate::common::{Sandbox, assert_close};
use crate::problem::{Problem, even, mapped, number, stretched};
use crate::{QUICK, assert_mentions};

const STREAM: &str = "[freestream]\nmach = 2\nunit_reynolds = 1e5\n[turbulence]\nmodel = 'laminar'\n";
const SIDES: [&str; 4] = ["imin inflow", "imax outflow", "jmax far-field", "jmin wall"];

fn plate(head: &str, sides: &[&str]) -> Problem {
    Problem::new(&[mapped(&even(10), &stretched(24, 60.0), |s, t| [s, 0.3 * t])], head, sides)
}

#[test]
fn a_maps_names_count_only_as_wholes() {
    let sandbox = plate(&format!("map = 'grid.nmf'\n{STREAM}"), &SIDES[..3]).sandbox;
    let check = |status: i32, name: &str| {
        sandbox.write("grid.nmf", format!("1\n1 11 25 1\n{name} 1 3 1 11 1 1\n"));
        sandbox.expect(status, "check case.toml")
    };
    assert_mentions(&check(0, "viscous").0, &["(1, 0): wall"]);
    assert_mentions(&check(0, "wall_slip").0, &["(1, 0): slip-wall"]);
    assert_mentions(&check(2, "viscous_solid_rot").1, &["viscous_solid_rot"]);
}

#[test]
fn check_lists_and_draws_every_missing_boundary() {
    let sandbox = plate(STREAM, &SIDES[..2]).sandbox;
    let (listed, refusal) = sandbox.expect(2, "check case.toml --out a");
    assert_eq!(listed.matches("MISSING").count(), 2);
    assert_mentions(&refusal, &["face jmin", "face jmax", "from (0, 0.3) to (1, 0.3)"]);
    assert_mentions(&sandbox.read("a/grid.svg"), &["<svg", "inflow"]);
}

#[test]
fn a_wedge_is_solved_as_a_body_of_revolution() {
    let head = format!("axisymmetric = true\n{STREAM}");
    let block = mapped(&even(10), &stretched(24, 60.0), |s, t| [s, 0.02 + 0.3 * t]);
    let round = Problem::new(std::slice::from_ref(&block), &head, &SIDES);
    let wedge = Problem::new(std::slice::from_ref(&block), STREAM, &SIDES);
    let coordinate = |axis: usize| {
        let plane = |degrees: f64| {
            let (sin, cos) = f64::sin_cos(degrees.to_radians());
            block
                .points
                .iter()
                .map(|&[x, r]| format!("{:e}\n", [x, r * sin, r * cos][axis]))
                .collect::<String>()
        };
        plane(-0.5) + &plane(0.5)
    };
    wedge.sandbox.write("grid.x", format!("1\n11 25 2\n{}", [0, 1, 2].map(coordinate).concat()));
    let drag = |problem: &Problem| problem.solve("")["results"]["drag_coefficient"].take();
    assert_close(&drag(&wedge), number(&drag(&round)), 1e-8);
}

#[test]
fn a_station_lies_where_it_was_asked_or_is_refused() {
    let plate = plate(STREAM, &SIDES);
    let results = plate.solve("output.stations=[0.45,0.48,0.55]")["results"].take();
    let [before, between, after] = [1, 2, 3].map(|n| &results[format!("skin_friction_{n}")]);
    assert_close(between, 0.7 * number(before) + 0.3 * number(after), 1e-9);
    assert_mentions(&plate.messages(2, "output.stations=[1.5]"), &["1.5", "outside"]);
}

#[test]
fn what_a_model_does_not_have_is_left_empty() {
    let sandbox = Sandbox::new();
    let results =
        sandbox.run("run mixing-layer --set model=sa --set grid.refinement=0.5 --out a")["results"].take();
    assert!(results["peak_u_rms"].is_null() && results["peak_turbulent_mach"].is_null());
    assert!(number(&results["peak_shear_stress"]) > 0.0);
    let mut table = csv::Reader::from_path(sandbox.path("a/profiles.csv")).unwrap();
    let row: std::collections::HashMap<String, String> = table.deserialize().next().unwrap().unwrap();
    assert!(["k", "epsilon", "r11"].iter().all(|name| row[*name].is_empty()) && !row["r12"].is_empty());
}

#[test]
fn names_are_found_without_their_table_and_guessed_when_foreign() {
    let sandbox = Sandbox::new();
    assert_mentions(&sandbox.expect(0, "check flat-plate --set mach=4.25").0, &["mach = 4.25"]);
    for (foreign, own) in [("kOmegaSST", "`sst`"), ("Spalart-Allmaras", "`sa`")] {
        assert_mentions(&sandbox.expect(2, &format!("check flat-plate --set model={foreign}")).1, &[own]);
    }
}

#[test]
fn a_sweep_takes_paired_values_and_tells_of_a_key_without_effect() {
    let sandbox = Sandbox::new();
    sandbox.write("runs.csv", "mach;flat_plate.re_theta\r\n2,5;4000\r\n4;9000\r\n");
    sandbox.expect(0, &format!("sweep {QUICK} --table runs.csv --out a"));
    assert_mentions(&sandbox.read("a/sweep.csv"), &["\n2.5,4000,true", "\n4,9000,true"]);
    sandbox.write("runs.csv", "# tunnel B\nMach,Re theta\n#N/A,4000\n4,9000\n");
    assert_mentions(&sandbox.expect(2, &format!("sweep {QUICK} --table runs.csv")).1, &["mach", "#N/A"]);

    let own_wall = plate(STREAM, &[SIDES[0], SIDES[1], SIDES[2], "jmin wall temperature=300"]).sandbox;
    let line = "sweep case.toml --vary freestream.wall_temperature=200,400";
    assert_mentions(&own_wall.expect(0, line).1, &["warning", "freestream.wall_temperature"]);
}
