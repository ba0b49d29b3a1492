//! What enters through an inflow is what the user meant, or the run says why not.

use crate::assert_mentions;
use crate::common::assert_close;
use crate::problem::{Problem, choked_flow, even, mapped, number, stretched};

const STREAM: &str = "[freestream]\nmach = 2\nunit_reynolds = 1e7\n[output]\nstations = [0.1]\n";

/// A plate whose inflow is `inflow.csv`, and the rows of y, u, T, k and ε of a turbulent layer for it.
fn plate() -> (Problem, Vec<[f64; 5]>) {
    let sides =
        ["imin inflow profile='inflow.csv'", "imax outflow", "jmin wall temperature=300", "jmax far-field"];
    let plate = Problem::new(
        &[mapped(&even(16), &stretched(64, 3000.0), |s, t| [0.2 * s, 0.03 * t])],
        STREAM,
        &sides,
    );
    let layer = "--set mach=2 --set temperature=288.15 --set wall_temperature=300 --set unit_reynolds=1e7";
    plate.sandbox.run(&format!("run flat-plate {layer} --set re_theta=8000 --out layer"));
    let mut reader = csv::Reader::from_path(plate.sandbox.path("layer/profiles.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, f64>> =
        reader.deserialize().map(Result::unwrap).collect();
    let last = rows.iter().filter(|row| row["station"] == rows[rows.len() - 1]["station"] && row["y"] < 0.05);
    let rows = last.map(|row| ["y", "u", "temperature", "k", "epsilon_s"].map(|name| row[name])).collect();
    (plate, rows)
}

fn write(plate: &Problem, columns: usize, rows: impl Iterator<Item = [f64; 5]>) {
    let line = |row: [f64; 5]| row.map(|value| format!("{value:e}"))[..columns].join(",") + "\n";
    plate.sandbox.write(
        "inflow.csv",
        ["y", "u", "T", "k", "epsilon"][..columns].join(",") + "\n" + &rows.map(line).collect::<String>(),
    );
}

#[test]
fn a_measured_layer_gets_its_turbulence_and_its_sublayer() {
    let (plate, rows) = plate();
    let friction = |settings: &str| plate.solve(settings)["results"]["skin_friction_1"].take();
    for model in ["unified", "sst", "sa"] {
        let own = number(&friction(&format!("model={model} boundary.1.profile=layer")));
        for lowest in [0.0, 4e-4] {
            write(&plate, 3, rows.iter().copied().filter(|row| row[0] > lowest).step_by(2));
            assert_close(&friction(&format!("model={model}")), own, 0.05);
        }
    }
}

#[test]
fn a_profile_that_does_not_fit_its_boundary_is_refused() {
    let (plate, rows) = plate();
    for (scale, offset, cause) in [
        (1e3, 0.0, "misses much of the layer"),
        (1.0 / 0.0254, 0.0, "misses much of the layer"),
        (1e-3, 0.0, "too thin"),
        (1.0, 1e-3, "the profile's wall"),
        (1.0, -1e-3, "the profile's wall"),
        (1.0, 0.5, "misses much of the layer"),
    ] {
        write(&plate, 5, rows.iter().map(|&[y, u, t, k, e]| [y * scale + offset, u, t, k, e]));
        assert_mentions(&plate.messages(2, ""), &["inflow.csv", cause]);
    }
    assert_mentions(
        &plate.messages(2, "boundary.1.profile=layer boundary.1.station=600"),
        &["`station`", "600"],
    );
    plate.sandbox.write("inflow.csv", "y,u,pressure,density,T\n0,680,5000,1.286,288\n1,680,5000,1.286,288\n");
    assert_mentions(&plate.messages(2, ""), &["line 2", "absolute pressure"]);
}

#[test]
fn a_reservoir_has_the_temperature_of_the_room() {
    let head =
        "[freestream]\nmach = 0\npressure = 1e3\ntemperature = 300\n[turbulence]\nmodel = 'inviscid'\n";
    let sides = ["imin total-inflow total_pressure=5e5", "imax outflow", "jmin symmetry", "jmax slip-wall"];
    let throat = |s: f64, t: f64| [s, t * (0.06 + 0.3 * (s - 0.4).powi(2))];
    let nozzle = Problem::new(&[mapped(&even(48), &even(8), throat)], head, &sides);
    for room in ["mach=0", "mach=0.05"] {
        let inflow = &nozzle.solve(room)["boundaries"][0];
        assert_close(&inflow["total_temperature"], 300.0, 2e-3);
        assert_close(&inflow["mass_flow"], -choked_flow(5e5, 0.06), 0.01);
    }
    assert_mentions(
        &nozzle.messages(0, "boundary.1.temperature=300"),
        &["warning", "`temperature`", "300 asked"],
    );
}
