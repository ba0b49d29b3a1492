//! The names and checksums of the files that favre wrote in a folder.

use crate::{FIGURES, FileError, read, read_text, write_atomically};
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A file's path within the folder, and its CRC-32.
pub type Entry = (String, u32);

/// Each list has the files whose paths start in this way. It names them without that start.
const LISTS: [(&str, &str); 2] = [("", ".favre-files"), ("figures/", ".favre-figures")];

#[derive(Debug)]
pub struct Ledger {
    folder: PathBuf,
}

pub fn checksum(path: &Path) -> Option<u32> {
    Some(crc32fast::hash(&read(path, 1 << 32).ok()?))
}

fn lines<'a>(start: &str, entries: impl IntoIterator<Item = &'a Entry>) -> String {
    let line = |(path, sum): &Entry| {
        path.strip_prefix(start).filter(|name| !name.contains('/')).map(|name| format!("{sum:08x} {name}\n"))
    };
    entries.into_iter().filter_map(line).collect()
}

impl Ledger {
    pub fn of(folder: &Path) -> Self {
        Self { folder: folder.into() }
    }

    fn lists(&self) -> impl Iterator<Item = (&'static str, PathBuf)> {
        LISTS.into_iter().map(|(start, name)| (start, self.folder.join(start).join(name)))
    }

    pub fn exists(&self) -> bool {
        self.folder.join(LISTS[0].1).exists()
    }

    /// A file may have several, for the versions that favre wrote.
    pub fn entries(&self) -> BTreeSet<Entry> {
        let mut entries = BTreeSet::new();
        for (start, path) in self.lists() {
            let entry = |line: &str| {
                let (sum, name) = line.split_once(' ').filter(|(_, name)| !name.contains(['/', '\\']))?;
                Some((format!("{start}{name}"), u32::from_str_radix(sum, 16).ok()?))
            };
            entries.extend(read_text(&path, 1 << 26).unwrap_or_default().lines().filter_map(entry));
        }
        entries
    }

    /// Appends, so that writers which share a folder without locks do not undo each other's entries.
    pub fn add(&self, entries: &[Entry]) -> Result<(), FileError> {
        for (start, path) in self.lists().filter(|(start, _)| !lines(start, entries).is_empty()) {
            let file = std::fs::File::options().append(true).create(true).open(&path);
            // A full disk may have cut the last line short.
            let text = format!("\n{}", lines(start, entries));
            file.and_then(|mut file| file.write_all(text.as_bytes()))
                .map_err(FileError::io("write", &path))?;
        }
        Ok(())
    }

    pub fn keep_only(&self, entries: &BTreeSet<Entry>) -> Result<(), FileError> {
        let mut present = self.lists().filter(|(_, path)| path.exists());
        present.try_for_each(|(start, path)| write_atomically(&path, lines(start, entries)))
    }
}

pub fn is_figure(path: &str) -> bool {
    path.strip_prefix(FIGURES).is_some_and(|rest| rest.starts_with('/'))
}
