//! A grid of layers about one blunt or closed body, out to a far field or to just beyond its bow shock.
//!
//! A front marches out from the wall along its normals, and is smoothed more as it goes, in the manner of hyperbolic
//! grid generators. The paths of its points are the grid's lines.

use crate::curve::{Curve, bounds, solve_tridiagonal};
use crate::domain::{Domain, Side};
use crate::outline::Role;
use crate::sizes::{Density, Fit, LAYER_GROWTH, Sizes, cell_count, check_size};
use crate::surround::{EXIT, FAR_FIELD, Stream};
use favre_meshes::spacing::Spacing;
use favre_meshes::{Block, Grid, GridError, Point, Segment, Side as Face};
use favre_numbers::curve::interpolate;
use glam::DVec2;

const DENSITY: Density = Density { along: 84.0, per_gap: 4.0, per_radian: 24.0, growth: 0.09 };
/// The front's step, as a share of its distance from the wall.
const STEP: f64 = 0.06;
/// The front is smoothed over a length whose square is this share of that distance's.
const SMOOTHING: f64 = 0.3;
/// The cells between a body and the outer boundary of a supersonic flow, apart from those of the boundary layer.
const ACROSS_SHOCK_LAYER: f64 = 48.0;
/// The outer boundary's distance over the bow shock's.
const SHOCK_MARGIN: f64 = 1.2;

pub struct Wrap<'a> {
    sides: Vec<&'a Side>,
    /// The boundaries at the wall's start and end; `None` if it is closed.
    ends: Option<[&'a Side; 2]>,
    sizes: Sizes,
    fit: &'a Fit,
    stream: Stream,
    first_added: usize,
    length: f64,
}

/// A grid line from the wall.
struct Ray {
    /// Where it starts, along the wall.
    arc: f64,
    path: Curve,
    reach: f64,
}

/// The direction that halves the angle on the left of two unit vectors in a row.
pub fn bisector(before: DVec2, after: DVec2) -> DVec2 {
    match before.dot(after) {
        0.0.. => (before + after).perp().normalize(),
        _ if before.perp_dot(after) > 1e-7 => (after - before).normalize(),
        _ => (before - after).normalize(),
    }
}

impl<'a> Wrap<'a> {
    /// `None` unless there is one wall, with a blunt nose or closed in subsonic flow.
    pub fn about(domain: &'a Domain, fit: &'a Fit, stream: Stream, first_added: usize) -> Option<Self> {
        let is_solid = |side: &Side| side.role.is_solid();
        let [rim] = domain.loops.iter().filter(|rim| rim.iter().any(is_solid)).collect::<Vec<_>>()[..] else {
            return None;
        };
        let at = |n: usize| &rim[n % rim.len()];
        let before = (0..rim.len()).find(|&n| !is_solid(at(n)) && is_solid(at(n + 1)));
        let sides: Vec<&Side> = (0..rim.len())
            .map(|n| at(before.map_or(0, |n| n + 1) + n))
            .take_while(|side| is_solid(side))
            .collect();
        let ends = before.map(|n| [at(n), at(n + sides.len() + 1)]);
        let edges = || sides.iter().flat_map(|side| side.curve.edges());
        let lead = |edge: &[DVec2; 2]| (edge[0] + edge[1]).x;
        let [a, b] = edges().min_by(|a, b| lead(a).total_cmp(&lead(b)))?;
        let is_blunt = (b - a).normalize().x.abs() < 0.45;
        let suits = is_blunt || (ends.is_none() && !stream.is_supersonic());
        (suits && sides.len() == rim.iter().filter(|side| is_solid(side)).count()).then(|| Self {
            sides,
            ends,
            sizes: Sizes::new(domain, fit, DENSITY),
            fit,
            stream,
            first_added,
            length: domain.length,
        })
    }

    /// The wall's points with their arc lengths, and the segment of each side.
    fn wall(&self, refinement: f64) -> (Vec<(f64, DVec2)>, Vec<Segment>) {
        let (mut points, mut segments) = (vec![(0.0, self.sides[0].curve.start())], Vec::new());
        for Side { curve, tag, .. } in &self.sides {
            let spacing = Spacing::new(0.0, curve.length(), |arc| self.sizes.at(curve.at(arc)));
            let (first, arcs) = (points.len() - 1, spacing.points(cell_count(spacing.cells(), refinement)));
            let start = points[first].0;
            points.extend(arcs[1..].iter().map(|&arc| (start + arc, curve.at(arc))));
            segments.push(Segment { block: 0, side: Face::JMin, edges: first..points.len() - 1, tag: *tag });
        }
        (points, segments)
    }

