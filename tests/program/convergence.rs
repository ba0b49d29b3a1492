//! Flows that are hard to converge, each from a cold start on defaults and within 200 steps.

use crate::assert_mentions;
use crate::common::assert_close;
use crate::problem::{Problem, choked_flow, even, mapped, number, pitot_ratio, stretched};
use favre_meshes::Block;
use std::f64::consts::{PI, TAU};

const MODELS: [&str; 5] = ["unified", "shielded", "ssg-lrr-omega", "sst", "sa"];

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
}

fn cylinder() -> Problem {
    let point = |s: f64, t: f64| [-(PI * s).sin() * (1.0 + 1.05 * t), -(PI * s).cos() * (1.0 + 3.4 * t)];
    let head =
        "[freestream]\nmach = 3\ntemperature = 100\npressure = 100\n[turbulence]\nmodel = 'inviscid'\n";
    Problem::new(
        &[mapped(&even(60), &even(40), point)],
        head,
        &["jmin wall", "jmax inflow", "imin outflow", "imax outflow"],
    )
}

#[test]
fn a_bow_shock_gives_the_pitot_pressure_without_a_carbuncle() {
    let cylinder = cylinder();
    for mach in [3.0, 8.0, 20.0] {
        cylinder.solve(&format!("freestream.mach={mach}"));
        let pressure = cylinder.wall("pressure");
        assert_close(&pressure[30].into(), 100.0 * pitot_ratio(mach), 0.015);
        assert!(pressure[30..].is_sorted_by(|a, b| a > b), "Mach {mach}: {pressure:?}");
        assert!((0..30).all(|n| (pressure[n] / pressure[59 - n] - 1.0).abs() < 1e-6), "Mach {mach}");
    }
}

fn forward_step() -> Problem {
    let blocks = [
        mapped(&even(18), &even(30), |s, t| [0.6 * s, t]),
        mapped(&even(72), &even(24), |s, t| [0.6 + 2.4 * s, 0.2 + 0.8 * t]),
    ];
    let sides = [
        "imin inflow",
        "jmin symmetry",
        "jmax symmetry",
        "imax wall range=[1,7]",
        "jmin wall block=2",
        "jmax symmetry block=2",
        "imax outflow block=2",
    ];
    Problem::new(
        &blocks,
        "[freestream]\nmach = 4\npressure = 1e4\n[turbulence]\nmodel = 'inviscid'\n",
        &sides,
    )
}

#[test]
fn the_forward_step_stands_behind_a_normal_shock() {
    let step = forward_step();
    step.solve("");
    assert_close(&largest(&step.wall("pressure")).into(), 1e4 * pitot_ratio(4.0), 0.04);
    // The duct is close to choking here.
    assert_eq!(step.solve("freestream.mach=2.96")["warnings"], serde_json::json!([]));
    assert_close(&largest(&step.wall("pressure")).into(), 1e4 * pitot_ratio(2.96), 0.02);
    // Here it chokes. The shock stops on the inflow, which still delivers its mass flow to 2%.
    let messages = step.messages(0, "freestream.mach=2.85");
    assert!(messages.contains("has a shock standing on it"), "{messages}");
}

/// These ducts can also run choked, with dead air that the exit feeds. The step's drag is then 2 to 6% higher.
#[test]
fn a_duct_that_can_run_either_way_starts() {
    let step = forward_step();
    let drag = |mach: f64| {
        let summary = step.solve(&format!("freestream.mach={mach}"));
        assert_eq!(summary["warnings"], serde_json::json!([]), "Mach {mach}");
        summary["results"]["drag_coefficient"].clone()
    };
    let started = number(&drag(3.4));
    for mach in [3.05, 3.15, 3.185] {
        assert_close(&drag(mach), started, 0.01);
    }
}

#[test]
fn an_exit_within_a_separation_is_reported() {
    let head = "[freestream]\nmach = 2\nunit_reynolds = 2000\n[turbulence]\nmodel = 'laminar'\n";
    let sides = ["imin inflow", "imin wall range=[1,21]", "jmin symmetry", "jmax far-field", "imax outflow"];
    for (length, is_cut) in [(0.6, true), (6.0, false)] {
        let base = Problem::new(&[mapped(&even(40), &even(40), |s, t| [length * s, 2.0 * t])], head, &sides);
        let messages = base.messages(0, "");
        assert_eq!(messages.contains("lets the flow back in"), is_cut, "{messages}");
    }
}

