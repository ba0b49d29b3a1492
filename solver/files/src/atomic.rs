//! Files are written whole or not at all.

use crate::FileError;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

const PARTIAL: &str = ".favre-partial";

/// A file that is written in full beside its place. Dropping it leaves the old file as it was.
pub struct Staged {
    partial: TempPath,
    path: PathBuf,
}

impl Staged {
    pub fn new(path: &Path, contents: &[u8]) -> Result<Self, FileError> {
        let attempt = || {
            // `File::create_new` gives the usual permissions, where tempfile's own are the owner's alone.
            let mut file = tempfile::Builder::new()
                .suffix(PARTIAL)
                .make_in(path.parent().unwrap_or(path), |path| File::create_new(path))?;
            file.as_file_mut().write_all(contents).and_then(|()| file.as_file().sync_data())?;
            Ok(Self { partial: file.into_temp_path(), path: path.into() })
        };
        attempt().map_err(FileError::io("write", path))
    }

    pub fn commit(self) -> Result<(), FileError> {
        self.partial.persist(&self.path).map_err(|failed| FileError::io("write", &self.path)(failed.error))
    }
}

/// A crash or a full disk leaves the old file or the new one. This is for favre's own records, which nobody edits;
/// output goes through a [`Writer`](crate::Writer).
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    Staged::new(path, contents.as_ref())?.commit()
}

/// Removes what a killed process left half written.
pub fn remove_partial_files(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let partial = entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(PARTIAL));
    partial.for_each(|entry| drop(fs::remove_file(entry.path())));
}

/// A file that is already gone is no error, since another process may have been quicker.
pub fn ignoring_absence(outcome: std::io::Result<()>) -> std::io::Result<()> {
    outcome.or_else(|error| if error.kind() == std::io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
