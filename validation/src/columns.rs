//! Other programs' listings, in which rows of numbers stand among lines of text.

/// The line's numbers, if it holds nothing else and at least `count` of them.
pub fn numeric_row(line: &str, count: usize) -> Option<Vec<f64>> {
    let row: Vec<f64> = line.split_whitespace().map(str::parse).collect::<Result<_, _>>().ok()?;
    (row.len() >= count).then_some(row)
}
