//! Keeps the points that earlier sweeps left in the folder.

use super::Sweep;
use super::points::Points;
use crate::folder;
use favre_files::table::Table;
use favre_files::{Writer, read, write_atomically};
use favre_solver::Error;
use serde_json::json;
use std::collections::HashSet;
use std::path::Path;

/// The keys and values of the converged points. `sweep.csv` has them too, but a spreadsheet may have rewritten it.
const RECORD: &str = ".favre-points";

pub fn record(folder: &Path, keys: &[String], values: Vec<&Vec<String>>) -> Result<(), Error> {
    Ok(write_atomically(&folder.join(RECORD), json!([keys, values]).to_string())?)
}

fn recorded(folder: &Path) -> Option<Points> {
    let (keys, values) = serde_json::from_value(folder::read_json(&folder.join(RECORD))?).ok()?;
    Some(Points { keys, values })
}

/// Releases up to 0.2 kept only the table.
fn tabulated(folder: &Path) -> Option<Points> {
    let table = Table::read(&folder.join("sweep.csv")).ok()?;
    let count = table.headings.iter().position(|heading| heading.text == "converged")?;
    let converged = table.rows.iter().filter(|row| row.cells[count].eq_ignore_ascii_case("true"));
    let value = |cell: &String| cell.strip_prefix('\'').unwrap_or(cell).to_string();
    Some(Points {
        keys: table.headings[..count].iter().map(|heading| heading.text.clone()).collect(),
        values: converged.map(|row| row.cells[..count].iter().map(value).collect()).collect(),
    })
}

/// Adds each earlier point that is still finished to the sweep's own. Rows of other inputs need `force`. If they or
/// rows of other keys leave the table, it is kept under another name.
pub fn keep_rows(
    sweep: &mut Sweep,
    writer: &Writer,
    force: bool,
    note: &dyn Fn(String),
) -> Result<(), Error> {
    let Some(earlier) = recorded(&sweep.folder).or_else(|| tabulated(&sweep.folder)) else { return Ok(()) };
    let columns: Option<Vec<usize>> =
        sweep.points.keys.iter().map(|key| earlier.keys.iter().position(|old| old == key)).collect();
    let mut lost = earlier.values.len();
    if let Some(columns) = columns.filter(|columns| columns.len() == earlier.keys.len()) {
        let mut known: HashSet<Vec<String>> = sweep.points.values.iter().cloned().collect();
        for row in earlier.values.iter().filter(|row| row.len() == columns.len()) {
            let values: Vec<String> = columns.iter().map(|&column| row[column].clone()).collect();
            let (point, is_new) = (sweep.points.values.len(), known.insert(values.clone()));
            sweep.points.values.push(values);
            if !force && sweep.has_other_results(point) {
                return Err(
                    sweep.occupied(&format!("results of other inputs, in {}", sweep.points.folder(point)))
                );
            }
            let is_finished = sweep.finished_by(point).is_some();
            lost -= usize::from(is_finished || !(is_new || sweep.has_other_results(point)));
            if !(is_new && is_finished) {
                sweep.points.values.pop();
            }
        }
    }
    if let (1.., Ok(table)) = (lost, read(&sweep.folder.join("sweep.csv"), 1 << 30)) {
        // Named by its contents, so that all shards agree.
        let name = format!("sweep-{:08x}.csv", crc32fast::hash(&table));
        let path = sweep.folder.join(&name);
        writer.write(&[(name, table)])?;
        note(format!(
            "{lost} earlier rows are of other keys or inputs; their table is kept as {}",
            path.display()
        ));
    }
    Ok(())
}
