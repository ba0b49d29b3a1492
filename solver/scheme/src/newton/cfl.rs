//! Each cell's CFL number: long steps where updates are mild, and short ones where they are not.

use favre_meshes::{Across, Cell};
use rayon::prelude::*;

pub const LEAST: f64 = 1e-5;
const MOST: f64 = 1e12;
/// Beyond this CFL number the time term has no effect, so a cut starts from here.
const EFFECTIVELY_STEADY: f64 = 100.0;
/// The deepest cut after a step that was taken, and the cut after one that was rejected.
const DEEPEST_CUT: f64 = 0.3;
const REJECTION_CUT: f64 = 0.2;
/// How much longer a cell's step may be than its neighbours'.
const NEIGHBOUR_RATIO: f64 = 4.0;

pub fn cut_all(cfl: &mut [f64]) {
    cfl.iter_mut().for_each(|number| *number = REJECTION_CUT * number.min(EFFECTIVELY_STEADY));
}

/// Aims at updates of size `target`, given the sizes that were `asked`. No number grows by more than `growth`.
pub fn adapt(cfl: &mut [f64], cells: &[Cell], asked: &[f64], target: f64, growth: f64) {
    cfl.par_iter_mut().zip(asked).with_min_len(1024).for_each(|(number, asked)| {
        let factor = (target / asked).max(DEEPEST_CUT).min(growth);
        *number =
            (if factor < 1.0 { number.min(EFFECTIVELY_STEADY) } else { *number } * factor).clamp(LEAST, MOST);
    });
    if asked.iter().all(|asked| asked * growth <= target) {
        return;
    }
    for cell in (0..cells.len()).chain((0..cells.len()).rev()) {
        for beyond in cells[cell].neighbours {
            if let Across::Cell(other) = beyond {
                cfl[cell] = cfl[cell].min(NEIGHBOUR_RATIO * cfl[other as usize]);
            }
        }
    }
}
