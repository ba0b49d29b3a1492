//! The files of a run.

mod folder;
mod vtk;

use crate::checkpoint::{self, Checkpoint};
use crate::error::Error;
use crate::result_table::Table;
use crate::solution::{PlaneSolution, Solution};
use favre_files::{csv_number, csv_text, inert};
use favre_scheme::Condition;
pub use folder::Folder;
use serde_json::{Value, json};
use std::path::Path;

type Files = Vec<favre_files::Output>;

fn table_text(table: &Table) -> Vec<u8> {
    let row = |(n, row): (usize, &Vec<f64>)| {
        row.iter()
            .map(|&value| csv_number(value))
            .chain(table.boundaries.get(n).map(|name| inert(name)))
            .collect()
    };
    let headings: Vec<String> =
        table.columns.iter().cloned().chain(table.boundaries.first().map(|_| "boundary".into())).collect();
    csv_text([headings].into_iter().chain(table.rows.iter().enumerate().map(row)))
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

    /// Holds a folder for this solution, as [`Folder::claim`] does.
    pub fn claim(&self, folder: &Path, force: bool) -> Result<Folder, Error> {
        Folder::claim(folder, &self.case.outline(), force)
    }

    /// The same as [`summary_json`](Self::summary_json), as a value.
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
            entry.as_object_mut()?.append(json!(solved.field.delivery(&[tag])).as_object_mut()?);
            Some(entry)
        };
        solved.system.problem.conditions.iter().enumerate().filter_map(entry).collect()
    }

    /// Writes into a folder that is held. It also writes the files, by name and contents, that `others` makes.
    pub fn write_with(&self, folder: &Folder, others: impl FnOnce() -> Files + Send) -> Result<(), Error> {
        let fields = || self.plane.as_ref().map_or(Ok(Vec::new()), |solved| vtk::files(&solved.field));
        let (fields, (mut outputs, others)) = rayon::join(fields, || (self.records(), others()));
        outputs.extend(fields?.into_iter().chain(others));
        outputs.push((folder::SUMMARY.into(), self.summary_json().into()));
        folder.replace(&outputs)
    }

    pub(crate) fn checkpoint(&self) -> Option<Checkpoint> {
        let PlaneSolution { flow, system, field, iterate } = self.plane.as_ref()?;
        Some(Checkpoint::new((&self.case, flow.fit()), system, &field.mesh, iterate, &field.states()))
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
