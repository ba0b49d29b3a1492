//! Finds the separator, the headings, the units and the rows in a table's text.

use super::number::is_number;
use crate::units::Dimension;

/// In the order in which they are tried, since a semicolon or a tab may stand beside decimal commas.
const SEPARATORS: [u8; 5] = *b";\t,| ";

#[derive(Debug, Clone)]
pub struct Record {
    pub line: usize,
    /// Trimmed, and without empty ones at the end.
    pub cells: Vec<String>,
    is_comment: bool,
}

pub struct Layout {
    pub separator: u8,
    pub headings: Vec<String>,
    pub units: Vec<String>,
    pub rows: Vec<Record>,
}

/// A spreadsheet's error, such as #DIV/0! or #N/A, also starts with the comment sign, and must not hide its row.
fn is_comment(line: &str, separator: u8) -> bool {
    let Some(rest) = line.trim_start().strip_prefix('#') else { return false };
    let mut cells = rest.split(char::from(separator));
    let first = cells.next().unwrap_or_default().trim_end();
    let is_marked = first.starts_with(char::is_uppercase) && (first == "N/A" || first.ends_with(['!', '?']));
    let has_number = separator != b' ' && cells.next().is_some_and(|cell| is_number(cell.trim()));
    let is_error = is_marked && !first.contains(char::is_lowercase)
        || has_number && !first.contains(' ') && first.starts_with(|c: char| c.is_uppercase() || c == '#');
    !is_error
}

/// Between spaces, a unit in brackets stays with its name.
fn join_units(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words.into_iter().filter(|word| !word.is_empty()) {
        let is_open = |name: &str| name.matches(['[', '(']).count() > name.matches([']', ')']).count();
        match cells.last_mut() {
            Some(name) if is_open(name) || word.starts_with(['[', '(']) && !name.starts_with(['[', '(']) => {
                *name += &format!(" {word}");
            }
            _ => cells.push(word),
        }
    }
    cells
}

/// CSV keeps the quotes of a cell that has a space before them.
fn unquoted(cell: &str) -> String {
    let inner = cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
    inner.unwrap_or(cell).trim().into()
}

