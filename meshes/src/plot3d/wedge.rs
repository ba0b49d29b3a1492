//! Tells a wedge about an axis from two parallel planes.

use crate::grid::{GridError, Point};

/// The share of the grid's size that single precision leaves uncertain.
const ROUNDING: f64 = 1e-6;

/// A point's place along an axis, and its distance from it.
pub fn meridional(point: [f64; 3], axis: usize) -> Point {
    [point[axis], point[(axis + 1) % 3].hypot(point[(axis + 2) % 3])]
}

/// The axis about which the second plane is the first one turned; `None` if they are parallel. `twins` gives each
/// point of the first with its twin, and `extents` are the first's.
pub fn axis<I: Iterator<Item = [[f64; 3]; 2]>>(
    twins: impl Fn() -> I,
    extents: [f64; 3],
) -> Result<Option<usize>, GridError> {
    let size: f64 = extents.iter().sum();
    let flat = (0..3).rev().min_by(|&a, &b| extents[a].total_cmp(&extents[b])).unwrap_or(2);
    let gaps = || twins().map(|[a, b]| (b[flat] - a[flat]).abs());
    let (least, most) = (gaps().fold(f64::MAX, f64::min), gaps().fold(0.0, f64::max));
    if most - least <= 1e-3 * most {
        return Ok(None);
    }
    let is_axis = |&axis: &usize| {
        // Mirror images keep their distance from both axes in the mirror, but only one opens in proportion to it.
        let opening = most / twins().map(|[a, _]| meridional(a, axis)[1]).fold(0.0, f64::max);
        let kept = |[a, b]: [[f64; 3]; 2]| {
            let gap = (b[flat] - a[flat]).abs();
            let [a, b] = [a, b].map(|point| meridional(point, axis));
            let rounding = ROUNDING * (size + a[0].abs() + a[1]);
            crate::distance(a, b) <= rounding && (gap - opening * a[1]).abs() <= rounding + 1e-3 * most
        };
        axis != flat && twins().all(kept)
    };
    let not_a_wedge =
        "the grid's two planes are not parallel, and are no wedge about the x, y or z axis either";
    (0..3).find(is_axis).map(Some).ok_or(GridError(not_a_wedge.into()))
}
