//! Chooses between Newton's method and a short march in time, which follows each of its stalls.

/// Marches keep to these Courant numbers in turn, until the residual falls below its lowest before the stall. Long
/// steps calm a separation that swings. Short ones carry a transition front past a fold, where long ones turn back.
const MARCH_COURANTS: [f64; 2] = [300.0, 20.0];
/// The Courant number of a march that carries on where steering had to stop.
const ONWARD_COURANT: f64 = 10.0;
/// The size of update at which a march's Courant numbers aim. Newton's aim at 1.
const MARCH_TARGET: f64 = 0.5;
/// A march ends after this many steps. It may creep for ever without a stall.
const MOST_MARCHING: usize = 12;

struct March {
    courant: f64,
    steps: usize,
    /// The lowest residual before it began.
    record: f64,
}

/// How a step went.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Verdict {
    Plain,
    Steered,
    Stalled,
}

pub struct Strategy {
    march: Option<March>,
    marches: usize,
    pub stalls: usize,
    /// The stalls since the residual last fell to half of its lowest at any earlier stall.
    pub vain_stalls: usize,
    lowest: f64,
    lowest_at_gain: f64,
}

impl Strategy {
    pub fn new() -> Self {
        Self {
            march: None,
            marches: 0,
            stalls: 0,
            vain_stalls: 0,
            lowest: f64::MAX,
            lowest_at_gain: f64::MAX,
        }
    }

    pub fn is_marching(&self) -> bool {
        self.march.is_some()
    }

    /// The size of update at which the Courant numbers aim.
    pub fn target(&self) -> f64 {
        if self.is_marching() { MARCH_TARGET } else { 1.0 }
    }

    /// The Courant number that no cell exceeds.
    pub fn ceiling(&self, residual: f64) -> f64 {
        self.march.as_ref().map_or(f64::INFINITY, |march| march.courant * (march.record / residual).max(1.0))
    }

    /// Follows a slow mode in time. Newton's method would go back to the fold that steering has just left.
    pub fn march_onward(&mut self) {
        self.march = Some(March { courant: ONWARD_COURANT, steps: 0, record: self.lowest });
    }

    /// Called after each step, with the residual that it left. Returns whether the method changes.
    pub fn review(&mut self, residual: f64, verdict: Verdict) -> bool {
        self.lowest = self.lowest.min(residual);
        if verdict == Verdict::Stalled {
            (self.stalls, self.vain_stalls) = (self.stalls + 1, self.vain_stalls + 1);
            if self.lowest < 0.5 * self.lowest_at_gain {
                (self.vain_stalls, self.lowest_at_gain) = (0, self.lowest);
            }
        }
        let changes = match &mut self.march {
            Some(march) => {
                march.steps += 1;
                verdict != Verdict::Plain || march.steps >= MOST_MARCHING
            }
            None => verdict == Verdict::Stalled,
        };
        if changes {
            let courant = MARCH_COURANTS[self.marches % MARCH_COURANTS.len()];
            self.march = self.march.is_none().then_some(March { courant, steps: 0, record: self.lowest });
            self.marches += usize::from(self.is_marching());
        }
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_MARCHING, Strategy, Verdict};

    #[test]
    fn a_stall_starts_a_march_that_ends_by_itself() {
        let mut strategy = Strategy::new();
        assert!(!strategy.review(1e-3, Verdict::Plain) && strategy.ceiling(1.0).is_infinite());
        assert!(strategy.review(1e-2, Verdict::Stalled));
        assert_eq!([strategy.ceiling(1e-2), strategy.ceiling(0.5e-3)], [300.0, 600.0]);
        let steps = (1..100).find(|_| strategy.review(1e-2, Verdict::Plain));
        assert_eq!((steps, strategy.is_marching(), strategy.stalls), (Some(MOST_MARCHING), false, 1));
        assert!(strategy.review(1e-2, Verdict::Stalled) && strategy.ceiling(1e-2) == 20.0);
    }
}
