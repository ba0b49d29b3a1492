//! A grid for any shape: a lining of thin cells on the walls, and within that large triangles, each made of three blocks.

use crate::curve::Curve;
use crate::domain::{Domain, Side, corner};
use crate::network::crossing;
use crate::outline::Role;
use crate::sizes::{Density, Fit, LAYER_GROWTH, Sizes, Spot, cell_count, check_size};
use crate::surround::Stream;
use crate::triangulation;
use crate::wrap::bisector;
use favre_meshes::spacing::Spacing;
use favre_meshes::{Block, Grid, GridError, Segment, Side as Face};
use glam::DVec2;
use std::collections::HashMap;

pub const DENSITY: Density = Density { along: 80.0, per_gap: 20.0, per_radian: 18.0, growth: 0.1 };
/// The cells along a triangle's edge.
const PER_EDGE: f64 = 8.0;
/// The lining's thickness over the length of its edges. Where it would fold, the next is tried.
const THICKNESSES: [f64; 5] = [0.7, 0.45, 0.25, 0.1, 0.03];
/// A lining ends on another boundary that turns towards it by more than this, in radians. Otherwise it goes on along it.
const END_ANGLE: f64 = 0.7;

/// An edge of the triangulation: a stretch of a side, moved into the flow by the lining's thickness at each end.
struct Edge<'a> {
    side: &'a Side,
    arcs: [f64; 2],
    lining: Option<[DVec2; 2]>,
}

impl Edge<'_> {
    fn foot(&self, share: f64) -> DVec2 {
        self.side.curve.at(self.arcs[0] * (1.0 - share) + self.arcs[1] * share)
    }

    fn offset(&self, share: f64) -> DVec2 {
        self.lining.map_or(DVec2::ZERO, |[a, b]| a * (1.0 - share) + b * share)
    }

    fn at(&self, share: f64) -> DVec2 {
        self.foot(share) + self.offset(share)
    }
}

/// Which sides of a loop are lined.
fn lined(rim: &[Side]) -> Vec<bool> {
    let mut lined: Vec<bool> = rim.iter().map(|side| side.role.is_solid()).collect();
    for (a, b) in (0..rim.len() * rim.len()).map(|n| (n % rim.len(), (n + 1) % rim.len())) {
        if corner(&rim[a], &rim[b]) < END_ANGLE && (lined[a] || lined[b]) {
            (lined[a], lined[b]) = (true, true);
        }
    }
    lined
}

fn edges<'a>(rim: &'a [Side], sizes: &Sizes, thickness: f64) -> Vec<Edge<'a>> {
    let (lined, count) = (lined(rim), rim.len());
    let depth = |point: DVec2| thickness * PER_EDGE * sizes.at(point);
    // At the start of a side: the lining's offset, and how much of that side or the last one it covers.
    let joint = |n: usize| {
        let (before, after) = (&rim[(n + count - 1) % count], &rim[n % count]);
        let (a, b, depth) =
            (before.curve.directions()[1], after.curve.directions()[0], depth(after.curve.start()));
        let covered =
            (depth / a.perp_dot(b).abs().max(0.5)).min(0.4 * before.curve.length().min(after.curve.length()));
        match (lined[(n + count - 1) % count], lined[n % count]) {
            (true, true) => {
                (bisector(a, b) * depth / (0.5 * corner(before, after).max(0.0)).cos().max(0.5), 0.0)
            }
            (true, false) => (after.curve.at(covered) - after.curve.start(), covered),
            (false, true) => {
                (before.curve.at(before.curve.length() - covered) - after.curve.start(), covered)
            }
            (false, false) => (DVec2::ZERO, 0.0),
        }
    };
    let mut edges = Vec::new();
    for (n, side) in rim.iter().enumerate() {
        let (curve, [first, last]) = (&side.curve, [joint(n), joint(n + 1)]);
        let [start, end] = if lined[n] { [0.0, curve.length()] } else { [first.1, curve.length() - last.1] };
        let spacing = Spacing::new(start, end, |arc| sizes.at(curve.at(arc)));
        let arcs = spacing.points((spacing.cells() / PER_EDGE - 0.25).ceil().max(1.0) as usize);
        let offset = |k: usize| match k {
            0 => first.0,
            _ if k + 1 == arcs.len() => last.0,
            _ => {
                let step = 0.1 * (arcs[k] - arcs[k - 1]);
                (curve.at(arcs[k] + step) - curve.at(arcs[k] - step)).perp().normalize()
                    * depth(curve.at(arcs[k]))
            }
        };
        let edge = |k: usize| Edge {
            side,
            arcs: [arcs[k], arcs[k + 1]],
            lining: lined[n].then(|| [offset(k), offset(k + 1)]),
        };
        edges.extend((0..arcs.len() - 1).map(edge));
    }
    edges
}

