//! A mesh of polygons as a file lists them. Unless all are quadrilaterals, each is split into one for each corner.

use crate::contents::{GridFile, Stated, flattened, within_limit};
use crate::grid::{GridError, MAX_CELLS, Point, distance, midpoint};
use crate::quadrilaterals::{Quadrilaterals, unordered};
use std::collections::{HashMap, HashSet};

/// A boundary that turns by more than this at a point, in radians, has a corner there.
const CORNER: f64 = 0.5;

pub(crate) fn unsupported(element: impl std::fmt::Display) -> GridError {
    GridError(format!(
        "it has elements of type {element}; only plane triangles and quadrilaterals are supported; save a 2D mesh"
    ))
}

/// Points count from 0.
#[derive(Default)]
pub(crate) struct Elements {
    pub points: Vec<[f64; 3]>,
    /// The corners of each, in turn.
    pub cells: Vec<Vec<usize>>,
    pub groups: Vec<Group>,
}

/// Edges that share a name.
#[derive(Default)]
pub(crate) struct Group {
    pub name: String,
    pub kind: Option<String>,
    pub stated: Stated,
    pub edges: Vec<[usize; 2]>,
}

pub(crate) fn edges_of(corners: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    (0..corners.len()).map(|n| [corners[n], corners[(n + 1) % corners.len()]])
}

impl Elements {
    pub fn into_blocks(mut self) -> Result<GridFile, GridError> {
        if within_limit(self.cells.len(), MAX_CELLS, "cells")? == 0 {
            let hint = "In Gmsh, mesh in 2D, and give the surfaces a `Physical Surface`";
            return Err(GridError(format!("it has no triangles or quadrilaterals. {hint}")));
        }
        let edges = self.groups.iter().flat_map(|group| group.edges.as_flattened());
        if let Some(point) = self.cells.iter().flatten().chain(edges).find(|&&n| n >= self.points.len()) {
            return Err(GridError(format!(
                "an element refers to point {point}, counted from 0, and there are {}",
                self.points.len()
            )));
        }
        let points = flattened(&self.points)?;
        for corners in &mut self.cells {
            // Some formats write a triangle as a quadrilateral with a point repeated.
            let [x, y] = points[corners[0]];
            *corners = edges_of(corners).filter(|[a, b]| a != b).map(|[a, _]| a).collect();
            if corners.len() < 3 {
                return Err(GridError(format!("the cell at x = {x:.6e}, y = {y:.6e} has no area")));
            }
        }
        // Gmsh 2.2 repeats a cell for each physical group that holds it.
        let mut seen = HashSet::new();
        self.cells.retain(|corners| seen.insert(corners.clone()));
        let whole = self.cells.iter().map(|corners| corners[..].try_into().ok()).collect();
        match whole {
            Some(cells) => {
                Quadrilaterals { points, cells, groups: self.groups, is_split: false }.into_blocks()
            }
            None => self.split(points)?.into_blocks(),
        }
    }

    fn split(mut self, mut points: Vec<Point>) -> Result<Quadrilaterals, GridError> {
        within_limit(
            self.cells.iter().map(Vec::len).sum(),
            MAX_CELLS,
            "cells, once its triangles are split",
        )?;
        for corners in &mut self.cells {
            let origin = points[corners[0]];
            if edges_of(corners).map(|[a, b]| cross(origin, points[a], points[b])).sum::<f64>() < 0.0 {
                corners.reverse();
            }
        }
        let (shifts, mut middles, mut cells) = (self.bulges(&points), HashMap::new(), Vec::new());
        for corners in &self.cells {
            let middle = |edge @ [a, b]: [usize; 2]| {
                *middles.entry(unordered(edge)).or_insert_with(|| {
                    let shift = shifts.get(&unordered(edge)).unwrap_or(&[0.0; 2]);
                    let [x, y] = midpoint(points[a], points[b]);
                    points.push([x + shift[0], y + shift[1]]);
                    points.len() - 1
                })
            };
            let (middles, count): (Vec<usize>, _) = (edges_of(corners).map(middle).collect(), corners.len());
            let mean =
                |of: &[usize], axis: usize| of.iter().map(|&n| points[n][axis]).sum::<f64>() / count as f64;
            // Transfinite interpolation, which follows bent edges.
            points.push([0, 1].map(|axis| 2.0 * mean(&middles, axis) - mean(corners, axis)));
            let centre = points.len() - 1;
            cells.extend(
                (0..count).map(|n| [corners[n], middles[n], centre, middles[(n + count - 1) % count]]),
            );
        }
        for group in &mut self.groups {
            let halves = |&[a, b]: &[usize; 2]| match middles.get(&unordered([a, b])) {
                Some(&middle) => vec![[a, middle], [middle, b]],
                None => vec![[a, b]],
            };
            group.edges = group.edges.iter().flat_map(halves).collect();
        }
        Ok(Quadrilaterals { points, cells, groups: self.groups, is_split: true })
    }

    /// How far the middles of edges move, so that a curved boundary gets no kink at every other point. The lesser
    /// curvature of an edge's two ends counts, which leaves a straight side straight. Layers above it move with it.
    fn bulges(&self, points: &[Point]) -> HashMap<[usize; 2], Point> {
        let all = || self.cells.iter().flat_map(|corners| edges_of(corners).map(move |edge| (edge, corners)));
        let left_of: HashMap<[usize; 2], &Vec<usize>> = all().collect();
        let rim: Vec<[usize; 2]> =
            all().map(|(edge, _)| edge).filter(|&[a, b]| !left_of.contains_key(&[b, a])).collect();
        let after: HashMap<usize, usize> = rim.iter().map(|&[a, b]| (a, b)).collect();
        let before: HashMap<usize, usize> = rim.iter().map(|&[a, b]| (b, a)).collect();
        let curvature = |point: usize| {
            let [a, b, c] = [*before.get(&point)?, point, *after.get(&point)?].map(|n| points[n]);
            let turn = cross(a, b, c).atan2((b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]));
            (turn.abs() < CORNER).then(|| 2.0 * turn / (distance(a, b) + distance(b, c)))
        };
        let mut shifts = HashMap::new();
        for mut edge in rim {
            let Some((first, second)) = curvature(edge[0]).zip(curvature(edge[1])) else { continue };
            let [a, b] = edge.map(|n| points[n]);
            let lesser =
                if first * second > 0.0 { first.signum() * first.abs().min(second.abs()) } else { 0.0 };
            let bulge = [b[1] - a[1], a[0] - b[0]].map(|part| part * lesser * distance(a, b) / 8.0);
            let mut passed = HashSet::new();
            while passed.insert(edge) {
                let share = 1.0 - 0.5 * distance(points[edge[0]], a) / distance(a, b);
                if share.is_nan() || share <= 0.0 {
                    break;
                }
                shifts.insert(unordered(edge), bulge.map(|part| part * share));
                let Some(corners) = left_of.get(&edge).filter(|corners| corners.len() == 4) else { break };
                let start = corners.iter().position(|&corner| corner == edge[0]).unwrap_or(0);
                edge = [corners[(start + 3) % 4], corners[(start + 2) % 4]];
            }
        }
        shifts
    }
}

/// Twice the area of a triangle, if its corners run anticlockwise.
fn cross(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}
