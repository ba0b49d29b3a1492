//! Multigrid that merges neighbouring lines in pairs. The line sweeps carry what the flow convects, and the coarse
//! levels carry the pressure upstream. They keep every unknown: without the stresses they overshoot in a separation.

use super::block::{Values, add, multiply, scaled};
use super::smoother::{Smoother, Sweep};
use super::{Matrix, Pattern, Rows};
use favre_numbers::lanes::{Kernel, Lanes, Simd};
use favre_numbers::prefetch;
use rayon::prelude::*;
use std::ops::Range;

const ROWS_PER_TASK: usize = 2048;

/// How a level's rows merge into the next level's.
struct Merge<const N: usize> {
    coarse_row: Vec<u32>,
    /// The one or two fine rows of each coarse row, each with its line.
    fine_rows: Vec<[Option<(u32, u32)>; 2]>,
    /// Each fine equation's share in its coarse one: rows are summed as they were before scaling.
    shares: Vec<[f32; N]>,
}

/// A coarse level, with its part of a cycle's work.
struct Level<const N: usize, const W: usize> {
    merge: Merge<N>,
    smoother: Smoother<N>,
    /// Of the level above.
    residual: Vec<Values<N, W>>,
    b: Vec<Values<N, W>>,
    x: Vec<Values<N, W>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cycle {
    /// One downstream sweep, without the coarse levels.
    Sweep,
    Whole,
    /// The transpose of the whole cycle.
    Transposed,
}

/// For `W` vectors at once.
pub struct Multigrid<const N: usize, const W: usize = 1> {
    fine: Smoother<N>,
    levels: Vec<Level<N, W>>,
    simd: Simd,
    cycle: Cycle,
}

/// The line that runs beside `line` row for row, and whether it runs the other way.
fn partner(pattern: &Pattern, line: &Range<usize>, taken: &[bool]) -> Option<(usize, bool)> {
    let touches = |row: usize, column: usize| {
        pattern.side_entries(row).any(|entry| pattern.side_column(entry) == column)
    };
    pattern.side_entries(line.start).find_map(|entry| {
        let column = pattern.side_column(entry);
        let number = pattern.lines.partition_point(|other| other.end <= column);
        let (other, reversed) = (&pattern.lines[number], column != pattern.lines[number].start);
        let beside = |n: usize| if reversed { other.end - 1 - n } else { other.start + n };
        let fits = !taken[number]
            && other.len() == line.len()
            && (0..line.len()).all(|n| touches(line.start + n, beside(n)));
        fits.then_some((number, reversed))
    })
}

fn coarsen<const N: usize, const W: usize>(fine: &Pattern, simd: Simd) -> Option<Level<N, W>> {
    let (mut taken, mut lines, mut fine_rows) = (vec![false; fine.lines.len()], Vec::new(), Vec::new());
    for (number, line) in fine.lines.iter().enumerate() {
        if std::mem::replace(&mut taken[number], true) {
            continue;
        }
        let partner = partner(fine, line, &taken).inspect(|&(other, _)| taken[other] = true);
        lines.push(fine_rows.len()..fine_rows.len() + line.len());
        fine_rows.extend((0..line.len()).map(|n| {
            let beside = |(other, reversed): (usize, bool)| {
                let rows = &fine.lines[other];
                (if reversed { rows.end - 1 - n } else { rows.start + n } as u32, other as u32)
            };
            [Some(((line.start + n) as u32, number as u32)), partner.map(beside)]
        }));
    }
    if 5 * fine_rows.len() > 4 * fine.rows() {
        return None;
    }
    let mut coarse_row = vec![0; fine.rows()];
    for (coarse, rows) in fine_rows.iter().enumerate() {
        rows.iter().flatten().for_each(|&(row, _)| coarse_row[row as usize] = coarse as u32);
    }
    let pattern = Pattern::new(lines, |coarse, found| {
        let entries =
            fine_rows[coarse].iter().flatten().flat_map(|&(row, _)| fine.side_entries(row as usize));
        found.extend(entries.map(|entry| coarse_row[fine.side_column(entry)] as usize));
    });
    let (residual, b) = (vec![[[0.0; W]; N]; fine.rows()], vec![[[0.0; W]; N]; pattern.rows()]);
    let merge = Merge { coarse_row, fine_rows, shares: vec![[0.0; N]; fine.rows()] };
    Some(Level { merge, smoother: Smoother::new(Matrix::new(pattern), simd), residual, x: b.clone(), b })
}

impl<const N: usize, const W: usize> Level<N, W> {
    /// Sums the rows of `fine`, whose equations have these `sizes`, and gives the sizes of the sums.
    fn restrict(&mut self, fine: &Matrix<N>, sizes: &[[f32; N]], simd: Simd) -> Vec<[f32; N]> {
        let Merge { coarse_row, fine_rows, shares } = &mut self.merge;
        let sum = |rows: &[Option<(u32, u32)>; 2]| {
            rows.iter().flatten().fold([0.0; N], |sum, r| add(sum, sizes[r.0 as usize]))
        };
        let sums: Vec<[f32; N]> = fine_rows.par_iter().with_min_len(ROWS_PER_TASK).map(sum).collect();
        (shares, sizes, &*coarse_row).into_par_iter().with_min_len(ROWS_PER_TASK).for_each(
            |(share, size, &coarse)| {
                *share = std::array::from_fn(|i| size[i] / sums[coarse as usize][i]);
            },
        );
        let (lines, merge) = (self.smoother.matrix.pattern.lines.clone(), &self.merge);
        let sum_line = |rows| simd.run(SumRows { fine, merge, rows });
        self.smoother.matrix.rows_by(lines.into_iter()).into_par_iter().with_min_len(4).for_each(sum_line);
        sums
    }
}

impl<const N: usize, const W: usize> Multigrid<N, W> {
    pub fn new(pattern: Pattern, simd: Simd) -> Self {
        Self {
            fine: Smoother::new(Matrix::new(pattern), simd),
            levels: Vec::new(),
            simd,
            cycle: Cycle::Sweep,
        }
    }

