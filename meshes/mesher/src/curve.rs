//! Lines through points, by arc length, and the spline that fills them in.

use glam::DVec2;
use std::ops::{Add, Mul};

/// A spline is sampled so that it turns by about this much at each point, in radians.
const SAMPLE_TURN: f64 = 2e-3;

/// Straight between its points, of which no two in a row are equal.
#[derive(Debug, Clone)]
pub struct Curve {
    pub points: Vec<DVec2>,
    arcs: Vec<f64>,
}

/// The angle by which a path through three points turns to the left.
pub fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).perp_dot(c - b).atan2((b - a).dot(c - b))
}

pub fn nearest_on([a, b]: [DVec2; 2], point: DVec2) -> DVec2 {
    a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0))
}

/// The corners of the box about some points.
pub fn bounds(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    points.into_iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

/// The curvature before a knot over that after it. It is 1, unless a tight bend meets an evenly gentle one there, as at a
/// nozzle's throat or a nose's flank. A spline that kept its curvature through such a knot would overshoot.
fn curvature_ratio(knots: &[DVec2], n: usize) -> f64 {
    let curvature = |n: usize| match knots.get(n.checked_sub(1)?..n + 2)? {
        &[a, b, c] => Some(2.0 * turn(a, b, c).abs() / a.distance(c)),
        _ => None,
    };
    let ratio = |[tight, gentle, beyond]: [usize; 3]| {
        let (tight, gentle, beyond) = (curvature(tight)?, curvature(gentle)?, curvature(beyond)?);
        let is_jump = tight > 4.0 * gentle
            && (gentle - beyond).abs() < 0.02 * tight
            && curvature(n)? > 0.2 * tight + gentle;
        is_jump.then(|| (tight / gentle).min(1e3))
    };
    let backwards = || ratio([n + 1, n - 1, n.checked_sub(2)?]).map(f64::recip);
    ratio([n - 1, n + 1, n + 2]).or_else(backwards).unwrap_or(1.0)
}

impl Curve {
    pub fn new(mut points: Vec<DVec2>) -> Self {
        points.dedup();
        let mut arcs = vec![0.0];
        points.windows(2).for_each(|pair| arcs.push(arcs[arcs.len() - 1] + pair[0].distance(pair[1])));
        Self { points, arcs }
    }

    /// The cubic spline by chord length, whose first and last pieces are parabolas.
    pub fn spline(knots: &[DVec2]) -> Self {
        let last = knots.len() - 1;
        if last < 2 {
            return Self::new(knots.into());
        }
        let chord = |n: usize| knots[n].distance(knots[n + 1]);
        let slope = |n: usize| (knots[n + 1] - knots[n]) / chord(n);
        let row = |n: usize| match n {
            0 => ([0.0, 1.0, 1.0], 2.0 * slope(0)),
            _ if n == last => ([1.0, 1.0, 0.0], 2.0 * slope(last - 1)),
            _ => {
                let (before, after) = (chord(n - 1).recip(), curvature_ratio(knots, n) / chord(n));
                ([before, 2.0 * (before + after), after], 3.0 * (before * slope(n - 1) + after * slope(n)))
            }
        };
        let tangents = solve_tridiagonal((0..=last).map(row));
        let piece = |n: usize| {
            let [a, b] = [tangents[n], tangents[n + 1]].map(|tangent| tangent - slope(n));
            let count = (2.0 * (a.length() + b.length()) / SAMPLE_TURN).ceil().clamp(1.0, 500.0);
            (0..count as usize).map(move |step| {
                let t = step as f64 / count;
                knots[n].lerp(knots[n + 1], t) + chord(n) * t * (1.0 - t) * ((1.0 - t) * a - t * b)
            })
        };
        Self::new((0..last).flat_map(piece).chain([knots[last]]).collect())
    }

    pub fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    pub fn start(&self) -> DVec2 {
        self.points[0]
    }

    pub fn end(&self) -> DVec2 {
        self.points[self.points.len() - 1]
    }

    /// The directions of travel at the start and at the end.
    pub fn directions(&self) -> [DVec2; 2] {
        [1, self.points.len() - 1].map(|n| (self.points[n] - self.points[n - 1]).normalize())
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    fn edge_at(&self, arc: f64) -> usize {
        self.arcs.partition_point(|&own| own <= arc).clamp(1, self.arcs.len() - 1) - 1
    }

    pub fn edge_length_at(&self, arc: f64) -> f64 {
        let n = self.edge_at(arc);
        self.arcs[n + 1] - self.arcs[n]
    }

    pub fn at(&self, arc: f64) -> DVec2 {
        let n = self.edge_at(arc);
        match (arc - self.arcs[n]) / (self.arcs[n + 1] - self.arcs[n]) {
            share if share >= 1.0 => self.points[n + 1],
            share => self.points[n] + (self.points[n + 1] - self.points[n]) * share.max(0.0),
        }
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.points.iter().rev().copied().collect())
    }
}

/// Each row holds the coefficients of its unknown's predecessor, of itself and of its successor, and the right side.
pub fn solve_tridiagonal<T>(rows: impl Iterator<Item = ([f64; 3], T)>) -> Vec<T>
where
    T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>,
{
    let mut reduced: Vec<(f64, T)> = Vec::new();
    for ([below, diagonal, above], right) in rows {
        let (ratio, value) = reduced.last().copied().unwrap_or_default();
        let pivot = diagonal - below * ratio;
        reduced.push((above / pivot, (right + value * -below) * pivot.recip()));
    }
    for n in (1..reduced.len()).rev() {
        reduced[n - 1].1 = reduced[n - 1].1 + reduced[n].1 * -reduced[n - 1].0;
    }
    reduced.into_iter().map(|(_, value)| value).collect()
}
