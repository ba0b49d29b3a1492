//! A grid file of any format, told by its contents.

use crate::grid::{Block, GridError, MAX_CELLS, Point, Segment};
use crate::plot3d::{self, FileBlock};
use crate::{cgns, decode_text, foreign, gmsh, gridpro, su2, tecplot};
use std::io::Read;

/// The largest file that is read, after unpacking.
pub const MAX_BYTES: u64 = 1 << 30;
pub(crate) const MAX_BLOCKS: usize = 10_000;
/// The most points, and the most elements of all kinds together.
pub(crate) const MAX_ITEMS: usize = 4 * MAX_CELLS;

/// A stretch of a block's side that a grid file or its map names.
#[derive(Debug, Clone, PartialEq)]
pub struct Named {
    /// As [`plain_name`] gives it.
    pub name: String,
    /// The kind of boundary that the file itself states, in the same form.
    pub kind: Option<String>,
    /// Whether there are cells on both sides, so that it needs no condition.
    pub is_inside: bool,
    pub segment: Segment,
    pub stated: Stated,
}

/// The values that a file gives a boundary.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Stated {
    /// A wall's, in K.
    pub temperature: Option<f64>,
    /// The name of one that cannot be applied.
    pub unread: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct GridFile {
    pub blocks: Vec<FileBlock>,
    pub boundaries: Vec<Named>,
    /// In metres, if the file states a unit of length.
    pub unit: Option<f64>,
    /// Whether the file says that the grid is turned about y = 0.
    pub is_axisymmetric: bool,
    /// Why the file has no named boundaries, if it was meant to have them.
    pub lost_names: Option<&'static str>,
}

impl GridFile {
    pub(crate) fn unnamed(blocks: Vec<FileBlock>) -> Self {
        Self { blocks, ..Self::default() }
    }

    pub(crate) fn of(blocks: Vec<Block>, boundaries: Vec<Named>) -> Self {
        let plane = |block: Block| FileBlock {
            dimensions: [block.size[0], block.size[1], 1],
            block,
            is_wedge: false,
        };
        Self { boundaries, ..Self::unnamed(blocks.into_iter().map(plane).collect()) }
    }
}

/// In lower case, with underscores for hyphens and spaces.
pub fn plain_name(name: &str) -> String {
    name.trim().to_lowercase().replace(['-', ' '], "_")
}

pub fn read(bytes: &[u8]) -> Result<GridFile, GridError> {
    if bytes.starts_with(&[0x1f, 0x8b]) { read_unpacked(&unpack(bytes)?) } else { read_unpacked(bytes) }
}

fn read_unpacked(bytes: &[u8]) -> Result<GridFile, GridError> {
    let refuse = |what: &str| Err(GridError(what.into()));
    if bytes.trim_ascii().is_empty() {
        return refuse("the file is empty");
    } else if bytes.starts_with(b"\x89HDF\r\n\x1a\n") {
        return cgns::read(bytes);
    } else if bytes.get(4..).is_some_and(|rest| rest.starts_with(b"ADF Database")) {
        return refuse(
            "this CGNS file is in the old ADF form; convert it to HDF5 with `cgnsconvert -h old.cgns new.cgns`",
        );
    } else if bytes.starts_with(b"#!TDV") || bytes.starts_with(b"#!SZPLT") {
        return refuse("this is a binary Tecplot file; write it from Tecplot as ASCII, with ordered zones");
    } else if bytes.starts_with(b"$MeshFormat") {
        return gmsh::read(bytes);
    } else if let Some(refusal) = foreign::refusal(bytes) {
        return Err(refusal);
    }
    let Some(text) = decode_text(bytes) else {
        return plot3d::read(bytes).map(GridFile::unnamed);
    };
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with(['#', '%']);
    let first = text.split(['\n', '\r']).map(str::trim).find(is_content).unwrap_or_default();
    let word = first.split(|c: char| !c.is_ascii_alphabetic() && c != '$').next().unwrap_or_default();
    match word.to_uppercase().as_str() {
        "$MESHFORMAT" | "$COMMENTS" => gmsh::read(text.as_bytes()),
        "NDIME" | "NZONE" => su2::read(&text),
        _ if tecplot::is_tecplot(&text) => tecplot::read_grid(&text),
        _ => match plot3d::read(bytes) {
            Ok(blocks) if plot3d::is_unfolded(&blocks) => Ok(blocks),
            other => gridpro::read(&text).unwrap_or(other),
        }
        .map(GridFile::unnamed),
    }
}

/// Zeros may follow the last member, as tapes and some copying tools leave them.
fn unpack(bytes: &[u8]) -> Result<Vec<u8>, GridError> {
    let copy_to = |sink: &mut dyn std::io::Write| {
        let (mut rest, mut size) = (bytes, 0);
        while size <= MAX_BYTES && rest.iter().any(|&byte| byte != 0) {
            let mut member = flate2::bufread::GzDecoder::new(&mut rest).take(MAX_BYTES + 1 - size);
            size += std::io::copy(&mut member, sink)
                .map_err(|error| GridError(format!("the gzip data is damaged or truncated: {error}")))?;
        }
        Ok(size)
    };
    // Measure first, so that a file that unpacks without end takes no memory.
    let size = copy_to(&mut std::io::sink())?;
    if size > MAX_BYTES {
        return Err(GridError(format!("it unpacks to more than the limit of {MAX_BYTES} bytes")));
    }
    let mut unpacked = Vec::with_capacity(size as usize);
    copy_to(&mut unpacked).map(|_| unpacked)
}

/// Refuses a count above its limit, before anything is made for it.
pub(crate) fn within_limit(count: usize, limit: usize, what: &str) -> Result<usize, GridError> {
    if count > limit {
        Err(GridError(format!("it claims {count} {what}; the limit is {limit}")))
    } else {
        Ok(count)
    }
}

/// Drops the coordinate that does not vary.
pub(crate) fn flattened(points: &[[f64; 3]]) -> Result<Vec<Point>, GridError> {
    if let Some(n) = points.iter().position(|point| point.iter().any(|x| x.is_nan() || x.abs() > 1e30)) {
        return Err(GridError(format!("point {}: a coordinate is not a finite number", n + 1)));
    }
    let [a, b] = plot3d::plane_of([0, 1, 2].map(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    }))?;
    Ok(points.iter().map(|point| [point[a], point[b]]).collect())
}
