//! The Plot3D and neutral-map readers, on every layout and on damaged files.

use favre_meshes::{Block, Grid, Mesh, Side, neutral_map, plot3d};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::io::Write;

#[derive(Debug, Clone)]
struct Layout {
    /// The index direction and the coordinate that are spanwise, and how many planes there are; `None` for 2D.
    span: Option<(usize, usize, usize)>,
    counted: bool,
    blanked: bool,
    text: bool,
    /// For text: D exponents, commas and repeats. For binary: single, big-endian and records.
    flags: [bool; 3],
    zipped: bool,
}

fn layouts() -> impl Strategy<Value = Layout> {
    (prop::option::of((0..3_usize, 0..3_usize, 1..3_usize)), any::<[bool; 4]>(), any::<[bool; 3]>()).prop_map(
        |(span, [counted, blanked, text, zipped], flags)| Layout {
            span,
            counted,
            blanked,
            text,
            flags,
            zipped,
        },
    )
}

/// Coordinates that single precision holds exactly.
fn blocks() -> impl Strategy<Value = Vec<Block>> {
    let block = |(ni, nj)| {
        Block::from_fn([ni, nj], |i, j| [0.5 * i as f64 + 0.125 * j as f64 - 1.25, 0.25 * j as f64 + 0.5])
    };
    prop::collection::vec((3..7_usize, 3..7_usize).prop_map(block), 1..4)
}

fn encode(blocks: &[Block], layout: &Layout) -> Vec<u8> {
    // Records of numbers, each with whether it is an integer.
    let mut records: Vec<Vec<(f64, bool)>> = Vec::new();
    if layout.counted || blocks.len() > 1 {
        records.push(vec![(blocks.len() as f64, true)]);
    }
    let sizes = |block: &Block| {
        let mut sizes = block.size.to_vec();
        layout.span.iter().for_each(|&(axis, _, planes)| sizes.insert(axis, planes));
        sizes
    };
    records.push(blocks.iter().flat_map(sizes).map(|size| (size as f64, true)).collect());
    for block in blocks {
        let sizes = sizes(block);
        let point = |n: usize| {
            let mut index: Vec<usize> = (0..sizes.len())
                .map(|axis| n / sizes[..axis].iter().product::<usize>() % sizes[axis])
                .collect();
            let plane = layout.span.map(|(axis, coordinate, _)| (coordinate, index.remove(axis)));
            let mut point = block.point(index[0], index[1]).to_vec();
            plane.iter().for_each(|&(coordinate, plane)| point.insert(coordinate, plane as f64));
            point
        };
        let count: usize = sizes.iter().product();
        let coordinates = (0..sizes.len())
            .flat_map(|axis| (0..count).map(move |n| (axis, n)))
            .map(|(axis, n)| (point(n)[axis], false));
        records
            .push(coordinates.chain((0..count * usize::from(layout.blanked)).map(|_| (1.0, true))).collect());
    }
    let bytes: Vec<u8> =
        records
            .iter()
            .flat_map(|record| {
                if layout.text { as_text(record, layout.flags) } else { as_binary(record, layout.flags) }
            })
            .collect();
    if !layout.zipped {
        return bytes;
    }
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&bytes).unwrap();
    encoder.finish().unwrap()
}

fn as_text(record: &[(f64, bool)], [fortran, commas, repeats]: [bool; 3]) -> Vec<u8> {
    let token = |run: &[(f64, bool)]| {
        let number = if run[0].1 {
            run[0].0.to_string()
        } else {
            format!("{:E}", run[0].0).replace('E', if fortran { "D" } else { "E" })
        };
        if run.len() > 1 { format!("{}*{number}", run.len()) } else { number }
    };
    let tokens: Vec<String> = record.chunk_by(|a, b| repeats && a == b).map(token).collect();
    (tokens.join(if commas { ", " } else { " " }) + if commas { "\r\n" } else { "\n" }).into()
}

