//! How large the cells should be: along the walls, from their shape, and across the layers on them.

use crate::curve::{Curve, turn};
use crate::domain::{Domain, Side, corner};
use crate::network::{Edges, edges, ends_of};
use crate::outline::Role;
use favre_meshes::{GridError, MAX_CELLS, Point};
use glam::DVec2;

/// The growth of the cells across a boundary layer, per cell.
pub const LAYER_GROWTH: f64 = 0.17;
/// At most this many cells lie along the length of a duct, however narrow.
const MOST_ALONG: f64 = 400.0;

/// A place that needs cells of at most this size.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Spot {
    pub at: Point,
    pub size: f64,
}

/// What the flow asks of its grid, beyond what the outline does.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Fit {
    /// The height of the first cells on a wall.
    pub wall: f64,
    pub spots: Vec<Spot>,
    /// Spots away from the walls, which only an unstructured grid can follow.
    pub shocks: Vec<Spot>,
    /// Scales the distance to the boundaries that are added.
    pub room: f64,
    /// About a blunt body: the distance to the outer boundary, by the arc length along the wall. It may be empty.
    pub reach: Vec<[f64; 2]>,
}

impl Fit {
    pub fn new(wall: f64) -> Self {
        Self { wall, spots: Vec::new(), shocks: Vec::new(), room: 1.0, reach: Vec::new() }
    }
}

/// How many cells a method puts on the walls.
#[derive(Clone, Copy)]
pub struct Density {
    /// Along their whole extent.
    pub along: f64,
    /// Along a length equal to the gap to the opposite boundary.
    pub per_gap: f64,
    /// Along a turn of one radian.
    pub per_radian: f64,
    /// The growth of the size with the distance from a spot.
    pub growth: f64,
}

pub struct Sizes {
    pub spots: Vec<Spot>,
    /// Along a plain wall.
    pub base: f64,
    pub wall: f64,
    pub growth: f64,
    length: f64,
}

/// The distance from a point along a direction to the nearest edge, up to `most`.
fn gap(tree: &Edges, from: DVec2, direction: DVec2, most: f64) -> f64 {
    let hit = |[a, b]: [DVec2; 2]| {
        let sine = direction.perp_dot(b - a);
        let [ahead, share] = [b - a, direction].map(|other| (a - from).perp_dot(other) / sine);
        // An edge that is met has the flow on its left, so it runs to the left of the ray.
        (sine > 0.0 && ahead > 1e-9 * most && (0.0..=1.0).contains(&share)).then_some(ahead)
    };
    let envelope = rstar::AABB::from_corners(from.into(), (from + most * direction).into());
    tree.locate_in_envelope_intersecting(&envelope)
        .filter_map(|edge| hit(ends_of(edge.geom())))
        .fold(most, f64::min)
}

/// The largest size, up to `most`, over which a curve turns by no more than its share of a radian.
fn size_by_curvature(curve: &Curve, arc: f64, most: f64, per_radian: f64) -> f64 {
    let least = (0.5 * curve.edge_length_at(arc)).min(0.25 * most);
    let is_fine = |&size: &f64| {
        let middle = arc.clamp(size, curve.length() - size);
        size < least
            || turn(curve.at(middle - size), curve.at(middle), curve.at(middle + size)).abs() * per_radian
                < 1.0
    };
    std::iter::successors(Some(most.min(0.5 * curve.length())), |size| Some(0.97 * size))
        .find(is_fine)
        .unwrap_or(most)
}

/// How sharply the flow changes at a corner, in degrees. A layer that starts there counts as a right angle.
fn sharpness([before, after]: [&Side; 2]) -> f64 {
    let (angle, has) =
        (corner(before, after).to_degrees(), |role: Role| before.role == role || after.role == role);
    match [before, after].map(|side| side.role.is_solid()) {
        [true, true] if before.role == after.role => angle.abs(),
        [false, false]
            if before.tag == after.tag || angle > 45.0 || !has(Role::Entry) || has(Role::Mirror) =>
        {
            0.0
        }
        _ if angle > 45.0 && !has(Role::Entry) => 0.0,
        _ => 90.0,
    }
}

impl Sizes {
    pub fn new(domain: &Domain, fit: &Fit, density: Density) -> Self {
        let (base, tree) = (domain.length / density.along, edges(domain.sides().map(|side| &side.curve)));
        let has_walls = domain.sides().any(|side| side.role.is_solid());
        let mut spots = fit.spots.clone();
        for Side { curve, role, .. } in domain.sides() {
            let is_sized = role.is_solid() || (!has_walls && *role == Role::Mirror);
            let (mut arc, most) = (0.0, if is_sized { base } else { curve.length() });
            while arc < curve.length() && (is_sized || curve.points.len() > 2) {
                let mut size =
                    size_by_curvature(curve, arc, most, if is_sized { density.per_radian } else { 6.0 });
                let (at, along) = (curve.at(arc), curve.at(arc + 0.1 * size) - curve.at(arc - 0.1 * size));
                if is_sized {
                    let gap = gap(&tree, at, along.perp().normalize(), density.per_gap * base);
                    size = size.min((gap / density.per_gap).max(domain.length / MOST_ALONG));
                }
                spots.push(Spot { at: at.into(), size });
                arc += 0.5 * size;
            }
        }
        for sides in domain.corners() {
            let (angle, shorter) =
                (sharpness(sides).min(35.0), sides[0].curve.length().min(sides[1].curve.length()));
            let most = if angle > 0.0 { base / (1.0 + angle / 5.0) } else { f64::MAX };
            spots.push(Spot {
                at: sides[0].curve.end().into(),
                size: most.min(shorter / (4.0 + 0.5 * angle)),
            });
        }
        if !has_walls {
            spots.extend(domain.sides().map(|side| Spot { at: side.curve.start().into(), size: base }));
        }
        Self { spots, base, wall: fit.wall, growth: density.growth, length: domain.length }
    }

    pub fn at(&self, point: DVec2) -> f64 {
        let size = |spot: &Spot| spot.size + self.growth * point.distance(spot.at.into());
        self.spots.iter().map(size).fold(f64::MAX, f64::min)
    }

    pub fn finest(&self) -> Spot {
        let none = Spot { at: [0.0; 2], size: self.base };
        self.spots.iter().fold(none, |least, spot| if spot.size < least.size { *spot } else { least })
    }

    /// The height of the first cells on a side. Without a boundary layer they are no thinner than the shortest ones.
    pub fn first(&self, role: Role) -> f64 {
        if role == Role::Wall { self.wall.min(self.finest().size) } else { self.finest().size }
    }

    /// The height of the cells at a distance from a wall, outside its boundary layer. They grow slowly where waves run.
    pub fn outer(&self, distance: f64) -> f64 {
        0.6 * self.base + 0.04 * distance + 0.16 * (distance - 0.4 * self.length).max(0.0)
    }
}

/// A multiple of 4 at refinement 1, so that the grid coarsens evenly.
pub fn cell_count(wanted: f64, refinement: f64) -> usize {
    (4.0 * (wanted / 4.0).round().max(1.0) * refinement).round().max(1.0) as usize
}

/// Refuses a grid that is too large, before it is made.
pub fn check_size(cells: usize) -> Result<(), GridError> {
    if cells > MAX_CELLS {
        return Err(GridError(format!(
            "the grid would have {cells} cells or more; the limit is {MAX_CELLS}"
        )));
    }
    Ok(())
}