/// A quoted cell may hold line breaks. A quote that is never closed ends with its line.
fn records(text: &str, separator: u8) -> Vec<Record> {
    let text = if separator == b' ' { text.replace('\t', " ") } else { text.into() };
    let mut format = csv::ReaderBuilder::new();
    format.delimiter(separator).has_headers(false).flexible(true);
    let (mut found, mut rest, mut line) = (Vec::new(), text.as_str(), 1);
    while !rest.is_empty() {
        let own = rest.split_inclusive('\n').next().unwrap_or(rest);
        let is_comment = is_comment(own, separator);
        let content = if is_comment { own.trim_start().trim_start_matches('#') } else { own };
        let (mut cells, mut length) =
            (content.split(char::from(separator)).map(unquoted).collect(), own.len());
        if content.contains('"') {
            let source = if is_comment { content } else { rest };
            let mut reader = format.from_reader(source.as_bytes());
            cells = reader.records().next().and_then(Result::ok).iter().flatten().map(unquoted).collect();
            let end = reader.position().byte() as usize;
            if !is_comment && source[..end].matches('"').count() % 2 == 0 {
                length = end;
            }
        }
        let mut cells = if separator == b' ' { join_units(cells) } else { cells };
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        found.extend((!cells.is_empty()).then_some(Record { line, cells, is_comment }));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    found
}

impl Record {
    fn numbers(&self) -> Vec<usize> {
        (0..self.cells.len()).filter(|&n| is_number(&self.cells[n])).collect()
    }

    /// At least half of its cells are units. A bare capital other than K is more likely a symbol.
    fn has_units(&self) -> bool {
        let is_unit = |cell: &&String| match cell.as_bytes() {
            [letter] => b"Kms-1%".contains(letter),
            _ => cell.starts_with(['[', '(']) || Dimension::is_any_unit(cell),
        };
        let filled = || self.cells.iter().filter(|cell| !cell.is_empty());
        let numbers = self.numbers();
        numbers.len() < filled().count()
            && numbers.iter().all(|&n| self.cells[n] == "1")
            && 2 * filled().filter(|cell| *cell != "1").filter(is_unit).count() + numbers.len()
                >= filled().count()
            && filled().any(|cell| cell != "1" && is_unit(&cell))
    }

    /// It has no number, and names every column in which `row` has one. The first may be an index without a name.
    fn can_head(&self, row: &Record, separator: u8) -> bool {
        let (width, needed) = (self.cells.len(), row.cells.len());
        (if separator == b' ' { width == needed } else { width >= needed })
            && self.numbers().is_empty()
            && row.numbers().iter().all(|&n| n == 0 || !self.cells[n].is_empty())
    }
}

/// A row that is surely one of the table's: the first of numbers alone, or else the first that is like the last.
fn anchor(records: &[Record]) -> Option<usize> {
    let rows = || records.iter().enumerate().filter(|(_, record)| !record.is_comment && !record.has_units());
    let last = rows().rev().map(|(_, record)| record.numbers()).find(|numbers| !numbers.is_empty())?;
    let is_row = |(_, record): &(usize, &Record)| {
        let numbers = record.numbers();
        numbers == last || (numbers.len() > 1 && numbers.len() == record.cells.len())
    };
    rows().find(is_row).map(|(n, _)| n)
}

/// The headings are the last line before the numbers that can head them. A comment serves if no other line does.
fn header(records: &[Record], separator: u8) -> Option<usize> {
    let Some(anchor) = anchor(records) else {
        let widest =
            records.iter().filter(|record| !record.is_comment).max_by_key(|record| record.cells.len())?;
        let header =
            records.iter().position(|record| !record.is_comment && record.can_head(widest, separator));
        return header.filter(|_| separator != b' ');
    };
    let nearest = |is_comment: bool| {
        let mut before = (0..anchor).rev().filter(|&n| records[n].is_comment == is_comment);
        before.find(|&n| records[n].can_head(&records[anchor], separator) && !records[n].has_units())
    };
    nearest(false).or_else(|| nearest(true))
}

impl Layout {
    /// `None` unless this separator gives headings.
    fn with(text: &str, separator: u8) -> Option<Self> {
        let mut records = records(text, separator);
        let mut rows = records.split_off(header(&records, separator)? + 1);
        let headings = records.pop()?.cells;
        let is_units = |record: &Record| {
            record.has_units() && (!record.is_comment || record.cells.len() == headings.len())
        };
        let first = rows.iter().position(|record| !record.is_comment || is_units(record));
        let units = first.filter(|&n| is_units(&rows[n])).map_or(Vec::new(), |n| rows.remove(n).cells);
        // Some programs rule a line under the headings.
        let is_rule = |record: &Record| record.cells.iter().all(|cell| cell.starts_with("---"));
        rows.retain(|record| !record.is_comment && !is_rule(record));
        Some(Self { separator, headings, units, rows })
    }

    pub fn of(text: &str) -> Result<Self, String> {
        let mut text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
        // Excel's line that names the separator.
        let first = text.lines().next().unwrap_or_default();
        let named = first.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        if named.is_some() {
            text.replace_range(..first.len(), "");
        }
        let is_possible =
            |separator: &u8| named.is_none_or(|own| own == *separator) && text.as_bytes().contains(separator);
        let layouts =
            SEPARATORS.into_iter().filter(is_possible).filter_map(|separator| Self::with(&text, separator));
        // Remarks may hold any separator, and then look like a shorter table without numbers.
        let merit = |layout: &Self| {
            let has_numbers = layout.rows.iter().any(|row| !row.numbers().is_empty());
            std::cmp::Reverse((has_numbers, if has_numbers { 0 } else { layout.rows.len() }))
        };
        layouts
            .filter(|layout| layout.rows.iter().any(|row| row.cells.len() > 1))
            .min_by_key(merit)
            .or_else(|| Self::with(&text, named.filter(u8::is_ascii).unwrap_or(b',')))
            .ok_or("expected a line with a heading for each column, and then rows of values".into())
    }
}

impl Layout {
    /// Rows of two or three numbers under any titles, as airfoils' files have them.
    pub fn of_bare_points(text: &str) -> Option<Self> {
        let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
        SEPARATORS.into_iter().find_map(|separator| {
            let mut rows = records(&text, separator);
            rows.retain(|row| !row.is_comment);
            let is_point =
                |row: &Record| (2..=3).contains(&row.cells.len()) && row.numbers().len() == row.cells.len();
            rows.drain(..rows.iter().position(is_point)?);
            let headings =
                ["x", "y", "z"][..rows[0].cells.len()].iter().map(|name| name.to_string()).collect();
            Some(Self { separator, headings, units: Vec::new(), rows })
        })
    }
}
