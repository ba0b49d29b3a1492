//! Recovers blocks from a mesh of quadrilaterals, whatever its numbering.

use crate::contents::{GridFile, Named, plain_name};
use crate::elements::Group;
use crate::grid::{Block, GridError, Point, Segment, Side, distance};
use std::collections::HashMap;

/// A mesh that falls into more blocks than this was not made of blocks.
const MOST_BLOCKS: usize = 32;

/// Points count from 0.
pub(crate) struct Quadrilaterals {
    pub points: Vec<Point>,
    pub cells: Vec<[usize; 4]>,
    pub groups: Vec<Group>,
    /// Whether they are the parts of other polygons.
    pub is_split: bool,
}

/// A cell, and its corners anticlockwise from the lower left.
type Placed = (usize, [usize; 4]);

pub(crate) fn unordered([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

struct Tiler {
    cells: Vec<[usize; 4]>,
    /// The cell to the left of each directed edge.
    left_of: HashMap<[usize; 2], usize>,
    /// The groups of each named edge. No block crosses one.
    named: HashMap<[usize; 2], Vec<usize>>,
    is_taken: Vec<bool>,
}

impl Tiler {
    fn above(&self, (_, [_, _, right, left]): Placed) -> Option<Placed> {
        let cell = *self
            .left_of
            .get(&[left, right])
            .filter(|_| !self.named.contains_key(&unordered([left, right])))?;
        let mut corners = self.cells[cell];
        let start = corners.iter().position(|&corner| corner == left)?;
        corners.rotate_left(start);
        (!self.is_taken[cell]).then_some((cell, corners))
    }

    /// Takes the row of cells above `row`, if it is whole.
    fn next_row(&mut self, row: &[Placed]) -> Option<Vec<Placed>> {
        let next: Vec<Placed> = row.iter().map(|&placed| self.above(placed)).collect::<Option<_>>()?;
        let is_joined = |pair: &[Placed]| {
            let [_, lower, upper, _] = pair[0].1;
            upper == pair[1].1[3] && !self.named.contains_key(&unordered([lower, upper]))
        };
        let mut numbers: Vec<usize> = next.iter().map(|placed| placed.0).collect();
        numbers.sort_unstable();
        (next.windows(2).all(is_joined) && numbers.windows(2).all(|pair| pair[0] != pair[1])).then_some(())?;
        numbers.into_iter().for_each(|cell| self.is_taken[cell] = true);
        Some(next)
    }

    /// The rows of a block that grows from `start` as far as it can, in each direction in turn.
    fn grow(&mut self, start: Placed) -> Vec<Vec<Placed>> {
        self.is_taken[start.0] = true;
        let mut rows = vec![vec![start]];
        for quarter_turns in [2, 1, 2, 3] {
            while let Some(row) = self.next_row(&rows[rows.len() - 1]) {
                rows.push(row);
            }
            for _ in 0..quarter_turns {
                let turned = |i: usize| {
                    rows.iter().rev().map(move |row| (row[i].0, [3, 0, 1, 2].map(|n| row[i].1[n])))
                };
                rows = (0..rows[0].len()).map(|i| turned(i).collect()).collect();
            }
        }
        rows
    }
}

fn anticlockwise(points: &[Point], mut corners: [usize; 4]) -> [usize; 4] {
    let [a, b, c, d] = corners.map(|corner| points[corner]);
    if (c[0] - a[0]) * (d[1] - b[1]) < (c[1] - a[1]) * (d[0] - b[0]) {
        corners.reverse();
    }
    // The first edge is the one that points most nearly along x, so that i does too.
    let along_x = |n: usize| {
        let [from, to] = [n, (n + 1) % 4].map(|n| points[corners[n]]);
        (to[0] - from[0]) / distance(from, to)
    };
    let first = (0..4).max_by(|&a, &b| along_x(a).total_cmp(&along_x(b))).unwrap_or(0);
    corners.rotate_left(first);
    corners
}

impl Quadrilaterals {
    pub fn into_blocks(self) -> Result<GridFile, GridError> {
        let (points, mut tiler) = (&self.points, self.tiler()?);
        let (mut blocks, mut boundaries) = (Vec::new(), Vec::new());
        for cell in 0..tiler.cells.len() {
            if tiler.is_taken[cell] {
                continue;
            }
            let rows = tiler.grow((cell, tiler.cells[cell]));
            let (ni, nj) = (rows[0].len(), rows.len());
            let corner =
                |i: usize, j: usize| rows[j.min(nj - 1)][i.min(ni - 1)].1[[[0, 1], [3, 2]][j / nj][i / ni]];
            for (side, n) in Side::ALL
                .into_iter()
                .flat_map(|side| (0..[ni, nj][side.tangent_axis()]).map(move |n| (side, n)))
            {
                let ends = [n, n + 1]
                    .map(|n| [(0, n), (ni, n), (n, 0), (n, nj)][side as usize])
                    .map(|(i, j)| corner(i, j));
                let Some(tags) = tiler.named.get(&unordered(ends)) else { continue };
                let is_inside =
                    tiler.left_of.contains_key(&ends) && tiler.left_of.contains_key(&[ends[1], ends[0]]);
                for &tag in tags {
                    let segment = Segment { block: blocks.len(), side, edges: n..n + 1, tag };
                    let Group { name, kind, stated, .. } = &self.groups[tag];
                    let (name, kind, stated) = (plain_name(name), kind.clone(), stated.clone());
                    extend(&mut boundaries, Named { name, kind, is_inside, segment, stated });
                }
            }
            blocks.push(Block::from_fn([ni + 1, nj + 1], |i, j| points[corner(i, j)]));
        }
        let is_unstructured = self.is_split || blocks.len() > MOST_BLOCKS;
        Ok(GridFile { is_unstructured, ..GridFile::of(blocks, boundaries) })
    }

    /// Cells are put in order of their place, so that the blocks do not depend on the numbering.
    fn tiler(&self) -> Result<Tiler, GridError> {
        let points = &self.points;
        let mut cells: Vec<[usize; 4]> =
            self.cells.iter().map(|&corners| anticlockwise(points, corners)).collect();
        let place = |corners: &[usize; 4]| [points[corners[0]], points[corners[2]]];
        cells.sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
        cells.dedup();
        if self.is_split {
            // The thinnest first, so that the layers on a wall make one block.
            let thinness = |corners: &[usize; 4]| {
                let [a, b, _, d] = corners.map(|corner| points[corner]);
                (distance(a, b) / distance(a, d)).log2().abs() as u32
            };
            cells.sort_by_cached_key(|corners| std::cmp::Reverse(thinness(corners)));
        }
        let near = |point: usize| format!("at x = {:.6e}, y = {:.6e}", points[point][0], points[point][1]);
        let (mut left_of, mut named) =
            (HashMap::with_capacity(4 * cells.len()), HashMap::<_, Vec<usize>>::new());
        for (cell, n) in (0..cells.len()).flat_map(|cell| (0..4).map(move |n| (cell, n))) {
            let edge = [cells[cell][n], cells[cell][(n + 1) % 4]];
            if left_of.insert(edge, cell).is_some() {
                return Err(GridError(format!("two cells overlap {}", near(edge[0]))));
            }
        }
        for (tag, group) in self.groups.iter().enumerate() {
            for &[a, b] in &group.edges {
                let name = &group.name;
                if !left_of.contains_key(&[a, b]) && !left_of.contains_key(&[b, a]) {
                    return Err(GridError(format!(
                        "the boundary `{name}` has an edge {} that no cell has",
                        near(a)
                    )));
                }
                let tags = named.entry(unordered([a, b])).or_default();
                if tags.iter().all(|&other| self.groups[other].name != *name) {
                    tags.push(tag);
                }
            }
        }
        Ok(Tiler { is_taken: vec![false; cells.len()], cells, left_of, named })
    }
}

/// Adds an edge, to the last stretch of its name if it continues that.
fn extend(boundaries: &mut Vec<Named>, next: Named) {
    let key = |named: &Named| (named.segment.block, named.segment.side, named.segment.tag, named.is_inside);
    let same_side = |named: &&mut Named| {
        (named.segment.block, named.segment.side) == (next.segment.block, next.segment.side)
    };
    match boundaries.iter_mut().rev().take_while(same_side).find(|named| key(named) == key(&next)) {
        Some(last) if last.segment.edges.end == next.segment.edges.start => {
            last.segment.edges.end = next.segment.edges.end;
        }
        _ => boundaries.push(next),
    }
}
