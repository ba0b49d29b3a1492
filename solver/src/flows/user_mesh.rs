//! The flow on a user's own grid.

use super::boundary_layer::BoundaryLayer;
use super::oncoming::{Oncoming, turned};
use super::user_boundaries::{Boundary, BoundaryInputs, MeshInputs, Reader};
use super::wall_profile::WallProfile;
use super::{Analysis, Flow, Setting, Source, Station, named};
use crate::curve::{Plot, Style};
use crate::error::Error;
use favre_meshes::{Coarsening, Grid, Point};
use favre_physics::boundary::Kind;
use favre_physics::closure::catalogue::Model;
use favre_physics::state::{FlowState, Medium};
use favre_scheme::field::{Field, WallFace};
use favre_scheme::{ByCell, Problem};
use std::sync::Arc;

#[derive(Debug, serde::Deserialize)]
pub struct Inputs {
    mesh: MeshInputs,
    freestream: Oncoming,
    #[serde(default)]
    boundary: Vec<BoundaryInputs>,
}

pub struct UserMesh {
    setting: Setting,
    stream: FlowState,
    grid: Grid,
    boundaries: Vec<Boundary>,
    name: String,
    reference_length: f64,
}

impl UserMesh {
    pub fn new(
        inputs: &Inputs,
        setting: Setting,
        case: &dyn Source,
        checksum: &mut crc32fast::Hasher,
    ) -> Result<Self, Error> {
        let stream = turned(inputs.freestream.stream(&setting), inputs.freestream.radians());
        let mut reader = Reader {
            case,
            setting: &setting,
            stream,
            wall_temperature: inputs.freestream.wall_temperature,
            checksum,
        };
        let (grid, boundaries, name) = reader.read(&inputs.mesh, &inputs.boundary)?;
        Ok(Self { setting, stream, grid, boundaries, name, reference_length: inputs.mesh.reference_length })
    }

    /// The ends of each edge of the boundaries that `picks` accepts, with the boundary's tag.
    fn edges(&self, picks: impl Fn(Kind) -> bool) -> Vec<([Point; 2], usize)> {
        let picked =
            self.grid.segments.iter().filter(|segment| picks(self.boundaries[segment.tag].condition.kind));
        let edges = picked.flat_map(|segment| segment.edges.clone().map(move |n| (segment, n)));
        let in_force = edges
            .filter(|(segment, n)| self.grid.tag_of(segment.block, segment.side, *n) == Some(segment.tag));
        in_force
            .map(|(s, n)| {
                (self.grid.blocks[s.block].edge(self.grid.blocks[s.block].cell_on(s.side, n), s.side), s.tag)
            })
            .collect()
    }

    /// Carries each inflow straight downstream, with a boundary layer from the first wall point on.
    fn guess(&self) -> ByCell<FlowState> {
        let [u, v] = self.stream.velocity.map(|part| part / self.stream.speed());
        let (along, across) = (move |[x, y]: Point| x * u + y * v, move |[x, y]: Point| y * u - x * v);
        let walls = self.edges(Kind::is_wall);
        let nose = walls.iter().flat_map(|(ends, _)| ends.map(along)).fold(f64::MAX, f64::min);
        let wall_temperature = walls.iter().find_map(|(_, tag)| match self.boundaries[*tag].condition.kind {
            Kind::Wall { temperature } => temperature,
            _ => None,
        });
        let mut inflows = self.edges(|kind| matches!(kind, Kind::Inflow | Kind::TotalInflow));
        inflows.retain(|([a, b], _)| (across(*a) - across(*b)).abs() > (along(*a) - along(*b)).abs());
        let mut inflows: Vec<(Point, usize)> =
            inflows.iter().map(|([a, b], tag)| ([0, 1].map(|n| 0.5 * (a[n] + b[n])), *tag)).collect();
        inflows.sort_by(|a, b| across(a.0).total_cmp(&across(b.0)));
        let layer = |stream| self.setting.layer(stream, wall_temperature);
        let own_layer = |(tag, boundary): (usize, &Boundary)| {
            boundary.uniform.filter(|_| inflows.iter().any(|i| i.1 == tag)).map(layer)
        };
        let layers: Vec<Option<BoundaryLayer>> = self.boundaries.iter().enumerate().map(own_layer).collect();
        let (boundaries, free, is_viscous) =
            (self.boundaries.clone(), layer(self.stream), self.setting.model != Model::Inviscid);
        Arc::new(move |cell| {
            let next = inflows.partition_point(|(centre, _)| across(*centre) < across(cell.centre));
            let layer = match inflows.get(next).or(inflows.last()) {
                Some(&(centre, tag)) if layers[tag].is_none() => {
                    return (boundaries[tag].condition.outside)(centre);
                }
                Some(&(_, tag)) => layers[tag].as_ref().unwrap_or(&free),
                None => &free,
            };
            let run = along(cell.centre) - nose;
            if run > 0.0 && is_viscous {
                layer.state_beside(run, cell.wall_distance, cell.wall_normal)
            } else {
                layer.stream
            }
        })
    }

