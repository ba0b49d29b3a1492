//! Detects a stall: steps that bring no new lowest residual, and whose updates cancel.

use rayon::prelude::*;

const CHUNK: usize = 1024;
/// The residual makes a new low by falling to this share of the last.
const NEW_LOW: f64 = 0.7;
/// The steps without a new low after which the iteration is judged.
const STALL_STEPS: usize = 6;
/// A shock or a front on its way leaves the residual level, but the steps add up: to this share of their length.
const LEAST_DRIFT: f64 = 0.5;
/// No one unknown's relative change counts for more than this.
const MOST_MOVE: f64 = 0.7;

pub struct Progress<const N: usize> {
    low: f64,
    /// Since the last new low or the last judgement.
    idle_steps: usize,
    /// The last step's relative changes, their sum over the idle steps, and the sum of their sizes.
    last: Vec<[f32; N]>,
    drift: Vec<[f32; N]>,
    path: f64,
}

fn relative<const N: usize>(change: [f64; N], sizes: &[f64; N]) -> [f32; N] {
    std::array::from_fn(|i| (change[i] / sizes[i]).clamp(-MOST_MOVE, MOST_MOVE) as f32)
}

fn length<const N: usize>(moves: &[[f32; N]]) -> f64 {
    let of_cell = |cell: &[f32; N]| f64::from(cell.iter().map(|part| part.abs()).sum::<f32>());
    let parts: Vec<f64> = moves.par_chunks(CHUNK).map(|cells| cells.iter().map(of_cell).sum()).collect();
    parts.iter().sum()
}

impl<const N: usize> Progress<N> {
    pub fn new(cells: usize) -> Self {
        let still = vec![[0.0; N]; cells];
        Self { low: f64::MAX, idle_steps: 0, last: still.clone(), drift: still, path: 0.0 }
    }

    /// The share of an update to take. One that would undo the last step stops halfway, where a kink in a model lies.
    pub fn share_of_reversal(&self, change: &[[f64; N]], sizes: &[[f64; N]]) -> f64 {
        let dot = |a: &[f32; N], b: &[f32; N]| f64::from((0..N).map(|i| a[i] * b[i]).sum::<f32>());
        let add = |a: [f64; 3], b: [f64; 3]| std::array::from_fn(|n| a[n] + b[n]);
        let cells = (change, sizes, &self.last).into_par_iter();
        let parts = cells.fold_chunks_with(CHUNK, [0.0; 3], |sums, (change, sizes, last)| {
            let next = relative(*change, sizes);
            add(sums, [dot(&next, &next), dot(last, last), dot(&next, last)])
        });
        let [now, before, onward] = parts.collect::<Vec<_>>().into_iter().fold([1e-99, 1e-99, 0.0], add);
        let (cosine, along) = (onward / (now * before).sqrt(), onward / before);
        if cosine < -0.6 && along < -0.4 { (-0.5 / along).min(0.7) } else { 1.0 }
    }

    pub fn record(&mut self, [old, new]: [&[[f64; N]]; 2], sizes: &[[f64; N]]) {
        let cells = (&mut self.last, &mut self.drift, old, new, sizes).into_par_iter().with_min_len(CHUNK);
        cells.for_each(|(last, drift, old, new, sizes)| {
            *last = relative(std::array::from_fn(|i| new[i] - old[i]), sizes);
            (0..N).for_each(|i| drift[i] += last[i]);
        });
        self.path += length(&self.last);
    }

    /// Called once for each step, with the residual after it.
    pub fn has_stalled(&mut self, residual: f64) -> bool {
        self.idle_steps += 1;
        let is_low = residual < NEW_LOW * self.low;
        if !is_low && self.idle_steps < STALL_STEPS {
            return false;
        }
        let has_stalled = !is_low && length(&self.drift) <= LEAST_DRIFT * self.path;
        self.restart(residual);
        has_stalled
    }

    /// Judges the steps to come on their own.
    pub fn restart(&mut self, residual: f64) {
        self.drift.fill([0.0; N]);
        (self.low, self.idle_steps, self.path) = (residual, 0, 0.0);
    }
}
