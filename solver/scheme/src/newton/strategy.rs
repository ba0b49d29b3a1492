//! Chooses between Newton's method and a short march in time, which follows each of its stalls.

/// A march keeps to this Courant number, until the residual falls below its lowest before the stall.
const MARCH_COURANT: f64 = 300.0;
/// The size of update at which a march's Courant numbers aim. Newton's aim at 1.
const MARCH_TARGET: f64 = 0.5;
/// A march ends after this many steps, unless it is being extrapolated. It may creep for ever without a stall.
const MOST_MARCHING: usize = 12;
/// It has also arrived if the extrapolation stops after this many leaps.
const LEAST_LEAPS: usize = 2;

struct March {
    steps: usize,
    leaps: usize,
    /// The lowest residual before it began.
    record: f64,
}

/// How a step went.
pub struct Report {
    pub residual: f64,
    pub has_stalled: bool,
    /// Whether it was extrapolated.
    pub has_leapt: bool,
    pub is_uncut: bool,
}

pub struct Strategy {
    march: Option<March>,
    pub stalls: usize,
    /// The stalls since the residual last fell to half of its lowest at any earlier stall.
    pub vain_stalls: usize,
    lowest: f64,
    lowest_at_gain: f64,
}

impl Strategy {
    pub fn new() -> Self {
        Self { march: None, stalls: 0, vain_stalls: 0, lowest: f64::MAX, lowest_at_gain: f64::MAX }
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
        self.march.as_ref().map_or(f64::INFINITY, |march| MARCH_COURANT * (march.record / residual).max(1.0))
    }

    /// Called after each step. Returns whether the method changes.
    pub fn review(&mut self, report: Report) -> bool {
        self.lowest = self.lowest.min(report.residual);
        if let Some(march) = &mut self.march {
            (march.steps, march.leaps) = (march.steps + 1, march.leaps + usize::from(report.has_leapt));
            let has_arrived = march.leaps >= LEAST_LEAPS && report.is_uncut;
            if !report.has_leapt && (has_arrived || march.steps >= MOST_MARCHING) {
                self.march = None;
                return true;
            }
        }
        if report.has_stalled {
            (self.stalls, self.vain_stalls) = (self.stalls + 1, self.vain_stalls + 1);
            if self.lowest < 0.5 * self.lowest_at_gain {
                (self.vain_stalls, self.lowest_at_gain) = (0, self.lowest);
            }
            self.march = self.march.is_none().then_some(March { steps: 0, leaps: 0, record: self.lowest });
        }
        report.has_stalled
    }
}
