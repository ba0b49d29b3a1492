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

#[cfg(test)]
mod tests {
    use crate::newton::row_of_cells;
    use favre_physics::gas::Gas;
    use favre_physics::state::{FlowState, Medium};

    #[test]
    fn a_cell_that_a_shock_leaves_stops_near_the_pressure_ahead() {
        let ahead = FlowState {
            pressure: 100.0,
            velocity: [900.0, 0.0],
            temperature: 70.0,
            stress: [0.0; 4],
            dissipation: 0.0,
        };
        let q = [0.0, 0.0, 100.0, 900.0].map(|excess| [excess, 0.0, 0.0, 0.0]);
        let mut change = [-50.0, 0.0, -210.0, -300.0].map(|pressure| [pressure, 8.0, 0.0, 0.0]);
        super::hold(&Medium::new(Gas::AIR, ahead), &row_of_cells(4, [1.0; 2]), &q, &mut change);
        assert_eq!(
            change.map(|cell| [cell[0], cell[1]]),
            [[-50.0, 8.0], [0.0, 8.0], [-105.0, 4.0], [-300.0, 8.0]]
        );
    }
}
