//! A run's folder: whose results it holds, and the right to replace them.

use super::ledger::{Ledger, is_field};
use crate::case::Outline;
use crate::checkpoint::{self, Checkpoint};
use crate::error::Error;
use crate::files::{self, Lock};
use rayon::prelude::*;
use serde_json::Value;
use std::path::{Path, PathBuf};

pub const SUMMARY: &str = "summary.json";

/// A folder that is held for one case's output.
#[derive(Debug)]
pub struct Folder {
    pub path: PathBuf,
    /// The files that the case reads.
    inputs: Vec<PathBuf>,
    _lock: Lock,
}

pub fn read_summary(folder: &Path) -> Option<Value> {
    serde_json::from_slice(&files::read(&folder.join(SUMMARY), 1 << 24).ok()?).ok()
}

/// The `case_id` of the results in a folder; `None` if it holds none that can be read.
fn owner(folder: &Path) -> Option<String> {
    let of_summary = read_summary(folder).and_then(|summary| Some(summary["case_id"].as_str()?.to_string()));
    of_summary.or_else(|| Some(Checkpoint::load(&folder.join(checkpoint::FILE)).ok()?.header.case_id))
}

/// Whether the folder holds the results of something other than this case.
pub fn is_taken(folder: &Path, case_id: &str) -> bool {
    match owner(folder) {
        Some(owner) => owner != case_id,
        None => [SUMMARY, "sweep.json", "validation.json"].iter().any(|name| folder.join(name).exists()),
    }
}

impl Folder {
    /// Refuses a folder with the results of another case, unless `force` is set, and in any event one where the
    /// output would replace an input or a file that favre did not write. Nothing is removed yet.
    pub fn claim(path: &Path, case: &Outline, force: bool) -> Result<Self, Error> {
        let inputs = case.inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        let folder = Self { path: path.into(), inputs, _lock: Lock::take(path)? };
        let ledger = Ledger::of(path);
        let entries = std::fs::read_dir(path).map_err(Error::io("list", path))?.flatten();
        for name in entries.map(|entry| entry.file_name().to_string_lossy().to_lowercase()) {
            let is_output = case.outputs.contains(&name.as_str())
                || (is_field(&name) && case.outputs.contains(&"flow.vtm"));
            if is_output && folder.is_input(&name) {
                return Err(Error::input(format!(
                    "{} is an input of the case, and the output would replace it; choose another folder with --out",
                    path.join(name).display()
                )));
            } else if is_output && path.join(&name).exists() && !ledger.names().any(|own| own == name) {
                return Err(files::in_the_way(&path.join(name)));
            }
        }
        if !force && is_taken(path, &case.identity) {
            return Err(Error::input(format!(
                "{} holds the results of another case; choose another folder with --out, or replace them with --force",
                path.display()
            )));
        }
        Ok(folder)
    }

    fn is_input(&self, name: &str) -> bool {
        self.path.join(name).canonicalize().is_ok_and(|path| self.inputs.contains(&path))
    }

    pub fn has_checkpoint(&self) -> bool {
        self.path.join(checkpoint::FILE).exists()
    }

    pub fn has_checkpoint_of(&self, case_id: &str) -> bool {
        Checkpoint::load(&self.path.join(checkpoint::FILE)).is_ok_and(|saved| saved.header.case_id == case_id)
    }

    /// Replaces the folder's output. The summary goes first and returns last, so it marks a whole set.
    pub fn replace(&self, outputs: &[(String, Vec<u8>)]) -> Result<(), Error> {
        let staged = outputs
            .par_iter()
            .map(|(name, contents)| files::stage(&self.path.join(name), contents))
            .collect::<Result<Vec<_>, _>>()?;
        let (old, mut new) = (Ledger::of(&self.path), Ledger::default());
        let mut both = old.clone();
        for (name, contents) in outputs {
            [&mut new, &mut both].into_iter().for_each(|ledger| ledger.add(name, contents));
            if self.path.join(name).exists() && !old.vouches_for(&self.path, name) {
                self.set_aside(name)?;
            }
        }
        both.save(&self.path)?;
        files::remove_if_present(&self.path.join(SUMMARY))?;
        let is_stale = |name: &&str| !outputs.iter().any(|(kept, _)| kept == name) && !self.is_input(name);
        for name in old.names().filter(is_stale).filter(|name| old.vouches_for(&self.path, name)) {
            files::remove_if_present(&self.path.join(name))?;
        }
        staged.into_iter().try_for_each(files::Staged::commit)?;
        new.save(&self.path)
    }

    /// Keeps a file that was edited since favre wrote it, or that appeared while the case was being solved.
    fn set_aside(&self, name: &str) -> Result<(), Error> {
        let free = (1..).map(|n| self.path.join(format!("kept-{n}-{name}"))).find(|path| !path.exists());
        std::fs::rename(self.path.join(name), free.unwrap_or_default())
            .map_err(Error::io("keep", &self.path.join(name)))
    }
}
