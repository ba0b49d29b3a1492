//! Multigrid that merges neighbouring lines in pairs. The line sweeps carry what the flow convects; the coarse
//! levels carry the pressure upstream.

use super::block::{add, multiply};
use super::smoother::{Smoother, Sweep};
use super::{Matrix, Pattern, Rows};
use favre_numbers::lanes::{Kernel, Lanes, Simd};
use rayon::prelude::*;
use std::ops::Range;

/// How a level's rows merge into the next level's.
struct Merge<const N: usize> {
    coarse_row: Vec<u32>,
    /// The one or two fine rows of each coarse row, each with its line.
    fine_rows: Vec<[Option<(u32, u32)>; 2]>,
    /// Each fine equation's share in its coarse one: rows are summed as they were before scaling.
    shares: Vec<[f32; N]>,
    residual: Vec<[f32; N]>,
    coarse_b: Vec<[f32; N]>,
    coarse_x: Vec<[f32; N]>,
}

pub struct Multigrid<const N: usize> {
    levels: Vec<Smoother<N>>,
    merges: Vec<Merge<N>>,
    simd: Simd,
    /// Whether the coarse levels are in use.
    deep: bool,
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

fn merge<const N: usize>(fine: &Pattern) -> Option<(Merge<N>, Pattern)> {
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
    let (on_fine, on_coarse) = (vec![[0.0; N]; fine.rows()], vec![[0.0; N]; pattern.rows()]);
    let (coarse_b, coarse_x) = (on_coarse.clone(), on_coarse);
    Some((
        Merge { coarse_row, fine_rows, shares: on_fine.clone(), residual: on_fine, coarse_b, coarse_x },
        pattern,
    ))
}

impl<const N: usize> Multigrid<N> {
    pub fn new(pattern: Pattern, simd: Simd) -> Self {
        Self {
            levels: vec![Smoother::new(Matrix::new(pattern), simd)],
            merges: Vec::new(),
            simd,
            deep: false,
        }
    }

    /// The matrix to fill before [`Self::factor`], which overwrites it.
    pub fn matrix(&mut self) -> &mut Matrix<N> {
        &mut self.levels[0].matrix
    }

    /// `weights` are the factors by which the rows were scaled. Unless `deep`, the cycle is one downstream sweep.
    pub fn factor(&mut self, weights: &[[f64; N]], deep: bool) {
        self.deep = deep;
        if deep {
            self.build_coarse_levels(weights);
        }
        self.levels.iter_mut().take(if deep { usize::MAX } else { 1 }).for_each(Smoother::factor);
    }

    fn build_coarse_levels(&mut self, weights: &[[f64; N]]) {
        while let Some((merge, pattern)) = merge(&self.levels[self.levels.len() - 1].matrix.pattern) {
            self.merges.push(merge);
            self.levels.push(Smoother::new(Matrix::new(pattern), self.simd));
        }
        let mut sizes: Vec<[f32; N]> =
            weights.par_iter().map(|weights| weights.map(|weight| weight.recip() as f32)).collect();
        for (n, merge) in self.merges.iter_mut().enumerate() {
            let sum = |rows: &[Option<(u32, u32)>; 2]| {
                rows.iter().flatten().fold([0.0; N], |sum, r| add(sum, sizes[r.0 as usize]))
            };
            let sums: Vec<[f32; N]> = merge.fine_rows.iter().map(sum).collect();
            for ((share, size), &coarse) in merge.shares.iter_mut().zip(&sizes).zip(&merge.coarse_row) {
                *share = std::array::from_fn(|i| size[i] / sums[coarse as usize][i]);
            }
            sizes = sums;
            let [fine, coarse] = &mut self.levels[n..n + 2] else {
                unreachable!("each merge has two levels")
            };
            let (lines, merge) = (coarse.matrix.pattern.lines.clone(), &*merge);
            let sum_line = |rows| self.simd.run(SumRows { fine: &fine.matrix, merge, rows });
            coarse.matrix.rows_by(lines.into_iter()).into_par_iter().with_max_len(4).for_each(sum_line);
        }
    }

    pub fn apply(&mut self, b: &[[f32; N]], x: &mut [[f32; N]]) {
        if self.deep {
            cycle(&self.levels, &mut self.merges, b, x)
        } else {
            self.levels[0].sweep(Sweep::First, b, x)
        }
    }
}

fn cycle<const N: usize>(
    levels: &[Smoother<N>],
    merges: &mut [Merge<N>],
    b: &[[f32; N]],
    x: &mut [[f32; N]],
) {
    const ROWS_PER_TASK: usize = 2048;
    levels[0].sweep(Sweep::First, b, x);
    if let Some((merge, deeper)) = merges.split_first_mut() {
        levels[0].residual_after_first(x, &mut merge.residual);
        let part =
            |&(row, _): &(u32, u32)| multiply(merge.residual[row as usize], &merge.shares[row as usize]);
        let coarse = merge.coarse_b.par_iter_mut().zip(&merge.fine_rows).with_min_len(ROWS_PER_TASK);
        coarse.for_each(|(b, rows)| *b = rows.iter().flatten().map(part).fold([0.0; N], add));
        cycle(&levels[1..], deeper, &merge.coarse_b, &mut merge.coarse_x);
        let fine = x.par_iter_mut().zip(&merge.coarse_row).with_min_len(ROWS_PER_TASK);
        fine.for_each(|(x, &coarse)| *x = add(*x, merge.coarse_x[coarse as usize]));
    }
    if levels[0].matrix.pattern.lines.len() > 1 {
        levels[0].sweep(Sweep::Again, b, x);
    }
}

struct SumRows<'a, const N: usize> {
    fine: &'a Matrix<N>,
    merge: &'a Merge<N>,
    rows: Rows<'a, N>,
}

impl<const N: usize> Kernel for SumRows<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        for coarse in self.rows.rows.clone() {
            self.rows.clear(coarse);
            for &(row, line) in self.merge.fine_rows[coarse].iter().flatten() {
                let share = &self.merge.shares[row as usize];
                for (column, block) in self.fine.row(&self.fine.pattern.lines[line as usize], row as usize) {
                    let target = self.rows.block(coarse, self.merge.coarse_row[column] as usize);
                    for j in 0..N {
                        target.0[j] = add(target.0[j], multiply(block.0[j], share));
                    }
                }
            }
        }
    }
}
