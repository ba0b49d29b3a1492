//! Keeps the rows that earlier sweeps left in the folder's table.

use super::Sweep;
use crate::terminal;
use favre_solver::Error;
use favre_solver::files::{read, write};
use std::collections::HashSet;

/// Adds each earlier point that is still finished to the sweep's own. If any other row would be lost, because its
/// keys or its case were different, the old table is kept under another name.
pub fn keep_rows(sweep: &mut Sweep) -> Result<(), Error> {
    let Ok(table) = read(&sweep.folder.join("sweep.csv"), 1 << 30) else { return Ok(()) };
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(table.as_slice());
    let keys: Vec<String> = reader
        .headers()
        .into_iter()
        .flatten()
        .take_while(|name| *name != "converged")
        .map(String::from)
        .collect();
    let columns: Option<Vec<usize>> =
        sweep.points.keys.iter().map(|key| keys.iter().position(|old| old == key)).collect();
    let columns = columns.filter(|columns| columns.len() == keys.len());
    let (mut known, mut lost): (HashSet<Vec<String>>, usize) =
        (sweep.points.values.iter().cloned().collect(), 0);
    for row in reader.records().flatten().filter(|row| row.get(keys.len()) == Some("true")) {
        let value = |&column: &usize| row[column].strip_prefix('\'').unwrap_or(&row[column]).to_string();
        let Some(values) = columns.as_ref().map(|columns| columns.iter().map(value).collect::<Vec<_>>())
        else {
            lost += 1;
            continue;
        };
        if known.insert(values.clone()) {
            sweep.points.values.push(values);
            if !sweep.is_finished(sweep.points.values.len() - 1) {
                sweep.points.values.pop();
                lost += 1;
            }
        }
    }
    if lost > 0 {
        // Named by its contents, so that all shards agree.
        let path = sweep.folder.join(format!("sweep-{:08x}.csv", crc32fast::hash(&table)));
        write(&path, &table)?;
        terminal::note(format!(
            "{lost} earlier rows are of other keys or inputs; their table is kept as {}",
            path.display()
        ));
    }
    Ok(())
}
