//! Reads a user's grid, and its boundaries from a neutral map and from `[[boundary]]` tables.

use super::boundary::{BoundaryInputs, Edge, Request};
use crate::error::Error;
use crate::files;
use crate::flows::Source;
use favre_meshes::{Grid, Segment, Side, neutral_map, plot3d};
use std::path::Path;

const MAX_TEXT_BYTES: u64 = 64 << 20;

/// The names in neutral maps, by how they start, and the `type` that each stands for.
const MAP_NAMES: [(&str, &str); 18] = [
    ("viscous", "wall"),
    ("wall", "wall"),
    ("symmetry", "symmetry"),
    ("tangency", "slip-wall"),
    ("subsonic_inflow", "total-inflow"),
    ("total_inflow", "total-inflow"),
    ("inflow", "inflow"),
    ("freestream", "inflow"),
    ("supersonic_inflow", "inflow"),
    ("singular_axis", "axis"),
    ("pole", "axis"),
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
    pub file: String,
    map: Option<String>,
    scale: f64,
    pub axisymmetric: bool,
    pub reference_length: f64,
    pub reference_area: Option<f64>,
    pub moment_centre: Option<[f64; 2]>,
}

pub struct Reader<'a> {
    pub case: &'a dyn Source,
    /// Takes in every file that is read.
    pub checksum: &'a mut crc32fast::Hasher,
}

pub fn in_file<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Error {
    move |fault| Error::input(format!("{}: {fault}", path.display()))
}

impl Reader<'_> {
    /// The grid, what the case asks of its boundaries by tag, and what to call it in messages.
    pub fn read(
        &mut self,
        mesh: &MeshInputs,
        tables: &[BoundaryInputs],
    ) -> Result<(Grid, Vec<Request>, String), Error> {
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
            let table = BoundaryInputs { r#type: kind.to_string(), ..Default::default() };
            let name = format!("{} on block {}, {}", entry.name, entry.segment.block + 1, entry.segment.side);
            boundaries.push(Request { table, name, is_from_map: true, ..Request::default() });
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
            boundaries.push(self.request(table, key)?);
        }
        for (tag, edge) in edges(&grid) {
            boundaries[tag].edges.push(if mesh.axisymmetric { edge.revolved() } else { edge });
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

    fn request(&mut self, table: &BoundaryInputs, key: String) -> Result<Request, Error> {
        self.check_keys(table, &key)?;
        let mut request = Request { table: table.clone(), name: key, ..Request::default() };
        if let Some(profile) = &table.profile {
            let key = format!("{}.profile", request.name);
            let path = self.case.locate(&key, profile);
            let path = if path.is_dir() { path.join("profiles.csv") } else { path };
            request.profile = Some((self.text(&key, &path)?, path));
        }
        Ok(request)
    }

    fn check_keys(&self, table: &BoundaryInputs, key: &str) -> Result<(), Error> {
        const STATE: [&str; 9] = [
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
        let used: &[&str] = match table.r#type.as_str() {
            "wall" => &["temperature", "heat_flux"],
            "outflow" => &STATE[..3],
            "total-inflow" | "far-field" => &STATE[..7],
            "inflow" | "velocity-inflow" => &STATE,
            "mass-flow-inflow" => &["mass_flow", "total_temperature", "angle"],
            _ => &[],
        };
        let is_unused = |name: &&str| !used.contains(name) && self.case.has(&format!("{key}.{name}"));
        if let Some(name) = STATE.into_iter().chain(["heat_flux", "mass_flow"]).find(is_unused) {
            let allowed = [&["name", "block", "face", "range"], used].concat().join(", ");
            let what = format!("has no use with type `{}`; allowed: {allowed}", table.r#type);
            return Err(self.case.fault(&format!("{key}.{name}"), what));
        }
        if used.contains(&"mass_flow") && table.mass_flow.is_none() {
            let what = "is missing; allowed: a mass flow above 0, in kg/s";
            return Err(self.case.fault(&format!("{key}.mass_flow"), what.into()));
        }
        Ok(())
    }
}

/// Every edge that has a condition, with the tag in force there.
fn edges(grid: &Grid) -> Vec<(usize, Edge)> {
    let mut found = Vec::new();
    for (number, block) in grid.blocks.iter().enumerate() {
        for (side, n) in
            Side::ALL.into_iter().flat_map(|side| (0..block.edge_count(side)).map(move |n| (side, n)))
        {
            let Some(tag) = grid.tag_of(number, side, n) else { continue };
            let cell = block.cell_on(side, n);
            found.push((
                tag,
                Edge::new(block.edge(cell, side), side.outward() * block.signed_area(cell).signum()),
            ));
        }
    }
    found
}
