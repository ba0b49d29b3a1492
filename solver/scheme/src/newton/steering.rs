//! Steers the slowest mode of the flow, such as the size of a large separation.
//!
//! That mode is almost neutral, so its residual has folds and near misses, around which Newton's method circles. A
//! march in time passes them, but takes hundreds of steps. One step of inverse iteration, (J + M/Δt) w = M δ, finds the
//! mode w from the update δ. Whichever way δ points, w points where the flow goes in time. So the update goes that
//! way, by a stride that doubles while w keeps its direction and halves when it turns. The other modes take Newton's
//! step.

use super::progress::Bearing;

/// Steering begins with an update that is in line with the last step and hardly shorter, at long time steps.
const LEAST_COSINE: f64 = 0.7;
const LEAST_RATIO: f64 = 0.7;
const LEAST_COURANT: f64 = 300.0;
/// Until a stall, the mean flow must have this share of its size. The turbulence alone has weak instabilities, on
/// which Newton's method comes to rest.
const LEAST_MEAN_FLOW: f64 = 0.2;
/// An update below this share of the last step shows that Newton's method is converging, and is left alone.
const CONVERGING_RATIO: f64 = 0.3;
/// A mode is slow if it takes this many time steps at a Courant number of 1 to decay or grow.
const LEAST_SLOWNESS: f64 = 40.0;
/// Strides are sizes of update: 1 is the most that a cell takes uncut.
const FIRST_STRIDE: f64 = 0.2;
/// Longer ones than this would disturb the other modes. They are for a long way, which this many steps onward show.
const CAREFUL_STRIDE: f64 = 0.4;
const LONG_WAY: usize = 3;
/// Where several modes are slow, or the only steady state is unstable, steering leads nowhere. So a grid gets this many
/// courses and steps of it.
const MOST_COURSES: usize = 4;
const MOST_STEPS: usize = 40;
/// Above this cosine a mode has kept its direction, and below its negative it has turned.
const SAME_COSINE: f64 = 0.3;
/// Newton's step may go against the flow by this share of the last stride, which is within the mode's own error.
const MOST_RETREAT: f64 = 0.2;

/// The w of the inverse iteration.
pub struct Mode<const N: usize> {
    pub shape: Vec<[f64; N]>,
    /// Its size as an update.
    pub size: f64,
}

/// What became of an update.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Helm {
    Steered,
    LeftAlone,
    /// A course has ended short of a root, where only a march in time can tell the way.
    Adrift,
}

struct Course<const N: usize> {
    last_mode: Vec<[f64; N]>,
    stride: f64,
    /// The length of the last step along the mode.
    taken: f64,
    has_turned: bool,
    opposes_newton: bool,
    /// The steps in a row that Newton's method would not have made shorter.
    full_strides: usize,
}

#[derive(Default)]
pub struct Steering<const N: usize> {
    course: Option<Course<N>>,
    courses: usize,
    steps: usize,
}

fn dot<const N: usize>(a: &[[f64; N]], b: &[[f64; N]], sizes: &[[f64; N]]) -> f64 {
    let entries = a.as_flattened().iter().zip(b.as_flattened()).zip(sizes.as_flattened());
    entries.map(|((a, b), size)| a * b / (size * size)).sum()
}

impl<const N: usize> Steering<N> {
    /// Whether an update is worth the search for its mode. `mean_flow_share` gives that share of its size.
    pub fn is_wanted(
        &self,
        bearing: &Bearing,
        least_courant: f64,
        has_stalled: bool,
        mean_flow_share: impl Fn() -> f64,
    ) -> bool {
        let lingers = match self.course {
            _ if self.steps >= MOST_STEPS => false,
            Some(_) => bearing.ratio() >= CONVERGING_RATIO,
            None => {
                let is_in_line = bearing.ratio() > LEAST_RATIO && bearing.cosine.abs() > LEAST_COSINE;
                is_in_line && least_courant > LEAST_COURANT && self.courses < MOST_COURSES
            }
        };
        lingers && (has_stalled || mean_flow_share() >= LEAST_MEAN_FLOW)
    }

    /// Ends the course. If its last step went against Newton's, the next of those would undo it.
    pub fn let_go(&mut self) -> Helm {
        if self.course.take().is_some_and(|course| course.opposes_newton) {
            Helm::Adrift
        } else {
            Helm::LeftAlone
        }
    }

