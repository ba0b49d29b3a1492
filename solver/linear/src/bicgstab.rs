//! BiCGStab (van der Vorst 1992), for solves to many digits. Unlike GMRES it keeps only a few vectors, so they can be
//! in double precision, and many right sides can go side by side and share each reading of the matrix.

use rayon::prelude::*;
use std::array::from_fn;

/// Sums are taken in chunks of this many entries and then in order, whatever the number of threads.
const CHUNK: usize = 1024;
/// A solve has stalled if this many iterations do not halve its worst residual.
const PATIENCE: usize = 300;
/// The minimising step acts as if this were the least cosine between a residual and its product. A shorter step
/// would lose the recurrence's accuracy (Sleijpen and van der Vorst 1995).
const LEAST_COSINE: f64 = 0.7;

/// One number for each of `W` right sides.
type Each<const W: usize> = [f64; W];
type Narrow<const W: usize> = [f32; W];

/// For `W` right sides at once.
pub struct BiCgStab<'a, const W: usize> {
    pub precondition: &'a mut (dyn FnMut(&[Narrow<W>], &mut [Narrow<W>]) + Send),
    pub multiply: &'a (dyn Fn(&[Each<W>], &mut [Each<W>]) + Sync),
}

#[inline(always)]
fn times<const W: usize>(a: &Each<W>, b: &Each<W>) -> Each<W> {
    from_fn(|lane| a[lane] * b[lane])
}

/// The sums of the two `terms` of all the items.
fn sums<I: IndexedParallelIterator, const W: usize>(
    items: I,
    terms: impl Fn(I::Item) -> [Each<W>; 2] + Send + Sync,
) -> [Each<W>; 2] {
    let add = |a: [Each<W>; 2], b: [Each<W>; 2]| from_fn(|n| from_fn(|lane| a[n][lane] + b[n][lane]));
    let parts: Vec<_> =
        items.fold_chunks(CHUNK, || [[0.0; W]; 2], |sum, item| add(sum, terms(item))).collect();
    parts.into_iter().fold([[0.0; W]; 2], add)
}

/// The shadow residual. It follows no pattern, since a right side may lie in a few cells.
#[inline(always)]
fn shadow(entry: usize) -> f64 {
    f64::from((entry as u32 + 1).wrapping_mul(0x9e37_79b9).rotate_left(13).wrapping_mul(0x85eb_ca6b) as i32)
}

/// A search direction after the preconditioner, with room for its single-precision forms.
struct Direction<const W: usize> {
    entries: Vec<Each<W>>,
    narrow: [Vec<Narrow<W>>; 2],
}

