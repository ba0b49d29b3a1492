//! The readers of SU2, Gmsh, CGNS and Tecplot files: in any numbering, damaged, and too large.

use favre_meshes::file::{self, GridFile};
use favre_meshes::{Block, Point};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::collections::{BTreeSet, HashMap};
use std::io::Read;

/// A grid of squares with some left out, which makes steps, holes and islands.
#[derive(Debug, Clone)]
struct Squares {
    points: Vec<[usize; 2]>,
    cells: Vec<[usize; 4]>,
}

fn squares() -> impl Strategy<Value = Squares> {
    let lattice: Vec<[usize; 2]> = (0..81).map(|n| [n % 9, n / 9]).collect();
    let places = Just((0..64).map(|n| [n % 8, n / 8]).collect::<Vec<[usize; 2]>>()).prop_shuffle();
    let parts = (Just(lattice).prop_shuffle(), places, 1..=u16::MAX, prop::collection::vec(0..8_usize, 64));
    parts.prop_map(|(points, places, kept, turns)| {
        let is_kept = |([x, y], _): &([usize; 2], usize)| kept >> (x / 2 + 4 * (y / 2)) & 1 == 1;
        let cell = |([x, y], turn): ([usize; 2], usize)| {
            let mut corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]]
                .map(|corner| points.iter().position(|point| *point == corner).unwrap());
            corners.rotate_left(turn % 4);
            if turn >= 4 {
                corners.reverse();
            }
            corners
        };
        let cells = places.into_iter().zip(turns).filter(is_kept).map(cell).collect();
        Squares { points, cells }
    })
}

fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(usize, T) -> String) -> String {
    items.into_iter().enumerate().map(|(n, item)| line(n, item) + "\n").collect()
}

