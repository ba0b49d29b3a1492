//! Reading files within limits, and writing them whole or not at all.

use crate::error::Error;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

const PARTIAL: &str = ".favre-partial";
const LOCK: &str = ".favre-lock";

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

/// A name that no other writer has, on this machine or on another that shares the folder.
fn partial_name(path: &Path) -> PathBuf {
    let random = std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id());
    path.with_file_name(format!(
        ".{}.{random:016x}{PARTIAL}",
        path.file_name().unwrap_or_default().to_string_lossy()
    ))
}

pub fn stage(path: &Path, contents: &[u8]) -> Result<Staged, Error> {
    let partial = partial_name(path);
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

/// Refuses a folder where one of `names` is in the way, unless the JSON file `mark` shows that favre wrote them.
pub fn refuse_foreign(folder: &Path, mark: &str, names: &[&str]) -> Result<(), Error> {
    // The mark is written first and so is read last, since another shard may be at work.
    let found = names.iter().chain([&mark]).map(|name| folder.join(name)).find(|path| path.exists());
    let record = read(&folder.join(mark), 1 << 26).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    match found {
        Some(path)
            if !record.is_some_and(|record: serde_json::Value| {
                record["format"].is_u64() || record["chi_squared"].is_number()
            }) =>
        {
            Err(in_the_way(&path))
        }
        _ => Ok(()),
    }
}

pub fn in_the_way(path: &Path) -> Error {
    Error::input(format!(
        "{} is in the way, and favre did not write it; move it, or choose another folder with --out",
        path.display()
    ))
}

/// The sole right to write in a folder, until it is dropped or the process ends. Where the file system has no
/// locks it is granted to all, so no writer may rely on it to keep a file whole.
#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Lock {
    /// Creates the folder, and fails at once if it cannot be written. NFS locks only a file open for writing.
    fn open(folder: &Path) -> Result<File, Error> {
        fs::create_dir_all(folder).map_err(Error::io("create the folder", folder))?;
        let probe = partial_name(&folder.join("probe"));
        File::create(&probe).map_err(Error::io("write in the folder", folder))?;
        remove_if_present(&probe)?;
        let path = folder.join(LOCK);
        File::options().append(true).create(true).open(&path).map_err(Error::io("write", &path))
    }

    /// With the lock held, any partial file is one that a killed run left behind.
    fn granted(file: File, folder: &Path, is_sole: bool) -> Self {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let is_partial = |entry: &fs::DirEntry| entry.file_name().to_string_lossy().ends_with(PARTIAL);
        entries
            .filter(|entry| is_sole && is_partial(entry))
            .for_each(|entry| drop(fs::remove_file(entry.path())));
        Self { _file: file }
    }

    /// Waits for whoever holds the folder.
    pub fn wait_for(folder: &Path) -> Result<Self, Error> {
        let file = Self::open(folder)?;
        let is_sole = file.lock().is_ok();
        Ok(Self::granted(file, folder, is_sole))
    }

    /// Fails if another process holds the folder.
    pub fn take(folder: &Path) -> Result<Self, Error> {
        let file = Self::open(folder)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                Err(Error::input(format!("{}: another run is writing to this folder", folder.display())))
            }
            outcome => Ok(Self::granted(file, folder, outcome.is_ok())),
        }
    }
}
