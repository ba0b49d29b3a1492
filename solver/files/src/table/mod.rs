//! Tables that users bring, as people, spreadsheets and other programs write them. docs/tables.md describes them.

mod layout;
mod number;
#[cfg(test)]
mod tests;

use crate::quantity::{Heading, name_tensor_components};
use crate::{FileError, read_text};
use favre_meshes::tecplot;
use layout::Layout;
use number::DecimalMark;
use std::path::Path;

pub const MAX_BYTES: u64 = 1 << 26;

#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    /// In a Tecplot file, the row's number.
    pub line: usize,
    /// Tecplot's zone, from 0.
    pub zone: usize,
    /// One for each heading.
    pub cells: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
    decimal_mark: DecimalMark,
}

fn is_blank(cell: &str) -> bool {
    cell.is_empty() || cell.eq_ignore_ascii_case("nan")
}

impl Table {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(&read_text(path, MAX_BYTES)?).map_err(|what| FileError::about(path, what))
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        if tecplot::is_tecplot(text) {
            return Self::from_tecplot(text);
        }
        Self::of(Layout::of(text)?)
    }

    /// A table of coordinates, which needs no headings.
    pub fn parse_points(text: &str) -> Result<Self, String> {
        match (Self::parse(text), Layout::of_bare_points(text)) {
            (Ok(table), _) if table.numeric_columns().len() > 1 => Ok(table),
            (_, Some(bare))
                if !tecplot::is_tecplot(text)
                    && Layout::of(text).map_or(true, |own| own.headings.len() < 2) =>
            {
                Self::of(bare)
            }
            (headed, _) => headed,
        }
    }

    fn of(Layout { separator, headings, units, rows: records }: Layout) -> Result<Self, String> {
        let (width, mut rows) = (headings.len(), Vec::new());
        for layout::Record { line, mut cells, .. } in records {
            if cells.len() > width || (separator == b' ' && cells.len() < width) {
                return Err(format!("line {line}: {} values under {width} headings", cells.len()));
            }
            cells.resize(width, String::new());
            rows.push(Row { line, zone: 0, cells });
        }
        let heading =
            |(n, text): (usize, &String)| Heading::new(text, units.get(n).map_or("", String::as_str));
        let decimal_mark = DecimalMark::of(rows.iter().flat_map(|row| &row.cells), separator == b';');
        Ok(Self::new(headings.iter().enumerate().map(heading).collect(), rows, decimal_mark))
    }

    fn new(mut headings: Vec<Heading>, rows: Vec<Row>, decimal_mark: DecimalMark) -> Self {
        name_tensor_components(&mut headings);
        Self { headings, rows, decimal_mark }
    }

    fn from_tecplot(text: &str) -> Result<Self, String> {
        let tecplot::Data { variables, zones } = tecplot::read(text).map_err(|fault| fault.0)?;
        let mut rows = Vec::new();
        for (zone, tecplot::Zone { size, columns, .. }) in zones.iter().enumerate() {
            let points = size.iter().product();
            for n in 0..points {
                // A variable that is held in the cells has no value at the points.
                let cell = |column: &Vec<f64>| {
                    if column.len() == points { column[n].to_string() } else { String::new() }
                };
                rows.push(Row { line: rows.len() + 1, zone, cells: columns.iter().map(cell).collect() });
            }
        }
        let headings = variables.iter().map(|name| Heading::new(name, "")).collect();
        Ok(Self::new(headings, rows, DecimalMark::of(std::iter::empty(), false)))
    }

    fn fault(&self, row: &Row, column: usize, what: String) -> String {
        format!("line {}, column {:.40?}: {what}", row.line, self.headings[column].text)
    }

    /// As it was written, in the column's unit. `None` for a cell that is no number.
    pub fn number(&self, row: &Row, column: usize) -> Result<Option<f64>, String> {
        self.decimal_mark.read(&row.cells[column]).map_err(|what| self.fault(row, column, what))
    }

    /// The cell's value in the unit of favre's `name`. An empty cell is NaN, and text is an error.
    pub fn values(&self, column: usize, name: &str) -> Result<Vec<f64>, String> {
        let conversion = self.headings[column].conversion_to(name)?;
        Ok(self.numbers(column)?.into_iter().map(|value| conversion.apply(value)).collect())
    }

    /// The same, in the column's own unit.
    pub fn numbers(&self, column: usize) -> Result<Vec<f64>, String> {
        let value = |row: &Row| match (self.number(row, column)?, &row.cells[column]) {
            (Some(value), _) => Ok(value),
            (None, cell) if is_blank(cell) => Ok(f64::NAN),
            (None, cell) => Err(self.fault(row, column, format!("{cell:.30?} is not a number"))),
        };
        self.rows.iter().map(value).collect()
    }

    /// The columns that have a heading and a number. The others hold an index or remarks.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let is_numeric = |&column: &usize| {
            let cells = || self.rows.iter().map(|row| &row.cells[column]);
            let heading = &self.headings[column];
            let is_filled = cells().any(|cell| !is_blank(cell));
            !heading.text.is_empty()
                && (cells().any(|cell| number::is_number(cell)) || (heading.known.is_some() && is_filled))
        };
        (0..self.headings.len()).filter(is_numeric).collect()
    }

    /// The column of one of favre's quantities, or with this heading.
    pub fn find(&self, name: &str) -> Result<Option<usize>, String> {
        let rank = |heading: &Heading| match heading.known {
            Some((own, rank)) if own == name => Some(rank),
            _ => {
                (heading.quantity() == name || heading.name.eq_ignore_ascii_case(name)).then_some(usize::MAX)
            }
        };
        let ranks: Vec<Option<usize>> = self.headings.iter().map(rank).collect();
        let Some(best) = ranks.iter().flatten().min() else { return Ok(None) };
        match (0..ranks.len()).filter(|&n| ranks[n] == Some(*best)).collect::<Vec<_>>()[..] {
            [column] => Ok(Some(column)),
            _ => Err(format!("two columns are headed like `{name}`; keep one")),
        }
    }

    /// The headings, for a message.
    pub fn listed(&self) -> String {
        self.headings
            .iter()
            .take(40)
            .map(|heading| format!("{:.30?}", heading.text))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
