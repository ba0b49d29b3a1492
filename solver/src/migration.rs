//! What the folders of earlier releases need in order to open.

use crate::case::Case;
use serde_json::Value;
use std::io::Read;
use std::path::Path;

/// The default model of version 0.1, which a `case_id` therefore leaves out.
pub const FIRST_MODEL: &str = "shielded";

impl Case {
    /// The case as version 0.1 solved it, with `shielded`; `None` if it names its model.
    pub fn with_first_model(&self) -> Option<Self> {
        self.clone().with("turbulence.model", FIRST_MODEL).ok().filter(|_| !self.names_model())
    }

    /// The case with the model that made the results of this `case_id`, so that a folder of version 0.1 goes on with it.
    pub fn as_stored(&self, case_id: &str) -> Self {
        self.with_first_model()
            .filter(|case| case.outline().is_ok_and(|outline| outline.identity == case_id))
            .unwrap_or_else(|| self.clone())
    }
}

/// Checkpoints of format 1 do not name their columns. After these come the unknowns, one for each equation.
pub fn checkpoint_columns(equations: &[String]) -> Vec<String> {
    let known =
        ["courant", "x", "y", "pressure", "u", "v", "temperature", "r11", "r22", "r33", "r12", "epsilon_s"];
    let mean_flow = ["gauge_pressure", "velocity_x", "velocity_y", "temperature_excess"];
    let unknowns = mean_flow.into_iter().chain(equations.iter().skip(mean_flow.len()).map(String::as_str));
    known.map(String::from).into_iter().chain(unknowns.map(|name| format!("unknown.{name}"))).collect()
}

/// Version 0.1 kept no ledger of a run's files. Beside its `summary`, they are told by how they start.
pub fn files_of_run(folder: &Path, summary: &Value) -> Vec<String> {
    let is_favres = |name: &String| {
        let mut head = Vec::new();
        let _ = std::fs::File::open(folder.join(name)).map(|file| file.take(400).read_to_end(&mut head));
        let head = String::from_utf8_lossy(&head);
        match name.as_str() {
            "summary.json" | "history.csv" | "flow.vtm" | "jacobian.mtx" => true,
            "report.html" => head
                .starts_with("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name"),
            "grid.p2dfmt" => summary["case"]["mesh"].is_null() && summary["case"]["homogeneous"].is_null(),
            "wall.csv" => head.starts_with("x,y,pressure,cp,shear_stress,"),
            "profiles.csv" => head.starts_with("station,x,y,"),
            "budget.csv" => head.contains(",k_convection,"),
            _ => name.starts_with("flow") && name.ends_with(".vts") && head.contains("StructuredGrid"),
        }
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(is_favres).collect()
}
