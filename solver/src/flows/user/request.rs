//! What a case asks of a boundary, and the edges that it covers.

use crate::error::Error;
use favre_meshes::Point;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Default, serde::Deserialize)]
pub struct BoundaryInputs {
    pub r#type: String,
    pub name: Option<String>,
    pub block: Option<usize>,
    pub face: Option<String>,
    pub range: Option<[f64; 2]>,
    pub temperature: Option<f64>,
    pub heat_flux: Option<f64>,
    pub total_temperature: Option<f64>,
    pub pressure: Option<f64>,
    pub total_pressure: Option<f64>,
    pub mach: Option<f64>,
    pub velocity: Option<f64>,
    pub mass_flow: Option<f64>,
    pub angle: Option<f64>,
    pub profile: Option<String>,
    pub station: Option<f64>,
}

impl BoundaryInputs {
    pub fn gives_speed(&self) -> bool {
        self.mach.or(self.velocity).is_some()
    }

    /// Whether it sets a stream of its own, and not the free one.
    pub fn gives_state(&self) -> bool {
        self.gives_speed() || self.pressure.or(self.total_pressure).or(self.mass_flow).is_some()
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub ends: [Point; 2],
    pub centre: Point,
    /// Out of the domain.
    pub normal: Point,
    pub area: f64,
}

impl Edge {
    /// `outward` is +1 if the outside lies to the right of the way from the first end to the second.
    pub fn new(ends @ [a, b]: [Point; 2], outward: f64) -> Self {
        let area = favre_meshes::distance(a, b);
        let normal = [b[1] - a[1], a[0] - b[0]].map(|part| part * outward / area);
        Self { ends, centre: [0, 1].map(|n| 0.5 * (a[n] + b[n])), normal, area }
    }

    pub fn is_on_axis(&self) -> bool {
        self.ends.iter().all(|end| end[1].abs() <= 1e-3 * (self.ends[1][0] - self.ends[0][0]).abs())
    }

    pub fn revolved(self) -> Self {
        Self { area: self.area * std::f64::consts::TAU * self.centre[1].max(0.0), ..self }
    }

    /// A vector's part along the inward normal.
    pub fn entering(&self, [x, y]: Point) -> f64 {
        -(x * self.normal[0] + y * self.normal[1])
    }
}

/// A boundary as the case gives it.
#[derive(Debug, Clone, Default)]
pub struct Request {
    pub table: BoundaryInputs,
    /// Its key, such as `boundary.2`, or its place in the map.
    pub name: String,
    pub is_from_map: bool,
    /// Why what the grid file says of it is not enough.
    pub doubt: Option<String>,
    /// A profile's text and its file.
    pub profile: Option<(String, PathBuf)>,
    /// Those that no later boundary overrides.
    pub edges: Vec<Edge>,
}

impl Request {
    /// The name that the user knows it by.
    pub fn title(&self) -> &str {
        self.table.name.as_ref().filter(|_| !self.is_from_map).unwrap_or(&self.name)
    }
}

pub fn in_file<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Error {
    move |fault| Error::input(format!("{}: {fault}", path.display()))
}
