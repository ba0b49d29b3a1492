//! Straight cuts at constant x, through any grid.

use super::walls;
use favre_meshes::{Across, Point};
use favre_scheme::field::{Field, WallFace};

/// A point on the way from one cell's centre to another's, whose x is no smaller.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub cells: [usize; 2],
    pub share: f64,
    pub at: Point,
}

impl Sample {
    pub fn of_cell(field: &Field, cell: usize) -> Self {
        Self { cells: [cell; 2], share: 0.0, at: field.mesh.cells[cell].centre }
    }

    pub fn value(&self, of: impl Fn(usize) -> f64) -> f64 {
        let [a, b] = self.cells.map(of);
        a + self.share * (b - a)
    }
}

/// How far x lies from `a` to `b`, and the y there.
fn between(a: Point, b: Point, x: f64) -> (f64, f64) {
    let share = if a[0] == b[0] { 0.0 } else { ((x - a[0]) / (b[0] - a[0])).clamp(0.0, 1.0) };
    (share, a[1] + share * (b[1] - a[1]))
}

/// By rising y. Between the last centres and an inflow or an exit, the cells' own values hold.
pub fn across(field: &Field, x: f64) -> Vec<Sample> {
    let centre = |cell: usize| field.mesh.cells[cell].centre;
    let sample = |face: &favre_meshes::Face| {
        let own = (face.left, centre(face.left));
        let (other, rounding) = match face.right {
            Across::Cell(right) => ((right as usize, centre(right as usize)), 0.0),
            Across::Boundary(_) if face.normal[0].abs() > 0.7 => {
                ((face.left, face.centre), 1e-9 * face.length)
            }
            Across::Boundary(_) => return None,
        };
        let [(first, a), (second, b)] = if own.1[0] <= other.1[0] { [own, other] } else { [other, own] };
        let (share, y) = between(a, b, x);
        (a[0] - rounding..=b[0] + rounding).contains(&x).then_some(Sample {
            cells: [first, second],
            share,
            at: [x, y],
        })
    };
    let mut samples: Vec<Sample> = field.mesh.faces.iter().filter_map(sample).collect();
    samples.sort_by(|a, b| a.at[1].total_cmp(&b.at[1]));
    // A cut through a centre meets several of its links there.
    let height =
        |sample: &Sample| field.mesh.cells[sample.cells[0]].lengths.into_iter().fold(f64::MAX, f64::min);
    samples.dedup_by(|a, b| a.at[1] - b.at[1] < 1e-3 * height(b));
    samples
}

/// A point of a wall, between the centres of two faces, of which the second has no smaller x.
pub struct Foot<'a> {
    pub faces: [&'a WallFace; 2],
    pub share: f64,
    pub at: Point,
}

impl<'a> Foot<'a> {
    /// Every wall at this x: first those with the flow above them, and of those the lowest.
    pub fn all(field: &Field, walls: &'a [WallFace], x: f64) -> Vec<Self> {
        let mut feet = Vec::new();
        for mut run in walls::runs(field, walls, |a, b| a.normal[1] * b.normal[1] > 1e-6) {
            if run[0].normal[1] > 0.0 {
                run.reverse();
            }
            let ends = |wall: &WallFace| field.mesh.directed_ends(wall.number);
            let holds = |wall: &&WallFace| {
                let [a, b] = ends(wall).map(|end| end[0] - x);
                a * b <= 1e-9 * (a - b).powi(2) && wall.normal[1].abs() > 1e-3
            };
            let Some(n) = run.iter().position(holds) else { continue };
            let pair =
                if x < run[n].centre[0] { [n.saturating_sub(1), n] } else { [n, (n + 1).min(run.len() - 1)] };
            let (faces, [a, b]) = (pair.map(|n| run[n]), pair.map(|n| run[n].centre));
            let [start, end] = ends(run[n]);
            let (share, y) =
                if pair[0] == pair[1] { (0.0, between(start, end, x).1) } else { between(a, b, x) };
            feet.push(Self { faces, share, at: [x, y] });
        }
        let rank = |foot: &Self| (!foot.is_floor(), foot.at[1]);
        feet.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        feet
    }

    fn is_floor(&self) -> bool {
        self.faces[0].normal[1] < 0.0
    }

    pub fn value(&self, of: impl Fn(&WallFace) -> f64) -> f64 {
        let [a, b] = self.faces.map(of);
        a + self.share * (b - a)
    }

    /// From the wall to the next boundary.
    pub fn cut(&self, field: &Field) -> Vec<Sample> {
        let ([x, y], way, mesh) = (self.at, if self.is_floor() { 1.0 } else { -1.0 }, &field.mesh);
        let mut samples = across(field, x);
        samples.retain(|sample| way * sample.at[1] > way * y);
        samples.sort_by(|a, b| (way * a.at[1]).total_cmp(&(way * b.at[1])));
        let (mut end, start) = (f64::MAX, samples.first().map_or(0.0, |sample| way * sample.at[1]));
        for rim in mesh.rims() {
            let centre = |n: usize| mesh.faces[mesh.boundary[rim[n % rim.len()]].0].centre;
            let links = (0..rim.len()).map(|n| [centre(n), centre(n + 1)]);
            let met = links.filter(|[a, b]| way * b[0] < way * x && way * x < way * a[0]);
            end = met.map(|[a, b]| way * between(a, b, x).1).filter(|&own| own > start).fold(end, f64::min);
        }
        samples.retain(|sample| way * sample.at[1] <= end);
        samples
    }
}
