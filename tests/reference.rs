//! The reference set: tests on the files of NASA's Turbulence Modeling Resource, which are not part of the project.
//!
//! `FAVRE_REFERENCE=FOLDER cargo test --release --test reference -- --ignored`

mod common;

use common::{Sandbox, assert_close};
use serde_json::Value;

const PLATE: [&str; 2] = [
    "flat-plate/grids/flatplate_clust2_2levelsdown_137x97.p2dfmt",
    "flat-plate/grids/flatplate_clust2_2levelsdown_137x97.nmf",
];
const FINEST_PLATE: [&str; 2] = [
    "flat-plate/grids/flatplate_clust2.p2dfmt.gz",
    "flat-plate/grids/flatplate_clust2_0levelsdown_545x385.nmf",
];
const BUMP: [&str; 2] = ["bump/bump_3levelsdown_177x81.p2dfmt", "bump/bump_3levelsdown_177x81.nmf"];
const DELVILLE: [&str; 2] =
    ["mixing-layer/delville/Delville_mmfinal4_185.p3dbin", "mixing-layer/delville/Delville_mmfinal4_185.nmf"];

const AIRFOIL: [&str; 2] = ["airfoil/n0012_225-65.p2dfmt", "airfoil/n0012_225-65.nmf"];

fn sandbox_with(files: [&str; 2]) -> Sandbox {
    let folder =
        std::fs::canonicalize(std::env::var("FAVRE_REFERENCE").expect("FAVRE_REFERENCE names the folder"))
            .unwrap();
    let (sandbox, [grid, map]) = (Sandbox::new(), files.map(|name| folder.join(name)));
    sandbox.write(
        "case.toml",
        format!(
            "[mesh]\nfile = {grid:?}\nmap = {map:?}\n[freestream]\nmach = 0.2\ntemperature = 300\n\
             unit_reynolds = 5e6\n"
        ),
    );
    sandbox
}

fn solve(files: [&str; 2], settings: &str) -> Value {
    let settings: String = settings.split(' ').map(|setting| format!(" --set {setting}")).collect();
    let summary = sandbox_with(files).run(&format!("run case.toml{settings}"));
    assert!(summary["residual_drop"].as_f64().unwrap() >= 10.0 && summary["unrealizable_cells"] == 0);
    summary
}

#[test]
#[ignore = "needs the reference files"]
fn the_plate_gives_the_published_skin_friction() {
    for (model, expected) in [("sa", 2.7055e-3), ("sst-vm", 2.691e-3), ("ssg-lrr-omega", 2.690e-3)] {
        let summary = solve(PLATE, &format!("turbulence.model={model} output.stations=[0.970084071]"));
        assert_close(&summary["results"]["skin_friction_1"], expected, 0.015);
    }
}

/// A second-order error that opposes the first-order one of ω at the wall lowers the observed order, and the
/// extrapolation then overshoots.
#[test]
#[ignore = "needs the reference files"]
fn the_stress_models_friction_extrapolates_to_the_published_value() {
    let sandbox = sandbox_with(FINEST_PLATE);
    let study = sandbox
        .run("refine case.toml --set turbulence.model=ssg-lrr-omega --set output.stations=[0.970084071]");
    assert_close(&study["results"]["skin_friction_1"]["extrapolated"], 2.690e-3, 0.003);
}

#[test]
#[ignore = "needs the reference files"]
fn supersonic_plates_match_cfl3d_in_few_iterations() {
    for (mach, wall, expected) in [(2, 513.6, 1.7519e-3), (5, 1635.0, 0.9260e-3)] {
        let stream = format!(
            "freestream.mach={mach} freestream.unit_reynolds=15e6 freestream.wall_temperature={wall}"
        );
        let summary =
            solve(PLATE, &format!("turbulence.model=ssg-lrr-omega output.stations=[0.970084071] {stream}"));
        assert_close(&summary["results"]["skin_friction_1"], expected, 0.015);
        assert!(
            summary["steps"].as_u64().unwrap() <= 40 && summary["linear_iterations"].as_u64().unwrap() <= 165,
            "{}",
            summary["linear_iterations"]
        );
    }
}