/// Fine cells for the wakes of sharp edges.
fn spots_in_flow(domain: &Domain, sizes: &Sizes, stream: Stream) -> Vec<Spot> {
    let mut spots = Vec::new();
    for sides @ [before, after] in domain.corners() {
        let (at, onward) =
            (before.curve.end(), bisector(before.curve.directions()[1], after.curve.directions()[0]));
        if sides.iter().any(|side| side.role == Role::Wall)
            && corner(before, after) < -0.5
            && onward.dot(stream.direction()) > 0.0
        {
            let runs = std::iter::successors(Some(sizes.at(at)), |run| Some(1.3 * run))
                .take_while(|&run| run < domain.length);
            spots.extend(runs.map(|run| Spot {
                at: (at + run * stream.direction()).into(),
                size: sizes.at(at) + 0.04 * run,
            }));
        }
    }
    spots
}

/// `None` if the lining crosses itself, however thin.
pub fn grid(domain: &Domain, fit: &Fit, stream: Stream, refinement: f64) -> Result<Option<Grid>, GridError> {
    let mut sizes = Sizes::new(domain, fit, DENSITY);
    sizes.spots.extend([spots_in_flow(domain, &sizes, stream), fit.shocks.clone()].concat());
    for thickness in THICKNESSES {
        let rims: Vec<Vec<Edge<'_>>> = domain.loops.iter().map(|rim| edges(rim, &sizes, thickness)).collect();
        let Some(patches) = Patches::new(&rims, &sizes) else { continue };
        if patches.grid(1.0)?.blocks.iter().all(|block| block.handedness() == Ok(1.0)) {
            return patches.grid(refinement).map(Some);
        }
    }
    Ok(None)
}

struct Patches<'a> {
    rims: &'a [Vec<Edge<'a>>],
    sizes: &'a Sizes,
    points: Vec<DVec2>,
    triangles: Vec<[usize; 3]>,
    /// By their ends among the points.
    edges: HashMap<[usize; 2], &'a Edge<'a>>,
}

