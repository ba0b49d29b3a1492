//! The state of a run, from which it can go on or another can start. docs/outputs.md describes the format.

use crate::case::Resolved;
use crate::error::Error;
use favre_meshes::{Mesh, Point, nearest_points};
use favre_physics::closure::second_gas::MIXTURE_FRACTION;
use favre_physics::state::FlowState;
use favre_scheme::{Hierarchy, Iterate, Problem, Start, Step, System};
use rayon::prelude::*;
use std::path::Path;

pub const FILE: &str = "checkpoint.favre";
const MAGIC: &[u8; 8] = b"FAVRECKP";
const VERSION: u32 = 2;
const MAX_BYTES: u64 = 1 << 30;
/// The columns of a [`FlowState`], from which any model can start.
const STATE: [&str; 9] = ["pressure", "u", "v", "temperature", "r11", "r22", "r33", "r12", "epsilon_s"];
const PLACE: [&str; 3] = ["courant", "x", "y"];

#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub struct Header {
    pub program_version: String,
    pub case_id: String,
    pub flow: String,
    pub equations: Vec<String>,
    #[serde(default)]
    pub columns: Vec<String>,
    /// Cells in each direction of each block.
    pub blocks: Vec<[usize; 2]>,
    pub reference: [f64; 9],
    pub baseline: Vec<f64>,
    pub history: Vec<Step>,
    /// How solutions have changed the mesh.
    #[serde(default)]
    pub fit: serde_json::Value,
}

/// Cells are in the order of the blocks, with i running fastest.
#[derive(Debug, Clone)]
pub struct Checkpoint {
    pub header: Header,
    /// For each cell, a number in each column.
    values: Vec<f64>,
}

fn in_block_order(mesh: &Mesh) -> impl Iterator<Item = usize> {
    (0..mesh.grid.blocks.len()).flat_map(|block| mesh.cells_of(block))
}

fn unknown_columns(system: &System) -> Vec<String> {
    system.names()[0].iter().map(|name| format!("unknown.{name}")).collect()
}

impl Checkpoint {
    pub fn new(
        (case, fit): (&Resolved, serde_json::Value),
        system: &System,
        mesh: &Mesh,
        iterate: &Iterate,
        states: &[FlowState],
    ) -> Self {
        let equations = system.equation_names();
        let count = equations.len();
        let header = Header {
            program_version: crate::VERSION.into(),
            case_id: case.identity.clone(),
            flow: case.flow.into(),
            equations: equations.iter().map(|name| name.to_string()).collect(),
            columns: PLACE
                .into_iter()
                .chain(STATE)
                .map(String::from)
                .chain(unknown_columns(system))
                .collect(),
            blocks: mesh.grid.blocks.iter().map(|block| block.cells()).collect(),
            reference: system.problem.medium.reference.to_array(),
            baseline: iterate.baseline.clone(),
            history: iterate.history.clone(),
            fit,
        };
        let record = |cell: usize| {
            let known = [iterate.courant[cell]]
                .into_iter()
                .chain(mesh.cells[cell].centre)
                .chain(states[cell].to_array());
            known.chain(iterate.unknowns[cell * count..][..count].iter().copied())
        };
        let mut values = vec![0.0; states.len() * header.columns.len()];
        let records = values.par_chunks_mut(header.columns.len()).zip(Vec::from_iter(in_block_order(mesh)));
        records
            .for_each(|(values, cell)| values.iter_mut().zip(record(cell)).for_each(|(to, from)| *to = from));
        Self { header, values }
    }

