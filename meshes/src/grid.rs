//! Blocks of points, and the tagged stretches of their sides.

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;

/// The most cells that a grid may have.
pub const MAX_CELLS: usize = 4_000_000;

pub type Point = [f64; 2];

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// A point for a message, to five digits.
pub fn place(point: Point) -> String {
    let [x, y] = point.map(|x| format!("{x:.4e}").parse::<f64>().unwrap_or(x) + 0.0);
    format!("({x}, {y})")
}

pub(crate) fn midpoint(a: Point, b: Point) -> Point {
    [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]
}

/// A fault in a grid or its map. Blocks and indices in the message count from 1, as in the files.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct GridError(pub String);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    IMin,
    IMax,
    JMin,
    JMax,
}

impl Side {
    pub const ALL: [Side; 4] = [Side::IMin, Side::IMax, Side::JMin, Side::JMax];

    /// The index direction that runs along this side.
    pub fn tangent_axis(self) -> usize {
        1 - self as usize / 2
    }

    /// +1 if, in a right-handed block, the outside lies to the right of the side's rising index, and else −1.
    pub fn outward(self) -> f64 {
        if matches!(self, Side::IMax | Side::JMin) { 1.0 } else { -1.0 }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["imin", "imax", "jmin", "jmax"][*self as usize])
    }
}

/// `size[0]` by `size[1]` points, with i running fastest.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub size: [usize; 2],
    pub points: Vec<Point>,
}

impl Block {
    pub fn from_fn(size: [usize; 2], point: impl Fn(usize, usize) -> Point) -> Self {
        Self { size, points: (0..size[0] * size[1]).map(|n| point(n % size[0], n / size[0])).collect() }
    }

    pub fn point(&self, i: usize, j: usize) -> Point {
        self.points[j * self.size[0] + i]
    }

    /// Cells in each direction.
    pub fn cells(&self) -> [usize; 2] {
        self.size.map(|points| points - 1)
    }

    pub fn cell_count(&self) -> usize {
        self.cells().iter().product()
    }

    pub fn edge_count(&self, side: Side) -> usize {
        self.cells()[side.tangent_axis()]
    }

    /// The cell behind the `n`th edge of a side.
    pub fn cell_on(&self, side: Side, n: usize) -> [usize; 2] {
        let [ni, nj] = self.cells();
        [[0, n], [ni - 1, n], [n, 0], [n, nj - 1]][side as usize]
    }

    /// The ends of one of a cell's edges, in rising index order.
    pub fn edge(&self, [i, j]: [usize; 2], side: Side) -> [Point; 2] {
        match side {
            Side::IMin => [self.point(i, j), self.point(i, j + 1)],
            Side::IMax => [self.point(i + 1, j), self.point(i + 1, j + 1)],
            Side::JMin => [self.point(i, j), self.point(i + 1, j)],
            Side::JMax => [self.point(i, j + 1), self.point(i + 1, j + 1)],
        }
    }

    /// Negative in a left-handed block.
    pub fn signed_area(&self, [i, j]: [usize; 2]) -> f64 {
        let (a, b, c, d) =
            (self.point(i, j), self.point(i + 1, j), self.point(i + 1, j + 1), self.point(i, j + 1));
        0.5 * ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0]))
    }

    /// The distances between a cell's opposite edges.
    pub fn cell_lengths(&self, cell: [usize; 2]) -> [f64; 2] {
        let [west, east, south, north] =
            Side::ALL.map(|side| self.edge(cell, side)).map(|[a, b]| midpoint(a, b));
        [distance(west, east), distance(south, north)]
    }

    pub fn cell_indices(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let [ni, nj] = self.cells();
        (0..nj).flat_map(move |j| (0..ni).map(move |i| [i, j]))
    }

    /// +1 for a right-handed block and −1 for a left-handed one, or the first cell that is folded.
    pub fn handedness(&self) -> Result<f64, [usize; 2]> {
        let sign = self.cell_indices().map(|cell| self.signed_area(cell).signum()).sum::<f64>().signum();
        match self.cell_indices().find(|&cell| !self.is_simple(cell, sign)) {
            Some(folded) => Err(folded),
            None => Ok(sign),
        }
    }

    /// A quadrilateral whose edges cross has two corners that turn the wrong way.
    fn is_simple(&self, [i, j]: [usize; 2], sign: f64) -> bool {
        let corners =
            [self.point(i, j), self.point(i + 1, j), self.point(i + 1, j + 1), self.point(i, j + 1)];
        let turns_back = |n: &usize| {
            let [a, b, c] = [0, 1, 2].map(|offset| corners[(n + offset) % 4]);
            sign * ((b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])) < 0.0
        };
        let has_edges = (0..4).all(|n| corners[n] != corners[(n + 1) % 4]);
        sign * self.signed_area([i, j]) > 0.0 && has_edges && (0..4).filter(turns_back).count() < 2
    }
}

/// A stretch of a block's side that carries a boundary condition.
#[derive(Debug, Clone, PartialEq)]
pub struct Segment {
    pub block: usize,
    pub side: Side,
    pub edges: Range<usize>,
    /// Which boundary condition applies. The solver gives it meaning.
    pub tag: usize,
}

/// Blocks and their boundaries. A later segment overrides an earlier one; an edge in none must meet another edge.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    pub blocks: Vec<Block>,
    pub segments: Vec<Segment>,
    /// Whether the blocks are many and small, and mean nothing to the user.
    pub is_unstructured: bool,
}

impl Grid {
    pub fn new(blocks: Vec<Block>) -> Self {
        Self { blocks, segments: Vec::new(), is_unstructured: false }
    }

    /// Tags a whole side.
    pub fn tag_side(&mut self, block: usize, side: Side, tag: usize) {
        self.segments.push(Segment { block, side, edges: 0..self.blocks[block].edge_count(side), tag });
    }

    pub fn cell_count(&self) -> usize {
        self.blocks.iter().map(Block::cell_count).sum()
    }

    /// The tag in force on each edge that has one, by its block, its side's number and its position.
    pub fn tags(&self) -> HashMap<(usize, usize, usize), usize> {
        let of = |&Segment { block, side, ref edges, tag }: &Segment| {
            edges.clone().map(move |n| ((block, side as usize, n), tag))
        };
        self.segments.iter().flat_map(of).collect()
    }
}
