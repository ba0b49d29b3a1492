//! Meshes that were made for other solvers: triangles, OpenFOAM's, and those for wall functions.

use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};
use crate::problem::{Problem, even, mapped, number, stretched};

const STREAM: &str = "[freestream]\nmach = 2\nunit_reynolds = 1e7\n[output]\nstations = [0.5, 0.9, 1.0]\n";
const PLATE: [&str; 4] = ["imin inflow", "jmin wall name='plate'", "jmax far-field", "imax outflow"];

fn plate(ys: &[f64]) -> Problem {
    Problem::new(&[mapped(&stretched(48, 20.0), ys, |x, y| [x, 0.3 * y])], STREAM, &PLATE)
}

/// A plate under 40 by 12 squares, each cut into two triangles.
fn triangles() -> Sandbox {
    let (sandbox, point) = (Sandbox::new(), |i: usize, j: usize| j * 41 + i);
    let mut text = "NDIME= 2\nNELEM= 960\n".to_string();
    for (i, j) in (0..480).map(|n| (n % 40, n / 40)) {
        let [a, b, c, d] = [point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)];
        text += &format!("5 {a} {b} {c}\n5 {a} {c} {d}\n");
    }
    text += "NPOIN= 533\n";
    (0..533).for_each(|n| text += &format!("{} {}\n", f64::from(n % 41) / 40.0, f64::from(n / 41) / 40.0));
    text += "NMARK= 4\n";
    for (name, first, step, count) in
        [("wall", 0, 1, 40), ("farfield", 492, 1, 40), ("inflow", 0, 41, 12), ("outflow", 40, 41, 12)]
    {
        text += &format!("MARKER_TAG= {name}\nMARKER_ELEMS= {count}\n");
        (0..count).for_each(|n| text += &format!("3 {} {}\n", first + n * step, first + (n + 1) * step));
    }
    sandbox.write("mesh.su2", text);
    sandbox.write("case.toml", format!("[mesh]\nfile = 'mesh.su2'\n{STREAM}"));
    sandbox
}

#[test]
fn walls_that_are_far_too_coarse_are_resolved() {
    let resolved = plate(&stretched(64, 2e4)).solve("");
    assert_eq!(resolved["notes"].as_array().unwrap().len(), 0);
    let coarse = plate(&stretched(24, 20.0));
    for (summary, remedy) in [
        (coarse.solve(""), "subdivided"),
        (coarse.solve("mesh.remesh=true"), ""),
        (triangles().run("run case.toml"), "made a new one"),
    ] {
        assert_mentions(&summary["notes"].to_string(), &[remedy]);
        assert!(number(&summary["results"]["y_plus_max"]) < 1.0, "{summary}");
        for station in ["skin_friction_1", "skin_friction_2", "skin_friction_3"] {
            assert_close(&summary["results"][station], number(&resolved["results"][station]), 0.03);
        }
    }
    let as_given = coarse.solve("mesh.resolve_walls=false turbulence.model=sa");
    assert_eq!(as_given["cells"], 48 * 24);
    assert_mentions(&as_given["warnings"].to_string(), &["y+ of the first cells", "on `plate` at ("]);
}

#[test]
fn a_wall_that_is_a_little_coarse_is_solved_as_it_is() {
    let summary = plate(&stretched(56, 4e3)).solve("");
    assert_eq!(summary["cells"], 48 * 56);
    assert_mentions(&summary["warnings"].to_string(), &["y+ of the first cells"]);
}

#[test]
fn triangles_give_one_file_and_straight_cuts() {
    let sandbox = triangles();
    assert_eq!(sandbox.run("run case.toml --set model=inviscid --out a")["cells"], 3 * 960);
    assert!(sandbox.path("a/flow.vtu").exists() && !sandbox.path("a/flow-1.vts").exists());
    let rows = sandbox.read("a/profiles.csv");
    for (station, x) in [("1,", 0.5), ("2,", 0.9), ("3,", 1.0)] {
        let own = rows.lines().filter_map(|row| row.strip_prefix(station)?.split(',').next()?.parse().ok());
        assert!(own.clone().count() >= 24 && own.into_iter().all(|own: f64| own == x), "{x}");
    }
    let listed = sandbox.expect(0, "check case.toml").0;
    assert!(listed.contains("from (0, 0) to (1, 0): wall") && !listed.contains("block"), "{listed}");
    sandbox.write(
        "named.toml",
        sandbox.read("case.toml")
            + "[[boundary]]\nname = 'rear'\ntype = 'slip-wall'\npoints = [[0.5, 0], [1, 0]]",
    );
    assert_mentions(&sandbox.expect(0, "check named.toml").0, &["from (0.5, 0) to (1, 0): slip-wall (rear)"]);
}

/// Behind a 10° turn at Mach 2, the pressure is 1.707 times the stream's on a wedge, and 1.293 on a cone.
#[test]
fn openfoams_meshes_are_solved() {
    for (name, ratio) in [("ramp", 1.707), ("cone", 1.293)] {
        let (sandbox, folder) =
            (Sandbox::new(), format!("{}/meshes/tests/samples/openfoam-{name}", env!("CARGO_MANIFEST_DIR")));
        let tables = "[freestream]\nmach = 2\npressure = 1e4\n[turbulence]\nmodel = 'inviscid'\n[[boundary]]\nname = 'outlet'\ntype = 'outflow'";
        sandbox.write("case.toml", format!("[mesh]\nfile = '{folder}'\n{tables}"));
        assert_close(
            &sandbox.run("run case.toml --set refinement=3")["results"]["obstacle.pressure"],
            1e4 * ratio,
            0.015,
        );
        let refusal =
            sandbox.expect(2, &format!("check case.toml --set file={folder}/system/blockMeshDict")).1;
        assert_mentions(&refusal, &["run `blockMesh`"]);
    }
}

#[test]
fn a_station_at_a_join_has_the_friction_of_the_whole_grid() {
    let (xs, ys) = (even(32), stretched(48, 2e4));
    let friction = |parts: &[&[f64]]| {
        let blocks: Vec<_> = parts.iter().map(|xs| mapped(xs, &ys, |x, y| [x, 0.3 * y])).collect();
        let last = format!("block={}", parts.len());
        let sides = ["jmin wall", "jmax far-field", "imax outflow"].map(|side| format!("{side} {last}"));
        let sides: Vec<&str> = PLATE[..3].iter().copied().chain(sides.iter().map(String::as_str)).collect();
        Problem::new(&blocks, STREAM, &sides).solve("turbulence.model=sa")["results"]["skin_friction_1"]
            .take()
    };
    assert_close(&friction(&[&xs[..=16], &xs[16..]]), number(&friction(&[&xs])), 1e-6);
}
