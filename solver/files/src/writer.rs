//! Writes a command's output. It never replaces or removes a file that favre did not write, or that was edited since.

use crate::FileError;
use crate::atomic::{Staged, ignoring_absence, remove_partial_files};
use crate::ledger::{Entry, Ledger, checksum, is_figure};
use crate::lock::Lock;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The one folder that an output may lie in, besides the writer's own.
pub const FIGURES: &str = "figures";

/// A file's path within the folder, and its contents.
pub type Output = (String, Vec<u8>);

/// Holds a folder for as long as it lives.
#[derive(Debug)]
pub struct Writer {
    folder: PathBuf,
    ledger: Ledger,
    lock: Lock,
    /// Files that the command reads, which count as the user's whoever wrote them.
    inputs: Vec<PathBuf>,
}

/// Whether `path` is one of these files, by any name.
fn is_among(files: &[PathBuf], path: &Path) -> bool {
    let Ok(path) = path.canonicalize() else { return false };
    files.iter().any(|file| file.canonicalize().is_ok_and(|file| file == path))
}

impl Writer {
    /// Fails if another process holds the folder.
    pub fn take(folder: &Path) -> Result<Self, FileError> {
        Ok(Self::holding(folder, Lock::take(folder)?))
    }

    /// Waits for whoever holds the folder.
    pub fn wait_for(folder: &Path) -> Result<Self, FileError> {
        Ok(Self::holding(folder, Lock::wait_for(folder)?))
    }

    fn holding(folder: &Path, lock: Lock) -> Self {
        if lock.is_sole {
            [folder, &folder.join(FIGURES)].into_iter().for_each(remove_partial_files);
        }
        Self { folder: folder.into(), ledger: Ledger::of(folder), lock, inputs: Vec::new() }
    }

    pub fn sparing(self, inputs: &[PathBuf]) -> Self {
        Self { inputs: inputs.into(), ..self }
    }

    /// False in a new folder, and in one from a release that kept no ledger.
    pub fn has_ledger(&self) -> bool {
        self.ledger.exists()
    }

    /// Lists files that favre wrote in some other way as its own, as they now are.
    pub fn adopt(&self, names: &[impl AsRef<str>]) -> Result<(), FileError> {
        let entry = |name: &str| Some((name.into(), checksum(&self.folder.join(name))?));
        self.ledger.add(&names.iter().map(AsRef::as_ref).filter_map(entry).collect::<Vec<_>>())
    }

    /// The same for a release that wrote them without a checksum. Each may have been edited, and will be kept.
    pub fn adopt_names(&self, names: &[impl AsRef<str>]) -> Result<(), FileError> {
        let present = names.iter().map(AsRef::as_ref).filter(|name| self.folder.join(name).exists());
        let unlisted = present.filter(|name| !self.has_written(name));
        self.ledger.add(&unlisted.map(|name| (name.into(), 0)).collect::<Vec<_>>())
    }

    /// Whether favre wrote a file of this name here, even if it was edited since.
    fn has_written(&self, name: &str) -> bool {
        self.ledger.entries().iter().any(|(own, _)| own == name)
    }

    /// Refuses to go on where one of these names belongs to an input, or to a file that favre did not write.
    pub fn reserve(&self, names: &[impl AsRef<str>]) -> Result<(), FileError> {
        for name in names.iter().map(AsRef::as_ref) {
            let path = self.folder.join(name);
            if is_among(&self.inputs, &path) {
                let what = "is an input, and the output would replace it; choose another folder with --out";
                return Err(FileError::Input(format!("{} {what}", path.display())));
            } else if path.symlink_metadata().is_ok()
                && !(if name == FIGURES { path.is_dir() } else { self.has_written(name) })
            {
                return Err(FileError::in_the_way(&path));
            }
        }
        Ok(())
    }

    pub fn write(&self, outputs: &[Output]) -> Result<(), FileError> {
        self.replace(outputs, |_| false)
    }

    /// Also removes the earlier figures.
    pub fn write_with_figures(&self, outputs: &[Output]) -> Result<(), FileError> {
        self.replace(outputs, is_figure)
    }

    /// Also removes the earlier outputs that are `outdated`. If the last of `outputs` is among those, it goes first
    /// and returns last, so that it marks a whole set.
    pub fn replace(&self, outputs: &[Output], outdated: impl Fn(&str) -> bool) -> Result<(), FileError> {
        if outputs.iter().any(|(name, _)| is_figure(name)) {
            let figures = self.folder.join(FIGURES);
            fs::create_dir_all(&figures).map_err(FileError::io("create the folder", &figures))?;
        }
        let stage = |(name, contents): &Output| Staged::new(&self.folder.join(name), contents);
        let staged = outputs.par_iter().map(stage).collect::<Result<Vec<_>, _>>()?;
        let new: Vec<Entry> =
            outputs.iter().map(|(name, bytes)| (name.clone(), crc32fast::hash(bytes))).collect();
        self.ledger.add(&new)?;

        let is_new = |name: &str| outputs.iter().any(|(own, _)| own == name);
        let affected = self.ledger.entries().into_iter().map(|(name, _)| name);
        let affected: BTreeSet<String> = affected.filter(|name| is_new(name) || outdated(name)).collect();
        let found = affected.into_iter().filter(|name| self.folder.join(name).exists());
        let found: Vec<_> = found.map(|name| (checksum(&self.folder.join(&name)), name)).collect();
        // Read after the files, since another writer lists a file before it writes it.
        let mut listed = self.ledger.entries();
        let mark = outputs.last().map(|(name, _)| name).filter(|name| outdated(name) && !is_figure(name));
        let mut obsolete = Vec::new();
        for (sum, name) in found {
            let is_own = sum.is_some_and(|sum| listed.contains(&(name.clone(), sum)))
                && !is_among(&self.inputs, &self.folder.join(&name));
            match (is_own, is_new(&name)) {
                (false, true) => set_aside(&self.folder.join(name))?,
                (true, false) => obsolete.push(name),
                (true, true) if Some(&name) == mark => obsolete.insert(0, name),
                _ => {}
            }
        }
        for path in obsolete.iter().map(|name| self.folder.join(name)) {
            ignoring_absence(fs::remove_file(&path)).map_err(FileError::io("remove", &path))?;
        }
        staged.into_iter().try_for_each(Staged::commit)?;
        if self.lock.is_sole {
            listed.retain(|entry| new.contains(entry) || !(is_new(&entry.0) || obsolete.contains(&entry.0)));
            self.ledger.keep_only(&listed)?;
        }
        Ok(())
    }
}

/// Keeps a file that was edited since favre wrote it, or that appeared while the command ran.
pub fn set_aside(path: &Path) -> Result<(), FileError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let free = (1..).map(|n| path.with_file_name(format!("kept-{n}-{name}"))).find(|path| !path.exists());
    ignoring_absence(fs::rename(path, free.unwrap_or_default())).map_err(FileError::io("keep", path))
}
