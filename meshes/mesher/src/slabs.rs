//! A grid of lines at constant x, for ducts, steps, thin plates and slender bodies.
//!
//! Every corner cuts the domain into slabs along x. From every corner a seam runs through the slabs ahead and behind, at
//! a constant share of their height. The strips between the seams are the blocks. The thin cells of a wall follow its
//! seam into the flow, where its shear layer goes.

use crate::domain::{Domain, Side, corner};
use crate::outline::Role;
use crate::sizes::{Density, LAYER_GROWTH, Sizes, cell_count, check_size};
use crate::surround::Stream;
use favre_meshes::spacing::Spacing;
use favre_meshes::{Block, Grid, GridError, Segment, Side as Face};
use favre_numbers::curve::interpolate;
use glam::{DVec2, dvec2};

pub const DENSITY: Density = Density { along: 80.0, per_gap: 4.0, per_radian: 12.0, growth: 0.12 };
/// A side is either upright, or no steeper than this.
const STEEPEST: f64 = 2.0;
/// The growth of the cells from an upright wall, whose layer is seldom more than an eddy's.
const UPRIGHT_GROWTH: f64 = 0.28;
/// The growth of the cells behind the last wall.
const WAKE_GROWTH: f64 = 0.04;
/// The least number of cells across a strip.
const ACROSS: f64 = 28.0;
/// Once it has left its wall, a seam's cells thicken by these shares of the distance: downstream, where they hold a shear
/// layer, and in any other direction, where the flow only crosses them.
const SPREAD: (f64, f64) = (0.0015, 0.008);

/// A side that is not upright, as y by rising x.
struct Slope<'a> {
    side: &'a Side,
    points: Vec<[f64; 2]>,
}

/// The part of a slab between a floor and a ceiling.
struct Room<'a> {
    slab: usize,
    bounds: [&'a Slope<'a>; 2],
    /// Rising shares of the height, from 0 to 1.
    seams: Vec<f64>,
}

impl Room<'_> {
    fn y(&self, x: f64, share: f64) -> f64 {
        let [floor, ceiling] = self.bounds.map(|slope| interpolate(&slope.points, x));
        if share == 1.0 { ceiling } else { floor + share * (ceiling - floor) }
    }
}

/// The part of a room above one of its seams.
#[derive(Clone, Copy)]
struct Patch<'a> {
    room: &'a Room<'a>,
    seam: usize,
}

impl<'a> Patch<'a> {
    fn ys(self, x: f64) -> [f64; 2] {
        [0, 1].map(|edge| self.room.y(x, self.room.seams[self.seam + edge]))
    }

    /// The side along its lower or its upper edge, unless that is a seam.
    fn side(self, edge: usize) -> Option<&'a Side> {
        (self.seam == [0, self.room.seams.len() - 2][edge]).then_some(self.room.bounds[edge].side)
    }
}

struct Slabs<'a> {
    domain: &'a Domain,
    sizes: &'a Sizes,
    /// Where the slabs meet.
    xs: Vec<f64>,
    uprights: Vec<&'a Side>,
    tolerance: f64,
    /// The sign of the stream's part along x.
    way: f64,
}

/// Thickens the thin cells at each end of a line by up to `gains`, and leaves those far from it as they are.
fn thickened(points: &[f64], gains: [f64; 2], n: usize) -> f64 {
    let last = points.len() - 1;
    let length = points[last] - points[0];
    let shift = |gain: f64, count: usize, distance: f64| {
        // These bounds keep the points in their order.
        let most = 0.25 * length * (gain * last as f64 / (0.25 * length)).tanh();
        let fading = (-distance / (2.0 * most)).exp() * (1.0 - distance / length);
        if gain > 0.0 { most * count as f64 / last as f64 * fading } else { 0.0 }
    };
    points[n] + shift(gains[0], n, points[n] - points[0])
        - shift(gains[1], last - n, points[last] - points[n])
}

