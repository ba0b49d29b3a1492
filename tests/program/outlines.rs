//! Shapes that are given as points, and their results by name.

use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};
use crate::problem::{choked_flow, number, pitot_ratio};
use serde_json::Value;

fn sandbox(case: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("case.toml", case);
    sandbox
}

fn wall(name: &str, points: &str) -> String {
    format!("\n[[boundary]]\nname = '{name}'\ntype = 'wall'\npoints = {points}\n")
}

/// The sum of a result over the boundaries, over that of its sizes.
fn imbalance(results: &Value, key: &str) -> f64 {
    let own = results.as_object().unwrap().iter().filter(|(name, _)| name.ends_with(&format!(".{key}")));
    let values: Vec<f64> = own.map(|(_, value)| number(value)).collect();
    values.iter().sum::<f64>().abs() / values.iter().map(|value| value.abs()).sum::<f64>()
}

#[test]
fn an_inlet_swallows_what_its_lip_faces_and_its_boundaries_balance() {
    let sandbox = Sandbox::new();
    let results = sandbox.run("run inlet --set refinement=0.5 --out a")["results"].take();
    let caught = 2500.0 * 5.0 * (1.4_f64 / 287.05 / 220.0).sqrt() * 0.095;
    assert_close(&results["exit.mass_flow"], caught, 0.005);
    assert_eq!(
        results.as_object().unwrap().keys().take(2).collect::<Vec<_>>(),
        ["mass_flow", "pressure_recovery"]
    );
    assert_eq!(results["mass_flow"], results["exit.mass_flow"]);
    for key in ["mass_flow", "force_x", "force_y", "energy_flow"] {
        assert!(imbalance(&results, key) < 1e-6, "{key}");
    }
    let cowl = sandbox.run("run inlet --set refinement=0.5 --set wall=cowl --out b")["results"].take();
    assert!(number(&results["skin_friction_1"]) > 2.0 * number(&cowl["skin_friction_1"]));
    assert!(sandbox.read("a/wall.csv").contains(",cowl\n") && sandbox.path("a/grid.p2dfmt").exists());
    sandbox.expect(0, "compare a b --out c");
    assert_mentions(&sandbox.read("c/figures/pressure-along-the-wall.csv"), &["a: floor", "b: cowl"]);
    assert_mentions(&sandbox.expect(2, "check inlet --set wall=cowel").1, &["did you mean `cowl`"]);
}

#[test]
fn a_nozzle_chokes_on_any_mesh() {
    let flows = [0.5, 1.0].map(|n| Sandbox::new().run(&format!("run nozzle --set refinement={n}")));
    assert_close(
        &flows[1]["results"]["mass_flow"],
        0.993 * choked_flow(1e6, std::f64::consts::PI * 1e-4),
        0.005,
    );
    assert_close(&flows[0]["results"]["mass_flow"], number(&flows[1]["results"]["mass_flow"]), 0.005);
}

#[test]
fn an_exit_that_is_partly_supersonic_is_not_called_too_fast() {
    let warnings = |pressure: f64| {
        Sandbox::new().run(&format!(
            "run nozzle --set refinement=0.5 --set model=sa --set boundary.3.pressure={pressure}"
        ))["warnings"]
            .to_string()
    };
    assert!(warnings(1e4).contains("too fast") && !warnings(1.5e5).contains("too fast"));
}

#[test]
fn a_blunt_cone_has_its_pitot_pressure_and_a_heating_that_the_mesh_does_not_set() {
    let sandbox = Sandbox::new();
    let [fine, coarse] = [2, 1].map(|n| {
        sandbox.run(&format!("run blunt-cone --set refinement={n} --out a --force"))["results"].take()
    });
    for name in ["peak_heat_flux", "cone.peak_heat_flux", "drag_coefficient"] {
        assert_close(&coarse[name], number(&fine[name]), 0.03);
    }
    let first =
        sandbox.read("a/wall.csv").lines().nth(1).unwrap().split(',').nth(2).unwrap().parse::<f64>().unwrap();
    assert_close(&first.into(), 500.0 * pitot_ratio(8.0), 0.01);
}

#[test]
fn a_sharp_tip_does_not_set_the_peak_heating() {
    let stream = "[mesh]\naxisymmetric = true\n[freestream]\nmach = 6\ntemperature = 100\npressure = 5e3\nwall_temperature = 300";
    let sandbox = sandbox(&(stream.to_string() + &wall("cone", "[[0, 0], [1, 0.123]]")));
    let peak = |settings: &str| {
        sandbox.run(&format!("run case.toml --force {settings}"))["results"]["peak_heat_flux"].take()
    };
    let laminar = peak("--set model=laminar");
    assert_close(&laminar, number(&peak("--set model=laminar --set refinement=2")), 0.03);
    assert!(number(&peak("--set refinement=0.5")) > 2.0 * number(&laminar));
}

