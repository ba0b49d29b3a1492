//! Hurries a march that creeps in one direction, as it does while a separation finds its size.
//!
//! Two successive updates give a secant along that direction, as in Anderson's (1965) mixing. Past a fold they grow
//! and the secant's root lies behind, so the leap goes onward instead, as the flow would in time.

use super::progress::Progress;
use rayon::prelude::*;

/// An update is in line with the last step above this cosine, and a leap needs this many of them in a row.
const LEAST_COSINE: f64 = 0.7;
const LEAST_IN_LINE: usize = 2;
/// A leap is at most this many times the last step, and of at most this size.
const MOST_GROWTH: f64 = 2.5;
const MOST_SIZE: f64 = 0.5;
/// The secant's update is not believed to shrink below this share of the step.
const LEAST_GAIN: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Heading {
    Unsteady,
    /// In line with the last steps, and left as it is.
    Onward,
    Leap,
}

#[derive(Default)]
pub struct Extrapolation<const N: usize> {
    /// The last update, as the linear solver gave it.
    proposed: Vec<[f64; N]>,
    in_line: usize,
}

impl<const N: usize> Extrapolation<N> {
    /// Lengthens `change` if it goes on as the last steps went. `last_size` is the last one's: above 1 if it was cut.
    pub fn extend(
        &mut self,
        change: &mut [[f64; N]],
        sizes: &[[f64; N]],
        progress: &Progress<N>,
        last_size: f64,
    ) -> Heading {
        let now = progress.bearing(change, sizes);
        let earlier = std::mem::replace(&mut self.proposed, change.to_vec());
        self.in_line = if now.cosine > LEAST_COSINE { self.in_line + 1 } else { 0 };
        if self.in_line < LEAST_IN_LINE || last_size >= 1.0 {
            return Heading::Unsteady;
        }
        // Lengths are in units of the last step, over which the update has shrunk by this much.
        let shrinkage = progress.bearing(&earlier, sizes).along - now.along;
        let to_root = if shrinkage > 0.0 { now.along / shrinkage } else { f64::INFINITY };
        let length = to_root.min(MOST_GROWTH).min(MOST_SIZE / last_size);
        let weight = (length - now.along) / (1.0 - shrinkage).max(LEAST_GAIN);
        if weight <= 0.0 {
            return Heading::Onward;
        }
        let cells = (change, earlier, progress.last(), sizes).into_par_iter().with_min_len(1024);
        cells.for_each(|(change, earlier, last, sizes)| {
            (0..N)
                .for_each(|i| change[i] += weight * (change[i] + f64::from(last[i]) * sizes[i] - earlier[i]));
        });
        Heading::Leap
    }
}
