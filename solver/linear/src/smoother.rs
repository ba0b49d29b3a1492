//! Line Gauss-Seidel: each line is solved exactly, given the lines beside it.
//!
//! The lines are grouped in strips, which threads sweep side by side. A strip sees the others as they were before
//! the sweep, and the strips depend on the matrix alone, so the result does not depend on the number of threads.

use super::block::{Values, difference};
use super::{Matrix, Rows, split_by};
use favre_numbers::lanes::{Kernel, Lanes, Simd};
use favre_numbers::prefetch;
use rayon::prelude::*;
use std::ops::Range;

/// How many rows ahead a sweep asks for the matrix.
const AHEAD: usize = 6;
/// More strips serve more cores, and cost more iterations. Their number is a power of two.
const ROWS_PER_STRIP: usize = 12_000;
const LEAST_LINES_PER_STRIP: usize = 8;
const MOST_STRIPS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sweep {
    /// Downstream, from a zero solution.
    First,
    /// Upstream, which follows the pressure and reversed flow.
    Back,
}

struct Strip {
    lines: Range<usize>,
    rows: Range<usize>,
    /// The row and the position of each coupling to another strip.
    foreign: Vec<(usize, usize)>,
}

pub struct Smoother<const N: usize> {
    /// Once factored: the diagonal holds the pivots' inverses, and `upper` their products with the upper blocks.
    pub matrix: Matrix<N>,
    strips: Vec<Strip>,
    simd: Simd,
}

impl<const N: usize> Smoother<N> {
    pub fn new(matrix: Matrix<N>, simd: Simd) -> Self {
        let (pattern, lines) = (&matrix.pattern, &matrix.pattern.lines);
        let wanted =
            if pattern.rows() < 1000 { 1 } else { (pattern.rows() / ROWS_PER_STRIP).clamp(2, MOST_STRIPS) };
        let count = 1 << wanted.min(lines.len() / LEAST_LINES_PER_STRIP).max(1).ilog2();
        let first_line = |n: usize| lines.partition_point(|line| line.start * count < n * pattern.rows());
        let strip = |own: Range<usize>| {
            let rows = lines[own.start].start..lines[own.end - 1].end;
            let entries =
                rows.clone().flat_map(|row| pattern.side_entries(row).map(move |entry| (row, entry)));
            let foreign = entries.filter(|&(_, entry)| !rows.contains(&pattern.side_column(entry))).collect();
            Strip { lines: own, rows, foreign }
        };
        let strips = (0..count)
            .map(|n| first_line(n)..first_line(n + 1))
            .filter(|own| !own.is_empty())
            .map(strip)
            .collect();
        Self { matrix, strips, simd }
    }

    pub fn factor(&mut self) {
        let (lines, simd) = (self.matrix.pattern.lines.clone(), self.simd);
        self.matrix
            .rows_by(lines.into_iter())
            .into_par_iter()
            .with_max_len(4)
            .for_each(|line| simd.run(Factor(line)));
    }

    /// Solves the lines in turn.
    pub fn sweep<const W: usize>(&self, sweep: Sweep, b: &[Values<N, W>], x: &mut [Values<N, W>]) {
        let lagged = |strip: &Strip| -> Vec<Values<N, W>> {
            let coupling = |&(_, entry): &(usize, usize)| {
                self.matrix.side[entry].apply_to(&x[self.matrix.pattern.side_column(entry)])
            };
            if sweep == Sweep::First { Vec::new() } else { strip.foreign.iter().map(coupling).collect() }
        };
        let lagged: Vec<_> = self.strips.iter().map(lagged).collect();
        let parts = split_by(x, self.strips.iter().map(|strip| strip.rows.len()));
        parts.into_par_iter().zip(&self.strips).zip(&lagged).for_each(|((x, strip), lagged)| {
            self.simd.run(StripSweep { matrix: &self.matrix, strip, sweep, b, lagged, x });
        });
    }

    /// b − A x after a first sweep: the couplings that the sweep had not yet reached.
    pub fn residual_after_first<const W: usize>(&self, x: &[Values<N, W>], residual: &mut [Values<N, W>]) {
        let parts = split_by(residual, self.strips.iter().map(|strip| strip.rows.len()));
        parts.into_par_iter().zip(&self.strips).for_each(|(residual, strip)| {
            self.simd.run(Remainder { matrix: &self.matrix, strip, x, residual });
        });
    }
}

