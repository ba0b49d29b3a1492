//! The flow on a user's own grid.

mod audit;
mod axis;
mod boundary;
mod drive;
mod guess;
mod inflow_profile;
mod names;
mod profile_fit;
mod profile_table;
mod profile_turbulence;
mod reader;
mod request;

use super::oncoming::{Oncoming, turned};
use super::wall_profile::WallProfile;
use super::{Analysis, Flow, Setting, Source, Station, named, peak_heat_flux, wall_plots};
use crate::error::Error;
use crate::plot::{Plot, Style, rounded};
use boundary::{Boundary, Surroundings};
use favre_meshes::{Across, Coarsening, Grid, Point};
use favre_physics::closure::catalogue::Model;
use favre_physics::state::{Drive, FlowState, Medium};
use favre_scheme::Problem;
use favre_scheme::field::{Field, WallFace};
use reader::{Layout, MeshInputs, Reader};
use request::{BoundaryInputs, Request};

#[derive(Debug, serde::Deserialize)]
pub struct Inputs {
    mesh: MeshInputs,
    freestream: Oncoming,
    #[serde(default)]
    boundary: Vec<BoundaryInputs>,
}

impl Inputs {
    /// The grid, and what to call each of its tags; `None` for one whose type is not known. It needs no whole case.
    pub fn sketch(&self, case: &dyn Source) -> Result<(Grid, Vec<Option<String>>), Error> {
        let layout =
            Reader { case, checksum: &mut crc32fast::Hasher::new() }.read(&self.mesh, &self.boundary)?;
        let label = |request: &Request| {
            (!request.table.r#type.is_empty())
                .then(|| format!("{} ({})", request.table.r#type, request.title()))
        };
        Ok((layout.grid, layout.requests.iter().map(label).collect()))
    }
}

pub struct UserMesh {
    setting: Setting,
    medium: Medium,
    /// The fastest stream that the boundaries can set up.
    driving: FlowState,
    grid: Grid,
    boundaries: Vec<Boundary>,
    name: String,
    reference_length: f64,
    /// Per metre of span in plane flow.
    reference_area: f64,
    moment_centre: Point,
    is_axisymmetric: bool,
}

impl UserMesh {
    pub fn new(
        inputs: &Inputs,
        setting: Setting,
        case: &dyn Source,
        checksum: &mut crc32fast::Hasher,
    ) -> Result<Self, Error> {
        let (freestream, gas) = (&inputs.freestream, setting.gas);
        if freestream.mach == 0.0
            && !["pressure", "total_pressure"].iter().any(|key| case.has(&format!("freestream.{key}")))
        {
            let what = "must be given where `mach` is 0; allowed: the pressure of the air at rest, in Pa";
            return Err(case.fault("freestream.pressure", what.into()));
        }
        let layout = Reader { case, checksum }.read(&inputs.mesh, &inputs.boundary)?;
        layout.check_types()?;
        let angle = axis::stream_angle(case, &layout, freestream.radians());
        axis::check(case, &inputs.mesh, &layout, angle)?;
        let Layout { grid, requests, is_axisymmetric, name } = layout;
        let stream = turned(freestream.stream(&setting), angle);
        let mut around = Surroundings {
            case,
            setting: &setting,
            requests: &requests,
            stream,
            angle,
            wall_temperature: freestream.wall_temperature,
            exit_pressure: None,
            admits_stream: drive::admits_stream(&requests),
            driving_speed: 1.0,
            is_axisymmetric,
        };
        // The exits' pressures set the inflows' speeds, and the fastest of those sets everyone's turbulence.
        let boundaries = |around: &Surroundings<'_>| -> Result<Vec<Boundary>, Error> {
            requests.iter().map(|request| around.boundary(request)).collect()
        };
        around.exit_pressure = drive::exit_pressure(&gas, &boundaries(&around)?);
        let driving = drive::driving_stream(
            &gas,
            &boundaries(&around)?,
            around.exit_pressure.unwrap_or(stream.pressure),
        );
        let driving = driving.or((stream.speed() > 0.0).then_some(stream)).ok_or_else(|| {
            let what = "is 0, and no boundary drives a flow; allowed: above 0, or an inflow with a speed, a mass \
                        flow or a total pressure above that of the exits";
            case.fault("freestream.mach", what.into())
        })?;
        around.driving_speed = driving.speed();
        let reference_length = inputs.mesh.reference_length;
        let disc = std::f64::consts::FRAC_PI_4 * reference_length.powi(2);
        Ok(Self {
            medium: Medium { gas, reference: around.stirred(stream), drive: Drive::of(&gas, &driving) },
            driving: around.stirred(driving),
            boundaries: boundaries(&around)?,
            moment_centre: inputs.mesh.moment_centre.unwrap_or([0.25 * reference_length, 0.0]),
            reference_area: inputs.mesh.reference_area.unwrap_or(if is_axisymmetric {
                disc
            } else {
                reference_length
            }),
            reference_length,
            is_axisymmetric,
            setting,
            grid,
            name,
        })
    }

    /// The coefficients of lift, of drag, of the drag's part from friction, and of the nose-up moment.
    fn coefficients(&self, walls: &[WallFace]) -> [f64; 4] {
        let ([u, v], mut sums) = (self.medium.downstream(), [0.0; 4]);
        for wall in walls {
            let gauge = wall.pressure - self.medium.reference.pressure;
            let [fx, fy] = [0, 1].map(|n| gauge * wall.normal[n] + wall.traction[n]);
            let [x, y] = [0, 1].map(|n| (wall.centre[n] - self.moment_centre[n]) / self.reference_length);
            let loads = [
                fy * u - fx * v,
                fx * u + fy * v,
                wall.traction[0] * u + wall.traction[1] * v,
                y * fx - x * fy,
            ];
            sums = std::array::from_fn(|n| sums[n] + loads[n] * wall.area);
        }
        if self.is_axisymmetric {
            (sums[0], sums[3]) = (0.0, 0.0);
        }
        sums.map(|sum| sum / (self.medium.dynamic_pressure() * self.reference_area))
    }
}

/// The first two neighbouring wall faces on either side of `x`, and the second's share at `x`.
fn straddling<'a>(field: &Field, walls: &'a [WallFace], x: f64) -> Option<(&'a WallFace, &'a WallFace, f64)> {
    walls.windows(2).find_map(|pair| {
        let share = (x - pair[0].centre[0]) / (pair[1].centre[0] - pair[0].centre[0]);
        let [first, second] = [0, 1].map(|n| pair[n].cell.0);
        let touch = field.mesh.cells[first].neighbours.contains(&Across::Cell(second as u32));
        (touch && (0.0..=1.0).contains(&share)).then_some((&pair[0], &pair[1], share))
    })
}

/// The profile across the flow through the smallest cell at `x`.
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
    let axis = usize::from(steepness(1) >= steepness(0));
    let (line, place) = (
        |cell: usize| Station::new(field.line_through(cell, axis), Vec::new()),
        |cell: usize| mesh.cells[cell].centre[0],
    );
    let beyond_x = |side: usize| match mesh.cells[cell].neighbours[side] {
        Across::Cell(next) if (place(next as usize) - x) * (place(cell) - x) < 0.0 => {
            let is_alike = mesh.cells[next as usize].block == mesh.cells[cell].block;
            is_alike.then_some(next as usize)
        }
        _ => None,
    };
    match [0, 1].into_iter().find_map(|end| beyond_x(2 * (1 - axis) + end)) {
        Some(next) => line(cell).towards(line(next), (x - place(cell)) / (place(next) - place(cell))),
        None => line(cell),
    }
}