/// `None` unless the shape suits.
pub fn grid(
    domain: &Domain,
    sizes: &Sizes,
    stream: Stream,
    refinement: f64,
) -> Result<Option<Grid>, GridError> {
    let tolerance = 1e-7 * domain.length;
    let is_upright =
        |side: &&Side| side.curve.points.iter().all(|p| (p.x - side.curve.start().x).abs() <= tolerance);
    let (uprights, others): (Vec<&Side>, Vec<&Side>) = domain.sides().partition(is_upright);
    let Some(slopes) = others.into_iter().map(slope).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let mut xs: Vec<f64> = domain.sides().map(|side| side.curve.start().x).collect();
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|a, b| *a - *b <= tolerance);
    let slabs = Slabs { domain, sizes, xs, uprights, tolerance, way: stream.direction().x.signum() };
    let Some(rooms) = slabs.rooms(&slopes) else { return Ok(None) };
    let (columns, mut grid) = (slabs.columns(refinement), Grid::new(Vec::new()));
    for strip in slabs.strips(&rooms) {
        slabs.add_block(&strip, &columns, refinement, &mut grid)?;
    }
    Ok(Some(grid))
}

fn slope(side: &Side) -> Option<Slope<'_>> {
    let mut points: Vec<[f64; 2]> = side.curve.points.iter().map(DVec2::to_array).collect();
    if side.curve.end().x < side.curve.start().x {
        points.reverse();
    }
    let is_gentle =
        |pair: &[[f64; 2]]| (pair[1][1] - pair[0][1]).abs() < STEEPEST * (pair[1][0] - pair[0][0]);
    points.windows(2).all(is_gentle).then_some(Slope { side, points })
}

