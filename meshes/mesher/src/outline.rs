//! The pieces of an outline as a case gives them, and their sections between corners.

use crate::curve::{Curve, nearest_on, turn};
use favre_meshes::{Grid, GridError, Point, stretches};
use glam::DVec2;
use std::collections::HashSet;

/// The most points that a case's outline may have.
pub const MAX_POINTS: usize = 20_000;
/// Each corner costs cells, and more than these are likely to be noise.
const MAX_CORNERS: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    /// One with a boundary layer.
    Wall,
    SlipWall,
    /// A plane of symmetry, or the axis.
    Mirror,
    Entry,
    Exit,
}

impl Role {
    pub fn is_solid(self) -> bool {
        matches!(self, Self::Wall | Self::SlipWall)
    }

    pub fn is_open(self) -> bool {
        matches!(self, Self::Entry | Self::Exit)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Straight,
    /// A spline, but for sharp corners such as those of a blunt trailing edge.
    Smooth,
    /// A mesh's points. They lie close together, so that even a slight kink stands out.
    Sampled,
}

#[derive(Debug, Clone)]
pub struct Piece {
    /// For messages.
    pub name: String,
    pub tag: usize,
    pub role: Role,
    pub shape: Shape,
    pub points: Vec<Point>,
}

/// A part of a piece that has no corner.
#[derive(Debug, Clone)]
pub struct Section {
    pub name: String,
    pub tag: usize,
    pub role: Role,
    pub curve: Curve,
}

impl Shape {
    /// From the turns at a point and at its neighbours, in degrees.
    fn has_corner(self, turn: f64, beside: [f64; 2]) -> bool {
        let stands_out = turn > 30.0 && turn > 4.0 * beside[0].min(beside[1]);
        match self {
            Self::Straight => turn > 5.0,
            Self::Smooth => stands_out,
            Self::Sampled => stands_out || turn > 60.0 || turn > 0.5 + 4.0 * beside[0].max(beside[1]),
        }
    }
}

pub fn sections(pieces: &[Piece]) -> Result<Vec<Section>, GridError> {
    let mut found = Vec::new();
    for &Piece { ref name, tag, role, shape, ref points } in pieces {
        let points = Curve::new(points.iter().map(|&point| point.into()).collect()).points;
        if points.len() < 2 || points.iter().any(|point| point.abs().max_element() > 1e9) {
            return Err(GridError(format!(
                "`{name}` needs two or more different points, within 1e9 m of the origin"
            )));
        }
        let turns: Vec<f64> = points.windows(3).map(|p| turn(p[0], p[1], p[2]).abs().to_degrees()).collect();
        let is_corner = |&n: &usize| {
            let beside = [n.wrapping_sub(2), n].map(|n| turns.get(n).copied().unwrap_or(f64::NAN));
            shape.has_corner(turns[n - 1], beside)
        };
        let ends: Vec<usize> = [0]
            .into_iter()
            .chain((1..points.len() - 1).filter(is_corner))
            .chain([points.len() - 1])
            .collect();
        if found.len() + ends.len() > MAX_CORNERS + 1 {
            let remedy = "if its points are noisy, give fewer, with `smooth = true`";
            return Err(GridError(format!(
                "`{name}` brings the corners to more than the limit of {MAX_CORNERS}; {remedy}"
            )));
        }
        for own in ends.windows(2).map(|pair| &points[pair[0]..=pair[1]]) {
            let curve = if shape == Shape::Straight { Curve::new(own.into()) } else { Curve::spline(own) };
            found.push(Section { name: name.clone(), tag, role, curve });
        }
    }
    Ok(found)
}

/// The outline of a grid. `describe` gives each tag's name and role.
pub fn pieces_of(grid: &Grid, describe: impl Fn(usize) -> (String, Role)) -> Vec<Piece> {
    let (mut pieces, mut seen) = (Vec::new(), HashSet::new());
    // Stretches then run on from block to block.
    for stretch in stretches(&Grid { is_unstructured: true, ..grid.clone() }) {
        let Some(tag) = stretch.tag else { continue };
        let (name, role) = describe(tag);
        let shape = if role.is_solid() { Shape::Sampled } else { Shape::Straight };
        // A thin plate's second side repeats its first.
        let is_new = |pair: &[Point]| {
            seen.insert((DVec2::from(pair[0]) + DVec2::from(pair[1])).to_array().map(f64::to_bits))
        };
        let edges: Vec<(usize, bool)> = stretch.points.windows(2).map(is_new).enumerate().collect();
        for run in edges.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
            let points = stretch.points[run[0].0..=run[0].0 + run.len()].into();
            pieces.push(Piece { name: name.clone(), tag, role, shape, points });
        }
    }
    pieces
}

/// Tells whether an edge lies along the lines through `points`.
pub fn follows(points: &[Point]) -> impl Fn([Point; 2]) -> bool + use<> {
    let lines: Vec<[DVec2; 2]> =
        Curve::new(points.iter().map(|&point| point.into()).collect()).edges().collect();
    move |ends| {
        let [a, b] = ends.map(DVec2::from);
        let is_near = |point: DVec2| {
            lines.iter().any(|&line| nearest_on(line, point).distance(point) < 0.25 * a.distance(b))
        };
        is_near(a) && is_near(b)
    }
}
