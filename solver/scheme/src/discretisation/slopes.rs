//! A cell's gradients and limited slopes, from its own values and its four neighbours'.

use super::lane_table::Pack;
use super::limiter::limiters;
use super::patch::cell_row;
use super::shock::{shock_weight, slope_share, splitting_share, steepness};
use favre_numbers::{Number, Real};
use favre_physics::state::{Medium, PRESSURE, TURBULENCE, V};
use favre_physics::unknowns::Layout;

pub struct Slopes<T, const N: usize> {
    /// The change across the cell, in each grid direction.
    pub limited: [[T; N]; 2],
    /// The share of the split flux, in each grid direction.
    pub splitting: [T; 2],
    /// Along x and y.
    pub gradient: [[T; 2]; N],
}

impl<T: Number, const N: usize> Slopes<T, N> {
    #[inline(always)]
    pub fn new(
        medium: &Medium,
        layout: &Layout<N>,
        [geometry, values]: [Pack<'_>; 2],
        beyond: [Pack<'_>; 4],
    ) -> Self {
        let (q, zero) = (values.numbers::<T, N>(), T::of(0.0));
        let (mut central, mut limited) = ([[zero; N]; 2], [[zero; N]; 2]);
        let (mut steep, mut radial_kept, mut splitting) = ([zero; 2], [zero; 2], [zero; 2]);
        for axis in 0..2 {
            let (mut a, mut b) = (beyond[2 * axis].numbers::<T, N>(), beyond[2 * axis + 1].numbers::<T, N>());
            steep[axis] = steepness(medium, [&a, &q, &b]);
            let share: T::Plain = geometry.number(cell_row::LOWER_SHARE + axis);
            for i in 0..N {
                let row =
                    2 * axis + if i == PRESSURE { cell_row::PRESSURE_STRETCH } else { cell_row::STRETCH };
                let (below, above): (T::Plain, T::Plain) = (geometry.number(row), geometry.number(row + 1));
                (a[i], b[i]) = ((q[i] - a[i]).times(below), (b[i] - q[i]).times(above));
                central[axis][i] = b[i] + (a[i] - b[i]).times(share);
            }
            let mut kept = limiters(medium, layout, &q, &a, &b);
            let calm = slope_share(medium, &q, steep[axis]);
            for share in &mut kept[..TURBULENCE] {
                *share = *share * calm;
            }
            radial_kept[axis] = kept[V];
            for i in 0..N {
                limited[axis][i] = central[axis][i] * kept[i];
            }
        }
        for axis in 0..2 {
            let across = steep[1 - axis].times(geometry.number(cell_row::SHOCK_SHARE + axis));
            let shock = shock_weight(steep[axis]);
            if shock.is_any_positive() {
                for slope in &mut limited[axis] {
                    *slope = *slope * shock.complement();
                }
            }
            // Where the slope is lost, v/r is held constant and not v. A jump in v has a numerical pressure that
            // no hoop stress balances, and on the axis it would bend a bow shock.
            let fanning: T::Plain = geometry.number(cell_row::FANNING + axis);
            if (fanning * fanning).is_any_positive() {
                let lost = (radial_kept[axis] * shock.complement()).complement();
                limited[axis][V] = limited[axis][V] + q[V].times(fanning) * lost;
            }
            splitting[axis] = splitting_share(shock, shock_weight(across));
        }
        let mut gradient = [[zero; 2]; N];
        for x in 0..2 {
            let metric: [T::Plain; 2] =
                [geometry.number(cell_row::METRIC + x), geometry.number(cell_row::METRIC + 2 + x)];
            for i in 0..N {
                gradient[i][x] = central[0][i].times(metric[0]) + central[1][i].times(metric[1]);
            }
        }
        Self { limited, splitting, gradient }
    }
}