/// The block Thomas algorithm on one line.
struct Factor<'a, const N: usize>(Rows<'a, N>);

impl<const N: usize> Kernel for Factor<'_, N> {
    type Output = ();
    const IS_HOT: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Rows { lower, diagonal, upper, .. } = self.0;
        for n in 0..diagonal.len() {
            [&*lower, diagonal, upper].into_iter().for_each(|blocks| prefetch(blocks, n + 2));
            if n > 0 {
                diagonal[n].add_scaled(lower[n].times(&upper[n - 1]).entries(), -1.0);
            }
            diagonal[n] = diagonal[n].inverse();
            upper[n] = diagonal[n].times(&upper[n]);
        }
    }
}

struct StripSweep<'a, const N: usize, const W: usize> {
    matrix: &'a Matrix<N>,
    strip: &'a Strip,
    sweep: Sweep,
    b: &'a [Values<N, W>],
    /// The products of the strip's foreign couplings.
    lagged: &'a [Values<N, W>],
    x: &'a mut [Values<N, W>],
}

impl<const N: usize, const W: usize> Kernel for StripSweep<'_, N, W> {
    type Output = ();
    const IS_HOT: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let Self { matrix, strip, sweep, b, lagged, x } = self;
        let (pattern, offset) = (&matrix.pattern, strip.rows.start);
        let mut work = Vec::new();
        let lines = &pattern.lines[strip.lines.clone()];
        let in_turn =
            |n: usize| lines.get(if sweep == Sweep::Back { lines.len().wrapping_sub(n + 1) } else { n });
        for (n, line) in (0..).map_while(in_turn).enumerate() {
            let next = in_turn(n + 1).unwrap_or(line).start;
            let known = offset..if sweep == Sweep::First { line.start } else { strip.rows.end };
            work.clear();
            work.extend_from_slice(&b[line.clone()]);
            let first_foreign = strip.foreign.partition_point(|&(row, _)| row < line.start);
            for (&(row, _), product) in strip.foreign.iter().zip(lagged).skip(first_foreign) {
                let Some(entry) = work.get_mut(row - line.start) else { break };
                *entry = difference(*entry, *product);
            }
            let mut previous = [[0.0; W]; N];
            for (row, entry) in line.clone().zip(&mut work) {
                let ahead = (row + AHEAD).checked_sub(line.end).map_or(row + AHEAD, |beyond| next + beyond);
                prefetch(&matrix.lower, ahead);
                prefetch(&matrix.diagonal, ahead);
                for side in pattern.side_entries(row) {
                    let column = pattern.side_column(side);
                    if known.contains(&column) {
                        prefetch(&matrix.side, (side + 2 * ahead).wrapping_sub(2 * row));
                        *entry = matrix.side[side].take_from(*entry, &x[column - offset]);
                    }
                }
                previous = matrix.diagonal[row].apply_to(&matrix.lower[row].take_from(*entry, &previous));
                *entry = previous;
            }
            previous = [[0.0; W]; N];
            for (row, entry) in line.clone().zip(&work).rev() {
                prefetch(&matrix.upper, next + line.end - 1 - row);
                previous = matrix.upper[row].take_from(*entry, &previous);
                x[row - offset] = previous;
            }
        }
    }
}

struct Remainder<'a, const N: usize, const W: usize> {
    matrix: &'a Matrix<N>,
    strip: &'a Strip,
    x: &'a [Values<N, W>],
    residual: &'a mut [Values<N, W>],
}

impl<const N: usize, const W: usize> Kernel for Remainder<'_, N, W> {
    type Output = ();
    const IS_HOT: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self) {
        let (pattern, offset) = (&self.matrix.pattern, self.strip.rows.start);
        for line in &pattern.lines[self.strip.lines.clone()] {
            for row in line.clone() {
                let mut rest = [[0.0; W]; N];
                for side in pattern.side_entries(row) {
                    let column = pattern.side_column(side);
                    if !(offset..line.start).contains(&column) {
                        prefetch(&self.matrix.side, side + 4 * AHEAD);
                        rest = self.matrix.side[side].take_from(rest, &self.x[column]);
                    }
                }
                self.residual[row - offset] = rest;
            }
        }
    }
}