    /// Lift and drag coefficients, and the drag's part from friction.
    fn forces(&self, field: &Field, walls: &[WallFace]) -> [f64; 3] {
        let [u, v] = self.stream.velocity.map(|part| part / self.stream.speed());
        let scale = field.medium.dynamic_pressure() * self.reference_length;
        let total = |force: &dyn Fn(&WallFace, usize) -> f64, [x, y]: Point| {
            walls.iter().map(|wall| (force(wall, 0) * x + force(wall, 1) * y) * wall.area).sum::<f64>()
                / scale
        };
        let whole = |wall: &WallFace, n: usize| {
            (wall.pressure - self.stream.pressure) * wall.normal[n] + wall.traction[n]
        };
        [total(&whole, [-v, u]), total(&whole, [u, v]), total(&|wall, n| wall.traction[n], [u, v])]
    }
}

/// The first two neighbouring wall faces on either side of `x`, and the second's share at `x`.
fn straddling<'a>(field: &Field, walls: &'a [WallFace], x: f64) -> Option<(&'a WallFace, &'a WallFace, f64)> {
    walls.windows(2).find_map(|pair| {
        let share = (x - pair[0].centre[0]) / (pair[1].centre[0] - pair[0].centre[0]);
        let [first, second] = [0, 1].map(|n| pair[n].cell.0);
        let touch = field.mesh.cells[first].neighbours.contains(&favre_meshes::Across::Cell(second as u32));
        (touch && (0.0..=1.0).contains(&share)).then_some((&pair[0], &pair[1], share))
    })
}

/// The grid line across the flow through the smallest cell at `x`.
fn crossing_line(field: &Field, x: f64) -> Station {
    let mesh = &field.mesh;
    let miss = |cell: &favre_meshes::Cell| {
        ((cell.centre[0] - x).abs() - 0.5 * cell.lengths[0].max(cell.lengths[1])).max(0.0)
    };
    let rank = |&cell: &usize| (miss(&mesh.cells[cell]), mesh.cells[cell].volume);
    let cell = (0..mesh.cells.len())
        .min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
        .unwrap_or(0);
    let steepness = |axis: usize| mesh.faces[mesh.cells[cell].faces[2 * axis] as usize].normal[1].abs();
    Station {
        cells: field.line_through(cell, usize::from(steepness(1) >= steepness(0))),
        columns: Vec::new(),
    }
}

