//! A block-sparse matrix in double precision, for the exact Jacobian.

use super::split_by;
use favre_numbers::lanes::{Kernel, Lanes, Simd};
use favre_numbers::prefetch;
use rayon::prelude::*;
use sprs::CsMatI;
use std::ops::Range;

/// Which blocks a matrix has. It is symmetric, and includes the diagonal.
pub type Stencil = CsMatI<u8, u32, usize>;

const ROWS_PER_TASK: usize = 256;

/// `columns` gives a row's columns, in order.
pub fn stencil(rows: usize, columns: impl Fn(usize) -> Vec<u32> + Sync + Send) -> Stencil {
    let columns: Vec<Vec<u32>> = (0..rows).into_par_iter().with_min_len(ROWS_PER_TASK).map(columns).collect();
    let ends = columns.iter().scan(0, |end, row| {
        *end += row.len();
        Some(*end)
    });
    let starts: Vec<usize> = [0].into_iter().chain(ends).collect();
    let present = vec![1; starts[rows]];
    CsMatI::new((rows, rows), starts, columns.concat(), present)
}

/// The positions of a row's blocks, and their columns.
#[inline(always)]
pub fn row_of(stencil: &Stencil, row: usize) -> (Range<usize>, &[u32]) {
    let entries = stencil.indptr().outer_inds_sz(row);
    (entries.clone(), &stencil.indices()[entries])
}

/// Column-major.
pub type Dense<const N: usize> = [[f64; N]; N];

pub struct Sparse<const N: usize> {
    pub stencil: Stencil,
    /// In the order of the stencil's entries.
    pub blocks: Vec<Dense<N>>,
}

/// A range of a matrix's rows, for one thread to fill.
pub struct SparseRows<'a, const N: usize> {
    stencil: &'a Stencil,
    first_entry: usize,
    blocks: &'a mut [Dense<N>],
}

impl<const N: usize> SparseRows<'_, N> {
    /// A row's blocks, each with its column.
    #[inline(always)]
    pub fn row(&mut self, row: usize) -> impl Iterator<Item = (usize, &mut Dense<N>)> {
        let (entries, columns) = row_of(self.stencil, row);
        columns
            .iter()
            .map(|&column| column as usize)
            .zip(&mut self.blocks[entries.start - self.first_entry..])
    }
}

impl<const N: usize> Sparse<N> {
    pub fn zeros(stencil: Stencil) -> Self {
        Self { blocks: rayon::iter::repeat_n([[0.0; N]; N], stencil.nnz()).collect(), stencil }
    }

    /// The ranges must follow one another from the first row on.
    pub fn rows_by(&mut self, ranges: impl Iterator<Item = Range<usize>> + Clone) -> Vec<SparseRows<'_, N>> {
        let (stencil, first) = (&self.stencil, |row: usize| self.stencil.indptr().index(row));
        let parts =
            split_by(&mut self.blocks, ranges.clone().map(|rows| first(rows.end) - first(rows.start)));
        ranges
            .zip(parts)
            .map(|(rows, blocks)| SparseRows { stencil, first_entry: first(rows.start), blocks })
            .collect()
    }

    /// Multiplies each row and each column by its factor.
    pub fn scale(&mut self, of_rows: &[[f64; N]], of_columns: &[[f64; N]]) {
        let parts = self.rows_by((0..of_rows.len()).map(|row| row..row + 1));
        parts.into_par_iter().zip(of_rows).enumerate().for_each(|(row, (mut part, of_row))| {
            for (column, block) in part.row(row) {
                for (entries, factor) in block.iter_mut().zip(of_columns[column]) {
                    (0..N).for_each(|i| entries[i] *= of_row[i] * factor);
                }
            }
        });
    }

    pub fn transpose(&mut self) {
        for row in 0..self.stencil.rows() {
            let (entries, columns) = row_of(&self.stencil, row);
            for (entry, &column) in entries.zip(columns).filter(|(_, column)| **column as usize >= row) {
                let mirror =
                    self.stencil.nnz_index(column as usize, row).expect("the stencil is symmetric").0;
                let flipped =
                    |block: &Dense<N>| std::array::from_fn(|j| std::array::from_fn(|i| block[i][j]));
                (self.blocks[entry], self.blocks[mirror]) =
                    (flipped(&self.blocks[mirror]), flipped(&self.blocks[entry]));
            }
        }
    }

    /// For `W` vectors at once.
    pub fn multiply<const W: usize>(&self, simd: Simd, x: &[[f64; W]], product: &mut [[f64; W]]) {
        let (x, product) = (x.as_chunks().0, product.as_chunks_mut().0);
        let rows =
            |(task, product)| simd.run(Multiply { matrix: self, first: task * ROWS_PER_TASK, x, product });
        product.par_chunks_mut(ROWS_PER_TASK).enumerate().for_each(rows);
    }
}

struct Multiply<'a, const N: usize, const W: usize> {
    matrix: &'a Sparse<N>,
    first: usize,
    x: &'a [[[f64; W]; N]],
    product: &'a mut [[[f64; W]; N]],
}

impl<const N: usize, const W: usize> Kernel for Multiply<'_, N, W> {
    type Output = ();
    const IS_HOT: bool = false;

    #[inline(always)]
    fn run<L: Lanes>(self) {
        if W == 1 { self.work::<f64>() } else { self.work::<L>() }
    }
}

impl<const N: usize, const W: usize> Multiply<'_, N, W> {
    /// A pack holds the same entry of several vectors.
    #[inline(always)]
    fn work<L: Lanes>(self) {
        for (n, product) in self.product.iter_mut().enumerate() {
            let (entries, columns) = row_of(&self.matrix.stencil, self.first + n);
            for lane in (0..W).step_by(L::WIDTH) {
                let mut sum = [L::of(0.0); N];
                for (n, &column) in columns.iter().enumerate() {
                    let block = &self.matrix.blocks[entries.start + n];
                    // Each pass over this row asks for a part of the next.
                    if n % (W / L::WIDTH) == lane / L::WIDTH {
                        prefetch(&self.matrix.blocks, entries.end + n);
                    }
                    for j in 0..N {
                        let x = L::load(&self.x[column as usize][j][lane..]);
                        for i in 0..N {
                            sum[i] = sum[i] + x * block[j][i];
                        }
                    }
                }
                for i in 0..N {
                    sum[i].store(&mut product[i][lane..]);
                }
            }
        }
    }
}
