//! A block matrix whose rows form lines: tridiagonal along each line, and sparse between lines.

use super::{Block, split_by};
use favre_numbers::prefetch;
use rayon::prelude::*;
use sprs::{CsMatI, TriMatI};
use std::ops::Range;

/// Which rows are coupled.
#[derive(Debug, Clone)]
pub struct Pattern {
    pub lines: Vec<Range<usize>>,
    /// The couplings that are not between neighbours in a line.
    pub side: CsMatI<u8, u32, usize>,
}

impl Pattern {
    pub fn new(lines: Vec<Range<usize>>, neighbours: impl Fn(usize, &mut Vec<usize>)) -> Self {
        let rows = lines.last().map_or(0, |line| line.end);
        let (mut starts, mut columns, mut found) = (vec![0], Vec::new(), Vec::new());
        for (line, row) in lines.iter().flat_map(|line| line.clone().map(move |row| (line, row))) {
            found.clear();
            neighbours(row, &mut found);
            found.retain(|column| !(line.contains(column) && column.abs_diff(row) <= 1));
            found.sort_unstable();
            found.dedup();
            columns.extend(found.iter().map(|&column| column as u32));
            starts.push(columns.len());
        }
        let present = vec![1; columns.len()];
        Self { lines, side: CsMatI::new((rows, rows), starts, columns, present) }
    }

    pub fn rows(&self) -> usize {
        self.side.rows()
    }

    /// The positions of a row's couplings to other lines.
    #[inline(always)]
    pub fn side_entries(&self, row: usize) -> Range<usize> {
        self.side.indptr().outer_inds_sz(row)
    }

    #[inline(always)]
    pub fn side_column(&self, entry: usize) -> usize {
        self.side.indices()[entry] as usize
    }
}

#[derive(Debug)]
pub struct Matrix<const N: usize> {
    pub pattern: Pattern,
    pub lower: Vec<Block<N>>,
    pub diagonal: Vec<Block<N>>,
    pub upper: Vec<Block<N>>,
    pub side: Vec<Block<N>>,
}

/// A range of a matrix's rows, for one thread to fill.
pub struct Rows<'a, const N: usize> {
    pub rows: Range<usize>,
    pattern: &'a Pattern,
    first_side: usize,
    pub lower: &'a mut [Block<N>],
    pub diagonal: &'a mut [Block<N>],
    pub upper: &'a mut [Block<N>],
    side: &'a mut [Block<N>],
}

impl<const N: usize> Rows<'_, N> {
    #[inline(always)]
    pub fn clear(&mut self, row: usize) {
        let (n, entries) = (row - self.rows.start, self.pattern.side_entries(row));
        [&*self.lower, self.diagonal, self.upper].into_iter().for_each(|blocks| prefetch(blocks, n + 2));
        entries.clone().for_each(|entry| prefetch(self.side, entry - self.first_side + 4));
        (self.lower[n], self.diagonal[n], self.upper[n]) = (Block::ZERO, Block::ZERO, Block::ZERO);
        self.side[entries.start - self.first_side..entries.end - self.first_side].fill(Block::ZERO);
    }

    /// The pattern must hold the entry.
    #[inline(always)]
    pub fn block(&mut self, row: usize, column: usize) -> &mut Block<N> {
        let n = row - self.rows.start;
        match self.pattern.side_entries(row).find(|&entry| self.pattern.side_column(entry) == column) {
            Some(entry) => &mut self.side[entry - self.first_side],
            None if column < row => &mut self.lower[n],
            None if column > row => &mut self.upper[n],
            None => &mut self.diagonal[n],
        }
    }
}

impl<const N: usize> Matrix<N> {
    pub fn new(pattern: Pattern) -> Self {
        // In parallel, since the first touch of fresh memory is slow.
        let (zeros, rows) = (|count| rayon::iter::repeat_n(Block::ZERO, count).collect(), pattern.rows());
        Self {
            lower: zeros(rows),
            diagonal: zeros(rows),
            upper: zeros(rows),
            side: zeros(pattern.side.nnz()),
            pattern,
        }
    }

    /// The ranges must follow one another from the first row on.
    pub fn rows_by(&mut self, ranges: impl Iterator<Item = Range<usize>> + Clone) -> Vec<Rows<'_, N>> {
        let (pattern, lengths) = (&self.pattern, || ranges.clone().map(|rows| rows.len()));
        let entries = |rows: &Range<usize>| {
            pattern.side_entries(rows.start).start..pattern.side_entries(rows.end - 1).end
        };
        let sides = split_by(&mut self.side, ranges.clone().map(|rows| entries(&rows).len()));
        let [lower, diagonal, upper] =
            [&mut self.lower, &mut self.diagonal, &mut self.upper].map(|b| split_by(b, lengths()));
        let parts = ranges.clone().zip(sides).zip(lower.into_iter().zip(diagonal).zip(upper));
        parts
            .map(|((rows, side), ((lower, diagonal), upper))| Rows {
                first_side: entries(&rows).start,
                rows,
                pattern,
                lower,
                diagonal,
                upper,
                side,
            })
            .collect()
    }

    /// A row's blocks, each with its column.
    #[inline(always)]
    pub fn row(&self, line: &Range<usize>, row: usize) -> impl Iterator<Item = (usize, &Block<N>)> {
        let lower = (row > line.start).then(|| (row - 1, &self.lower[row]));
        let upper = (row + 1 < line.end).then(|| (row + 1, &self.upper[row]));
        let side =
            self.pattern.side_entries(row).map(|entry| (self.pattern.side_column(entry), &self.side[entry]));
        lower.into_iter().chain([(row, &self.diagonal[row])]).chain(upper).chain(side)
    }

    pub fn transpose(&mut self) {
        for row in 0..self.pattern.rows() {
            self.diagonal[row] = self.diagonal[row].transposed();
            // Both are zero between one line and the next.
            if row > 0 {
                (self.lower[row], self.upper[row - 1]) =
                    (self.upper[row - 1].transposed(), self.lower[row].transposed());
            }
            for entry in self.pattern.side_entries(row).filter(|&entry| self.pattern.side_column(entry) > row)
            {
                let mirror = self
                    .pattern
                    .side
                    .nnz_index(self.pattern.side_column(entry), row)
                    .expect("couplings are mutual")
                    .0;
                (self.side[entry], self.side[mirror]) =
                    (self.side[mirror].transposed(), self.side[entry].transposed());
            }
        }
    }

    /// Entry by entry, without the zeros.
    pub fn to_triplets(&self) -> TriMatI<f64, usize> {
        let size = N * self.pattern.rows();
        let mut triplets = TriMatI::new((size, size));
        for (line, row) in self.pattern.lines.iter().flat_map(|line| line.clone().map(move |row| (line, row)))
        {
            for (column, block) in self.row(line, row) {
                for (n, &value) in
                    block.0.as_flattened().iter().enumerate().filter(|(_, value)| **value != 0.0)
                {
                    triplets.add_triplet(N * row + n % N, N * column + n / N, value.into());
                }
            }
        }
        triplets
    }
}