    /// A generous distance to the outer boundary from each point of the wall. The stand-off is Billig's (1967).
    fn first_reach(&self, wall: &[(f64, DVec2)]) -> Vec<f64> {
        if !self.stream.is_supersonic() {
            return vec![self.stream.far(self.ends.is_none()) * self.length; wall.len()];
        }
        let (stream, last) = (self.stream.direction(), wall.len() - 1);
        let facing = |n: usize| {
            -(wall[(n + 1).min(last)].1 - wall[n.saturating_sub(1)].1).perp().normalize_or_zero().dot(stream)
        };
        let nose =
            (0..=last).min_by(|&a, &b| wall[a].1.dot(stream).total_cmp(&wall[b].1.dot(stream))).unwrap_or(0);
        let [low, high] = bounds((0..=last).filter(|&n| n == nose || facing(n) > 0.5).map(|n| wall[n].1));
        let is_half = self.ends.is_some_and(|ends| ends[0].role == Role::Mirror);
        let radius = (high.y - low.y) * if is_half { 1.15 } else { 0.58 };
        let (factor, exponent) = if self.stream.is_axisymmetric { (0.143, 3.24) } else { (0.386, 4.67) };
        let stand_off = radius * factor * (exponent / self.stream.mach.powi(2)).exp();
        let (nose, slope) = (wall[nose].1, self.stream.mach_slope() + 0.3);
        let reach =
            |&(_, point): &(f64, DVec2)| 2.5 * stand_off + slope * point.distance(nose) + 0.01 * self.length;
        let mut reaches: Vec<f64> = wall.iter().map(|point| self.fit.room * reach(point)).collect();
        if self.ends.is_none_or(|ends| ends[1].role == Role::Mirror) {
            // Lines from the rear reach to the end of the wake, or to a hyperbola about the bow shock.
            let [bottom, top] = bounds(wall.iter().map(|point| point.1));
            let wake = top.x - bottom.x + 0.5 * self.length + 5.0 * (top.y - bottom.y);
            let axis = 2.0 * self.fit.room * (radius + stand_off) / (slope * slope);
            let is_beyond = |point: &DVec2| {
                let [along, across] = [stream, stream.perp()].map(|way| (*point - nose).dot(way));
                along > wake || along + 2.5 * stand_off < axis.hypot(across / slope) - axis
            };
            for (reach, ray) in
                reaches.iter_mut().zip(self.rays(wall, &vec![wake * slope.hypot(1.5); wall.len()]))
            {
                let inside = Curve::new(
                    ray.path.points.iter().copied().take_while(|point| !is_beyond(point)).collect(),
                );
                *reach = reach.max(inside.length());
            }
        }
        smoothed(&reaches)
    }

    /// The front with its images beyond each end, and where it starts among them.
    fn extended(&self, front: &[DVec2]) -> (Vec<DVec2>, usize) {
        let last = front.len() - 1;
        let image = |end: usize, point: &DVec2| point.with_y(2.0 * front[end].y - point.y);
        let [before, after]: [Vec<DVec2>; 2] = match self.ends {
            None => [front[..last].into(), front[1..].into()],
            Some(ends) => [(0, &front[1..]), (last, &front[..last])].map(|(end, others)| {
                let is_mirror = ends[end / last].role == Role::Mirror;
                others.iter().rev().filter(|_| is_mirror).map(|point| image(end, point)).collect()
            }),
        };
        ([&before, front, &after].concat(), before.len())
    }

    fn advanced(&self, front: &[DVec2], distance: f64, step: f64) -> Vec<DVec2> {
        let (points, start) = self.extended(front);
        let last = points.len() - 1;
        let row = |n: usize| {
            let [before, after] = [n.max(1), (n + 1).min(last)].map(|n| points[n] - points[n - 1]);
            let normal = bisector(before.normalize(), after.normalize());
            let spacing = 0.5 * (before.length() + after.length());
            // Lines that converge are smoothed more, and so part before they cross.
            let convergence = before.normalize().perp_dot(after.normalize()).max(0.0) * distance / spacing;
            let share = SMOOTHING * (1.0 + 8.0 * convergence.min(1.0));
            let weight =
                if n == 0 || n == last { 0.0 } else { share * step * distance / (spacing * spacing) };
            ([-weight, 1.0 + 2.0 * weight, -weight], points[n] + step * normal)
        };
        let mut moved = solve_tridiagonal((0..=last).map(row))[start..start + front.len()].to_vec();
        for (end, n) in [0, front.len() - 1].into_iter().enumerate() {
            match self.ends {
                None => moved[n] = moved[0],
                Some(ends) if ends[end].role == Role::Mirror => moved[n].y = front[n].y,
                Some(_) => {}
            }
        }
        moved
    }

    fn rays(&self, wall: &[(f64, DVec2)], reaches: &[f64]) -> Vec<Ray> {
        const MOST_STEPS: usize = 1000;
        let mut fronts = vec![wall.iter().map(|point| point.1).collect::<Vec<_>>()];
        let (least, mut distance) = (0.02 * self.sizes.finest().size, 0.0);
        let falls_short =
            |front: &[DVec2]| (0..wall.len()).any(|n| front[n].distance(wall[n].1) < reaches[n]);
        while fronts.len() < 2 || (fronts.len() < MOST_STEPS && falls_short(&fronts[fronts.len() - 1])) {
            let front = self.advanced(&fronts[fronts.len() - 1], distance, least + STEP * distance);
            distance = front.iter().zip(wall).map(|(point, foot)| point.distance(foot.1)).sum::<f64>()
                / wall.len() as f64;
            fronts.push(front);
        }
        let ray = |n: usize| Ray {
            arc: wall[n].0,
            path: Curve::new(fronts.iter().map(|front| front[n]).collect()),
            reach: reaches[n],
        };
        (0..wall.len()).map(ray).collect()
    }

