//! Keeps the cells that a shock is leaving from falling below the pressure ahead of it.
//!
//! Newton's method takes them far beyond that, towards a vacuum, and the cuts that follow would hold the shock up.

use favre_meshes::{Across, Cell};
use favre_physics::state::{Medium, PRESSURE, TURBULENCE};
use rayon::prelude::*;

/// A cell lies in a shock's foot if its pressure is this many times its lowest neighbour's.
const LEAST_JUMP: f64 = 1.1;
/// It may fall to this share of where that neighbour is going,
const UNDERSHOOT: f64 = 0.95;
/// whose own fall counts up to this share.
const MOST_FALL_AHEAD: f64 = 0.3;

/// Shortens the mean flow's `change` in such cells.
pub fn hold<const N: usize>(medium: &Medium, cells: &[Cell], q: &[[f64; N]], change: &mut [[f64; N]]) {
    let pressure = |cell: usize| medium.pressure_of(&q[cell]);
    let share = |cell: usize| {
        let (own, fall) = (pressure(cell), -change[cell][PRESSURE]);
        if fall <= (1.0 - UNDERSHOOT / LEAST_JUMP) * own {
            return None;
        }
        let number = |beyond| if let Across::Cell(other) = beyond { Some(other as usize) } else { None };
        let neighbours = cells[cell].neighbours.into_iter().filter_map(number);
        let lowest = neighbours.min_by(|&a, &b| pressure(a).total_cmp(&pressure(b)))?;
        let ahead = pressure(lowest);
        let room =
            own - UNDERSHOOT * (ahead + change[lowest][PRESSURE].max(-MOST_FALL_AHEAD * ahead).min(0.0));
        (own > LEAST_JUMP * ahead && fall > room).then(|| (cell, room / fall))
    };
    let held: Vec<(usize, f64)> =
        (0..cells.len()).into_par_iter().with_min_len(4096).filter_map(share).collect();
    for (cell, share) in held {
        change[cell][..TURBULENCE].iter_mut().for_each(|part| *part *= share);
    }
}
