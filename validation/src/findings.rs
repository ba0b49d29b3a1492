//! What a study reports: tables, plots, and checks against stated limits.

use favre_solver::plot::Plot;
pub(crate) use favre_studies::{TextTable, figure, fixed, percent, root_mean_square, worst};
use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub struct Check {
    pub what: String,
    pub value: f64,
    pub limit: f64,
    pub passed: bool,
}

impl Check {
    /// A missing value fails.
    pub(crate) fn at_most(what: impl Into<String>, value: f64, limit: f64) -> Self {
        Self { what: what.into(), value, limit, passed: value <= limit }
    }
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Findings {
    pub name: &'static str,
    pub about: &'static str,
    pub passed: bool,
    pub checks: Vec<Check>,
    pub notes: Vec<String>,
    pub tables: Vec<TextTable>,
    #[serde(skip)]
    pub plots: Vec<Plot>,
    /// The summary of each solve.
    pub points: Vec<serde_json::Value>,
}

impl Findings {
    pub fn check_table(&self) -> TextTable {
        let mut table = TextTable::new("Checks", ["check", "value", "at most", "result"]);
        for check in &self.checks {
            table.add(
                &check.what,
                [
                    figure(check.value),
                    check.limit.to_string(),
                    if check.passed { "pass" } else { "FAIL" }.into(),
                ],
            );
        }
        table
    }
}
