use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};
use std::fmt::Write;

const RAMP: &str = "[compression_ramp]\nmach = 3\nangle = 16\n[grid]\nrefinement = 0.5\n\
                    [output]\nstations = [0.0, 0.02, 0.05]\n[turbulence.formulas]\ndissipation_source = 'built_in + beta'\n";
const PLATE: &str = "[set]\ngrid.refinement = 0.5\nturbulence.formulas.dissipation_source = 'built_in + beta'\n\
                     [fields.beta]\n[[case]]\nname = 'plate'\ncase = 'flat-plate'\n\
                     targets.skin_friction = { value = 0.0014, uncertainty = 1e-5 }\n";

fn misfits(fit: &serde_json::Value) -> Vec<f64> {
    serde_json::from_value(fit["inversions"][0]["chi_squared"].clone()).unwrap()
}

#[test]
fn a_hidden_field_is_found_from_a_ramps_wall_and_profiles() {
    let sandbox = Sandbox::new();
    sandbox.write("ramp.toml", RAMP);
    sandbox.expect(0, "run ramp.toml --set turbulence.fields.beta=0 --out plain");
    let mut hidden = String::from("x,y,beta\n");
    for (i, j) in (-60..120).flat_map(|i| (0..80).map(move |j| (i, j))) {
        let (x, y) = (f64::from(i) * 1e-3, f64::from(j) * 5e-4);
        writeln!(hidden, "{x},{y},{}", 0.4 * (-((x - 0.01) / 0.02).powi(2)).exp()).unwrap();
    }
    sandbox.write("hidden.csv", hidden);
    sandbox.expect(0, "run ramp.toml --set turbulence.fields.beta=hidden.csv --out truth");
    let curve = |column: &str, uncertainty: f64| {
        format!(
            "[[case.curve]]\nfile = 'truth/wall.csv'\ncolumns = ['x', '{column}']\nuncertainty = {uncertainty}\n"
        )
    };
    let file = "iterations = 20\n[fields.beta]\n[[case]]\nname = 'ramp'\ncase = 'ramp.toml'\n";
    let profile = |station: usize| {
        format!(
            "[[case.curve]]\nfile = 'profile-{station}.csv'\noutput = 'profiles'\nrows = {{ station = {station} }}\n\
             uncertainty = 1.0\n"
        )
    };
    let profiles = sandbox.read("truth/profiles.csv");
    let rows: Vec<Vec<&str>> = profiles.lines().map(|line| line.split(',').collect()).collect();
    let [y, u] = ["y", "u"].map(|name| rows[0].iter().position(|own| *own == name).unwrap());
    for station in ["1", "2", "3"] {
        let points = rows.iter().filter(|row| [station, "station"].contains(&row[0]));
        let text: String = points.map(|row| format!("{},{}\n", row[y], row[u])).collect();
        sandbox.write(&format!("profile-{station}.csv"), text);
    }
    let curves = [curve("cf", 5e-6), curve("pressure", 100.0), profile(1), profile(2), profile(3)];
    sandbox.write("fit.toml", format!("{file}{}", curves.concat()));
    let misfits = misfits(&sandbox.run("calibrate fit.toml --out found"));
    assert!(misfits[misfits.len() - 1] < 0.01 * misfits[0], "{misfits:?}");
    assert_mentions(&sandbox.read("found/report.html"), &["The field beta", "before", "beta against"]);
}

#[test]
fn an_inversion_goes_on_where_it_stopped_and_its_table_repeats_it() {
    let sandbox = Sandbox::new();
    sandbox.write("fit.toml", format!("iterations = 1\n{PLATE}"));
    let first = misfits(&sandbox.run("calibrate fit.toml --out a"));
    sandbox.write("fit.toml", PLATE);
    let fit = sandbox.run("calibrate fit.toml --out a");
    assert_eq!(misfits(&fit)[..2], first);
    assert_close(&fit["targets"][0]["value"], 0.0014, 0.002);
    let again = sandbox.run(
        "run flat-plate --set grid.refinement=0.5 --set turbulence.formulas.dissipation_source=built_in+beta \
         --set turbulence.fields.beta=a/inverted-plate.csv",
    );
    assert_close(&again["results"]["skin_friction"], 0.0014, 0.01);
    sandbox.write("fit.toml", PLATE.replace("0.0014", "0.0015"));
    sandbox.expect(2, "calibrate fit.toml --out a");
}

#[test]
fn a_field_that_no_formula_names_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("fit.toml", PLATE.replace("built_in + beta", "built_in"));
    assert_mentions(&sandbox.expect(2, "calibrate fit.toml").1, &["beta", "formula"]);
}
