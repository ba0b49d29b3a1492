//! Profiles across the flow, at the x that a case asks for.

use super::cut::Sample;
use crate::error::Error;
use favre_meshes::{Grid, Point};

/// A line of cells across the layer.
pub struct Station {
    pub cells: Vec<usize>,
    /// More columns for the profile, such as wall units, with a value per cell.
    pub columns: Vec<(&'static str, Vec<f64>)>,
    /// The next line, and its share in each point of the profile.
    pub beside: Option<(Box<Station>, Vec<f64>)>,
    /// The points of a straight cut; empty on a grid line.
    pub places: Vec<Point>,
    /// The gain per unit volume by which the literature divides this layer's budgets, and its symbol.
    pub budget_unit: Option<(f64, &'static str)>,
}

impl Station {
    pub fn new(cells: Vec<usize>, columns: Vec<(&'static str, Vec<f64>)>) -> Self {
        Self { cells, columns, beside: None, places: Vec::new(), budget_unit: None }
    }

    /// `line` makes the station of the cells on the first or the second side of a straight cut.
    pub fn of_cut(samples: &[Sample], line: impl Fn(usize, Vec<usize>) -> Self) -> Self {
        let near = usize::from(samples.first().is_some_and(|sample| sample.share > 0.5));
        let [own, other] = [near, 1 - near]
            .map(|side| line(side, samples.iter().map(|sample| sample.cells[side]).collect()));
        let shares = samples.iter().map(|sample| [sample.share, 1.0 - sample.share][near]).collect();
        Self {
            beside: Some((Box::new(other), shares)),
            places: samples.iter().map(|sample| sample.at).collect(),
            ..own
        }
    }

    /// `share` of the way to `other`. It is the nearer line alone if their cells do not pair up.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let (near, far, share) = if share <= 0.5 { (self, other, share) } else { (other, self, 1.0 - share) };
        if share == 0.0 || near.cells.len() != far.cells.len() {
            return near;
        }
        Self { beside: Some((Box::new(far), vec![share; near.cells.len()])), places: Vec::new(), ..near }
    }

    /// Between the two of `lines` that lie on either side of `x`. `place` rises along them.
    pub fn between<T>(lines: &[T], x: f64, place: impl Fn(&T) -> f64, station: impl Fn(&T) -> Self) -> Self {
        let after = lines.partition_point(|line| place(line) < x).min(lines.len() - 1);
        let [a, b] = [after.saturating_sub(1), after].map(|n| &lines[n]);
        station(a).towards(station(b), (x - place(a)) / (place(b) - place(a)).max(f64::MIN_POSITIVE))
    }
}

/// Refuses a station that lies outside the grid.
pub fn check_stations(stations: &[f64], grid: &Grid) -> Result<(), Error> {
    let xs = || grid.blocks.iter().flat_map(|block| &block.points).map(|point| point[0]);
    let (first, last) = (xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max));
    match stations.iter().find(|x| !(first..=last).contains(x)) {
        Some(x) => Err(Error::input(format!(
            "`output.stations` has {x}, which lies outside the grid; allowed: x from {first:.5e} to {last:.5e} m"
        ))),
        None => Ok(()),
    }
}
