//! Applies a Newton update so that the state stays physical. Small updates pass unchanged, so the answer is never
//! edited.

use favre_physics::closure::realizability::flatness;
use favre_physics::state::{
    Medium, PRESSURE, SCALE, TEMPERATURE, TURBULENCE, U, V, has_stresses, set_stress, stress,
};

/// The largest relative change of pressure and temperature in a step, and of velocity over the reference speed.
const MEAN_FLOW_LIMIT: f64 = 0.3;
/// The largest factor by which a turbulence unknown grows or shrinks in a step.
const TURBULENCE_LIMIT: f64 = 5.0;

/// The factor by which a positive quantity changes, where Newton's method asks for 1 + `change`.
fn bounded_factor(change: f64) -> f64 {
    let factor = if change > -0.5 { 1.0 + change } else { -0.25 / change };
    factor.clamp(TURBULENCE_LIMIT.recip(), TURBULENCE_LIMIT)
}

/// Above 1 for a relative change that calls for a shorter time step.
fn severity(change: f64) -> f64 {
    if change > 0.0 { change / 6.0 } else { -change / 1.5 }
}

/// The new state, and the size of the update that was asked for: above 1 if it had to be cut.
pub fn advance<const N: usize>(
    medium: &Medium,
    positive: bool,
    q: &[f64; N],
    change: &[f64; N],
    sizes: &[f64; N],
) -> ([f64; N], f64) {
    let relative = [
        change[PRESSURE] / medium.pressure_of(q),
        change[TEMPERATURE] / medium.temperature_of(q),
        change[U].hypot(change[V]) / sizes[U],
    ];
    let mut size = relative.iter().fold(0.0, |size: f64, part| size.max(part.abs())) / MEAN_FLOW_LIMIT;
    let share = size.max(1.0).recip();
    let mut next: [f64; N] = std::array::from_fn(|i| q[i] + share * change[i]);
    for i in (TURBULENCE..N).filter(|&i| !has_stresses(N) || i == TURBULENCE + 2 || i == SCALE) {
        let change = share * change[i] / sizes[i];
        size = size.max(severity(change));
        next[i] = q[i]
            + sizes[i]
                * if positive { bounded_factor(change) - 1.0 } else { change.clamp(-0.9, TURBULENCE_LIMIT) };
    }
    if has_stresses(N) {
        let plane = [TURBULENCE, TURBULENCE + 1, TURBULENCE + 3];
        let (advanced, asked) = advance_stress(plane.map(|i| q[i]), plane.map(|i| share * change[i]));
        plane.into_iter().zip(advanced).for_each(|(i, value)| next[i] = value);
        size = size.max(asked);
        // Newton's method cannot see the realizability floor from above, so it must not jump far below it.
        let least = 0.5 * flatness(stress(q)).min(0.1);
        if flatness(stress(&next)) < least {
            let between = |share: f64| stress(q) + (stress(&next) - stress(q)) * share;
            let share = (1..12).fold(0.0, |share, n| {
                if flatness(between(share + 0.5_f64.powi(n))) < least {
                    share
                } else {
                    share + 0.5_f64.powi(n)
                }
            });
            let cut = between(share);
            set_stress(&mut next, cut);
            next[SCALE] = q[SCALE] + share * (next[SCALE] - q[SCALE]);
            size = size.max(1.0);
        }
    }
    (next, size)
}

/// Bounds the change of R11, R22 and R12 along the principal axes of R⁻¹ δR, which keeps R positive definite.
fn advance_stress([xx, yy, xy]: [f64; 3], change @ [dxx, dyy, dxy]: [f64; 3]) -> ([f64; 3], f64) {
    let determinant = xx * yy - xy * xy;
    let mean = 0.5 * (xx * dyy + yy * dxx - 2.0 * xy * dxy) / determinant;
    let spread = (mean * mean - (dxx * dyy - dxy * dxy) / determinant).max(0.0).sqrt();
    let (low, high) = (mean - spread, mean + spread);
    let (low_factor, high_factor) = (bounded_factor(low), bounded_factor(high));
    // The line through both eigenvalues' factors gives the new tensor as a sum of the old one and the change.
    let (keep, take) = if low_factor == 1.0 + low && high_factor == 1.0 + high {
        (1.0, 1.0)
    } else {
        let slope = if spread > 1e-9 * mean.abs() { (high_factor - low_factor) / (high - low) } else { 0.0 };
        (low_factor - slope * low, slope)
    };
    let old = [xx, yy, xy];
    (std::array::from_fn(|n| keep * old[n] + take * change[n]), severity(low).max(severity(high)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_update_leaves_the_stresses_realizable(
            xx in 1e-3..1e3, yy in 1e-3..1e3, correlation in -0.99..0.99, change in [-1e4..1e4, -1e4..1e4, -1e4..1e4]
        ) {
            let ([xx, yy, xy], _) = super::advance_stress([xx, yy, correlation * f64::sqrt(xx * yy)], change);
            prop_assert!(xx > 0.0 && yy > 0.0 && xy * xy < xx * yy);
        }
    }
}
