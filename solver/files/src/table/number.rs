//! Numbers as people and spreadsheets write them.

/// What a cell may mean, with a decimal point and with a decimal comma. The other mark then groups thousands.
fn readings(cell: &str) -> [Option<f64>; 2] {
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-−.,".contains(c)) {
        return [None; 2];
    }
    let cell = cell.replace('−', "-").replace(['D', 'd'], "e");
    [('.', ','), (',', '.')].map(|(decimal, grouping)| {
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((&cell, ""));
        let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let leading = groups[0].trim_start_matches(['+', '-']);
        let is_grouped = (1..=3).contains(&leading.len())
            && !leading.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()));
        let text = groups.concat() + if fraction.is_empty() { "" } else { "." } + fraction;
        text.parse().ok().filter(|value: &f64| value.is_finite() && (groups.len() == 1 || is_grouped))
    })
}

pub fn is_number(cell: &str) -> bool {
    readings(cell) != [None; 2]
}

/// Which decimal marks a table's numbers show beyond doubt.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DecimalMark {
    point: bool,
    comma: bool,
    /// Spreadsheets separate by semicolons where the comma is decimal.
    has_semicolons: bool,
}

impl DecimalMark {
    pub fn of<'a>(cells: impl Iterator<Item = &'a String>, has_semicolons: bool) -> Self {
        let mut mark = Self { point: false, comma: false, has_semicolons };
        for [with_point, with_comma] in cells.map(|cell| readings(cell).map(|value| value.is_some())) {
            mark.point |= with_point && !with_comma;
            mark.comma |= with_comma && !with_point;
        }
        mark
    }

    /// `None` for a cell that is no number. The error is for one such as 25,000 that the table does not settle.
    pub fn read(self, cell: &str) -> Result<Option<f64>, String> {
        match readings(cell) {
            [Some(a), Some(b)] if a != b => match (self.point, self.comma) {
                (true, false) => Ok(Some(a)),
                (false, true) => Ok(Some(b)),
                (point, _) if cell.contains('.') && (point || !self.has_semicolons) => Ok(Some(a)),
                _ => {
                    Err(format!("{cell:?} may be {b} or {a}; write it with an exponent, or as {}", a.max(b)))
                }
            },
            [a, b] => Ok(a.or(b)),
        }
    }
}