/// The plate's length gives the built-in case's momentum thickness at the corner.
#[test]
fn a_ramp_has_the_built_in_cases_pressure() {
    let built_in = Sandbox::new().run("run settles-16");
    let ramp = &built_in["case"]["compression_ramp"];
    let keys = ["mach", "temperature", "unit_reynolds", "wall_temperature"];
    let stream =
        keys.iter().fold("[freestream]\n".to_string(), |text, key| format!("{text}{key} = {}\n", ramp[key]));
    let sandbox = sandbox(&(stream + &wall("ramp", "[[-2.1, 0], [0, 0], [0.22, 0.06308]]")));
    sandbox.expect(0, "run case.toml --out a");
    let column = |n: usize| -> Vec<f64> {
        sandbox
            .read("a/wall.csv")
            .lines()
            .skip(1)
            .map(|row| row.split(',').nth(n).unwrap().parse().unwrap())
            .collect()
    };
    let dynamic = 0.7 * number(&ramp["mach"]).powi(2);
    let peak = 1.0 + dynamic * column(3).into_iter().fold(0.0, f64::max);
    assert_close(&built_in["results"]["peak_pressure_ratio"], peak, 0.03);
}

/// Ackeret's theory gives 4α/β, and 4(α² + τ²)/β for the drag.
#[test]
fn an_airfoils_file_is_read_in_any_layout_and_unit() {
    let case = "[freestream]\nmach = 2\nangle = 2\n[turbulence]\nmodel = 'inviscid'".to_string()
        + &wall("wing", "'wing.dat'");
    let sandbox = sandbox(&case);
    let answers = [
        "DIAMOND 4% THICK\n1.0 0.0\n0.5 0.02\n0.0 0.0\n0.5 -0.02\n1.0 0.0\n",
        "diamond airfoil\n3. 3.\n\n0 0\n0.5 0.02\n1 0\n\n0 0\n0.5 -0.02\n1 0\n",
        "y [mm];x [mm]\r\n0;1000\r\n20,0;500\r\n0;0\r\n-20,0;500\r\n0;1000\r\n",
    ]
    .map(|text| {
        sandbox.write("wing.dat", text);
        sandbox.run("run case.toml --force")["results"].take()
    });
    let (angle, beta) = (2_f64.to_radians(), 3_f64.sqrt());
    for results in &answers {
        assert_close(&results["lift_coefficient"], 4.0 * angle / beta, 0.02);
        assert_close(&results["drag_coefficient"], 4.0 * (angle * angle + 0.04 * 0.04) / beta, 0.03);
    }
}

#[test]
fn a_mixing_layer_is_measured_whichever_stream_is_on_top() {
    let [above, below] = [0.05, -0.05].map(|y: f64| {
        let piece = |kind: &str, points: String, more: &str| {
            format!("[[boundary]]\ntype = '{kind}'\npoints = {points}\n{more}\n")
        };
        let case =
            "[freestream]\nmach = 2\ntemperature = 170\npressure = 4e4\n[output]\nshear_layer = [0.2, 0.38]"
                .to_string()
                + &wall("plate", "[[-0.05, 0], [0, 0]]")
                + &piece("inflow", format!("[[-0.05, 0], [-0.05, {y}], [0.4, {y}]]"), "")
                + &piece(
                    "inflow",
                    format!("[[-0.05, 0], [-0.05, {0}], [0.4, {0}]]", -y),
                    "mach = 1.2\ntemperature = 170",
                )
                + &piece("outflow", "[[0.4, -0.05], [0.4, 0.05]]".into(), "");
        sandbox(&case).run("run case.toml --set refinement=0.75")["results"].take()
    });
    let built_in = Sandbox::new().run("run mixing-layer --set convective_mach=0.4 --set velocity_ratio=0.6")
        ["results"]
        .take();
    for name in ["convective_mach", "spreading_rate", "peak_shear_stress"] {
        assert_close(&below[name], number(&above[name]), 1e-3);
        assert_close(&above[name], number(&built_in[name]), 0.15);
    }
}

#[test]
fn a_faulty_outline_is_refused_and_drawn() {
    let sandbox = sandbox(
        &("[freestream]\nmach = 2".to_string()
            + &wall("a", "[[0, 0], [1, 0]]")
            + &wall("b", "[[1.01, 0], [2, 0.2]]")),
    );
    assert_mentions(
        &sandbox.expect(2, "check case.toml --out a").1,
        &["gap", "`a` at (1, 0)", "`b` at (1.01, 0)"],
    );
    assert_mentions(&sandbox.read("a/grid.svg"), &["wall (a)", "wall (b)"]);
    sandbox.write("many.csv", (0..=20_000).fold("x,y\n".to_string(), |text, n| format!("{text}{n},0\n")));
    assert_mentions(
        &sandbox.expect(2, "check case.toml --set boundary.1.points=many.csv").1,
        &["limit is 20000"],
    );
}

#[test]
fn an_outlines_run_resumes_on_its_own_grid() {
    let sandbox = Sandbox::new();
    let whole = sandbox.run("run blunt-cone --out whole");
    sandbox.expect(1, "run blunt-cone --out a --set max_steps=20");
    let resumed = sandbox.run("run blunt-cone --out a --resume");
    assert_eq!(sandbox.read("a/grid.p2dfmt"), sandbox.read("whole/grid.p2dfmt"));
    assert_close(&resumed["results"]["peak_heat_flux"], number(&whole["results"]["peak_heat_flux"]), 1e-6);
}
