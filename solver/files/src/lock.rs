//! The sole right to write in a folder.

use crate::FileError;
use std::fs::{self, File, TryLockError};
use std::path::Path;

const FILE: &str = ".favre-lock";

/// It lasts until it is dropped or the process ends. Where the file system has no locks it is granted to all.
#[derive(Debug)]
pub struct Lock {
    _file: File,
    /// False where the file system has no locks.
    pub is_sole: bool,
}

impl Lock {
    /// Creates the folder, and fails at once if it cannot be written.
    fn open(folder: &Path) -> Result<File, FileError> {
        fs::create_dir_all(folder).map_err(FileError::io("create the folder", folder))?;
        tempfile::tempfile_in(folder).map_err(FileError::io("write in the folder", folder))?;
        let path = folder.join(FILE);
        // NFS and Windows lock only a file that is open for writing. On Windows, appending does not count.
        let file = File::options().write(true).create(true).truncate(false).open(&path);
        file.map_err(FileError::io("write", &path))
    }

    /// Waits for whoever holds the folder.
    pub fn wait_for(folder: &Path) -> Result<Self, FileError> {
        let file = Self::open(folder)?;
        Ok(Self { is_sole: file.lock().is_ok(), _file: file })
    }

    /// Fails if another process holds the folder.
    pub fn take(folder: &Path) -> Result<Self, FileError> {
        let file = Self::open(folder)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                Err(FileError::about(folder, "another run is writing to this folder"))
            }
            outcome => Ok(Self { is_sole: outcome.is_ok(), _file: file }),
        }
    }
}
