//! Flexible GMRES (Saad 1993). A Newton step needs only a few digits, so its vectors are in single precision.

use favre_numbers::lanes::{Kernel, Lanes, Simd};
use rayon::prelude::*;

/// Sums are taken in chunks of this size and then in order, whatever the number of threads.
const CHUNK: usize = 4096;
/// The iteration restarts once its vectors fill this many bytes, but not before this many iterations.
const MOST_BYTES: usize = 100_000_000;
const SHORTEST_CYCLE: usize = 20;

pub trait Operator {
    fn precondition(&mut self, b: &[f32], x: &mut [f32]);
    fn multiply(&mut self, x: &[f32], product: &mut [f32]);
}

#[derive(Debug, Clone, Copy)]
pub struct Outcome {
    pub iterations: usize,
    /// The residual's norm over the right-hand side's; NaN if the iteration broke down.
    pub reduction: f64,
}

impl Outcome {
    /// Whether too much is left for a Newton step to go well.
    pub fn is_poor(self) -> bool {
        self.reduction.is_nan() || self.reduction > 0.2
    }
}

pub struct Gmres {
    basis: Vec<Vec<f32>>,
    directions: Vec<Vec<f32>>,
    /// In bytes.
    room: usize,
    simd: Simd,
}

impl Gmres {
    pub fn new(simd: Simd) -> Self {
        Self { basis: Vec::new(), directions: Vec::new(), room: MOST_BYTES, simd }
    }

    /// Reduces the residual of A x = b by `tolerance`, in at most `limit` iterations, starting from x = 0.
    pub fn solve(
        &mut self,
        a: &mut dyn Operator,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
        limit: usize,
    ) -> Outcome {
        let length = (self.room / size_of_val(b)).max(SHORTEST_CYCLE);
        x.par_chunks_mut(CHUNK).for_each(|x| x.fill(0.0));
        let mut outcome = self.cycle(a, b, x, tolerance, limit.min(length));
        while outcome.iterations < limit && outcome.reduction > tolerance {
            let (guess, product) = (&mut self.directions[0], &mut self.basis[0]);
            guess.par_iter_mut().zip(&*x).with_min_len(CHUNK).for_each(|(guess, x)| *guess = *x as f32);
            a.multiply(guess, product);
            let rest: Vec<f64> =
                b.par_iter().zip(product).map(|(b, product)| b - f64::from(*product)).collect();
            let more = self.cycle(
                a,
                &rest,
                x,
                tolerance / outcome.reduction,
                (limit - outcome.iterations).min(length),
            );
            outcome = Outcome {
                iterations: outcome.iterations + more.iterations,
                reduction: outcome.reduction * more.reduction,
            };
        }
        outcome
    }

    /// The same without a restart. It adds its solution to `x`.
    fn cycle(
        &mut self,
        a: &mut dyn Operator,
        b: &[f64],
        x: &mut [f64],
        tolerance: f64,
        limit: usize,
    ) -> Outcome {
        let norm = b
            .par_chunks(CHUNK)
            .map(|b| b.iter().map(|b| b * b).sum())
            .collect::<Vec<f64>>()
            .iter()
            .sum::<f64>()
            .sqrt();
        if norm == 0.0 {
            return Outcome { iterations: 0, reduction: 0.0 };
        }
        reserve(&mut self.basis, 0, b.len());
        self.basis[0].par_iter_mut().zip(b).with_min_len(CHUNK).for_each(|(v, b)| *v = (b / norm) as f32);
        let mut least_squares = LeastSquares::default();
        let (mut iterations, mut reduction) = (0, 1.0);
        while iterations < limit && reduction > tolerance {
            reserve(&mut self.directions, iterations, b.len());
            reserve(&mut self.basis, iterations + 1, b.len());
            a.precondition(&self.basis[iterations], &mut self.directions[iterations]);
            a.multiply(&self.directions[iterations], &mut self.basis[iterations + 1]);
            iterations += 1;
            reduction = least_squares.push(self.orthonormalise(iterations));
        }
        let factors: Vec<f64> = least_squares.solve().iter().map(|factor| factor * norm).collect();
        x.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, x)| {
            for (direction, factor) in self.directions.iter().zip(&factors) {
                x.iter_mut().zip(&direction[chunk * CHUNK..]).for_each(|(x, &z)| *x += factor * f64::from(z));
            }
        });
        Outcome { iterations, reduction }
    }

    /// Classical Gram-Schmidt, repeated if it cancels most of the vector. Returns the Hessenberg matrix's column.
    fn orthonormalise(&mut self, newest: usize) -> Vec<f64> {
        let (known, rest) = self.basis.split_at_mut(newest);
        let (known, vector, simd) = (&*known, &mut rest[0], self.simd);
        let mut column = vec![0.0; newest + 1];
        for _ in 0..2 {
            let project =
                |(chunk, part): (usize, &[f32])| simd.run(Project { known, offset: chunk * CHUNK, part });
            let partial: Vec<Vec<f64>> = vector.par_chunks(CHUNK).enumerate().map(project).collect();
            let shares: Vec<f64> = (0..newest).map(|n| partial.iter().map(|sums| sums[n]).sum()).collect();
            let remove =
                |(chunk, part)| simd.run(Remove { known, offset: chunk * CHUNK, shares: &shares, part });
            let squares: Vec<f64> = vector.par_chunks_mut(CHUNK).enumerate().map(remove).collect();
            column.iter_mut().zip(&shares).for_each(|(entry, share)| *entry += share);
            column[newest] = squares.iter().sum::<f64>().sqrt();
            if column[newest].powi(2) > 1e-3 * shares.iter().map(|share| share * share).sum::<f64>() {
                break;
            }
        }
        let factor = column[newest].recip() as f32;
        vector.par_chunks_mut(CHUNK).for_each(|part| part.iter_mut().for_each(|entry| *entry *= factor));
        column
    }
}