#[test]
#[ignore = "needs the reference files"]
fn the_hot_mach_5_plate_converges_with_sa() {
    let stream = "freestream.mach=5 freestream.unit_reynolds=15e6 freestream.wall_temperature=1635";
    assert!(solve(PLATE, &format!("turbulence.model=sa {stream}"))["steps"].as_u64().unwrap() <= 200);
}

/// The lifts are those of the finest grid. On this one CFL3D's drag with `sa` is 0.01444, for the finest's 0.01231.
#[test]
#[ignore = "needs the reference files"]
fn the_airfoil_at_ten_degrees_has_no_more_drag_than_cfl3d_gives() {
    let stream = "freestream.mach=0.15 freestream.unit_reynolds=6e6 freestream.angle=10 solver.max_steps=200";
    for (model, lift) in [("sa", 1.0909), ("sst", 1.0778), ("ssg-lrr-omega", 1.0769)] {
        let results = solve(AIRFOIL, &format!("turbulence.model={model} {stream}"))["results"].take();
        assert_close(&results["lift_coefficient"], lift, 0.015);
        assert_close(&results["drag_coefficient"], 0.01231, 0.01444 / 0.01231 - 1.0);
    }
}

#[test]
#[ignore = "needs the reference files"]
fn the_bump_matches_cfl3d() {
    let settings =
        "freestream.unit_reynolds=3e6 mesh.reference_length=1.5 output.stations=[0.6321975,0.75,0.8678025]";
    let names = ["skin_friction_1", "skin_friction_2", "skin_friction_3", "drag_coefficient"];
    for verified in favre_validation::published::VERIFIED {
        let results =
            solve(BUMP, &format!("turbulence.model={} {settings}", verified.bump_model))["results"].take();
        for (name, [expected, _]) in names.into_iter().zip(verified.bump) {
            assert_close(&results[name], 1e-3 * expected, 0.03);
        }
    }
}

/// Ahead of the leading edge, SST's limiter can keep the iteration from settling.
#[test]
#[ignore = "needs the reference files"]
fn sst_converges_in_few_steps() {
    for model in ["sst", "sst-vm"] {
        assert!(
            solve(PLATE, &format!("turbulence.model={model}"))["steps"].as_u64().unwrap() <= 65,
            "{model}"
        );
    }
}

#[test]
#[ignore = "needs the reference files"]
fn the_projects_closures_converge_on_nasas_grids() {
    for model in ["speziale-sarkar", "shielded"] {
        solve(PLATE, &format!("turbulence.model={model} grid.refinement=0.5"));
        solve(BUMP, &format!("turbulence.model={model} freestream.unit_reynolds=3e6 grid.refinement=0.5"));
    }
    let slow = "boundary.1.name=subsonic_inflow_pt boundary.1.block=2 boundary.1.type=total-inflow \
                boundary.1.mach=0.0653";
    solve(
        DELVILLE,
        &format!(
            "mesh.scale=1e-3 freestream.mach=0.121108 freestream.unit_reynolds=2.9e6 grid.refinement=0.5 \
             {slow}"
        ),
    );
}

#[test]
#[ignore = "needs the reference files"]
fn one_grid_reads_the_same_from_each_of_its_files() {
    let coarse = |ending: &str| format!("flat-plate/grids/flatplate_clust2_4levelsdown_35x25.{ending}");
    let drag = |files: [&str; 2], refinement: f64| {
        let sandbox = sandbox_with(files);
        sandbox.run(&format!(
            "run case.toml --set turbulence.model=sa --set grid.refinement={refinement} --out a"
        ));
        sandbox.json("a/summary.json")["results"]["drag_coefficient"].take()
    };
    let expected = drag([&coarse("p2dfmt"), &coarse("nmf")], 1.0).as_f64().unwrap();
    assert_close(&drag([&coarse("p3dfmt"), &coarse("nmf")], 1.0), expected, 1e-6);
    assert_close(&drag(["cfl3d/fp137x97.p3dbin", PLATE[1]], 0.25), expected, 1e-6);
}
