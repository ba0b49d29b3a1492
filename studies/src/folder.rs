//! The output folders of studies, and the names of those of their solves.

use favre_files::{FIGURES, Writer, read};
use favre_solver::{Error, Folder};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&read(path, 1 << 26).ok()?).ok()
}

/// Holds a folder for these outputs, of which the first is the JSON file that marks it as the command's. It refuses
/// one where an output would replace one of the `inputs`, or a file that favre did not write.
pub fn claim(folder: &Path, outputs: &[&str], inputs: &[PathBuf]) -> Result<Writer, Error> {
    let writer = Writer::wait_for(folder)?.sparing(inputs);
    // Releases up to 0.2 listed only a run's files, so the mark vouches for the rest.
    let is_favres = |mark: Value| mark["format"].is_u64() || mark["chi_squared"].is_number();
    if read_json(&folder.join(outputs[0])).is_some_and(is_favres) {
        writer.adopt_names(outputs)?;
    }
    writer.reserve(outputs)?;
    writer.reserve(&Vec::from_iter(outputs.contains(&"report.html").then_some(FIGURES)))?;
    Ok(writer)
}

/// Whether the folder has the report of a command other than the one with this mark.
pub fn holds_other_report(folder: &Path, mark: &str) -> bool {
    Folder::MARKS.iter().any(|name| *name != mark && folder.join(name).exists())
}

pub fn refuse_other_report(folder: &Path, mark: &str) -> Result<(), Error> {
    if holds_other_report(folder, mark) {
        let what = "holds the report of another command; choose another folder with --out";
        return Err(Error::input(format!("{} {what}", folder.display())));
    }
    Ok(())
}

pub fn name_part(key: &str, value: &str) -> String {
    format!("{}-{value}", key.split_once('.').map_or(key, |(_, rest)| rest.trim_start_matches("constants.")))
}

/// A name that is safe on any file system. Where that loses something, a checksum keeps names apart.
pub fn folder_name(parts: &[String]) -> String {
    let whole = parts.join("_");
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "._-+".contains(c);
    let plain: String =
        whole.to_lowercase().chars().map(|c| if is_plain(c) { c } else { '_' }).take(100).collect();
    let plain = plain.trim_matches('.');
    if plain == whole { whole } else { format!("{plain}_{:08x}", crc32fast::hash(whole.as_bytes())) }
}
