//! A grid file of any format, told by its contents.

pub use crate::contents::{FileBlock, GridFile, Named, Stated, plain_name};
use crate::grid::GridError;
use crate::{cgns, decode_text, foreign, gmsh, gridpro, plot3d, su2, tecplot};
use std::borrow::Cow;
use std::io::Read;

/// The largest file that is read, after unpacking.
pub const MAX_BYTES: u64 = 1 << 30;

pub fn read(bytes: &[u8]) -> Result<GridFile, GridError> {
    read_unpacked(&unpacked(bytes)?)
}

pub(crate) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, GridError> {
    Ok(if bytes.starts_with(&[0x1f, 0x8b]) { unpack(bytes)?.into() } else { bytes.into() })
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
        return refuse("this is a binary Tecplot file; write it from Tecplot as ASCII");
    } else if bytes.starts_with(b"$MeshFormat") {
        return gmsh::read(bytes);
    } else if let Some(refusal) = foreign::refusal(bytes) {
        return Err(refusal);
    } else if let Ok(blocks) = plot3d::read_binary(bytes) {
        // Before any decoding, which is slow on bytes that are not text.
        return Ok(GridFile::unnamed(blocks));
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