    /// The matrix to fill before [`Self::factor`], which overwrites it.
    pub fn matrix(&mut self) -> &mut Matrix<N> {
        &mut self.fine.matrix
    }

    /// `weights` are the factors by which the rows were scaled.
    pub fn factor(&mut self, weights: &[[f64; N]], cycle: Cycle) {
        self.cycle = cycle;
        if cycle != Cycle::Sweep {
            self.build_coarse_levels(weights);
            if cycle == Cycle::Transposed {
                self.fine.matrix.transpose();
                self.levels.iter_mut().for_each(|level| level.smoother.matrix.transpose());
            }
            self.levels.iter_mut().for_each(|level| level.smoother.factor());
        }
        self.fine.factor();
    }

    fn build_coarse_levels(&mut self, weights: &[[f64; N]]) {
        let fine = &self.fine.matrix;
        while let Some(level) =
            coarsen(self.levels.last().map_or(&fine.pattern, |last| &last.smoother.matrix.pattern), self.simd)
        {
            self.levels.push(level);
        }
        let size = |weights: &[f64; N]| std::array::from_fn(|i| weights[i].recip() as f32);
        let mut sizes: Vec<[f32; N]> = weights.par_iter().with_min_len(ROWS_PER_TASK).map(size).collect();
        let mut above = fine;
        for level in &mut self.levels {
            sizes = level.restrict(above, &sizes, self.simd);
            above = &level.smoother.matrix;
        }
    }

    pub fn apply(&mut self, b: &[[f32; W]], x: &mut [[f32; W]]) {
        let (b, x) = (b.as_chunks().0, x.as_chunks_mut().0);
        match self.cycle {
            Cycle::Sweep => self.fine.sweep(Sweep::First, b, x),
            kind => cycle(&self.fine, &mut self.levels, kind == Cycle::Transposed, b, x),
        }
    }
}

/// A sweep downstream, a correction from the coarser `levels`, and a sweep upstream.
fn cycle<const N: usize, const W: usize>(
    smoother: &Smoother<N>,
    levels: &mut [Level<N, W>],
    is_transposed: bool,
    b: &[Values<N, W>],
    x: &mut [Values<N, W>],
) {
    smoother.sweep(Sweep::First, b, x);
    if let Some((Level { merge, smoother: coarse, residual, b: coarse_b, x: coarse_x }, deeper)) =
        levels.split_first_mut()
    {
        smoother.residual_after_first(x, residual);
        // The rows' shares act on the way down, or in the transpose on the way up.
        let add_share = |sum: &mut [[f32; W]], part: &Values<N, W>, row: usize, acts: bool| {
            let shares = if acts { merge.shares[row] } else { [1.0; N] };
            (0..N).for_each(|i| sum[i] = add(sum[i], scaled(&part[i], shares[i])));
        };
        coarse_b.par_iter_mut().zip(&merge.fine_rows).with_min_len(ROWS_PER_TASK).for_each(|(b, rows)| {
            *b = [[0.0; W]; N];
            for row in rows.iter().flatten().map(|&(row, _)| row as usize) {
                add_share(b, &residual[row], row, !is_transposed);
            }
        });
        cycle(coarse, deeper, is_transposed, coarse_b, coarse_x);
        let rows = x.par_iter_mut().zip(&merge.coarse_row).enumerate().with_min_len(ROWS_PER_TASK);
        rows.for_each(|(row, (x, &coarse))| add_share(x, &coarse_x[coarse as usize], row, is_transposed));
    }
    if smoother.matrix.pattern.lines.len() > 1 {
        smoother.sweep(Sweep::Back, b, x);
    }
}

struct SumRows<'a, const N: usize> {
    fine: &'a Matrix<N>,
    merge: &'a Merge<N>,
    rows: Rows<'a, N>,
}

impl<const N: usize> Kernel for SumRows<'_, N> {
    type Output = ();
    const IS_HOT: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        for coarse in self.rows.rows.clone() {
            self.rows.clear(coarse);
            for &(row, line) in self.merge.fine_rows[coarse].iter().flatten() {
                let share = &self.merge.shares[row as usize];
                for (column, block) in self.fine.row(&self.fine.pattern.lines[line as usize], row as usize) {
                    // The same block of a later row.
                    prefetch(std::slice::from_ref(block), 4);
                    let target = self.rows.block(coarse, self.merge.coarse_row[column] as usize);
                    for j in 0..N {
                        target.0[j] = add(target.0[j], multiply(block.0[j], share));
                    }
                }
            }
        }
    }
}
