//! Reads a user's grid, and its boundaries from a neutral map and from `[[boundary]]` tables.

use super::inflow_profile::InflowProfile;
use super::oncoming::turned;
use super::{Setting, Source};
use crate::error::Error;
use crate::files;
use favre_meshes::{Grid, Segment, Side, neutral_map, plot3d};
use favre_physics::boundary::Kind;
use favre_physics::state::FlowState;
use favre_scheme::Condition;
use std::path::Path;

const MAX_TEXT_BYTES: u64 = 64 << 20;

/// The names in neutral maps, by how they start, and the `type` that each stands for.
const MAP_NAMES: [(&str, &str); 15] = [
    ("viscous", "wall"),
    ("wall", "wall"),
    ("symmetry", "symmetry"),
    ("tangency", "symmetry"),
    ("subsonic_inflow", "total-inflow"),
    ("total_inflow", "total-inflow"),
    ("inflow", "inflow"),
    ("freestream", "inflow"),
    ("back_pressure", "outflow"),
    ("subsonic_outflow", "outflow"),
    ("outflow", "outflow"),
    ("farfield_extr", "extrapolation"),
    ("extrapolat", "extrapolation"),
    ("farfield", "far-field"),
    ("far_field", "far-field"),
];

#[derive(Debug, serde::Deserialize)]
pub struct MeshInputs {
    file: String,
    map: Option<String>,
    scale: f64,
    pub reference_length: f64,
}

#[derive(Debug, Default, serde::Deserialize)]
pub struct BoundaryInputs {
    r#type: String,
    name: Option<String>,
    block: Option<usize>,
    face: Option<String>,
    range: Option<[f64; 2]>,
    temperature: Option<f64>,
    total_temperature: Option<f64>,
    pressure: Option<f64>,
    total_pressure: Option<f64>,
    mach: Option<f64>,
    velocity: Option<f64>,
    angle: Option<f64>,
    profile: Option<String>,
    station: Option<f64>,
}

#[derive(Clone)]
pub struct Boundary {
    pub condition: Condition,
    /// The state outside, unless it is a profile.
    pub uniform: Option<FlowState>,
}

pub struct Reader<'a> {
    pub case: &'a dyn Source,
    pub setting: &'a Setting,
    pub stream: FlowState,
    pub wall_temperature: Option<f64>,
    /// Takes in every file that is read.
    pub checksum: &'a mut crc32fast::Hasher,
}

fn in_file<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Error {
    move |fault| Error::input(format!("{}: {fault}", path.display()))
}

