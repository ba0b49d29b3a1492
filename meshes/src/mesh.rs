//! The finite-volume view of a grid: cells, faces and their metrics, with block joins dissolved.

use crate::grid::{Grid, GridError, Point, Side, distance, midpoint, place};
use crate::joins::{self, Outside};
use crate::lines::{self, Place};
use crate::wall_distance::{NO_WALL, Walls, nearest_points};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::OnceLock;

/// What lies beyond one of a cell's faces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Across {
    Cell(u32),
    /// An index into [`Mesh::boundary`].
    Boundary(u32),
}

/// Arrays of four follow [`Side`], and arrays of two the block's i and j.
#[derive(Debug, Clone)]
pub struct Cell {
    pub centre: Point,
    pub volume: f64,
    pub lengths: [f64; 2],
    pub neighbours: [Across; 4],
    pub faces: [u32; 4],
    pub wall_distance: f64,
    /// The unit gradient of the wall distance; zero without walls.
    pub wall_normal: Point,
    pub block: usize,
    pub index: [usize; 2],
}

#[derive(Debug, Clone)]
pub struct Face {
    pub left: usize,
    pub right: Across,
    /// Which side of the left and of the right cell this face is.
    pub sides: [u8; 2],
    /// Unit normal, out of the left cell.
    pub normal: Point,
    pub length: f64,
    /// Per metre of span, or round the whole axis, as a cell's volume is.
    pub area: f64,
    pub centre: Point,
}

#[derive(Debug, Clone)]
pub struct Mesh {
    pub grid: Grid,
    /// Numbered line by line.
    pub cells: Vec<Cell>,
    pub faces: Vec<Face>,
    /// The face and the tag of each boundary edge.
    pub boundary: Vec<(usize, usize)>,
    /// Chains of neighbouring cells across the thin direction, in downstream order.
    pub lines: Vec<Range<usize>>,
    pub is_axisymmetric: bool,
    numbers: Vec<Vec<u32>>,
    pub(crate) rims: OnceLock<Vec<Vec<usize>>>,
}

impl Mesh {
    pub fn new(grid: Grid, downstream: Point, is_wall: impl Fn(usize) -> bool) -> Result<Self, GridError> {
        let handedness = handedness(&grid)?;
        let outside = joins::classify(&grid)?;
        let traced = lines::trace(&grid, &outside, downstream);
        let numbers = grid.blocks.iter().map(|block| vec![0; block.cell_count()]).collect();
        let cells = Vec::with_capacity(grid.cell_count());
        let mut mesh = Self {
            grid,
            cells,
            faces: Vec::new(),
            boundary: Vec::new(),
            lines: Vec::new(),
            is_axisymmetric: false,
            numbers,
            rims: OnceLock::new(),
        };
        for line in traced {
            mesh.lines.push(mesh.cells.len()..mesh.cells.len() + line.len());
            line.into_iter().for_each(|place| mesh.add_cell(place));
        }
        // Faces are numbered by line and side, so that neighbouring faces have neighbouring cells.
        for line in mesh.lines.clone() {
            for side in Side::ALL {
                for cell in line.clone() {
                    let Cell { block, index, .. } = mesh.cells[cell];
                    let beyond = match mesh.step(block, index, side) {
                        Some(next) => Ok((mesh.cell_at(block, next), side as usize ^ 1)),
                        None => match outside[&(block, side as usize, index[side.tangent_axis()])] {
                            Outside::Boundary(tag) => Err(tag),
                            Outside::Nothing => unreachable!("`classify` refuses these"),
                            Outside::Join((b, s, n)) => {
                                Ok((mesh.cell_at(b, mesh.grid.blocks[b].cell_on(Side::ALL[s], n)), s))
                            }
                        },
                    };
                    mesh.add_face(cell, side, beyond, handedness[block]);
                }
            }
        }
        let wall_faces = mesh.boundary.iter().filter(|(_, tag)| is_wall(*tag));
        let walls = Walls::new(wall_faces.map(|&(face, _)| mesh.ends(face)));
        mesh.cells
            .par_iter_mut()
            .for_each(|cell| (cell.wall_distance, cell.wall_normal) = walls.seen_from(cell.centre));
        Ok(mesh)
    }

