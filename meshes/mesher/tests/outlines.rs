//! Random outlines give sound grids that fill them, and faulty ones are refused with their place.

use favre_mesher::{Fit, Piece, Plan, Role, Shape, Stream, pieces_of, subdivision};
use favre_meshes::{Grid, Mesh, Point, distance};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::f64::consts::TAU;

const FIRST: f64 = 1e-5;

fn piece(role: Role, points: &[Point]) -> Piece {
    Piece {
        name: format!("{role:?}"),
        tag: usize::from(role != Role::Wall),
        role,
        shape: Shape::Straight,
        points: points.into(),
    }
}

fn plan(pieces: Vec<Piece>, mach: f64) -> Result<Plan, String> {
    Plan::new(pieces, Stream { mach, angle: 0.0, is_axisymmetric: false }, 2).map_err(|error| error.0)
}

/// Making the mesh checks that no cell is folded, and that every edge has a neighbour or a tag.
fn mesh(grid: Grid) -> Mesh {
    Mesh::new(grid, [1.0, 0.0], |tag| tag == 0).unwrap()
}

fn area(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| 0.5 * (pair[0][0] - pair[1][0]) * (pair[0][1] + pair[1][1])).sum()
}

fn volume(mesh: &Mesh) -> f64 {
    mesh.cells.iter().map(|cell| cell.volume).sum()
}

/// The wall's length, and its highest first cell.
fn wall(mesh: &Mesh) -> (f64, f64) {
    let faces = || mesh.boundary.iter().filter(|(_, tag)| *tag == 0).map(|&(face, _)| &mesh.faces[face]);
    (
        faces().map(|face| face.length).sum(),
        faces().map(|face| 2.0 * mesh.cells[face.left].wall_distance).fold(0.0, f64::max),
    )
}

fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// A floor of ramps and steps, from x = 0.
fn floors() -> impl Strategy<Value = Vec<Point>> {
    prop::collection::vec((0.1..0.4, -0.1..0.1_f64, any::<bool>()), 1..5).prop_map(|parts| {
        let mut points = vec![[0.0, 0.0], [0.2, 0.0]];
        for (run, rise, is_step) in parts {
            let ([x, y], rise) = (points[points.len() - 1], rise + 0.02 * rise.signum());
            points.extend(is_step.then_some([x, y + rise]).into_iter().chain([[x + run, y + rise]]));
        }
        points
    })
}

/// A closed polygon about the origin.
fn bodies() -> impl Strategy<Value = Vec<Point>> {
    prop::collection::vec(0.15..0.4, 3..9).prop_map(|radii: Vec<f64>| {
        let corner = |n: usize| {
            let angle = TAU * (n % radii.len()) as f64 / radii.len() as f64;
            [angle.cos(), angle.sin()].map(|part| part * radii[n % radii.len()])
        };
        (0..=radii.len()).map(corner).collect()
    })
}

