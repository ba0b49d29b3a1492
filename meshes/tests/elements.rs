//! Meshes of triangles and mixed cells, and OpenFOAM's.

use favre_meshes::file::{self, GridFile};
use favre_meshes::{Grid, Mesh, Segment, openfoam, stretches};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::io::Read;

const SIDE: usize = 4;

/// The unit square in 4 by 4 parts, each whole or halved along a diagonal, and each cell in either direction.
fn cells() -> impl Strategy<Value = Vec<Vec<usize>>> {
    prop::collection::vec((0..3, any::<bool>()), SIDE * SIDE).prop_map(|parts| {
        let of = |(n, (kind, is_reversed)): (usize, (i32, bool))| {
            let a = n + n / SIDE;
            let [b, c, d] = [a + 1, a + SIDE + 2, a + SIDE + 1];
            let mut cells = match kind {
                0 => vec![vec![a, b, c, d]],
                1 => vec![vec![a, b, c], vec![a, c, d]],
                _ => vec![vec![a, b, d], vec![b, c, d]],
            };
            cells.iter_mut().filter(|_| is_reversed).for_each(|cell| cell.reverse());
            cells
        };
        parts.into_iter().enumerate().flat_map(of).collect()
    })
}

/// In SU2's format of the first and the second order, in Gmsh's and in Tecplot's. `floor` lies along y = 0.
fn texts(cells: &[Vec<usize>]) -> [String; 4] {
    let count = (SIDE + 1).pow(2);
    let points = |line: &dyn Fn(usize, f64, f64) -> String| -> String {
        (0..count)
            .map(|n| line(n, (n % (SIDE + 1)) as f64 / SIDE as f64, (n / (SIDE + 1)) as f64 / SIDE as f64))
            .collect()
    };
    let words =
        |nodes: &[usize], first: usize| nodes.iter().map(|n| format!(" {}", n + first)).collect::<String>();
    let rows = |line: &dyn Fn(&Vec<usize>) -> String| cells.iter().map(line).collect::<String>();
    let floor = |line: &dyn Fn(usize) -> String| (0..SIDE).map(line).collect::<String>();
    let su2 = |order: usize| {
        let kind = |cell: &[usize]| [[5, 9], [22, 23]][order - 1][cell.len() - 3];
        format!("NDIME= 2\nNELEM= {}\n", cells.len())
            + &rows(&|cell| format!("{}{}\n", kind(cell), words(&cell.repeat(order), 0)))
            + &format!("NPOIN= {count}\n")
            + &points(&|_, x, y| format!("{x} {y}\n"))
            + &format!("NMARK= 1\nMARKER_TAG= floor\nMARKER_ELEMS= {SIDE}\n")
            + &floor(&|n| format!("3 {n} {}\n", n + 1))
    };
    let gmsh = format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"floor\"\n$EndPhysicalNames\n$Nodes\n{count}\n"
    ) + &points(&|n, x, y| format!("{} {x} {y} 0\n", n + 1))
        + &format!("$EndNodes\n$Elements\n{}\n", cells.len() + SIDE)
        + &floor(&|n| format!("1 1 2 7 1 {} {}\n", n + 1, n + 2))
        + &rows(&|cell| format!("1 {} 2 8 1{}\n", cell.len() - 1, words(cell, 1)))
        + "$EndElements\n";
    let nodes = points(&|_, x, y| format!("{x} {y}\n"));
    let tecplot = format!(
        "VARIABLES = X, Y\nZONE N={count}, E={}, F=FEPOINT, ET=QUADRILATERAL\n{nodes}",
        cells.len()
    ) + &rows(&|cell| format!("{}{}\n", words(cell, 1), words(&cell[2..6 - cell.len()], 1)))
        + &format!(
            "ZONE T=\"floor\", NODES={count}, ELEMENTS={SIDE}, DATAPACKING=POINT, ZONETYPE=FELINESEG\n{nodes}"
        )
        + &floor(&|n| format!("{} {}\n", n + 1, n + 2));
    [su2(1), su2(2), gmsh, tecplot]
}

/// With a tag of 0 on every named edge.
fn grid_of(read: &GridFile) -> Grid {
    Grid {
        blocks: read.blocks.iter().map(|file| file.block.clone()).collect(),
        segments: read.boundaries.iter().map(|named| Segment { tag: 0, ..named.segment.clone() }).collect(),
        is_unstructured: read.is_unstructured,
    }
}

