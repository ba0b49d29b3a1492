//! Numbers laid out for SIMD: a row per quantity, and a column per cell or face.

use favre_numbers::lanes::{Lanes, MAX_WIDTH};
use favre_numbers::{Number, prefetch};
use favre_physics::tensor::Vector;
use std::array::from_fn;

/// How many columns ahead of its place a loop asks for each row that it uses.
const AHEAD: usize = 2 * MAX_WIDTH;

pub fn padded(count: usize) -> usize {
    count.next_multiple_of(MAX_WIDTH)
}

#[derive(Debug, Default)]
pub struct LaneTable {
    values: Vec<f64>,
    /// Where the first row starts, on a cache line.
    start: usize,
    stride: usize,
    rows: usize,
}

impl LaneTable {
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Keeps no values.
    pub fn resize(&mut self, rows: usize, columns: usize) {
        // An odd number of cache lines per row spreads the rows over the cache's sets.
        self.stride = ((padded(columns) / MAX_WIDTH) | 1) * MAX_WIDTH;
        self.rows = rows;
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
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[self.start + row * self.stride..][..self.stride]
    }

    /// The pack of columns from `column` on.
    #[inline(always)]
    pub fn at(&self, column: usize) -> Pack<'_> {
        Pack { values: &self.values[self.start + column..], stride: self.stride, ahead: AHEAD }
    }

    #[inline(always)]
    pub fn store<T: Number<Plain: Lanes>>(&mut self, entry: usize, column: usize, number: T) {
        let at = self.start + T::ROWS * entry * self.stride + column;
        for row in 0..T::ROWS {
            prefetch(&self.values, at + row * self.stride + AHEAD);
            number.row(row).store(&mut self.values[at + row * self.stride..]);
        }
    }
}

/// A table that is only read, pack by pack. Each pack's rows lie together, so it streams from memory.
#[derive(Debug)]
pub struct Geometry<const ROWS: usize>(Vec<Tile<ROWS>>);

#[derive(Debug)]
#[repr(align(64))]
struct Tile<const ROWS: usize>([[f64; MAX_WIDTH]; ROWS]);

impl<const ROWS: usize> Geometry<ROWS> {
    /// One column per item. The last is repeated to fill the last pack.
    pub fn from_columns(columns: &[[f64; ROWS]]) -> Self {
        let tile =
            |pack: &[[f64; ROWS]]| Tile(from_fn(|row| from_fn(|lane| pack[lane.min(pack.len() - 1)][row])));
        Self(columns.chunks(MAX_WIDTH).map(tile).collect())
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.0[column / MAX_WIDTH].0[row][column % MAX_WIDTH]
    }

    #[inline(always)]
    pub fn at(&self, column: usize) -> Pack<'_> {
        let values = &self.0[column / MAX_WIDTH].0.as_flattened()[column % MAX_WIDTH..];
        Pack { values, stride: MAX_WIDTH, ahead: AHEAD * ROWS }
    }
}

/// A few neighbouring columns of a table.
#[derive(Clone, Copy)]
pub struct Pack<'a> {
    values: &'a [f64],
    stride: usize,
    /// The distance to the columns `AHEAD`.
    ahead: usize,
}

impl<'a> Pack<'a> {
    pub fn of_column(values: &'a [f64]) -> Self {
        Self { values, stride: 1, ahead: 0 }
    }

    #[inline(always)]
    pub fn row(self, row: usize) -> &'a [f64] {
        &self.values[row * self.stride..]
    }

    #[inline(always)]
    pub fn number<T: Number>(self, entry: usize) -> T {
        let values = self.row(T::ROWS * entry);
        for row in 0..T::ROWS {
            prefetch(values, row * self.stride + self.ahead);
        }
        T::read(values, self.stride)
    }

    #[inline(always)]
    pub fn constant<T: Number>(self, row: usize) -> T {
        T::constant(self.number(row))
    }

    #[inline(always)]
    pub fn constant_vector<T: Number>(self, row: usize) -> Vector<T> {
        Vector::new(self.constant(row), self.constant(row + 1))
    }

    #[inline(always)]
    pub fn numbers<T: Number, const N: usize>(self) -> [T; N] {
        let mut numbers = [T::of(0.0); N];
        for (entry, number) in numbers.iter_mut().enumerate() {
            *number = self.number(entry);
        }
        numbers
    }

    #[inline(always)]
    pub fn vectors<T: Number, const N: usize>(self) -> [Vector<T>; N] {
        let mut vectors = [Vector::zero(); N];
        for (entry, vector) in vectors.iter_mut().enumerate() {
            *vector = Vector::new(self.number(2 * entry), self.number(2 * entry + 1));
        }
        vectors
    }
}

/// Room for a pack whose columns lie apart: a gradient of ten unknowns, as dual numbers.
pub type Spare = [f64; 40 * MAX_WIDTH];

/// Which column of another table each column refers to. Most packs refer to neighbouring columns.
#[derive(Debug)]
pub struct Links {
    columns: Vec<u32>,
    /// For each of the widest packs, its first link if the others follow it, and else `SCATTERED`.
    runs: Vec<u32>,
}

const SCATTERED: u32 = u32::MAX;

#[inline(always)]
fn are_neighbours(columns: &[u32]) -> bool {
    columns.windows(2).all(|pair| pair[1] == pair[0] + 1)
}

impl Links {
    pub fn new(columns: impl Iterator<Item = usize>) -> Self {
        let mut columns: Vec<u32> = columns.map(|column| column as u32).collect();
        columns.resize(padded(columns.len()), columns[columns.len() - 1]);
        let runs =
            columns.chunks(MAX_WIDTH).map(|pack| if are_neighbours(pack) { pack[0] } else { SCATTERED });
        Self { runs: runs.collect(), columns }
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> usize {
        self.columns[column] as usize
    }

    /// The columns of `table` that the pack at `column` refers to.
    #[inline(always)]
    pub fn follow<'a, L: Lanes>(
        &self,
        column: usize,
        table: &'a LaneTable,
        spare: &'a mut Spare,
    ) -> Pack<'a> {
        let first = self.runs[column / MAX_WIDTH];
        prefetch(&self.runs, column / MAX_WIDTH + 16);
        prefetch(&self.columns, column + 2 * AHEAD);
        if first != SCATTERED {
            return table.at(first as usize + column % MAX_WIDTH);
        }
        let columns = &self.columns[column..column + L::WIDTH];
        if L::WIDTH < MAX_WIDTH && are_neighbours(columns) {
            return table.at(columns[0] as usize);
        }
        gather(columns, table, spare);
        Pack { values: spare, stride: MAX_WIDTH, ahead: AHEAD }
    }
}

#[inline(never)]
fn gather(columns: &[u32], table: &LaneTable, spare: &mut Spare) {
    for (row, lanes) in spare.chunks_exact_mut(MAX_WIDTH).take(table.rows).enumerate() {
        let source = table.row(row);
        for (lane, &column) in lanes.iter_mut().zip(columns) {
            *lane = source[column as usize];
        }
    }
}