fn reserve(vectors: &mut Vec<Vec<f32>>, number: usize, length: usize) {
    if vectors.len() <= number {
        vectors.push(vec![0.0; length]);
    }
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let ((a_packs, a_rest), (b_packs, b_rest)) = (a.as_chunks::<32>(), b[..a.len()].as_chunks::<32>());
    let mut sums = [0.0; 32];
    for (a, b) in a_packs.iter().zip(b_packs) {
        for lane in 0..32 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).map(f64::from).sum()
}

/// A chunk's products with each known vector.
struct Project<'a> {
    known: &'a [Vec<f32>],
    offset: usize,
    part: &'a [f32],
}

impl Kernel for Project<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Vec<f64> {
        let mut products = Vec::with_capacity(self.known.len());
        for vector in self.known {
            products.push(dot(self.part, &vector[self.offset..]));
        }
        products
    }
}

/// Subtracts the known vectors' shares from a chunk, and returns its squared norm.
struct Remove<'a> {
    known: &'a [Vec<f32>],
    offset: usize,
    shares: &'a [f64],
    part: &'a mut [f32],
}

impl Kernel for Remove<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<L: Lanes>(self) -> f64 {
        for (vector, &share) in self.known.iter().zip(self.shares) {
            for (entry, known) in self.part.iter_mut().zip(&vector[self.offset..]) {
                *entry -= share as f32 * known;
            }
        }
        dot(self.part, self.part)
    }
}

/// The Hessenberg least-squares problem, kept triangular by Givens rotations.
#[derive(Default)]
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    right_side: Vec<f64>,
    remainder: Option<f64>,
}

impl LeastSquares {
    /// Returns the relative residual.
    fn push(&mut self, mut column: Vec<f64>) -> f64 {
        for (n, &(cos, sin)) in self.rotations.iter().enumerate() {
            (column[n], column[n + 1]) =
                (cos * column[n] + sin * column[n + 1], cos * column[n + 1] - sin * column[n]);
        }
        let (last, remainder) = (self.columns.len(), self.remainder.unwrap_or(1.0));
        let length = column[last].hypot(column[last + 1]);
        let (cos, sin) = (column[last] / length, column[last + 1] / length);
        column[last] = length;
        self.rotations.push((cos, sin));
        self.columns.push(column);
        self.right_side.push(cos * remainder);
        self.remainder.insert(-sin * remainder).abs()
    }

    fn solve(mut self) -> Vec<f64> {
        for (n, column) in self.columns.iter().enumerate().rev() {
            self.right_side[n] /= column[n];
            (0..n).for_each(|row| self.right_side[row] -= column[row] * self.right_side[n]);
        }
        self.right_side
    }
}

#[cfg(test)]
mod tests {
    use super::{Gmres, Operator, SHORTEST_CYCLE, Simd};

    /// Upwind convection with a little decay. Without a preconditioner, each iteration carries the solution one cell.
    struct Convection;

    impl Operator for Convection {
        fn precondition(&mut self, b: &[f32], x: &mut [f32]) {
            x.copy_from_slice(b);
        }

        fn multiply(&mut self, x: &[f32], product: &mut [f32]) {
            (0..x.len()).for_each(|n| product[n] = x[n] - n.checked_sub(1).map_or(0.0, |up| 0.9 * x[up]));
        }
    }

    #[test]
    fn a_solve_that_runs_out_of_room_restarts_and_ends_right() {
        let (mut gmres, mut b, mut x) =
            (Gmres { room: 0, ..Gmres::new(Simd::best()) }, [0.0; 200], [7.0; 200]);
        b[0] = 1.0;
        let outcome = gmres.solve(&mut Convection, &b, &mut x, 1e-5, 160);
        assert!(outcome.iterations > SHORTEST_CYCLE && outcome.reduction <= 1e-5, "{outcome:?}");
        assert_eq!(gmres.directions.len(), SHORTEST_CYCLE);
        assert!(x.iter().zip(0..).all(|(x, n)| (x - 0.9_f64.powi(n)).abs() < 1e-4), "{x:?}");
    }
}
