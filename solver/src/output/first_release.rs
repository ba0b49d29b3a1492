//! The first release kept no ledger of a run's files. Beside its summary, they are told by how they start.

use super::folder::{SUMMARY, is_field, read_summary};
use std::io::Read;
use std::path::Path;

pub fn files_of_run(folder: &Path) -> Vec<String> {
    let Some(summary) = read_summary(folder).filter(|summary| summary["case_id"].is_string()) else {
        return Vec::new();
    };
    let is_favres = |name: &String| {
        let mut head = Vec::new();
        let _ = std::fs::File::open(folder.join(name)).map(|file| file.take(400).read_to_end(&mut head));
        let head = String::from_utf8_lossy(&head);
        match name.as_str() {
            SUMMARY | "history.csv" | "flow.vtm" | "jacobian.mtx" => true,
            "report.html" => head
                .starts_with("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name"),
            "grid.p2dfmt" => summary["case"]["mesh"].is_null() && summary["case"]["homogeneous"].is_null(),
            "wall.csv" => head.starts_with("x,y,pressure,cp,shear_stress,"),
            "profiles.csv" => head.starts_with("station,x,y,"),
            "budget.csv" => head.contains(",k_convection,"),
            _ => is_field(name) && head.contains("StructuredGrid"),
        }
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).filter(is_favres).collect()
}
