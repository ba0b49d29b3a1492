//! The files of a run.

mod first_release;
pub mod folder;
mod vtk;

use crate::checkpoint::{self, Checkpoint};
use crate::error::Error;
use crate::result_table::Table;
use crate::solution::{PlaneSolution, Solution};
use favre_scheme::Condition;
use folder::Folder;
use serde_json::{Value, json};
use std::path::Path;

type Files = Vec<favre_files::Output>;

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

fn table_text(table: &Table) -> Vec<u8> {
    let rows = table.rows.iter().map(|row| row.iter().map(|&value| csv_number(value)).collect());
    csv_text([table.columns.clone()].into_iter().chain(rows))
}

impl Solution {
    /// The contents of `summary.json`.
    pub fn summary_json(&self) -> String {
        format!("{:#}\n", self.summary())
    }

    /// Writes the summary, the field, the tables and the checkpoint into `folder`, each whole or not at all.
    /// A folder with the results of another case is refused, and so is one where a file of the user's is in the way.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.write_with(&self.claim(folder.as_ref(), false)?, Vec::new)
    }

    #[doc(hidden)]
    pub fn claim(&self, folder: &Path, force: bool) -> Result<Folder, Error> {
        Folder::claim(folder, &self.case.outline(), force)
    }

    #[doc(hidden)]
    pub fn summary(&self) -> Value {
        let field = self.plane.as_ref().map(|solved| &solved.field);
        let figures = |results: &crate::flows::Results| {
            results.iter().map(|(name, value)| (name.to_string(), json!(value))).collect::<Value>()
        };
        let iterations = self.history.column("linear_iterations");
        let mut summary = json!({
            "format": 1,
            "version": crate::VERSION,
            "name": self.case.name,
            "converged": self.converged(),
            "failure": self.failure(),
            "residual_drop": self.residual_drop(),
            "steps": self.steps(),
            "linear_iterations": iterations.map(|counts| counts.iter().sum::<f64>() as u64),
            "cells": self.cells(),
            "seconds": self.seconds,
            "results": figures(&self.analysis.results),
            "boundaries": self.boundaries(),
            "estimates": self.results().map(|(name, _)| name).filter(|name| self.is_estimate(name)).collect::<Vec<_>>(),
            "warnings": self.warnings(),
            "notes": self.notes(),
            "unrealizable_cells": field.map(|field| field.unrealizable_cells()),
            "floored_cells": field.map(|field| field.floored_cells()),
            "case_id": self.case.identity,
            "case": self.case.values,
        });
        if !self.sensitivities.is_empty() {
            summary["sensitivities"] =
                self.sensitivities.iter().map(|(name, results)| (name.clone(), figures(results))).collect();
        }
        summary
    }

    /// What each boundary delivered. As with the results, there is nothing unless the solve converged.
    fn boundaries(&self) -> Vec<Value> {
        let Some(solved) = self.plane.as_ref().filter(|_| self.converged()) else { return Vec::new() };
        let entry = |(tag, condition): (usize, &Condition)| {
            let title = solved.flow.boundary_title(tag);
            solved.field.faces_of(tag).next().map(drop).or(title.map(drop))?;
            let (name, kind) = title.unwrap_or((condition.kind.name(), condition.kind.name()));
            let mut entry = json!({ "name": name, "type": kind });
            entry.as_object_mut()?.append(json!(solved.field.delivery(tag)).as_object_mut()?);
            Some(entry)
        };
        solved.system.problem.conditions.iter().enumerate().filter_map(entry).collect()
    }

    /// Also writes the files that `others` makes.
    #[doc(hidden)]
    pub fn write_with(&self, folder: &Folder, others: impl FnOnce() -> Files + Send) -> Result<(), Error> {
        let fields = || {
            self.plane
                .as_ref()
                .map_or(Ok(Vec::new()), |solved| vtk::files(&solved.field, self.has_estimates()))
        };
        let (fields, (mut outputs, others)) = rayon::join(fields, || (self.records(), others()));
        outputs.extend(fields?.into_iter().chain(others));
        outputs.push((folder::SUMMARY.into(), self.summary_json().into()));
        folder.replace(&outputs)
    }

    pub(crate) fn checkpoint(&self) -> Option<Checkpoint> {
        let PlaneSolution { system, field, iterate, .. } = self.plane.as_ref()?;
        Some(Checkpoint::new(&self.case, system, &field.mesh, iterate, &field.states()))
    }

    /// The checkpoint, the grid and the tables.
    fn records(&self) -> Files {
        let mut outputs = Vec::new();
        if let Some((saved, field)) = self.checkpoint().zip(self.field()) {
            outputs.push((checkpoint::FILE.into(), saved.encode()));
            let blocks = &field.mesh.grid.blocks;
            outputs.extend(
                self.case
                    .makes_grid
                    .then(|| (crate::case::GRID_FILE.into(), favre_meshes::plot3d::write(blocks).into())),
            );
        }
        let tables = [
            ("history", self.history.clone()),
            ("wall", self.wall()),
            ("profiles", self.profiles()),
            ("budget", self.budget()),
            ("centreline", self.centreline()),
        ];
        let filled = tables.iter().filter(|(_, table)| !table.columns.is_empty());
        outputs.extend(filled.map(|(name, table)| (format!("{name}.csv"), table_text(table))));
        outputs
    }
}
