//! How the time grows with the cells, and falls with the threads.

use super::counts;
use super::process::measure_favre;
use crate::terminal;
use favre_files::write_atomically;
use favre_solver::Error;
use favre_studies::{TextTable, figure};
use favre_validation::grids;
use std::path::{Path, PathBuf};

const FLOWS: [&str; 4] = ["flat-plate", "mixing-layer", "settles-16", "kussoy-flare-30"];

/// The Mach 0.2 plate with `ssg-lrr-omega`, on `scale` times 136 by 96 cells.
pub fn plate_case(folder: &Path, scale: usize) -> Result<PathBuf, Error> {
    let (plate, path) = (grids::plate(scale), folder.join("plate.toml"));
    let tables = "[freestream]\nmach = 0.2\ntemperature = 300\nunit_reynolds = 5e6\n[turbulence]\n\
                  model = 'ssg-lrr-omega'\n";
    plate.case(folder, tables)?;
    let boundaries = grids::boundaries("far-field", plate.wall);
    write_atomically(&path, format!("[mesh]\nfile = '{}.p2dfmt'\n{tables}{boundaries}", plate.name))?;
    Ok(path)
}

pub fn grids(folder: &Path, only: &[String], most_cells: usize, repeats: u8) -> Result<TextTable, Error> {
    let header = ["case, refinement", "seconds", "over the last", "kB per cell", "cells", "steps", "linear"];
    let mut table = TextTable::new("Finer grids, on one thread", header);
    let flows = if only.is_empty() { FLOWS.into() } else { Vec::from_iter(only.iter().map(String::as_str)) };
    for flow in flows {
        let mut last = f64::NAN;
        for refinement in (0..).map(|doublings| 1 << doublings) {
            let (label, setting) = (format!("{flow}, {refinement}"), format!("grid.refinement={refinement}"));
            terminal::note(&label);
            let (cost, summary) =
                measure_favre(repeats, folder, &["run", flow, "--threads", "1", "--set", &setting])?;
            let cells = summary["cells"].as_f64().unwrap_or(f64::INFINITY);
            let growth = cost.seconds / std::mem::replace(&mut last, cost.seconds);
            table.add(
                label,
                [cost.seconds, growth, 1e-3 * cost.bytes / cells]
                    .map(figure)
                    .into_iter()
                    .chain(counts(&summary)),
            );
            if 4.0 * cells > most_cells as f64 {
                break;
            }
        }
    }
    Ok(table)
}

pub fn threads(folder: &Path, repeats: u8) -> Result<TextTable, Error> {
    let header = ["cells", "one thread, s", "gain of two", "gain of two runs at once", "serial, %"];
    let mut table = TextTable::new("The Mach 0.2 plate with ssg-lrr-omega", header);
    for scale in [1, 4] {
        let case = plate_case(folder, scale)?;
        terminal::note(format!("{} x {}", 136 * scale + 1, 96 * scale + 1));
        let run = |threads: &str, name: &str| {
            measure_favre(
                repeats,
                &folder.join(name),
                &["run", &case.to_string_lossy(), "--threads", threads],
            )
        };
        let ((one, summary), (two, _)) = (run("1", "a")?, run("2", "a")?);
        // Two runs share nothing but the machine, so their gain is the most that two threads can have on it.
        let (left, right) = std::thread::scope(|scope| {
            let beside = scope.spawn(|| run("1", "b"));
            (run("1", "a"), beside.join().expect("measuring does not panic"))
        });
        let most_gain = one.seconds / left?.0.seconds + one.seconds / right?.0.seconds;
        let serial = 100.0 * (2.0 * two.seconds - two.busy_seconds) / two.busy_seconds;
        table.add(
            summary["cells"].to_string(),
            [one.seconds, one.seconds / two.seconds, most_gain, serial].map(figure),
        );
    }
    Ok(table)
}