/// The files that `blockMesh` 1912 wrote, unpacked: the ramp's as text, and the cone's in binary.
fn sample(name: &str) -> [Vec<u8>; 3] {
    let folder = format!("{}/tests/samples/openfoam-{name}", env!("CARGO_MANIFEST_DIR"));
    openfoam::files(folder.as_ref()).unwrap().unwrap().map(|path| {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_end(&mut bytes).unwrap();
        bytes
    })
}

fn damage(bytes: &mut Vec<u8>, at: f64, byte: Option<u8>) {
    let at = (at * bytes.len() as f64) as usize;
    match byte {
        Some(byte) => bytes[at] = byte,
        None => bytes.truncate(at),
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1991), failure_persistence: None, cases: 500, ..Config::default() })]

    #[test]
    fn any_mix_of_cells_fills_its_square_in_every_format(cells in cells()) {
        for text in texts(&cells) {
            let grid = grid_of(&file::read(text.as_bytes()).unwrap());
            prop_assert_eq!(grid.cell_count(), cells.iter().map(Vec::len).sum::<usize>());
            let areas = grid.blocks.iter().flat_map(|block| block.cell_indices().map(|cell| block.signed_area(cell)));
            prop_assert!((areas.sum::<f64>() - 1.0).abs() < 1e-12);
            let rim: Vec<_> = stretches(&grid).iter().map(|own| (own.tag, own.points.len() - 1)).collect();
            prop_assert!(rim.len() == 2 && rim.contains(&(Some(0), 2 * SIDE)) && rim.contains(&(None, 6 * SIDE)), "{:?}", rim);
        }
    }

    #[test]
    fn damaged_files_never_panic(cells in cells(), at in 0.0..1.0, byte: Option<u8>, which in 0..3_usize) {
        for mut bytes in texts(&cells).map(String::into_bytes) {
            damage(&mut bytes, at, byte);
            prop_assert!(file::read(&bytes).err().is_none_or(|error| !error.0.is_empty()));
        }
        for mut files in ["ramp", "cone"].map(sample) {
            damage(&mut files[which], at, byte);
            prop_assert!(openfoam::read(&files).err().is_none_or(|error| !error.0.is_empty()));
        }
    }
}

#[test]
fn block_meshs_own_files_are_read_with_their_patches() {
    let area = 0.8 - 0.32 * 10_f64.to_radians().tan();
    for (name, is_wedge) in [("ramp", false), ("cone", true)] {
        let read = openfoam::read(&sample(name)).unwrap();
        let wall = read.boundaries.iter().find(|named| named.name == "obstacle").unwrap();
        assert_eq!(
            (read.is_axisymmetric, wall.kind.as_deref(), wall.segment.edges.len()),
            (is_wedge, Some("wall"), 20)
        );
        let block = &read.blocks[0].block;
        assert_eq!((read.blocks.len(), block.size), (1, [25, 17]));
        assert!((block.cell_indices().map(|cell| block.signed_area(cell)).sum::<f64>() - area).abs() < 1e-8);
    }
}

#[test]
fn the_new_points_of_a_split_disc_lie_on_its_circle() {
    let corner = |n: i32| {
        format!(
            "{} {}\n",
            (f64::from(n) / 16.0 * std::f64::consts::TAU).cos(),
            (f64::from(n) / 16.0 * std::f64::consts::TAU).sin()
        )
    };
    let rows = |line: &dyn Fn(i32) -> String| (0..16).map(line).collect::<String>();
    let text = format!(
        "NDIME= 2\nNELEM= 16\n{}NPOIN= 17\n{}0 0\nNMARK= 1\nMARKER_TAG= rim\nMARKER_ELEMS= 16\n{}",
        rows(&|n| format!("5 {n} {} 16\n", (n + 1) % 16)),
        rows(&corner),
        rows(&|n| format!("3 {n} {}\n", (n + 1) % 16))
    );
    let mesh = Mesh::new(grid_of(&file::read(text.as_bytes()).unwrap()), [1.0, 0.0], |_| false).unwrap();
    let [rim] = mesh.rims() else { panic!("a disc has one rim") };
    assert!(
        rim.len() == 32
            && rim
                .iter()
                .all(|&n| (favre_meshes::distance(mesh.directed_ends(n)[0], [0.0; 2]) - 1.0).abs() < 2e-4)
    );
}