    /// The same cells, as rings about y = 0.
    pub fn revolved(mut self) -> Self {
        let girth = |[_, y]: Point| std::f64::consts::TAU * y.max(0.0);
        self.cells.iter_mut().for_each(|cell| cell.volume *= girth(cell.centre));
        self.faces.iter_mut().for_each(|face| face.area *= girth(face.centre));
        Self { is_axisymmetric: true, ..self }
    }

    /// 1/r at a point; 0 in plane flow.
    pub fn hoop(&self, [_, y]: Point) -> f64 {
        if self.is_axisymmetric { y.recip() } else { 0.0 }
    }

    /// The two ends of a face.
    pub fn ends(&self, face: usize) -> [Point; 2] {
        let (face, cell) = (&self.faces[face], &self.cells[self.faces[face].left]);
        self.grid.blocks[cell.block].edge(cell.index, Side::ALL[face.sides[0] as usize])
    }

    /// The first two cells on the grid line from a boundary face; the first twice if there is no second.
    pub fn cells_behind(&self, boundary: usize) -> [usize; 2] {
        let face = &self.faces[self.boundary[boundary].0];
        match self.cells[face.left].neighbours[face.sides[0] as usize ^ 1] {
            Across::Cell(second) => [face.left, second as usize],
            Across::Boundary(_) => [face.left; 2],
        }
    }

    pub fn cell_at(&self, block: usize, [i, j]: [usize; 2]) -> usize {
        self.numbers[block][j * self.grid.blocks[block].cells()[0] + i] as usize
    }

    /// The cells of a block, with i running fastest.
    pub fn cells_of(&self, block: usize) -> impl Iterator<Item = usize> {
        self.numbers[block].iter().map(|&cell| cell as usize)
    }

    /// The cells met on leaving `start` through `side` and going straight on, `start` included.
    pub fn walk(&self, start: usize, side: usize) -> Vec<usize> {
        let (mut cells, mut side) = (vec![start], side);
        loop {
            let here = cells[cells.len() - 1];
            match self.cells[here].neighbours[side] {
                Across::Cell(next) if next as usize != start && cells.len() < self.cells.len() => {
                    side = self.side_beyond(here, side) ^ 1;
                    cells.push(next as usize);
                }
                _ => return cells,
            }
        }
    }

    /// The cell that stands for each of another mesh's: the nearest, or in a boundary layer that as far from the wall.
    pub fn counterparts(&self, other: &Mesh) -> Vec<usize> {
        let [known, wanted] =
            [self, other].map(|mesh| mesh.cells.iter().map(|cell| cell.centre).collect::<Vec<_>>());
        let levelled = |(mut cell, own): (usize, &Cell)| {
            let miss = |cell: usize| (self.cells[cell].wall_distance / own.wall_distance).ln().abs();
            loop {
                let Cell { lengths, neighbours, .. } = self.cells[cell];
                let across = neighbours[2 * usize::from(lengths[1] < lengths[0])..][..2].iter();
                let mut next = across
                    .filter_map(|beyond| if let Across::Cell(n) = beyond { Some(*n as usize) } else { None });
                match next.find(|&next| miss(next) < miss(cell) - 0.05) {
                    Some(next) => cell = next,
                    None => return cell,
                }
            }
        };
        nearest_points(&known, &wanted).into_iter().zip(&other.cells).map(levelled).collect()
    }

    /// Whether `cell` is the left cell of the face on its `side`.
    pub fn is_left(&self, cell: usize, side: usize) -> bool {
        let face = &self.faces[self.cells[cell].faces[side] as usize];
        face.left == cell && face.sides[0] as usize == side
    }

