//! A run's folder: whose results it holds, and the right to replace them.

use crate::checkpoint::{self, Checkpoint};
use crate::error::Error;
use crate::files::{self, Lock};
use rayon::prelude::*;
use serde_json::Value;
use std::path::{Path, PathBuf};

pub const SUMMARY: &str = "summary.json";
const OUTPUTS: [&str; 11] = [
    SUMMARY,
    checkpoint::FILE,
    "flow.vts",
    "flow.vtm",
    "grid.p2dfmt",
    "wall.csv",
    "history.csv",
    "profiles.csv",
    "budget.csv",
    "report.html",
    "jacobian.mtx",
];

/// A folder that is held for one case's output.
#[derive(Debug)]
pub struct Folder {
    pub path: PathBuf,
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

impl Folder {
    /// Refuses a folder with the results of another case, unless `force` is set. Nothing is removed yet.
    pub fn claim(path: &Path, case_id: &str, force: bool) -> Result<Self, Error> {
        let folder = Self { path: path.into(), _lock: Lock::take(path)? };
        let is_foreign = match owner(path) {
            Some(owner) => owner != case_id,
            None => [SUMMARY, "sweep.json", "validation.json"].iter().any(|name| path.join(name).exists()),
        };
        if is_foreign && !force {
            let path = path.display();
            return Err(Error::input(format!(
                "{path} holds the results of another case; choose another folder with --out, or replace \
                 them with --force"
            )));
        }
        Ok(folder)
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
        files::remove_if_present(&self.path.join(SUMMARY))?;
        let is_block = |name: &str| {
            name.strip_prefix("flow-")
                .and_then(|rest| rest.strip_suffix(".vts"))
                .is_some_and(|n| n.parse::<u32>().is_ok())
        };
        for entry in std::fs::read_dir(&self.path).map_err(Error::io("list", &self.path))?.flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            if (OUTPUTS.contains(&name.as_str()) || is_block(&name))
                && !outputs.iter().any(|(kept, _)| *kept == name)
            {
                files::remove_if_present(&entry.path())?;
            }
        }
        staged.into_iter().try_for_each(files::Staged::commit)
    }
}
