//! What the scheme's kernels need of a number beyond arithmetic.

use super::lanes::Lanes;
use super::{Dual, Real};

/// A pack, a pack with its derivative, or a traced number.
pub trait Number: Real {
    /// The type of what does not vary, such as the geometry.
    type Plain: Number;
    /// The rows of a table that it fills.
    const ROWS: usize;

    fn constant(value: Self::Plain) -> Self;
    /// Its rows lie `stride` apart.
    fn read(values: &[f64], stride: usize) -> Self;
    /// Row 0 is its value.
    fn row(self, row: usize) -> Self::Plain;

    #[inline(always)]
    fn times(self, factor: Self::Plain) -> Self {
        self * Self::constant(factor)
    }

    /// The same value. If it carries a derivative, that loses the share `lag`.
    #[inline(always)]
    fn lagged(self, _lag: Self::Plain) -> Self {
        self
    }
}

impl<L: Lanes> Number for L {
    type Plain = L;
    const ROWS: usize = 1;

    #[inline(always)]
    fn constant(value: L) -> L {
        value
    }

    #[inline(always)]
    fn read(values: &[f64], _: usize) -> L {
        L::load(values)
    }

    #[inline(always)]
    fn row(self, _: usize) -> L {
        self
    }
}

impl<L: Lanes> Number for Dual<L> {
    type Plain = L;
    const ROWS: usize = 2;

    #[inline(always)]
    fn constant(value: L) -> Self {
        Dual::constant(value)
    }

    #[inline(always)]
    fn read(values: &[f64], stride: usize) -> Self {
        Self::new(L::load(values), L::load(&values[stride..]))
    }

    #[inline(always)]
    fn row(self, row: usize) -> L {
        if row == 0 { self.value } else { self.slope }
    }

    #[inline(always)]
    fn times(self, factor: L) -> Self {
        Self::new(self.value * factor, self.slope * factor)
    }

    #[inline(always)]
    fn lagged(self, lag: L) -> Self {
        Self::new(self.value, self.slope * lag.complement())
    }
}
