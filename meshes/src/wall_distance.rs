//! Distance from a point to the nearest wall segment.

use crate::grid::{Point, distance};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

/// The wall distance where there is no wall: far, but with finite powers.
pub const NO_WALL: f64 = 1e10;

/// The straight pieces of the walls.
pub(crate) struct Walls(RTree<Line<Point>>);

impl Walls {
    pub fn new(edges: impl Iterator<Item = [Point; 2]>) -> Self {
        Self(RTree::bulk_load(edges.map(|[from, to]| Line::new(from, to)).collect()))
    }

    /// The distance from a point to the nearest wall, and the unit gradient of that distance.
    pub fn seen_from(&self, point: Point) -> (f64, Point) {
        self.0.nearest_neighbor(&point).map_or((NO_WALL, [0.0; 2]), |wall| {
            let foot = wall.nearest_point(&point);
            let gap = distance(point, foot);
            (gap, [0, 1].map(|axis| (point[axis] - foot[axis]) / gap))
        })
    }
}

/// For each of `wanted`, the index of the nearest of `known`, which must not be empty.
pub fn nearest_points(known: &[Point], wanted: &[Point]) -> Vec<usize> {
    let tree =
        RTree::bulk_load(known.iter().enumerate().map(|(n, &point)| GeomWithData::new(point, n)).collect());
    wanted.par_iter().map(|point| tree.nearest_neighbor(point).map_or(0, |found| found.data)).collect()
}
