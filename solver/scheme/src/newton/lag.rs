//! Where the Jacobian leaves out how the turbulence's sources depend on the gradients.
//!
//! The production goes as the strain's square, whose tangent turns negative if the strain falls by half. Behind a
//! moving shock, Newton's method then empties ω. The lag shrinks with the updates, so convergence stays quadratic.

use favre_meshes::{Across, Cell};
use favre_physics::state::{TINY, U, V};
use rayon::prelude::*;

/// A lag keeps at least this share of itself from step to step.
const MEMORY: f64 = 0.5;

/// Each cell's lag is the square of the relative change of its velocity gradient from `old` to `new`, up to 1.
pub fn adapt<const N: usize>(lags: &mut [f64], cells: &[Cell], [old, new]: [&[[f64; N]]; 2]) {
    lags.par_iter_mut().zip(cells).enumerate().with_min_len(1024).for_each(|(n, (lag, cell))| {
        let (mut change, mut size) = (0.0, TINY);
        for (side, beyond) in cell.neighbours.into_iter().enumerate() {
            let Across::Cell(other) = beyond else { continue };
            for i in [U, V] {
                let [before, after] =
                    [old, new].map(|q| (q[other as usize][i] - q[n][i]) / cell.lengths[side / 2]);
                (change, size) = (change + (after - before).powi(2), size + after * after);
            }
        }
        *lag = (change / size).min(1.0).max(MEMORY * *lag);
    });
}

#[cfg(test)]
mod tests {
    use crate::newton::row_of_cells;

    #[test]
    fn it_follows_a_changing_gradient_and_then_fades() {
        let state = |last: f64| [0.0, 1.0, 2.0, 3.0, last].map(|u| [0.0, u, 0.0, 1.0]);
        let (cells, mut lags) = (row_of_cells(5, [1.0; 2]), [0.0; 5]);
        super::adapt(&mut lags, &cells, [&state(9.0), &state(4.0)]);
        assert_eq!(lags, [0.0, 0.0, 0.0, 1.0, 1.0]);
        super::adapt(&mut lags, &cells, [&state(4.0), &state(4.0)]);
        assert_eq!(lags, [0.0, 0.0, 0.0, 0.5, 0.5]);
    }
}
