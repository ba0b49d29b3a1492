//! Reading files within limits, and writing them whole or not at all.

use crate::error::Error;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

/// Refuses a file of more than `limit` bytes before reading it.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(Error::io("read", path))?;
    let size = file.metadata().map_err(Error::io("read", path))?.len();
    let mut bytes = Vec::new();
    if size <= limit {
        // A pipe or a device has no size, so the limit is applied again.
        file.take(limit + 1).read_to_end(&mut bytes).map_err(Error::io("read", path))?;
    }
    if size.max(bytes.len() as u64) > limit {
        return Err(Error::input(format!(
            "{}: the file is larger than the limit of {limit} bytes",
            path.display()
        )));
    }
    Ok(bytes)
}

pub fn read_text(path: &Path, limit: u64) -> Result<String, Error> {
    let not_text = || Error::input(format!("{}: this is not a text file in UTF-8 or UTF-16", path.display()));
    Ok(favre_meshes::decode_text(&read(path, limit)?).ok_or_else(not_text)?.into_owned())
}

/// A file that is written in full beside its place. Dropping it leaves the old file as it was.
pub struct Staged {
    partial: PathBuf,
    path: PathBuf,
}

/// The folder's [`Lock`] must be held.
pub fn stage(path: &Path, contents: &[u8]) -> Result<Staged, Error> {
    let partial =
        path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().to_string_lossy()));
    let staged = Staged { partial, path: path.into() };
    let attempt = File::create(&staged.partial)
        .and_then(|mut file| file.write_all(contents).and_then(|()| file.sync_data()));
    attempt.map(|()| staged).map_err(Error::io("write", path))
}

impl Staged {
    pub fn commit(self) -> Result<(), Error> {
        fs::rename(&self.partial, &self.path).map_err(Error::io("write", &self.path))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.partial);
    }
}

/// A crash or a full disk leaves the old file or the new one.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    stage(path, contents.as_ref())?.commit()
}

pub fn remove_if_present(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(Error::io("remove", path)(error)),
        _ => Ok(()),
    }
}

/// The sole right to write in a folder, until it is dropped or the process ends. Where the file system has no
/// locks, it is granted to all.
#[derive(Debug)]
pub struct Lock {
    _folder: Option<File>,
}

impl Lock {
    /// Creates the folder, and waits for whoever holds it.
    pub fn wait_for(folder: &Path) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(Error::io("create the folder", folder))?;
        Ok(Self { _folder: File::open(folder).ok().filter(|handle| handle.lock().is_ok()) })
    }

    /// Creates the folder, and fails if another process holds it.
    pub fn take(folder: &Path) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(Error::io("create the folder", folder))?;
        let handle = File::open(folder).ok();
        if let Some(Err(TryLockError::WouldBlock)) = handle.as_ref().map(File::try_lock) {
            return Err(Error::input(format!("{}: another run is writing to this folder", folder.display())));
        }
        Ok(Self { _folder: handle })
    }
}
