//! A sweep's points from a table whose headings are keys.

use super::points::{Points, rounded};
use favre_files::quantity::Heading;
use favre_files::table::{Row, Table};
use favre_files::units::Conversion;
use favre_solver::{Case, Error};
use std::collections::HashSet;
use std::path::Path;

/// The headings of columns that are left out. Any other that is no key may be a slip, and is refused.
const REMARKS: [&str; 10] =
    ["", "remark", "remarks", "note", "notes", "comment", "comments", "description", "run", "id"];

/// A heading in any letter case. The names that a formula uses keep theirs.
fn key_of(heading: &Heading) -> String {
    match heading.name.replace(' ', "_").rsplit_once('.') {
        Some((table, name))
            if ["constants", "formulas"].iter().any(|end| table.to_lowercase().ends_with(end)) =>
        {
            format!("{}.{name}", table.to_lowercase())
        }
        Some((table, name)) => format!("{table}.{name}").to_lowercase(),
        None => heading.quantity(),
    }
}

/// A number keeps its spelling where it can, since that names the point's folder.
fn value(table: &Table, row: &Row, column: usize, conversion: Conversion) -> Result<String, String> {
    let (cell, heading) = (&row.cells[column], &table.headings[column].text);
    let with_point = cell.replace(',', ".").replace('−', "-");
    match table.number(row, column)?.map(|number| conversion.apply(number)) {
        Some(number) if with_point.parse() == Ok(number) => Ok(with_point),
        Some(number) => Ok(rounded(number, 12)),
        None if cell.is_empty() => Err(format!("line {}, column {heading:.40?}: expected a value", row.line)),
        None if ["TRUE", "FALSE"].contains(&cell.as_str()) => Ok(cell.to_lowercase()),
        None => Ok(cell.clone()),
    }
}

pub fn read(path: &Path, base: &Case, note: &dyn Fn(String)) -> Result<Points, Error> {
    let fault = |what: String| Error::input(format!("{}: {what}", path.display()));
    let (table, mut points) = (Table::read(path)?, Points { keys: Vec::new(), values: Vec::new() });
    let mut columns = Vec::new();
    for (column, heading) in table.headings.iter().enumerate() {
        let key = key_of(heading);
        if !REMARKS.contains(&key.as_str()) {
            columns.push((column, heading.conversion_to(&key).map_err(fault)?));
            points.keys.push(key);
        }
    }
    let mut seen = HashSet::new();
    for row in &table.rows {
        let values = columns.iter().map(|&(column, conversion)| value(&table, row, column, conversion));
        let values = values.collect::<Result<Vec<_>, _>>().map_err(fault)?;
        for (key, value) in points.keys.iter().zip(&values) {
            base.clone().set(key, value).map_err(|error| fault(format!("line {}: {error}", row.line)))?;
        }
        points.values.extend(seen.insert(values.clone()).then_some(values));
    }
    if points.keys.is_empty() || points.values.is_empty() {
        return Err(fault(format!(
            "expected keys for headings, and a row for each point; found: {}",
            table.listed()
        )));
    } else if table.rows.len() > seen.len() {
        note(format!("{} repeats rows: its {} make {} points", path.display(), table.rows.len(), seen.len()));
    }
    Ok(points)
}
