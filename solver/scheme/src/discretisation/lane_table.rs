//! Numbers laid out for SIMD: a row per quantity, and a column per cell or face.

use favre_numbers::lanes::{Lanes, MAX_WIDTH};
use favre_numbers::{Dual, Real};
use favre_physics::tensor::Vector;

pub fn padded(count: usize) -> usize {
    count.next_multiple_of(MAX_WIDTH)
}

#[derive(Debug, Default)]
pub struct LaneTable {
    values: Vec<f64>,
    /// Where the first row starts, on a cache line.
    start: usize,
    stride: usize,
}

impl LaneTable {
    /// One column per item. The last is repeated to fill the last pack.
    pub fn from_columns<const ROWS: usize>(columns: &[[f64; ROWS]]) -> Self {
        let mut table = Self::default();
        table.resize(ROWS, columns.len());
        for column in 0..padded(columns.len()) {
            for (row, &value) in columns[column.min(columns.len() - 1)].iter().enumerate() {
                table.set(row, column, value);
            }
        }
        table
    }

    /// Keeps no values.
    pub fn resize(&mut self, rows: usize, columns: usize) {
        // An odd number of cache lines per row spreads the rows over the cache's sets.
        self.stride = ((padded(columns) / MAX_WIDTH) | 1) * MAX_WIDTH;
        let needed = rows * self.stride + MAX_WIDTH;
        if self.values.len() < needed {
            self.values = vec![1.0; needed];
        }
        self.start = self.values.as_ptr().addr().wrapping_neg() / size_of::<f64>() % MAX_WIDTH;
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.values[self.start + row * self.stride + column]
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.values[self.start + row * self.stride + column] = value;
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[self.start + row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[self.start + row * self.stride..][..self.stride]
    }

    /// The pack of columns from `column` on.
    #[inline(always)]
    pub fn at(&self, column: usize) -> Pack<'_> {
        Pack { values: &self.values[self.start + column..], stride: self.stride }
    }

    /// Dual numbers take two rows each.
    #[inline(always)]
    pub fn store<L: Lanes>(&mut self, entry: usize, column: usize, number: Dual<L>) {
        let at = self.start + 2 * entry * self.stride + column;
        number.value.store(&mut self.values[at..]);
        number.slope.store(&mut self.values[at + self.stride..]);
    }
}

/// A few neighbouring columns of a table.
#[derive(Clone, Copy)]
pub struct Pack<'a> {
    values: &'a [f64],
    stride: usize,
}

impl Pack<'_> {
    #[inline(always)]
    pub fn plain<L: Lanes>(self, row: usize) -> L {
        L::load(&self.values[row * self.stride..])
    }

    #[inline(always)]
    pub fn constant<L: Lanes>(self, row: usize) -> Dual<L> {
        Dual::constant(self.plain(row))
    }

    #[inline(always)]
    pub fn constant_vector<L: Lanes>(self, row: usize) -> Vector<Dual<L>> {
        Vector::new(self.constant(row), self.constant(row + 1))
    }

    #[inline(always)]
    pub fn dual<L: Lanes>(self, entry: usize) -> Dual<L> {
        Dual::new(self.plain(2 * entry), self.plain(2 * entry + 1))
    }

    #[inline(always)]
    pub fn duals<L: Lanes, const N: usize>(self) -> [Dual<L>; N] {
        let mut numbers = [Dual::of(0.0); N];
        for (entry, number) in numbers.iter_mut().enumerate() {
            *number = self.dual(entry);
        }
        numbers
    }

    #[inline(always)]
    pub fn vectors<L: Lanes, const N: usize>(self) -> [Vector<Dual<L>>; N] {
        let mut vectors = [Vector::zero(); N];
        for (entry, vector) in vectors.iter_mut().enumerate() {
            *vector = Vector::new(self.dual(2 * entry), self.dual(2 * entry + 1));
        }
        vectors
    }
}

/// Room for a pack whose columns lie apart: a gradient of nine unknowns, as dual numbers.
pub type Spare = [f64; 36 * MAX_WIDTH];

/// Which column of another table each column refers to. Most packs refer to neighbouring columns.
#[derive(Debug)]
pub struct Links {
    columns: Vec<u32>,
    adjacent: Vec<bool>,
}

impl Links {
    pub fn new(columns: impl Iterator<Item = usize>) -> Self {
        let mut columns: Vec<u32> = columns.map(|column| column as u32).collect();
        columns.resize(padded(columns.len()), columns[columns.len() - 1]);
        let adjacent =
            columns.chunks(MAX_WIDTH).map(|pack| pack.windows(2).all(|c| c[1] == c[0] + 1)).collect();
        Self { columns, adjacent }
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> usize {
        self.columns[column] as usize
    }

    /// The first `rows` rows of the columns of `table` that the pack at `column` refers to.
    #[inline(always)]
    pub fn follow<'a, L: Lanes>(
        &self,
        column: usize,
        table: &'a LaneTable,
        rows: usize,
        spare: &'a mut Spare,
    ) -> Pack<'a> {
        if L::WIDTH == 1 || self.adjacent[column / MAX_WIDTH] {
            return table.at(self.get(column));
        }
        gather(&self.columns[column..column + L::WIDTH], table, rows, spare);
        Pack { values: spare, stride: MAX_WIDTH }
    }
}

#[inline(never)]
fn gather(columns: &[u32], table: &LaneTable, rows: usize, spare: &mut Spare) {
    for (row, lanes) in spare.chunks_exact_mut(MAX_WIDTH).take(rows).enumerate() {
        let source = table.row(row);
        for (lane, &column) in lanes.iter_mut().zip(columns) {
            *lane = source[column as usize];
        }
    }
}