impl<const W: usize> BiCgStab<'_, W> {
    /// The solution for each right side, to a relative `tolerance`. `None` if the solve stalls.
    pub fn solve(&mut self, right_sides: &[Vec<f64>], tolerance: f64) -> Option<Vec<Vec<f64>>> {
        let mut solutions = Vec::new();
        for sides in right_sides.chunks(W) {
            let norm = |b: &Vec<f64>| b.iter().map(|b| b * b).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            let norms: Vec<f64> = sides.par_iter().map(norm).collect();
            let entry = |n: usize| from_fn(|lane| sides.get(lane).map_or(0.0, |b| b[n] / norms[lane]));
            let x = self.iterate((0..sides[0].len()).into_par_iter().map(entry).collect(), tolerance)?;
            let solution = |(lane, norm): (usize, &f64)| x.iter().map(|x| x[lane] * norm).collect::<Vec<_>>();
            solutions.par_extend(norms.par_iter().enumerate().map(solution));
        }
        Some(solutions)
    }

    /// Each of the residuals `r` starts with a length of 1 or 0.
    fn iterate(&mut self, mut r: Vec<Each<W>>, tolerance: f64) -> Option<Vec<Each<W>>> {
        let zeros = || vec![[0.0; W]; r.len()];
        let (mut x, mut p, mut v, mut t) = (zeros(), zeros(), zeros(), zeros());
        let mut z = Direction { entries: zeros(), narrow: [(); 2].map(|()| vec![[0.0; W]; r.len()]) };
        // Gives the residuals' squares, and their products with the shadow.
        let mut advance = |r: &mut [Each<W>], step: Each<W>, z: &[Each<W>], product: &[Each<W>]| {
            sums((&mut x, r, z, product).into_par_iter().enumerate(), |(n, (x, r, z, product))| {
                *x = from_fn(|lane| x[lane] + step[lane] * z[lane]);
                *r = from_fn(|lane| r[lane] - step[lane] * product[lane]);
                [times(r, r), times(r, &[shadow(n); W])]
            })
        };
        let [mut squares, mut rho] = advance(&mut r, [0.0; W], &z.entries, &v);
        // A residual that has converged takes no more steps.
        let if_open = |squares: Each<W>, value: &dyn Fn(usize) -> f64| -> Each<W> {
            from_fn(|lane| if squares[lane] <= tolerance * tolerance { 0.0 } else { value(lane) })
        };
        let (mut beta, mut omega, mut mark, mut waited) = ([0.0; W], [0.0; W], f64::MAX, 0);
        loop {
            let worst = squares.into_iter().fold(0.0, f64::max).sqrt();
            (mark, waited) = if worst < 0.5 * mark { (worst, 0) } else { (mark, waited + 1) };
            if waited > PATIENCE || !squares.iter().all(|square| square.is_finite()) {
                return None;
            } else if worst <= tolerance {
                return Some(x);
            }
            (&mut p, &r, &v).into_par_iter().with_min_len(CHUNK).for_each(|(p, r, v)| {
                *p = from_fn(|lane| r[lane] + beta[lane] * (p[lane] - omega[lane] * v[lane]));
            });
            self.follow(&p, &mut z, &mut v);
            let [sigma, _] = sums(v.par_iter().enumerate(), |(n, v)| [times(v, &[shadow(n); W]), [0.0; W]]);
            let alpha = if_open(squares, &|lane| rho[lane] / sigma[lane]);
            [squares, _] = advance(&mut r, alpha, &z.entries, &v);

            self.follow(&r, &mut z, &mut t);
            let [along, of_t] = sums((&t, &r).into_par_iter(), |(t, r)| [times(t, r), times(t, t)]);
            omega = if_open(squares, &|lane| {
                let least = LEAST_COSINE * (of_t[lane] * squares[lane]).sqrt();
                along[lane].abs().max(least).copysign(along[lane]) / of_t[lane]
            });
            [squares, rho] = advance(&mut r, omega, &z.entries, &t);
            beta = if_open(squares, &|lane| rho[lane] / (sigma[lane] * omega[lane]));
        }
    }

    /// Preconditions a `vector`, and gives the `product` of the direction that results.
    fn follow(&mut self, vector: &[Each<W>], direction: &mut Direction<W>, product: &mut [Each<W>]) {
        let Direction { entries, narrow: [before, after] } = direction;
        before
            .par_iter_mut()
            .zip(vector)
            .with_min_len(CHUNK)
            .for_each(|(to, from)| *to = from_fn(|lane| from[lane] as f32));
        (self.precondition)(before, after);
        entries
            .par_iter_mut()
            .zip(&*after)
            .with_min_len(CHUNK)
            .for_each(|(to, from)| *to = from_fn(|lane| from[lane].into()));
        (self.multiply)(entries, product);
    }
}

#[cfg(test)]
mod tests {
    /// Upwind convection round a ring, with some decay.
    fn solve<const W: usize>(right_sides: &[Vec<f64>], decay: f64) -> Option<Vec<Vec<f64>>> {
        let multiply = &|x: &[[f64; W]], product: &mut [[f64; W]]| {
            for n in 0..x.len() {
                product[n] =
                    std::array::from_fn(|lane| x[n][lane] - decay * x[(n + x.len() - 1) % x.len()][lane]);
            }
        };
        super::BiCgStab { precondition: &mut |b, x| x.copy_from_slice(b), multiply }.solve(right_sides, 1e-12)
    }

    #[test]
    fn right_sides_of_any_size_are_solved_beyond_single_precision() {
        let pulses = [(0, 1.0), (0, 1e-30), (5, 0.0), (2, 1e9), (90, -3.0), (3, 1.0)];
        let right_sides = pulses.map(|(at, size)| (0..300).map(|n| size * f64::from(n == at)).collect());
        for solutions in [solve::<1>(&right_sides, 0.8), solve::<4>(&right_sides, 0.8)] {
            for (x, (at, size)) in solutions.unwrap().iter().zip(pulses) {
                let exact = |n: usize| size * 0.8_f64.powi(((n + 300 - at) % 300) as i32);
                assert!((0..300).all(|n| (x[n] - exact(n)).abs() <= 1e-11 * size.abs()), "{at}: {x:?}");
            }
        }
    }

    #[test]
    fn a_system_without_a_solution_gives_none() {
        assert!(solve::<1>(&[vec![1.0; 50]], 1.0).is_none());
        assert!(solve::<4>(&[vec![1.0; 50], vec![f64::NAN; 50]], 0.5).is_none());
    }
}
