use crate::common::Sandbox;
use crate::problem::{Problem, even, mapped, number, stretched};
use crate::{QUICK, assert_mentions, copy_stored};
use serde_json::Value;
use std::f64::consts::PI;

fn column(table: &str, name: &str) -> Vec<f64> {
    let position = table.lines().next().unwrap().split(',').position(|own| own == name).unwrap();
    table
        .lines()
        .skip(1)
        .map(|row| row.split(',').nth(position).unwrap().parse().unwrap_or(f64::NAN))
        .collect()
}

#[test]
fn released_tables_keep_their_columns_in_their_places() {
    let sandbox = Sandbox::new();
    copy_stored("sweep-1", &sandbox.path(""));
    sandbox.run("run plate.toml --set flat_plate.mach=2 --out now");
    for entry in std::fs::read_dir(sandbox.path("sweep/mach-2")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(sandbox.path("now").join(&name).exists(), "{name}");
        if name.ends_with(".csv") {
            let old = sandbox.read(&format!("sweep/mach-2/{name}"));
            assert!(sandbox.read(&format!("now/{name}")).starts_with(old.lines().next().unwrap()), "{name}");
        }
    }
    sandbox.expect(0, "compare now sweep/mach-2 sweep --out both");
    assert_mentions(&sandbox.read("both/figures/skin-friction-along-the-wall.csv"), &["\nnow,", "\nmach-2,"]);
    assert_mentions(&sandbox.read("both/figures/skin-friction-against-m.csv"), &["\nsweep,2,"]);
}

#[test]
fn a_slow_laminar_layer_has_the_thicknesses_of_blasius() {
    let sandbox = Sandbox::new();
    sandbox.run("run flat-plate --set model=laminar --set mach=0.1 --set re_theta=500 --out a");
    let wall = sandbox.read("a/wall.csv");
    let middle = wall.lines().count() * 3 / 4;
    let [edge, displacement, momentum, friction] =
        ["delta_99", "displacement_thickness", "momentum_thickness", "cf"]
            .map(|name| column(&wall, name)[middle]);
    for (found, expected) in [
        (edge / momentum, 4.91 / 0.664),
        (displacement / momentum, 2.591),
        (1e7 * momentum * friction, 0.441),
    ] {
        assert!((found / expected - 1.0).abs() < 0.015, "{found} against {expected}");
    }
}

#[test]
fn a_separated_case_shows_its_bubble_its_shocks_and_its_measurements() {
    let (sandbox, ramp) = (Sandbox::new(), "run settles-24 --set model=sa --set grid.refinement=0.5");
    sandbox.run(&format!("{ramp} --out a"));
    assert_mentions(
        &sandbox.read("a/figures/wall-pressure.csv"),
        &["series,distance", "Settles, Fitzpatrick", ",-76.2,1.02"],
    );
    assert_mentions(
        &sandbox.read("a/report.html"),
        &["schlieren.svg", "streamlines.svg", "wall-heating.svg"],
    );
    let wall = sandbox.read("a/wall.csv");
    let (xs, thickness) = (column(&wall, "x"), column(&wall, "displacement_thickness"));
    let at = |x: f64| thickness[xs.partition_point(|own| *own < x)];
    assert!(at(-0.005) > 1.5 * at(-0.2) && at(0.15) < at(-0.005));
    sandbox.run(&format!("{ramp} --set angle=8 --out a --force"));
    assert!(
        !sandbox.read("a/report.html").contains("Fitzpatrick")
            && !sandbox.path("a/figures/streamlines.svg").exists()
    );
}

