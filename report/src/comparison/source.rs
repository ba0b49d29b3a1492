//! What a comparison draws: the tables of a run's or a sweep's folder, or a table of the user's.

use crate::glossary;
use favre_files::table::Table as UserTable;
use favre_meshes::distance;
use favre_solver::Error;
use favre_solver::Folder;
use serde_json::Value;
use std::path::Path;

/// Numbers in favre's units, under its names.
pub struct Columns {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<f64>>,
    /// Each row's, in a wall's table that names them.
    pub boundaries: Vec<String>,
}

impl Columns {
    fn new(columns: Vec<(String, Vec<f64>)>) -> Self {
        let count = columns.first().map_or(0, |(_, values)| values.len());
        let rows = (0..count).map(|n| columns.iter().map(|(_, values)| values[n]).collect()).collect();
        Self { headings: columns.into_iter().map(|(name, _)| name).collect(), rows, boundaries: Vec::new() }
    }
}

pub struct Source {
    pub name: String,
    /// Null for a sweep or a user's table.
    pub summary: Value,
    /// By the name of the file, without its extension.
    pub tables: Vec<(&'static str, Columns)>,
}

/// The folder's or the file's own name.
fn name_of(path: &Path) -> String {
    let whole = path.canonicalize().unwrap_or(path.into());
    if whole.is_dir() { whole.file_name() } else { path.file_stem() }
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// A table that favre wrote. Text is NaN.
fn own_table(path: &Path) -> Result<Columns, Error> {
    let table = UserTable::read(path)?;
    let column = |n: usize| {
        let values = table.rows.iter().map(|row| table.number(row, n).ok().flatten().unwrap_or(f64::NAN));
        (table.headings[n].text.clone(), values.collect())
    };
    let named = table.headings.iter().position(|heading| heading.text == "boundary");
    let boundaries = table.rows.iter().filter_map(|row| Some(row.cells[named?].clone())).collect();
    Ok(Columns { boundaries, ..Columns::new((0..table.headings.len()).map(column).collect()) })
}

/// A quantity that favre does not have keeps its unit.
fn users_table(table: &UserTable) -> Result<Columns, String> {
    let mut columns = Vec::new();
    for n in table.numeric_columns() {
        let (heading, name) = (&table.headings[n], table.headings[n].quantity());
        if !glossary::has_symbol(&name) {
            let unit = if heading.unit.is_empty() { String::new() } else { format!(" [{}]", heading.unit) };
            columns.push((name + &unit, table.numbers(n)?));
        } else if table.find(&name)? == Some(n) {
            columns.push((name.clone(), table.values(n, &name)?));
        }
    }
    if columns.len() < 2 {
        return Err(format!("expected two columns of numbers; found: {}", table.listed()));
    }
    Ok(Columns::new(columns))
}

impl Source {
    pub fn folder(path: &Path) -> Result<Self, Error> {
        let summary = Folder::read_summary(path).filter(|summary| summary["case_id"].is_string());
        let names: &[&str] = match summary {
            Some(_) => &["wall", "centreline", "profiles", "history"],
            None if path.join("sweep.json").exists() => &["sweep"],
            None => {
                let what = "holds no run and no sweep; a table of your own goes after --data";
                return Err(Error::input(format!("{} {what}", path.display())));
            }
        };
        let files = names
            .iter()
            .map(|name| (*name, path.join(format!("{name}.csv"))))
            .filter(|(_, file)| file.exists());
        let mut tables: Vec<_> =
            files.map(|(name, file)| Ok((name, own_table(&file)?))).collect::<Result<_, Error>>()?;
        for (_, table) in tables.iter_mut().filter(|(name, _)| *name == "profiles") {
            let last = table.rows.last().map(|row| row[0]);
            table.rows.retain(|row| Some(row[0]) == last);
        }
        Ok(Self { name: name_of(path), summary: summary.unwrap_or_default(), tables })
    }

    pub fn data(path: &Path) -> Result<Self, Error> {
        let table = users_table(&UserTable::read(path)?)
            .map_err(|what| Error::input(format!("{}: {what}", path.display())))?;
        Ok(Self { name: name_of(path), summary: Value::Null, tables: vec![("data", table)] })
    }

    /// A wall's `points` by the names of their boundaries. A line breaks where it leaps, as from one wall to the next.
    pub fn walls(&self, points: &[[f64; 2]]) -> Vec<(&str, Vec<[f64; 2]>)> {
        let places = self.points("wall", ["x", "y"]).unwrap_or_default();
        let names = self.tables.iter().find(|(name, _)| *name == "wall").map(|(_, table)| &table.boundaries);
        let name = |n: usize| names.and_then(|names| names.get(n)).map_or("", String::as_str);
        let step = |n: usize| {
            places.get(n.wrapping_sub(1)).zip(places.get(n)).map_or(0.0, |(a, b)| distance(*a, *b))
        };
        let mut walls: Vec<(&str, Vec<[f64; 2]>)> = Vec::new();
        for (n, &point) in points.iter().enumerate() {
            let Some((_, line)) = walls.iter_mut().find(|(own, _)| *own == name(n)) else {
                walls.push((name(n), vec![point]));
                continue;
            };
            let leaps = name(n - 1) != name(n) || step(n) > 3.0 * step(n - 1).max(step(n + 1));
            line.extend(leaps.then_some([f64::NAN; 2]).into_iter().chain([point]));
        }
        walls
    }

    /// From the table of this name, or from the user's. A key is also known by its last part.
    pub fn points(&self, table: &str, columns: [&str; 2]) -> Option<Vec<[f64; 2]>> {
        let (_, table) = self.tables.iter().find(|(name, _)| [table, "data"].contains(name))?;
        let position = |name: &str| {
            let short = name.rsplit('.').next().unwrap_or(name);
            [name, short].iter().find_map(|name| table.headings.iter().position(|own| own == name))
        };
        let (x, y) = (position(columns[0])?, position(columns[1])?);
        Some(table.rows.iter().map(|row| [row[x], row[y]]).collect())
    }
}