/// On square cells, line sweeps amplify errors at a normal shock, and the sparse LU must take over.
#[test]
fn a_normal_shock_settles_on_a_fine_grid() {
    let block = mapped(&even(240), &even(24), |s, t| [0.2 * s, t * 0.01 * (1.0 + s)]);
    let head = "[freestream]\nmach = 1.3542\npressure = 2e4\n[turbulence]\nmodel = 'inviscid'\n";
    let sides = ["imin inflow", "imax outflow pressure=34480", "jmin symmetry", "jmax wall"];
    let duct = Problem::new(&[block], head, &sides);
    duct.solve("");
    let behind = duct.wall("pressure").iter().position(|&pressure| pressure > 2.2e4).unwrap();
    // The place in one-dimensional theory.
    assert_close(&duct.wall("x")[behind].into(), 0.1434, 0.03);
}

/// An O-grid round a symmetric Kármán–Trefftz airfoil, out to 100 chords, and its lift over sin α in potential flow.
fn airfoil(around: usize, heights: &[f64]) -> (Block, f64) {
    let (radius, power) = (1.07, 1.93);
    let point = |s: f64, t: f64| {
        let (r, (sin, cos)) = (radius * (1.0 + 400.0 * t), (-TAU * s.fract()).sin_cos());
        let [x, y] = [r * cos + 1.0 - radius, r * sin];
        // w = ((ζ − 1)/(ζ + 1))^power, and z = power (1 + w)/(1 − w).
        let size = ((x - 1.0).hypot(y) / (x + 1.0).hypot(y)).powf(power);
        let (sin, cos) = (power * (2.0 * y).atan2(x * x + y * y - 1.0)).sin_cos();
        [1.0 - size * size, 2.0 * size * sin]
            .map(|part| power * part / (1.0 - 2.0 * size * cos + size * size))
    };
    let chord = point(0.0, 0.0)[0] - point(0.5, 0.0)[0];
    (mapped(&even(around), heights, |s, t| point(s, t).map(|x| x / chord)), 8.0 * PI * radius / chord)
}

#[test]
fn an_inviscid_airfoils_drag_falls_at_second_order() {
    let drag = |around: usize| {
        let heights: Vec<f64> =
            even(around / 2).iter().map(|t| (7.0 * t).exp_m1() / 7_f64.exp_m1()).collect();
        let head = "[freestream]\nmach = 0.2\n[turbulence]\nmodel = 'inviscid'\n";
        let problem = Problem::new(&[airfoil(around, &heights).0], head, &["jmin wall", "jmax far-field"]);
        number(&problem.solve("")["results"]["drag_coefficient"])
    };
    let [coarse, fine] = [64, 128].map(drag);
    assert!(fine > 0.0 && (coarse / fine).log2() >= 1.8, "{coarse} and {fine}");
}

#[test]
fn the_omega_models_carry_an_airfoil_at_ten_degrees() {
    let (block, slope) = airfoil(160, &stretched(64, 1e7));
    let head = "[freestream]\nmach = 0.15\nangle = 10\nunit_reynolds = 6e6\n";
    let problem = Problem::new(&[block], head, &["jmin wall", "jmax far-field"]);
    for model in ["unified", "sst", "ssg-lrr-omega"] {
        let lift = &problem.solve(&format!("turbulence.model={model}"))["results"]["lift_coefficient"];
        assert_close(lift, 0.88 * slope * 10_f64.to_radians().sin(), 0.1);
    }
}

/// On the coarse grids `sa` leaves the shear layer of the stronger jets laminar, which is no start for `shielded`.
#[test]
fn an_underexpanded_jet_blows_into_a_room_at_rest() {
    let ys: Vec<f64> =
        even(10).into_iter().chain(stretched(36, 40.0)[1..].iter().map(|t| 1.0 + 39.0 * t)).collect();
    let blocks = [mapped(&stretched(64, 26.0), &ys, |s, y| [0.4 * s, 0.005 * y])];
    let stronger = [6e5, 7e5, 8e5].map(|pressure| ("shielded", pressure));
    for (model, pressure) in MODELS.map(|model| (model, 4e5)).into_iter().chain(stronger) {
        let jet = format!("imin total-inflow range=[1,11] total_pressure={pressure} total_temperature=300");
        let sides = [&jet, "imin far-field range=[11,47]", "jmin symmetry", "jmax far-field", "imax outflow"];
        let problem = Problem::new(&blocks, "[freestream]\nmach = 0\npressure = 1e5\n", &sides);
        let boundaries = problem.solve(&format!("turbulence.model={model}"))["boundaries"].take();
        let choked = choked_flow(pressure, 0.005);
        assert_close(&boundaries[0]["mass_flow"], -choked, 0.005);
        let (drawn, leaving) = (number(&boundaries[3]["mass_flow"]), number(&boundaries[4]["mass_flow"]));
        assert!(drawn < 0.0 && leaving > choked, "{model}: {drawn} and {leaving}");
    }
}