#[test]
fn figures_never_cost_a_file_of_the_users() {
    let sandbox = Sandbox::new();
    for (command, name) in [
        (format!("run {QUICK}"), "temperature.svg"),
        (format!("sweep {QUICK} --vary mach=2,3"), "skin-friction.svg"),
        ("validate homogeneous".into(), "homogeneous-incompressible-shear.csv"),
        ("compare run".into(), "convergence.csv"),
    ] {
        let folder = command.split(' ').next().unwrap();
        let (command, path) =
            (format!("{command} --out {folder}"), |name: &str| format!("{folder}/figures/{name}"));
        std::fs::create_dir(sandbox.path(folder)).unwrap();
        sandbox.write(&format!("{folder}/figures"), "mine");
        assert_mentions(&sandbox.expect(2, &command).1, &["figures is in the way"]);
        std::fs::remove_file(sandbox.path(&format!("{folder}/figures"))).unwrap();
        std::fs::create_dir(sandbox.path(&path(""))).unwrap();
        sandbox.write(&path("summary.json"), "mine");
        for round in ["1", "2"] {
            sandbox.write(&path(name), round);
            sandbox.expect(0, &command);
            assert_eq!(sandbox.read(&path(&format!("kept-{round}-{name}"))), round);
        }
        sandbox.expect(0, &command);
        assert!(
            sandbox.read(&path("summary.json")) == "mine"
                && !sandbox.path(&path(&format!("kept-3-{name}"))).exists()
        );
    }
    assert_mentions(&sandbox.expect(2, "compare run --out run").1, &["another command"]);
    assert_mentions(&sandbox.expect(2, "compare nowhere").1, &["holds no run"]);
}

#[test]
fn a_comparison_converts_the_users_units_and_says_what_it_cannot_match() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("run {QUICK} --out a"));
    sandbox.write("rig.csv", "Run 7\nX;p;voltage\n[mm];[kPa];\n500;2,5;1\n");
    assert_mentions(&sandbox.expect(0, "compare a --data rig.csv --out b").1, &["no run has `voltage`"]);
    assert_mentions(&sandbox.read("b/figures/pressure-along-the-wall.csv"), &["\na,", "\nrig,0.5,2500\n"]);
    sandbox.write("rig.csv", "x [furlong],cf\n1,2\n");
    assert_mentions(&sandbox.expect(2, "compare a --data rig.csv --out b").1, &["furlong", "not known"]);
}

#[test]
fn a_laminar_blunt_body_keeps_its_shape_and_shows_its_own_layer() {
    let head = "[freestream]\nmach = 8\ntemperature = 100\npressure = 10\n[turbulence]\nmodel = 'laminar'\n";
    let point = |s: f64, t: f64| [-(PI * s).sin() * (1.0 + 0.7 * t), -(PI * s).cos() * (1.0 + 2.4 * t)];
    let sides = ["jmin wall temperature=300", "jmax inflow", "imin outflow", "imax outflow"];
    let cylinder = Problem::new(&[mapped(&even(30), &stretched(48, 60.0), point)], head, &sides);
    cylinder.solve("output.stations=[-0.7]");
    let (sandbox, figure) = (&cylinder.sandbox, |name: &str| format!("a/figures/{name}"));
    assert!(sandbox.read(&figure("wall-heating.csv")).starts_with("series,y (m)"));
    assert!(!sandbox.path(&figure("reynolds-stresses.svg")).exists());
    let profile = sandbox.read("a/profiles.csv");
    let (heights, temperature) = (column(&profile, "y_over_delta"), column(&profile, "temperature"));
    assert!(temperature[heights.partition_point(|height| *height < 1.3)] > 800.0, "δ reaches the shock");
    let edges = column(&sandbox.read("a/wall.csv"), "delta_99");
    assert!(edges[2..13].iter().all(|edge| (0.01..0.3).contains(edge)), "{edges:?}");
    let page = sandbox.read("a/report.html");
    let picture = &page[page.find("{\"axes\":").unwrap()..];
    let picture: Value = serde_json::Deserializer::from_str(picture).into_iter().next().unwrap().unwrap();
    let [x, y] = [0, 1]
        .map(|n| &picture["axes"][n])
        .map(|axis| (number(&axis["range"][1]) - number(&axis["range"][0])) / number(&axis["length"]));
    assert!((x / y - 1.0).abs() < 1e-6, "{x} and {y}");
}