impl<'a> Patches<'a> {
    fn new(rims: &'a [Vec<Edge<'a>>], sizes: &'a Sizes) -> Option<Self> {
        let (mut points, mut edges) = (Vec::new(), Vec::new());
        for rim in rims {
            let first = points.len();
            points.extend(rim.iter().map(|edge| edge.at(0.0)));
            edges.extend(
                rim.iter().enumerate().map(|(n, edge)| ([first + n, first + (n + 1) % rim.len()], edge)),
            );
        }
        let ends: Vec<[usize; 2]> = edges.iter().map(|edge| edge.0).collect();
        let chords: Vec<Curve> = ends.iter().map(|ends| Curve::new(ends.map(|n| points[n]).into())).collect();
        crossing(&chords).is_none().then_some(())?;
        let (points, triangles) = triangulation::fill(points, &ends, |point| PER_EDGE * sizes.at(point))?;
        let own: std::collections::HashSet<_> =
            triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        ends.iter().all(|edge| own.contains(edge)).then(|| Self {
            rims,
            sizes,
            points,
            triangles,
            edges: edges.into_iter().collect(),
        })
    }

    /// By its weights on a triangle's corners. A curved edge bends the triangle with it.
    fn point(&self, corners: [usize; 3], weights: [f64; 3]) -> DVec2 {
        let bend = |n: usize| {
            let ([a, b], sum) = ([corners[n], corners[(n + 1) % 3]], weights[n] + weights[(n + 1) % 3]);
            let (edge, share) = (self.edges.get(&[a, b]).filter(|_| sum > 0.0)?, weights[(n + 1) % 3] / sum);
            Some(sum * (edge.at(share) - self.points[a].lerp(self.points[b], share)))
        };
        (0..3).map(|n| weights[n] * self.points[corners[n]] + bend(n).unwrap_or_default()).sum()
    }

    fn grid(&self, refinement: f64) -> Result<Grid, GridError> {
        let half = cell_count(0.5 * PER_EDGE, refinement);
        check_size(3 * self.triangles.len() * half * half)?;
        let mut grid = Grid { is_unstructured: true, ..Grid::new(Vec::new()) };
        for rim in self.rims {
            self.add_lining(rim, 2 * half, refinement, &mut grid)?;
        }
        for corners in self.triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
            let block = grid.blocks.len();
            grid.blocks.push(Block::from_fn([half + 1; 2], |i, j| {
                let [s, t] = [i, j].map(|n| n as f64 / half as f64);
                let [b, c] = [s * (0.5 - t / 6.0), t * (0.5 - s / 6.0)];
                self.point(corners, [1.0 - b - c, b, c]).into()
            }));
            for (side, ends) in
                [(Face::JMin, [corners[0], corners[1]]), (Face::IMin, [corners[2], corners[0]])]
            {
                let edge = self.edges.get(&ends).filter(|edge| edge.lining.is_none());
                edge.into_iter().for_each(|edge| grid.tag_side(block, side, edge.side.tag));
            }
        }
        Ok(grid)
    }

    /// A block for each run of lined edges.
    fn add_lining(
        &self,
        rim: &[Edge<'_>],
        per_edge: usize,
        refinement: f64,
        grid: &mut Grid,
    ) -> Result<(), GridError> {
        let start = rim.iter().position(|edge| edge.lining.is_none()).unwrap_or(0);
        let (edge, order) = (|n: usize| &rim[n % rim.len()], Vec::from_iter(start..start + rim.len()));
        let is_lined = |n: usize| edge(n).lining.is_some();
        for run in order.chunk_by(|&a, &b| is_lined(a) == is_lined(b)).filter(|run| is_lined(run[0])) {
            let first = run.iter().map(|&n| self.sizes.first(edge(n).side.role)).fold(f64::MAX, f64::min);
            let spacing = |offset: DVec2| {
                let depth = offset.length();
                Spacing::new(0.0, 1.0, |share| (first / depth + LAYER_GROWTH * share).min(1.5 * LAYER_GROWTH))
            };
            let solid = run.iter().map(|&n| edge(n)).filter(|edge| edge.side.role.is_solid());
            let across = cell_count(
                solid.map(|edge| spacing(edge.offset(0.5)).cells()).fold(0.0, f64::max),
                refinement,
            );
            let (block, along) = (grid.blocks.len(), run.len() * per_edge);
            check_size(grid.cell_count() + across * along)?;
            let line = |i: usize| {
                let n = (i / per_edge).min(run.len() - 1);
                let (edge, share) = (edge(run[n]), (i - n * per_edge) as f64 / per_edge as f64);
                let heights = spacing(edge.offset(share)).points(across).into_iter();
                heights.map(|height| edge.foot(share) + height * edge.offset(share)).collect()
            };
            let lines: Vec<Vec<DVec2>> = (0..=along).map(line).collect();
            grid.blocks.push(Block::from_fn([along + 1, across + 1], |i, j| lines[i][j].into()));
            for (k, &n) in run.iter().enumerate() {
                let edges = k * per_edge..(k + 1) * per_edge;
                grid.segments.push(Segment { block, side: Face::JMin, edges, tag: edge(n).side.tag });
            }
            if run.len() < rim.len() {
                grid.tag_side(block, Face::IMin, edge(run[0] - 1).side.tag);
                grid.tag_side(block, Face::IMax, edge(run[0] + run.len()).side.tag);
            }
        }
        Ok(())
    }
}
