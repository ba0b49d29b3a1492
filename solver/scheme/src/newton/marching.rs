//! After a stall, the iteration marches in pseudo-time for a few steps, with a bounded CFL number.

/// The bound, which rises as the residual falls below its lowest before the stall.
const MARCH_CFL: f64 = 300.0;
/// The size of update at which a march's CFL numbers aim. Newton's aim at 1.
const MARCH_TARGET: f64 = 0.5;
const MARCH_STEPS: usize = 12;

pub struct Marching {
    steps_left: usize,
    pub stalls: usize,
    /// The stalls since the residual last fell to half of its lowest at any earlier stall.
    pub stalls_without_gain: usize,
    lowest: f64,
    lowest_at_stall: f64,
    lowest_at_gain: f64,
}

impl Marching {
    pub fn new() -> Self {
        let lowest = f64::MAX;
        Self {
            steps_left: 0,
            stalls: 0,
            stalls_without_gain: 0,
            lowest,
            lowest_at_stall: lowest,
            lowest_at_gain: lowest,
        }
    }

    pub fn is_on(&self) -> bool {
        self.steps_left > 0
    }

    /// The size of update at which the CFL numbers aim.
    pub fn target(&self) -> f64 {
        if self.is_on() { MARCH_TARGET } else { 1.0 }
    }

    /// The CFL number that no cell exceeds.
    pub fn ceiling(&self, residual: f64) -> f64 {
        if self.is_on() { MARCH_CFL * (self.lowest_at_stall / residual).max(1.0) } else { f64::INFINITY }
    }

    /// Called after each step, with the residual that it left. A stall starts a march, or ends one. Returns whether
    /// the method changes.
    pub fn review(&mut self, residual: f64, has_stalled: bool) -> bool {
        let was_on = self.is_on();
        (self.lowest, self.steps_left) = (self.lowest.min(residual), self.steps_left.saturating_sub(1));
        if has_stalled {
            (self.stalls, self.stalls_without_gain) = (self.stalls + 1, self.stalls_without_gain + 1);
            if self.lowest < 0.5 * self.lowest_at_gain {
                (self.stalls_without_gain, self.lowest_at_gain) = (0, self.lowest);
            }
            (self.steps_left, self.lowest_at_stall) = (if was_on { 0 } else { MARCH_STEPS }, self.lowest);
        }
        self.is_on() != was_on
    }
}

#[cfg(test)]
mod tests {
    use super::{MARCH_STEPS, Marching};

    #[test]
    fn a_stall_starts_a_march_that_ends_by_itself() {
        let mut marching = Marching::new();
        assert!(!marching.review(1e-3, false) && marching.ceiling(1.0).is_infinite());
        assert!(marching.review(1e-2, true));
        assert_eq!([marching.ceiling(1e-2), marching.ceiling(0.5e-3)], [300.0, 600.0]);
        let steps = (1..100).find(|_| marching.review(1e-2, false));
        assert_eq!((steps, marching.is_on(), marching.stalls), (Some(MARCH_STEPS), false, 1));
    }
}
