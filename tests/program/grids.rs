use crate::assert_mentions;
use crate::common::{Sandbox, assert_close};
use favre_meshes::{Block, Point, plot3d, spacing};

const STREAM: &str = "[mesh]\nfile = 'grid.x'\n[freestream]\nmach = 0.5\nunit_reynolds = 1e6\n";

/// A channel over a low bump, 24 by 32 cells.
fn channel() -> Block {
    let heights = spacing::by_size(0.0, 1.0, 32, |share| 4e-4 + share);
    Block::from_fn([25, 33], |i, j| {
        let x = i as f64 / 24.0;
        let floor = 0.02 * (std::f64::consts::PI * x).sin().powi(2);
        [x, floor + heights[j] * (0.3 - floor)]
    })
}

fn boundary(block: usize, face: &str, kind: &str) -> String {
    format!("[[boundary]]\nblock = {block}\nface = '{face}'\ntype = '{kind}'\n")
}

fn sides(inflow: &str) -> String {
    [("imax", "outflow"), ("jmin", "wall"), ("jmax", "symmetry"), ("imin", inflow)]
        .map(|(face, kind)| boundary(1, face, kind))
        .concat()
}

fn solve(sandbox: &Sandbox, blocks: &[Block], tables: &str, settings: &str) -> serde_json::Value {
    sandbox.write("grid.x", plot3d::write(blocks));
    sandbox.write("case.toml", format!("{STREAM}{tables}"));
    sandbox.run(&format!("run case.toml --out a --force --set solver.residual_drop=11 {settings}"))["results"]
        .take()
}

#[test]
fn splitting_rotating_or_mirroring_a_grid_leaves_the_answer() {
    let (sandbox, whole) = (Sandbox::new(), channel());
    let moved = |to: &dyn Fn(Point) -> Point| vec![Block::from_fn(whole.size, |i, j| to(whole.point(i, j)))];
    let (sin, cos) = 127_f64.to_radians().sin_cos();
    // The second block is transposed, and the third runs backwards.
    let split = vec![
        Block::from_fn([11, 33], |i, j| whole.point(i, j)),
        Block::from_fn([14, 15], |i, j| whole.point(10 + j, i)),
        Block::from_fn([15, 20], |i, j| whole.point(24 - i, 32 - j)),
    ];
    let split_sides = [
        (1, "imin", "total-inflow"),
        (1, "jmin", "wall"),
        (1, "jmax", "symmetry"),
        (2, "imin", "wall"),
        (2, "jmax", "outflow"),
        (3, "imin", "outflow"),
        (3, "jmin", "symmetry"),
    ];
    for model in ["ssg-lrr-omega", "shielded"] {
        let model = format!(
            "--set turbulence.model={model} --set turbulence.intensity=0.01 --set \
             turbulence.viscosity_ratio=10"
        );
        let expected = solve(&sandbox, std::slice::from_ref(&whole), &sides("total-inflow"), &model);
        for (blocks, tables, angle) in [
            (moved(&|[x, y]| [cos * x - sin * y, sin * x + cos * y]), sides("total-inflow"), 127),
            (moved(&|[x, y]| [x, -y]), sides("total-inflow"), 0),
            (split.clone(), split_sides.map(|(block, face, kind)| boundary(block, face, kind)).concat(), 0),
        ] {
            let found = solve(&sandbox, &blocks, &tables, &format!("{model} --set freestream.angle={angle}"));
            for name in ["drag_coefficient", "friction_drag_coefficient", "y_plus_max"] {
                assert_close(&found[name], expected[name].as_f64().unwrap(), 1e-8);
            }
        }
    }
    assert!(sandbox.path("a/flow.vtm").exists() && sandbox.path("a/flow-3.vts").exists());
}

#[test]
fn an_inflow_takes_its_profile_from_a_run_or_a_spreadsheet() {
    let sandbox = Sandbox::new();
    let plate = sandbox.run(
        "run flat-plate --set flat_plate.mach=0.5 --set flat_plate.unit_reynolds=1e6 --set \
         flat_plate.re_theta=3000 --out plate",
    );
    let heights = spacing::by_size(0.0, 0.3, 64, |y| 1e-4 + y);
    let flat = [Block::from_fn([9, 65], |i, j| [0.02 * i as f64, heights[j]])];
    let with = |profile: &str| {
        solve(
            &sandbox,
            &flat,
            &format!("{}profile = '{profile}'\n", sides("inflow")),
            "--set output.stations=[0.08]",
        )
    };
    let from_run = with("plate");
    assert_close(&from_run["skin_friction_1"], plate["results"]["skin_friction"].as_f64().unwrap(), 0.04);

    let european = sandbox
        .read("plate/profiles.csv")
        .replace(',', ";")
        .replace('.', ",")
        .replacen(";y;", ";Y [m];", 1)
        .replace('\n', "\r\n;;\r\n");
    sandbox.write(
        "sheet.csv",
        format!("\u{feff}Inflow, rig 2\r\n\r\n{european}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>(),
    );
    assert_eq!(with("sheet.csv"), from_run);
    sandbox.write("sheet.csv", "y,u\n0,0\n1,fast\n");
    assert_mentions(&sandbox.expect(2, "check case.toml").1, &["sheet.csv", "line 3", "\"u\""]);
    sandbox.write("sheet.csv", "y,u\n# Measured, twice\n#DIV/0!,0\n1,5\n2,5\n");
    assert_mentions(&sandbox.expect(2, "check case.toml").1, &["sheet.csv", "line 3", "#DIV/0!"]);
}

#[test]
fn an_outflow_through_a_separated_region_converges() {
    let sandbox = Sandbox::new();
    // Laminar flow over a backward step, cut off before it reattaches.
    let step = [Block::from_fn([25, 33], |i, j| [i as f64 / 12.0, j as f64 / 16.0])];
    let tables = format!("{}{}range = [1, 17]\n", sides("inflow"), boundary(1, "imin", "wall"));
    solve(
        &sandbox,
        &step,
        &tables,
        "--set turbulence.model=laminar --set freestream.unit_reynolds=200 --set freestream.mach=0.2",
    );
    let last = sandbox
        .read("a/wall.csv")
        .lines()
        .filter(|row| row.starts_with("1.958"))
        .map(String::from)
        .next()
        .unwrap();
    assert!(last.split(',').nth(4).unwrap().starts_with('-'), "the flow enters there: {last}");
}

#[test]
fn faults_of_a_grid_name_the_file_block_and_index() {
    let (sandbox, mut block) = (Sandbox::new(), channel());
    let check = |grid: &str, tables: &str| {
        sandbox.write("grid.x", grid);
        sandbox.write("case.toml", format!("{STREAM}{tables}"));
        sandbox.expect(2, "check case.toml").1
    };
    let text = plot3d::write(std::slice::from_ref(&block));
    assert_mentions(&check(&text[..text.len() / 2], &sides("inflow")), &["grid.x", "block 1", "truncated"]);
    assert_mentions(
        &check(&text, &(sides("inflow") + "range = [1, 20]")),
        &["grid.x", "block 1, face imin", "j = 20", "no boundary condition"],
    );
    assert_mentions(
        &check(&text, &(sides("inflow") + "range = [1, 99]")),
        &["boundary.4.range", "from 1 to 33"],
    );
    block.points[20 * 25 + 7][1] = 0.2;
    assert_mentions(
        &check(&plot3d::write(&[block]), &sides("inflow")),
        &["grid.x", "block 1, cell i = 7, j = 21", "folded"],
    );
}