impl Squares {
    /// The edges of the rim that lie along x.
    fn floors(&self) -> Vec<[usize; 2]> {
        let mut uses = HashMap::<[usize; 2], usize>::new();
        for (a, b) in self.cells.iter().flat_map(|cell| (0..4).map(move |n| (cell[n], cell[(n + 1) % 4]))) {
            *uses.entry([a.min(b), a.max(b)]).or_default() += 1;
        }
        let is_floor =
            |([a, b], count): &([usize; 2], usize)| *count == 1 && self.points[*a][1] == self.points[*b][1];
        uses.into_iter().filter(is_floor).map(|(edge, _)| edge).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn su2(&self) -> String {
        let (points, cells, edges) = (self.points.len(), self.cells.len(), self.floors());
        format!("NDIME= 2\nNELEM= {cells}\n")
            + &lines(&self.cells, |n, [a, b, c, d]| format!("9 {a} {b} {c} {d} {n}"))
            + &format!("NPOIN= {points}\n")
            + &lines(&self.points, |n, [x, y]| format!("{x}.0 {y}.0 {n}"))
            + &format!("NMARK= 1\nMARKER_TAG= floor\nMARKER_ELEMS= {}\n", edges.len())
            + &lines(edges, |_, [a, b]| format!("3 {a} {b}"))
    }

    /// Version 2.2, with gaps in the points' numbers.
    fn gmsh(&self) -> String {
        let tags = |corners: &[usize]| corners.iter().map(|n| format!(" {}", 3 * n + 2)).collect::<String>();
        let (points, edges) = (self.points.len(), self.floors());
        format!(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"floor\"\n$EndPhysicalNames\n$Nodes\n{points}\n"
        ) + &lines(&self.points, |n, [x, y]| format!("{} {x} {y} 0", tags(&[n])))
            + &format!("$EndNodes\n$Elements\n{}\n", self.cells.len() + edges.len())
            + &lines(&edges, |n, edge| format!("{} 1 2 7 1{}", n + 1, tags(edge)))
            + &lines(&self.cells, |n, cell| format!("{} 3 2 8 1{}", n + 1000, tags(cell)))
            + "$EndElements\n"
    }
}

fn sum(points: impl IntoIterator<Item = Point>) -> [usize; 2] {
    points.into_iter().fold([0, 0], |[a, b], [x, y]| [a + x as usize, b + y as usize])
}

/// Four times each cell's centre, in order.
fn centres(read: &GridFile) -> Vec<[usize; 2]> {
    let of_block = |block: &Block| {
        let [ni, nj] = block.cells();
        let centre =
            |i, j| sum([(i, j), (i + 1, j), (i, j + 1), (i + 1, j + 1)].map(|(i, j)| block.point(i, j)));
        (0..ni * nj).map(|n| centre(n % ni, n / ni)).collect::<Vec<_>>()
    };
    let mut all: Vec<_> = read.blocks.iter().flat_map(|file| of_block(&file.block)).collect();
    all.sort_unstable();
    all
}

fn tecplot(blocks: &[Block], by_point: bool) -> String {
    let zone = |_, block: &Block| {
        let ([ni, nj], points) = (block.size, &block.points);
        let (packing, values) = match by_point {
            true => ("POINT", lines(points, |_, [x, y]| format!("{x}, {y}, 1.5"))),
            false => (
                "BLOCK",
                lines(0..3, |_, axis| lines(points, |_, p| p.get(axis).unwrap_or(&1.5).to_string())),
            ),
        };
        format!("ZONE T=\"zone 1\", I={ni}, J={nj}, DATAPACKING={packing}\n{values}")
    };
    "TITLE = \"grid\"\nVARIABLES = \"X\", \"Y\", \"Mach\"\n".to_string() + &lines(blocks, zone)
}

/// Three squares by two, as Gmsh writes them, with `wall` along y = 0.
fn samples() -> [Vec<u8>; 4] {
    let packed: [&[u8]; 4] = [
        include_bytes!("samples/binary-2.2.msh.gz"),
        include_bytes!("samples/binary-4.1.msh.gz"),
        include_bytes!("samples/text-4.1.msh.gz"),
        include_bytes!("samples/hdf5.cgns.gz"),
    ];
    packed.map(|packed| {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(packed).read_to_end(&mut bytes).map(|_| bytes).unwrap()
    })
}

/// What is read from a damaged file is refused with a reason, or is whole.
fn assert_sound(mut bytes: Vec<u8>, at: f64, byte: Option<u8>) {
    let at = (at * bytes.len() as f64) as usize;
    match byte {
        Some(byte) => bytes[at] = byte,
        None => bytes.truncate(at),
    }
    match file::read(&bytes) {
        Ok(GridFile { blocks, boundaries, .. }) => {
            assert!(
                blocks.iter().all(|file| file.block.points.len() == file.block.size[0] * file.block.size[1])
            );
            for segment in boundaries.iter().map(|named| &named.segment) {
                assert!(segment.edges.end <= blocks[segment.block].block.edge_count(segment.side));
            }
        }
        Err(error) => assert!(!error.0.is_empty()),
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1991), failure_persistence: None, cases: 2000, ..Config::default() })]

    #[test]
    fn blocks_are_recovered_from_any_numbering(mesh in squares(), by_point: bool) {
        let mut expected: Vec<_> =
            mesh.cells.iter().map(|cell| sum(cell.map(|n| mesh.points[n].map(|x| x as f64)))).collect();
        expected.sort_unstable();
        for text in [mesh.su2(), mesh.gmsh()] {
            let read = file::read(text.as_bytes()).unwrap();
            prop_assert_eq!(&centres(&read), &expected);
            let floors = read.boundaries.iter().filter(|named| named.name == "floor");
            prop_assert_eq!(floors.map(|named| named.segment.edges.len()).sum::<usize>(), mesh.floors().len());
            let blocks: Vec<Block> = read.blocks.iter().map(|file| file.block.clone()).collect();
            prop_assert_eq!(file::read(tecplot(&blocks, by_point).as_bytes()).unwrap().blocks, read.blocks);
        }
    }

    #[test]
    fn damaged_text_never_panics(mesh in squares(), at in 0.0..1.0, byte in prop::option::of(9..127_u8), by_point: bool) {
        let block = Block::from_fn([3, 4], |i, j| [i as f64, j as f64]);
        for text in [mesh.su2(), mesh.gmsh(), tecplot(&[block.clone(), block], by_point)] {
            assert_sound(text.into(), at, byte);
        }
    }

    #[test]
    fn damaged_samples_never_panic(at in 0.0..1.0, byte: Option<u8>) {
        samples().into_iter().for_each(|bytes| assert_sound(bytes, at, byte));
    }
}