    /// By the arc length along the wall.
    fn reach(&self) -> Vec<[f64; 2]> {
        let wall = self.wall(1.0).0;
        let mut reaches = self.first_reach(&wall);
        if self.ends.is_none() {
            reaches[wall.len() - 1] = reaches[0];
        }
        wall.iter().zip(reaches).map(|(point, reach)| [point.0, reach]).collect()
    }

    pub fn fitted_reach(&self, are_disturbed: &dyn Fn(&[Point]) -> Vec<bool>) -> Vec<[f64; 2]> {
        const SAMPLES: usize = 200;
        let wall = self.wall(1.0).0;
        let rays = self.rays(&wall, &self.reach().iter().map(|point| point[1]).collect::<Vec<_>>());
        let along = |ray: &Ray, n: usize| ray.reach * (n + 1) as f64 / SAMPLES as f64;
        let points: Vec<Point> = rays
            .iter()
            .flat_map(|ray| (0..SAMPLES).map(move |n| ray.path.at(along(ray, n)).into()))
            .collect();
        let shock = |(ray, marks): (&Ray, &[bool])| {
            along(ray, marks.iter().rposition(|&mark| mark).unwrap_or(SAMPLES - 1))
        };
        let shocks: Vec<f64> = rays.iter().zip(are_disturbed(&points).chunks(SAMPLES)).map(shock).collect();
        let mut reaches = smoothed(&shocks);
        for _ in 0..3 {
            reaches = smoothed(
                &reaches
                    .iter()
                    .zip(&shocks)
                    .map(|(reach, shock)| reach.max(0.95 * shock))
                    .collect::<Vec<_>>(),
            );
        }
        if self.ends.is_none() {
            reaches[wall.len() - 1] = reaches[0];
        }
        rays.iter().zip(reaches).map(|(ray, reach)| [ray.arc, SHOCK_MARGIN * reach]).collect()
    }

    pub fn grid(&self, refinement: f64) -> Result<Grid, GridError> {
        let (wall, mut segments) = self.wall(refinement);
        let reach = if self.fit.reach.is_empty() { &self.reach() } else { &self.fit.reach };
        let first = self.sides.iter().map(|side| self.sizes.first(side.role)).fold(f64::MAX, f64::min);
        let spacing = |reach: f64| {
            let shock_layer = if self.stream.is_supersonic() { reach / ACROSS_SHOCK_LAYER } else { f64::MAX };
            Spacing::new(0.0, reach, |d| {
                (first + LAYER_GROWTH * d).min(shock_layer).min(1.5 * self.sizes.outer(d))
            })
        };
        let across =
            cell_count(reach.iter().map(|point| spacing(point[1]).cells()).fold(0.0, f64::max), refinement);
        check_size(across.saturating_mul(wall.len()))?;
        let rays =
            self.rays(&wall, &wall.iter().map(|point| interpolate(reach, point.0)).collect::<Vec<_>>());
        let line =
            |ray: &Ray| spacing(ray.reach).points(across).into_iter().map(|d| ray.path.at(d)).collect();
        let mut lines: Vec<Vec<DVec2>> = rays.iter().map(line).collect();
        if self.ends.is_none() {
            lines[wall.len() - 1] = lines[0].clone();
        }
        let leaves = |n: usize| {
            let outward = (lines[n + 1][across] - lines[n][across]).perp().normalize();
            self.stream.is_supersonic() && outward.dot(self.stream.direction()) > 0.5
        };
        for run in (0..wall.len() - 1).collect::<Vec<_>>().chunk_by(|&a, &b| leaves(a) == leaves(b)) {
            let tag = self.first_added + if leaves(run[0]) { EXIT } else { FAR_FIELD };
            segments.push(Segment { block: 0, side: Face::JMax, edges: run[0]..run[0] + run.len(), tag });
        }
        let mut grid = Grid {
            segments,
            ..Grid::new(vec![Block::from_fn([wall.len(), across + 1], |i, j| lines[i][j].into())])
        };
        for (end, side) in self.ends.into_iter().flatten().zip([Face::IMin, Face::IMax]) {
            grid.tag_side(0, side, end.tag);
        }
        Ok(grid)
    }
}

/// Positive values, averaged in their logarithms over about four neighbours on each side.
fn smoothed(values: &[f64]) -> Vec<f64> {
    const WEIGHT: f64 = 8.0;
    let row = |(n, value): (usize, &f64)| {
        let [before, after] = [n > 0, n + 1 < values.len()].map(|exists| WEIGHT * f64::from(exists));
        ([-before, 1.0 + before + after, -after], value.ln())
    };
    solve_tridiagonal(values.iter().enumerate().map(row)).into_iter().map(f64::exp).collect()
}