const BOX: [Point; 5] = [[-1.0, -1.0], [2.0, -1.0], [2.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1991), failure_persistence: None, cases: 24, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_duct_with_a_thin_plate_is_filled_in_any_order_and_direction(floor in floors(), turns in 0..16_usize) {
        let [x, y] = floor[floor.len() - 1];
        let (lid, plate) = ([[x, y], [x, 1.0], [0.0, 1.0], [0.0, 0.0]], [[0.3 * x, 0.7], [x, 0.75]]);
        let mut pieces = vec![piece(Role::Wall, &floor), piece(Role::Exit, &lid[..2]), piece(Role::Entry, &lid[1..]), piece(Role::Wall, &plate)];
        pieces.iter_mut().enumerate().filter(|(n, _)| turns >> n & 1 == 1).for_each(|(_, piece)| piece.points.reverse());
        pieces.rotate_left(turns % 4);
        let grid = plan(pieces, 2.0).unwrap().grid(&Fit::new(FIRST), 1.0).unwrap();
        prop_assert!(!grid.is_unstructured);
        let outline = pieces_of(&grid, |tag| ("own".into(), [Role::Wall, Role::Entry][tag]));
        for mesh in [grid, plan(outline, 2.0).unwrap().grid(&Fit::new(FIRST), 1.0).unwrap()].map(mesh) {
            prop_assert!((volume(&mesh) / area(&[&floor, &lid[1..]].concat()) - 1.0).abs() < 1e-3);
            let (wetted, first) = wall(&mesh);
            prop_assert!((wetted / (length(&floor) + 2.0 * length(&plate)) - 1.0).abs() < 1e-3 && first < 1.7 * FIRST, "{}", first);
        }
    }

    #[test]
    fn any_body_in_a_box_is_filled(body in bodies(), refinement in 0.3..1.2_f64) {
        let plan = plan(vec![piece(Role::Wall, &body), piece(Role::Entry, &BOX)], 0.3).unwrap();
        let mesh = mesh(plan.grid(&Fit::new(FIRST), refinement).unwrap());
        prop_assert!((volume(&mesh) / (area(&BOX) - area(&body)) - 1.0).abs() < 1e-3);
        prop_assert!(wall(&mesh).1 < 1.7 * FIRST / refinement);
    }

    #[test]
    fn walls_alone_get_their_open_boundaries(body in bodies(), floor in floors(), mach in 0.2..6.0, is_smooth: bool) {
        for points in [body, floor] {
            let shape = if is_smooth && points[0] == points[points.len() - 1] { Shape::Smooth } else { Shape::Straight };
            let plan = plan(vec![Piece { shape, ..piece(Role::Wall, &points) }], mach).unwrap();
            let (wetted, first) = wall(&mesh(plan.grid(&Fit::new(FIRST), 1.0).unwrap()));
            let most = if shape == Shape::Smooth { 1.5 } else { 1.001 };
            prop_assert!((0.999..most).contains(&(wetted / length(&points))));
            prop_assert!(first < 1.7 * FIRST);
        }
    }

    #[test]
    fn subdividing_the_walls_keeps_the_blocks_joined(floor in floors()) {
        let coarse = mesh(plan(vec![piece(Role::Wall, &floor)], 2.0).unwrap().grid(&Fit::new(2e-3), 1.0).unwrap());
        let fine = mesh(subdivision::at_walls(&coarse, &|tag| tag == 0, FIRST).unwrap().unwrap());
        prop_assert!((volume(&fine) / volume(&coarse) - 1.0).abs() < 1e-9 && wall(&fine).1 < 1.3 * FIRST);
    }
}

#[test]
fn faults_are_refused_with_their_place() {
    let (open, wall) =
        (|points: &[Point]| piece(Role::Entry, points), |points: &[Point]| piece(Role::Wall, points));
    for (pieces, parts) in [
        (vec![open(&BOX[..4]), wall(&[[-1.0, 1.0], [-1.0, -0.9]])], ["gap", "(-1, -0.9)"]),
        (vec![open(&BOX), wall(&[[0.0, 0.0], [3.0, 0.0]])], ["crosses", "(2, 0)"]),
        (vec![wall(&[[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]])], ["itself", "(0.5, 0.5)"]),
        (vec![wall(&[[1.0, 0.002], [0.0, 0.1], [0.0, -0.1], [1.0, -0.002]])], ["gap", "(1, 0.002)"]),
        (vec![open(&BOX), open(&[[0.0, -1.0], [0.0, 1.0]])], ["both sides", "(0, 0)"]),
        (vec![open(&BOX), wall(&[[3.0, 0.0], [4.0, 0.0], [4.0, 1.0], [3.0, 0.0]])], ["outside", "(3.5, 0)"]),
        (
            vec![open(&BOX), wall(&[[0.0, 0.0], [1.0, 0.0]]), wall(&[[0.0, 0.0], [1.0, 0.0]])],
            ["overlaps", "(0, 0)"],
        ),
    ] {
        let refusal = plan(pieces, 2.0).unwrap_err();
        assert!(parts.iter().all(|part| refusal.contains(part)), "{parts:?} in: {refusal}");
    }
}

/// A tight bend meets a gentle one at the throat, where a plain cubic spline would dip 0.4% below its points.
#[test]
fn a_spline_keeps_a_nozzles_throat() {
    let radius = |x: f64| 1.0 + if x < 0.0 { 0.15 * x * x } else { 0.01 * x * x };
    let contour: Vec<Point> = (-5..=10).map(|n| [f64::from(n), radius(f64::from(n))]).collect();
    let rest = [contour[15], [10.0, 0.0], [-5.0, 0.0], contour[0]];
    let pieces =
        vec![Piece { shape: Shape::Smooth, ..piece(Role::Wall, &contour) }, piece(Role::Entry, &rest)];
    let mesh = mesh(plan(pieces, 0.0).unwrap().grid(&Fit::new(FIRST), 1.0).unwrap());
    let walls = mesh.boundary.iter().filter(|(_, tag)| *tag == 0);
    assert!(walls.into_iter().all(|&(face, _)| mesh.faces[face].centre[1] > 0.9995));
}