#[test]
fn gmshs_own_files_are_read_with_their_names() {
    for bytes in samples() {
        let read = file::read(&bytes).unwrap();
        let walls: Vec<_> = read.boundaries.iter().filter(|named| named.name == "wall").collect();
        assert_eq!((read.blocks.len(), centres(&read).len(), walls.len()), (1, 6, 1));
        assert_eq!(walls[0].segment.edges.len(), 3);
    }
}

#[test]
fn a_count_beyond_the_limit_is_refused_before_anything_is_made_for_it() {
    for text in [
        "NDIME= 2\nNELEM= 9000000000\n",
        "NDIME= 2\nNPOIN= 17000000\n",
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9000000000\n",
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 9000000000 1 9000000000\n2 1 0 9000000000\n",
        "VARIABLES = X Y\nZONE I=100000, J=100000\n20000000000*0.5",
    ] {
        let error = file::read(text.as_bytes()).unwrap_err().0;
        assert!(error.contains("the limit is"), "{text}: {error}");
    }
}

fn points(text: &str) -> Vec<[f64; 2]> {
    file::read(text.as_bytes()).unwrap().blocks.remove(0).block.points
}

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [2.0, 0.0], [0.0, 1.0], [2.0, 1.0]];

#[test]
fn tecplots_other_records_and_cylindrical_names_are_understood() {
    let zone = "ZONE I=2, J=2\n0 0\n2 0\n0 1\n2 1\n";
    for text in [
        format!("VARIABLES=\"Z\",\"R\"\n{zone}"),
        format!("VARIABLES=X,Y\nVARAUXDATA 1 Note=\"a\"\nTEXT X=10, Y=90, T=\"Mach 2\"\n{zone}GEOMETRY T=LINE\n1\n1\n0 0\n"),
        "VARIABLES=X,Y,P\nZONE I=2, J=2, DATAPACKING=BLOCK, VARLOCATION=(NODAL,NODAL,CELLCENTERED)\n0 2 0 2 0 0 1 1 5".into(),
    ] {
        assert_eq!(points(&text), SQUARE, "{text}");
    }
    assert_eq!(
        file::read(format!("VARIABLES=\"X [mm]\",\"Y [mm]\"\n{zone}").as_bytes()).unwrap().unit,
        Some(1e-3)
    );
}

#[test]
fn gridpro_is_read_and_other_formats_are_named() {
    assert_eq!(points("# block 1\n2 2 1\n0 0 0\n0 1 0\n2 0 0\n2 1 0\n"), SQUARE);
    let blocks = format!("10100\n{}{}", "2 2\n".repeat(10_100), "0 1 0 1 0 0 1 1\n".repeat(10_100));
    for (text, parts) in [("(0 \"grid\")\n(2 2)\n", ["Fluent", "CGNS"]), (&blocks, ["10100 blocks", "limit"])]
    {
        let refusal = file::read(text.as_bytes()).unwrap_err().0;
        assert!(parts.iter().all(|part| refusal.contains(part)), "{refusal}");
    }
}

#[test]
fn a_wedge_has_its_own_axis_on_either_side_of_any_plane() {
    for (axis, radial) in [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)] {
        let value = |n: usize, angle: f64, [x, r]: [f64; 2]| {
            if n == axis { x } else { r * if n == radial { angle.cos() } else { angle.sin() } }
        };
        let values = (0..3)
            .flat_map(|n| [-0.02, 0.02].map(|angle| SQUARE.map(|point| value(n, angle, point))).concat());
        let found =
            points(&values.fold("1\n2 2 2\n".into(), |text: String, value| format!("{text}{value:e} ")));
        assert!(
            found.iter().zip(SQUARE).all(|(a, b)| favre_meshes::distance(*a, b) < 1e-12),
            "{axis}, {radial}"
        );
    }
}
