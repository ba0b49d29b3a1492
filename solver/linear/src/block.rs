//! Small dense blocks in single precision, written so that the compiler keeps their columns in SIMD registers.

/// A cell's `N` entries in each of `W` vectors.
pub type Values<const N: usize, const W: usize> = [[f32; W]; N];

/// Column-major: `block.0[j][i]` is row i of column j.
#[derive(Debug, Clone, Copy)]
pub struct Block<const N: usize>(pub [[f32; N]; N]);

impl<const N: usize> Block<N> {
    pub const ZERO: Self = Self([[0.0; N]; N]);

    #[inline(always)]
    pub fn entries(&self) -> &[f32] {
        self.0.as_flattened()
    }

    /// Adds a multiple of the block with which `entries` begins.
    #[inline(always)]
    pub fn add_scaled(&mut self, entries: &[f32], factor: f32) {
        for (entry, addend) in self.0.as_flattened_mut().iter_mut().zip(&entries[..N * N]) {
            *entry += factor * addend;
        }
    }

    /// A x. Two partial sums halve the chain of dependent additions.
    #[inline(always)]
    pub fn apply(&self, x: &[f32; N]) -> [f32; N] {
        let mut sums = [scaled(&self.0[0], x[0]), scaled(&self.0[1], x[1])];
        for j in 2..N {
            sums[j % 2] = add(sums[j % 2], scaled(&self.0[j], x[j]));
        }
        add(sums[0], sums[1])
    }

    /// A x for `W` vectors at once.
    #[inline(always)]
    pub fn apply_to<const W: usize>(&self, x: &Values<N, W>) -> Values<N, W> {
        let mut product = [[0.0; W]; N];
        if W == 1 {
            product.as_flattened_mut().copy_from_slice(&self.apply(&x.as_flattened().as_chunks().0[0]));
            return product;
        }
        for j in 0..N {
            for i in 0..N {
                product[i] = add(product[i], scaled(&x[j], self.0[j][i]));
            }
        }
        product
    }

    /// b − A x
    #[inline(always)]
    pub fn take_from<const W: usize>(&self, b: Values<N, W>, x: &Values<N, W>) -> Values<N, W> {
        difference(b, self.apply_to(x))
    }

    pub fn transposed(&self) -> Self {
        Self(std::array::from_fn(|j| self.0.map(|column| column[j])))
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        for j in 0..N {
            product.0[j] = self.apply(&other.0[j]);
        }
        product
    }

    /// By Gauss-Jordan elimination on the columns, with pivoting. A singular block gives infinities or NaN.
    #[inline(always)]
    pub fn inverse(&self) -> Self {
        let (mut a, mut swaps) = (self.0, [0; N]);
        for k in 0..N {
            let mut best = k;
            for j in k + 1..N {
                best = if a[j][k].abs() > a[best][k].abs() { j } else { best };
            }
            a.swap(k, best);
            swaps[k] = best;
            let reciprocal = a[k][k].recip();
            // With the pivot's own place cleared in each column, the inverse builds up where the matrix was.
            let unit = std::array::from_fn(|i| f32::from(i == k));
            let keep = subtract([1.0; N], unit);
            let pivot = scaled(&add(multiply(a[k], &keep), unit), reciprocal);
            for column in &mut a {
                *column = subtract(multiply(*column, &keep), scaled(&pivot, column[k]));
            }
            a[k] = pivot;
        }
        for k in (0..N).rev().filter(|&k| swaps[k] != k) {
            for column in &mut a {
                column.swap(k, swaps[k]);
            }
        }
        Self(a)
    }
}

macro_rules! entrywise {
    ($name:ident, $other:ty, $operator:tt) => {
        #[inline(always)]
        pub fn $name<const N: usize>(mut a: [f32; N], b: $other) -> [f32; N] {
            for i in 0..N {
                a[i] $operator b[i];
            }
            a
        }
    };
}

entrywise!(add, [f32; N], +=);
entrywise!(subtract, [f32; N], -=);
entrywise!(multiply, &[f32; N], *=);

#[inline(always)]
pub fn difference<const N: usize, const W: usize>(mut a: Values<N, W>, b: Values<N, W>) -> Values<N, W> {
    for i in 0..N {
        a[i] = subtract(a[i], b[i]);
    }
    a
}

#[inline(always)]
pub fn scaled<const N: usize>(a: &[f32; N], factor: f32) -> [f32; N] {
    multiply(*a, &[factor; N])
}

#[cfg(test)]
mod tests {
    use super::Block;

    #[test]
    fn the_inverse_pivots_past_a_zero_diagonal() {
        let block = Block([[0.0, 2.0, 1.0], [1.0, 0.0, 3.0], [4.0, -1.0, 0.0]]);
        let product = block.times(&block.inverse());
        for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
            assert!((product.0[j][i] - f32::from(i == j)).abs() < 1e-6, "{product:?}");
        }
    }
}