impl<'a> Slabs<'a> {
    /// `None` if one narrows to a point.
    fn rooms(&self, slopes: &'a [Slope<'a>]) -> Option<Vec<Room<'a>>> {
        let mut rooms = Vec::new();
        for (slab, ends) in self.xs.windows(2).enumerate() {
            let x = 0.5 * (ends[0] + ends[1]);
            let mut within: Vec<&Slope<'_>> = slopes
                .iter()
                .filter(|slope| slope.points[0][0] < x && x < slope.points[slope.points.len() - 1][0])
                .collect();
            // A thin plate is a ceiling first, and then a floor.
            let rank = |slope: &Slope<'_>| (interpolate(&slope.points, x), slope.side.curve.end().x > x);
            within.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
            for &bounds in within.as_chunks::<2>().0 {
                let room = Room { slab, bounds, seams: vec![0.0, 1.0] };
                ends.iter()
                    .all(|&x| room.y(x, 1.0) - room.y(x, 0.0) > self.tolerance)
                    .then(|| rooms.push(room))?;
            }
        }
        let mut open: Vec<DVec2> = self.domain.sides().map(|side| side.curve.start()).collect();
        while let Some(point) = open.pop() {
            for room in &mut rooms {
                let Some(end) =
                    (0..2).find(|end| (self.xs[room.slab + end] - point.x).abs() <= self.tolerance)
                else {
                    continue;
                };
                let [floor, ceiling] = [0.0, 1.0].map(|share| room.y(point.x, share));
                let share = (point.y - floor) / (ceiling - floor);
                let is_new =
                    room.seams.iter().all(|seam| (seam - share).abs() * (ceiling - floor) > self.tolerance);
                if is_new && (0.0..1.0).contains(&share) {
                    room.seams.insert(room.seams.partition_point(|&seam| seam < share), share);
                    let far = self.xs[room.slab + 1 - end];
                    open.push(dvec2(far, room.y(far, share)));
                }
            }
        }
        Some(rooms)
    }

    /// The upright side that closes a patch at its upstream or its downstream end.
    fn closure(&self, patch: Patch<'_>, end: usize) -> Option<&'a Side> {
        let x = self.xs[patch.room.slab + end];
        let y = 0.5 * patch.ys(x).iter().sum::<f64>();
        self.uprights.iter().copied().find(|side| {
            let [from, to] = [side.curve.start(), side.curve.end()];
            (from.x - x).abs() <= self.tolerance
                && if end == 1 { from.y < y && y < to.y } else { to.y < y && y < from.y }
        })
    }

    fn strips(&self, rooms: &'a [Room<'a>]) -> Vec<Vec<Patch<'a>>> {
        let patches =
            || rooms.iter().flat_map(|room| (0..room.seams.len() - 1).map(move |seam| Patch { room, seam }));
        let next = |&patch: &Patch<'a>| {
            let x = self.xs[patch.room.slab + 1];
            let y = 0.5 * patch.ys(x).iter().sum::<f64>();
            let follows = |own: &Patch<'_>| {
                own.room.slab == patch.room.slab + 1 && (own.ys(x)[0]..own.ys(x)[1]).contains(&y)
            };
            patches().find(follows).filter(|_| self.closure(patch, 1).is_none())
        };
        let starts = patches().filter(|&patch| self.closure(patch, 0).is_some());
        starts.map(|start| std::iter::successors(Some(start), next).collect()).collect()
    }

    /// The x of the grid's lines in each slab.
    fn columns(&self, refinement: f64) -> Vec<Vec<f64>> {
        let sizes = self.sizes;
        let walls = self.uprights.iter().filter(|side| side.role == Role::Wall);
        let mut sources: Vec<[f64; 3]> =
            walls.map(|side| [side.curve.start().x, sizes.first(side.role), UPRIGHT_GROWTH]).collect();
        sources.extend(sizes.spots.iter().map(|spot| [spot.at[0], spot.size, sizes.growth]));
        sources.extend(
            self.xs
                .windows(2)
                .map(|ends| [0.5 * (ends[0] + ends[1]), 0.25 * (ends[1] - ends[0]), UPRIGHT_GROWTH]),
        );
        // Shear layers and wakes need cells that grow slowly, for as long as they last.
        let rear = self
            .domain
            .sides()
            .filter(|side| side.role.is_solid())
            .map(|side| side.curve.start().x.max(side.curve.end().x));
        let rear = rear.reduce(f64::max).filter(|_| self.way > 0.0).unwrap_or(f64::MAX);
        let size = |x: f64| {
            let of_wake = if x > rear { sizes.base + WAKE_GROWTH * (x - rear) } else { f64::MAX };
            sources.iter().map(|[at, size, growth]| size + growth * (x - at).abs()).fold(of_wake, f64::min)
        };
        let column = |ends: &[f64]| {
            let spacing = Spacing::new(ends[0], ends[1], size);
            spacing.points(cell_count(spacing.cells(), refinement))
        };
        self.xs.windows(2).map(column).collect()
    }

    /// How much thicker the thin columns are at this y, where two slabs meet beyond the ends of an upright wall.
    fn column_gain(&self, joint: usize, y: f64) -> f64 {
        let is_here = |side: &&&Side| {
            side.role == Role::Wall && (side.curve.start().x - self.xs[joint]).abs() <= self.tolerance
        };
        let run = |side: &&Side| {
            let [a, b] = [side.curve.start().y, side.curve.end().y];
            (y - y.clamp(a.min(b), a.max(b))).abs()
        };
        (SPREAD.1 * self.uprights.iter().filter(is_here).map(run).reduce(f64::min).unwrap_or(0.0))
            .min(0.2 * self.sizes.base)
    }

    /// The ranges of x in which one edge of a strip is a wall or leaves a corner, each with its first cell's height.
    fn anchors(&self, strip: &[Patch<'_>], edge: usize) -> Vec<([f64; 2], f64)> {
        let mut found = Vec::new();
        for patch in strip {
            let ends = [0, 1].map(|end| self.xs[patch.room.slab + end]);
            if let Some(side) = patch.side(edge) {
                found.extend(side.role.is_solid().then(|| (ends, self.sizes.first(side.role))));
                continue;
            }
            for (x, sides @ [before, after]) in
                ends.into_iter().flat_map(|x| self.domain.corners().map(move |sides| (x, sides)))
            {
                let is_here =
                    before.curve.end().distance(dvec2(x, patch.ys(x)[edge])) <= 4.0 * self.tolerance;
                let sheds = corner(before, after) < -0.1
                    || sides.iter().any(|side| side.role == Role::Entry) && before.tag != after.tag;
                if is_here && sheds {
                    found.push(([x; 2], self.sizes.first(before.role).min(self.sizes.first(after.role))));
                }
            }
        }
        found
    }

    fn add_block(
        &self,
        strip: &[Patch<'_>],
        columns: &[Vec<f64>],
        refinement: f64,
        grid: &mut Grid,
    ) -> Result<(), GridError> {
        let (block, anchors) = (grid.blocks.len(), [0, 1].map(|edge| self.anchors(strip, edge)));
        let mut lines: Vec<(Patch<'_>, usize)> = Vec::new();
        for patch in strip {
            lines.pop();
            let (start, xs) = (lines.len(), &columns[patch.room.slab]);
            lines.extend((0..xs.len()).map(|n| (*patch, n)));
            for (edge, side) in [Face::JMin, Face::JMax].into_iter().enumerate() {
                let edges = start..lines.len() - 1;
                grid.segments.extend(patch.side(edge).map(|own| Segment {
                    block,
                    side,
                    edges,
                    tag: own.tag,
                }));
            }
        }
        // Across a strip of this height.
        let firsts = anchors.each_ref().map(|own| own.iter().map(|anchor| anchor.1).reduce(f64::min));
        let spacing = |height: f64| {
            Spacing::new(0.0, height, |y| {
                let of_edge = |edge: usize| {
                    let distance = [y, height - y][edge];
                    let layer = firsts[edge].map(|first| first + LAYER_GROWTH * distance)?;
                    Some(self.sizes.outer(distance).min(layer))
                };
                let largest =
                    (height / ACROSS).max(self.sizes.outer(height) - self.sizes.outer(0.0) - 0.04 * height);
                (0..2).filter_map(of_edge).fold(largest, f64::min)
            })
        };
        let height = |&(patch, n): &(Patch<'_>, usize)| {
            let [low, high] = patch.ys(columns[patch.room.slab][n]);
            high - low
        };
        let across = cell_count(spacing(lines.iter().map(height).fold(0.0, f64::max)).cells(), refinement);
        check_size(grid.cell_count() + across.saturating_mul(lines.len()))?;
        let line = |own @ &(patch, n): &(Patch<'_>, usize)| -> Vec<[f64; 2]> {
            let (xs, thin) = (&columns[patch.room.slab], spacing(height(own)).points(across));
            let gain = |anchors: &Vec<([f64; 2], f64)>| {
                let runs = anchors.iter().map(|([a, b], _)| self.way * (xs[n] - xs[n].clamp(*a, *b)));
                let gain =
                    runs.map(|run| (SPREAD.0 * run).max(-SPREAD.1 * run)).reduce(f64::min).unwrap_or(0.0);
                gain.min(0.5 * self.sizes.outer(0.0)) / refinement
            };
            let gains = anchors.each_ref().map(gain);
            let point = |j: usize| {
                let share = thickened(&thin, gains, j) / height(own);
                let y = |x: f64| {
                    patch.ys(x).into_iter().zip([1.0 - share, share]).map(|(y, weight)| y * weight).sum()
                };
                let x = thickened(
                    xs,
                    [0, 1].map(|end| self.column_gain(patch.room.slab + end, y(xs[n])) / refinement),
                    n,
                );
                [x, y(x)]
            };
            (0..=across).map(point).collect()
        };
        let points: Vec<Vec<[f64; 2]>> = lines.iter().map(line).collect();
        grid.blocks.push(Block::from_fn([lines.len(), across + 1], |i, j| points[i][j]));
        for (end, side) in [Face::IMin, Face::IMax].into_iter().enumerate() {
            let closure = self.closure(strip[end * (strip.len() - 1)], end);
            closure.into_iter().for_each(|own| grid.tag_side(block, side, own.tag));
        }
        Ok(())
    }
}
