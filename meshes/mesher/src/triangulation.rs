//! Fills a polygon with triangles of a given size, by Delaunay refinement.

use crate::domain::encloses;
use glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// The circumradius over the size, above which a triangle gets a new point. An equilateral one has 0.58.
const LARGEST: f64 = 0.72;
const MOST_ROUNDS: usize = 60;
const SMOOTHINGS: usize = 4;

/// The points, of which the first are those given, and the triangles' corners, anticlockwise. `rim` holds the polygon's
/// edges, which must not cross, and are kept whole. `None` if two points coincide.
pub fn fill(
    mut points: Vec<DVec2>,
    rim: &[[usize; 2]],
    size: impl Fn(DVec2) -> f64,
) -> Option<(Vec<DVec2>, Vec<[usize; 3]>)> {
    let (fixed, edges): (usize, Vec<[DVec2; 2]>) =
        (points.len(), rim.iter().map(|edge| edge.map(|n| points[n])).collect());
    let is_inside = |point: DVec2| encloses(edges.iter().copied(), point);
    // A point within the circle on an edge would leave a flat triangle.
    let is_clear = |point: DVec2| {
        is_inside(point) && edges.iter().all(|[a, b]| point.distance(a.midpoint(*b)) > 0.55 * a.distance(*b))
    };
    let triangles = |points: &[DVec2]| {
        let vertices = points.iter().map(|point| Point2::new(point.x, point.y)).collect();
        let delaunay = Delaunay::try_bulk_load_cdt(vertices, rim.into(), |_| {}).ok()?;
        let all = delaunay.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index()));
        let within = all.filter(|corners| is_inside(corners.iter().map(|&n| points[n]).sum::<DVec2>() / 3.0));
        (delaunay.num_vertices() == points.len()).then(|| within.collect::<Vec<[usize; 3]>>())
    };
    for _ in 0..MOST_ROUNDS {
        let candidate = |corners: [usize; 3]| {
            let [a, b, c] = corners.map(|n| points[n]);
            let centre = a
                + ((c - a).perp() * -a.distance_squared(b) + (b - a).perp() * a.distance_squared(c))
                    / (2.0 * (b - a).perp_dot(c - a));
            let shortest = a.distance(b).min(b.distance(c)).min(c.distance(a));
            let radius = centre.distance(a);
            (is_clear(centre) && radius > (LARGEST * size(centre)).min(1.2 * shortest))
                .then_some((radius, centre))
        };
        let mut candidates: Vec<(f64, DVec2)> =
            triangles(&points)?.into_iter().filter_map(candidate).collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let old = points.len();
        for (radius, centre) in candidates {
            if points[old..].iter().all(|other| other.distance(centre) > radius) {
                points.push(centre);
            }
        }
        if points.len() == old {
            break;
        }
    }
    for _ in 0..SMOOTHINGS {
        let mut sums = vec![(DVec2::ZERO, 0.0); points.len()];
        for (own, other) in triangles(&points)?.into_iter().flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]) {
            sums[own] = (sums[own].0 + points[other], sums[own].1 + 1.0);
        }
        for (point, (sum, count)) in points.iter_mut().zip(sums).skip(fixed) {
            *point = Some(point.midpoint(sum / count)).filter(|&moved| is_clear(moved)).unwrap_or(*point);
        }
    }
    triangles(&points).map(|triangles| (points, triangles))
}
