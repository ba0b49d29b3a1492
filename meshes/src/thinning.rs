//! Coarsens a mesh where its cells can spare it, so that blocks still meet point for point.

use crate::coarsen::Coarsening;
use crate::grid::Side;
use crate::mesh::{Across, Cell, Mesh};

/// A line stays if more than this share of the cells along it cannot be merged.
const MOST_REFUSALS: f64 = 0.1;

/// A grid line, by its block, the index direction that it crosses, and its index.
type Line = (usize, usize, usize);

/// Lines that continue each other through joins share one fate.
struct Fates {
    first_of: Vec<[usize; 2]>,
    leaders: Vec<usize>,
    is_kept: Vec<Option<bool>>,
}

impl Fates {
    fn new(mesh: &Mesh) -> Self {
        let (mut first_of, mut count) = (Vec::new(), 0);
        for block in &mesh.grid.blocks {
            first_of.push([count, count + block.size[0]]);
            count += block.size[0] + block.size[1];
        }
        Self { first_of, leaders: (0..count).collect(), is_kept: vec![None; count] }
    }

    fn leader(&self, (block, axis, index): Line) -> usize {
        let mut line = self.first_of[block][axis] + index;
        while self.leaders[line] != line {
            line = self.leaders[line];
        }
        line
    }

    fn tie(&mut self, a: Line, b: Line) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.leaders[a.max(b)] = a.min(b);
    }

    fn of(&self, line: Line) -> Option<bool> {
        self.is_kept[self.leader(line)]
    }

    fn set(&mut self, line: Line, is_kept: bool) {
        let leader = self.leader(line);
        self.is_kept[leader] = Some(is_kept);
    }

    /// Ties the lines that end on the two sides of each join.
    fn tie_joins(&mut self, mesh: &Mesh) {
        for face in &mesh.faces {
            let Across::Cell(right) = face.right else { continue };
            let [(here, a), (there, b)] = [(face.left, 0), (right as usize, 1)].map(|(cell, n)| {
                let (cell, side) = (&mesh.cells[cell], Side::ALL[face.sides[n] as usize]);
                let axis = side.tangent_axis();
                let lines = [0, 1].map(|end| (cell.block, axis, cell.index[axis] + end));
                (lines, mesh.grid.blocks[cell.block].edge(cell.index, side))
            });
            let is_reversed = crate::distance(a[0], b[1]) < crate::distance(a[0], b[0]);
            (0..2).for_each(|end| self.tie(here[end], there[end ^ usize::from(is_reversed)]));
        }
    }
}

impl Coarsening {
    /// Drops every other line whose cells `can_merge` across it. No direction of a block goes below `fewest` cells,
    /// unless the grid is unstructured.
    pub fn where_possible(mesh: &Mesh, fewest: usize, can_merge: impl Fn(&Cell, &Cell) -> bool) -> Self {
        let fewest = if mesh.grid.is_unstructured { 1 } else { fewest };
        let (grid, mut fates) = (&mesh.grid, Fates::new(mesh));
        fates.tie_joins(mesh);
        for segment in &grid.segments {
            for end in [segment.edges.start, segment.edges.end] {
                fates.set((segment.block, segment.side.tangent_axis(), end), true);
            }
        }
        let directions = || (0..grid.blocks.len()).flat_map(|block| [(block, 0), (block, 1)]);
        for (block, axis) in directions() {
            let (count, length) = (grid.blocks[block].cells()[axis], grid.blocks[block].cells()[1 - axis]);
            let cell = |across: usize, along: usize| {
                &mesh.cells[mesh.cell_at(block, if axis == 0 { [across, along] } else { [along, across] })]
            };
            let refusals =
                |line: usize| (0..length).filter(|&n| !can_merge(cell(line - 1, n), cell(line, n))).count();
            for line in 0..=count {
                if line % count == 0
                    || count < 2 * fewest
                    || refusals(line) as f64 > MOST_REFUSALS * length as f64
                {
                    fates.set((block, axis, line), true);
                }
            }
        }
        for (block, axis) in directions() {
            // From both ends inwards, which keeps a symmetric grid so.
            let count = grid.blocks[block].cells()[axis];
            for line in (1..=count / 2).flat_map(|n| [n, count - n]) {
                if fates.of((block, axis, line)).is_none() {
                    fates.set((block, axis, line), false);
                    [line - 1, line + 1].into_iter().for_each(|next| fates.set((block, axis, next), true));
                }
            }
        }
        let kept = |block: usize, axis: usize| {
            (0..grid.blocks[block].size[axis])
                .filter(|&line| fates.of((block, axis, line)) == Some(true))
                .collect()
        };
        Self::keeping(grid, (0..grid.blocks.len()).map(|block| [kept(block, 0), kept(block, 1)]).collect())
    }
}