    /// Sets how far `change` goes along the `mode`, if that is slow.
    pub fn steer(&mut self, change: &mut [[f64; N]], mode: Mode<N>, sizes: &[[f64; N]]) -> Helm {
        let square = dot(&mode.shape, &mode.shape, sizes);
        if square <= LEAST_SLOWNESS.powi(2) * dot(change, change, sizes) {
            return self.let_go();
        }
        let (size, last) = (mode.size, self.course.take());
        (self.courses, self.steps) = (self.courses + usize::from(last.is_none()), self.steps + 1);
        let (mut stride, mut taken, mut has_turned, mut onward) = (FIRST_STRIDE, 0.0, false, 0);
        if let Some(last) = last {
            let cosine = dot(&last.last_mode, &mode.shape, sizes)
                / (square * dot(&last.last_mode, &last.last_mode, sizes)).sqrt();
            (stride, taken, has_turned) = (last.next_stride(cosine), last.taken, cosine < -SAME_COSINE);
            onward = if cosine > SAME_COSINE { last.full_strides } else { 0 };
        }
        let newtons = dot(change, &mode.shape, sizes) / square * size;
        // Past a root, Newton's step would lead back to it. This turn is that of a second slow mode, or of a kink.
        if has_turned && newtons < 0.0 {
            return Helm::Adrift;
        }
        let length = if newtons > -MOST_RETREAT * taken { newtons.min(stride) } else { stride };
        let weight = (length - newtons) / size;
        for (change, part) in change.as_flattened_mut().iter_mut().zip(mode.shape.as_flattened()) {
            *change += weight * part;
        }
        let full_strides = if length == stride { onward + 1 } else { 0 };
        let (taken, opposes_newton) = (length.abs(), newtons < 0.0 && length > 0.0);
        self.course =
            Some(Course { last_mode: mode.shape, stride, taken, has_turned, opposes_newton, full_strides });
        Helm::Steered
    }
}

impl<const N: usize> Course<N> {
    /// `cosine` is that of the new mode to the last. After a turn the root is bracketed, so the stride waits a step.
    fn next_stride(&self, cosine: f64) -> f64 {
        if cosine < -SAME_COSINE {
            0.5 * self.taken.max(0.5 * self.stride)
        } else if cosine > SAME_COSINE && !self.has_turned {
            (2.0 * self.stride).min(if self.full_strides < LONG_WAY { CAREFUL_STRIDE } else { f64::MAX })
        } else {
            self.stride
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Bearing, Helm, MOST_COURSES, MOST_STEPS, Mode, Steering};

    /// dx/dt = −r(x), with a near miss at x = 0.6 and the only root at −1.17.
    fn residual_and_slope(x: f64) -> (f64, f64) {
        (1e-3 * (x.powi(3) - x + 0.4), 1e-3 * (3.0 * x * x - 1.0))
    }

    fn iterate(mut x: f64, steers: bool) -> f64 {
        let mut steering = Steering::default();
        for _ in 0..16 {
            let (residual, slope) = residual_and_slope(x);
            let mut change = [[-residual / slope]];
            let shape = change[0][0] / slope;
            if steers {
                steering.steer(&mut change, Mode { shape: vec![[shape]], size: shape.abs() }, &[[1.0]]);
            }
            x += change[0][0].clamp(-1.0, 1.0);
        }
        residual_and_slope(x).0.abs()
    }

    #[test]
    fn it_passes_a_near_miss_that_holds_newtons_method_up() {
        let starts = || (0..20).map(|n| 0.1 * f64::from(n));
        assert!(starts().all(|x| iterate(x, true) < 1e-15));
        assert!(starts().filter(|&x| iterate(x, false) > 1e-9).count() >= 5);
    }

    #[test]
    fn it_leaves_fast_modes_alone_and_those_of_the_turbulence() {
        let (mut steering, mut change) = (Steering::default(), [[0.9]]);
        assert_eq!(
            steering.steer(&mut change, Mode { shape: vec![[-9.0]], size: 9.0 }, &[[1.0]]),
            Helm::LeftAlone
        );
        assert_eq!(change, [[0.9]]);
        assert!(!steering.is_wanted(&Bearing { cosine: 1.0, along: 1.0 }, 1e9, false, || 0.05));
    }

    #[test]
    fn it_tells_when_newtons_method_would_undo_its_last_step() {
        for (shape, end) in [(-900.0, Helm::Adrift), (900.0, Helm::LeftAlone)] {
            let mut steering = Steering::default();
            steering.steer(&mut [[0.9]], Mode { shape: vec![[shape]], size: 900.0 }, &[[1.0]]);
            assert_eq!([steering.let_go(), steering.let_go()], [end, Helm::LeftAlone]);
        }
    }

    #[test]
    fn a_turn_that_brackets_no_root_ends_the_course() {
        for (newtons, helm) in [(-0.9, Helm::Steered), (0.9, Helm::Adrift)] {
            let mut steering = Steering::default();
            steering.steer(&mut [[0.9]], Mode { shape: vec![[900.0]], size: 900.0 }, &[[1.0]]);
            let turned = Mode { shape: vec![[-900.0]], size: 900.0 };
            assert_eq!(steering.steer(&mut [[newtons]], turned, &[[1.0]]), helm);
        }
    }

    #[test]
    fn it_gives_way_to_newtons_method_in_the_end() {
        for (lets_go, steps) in [(true, MOST_COURSES), (false, MOST_STEPS)] {
            let mut steering = Steering::default();
            let steered = (0..1000).take_while(|_| {
                if lets_go {
                    steering.let_go();
                }
                let mode = Mode { shape: vec![[-900.0]], size: 900.0 };
                steering.is_wanted(&Bearing { cosine: 1.0, along: 1.0 }, 1e9, true, || 0.05)
                    && steering.steer(&mut [[0.9]], mode, &[[1.0]]) == Helm::Steered
            });
            assert_eq!(steered.count(), steps);
        }
    }
}