/// An exit that ignored the lateral Reynolds stress would turn the jet's edge sideways and out through the top.
#[test]
fn a_slow_plane_jet_leaves_through_the_exit() {
    let ys: Vec<f64> =
        even(10).into_iter().chain(stretched(40, 60.0)[1..].iter().map(|t| 1.0 + 59.0 * t)).collect();
    let block = mapped(&stretched(64, 20.0), &ys, |s, y| [0.6 * s, 0.005 * y]);
    let jet = "imin total-inflow range=[1,11] mach=0.45 total_temperature=288";
    let sides = [jet, "imin total-inflow range=[11,51]", "jmin symmetry", "jmax far-field", "imax outflow"];
    let problem = Problem::new(&[block], "[freestream]\nmach = 0.01\npressure = 1e5\n", &sides);
    for model in ["unified", "shielded", "ssg-lrr-omega"] {
        let summary = problem.solve(&format!(
            "turbulence.model={model} turbulence.intensity=0.01 turbulence.viscosity_ratio=10"
        ));
        assert!(number(&summary["steps"]) <= 70.0, "{model}: {}", summary["steps"]);
        assert!(number(&summary["boundaries"][3]["mass_flow"]) < 0.0, "{model}: air enters at the top");
    }
}

fn both_ends(cells: usize, ratio: f64) -> Vec<f64> {
    let half = stretched(cells / 2, ratio);
    half.iter().map(|t| 0.5 * t).chain(half.iter().rev().skip(1).map(|t| 1.0 - 0.5 * t)).collect()
}

/// Where the shear layer meets the rear wall, SST's equations are ill-posed.
#[test]
fn a_supersonic_cavity_holds_a_vortex() {
    let across: Vec<f64> = both_ends(40, 500.0).iter().map(|s| 3.0 * s).collect();
    let ahead = stretched(16, 3000.0).into_iter().skip(1).rev().map(|s| -10.0 * s);
    let xs: Vec<f64> =
        ahead.chain(across.clone()).chain(stretched(16, 2000.0)[1..].iter().map(|s| 3.0 + 6.0 * s)).collect();
    let blocks = [
        mapped(&xs, &stretched(32, 4000.0), |x, t| [0.01 * x, 0.05 * t]),
        mapped(&across, &both_ends(28, 600.0), |x, t| [0.01 * x, 0.01 * (t - 1.0)]),
    ];
    let sides = [
        "imin inflow",
        "jmax far-field",
        "imax outflow",
        "jmin wall range=[1,17]",
        "jmin wall range=[57,73]",
        "imin wall block=2",
        "imax wall block=2",
        "jmin wall block=2",
    ];
    let cavity = Problem::new(
        &blocks,
        "[freestream]\nmach = 3\ntotal_temperature = 300\nunit_reynolds = 1e7\n",
        &sides,
    );
    for model in ["unified", "sst", "shielded"] {
        let floor = &cavity.solve(&format!("turbulence.model={model}"))["boundaries"][7];
        assert!(number(&floor["force"][0]) < 0.0, "{model}: the floor is dragged upstream");
    }
}

#[test]
fn a_steep_hypersonic_ramp_reaches_the_oblique_shocks_pressure() {
    let xs: Vec<f64> = both_ends(40, 60.0)
        .into_iter()
        .chain(stretched(28, 15.0)[1..].iter().map(|s| 1.0 + 0.2 * s))
        .collect();
    let rise = 30_f64.to_radians().tan();
    let block =
        mapped(&xs, &stretched(48, 4e4), |x, t| [0.5 * x, 0.5 * rise * (x - 1.0).max(0.0) + 0.06 * t]);
    let head = "[freestream]\nmach = 8\ntemperature = 70\nunit_reynolds = 1e8\nwall_temperature = 300\n";
    let ramp = Problem::new(&[block], head, &["imin inflow", "jmax far-field", "imax outflow", "jmin wall"]);
    for model in MODELS {
        ramp.solve(&format!("turbulence.model={model}"));
        assert_close(&ramp.wall("cp")[67].into(), (29.71 - 1.0) / (0.7 * 64.0), 0.08);
    }
}

