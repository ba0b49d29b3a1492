//! The text of the tables that favre writes.

/// The shortest text that reads back as the same number; empty where there is none.
pub fn csv_number(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() => String::new(),
        size if size == 0.0 || (1e-3..1e9).contains(&size) => (value + 0.0).to_string(),
        _ => format!("{value:e}"),
    }
}

/// Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
pub fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    format!("{}{text}", if is_formula { "'" } else { "" })
}

pub fn csv_text<R: IntoIterator<Item: AsRef<[u8]>>>(rows: impl IntoIterator<Item = R>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    rows.into_iter().for_each(|row| writer.write_record(row).expect("writing to memory succeeds"));
    writer.into_inner().expect("writing to memory succeeds")
}