fn as_binary(record: &[(f64, bool)], [single, big_endian, marked]: [bool; 3]) -> Vec<u8> {
    let word = |&(value, whole): &(f64, bool)| {
        let mut bytes = match (whole, single) {
            (true, _) => (value as i32).to_le_bytes().to_vec(),
            (_, true) => (value as f32).to_le_bytes().to_vec(),
            _ => value.to_le_bytes().to_vec(),
        };
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    let body: Vec<u8> = record.iter().flat_map(word).collect();
    let mark = if marked { word(&(body.len() as f64, true)) } else { Vec::new() };
    [mark.clone(), body, mark].concat()
}

const MAP: &str = "# two blocks \\\n 2 \\\n 1 2 4 3 \\\n 2 2 4 3 \\\n'symmetry_y_strong' 1 3 1 4 1 3 \\\n\
                   'viscous_solid' 1 1 1 2 2 4 \\\nONE_TO_ONE 1 6 1 3 1 2 2 5 1 3 1 2 false\n\
                   back_pressure 2 6 1 3 1 2\n";

fn side_by_side() -> Vec<Block> {
    [0.0, 3.0].map(|x| Block::from_fn([4, 3], |i, j| [x + i as f64, j as f64])).into()
}

fn read_map(text: &str) -> Result<Vec<favre_meshes::file::Named>, String> {
    neutral_map::read(text, &plot3d::read(plot3d::write(&side_by_side()).as_bytes()).unwrap())
        .map(|map| map.boundaries)
        .map_err(|error| error.0)
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1991), failure_persistence: None, cases: 10_000, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_layout_reads_back(blocks in blocks(), layout in layouts()) {
        let read = favre_meshes::file::read(&encode(&blocks, &layout)).unwrap().blocks;
        prop_assert_eq!(read.into_iter().map(|file| file.block).collect::<Vec<_>>(), blocks);
    }

    #[test]
    fn a_damaged_grid_never_panics(
        blocks in blocks(), layout in layouts(), at in 0.0..1.0, byte in any::<Option<u8>>()
    ) {
        let mut bytes = encode(&blocks, &layout);
        let at = (at * bytes.len() as f64) as usize;
        match byte {
            Some(byte) => bytes[at] = byte,
            None => bytes.truncate(at),
        }
        match favre_meshes::file::read(&bytes).map(|file| file.blocks) {
            Ok(read) => for block in read.iter().map(|file| &file.block) {
                prop_assert_eq!(block.points.len(), block.size[0] * block.size[1]);
            },
            Err(error) => prop_assert!(!error.0.is_empty()),
        }
    }

    #[test]
    fn a_damaged_map_never_points_outside_the_grid(
        at in 0..MAP.len(), text in "[0-9 '\n#-]{0,3}|99999999999999999999"
    ) {
        for entry in read_map(&format!("{}{text}{}", &MAP[..at], &MAP[at + 1..])).unwrap_or_default() {
            prop_assert!(entry.segment.edges.end <= side_by_side()[entry.segment.block].edge_count(entry.segment.side));
        }
    }
}

#[test]
fn a_map_gives_its_boundaries_and_checks_its_joins() {
    let found: Vec<_> = read_map(MAP)
        .unwrap()
        .into_iter()
        .map(|entry| (entry.name, entry.segment.block, entry.segment.side, entry.segment.edges))
        .collect();
    assert_eq!(
        found,
        [("viscous_solid".into(), 0, Side::JMin, 1..3), ("back_pressure".into(), 1, Side::IMax, 0..2)]
    );
    for (from, to, message) in [
        ("2 5 1 3", "2 6 1 3", "line 7: block 1, face imax"),
        ("2 2 4 3", "2 2 5 3", "block 2"),
        ("1 2 2 4", "1 2 2 9", "block 1, face 1"),
    ] {
        let error = read_map(&MAP.replace(from, to)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn faults_name_their_block_and_index() {
    let text = plot3d::write(&side_by_side());
    let error = |bytes: &[u8]| plot3d::read(bytes).unwrap_err().0;
    assert!(error(&text.as_bytes()[..text.len() - 16]).contains("block 2"));
    assert!(error(b"1\n2000000000 2000000000\n0 1 2 3").contains("block 1: the header claims"));
    assert!(
        error(&[1, 2_000_000_000, 2_000_000_000, 0, 0].map(i32::to_le_bytes).concat())
            .contains("the header claims")
    );
    assert!(error(b"1\n100000 100000\n20000000000*0.5").contains("limit"));
    assert!(error(b"2 2\n0. 1. 0. 1. 0. 0. 1. 1. 1 1 0 1").contains("block 1, point i = 1, j = 2: iblank"));

    let mut grid = Grid::new(side_by_side());
    let fault = |grid: &Grid| Mesh::new(grid.clone(), [1.0, 0.0], |_| false).unwrap_err().0;
    assert!(
        fault(&grid)
            .contains("block 1, face imin, between j = 1 and 3, from (0, 0) to (0, 2)\n  block 1, face jmin")
    );
    grid.blocks[1].points[5] = [5.9, 1.0];
    assert!(fault(&grid).contains("block 2, cell i = 2, j = "), "{}", fault(&grid));
}

#[test]
fn a_c_grid_cut_is_found_from_the_coordinates() {
    // The square of a half plane, whose edge folds onto the wake line.
    let block = Block::from_fn([13, 5], |i, j| {
        let (s, t) = (i as f64 - 6.0, j as f64);
        [s * s - t * t, 2.0 * s * t]
    });
    let mut grid = Grid::new(vec![block]);
    [Side::IMin, Side::IMax, Side::JMax].into_iter().for_each(|side| grid.tag_side(0, side, 0));
    grid.segments.push(favre_meshes::Segment { block: 0, side: Side::JMin, edges: 3..9, tag: 1 });
    let mesh = Mesh::new(grid, [1.0, 0.0], |tag| tag == 1).unwrap();
    let across = favre_meshes::Across::Cell(mesh.cell_at(0, [10, 0]) as u32);
    assert_eq!(mesh.cells[mesh.cell_at(0, [1, 0])].neighbours[Side::JMin as usize], across);
    assert_eq!(mesh.walk(mesh.cell_at(0, [1, 3]), Side::JMin as usize).len(), 8);
}

/// With a number to each line, the leading 1 could be a block count, and z could be iblank.
#[test]
fn a_plane_of_constant_x_is_not_taken_for_a_blanked_block() {
    let text = "1 2 2  5 5 5 5  0 1 0 1  0 0 2 2".replace(' ', "\n");
    let blocks = plot3d::read(text.as_bytes()).unwrap();
    assert_eq!(blocks[0].dimensions, [1, 2, 2]);
    assert_eq!(blocks[0].block.points, [[0.0, 0.0], [1.0, 0.0], [0.0, 2.0], [1.0, 2.0]]);
}