/// Ahead of a step the pressure rises to about 1 + M/2 times the stream's (Zukoski 1967). At its edge the strain
/// outweighs the vorticity on cells far smaller than the eddies, where SST is ill-posed.
#[test]
fn a_turbulent_layer_separates_ahead_of_a_step() {
    let ahead: Vec<f64> = stretched(64, 8e3).into_iter().rev().map(|s| -0.4 * s).collect();
    let above: Vec<f64> = stretched(40, 4e3).into_iter().map(|t| 1.0 + 9.0 * t).collect();
    let ys: Vec<f64> = both_ends(40, 400.0).into_iter().chain(above[1..].iter().copied()).collect();
    let blocks = [
        mapped(&ahead, &ys, |x, y| [x, 0.01 * y]),
        mapped(&stretched(24, 3e3), &above, |s, y| [0.05 * s, 0.01 * y]),
    ];
    let head = "[freestream]\nmach = 2.5\ntotal_temperature = 300\nunit_reynolds = 2e7\n";
    let sides = [
        "imin inflow",
        "jmin wall",
        "imax wall range=[1,41]",
        "jmax far-field",
        "jmin wall block=2",
        "jmax far-field block=2",
        "imax outflow block=2",
    ];
    let step = Problem::new(&blocks, head, &sides);
    step.solve("turbulence.model=sst");
    let plateau = step.wall("x").iter().position(|x| (-0.02..-0.01).contains(x)).unwrap();
    assert_close(&step.wall("cp")[plateau].into(), 0.5 * 2.5 / (0.7 * 2.5 * 2.5), 0.1);
}

/// The coarse grid's first cells lie at y+ = 1.6, and beyond 5 at the leading edge; the fine one's at 0.5.
#[test]
fn the_omega_models_bear_coarse_cells_at_a_leading_edge() {
    let head = "[freestream]\nmach = 3\ntotal_temperature = 300\nunit_reynolds = 2e7\n";
    let plates = [350.0, 1400.0].map(|ratio| {
        let block = mapped(&stretched(80, 50.0), &stretched(56, ratio), |x, t| [x, 0.08 * t]);
        Problem::new(&[block], head, &["imin inflow", "jmin wall", "jmax far-field", "imax outflow"])
    });
    for model in ["unified", "sst", "ssg-lrr-omega"] {
        let [coarse, fine] = plates.each_ref().map(|plate| {
            plate.solve(&format!("turbulence.model={model}"))["results"]["drag_coefficient"].take()
        });
        assert_close(&coarse, number(&fine), 0.06);
    }
}

#[test]
fn a_sonic_slot_blows_across_a_supersonic_stream() {
    let ahead = stretched(32, 250.0).into_iter().skip(1).rev().map(|s| -0.2 * s);
    let slot = even(4).into_iter().map(|s| 1e-3 * s);
    let xs: Vec<f64> =
        ahead.chain(slot).chain(stretched(24, 120.0)[1..].iter().map(|s| 1e-3 + 0.1 * s)).collect();
    let block = mapped(&xs, &stretched(44, 6e3), |x, t| [x, 0.08 * t]);
    let slot = "jmin total-inflow range=[33,37] total_pressure=1e5 total_temperature=300";
    let head =
        "[freestream]\nmach = 3.5\ntotal_temperature = 300\npressure = 5e3\n[turbulence]\nmodel = 'sst'\n";
    let problem =
        Problem::new(&[block], head, &["imin inflow", "jmax far-field", "imax outflow", "jmin wall", slot]);
    assert_close(&problem.solve("")["boundaries"][4]["mass_flow"], -choked_flow(1e5, 1e-3), 0.005);
}

#[test]
fn a_failure_names_its_own_cause() {
    let cylinder = cylinder();
    let early = cylinder.messages(1, "solver.max_steps=3");
    assert_mentions(&early, &["before the finest grid", "solver.max_steps"]);
    let steps = number(&cylinder.solve("")["steps"]);
    let late = cylinder.messages(1, &format!("solver.max_steps={}", steps - 2.0));
    assert_mentions(&late, &["orders short", "still falling"]);
    assert!(!early.contains("y+") && !late.contains("y+"));
}
