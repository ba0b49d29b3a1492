//! Figures and tables for a terminal or a page.

use serde::Serialize;
use std::fmt;

/// Five significant digits, or a dash where there is no figure.
pub fn figure(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() => "-".into(),
        0.0 => "0".into(),
        size if (1e-2..1e5).contains(&size) => {
            format!("{value:.*}", (4 - size.log10().floor() as i32) as usize)
        }
        _ => format!("{value:.4e}"),
    }
}

pub fn fixed(value: f64, decimals: usize) -> String {
    if value.is_finite() { format!("{value:.decimals$}") } else { "-".into() }
}

pub fn percent(share: f64) -> String {
    if share.is_finite() { format!("{:+.1}%", 100.0 * share) } else { "-".into() }
}

/// The largest magnitude; NaN if any is missing.
pub fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    errors
        .into_iter()
        .map(f64::abs)
        .fold(0.0, |worst, error| if error > worst || error.is_nan() { error } else { worst })
}

pub fn root_mean_square(errors: &[f64]) -> f64 {
    (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt()
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct TextTable {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl TextTable {
    pub fn new<S: ToString>(title: impl Into<String>, header: impl IntoIterator<Item = S>) -> Self {
        Self {
            title: title.into(),
            header: header.into_iter().map(|name| name.to_string()).collect(),
            rows: Vec::new(),
        }
    }

    pub fn add(&mut self, label: impl ToString, cells: impl IntoIterator<Item = String>) {
        self.rows.push([label.to_string()].into_iter().chain(cells).collect());
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = || [&self.header].into_iter().chain(&self.rows);
        let width = |column: usize| {
            rows().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
        };
        writeln!(f, "{}", self.title)?;
        for row in rows() {
            for (column, cell) in row.iter().enumerate() {
                if column == 0 {
                    write!(f, "  {cell:<0$}", width(0))?
                } else {
                    write!(f, "  {cell:>0$}", width(column))?
                }
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
