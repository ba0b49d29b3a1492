//! Tables of results.

/// Named columns of numbers, as written to a CSV file.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The columns' names.
    pub columns: Vec<String>,
    /// One number per column in each row; NaN where a quantity is not defined.
    pub rows: Vec<Vec<f64>>,
    /// In a wall's table, the name of each row's boundary. It is empty in any other.
    pub boundaries: Vec<String>,
}

impl Table {
    /// From rows of named values, which all have the same names.
    pub(crate) fn from_rows<S: ToString>(rows: impl IntoIterator<Item = Vec<(S, f64)>>) -> Self {
        let mut table = Self::default();
        for row in rows {
            if table.columns.is_empty() {
                table.columns = row.iter().map(|(name, _)| name.to_string()).collect();
            }
            table.rows.push(row.into_iter().map(|(_, value)| value).collect());
        }
        table
    }

    /// The values of one column.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let position = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().map(|row| row[position]).collect())
    }

    /// Two columns as points; empty if either is missing.
    pub fn points(&self, x: &str, y: &str) -> Vec<[f64; 2]> {
        let (xs, ys) = (self.column(x).unwrap_or_default(), self.column(y).unwrap_or_default());
        xs.into_iter().zip(ys).map(|(x, y)| [x, y]).collect()
    }
}