    /// Which of its own sides the neighbour beyond `side` turns to `cell`.
    pub fn side_beyond(&self, cell: usize, side: usize) -> usize {
        self.faces[self.cells[cell].faces[side] as usize].sides[usize::from(self.is_left(cell, side))]
            as usize
    }

    /// Where the value beyond a cell's side lies, and how far that is along the grid line.
    pub fn beyond(&self, cell: usize, side: usize) -> (Point, f64) {
        let half = 0.5 * self.cells[cell].lengths[side / 2];
        match self.cells[cell].neighbours[side] {
            Across::Cell(next) => {
                let next = &self.cells[next as usize];
                (next.centre, half + 0.5 * next.lengths[self.side_beyond(cell, side) / 2])
            }
            Across::Boundary(_) => (self.faces[self.cells[cell].faces[side] as usize].centre, half),
        }
    }

    fn step(&self, block: usize, mut index: [usize; 2], side: Side) -> Option<[usize; 2]> {
        let axis = side as usize / 2;
        index[axis] =
            if (side as usize).is_multiple_of(2) { index[axis].checked_sub(1)? } else { index[axis] + 1 };
        (index[axis] < self.grid.blocks[block].cells()[axis]).then_some(index)
    }

    fn add_cell(&mut self, (b, index): Place) {
        let block = &self.grid.blocks[b];
        let [west, east] = [Side::IMin, Side::IMax].map(|side| block.edge(index, side));
        self.numbers[b][index[1] * block.cells()[0] + index[0]] = self.cells.len() as u32;
        self.cells.push(Cell {
            centre: midpoint(midpoint(west[0], west[1]), midpoint(east[0], east[1])),
            volume: block.signed_area(index).abs(),
            lengths: block.cell_lengths(index),
            neighbours: [Across::Boundary(u32::MAX); 4],
            faces: [u32::MAX; 4],
            wall_distance: NO_WALL,
            wall_normal: [0.0; 2],
            block: b,
            index,
        });
    }

    /// `beyond` is the neighbour and its side, or the boundary's tag.
    fn add_face(&mut self, left: usize, side: Side, beyond: Result<(usize, usize), usize>, handedness: f64) {
        let number = self.faces.len();
        let (right, right_side) = match beyond {
            Ok((cell, its_side)) if (cell, its_side) < (left, side as usize) => return,
            Ok((cell, its_side)) => {
                self.cells[cell].neighbours[its_side] = Across::Cell(left as u32);
                self.cells[cell].faces[its_side] = number as u32;
                (Across::Cell(cell as u32), its_side)
            }
            Err(tag) => {
                self.boundary.push((number, tag));
                (Across::Boundary(self.boundary.len() as u32 - 1), 0)
            }
        };
        let cell = &mut self.cells[left];
        cell.neighbours[side as usize] = right;
        cell.faces[side as usize] = number as u32;
        let [a, b] = self.grid.blocks[cell.block].edge(cell.index, side);
        let area = distance(a, b);
        let outward = handedness * side.outward();
        let normal = [outward * (b[1] - a[1]) / area, outward * (a[0] - b[0]) / area];
        let sides = [side as u8, right_side as u8];
        self.faces.push(Face { left, right, sides, normal, length: area, area, centre: midpoint(a, b) });
    }
}

fn handedness(grid: &Grid) -> Result<Vec<f64>, GridError> {
    let folded = |b: usize, [i, j]: [usize; 2]| {
        let indices = format!("block {}, cell i = {}, j = {}: ", b + 1, i + 1, j + 1);
        let (indices, at) =
            (if grid.is_unstructured { "" } else { &indices }, place(grid.blocks[b].point(i, j)));
        GridError(format!("{indices}the cell is folded or collapsed, at {at}"))
    };
    grid.blocks
        .iter()
        .enumerate()
        .map(|(b, block)| block.handedness().map_err(|cell| folded(b, cell)))
        .collect()
}
