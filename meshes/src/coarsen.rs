//! Drops every other grid line, keeping the points where boundary conditions change.

use crate::grid::{Block, Grid, Segment};

/// A coarser grid, and which of the finer one's lines it keeps.
#[derive(Debug, Clone)]
pub struct Coarsening {
    pub grid: Grid,
    kept: Vec<[Vec<usize>; 2]>,
}

/// The coarse cell around a fine one.
pub struct Parent {
    pub index: [usize; 2],
    /// From the coarse cell's centre to the fine one's, in coarse cell lengths.
    pub offset: [f64; 2],
}

impl Coarsening {
    pub fn of(fine: &Grid) -> Self {
        let kept: Vec<[Vec<usize>; 2]> =
            (0..fine.blocks.len()).map(|block| [0, 1].map(|axis| kept_lines(fine, block, axis))).collect();
        Self::keeping(fine, kept)
    }

    /// `kept` holds, for each block and index direction, the lines that stay.
    pub(crate) fn keeping(fine: &Grid, kept: Vec<[Vec<usize>; 2]>) -> Self {
        let thin = |(block, [is, js]): (&Block, &[Vec<usize>; 2])| {
            Block::from_fn([is.len(), js.len()], |i, j| block.point(is[i], js[j]))
        };
        let shorten = |segment: &Segment| {
            let lines = &kept[segment.block][segment.side.tangent_axis()];
            let coarse = |point: usize| lines.partition_point(|&line| line < point);
            Segment { edges: coarse(segment.edges.start)..coarse(segment.edges.end), ..*segment }
        };
        let grid = Grid {
            blocks: fine.blocks.iter().zip(&kept).map(thin).collect(),
            segments: fine.segments.iter().map(shorten).collect(),
            is_unstructured: fine.is_unstructured,
        };
        Self { grid, kept }
    }

    /// Whether every coarse cell is made of exactly four fine ones.
    pub fn is_exact(&self) -> bool {
        self.kept.iter().flatten().all(|lines| lines.windows(2).all(|pair| pair[1] - pair[0] == 2))
    }

    pub fn parent(&self, fine: &Grid, block: usize, index: [usize; 2]) -> Parent {
        let mut parent = Parent { index, offset: [0.0; 2] };
        for axis in 0..2 {
            let lines = &self.kept[block][axis];
            let coarse = lines.partition_point(|&line| line <= index[axis]) - 1;
            let length = |n: usize| {
                let mut cell = index;
                cell[axis] = n;
                fine.blocks[block].cell_lengths(cell)[axis]
            };
            let before: f64 = (lines[coarse]..index[axis]).map(length).sum();
            let after: f64 = (index[axis] + 1..lines[coarse + 1]).map(length).sum();
            parent.index[axis] = coarse;
            parent.offset[axis] = 0.5 * (before - after) / (before + after + length(index[axis]));
        }
        parent
    }
}

fn kept_lines(grid: &Grid, block: usize, axis: usize) -> Vec<usize> {
    let along = grid.segments.iter().filter(|s| s.block == block && s.side.tangent_axis() == axis);
    let mut fixed: Vec<usize> = along.flat_map(|s| [s.edges.start, s.edges.end]).collect();
    fixed.extend([0, grid.blocks[block].cells()[axis]]);
    fixed.sort_unstable();
    fixed.dedup();
    let mut lines = vec![0];
    for pair in fixed.windows(2) {
        // An odd cell is left over in the middle, away from the walls.
        let (start, count) = (pair[0], pair[1] - pair[0]);
        let keeps =
            |n: &usize| if 2 * n <= count { n.is_multiple_of(2) } else { (count - n).is_multiple_of(2) };
        lines.extend((1..=count).filter(keeps).map(|n| start + n));
    }
    lines
}
