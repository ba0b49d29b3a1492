//! The same table means the same to every command.

use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};
use crate::problem::{Problem, even, mapped, number};

/// Two columns, as tidy SI and as people save them. `{}` stands for the other headings, and `@` for their values.
const TABLES: [&str; 4] = [
    "{},temperature,pressure\n@,300,7680\n@,300,7680\n",
    "sep=;\r\nTunnel B\r\n\r\n{};Temperature;Pressure;Remarks\r\n-;°C;kPa;\r\n@;26,85;7,68;checked\r\n@;26,85;7,68;\r\n",
    "{}\tT [R]\tp [Pa]\n# a comment\n@\t540.0\t7,680\n@\t540.0\t7,680\n",
    "# {} T(K) p(mbar)\n@ 3D+02 76.8\n@ 3D+02 76.8\n",
];

/// The table with one more column.
fn table(form: &str, heading: &str, values: [&str; 2]) -> String {
    form.replace("{}", heading).replacen('@', values[0], 1).replacen('@', values[1], 1)
}

#[test]
fn profiles_sweeps_comparisons_and_fits_read_one_table_alike() {
    let head = "[freestream]\nmach = 2\n[turbulence]\nmodel = 'inviscid'\n";
    let sides = ["imin inflow profile='profile.csv'", "imax outflow", "jmin slip-wall", "jmax slip-wall"];
    let duct = Problem::new(&[mapped(&even(4), &even(4), |s, t| [s, t])], head, &sides);
    let sandbox = &duct.sandbox;
    sandbox.write(
        "fit.toml",
        "[set]\ngrid.refinement = 0.25\nturbulence.model = 'sa'\n[constants]\nprandtl_t = { min = 0.8, max = 1 }\n\
         [[case]]\nname = 'a'\ncase = 'flat-plate'\nset.flat_plate.length = 3\n\
         [[case.curve]]\nfile = 'data.csv'\ncolumns = ['x', 'pressure']\nuncertainty = 1e9\n",
    );
    for form in TABLES {
        let separator =
            [";", "\t", ",", " "].into_iter().find(|mark| form.contains(&format!("@{mark}"))).unwrap();
        let two = |a: &str, b: &str| format!("{a}{separator}{b}");
        let profile = table(
            &form.replace("\n-;", "\n-;-;").replace("-;-;", "m;m/s;"),
            &two("y", "u"),
            [&two("0", "900"), &two("1", "900")],
        );
        sandbox.write("profile.csv", profile);
        let inflow = &duct.solve("")["boundaries"][0];
        assert_close(&inflow["pressure"], 7680.0, 1e-6);
        assert_close(&inflow["mach"], 900.0 / (1.4 * 287.05 * 300.0_f64).sqrt(), 1e-3);

        sandbox.write("runs.csv", table(form, "mach", ["2", "3"]));
        sandbox.expect(1, "sweep flat-plate --table runs.csv --gather --out s");
        let swept: Vec<f64> = sandbox
            .read("s/sweep.csv")
            .lines()
            .nth(1)
            .unwrap()
            .split(',')
            .take(3)
            .map(|cell| cell.parse().unwrap())
            .collect();
        assert_eq!(swept, [2.0, 300.0, 7680.0], "{form}");

        sandbox.write("data.csv", table(&form.replace("\n-;", "\nm;"), "x", ["1", "2"]));
        let fit = sandbox.run("calibrate fit.toml");
        assert_close(&fit["curves"][0]["target"][0], 7680.0, 1e-12);
        assert_eq!(number(&fit["curves"][0]["x"][1]), 2.0);

        sandbox.expect(0, "compare a --data data.csv --out c");
        let figures = std::fs::read_dir(sandbox.path("c/figures")).unwrap();
        let drawn: String =
            figures.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
        assert_mentions(&drawn, &["data,2,7680"]);
    }
}

#[test]
fn what_a_table_leaves_in_doubt_is_refused() {
    let sandbox = Sandbox::new();
    for (text, parts) in [
        ("mach\tre_theta\n2\t25,000\n", ["line 2", "25000"]),
        ("mach,modle\n2,sst\n", ["runs.csv", "modle"]),
        ("mach,pressure [mpa]\n2,1\n", ["mPa", "MPa"]),
    ] {
        sandbox.write("runs.csv", text);
        assert_mentions(&sandbox.expect(2, "sweep flat-plate --table runs.csv").1, &parts);
    }
}