impl Reader<'_> {
    /// The grid, its boundaries by tag, and what to call it in messages.
    pub fn read(
        &mut self,
        mesh: &MeshInputs,
        tables: &[BoundaryInputs],
    ) -> Result<(Grid, Vec<Boundary>, String), Error> {
        let path = self.case.locate("mesh.file", &mesh.file);
        let bytes = files::read(&path, plot3d::MAX_BYTES)
            .map_err(|error| self.case.fault("mesh.file", format!("is not readable: {error}")))?;
        self.checksum.update(&bytes);
        let blocks = plot3d::read(&bytes).map_err(in_file(&path))?;
        let (mut entries, mut map_path) = (Vec::new(), path.clone());
        if let Some(map) = &mesh.map {
            map_path = self.case.locate("mesh.map", map);
            entries =
                neutral_map::read(&self.text("mesh.map", &map_path)?, &blocks).map_err(in_file(&map_path))?;
        }
        let mut grid = Grid::new(blocks.into_iter().map(|file| file.block).collect());
        grid.blocks
            .iter_mut()
            .flat_map(|block| &mut block.points)
            .for_each(|point| *point = point.map(|x| x * mesh.scale));

        let picks = |table: &BoundaryInputs, entry: &neutral_map::Entry| {
            let name = table.name.as_ref().map(|name| name.to_lowercase().replace(['-', ' '], "_"));
            name.as_ref() == Some(&entry.name)
                && table.block.is_none_or(|block| block == entry.segment.block + 1)
        };
        let mut boundaries = Vec::new();
        for entry in entries.iter().filter(|entry| !tables.iter().any(|table| picks(table, entry))) {
            let Some((_, kind)) = MAP_NAMES.iter().find(|(start, _)| entry.name.starts_with(start)) else {
                return Err(in_file(&map_path)(format!(
                    "line {}: unknown boundary `{}` on block {}; allowed: viscous_solid, symmetry_*, \
                     tangency, subsonic_inflow_pt, inflow, back_pressure, outflow, farfield_riem, \
                     extrapolate, one-to-one, or a [[boundary]] table with this name",
                    entry.line,
                    entry.name.escape_debug(),
                    entry.segment.block + 1
                )));
            };
            grid.segments.push(Segment { tag: boundaries.len(), ..entry.segment.clone() });
            boundaries
                .push(self.boundary(&BoundaryInputs { r#type: kind.to_string(), ..Default::default() }, "")?);
        }
        for (n, table) in tables.iter().enumerate() {
            let (key, tag) = (format!("boundary.{}", n + 1), boundaries.len());
            let named: Vec<_> = entries
                .iter()
                .filter(|entry| picks(table, entry))
                .map(|entry| entry.segment.clone())
                .collect();
            let segments = if named.is_empty() { vec![self.segment(&grid, table, &key)?] } else { named };
            grid.segments.extend(segments.into_iter().map(|segment| Segment { tag, ..segment }));
            boundaries.push(self.boundary(table, &key)?);
        }
        let map_name = mesh.map.as_ref().map_or(String::new(), |_| format!(" with {}", map_path.display()));
        Ok((grid, boundaries, format!("{}{map_name}", path.display())))
    }

    fn text(&mut self, key: &str, path: &Path) -> Result<String, Error> {
        let text = files::read_text(path, MAX_TEXT_BYTES)
            .map_err(|error| self.case.fault(key, format!("is not readable: {error}")))?;
        self.checksum.update(text.as_bytes());
        Ok(text)
    }

    fn segment(&self, grid: &Grid, table: &BoundaryInputs, key: &str) -> Result<Segment, Error> {
        let fault = |name: &str, what: String| self.case.fault(&format!("{key}.{name}"), what);
        if table.name.is_some() {
            return Err(fault(
                "name",
                "matches no boundary of the map; allowed: a name in the map, or `face` in its place".into(),
            ));
        }
        let side = Side::ALL.into_iter().find(|side| Some(side.to_string()) == table.face);
        let side = side.ok_or_else(|| {
            fault("face", "is missing; allowed: one of imin, imax, jmin, jmax, or `name` in its place".into())
        })?;
        let (number, blocks) = (table.block.unwrap_or(1), grid.blocks.len());
        let block = grid
            .blocks
            .get(number - 1)
            .ok_or_else(|| fault("block", format!("cannot be {number}; allowed: 1 to {blocks}")))?;
        let points = block.edge_count(side) as f64 + 1.0;
        let [a, b] = table.range.unwrap_or([1.0, points]);
        if a == b || [a, b].iter().any(|end| end.fract() != 0.0 || !(1.0..=points).contains(end)) {
            return Err(fault(
                "range",
                format!(
                    "does not fit block {number}, face {side}; allowed: two different whole numbers from 1 \
                     to {points}"
                ),
            ));
        }
        Ok(Segment { block: number - 1, side, edges: a.min(b) as usize - 1..a.max(b) as usize - 1, tag: 0 })
    }

    /// The free stream, with whatever the table changes. A total pressure without a speed sets the speed.
    fn outside(&self, table: &BoundaryInputs, key: &str) -> Result<FlowState, Error> {
        let (gas, stream) = (&self.setting.gas, &self.stream);
        let expansion = |total: f64| (total / stream.pressure).powf(1.0 - gas.gamma.recip());
        let driven =
            table.total_pressure.map(|total| (2.0 * (expansion(total) - 1.0) / (gas.gamma - 1.0)).sqrt());
        let mach = table.mach.or(driven).unwrap_or(stream.speed() / gas.sound_speed(stream.temperature));
        let temperature = match (table.total_temperature, table.velocity) {
            (Some(total), Some(speed)) => total - 0.5 * speed * speed / gas.cp(),
            (Some(total), None) => total / gas.total_temperature_ratio(mach),
            (None, _) => table.temperature.unwrap_or(stream.temperature),
        };
        let speed = table.velocity.unwrap_or(mach * gas.sound_speed(temperature));
        if !(speed > 0.0 && temperature > 0.0) {
            let what = "gives no inflow; allowed: a total pressure above the free stream's static one, and \
                        a total temperature that the speed leaves above 0";
            return Err(self.case.fault(key, what.into()));
        }
        let compression =
            gas.isentropic_pressure_ratio(gas.total_temperature_ratio(speed / gas.sound_speed(temperature)));
        let pressure = table
            .pressure
            .or(table.total_pressure.map(|total| total / compression))
            .unwrap_or(stream.pressure);
        let angle = table.angle.map_or(stream.velocity[1].atan2(stream.velocity[0]), f64::to_radians);
        Ok(turned(self.setting.stream(speed, temperature, pressure), angle))
    }

    fn boundary(&mut self, table: &BoundaryInputs, key: &str) -> Result<Boundary, Error> {
        self.refuse_unused_keys(table, key)?;
        let outside = self.outside(table, key)?;
        let is_supersonic = outside.speed() >= self.setting.gas.sound_speed(outside.temperature);
        let kind = match table.r#type.as_str() {
            "wall" => Kind::Wall { temperature: table.temperature.or(self.wall_temperature) },
            "symmetry" => Kind::Symmetry,
            "total-inflow" if !is_supersonic => Kind::TotalInflow,
            "inflow" | "total-inflow" => Kind::Inflow,
            "far-field" => Kind::FarField,
            "outflow" if !is_supersonic || table.pressure.is_some() => Kind::Outflow,
            _ => Kind::Extrapolation,
        };
        let Some(profile) = &table.profile else {
            return Ok(Boundary { condition: Condition::uniform(kind, outside), uniform: Some(outside) });
        };
        let key = format!("{key}.profile");
        let path = self.case.locate(&key, profile);
        let path = if path.is_dir() { path.join("profiles.csv") } else { path };
        let profile =
            InflowProfile::read(&self.text(&key, &path)?, table.station, &outside).map_err(in_file(&path))?;
        Ok(Boundary { condition: Condition::varying(kind, move |point| profile.at(point)), uniform: None })
    }

    fn refuse_unused_keys(&self, table: &BoundaryInputs, key: &str) -> Result<(), Error> {
        let state = [
            "temperature",
            "total_temperature",
            "pressure",
            "total_pressure",
            "mach",
            "velocity",
            "angle",
            "profile",
            "station",
        ];
        let used = match table.r#type.as_str() {
            "wall" => &state[..1],
            "outflow" => &state[..3],
            "total-inflow" | "far-field" => &state[..7],
            "inflow" => &state[..],
            _ => &[],
        };
        match state.iter().find(|name| !used.contains(name) && self.case.has(&format!("{key}.{name}"))) {
            Some(name) => {
                let allowed = [&["name", "block", "face", "range"], used].concat().join(", ");
                Err(self.case.fault(
                    &format!("{key}.{name}"),
                    format!("has no use with type `{}`; allowed: {allowed}", table.r#type),
                ))
            }
            None => Ok(()),
        }
    }
}
