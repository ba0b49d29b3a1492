//! Reading files within limits.

use crate::FileError;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Refuses a file of more than `limit` bytes before reading it.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let file = File::open(path).map_err(FileError::io("read", path))?;
    let size = file.metadata().map_err(FileError::io("read", path))?.len();
    let mut bytes = Vec::new();
    if size <= limit {
        // A pipe or a device has no size, so the limit is applied again.
        file.take(limit + 1).read_to_end(&mut bytes).map_err(FileError::io("read", path))?;
    }
    if size.max(bytes.len() as u64) > limit {
        return Err(FileError::about(path, format!("the file is larger than the limit of {limit} bytes")));
    }
    Ok(bytes)
}

pub fn read_text(path: &Path, limit: u64) -> Result<String, FileError> {
    let not_text =
        || FileError::about(path, "this is not a text file; save it as plain text or CSV, in UTF-8");
    Ok(favre_meshes::decode_text(&read(path, limit)?).ok_or_else(not_text)?.into_owned())
}