impl Flow for UserMesh {
    fn problem(&self, refinement: f64) -> Result<Problem, Error> {
        let halvings = -refinement.log2();
        if halvings < 0.0 || halvings.fract() != 0.0 {
            return Err(Error::input(format!(
                "`grid.refinement` cannot be {refinement} with [mesh]; allowed: 1, 0.5, 0.25 or 0.125"
            )));
        }
        Ok(Problem {
            grid: (0..halvings as usize).fold(self.grid.clone(), |grid, _| Coarsening::of(&grid).grid),
            conditions: self.boundaries.iter().map(|boundary| boundary.condition.clone()).collect(),
            medium: Medium { gas: self.setting.gas, reference: self.stream },
            guess: self.guess(),
            forcing: None,
            grid_name: self.name.clone(),
        })
    }

    fn analyse(&self, field: &Field) -> Analysis {
        let walls = field.walls(|tag| self.boundaries[tag].condition.kind.is_wall());
        let ([lift, drag, friction_drag], dynamic_pressure) =
            (self.forces(field, &walls), field.medium.dynamic_pressure());
        let results = named([
            ("drag_coefficient", drag),
            ("friction_drag_coefficient", friction_drag),
            ("lift_coefficient", lift),
            ("y_plus_max", walls.iter().map(|wall| wall.y_plus).fold(0.0, f64::max)),
        ]);
        let mut analysis = Analysis { results, ..Analysis::default() };
        for (n, &x) in self.setting.stations.iter().enumerate() {
            let stress = straddling(field, &walls, x)
                .map_or(f64::NAN, |(a, b, share)| a.shear_stress + share * (b.shear_stress - a.shear_stress));
            analysis.results.push((format!("skin_friction_{}", n + 1).into(), stress / dynamic_pressure));
        }
        let span: Vec<f64> = if walls.is_empty() {
            field.mesh.cells.iter().map(|c| c.centre[0]).collect()
        } else {
            walls.iter().map(|w| w.centre[0]).collect()
        };
        let (first, last) =
            (span.iter().copied().fold(f64::MAX, f64::min), span.iter().copied().fold(f64::MIN, f64::max));
        let xs = if self.setting.stations.is_empty() {
            [0.5, 0.9].map(|share| first + share * (last - first)).into()
        } else {
            self.setting.stations.clone()
        };
        let profile = |x: &f64| {
            straddling(field, &walls, *x)
                .map(|(a, b, share)| WallProfile::new(field, if share < 0.5 { a } else { b }))
        };
        let profiles: Option<Vec<WallProfile<'_>>> =
            xs.iter().map(profile).collect::<Option<_>>().filter(|_| self.setting.model != Model::Inviscid);
        let along_wall = |title: &str, label: &str, value: &dyn Fn(&WallFace) -> f64| {
            Plot::new(title, "x (m)", label).with(
                "solution",
                Style::Marks,
                walls.iter().map(|wall| [wall.centre[0], value(wall) / dynamic_pressure]),
            )
        };
        if !walls.is_empty() {
            analysis
                .plots
                .push(along_wall("Wall pressure", "C_p", &|wall| wall.pressure - self.stream.pressure));
            analysis.plots.push(along_wall("Skin friction", "C_f", &|wall| wall.shear_stress));
        }
        if let Some(profiles) = &profiles {
            analysis.stations = profiles.iter().map(WallProfile::station).collect();
            analysis.plots.extend(profiles.last().map(WallProfile::plots).unwrap_or_default());
        } else {
            analysis.stations = xs.iter().map(|&x| crossing_line(field, x)).collect();
            let add = |plot: Plot, (station, x): (&Station, &f64)| {
                let point =
                    |&cell: &usize| [field.mesh.cells[cell].centre[1], field.cells[cell].state.velocity[0]];
                plot.with(format!("x = {x:.4} m"), Style::Line, station.cells.iter().map(point))
            };
            analysis
                .plots
                .push(analysis.stations.iter().zip(&xs).fold(Plot::new("Velocity", "y (m)", "u (m/s)"), add));
        }
        Analysis { main_station: Some(xs.len() - 1), walls: walls.clone(), ..analysis }
    }
}