    pub fn encode(&self) -> Vec<u8> {
        let finite = |value: &f64| if value.is_finite() { *value } else { f64::MAX };
        let header =
            Header { baseline: self.header.baseline.iter().map(finite).collect(), ..self.header.clone() };
        let header = serde_json::to_vec(&header).expect("the header is plain data");
        let mut bytes =
            [MAGIC.as_slice(), &VERSION.to_le_bytes(), &(header.len() as u32).to_le_bytes(), &header]
                .concat();
        bytes.reserve_exact(size_of_val(self.values.as_slice()) + size_of::<u32>());
        bytes.extend(self.values.iter().flat_map(|value| value.to_le_bytes()));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Replaces the folder's checkpoint. A file of that name that is not a whole checkpoint is kept.
    pub fn save(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(FILE);
        if Self::load(&path).is_err() {
            favre_files::set_aside(&path)?;
        }
        Ok(favre_files::write_atomically(&path, self.encode())?)
    }

    /// From a run's folder, or from the file itself.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let path = if path.is_dir() { path.join(FILE) } else { path.into() };
        Self::decode(&favre_files::read(&path, MAX_BYTES)?)
            .map_err(|what| Error::input(format!("{}: {what}", path.display())))
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, String> {
        let damaged = || "the checkpoint is truncated or damaged".to_string();
        let rest = bytes.strip_prefix(MAGIC).ok_or("this is not a favre checkpoint")?;
        let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
        let version = u32::from_le_bytes(*version);
        if !(1..=VERSION).contains(&version) {
            return Err(format!(
                "the checkpoint has format version {version}, and this program reads up to version {VERSION}"
            ));
        }
        let (rest, checksum) = rest.split_last_chunk().ok_or_else(damaged)?;
        let (length, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
        let (header, values) =
            rest.split_at_checked(u32::from_le_bytes(*length) as usize).ok_or_else(damaged)?;
        let mut header: Header = serde_json::from_slice(header).map_err(|_| damaged())?;
        if version == 1 {
            header.columns = crate::migration::checkpoint_columns(&header.equations);
        }
        let cells =
            header.blocks.iter().fold(0_usize, |sum, [ni, nj]| sum.saturating_add(ni.saturating_mul(*nj)));
        let is_whole = crc32fast::hash(&bytes[..bytes.len() - 4]) == u32::from_le_bytes(*checksum)
            && cells.checked_mul(8 * header.columns.len()) == Some(values.len())
            && PLACE.iter().chain(&STATE).all(|name| header.columns.iter().any(|own| own == name))
            && header.baseline.len() == header.equations.len()
            && cells > 0;
        let values = values.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect();
        if is_whole { Ok(Self { header, values }) } else { Err(damaged()) }
    }

    fn records(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.header.columns.len())
    }

    fn positions(&self, names: &[impl AsRef<str>]) -> Option<Vec<usize>> {
        names.iter().map(|name| self.header.columns.iter().position(|own| own == name.as_ref())).collect()
    }

    /// Each cell's values in columns that every checkpoint has.
    fn columns<const COUNT: usize>(&self, names: [&str; COUNT]) -> impl Iterator<Item = [f64; COUNT]> {
        let columns = self.positions(&names).expect("decoding checks these columns");
        self.records().map(move |record| std::array::from_fn(|n| record[columns[n]]))
    }

    pub fn centres(&self) -> Vec<Point> {
        self.columns(["x", "y"]).collect()
    }

    pub fn states(&self) -> Vec<FlowState> {
        let column = self.fraction_column();
        let state = |(values, record): (_, &[f64])| FlowState {
            fraction: column.map_or(0.0, |column| record[column].clamp(0.0, 1.0)),
            ..FlowState::from_array(values)
        };
        self.columns(STATE).zip(self.records()).map(state).collect()
    }

    fn fraction_column(&self) -> Option<usize> {
        Some(self.positions(&[format!("unknown.{MIXTURE_FRACTION}")])?[0])
    }

    /// Goes on exactly where the run stopped, if one of the meshes is the one that it was on.
    pub fn resume(&self, hierarchy: &Hierarchy, system: &System) -> Option<Start> {
        let names = unknown_columns(system);
        let (centres, count) = (self.centres(), names.len());
        let is_same = |mesh: &Mesh| {
            let is_close = |(cell, saved): (usize, &Point)| {
                let cell = &mesh.cells[cell];
                favre_meshes::distance(cell.centre, *saved) < 1e-3 * cell.lengths[0].min(cell.lengths[1])
            };
            mesh.cells.len() == centres.len() && in_block_order(mesh).zip(&centres).all(is_close)
        };
        let level = hierarchy
            .meshes
            .iter()
            .position(|mesh| is_same(mesh))
            .filter(|_| self.header.equations == system.equation_names())?;
        let (mut unknowns, mut courant) = (vec![0.0; count * centres.len()], vec![0.0; centres.len()]);
        let (columns, of_courant) = (self.positions(&names)?, self.positions(&PLACE)?[0]);
        for (cell, record) in in_block_order(&hierarchy.meshes[level]).zip(self.records()) {
            courant[cell] = record[of_courant];
            columns.iter().enumerate().for_each(|(i, &column)| unknowns[cell * count + i] = record[column]);
        }
        let (baseline, history) = (self.header.baseline.clone(), self.header.history.clone());
        Some(Start::Resume(Iterate { level, unknowns, courant, baseline, history, residual_drop: 0.0 }))
    }

    /// A first guess for another case or mesh, on the finest of its meshes that is not much finer than this one.
    pub fn first_guess(&self, flow: &str, problem: &Problem, hierarchy: &Hierarchy) -> Start {
        let (centres, states) = (self.centres(), self.states());
        let level =
            hierarchy.meshes.iter().rposition(|mesh| mesh.cells.len() <= 2 * centres.len()).unwrap_or(0);
        let mesh = &hierarchy.meshes[level];
        // A built-in mesh moves with its flow, so like indices hold like parts of the layer.
        let sources = if flow == self.header.flow
            && flow != "mesh"
            && self.header.blocks.len() == mesh.grid.blocks.len()
        {
            let source = |cell: &favre_meshes::Cell| {
                let (old, new) = (self.header.blocks[cell.block], mesh.grid.blocks[cell.block].cells());
                let [i, j] = [0, 1].map(|axis| (2 * cell.index[axis] + 1) * old[axis] / (2 * new[axis]));
                self.header.blocks[..cell.block].iter().map(|[ni, nj]| ni * nj).sum::<usize>()
                    + j * old[0]
                    + i
            };
            mesh.cells.iter().map(source).collect()
        } else {
            nearest_points(&centres, &mesh.cells.iter().map(|cell| cell.centre).collect::<Vec<_>>())
        };
        let (old, new) = (FlowState::from_array(self.header.reference), problem.medium.reference);
        // Where something else drives the flow, the reference stream says nothing of its speeds.
        let is_scaled = old.speed() > 0.0 && problem.medium.drive.speed < 1.1 * new.speed();
        let (new, speed) = if is_scaled { (new, new.speed() / old.speed()) } else { (old, 1.0) };
        let has_fraction = self.fraction_column().is_some() && problem.medium.gas.is_mixed();
        let rescaled = |(cell, source): (&favre_meshes::Cell, usize)| {
            let (state, cold) = (states[source], (problem.guess)(cell));
            let [r11, r22, r33, r12] = state.stress;
            let is_turbulent = r33 > 0.0 && r11 > 0.0 && r11 * r22 > r12 * r12 && state.dissipation > 0.0;
            let stretch = if flow == "mesh" {
                1.0
            } else {
                cell.centre[0].hypot(cell.centre[1]) / centres[source][0].hypot(centres[source][1])
            };
            FlowState {
                pressure: state.pressure * new.pressure / old.pressure,
                velocity: state.velocity.map(|part| part * speed),
                temperature: state.temperature * new.temperature / old.temperature,
                stress: if is_turbulent {
                    state.stress.map(|part| part * speed.powi(2))
                } else {
                    cold.stress
                },
                dissipation: if is_turbulent {
                    state.dissipation * speed.powi(3) / stretch
                } else {
                    cold.dissipation
                },
                fraction: if has_fraction { state.fraction } else { cold.fraction },
            }
        };
        Start::Near(level, mesh.cells.iter().zip(sources).map(rescaled).collect())
    }
}