impl UserMesh {
    /// How often a grid is thinned for this `grid.refinement`.
    pub fn halvings(refinement: f64) -> Result<usize, Error> {
        let halvings = -refinement.log2();
        if halvings < 0.0 || halvings.fract() != 0.0 {
            return Err(Error::input(format!(
                "`grid.refinement` cannot be {refinement} with [mesh]; allowed: 1, 0.5, 0.25 or 0.125"
            )));
        }
        Ok(halvings as usize)
    }
}

impl Flow for UserMesh {
    fn problem(&self, refinement: f64) -> Result<Problem, Error> {
        Ok(Problem {
            grid: (0..Self::halvings(refinement)?)
                .fold(self.grid.clone(), |grid, _| Coarsening::of(&grid).grid),
            conditions: self.boundaries.iter().map(|boundary| boundary.condition.clone()).collect(),
            medium: self.medium,
            guess: guess::guess(&self.setting, &self.medium, &self.boundaries, self.driving),
            is_guess_rough: true,
            is_axisymmetric: self.is_axisymmetric,
            forcing: None,
            input: None,
            grid_name: self.name.clone(),
        })
    }

    fn boundary_title(&self, tag: usize) -> Option<(&str, &str)> {
        let request = &self.boundaries[tag].request;
        Some((request.title(), &request.table.r#type))
    }

    fn notes(&self) -> Vec<String> {
        self.boundaries.iter().filter_map(|boundary| boundary.note.clone()).collect()
    }

    fn analyse(&self, field: &Field) -> Analysis {
        let walls = field.walls(|tag| self.boundaries[tag].condition.kind.is_surface());
        let ([lift, drag, friction_drag, moment], dynamic_pressure) =
            (self.coefficients(&walls), field.medium.dynamic_pressure());
        let results = named([
            ("drag_coefficient", drag),
            ("friction_drag_coefficient", friction_drag),
            ("lift_coefficient", lift),
            ("y_plus_max", walls.iter().map(|wall| wall.y_plus).fold(0.0, f64::max)),
        ]);
        let warnings = audit::warnings(field, &self.boundaries, self.setting.model != Model::Inviscid);
        let mut analysis = Analysis { results, warnings, ..Analysis::default() };
        for (n, &x) in self.setting.stations.iter().enumerate() {
            let stress = straddling(field, &walls, x)
                .map_or(f64::NAN, |(a, b, share)| a.shear_stress + share * (b.shear_stress - a.shear_stress));
            analysis.results.push((format!("skin_friction_{}", n + 1).into(), stress / dynamic_pressure));
        }
        analysis.results.extend(named([("moment_coefficient", moment), peak_heat_flux(&walls)]));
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
                .filter(|(a, b, _)| a.y_plus > 0.0 && b.y_plus > 0.0)
                .map(|(a, b, share)| WallProfile::with_local_edge(field, if share < 0.5 { a } else { b }))
        };
        let profiles: Option<Vec<WallProfile<'_>>> = xs.iter().map(profile).collect();
        analysis.plots = wall_plots::of_walls(field, &walls);
        if let Some(profiles) = &profiles {
            let station = |wall: &WallFace| WallProfile::with_local_edge(field, wall).station();
            let pairs = xs.iter().filter_map(|&x| straddling(field, &walls, x));
            analysis.stations = pairs.map(|(a, b, share)| station(a).towards(station(b), share)).collect();
            if let Some(profile) = profiles.last() {
                let place = |plot: Plot| {
                    let [across, value] = &plot.labels;
                    let across = format!("{across} at $x$ = {} m", rounded(profile.wall.centre[0]));
                    Plot { labels: [across, value.clone()], ..plot }
                };
                analysis.plots.extend(profile.plots().into_iter().map(place));
            }
        } else {
            analysis.stations = xs.iter().map(|&x| crossing_line(field, x)).collect();
            let add = |plot: Plot, (station, x): (&Station, &f64)| {
                let point =
                    |&cell: &usize| [field.mesh.cells[cell].centre[1], field.cells[cell].state.velocity[0]];
                plot.with(format!("$x$ = {} m", rounded(*x)), Style::Line, station.cells.iter().map(point))
            };
            analysis.plots.push(
                analysis.stations.iter().zip(&xs).fold(Plot::new("Velocity", "$y$ (m)", "$u$ (m/s)"), add),
            );
        }
        Analysis { main_station: Some(xs.len() - 1), walls: walls.clone(), ..analysis }
    }
}
