//! CFL3D and favre side by side, with SSG/LRR-RSM-w2012 on the 137 x 97 plate.

use super::process::{Cost, measure, measure_favre};
use crate::terminal;
use favre_solver::Error;
use favre_solver::curve::interpolate;
use favre_solver::files::{read_text, write};
use favre_validation::columns::numeric_row;
use favre_validation::published::PLATE_STATION;
use favre_validation::{TextTable, figure, grids};
use std::path::Path;
use std::process::Command;

const GRID: &str = "fp137x97.p3dbin";

/// A deck with its Mach number, unit Reynolds number and T_w/T_∞, and the cycles on the finest grid after which
/// CFL3D reaches the stated goal.
type Race = (&'static str, f64, f64, Option<f64>, usize, &'static str);

const RACES: [Race; 4] = [
    ("rsm-m0.2.inp", 0.2, 5e6, None, 202, "C_f within 0.1%"),
    ("rsm-m2.inp", 2.0, 15e6, Some(1.712), 439, "C_f within 0.1%"),
    ("rsm-m5.inp", 5.0, 15e6, Some(5.45), 371, "C_f within 0.1%"),
    ("rsm-m5.inp", 5.0, 15e6, Some(5.45), 1815, "8 orders"),
];

/// The deck with that many cycles on its third and finest grid.
fn shortened(deck: &str, cycles: usize) -> Option<String> {
    let mut lines: Vec<String> = deck.lines().map(String::from).collect();
    let finest = lines.iter().position(|line| line.trim_start().starts_with("NCYC"))? + 3;
    let rest = lines.get(finest)?.trim_start().split_once(char::is_whitespace)?.1.to_string();
    lines[finest] = format!("{cycles} {rest}");
    Some(lines.join("\n") + "\n")
}

fn cfl3d(
    program: &Path,
    deck: &Path,
    cycles: usize,
    folder: &Path,
    repeats: u8,
) -> Result<(Cost, f64), Error> {
    let text = shortened(&read_text(deck, 1 << 20)?, cycles)
        .ok_or_else(|| Error::input(format!("{}: no NCYC table of three grids", deck.display())))?;
    let input = folder.join("cfl3d.inp");
    write(&input, text)?;
    let cost = measure(repeats, || {
        let mut command = Command::new(program);
        // Without these, CFL3D spends a third of its time giving memory back and asking for it again.
        command.envs(["MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"].map(|name| (name, "1000000000")));
        command.current_dir(folder).stdin(std::fs::File::open(&input).map_err(Error::io("read", &input))?);
        Ok(command)
    })?;
    let listing = read_text(&folder.join("cfl3d.prout"), 1 << 26)?;
    let friction: Vec<[f64; 2]> = listing
        .lines()
        .skip_while(|line| !line.contains(" Cf "))
        .skip(1)
        .map_while(|line| numeric_row(line, 10))
        .map(|row| [row[3], row[9]])
        .collect();
    Ok((cost, interpolate(&friction, PLATE_STATION)))
}

pub fn compare(program: &Path, decks: &Path, folder: &Path, repeats: u8) -> Result<TextTable, Error> {
    let program = program.canonicalize().map_err(Error::io("find", program))?;
    std::fs::copy(decks.join(GRID), folder.join(GRID)).map_err(Error::io("copy", &decks.join(GRID)))?;
    let header = [
        "Mach, CFL3D's goal",
        "CFL3D, s",
        "favre, s",
        "ratio",
        "orders",
        "steps",
        "linear",
        "C_f differs, %",
        "CFL3D, MB",
        "favre, MB",
    ];
    let mut table = TextTable::new("Against CFL3D on one thread; favre converges in full", header);
    for (deck, mach, reynolds, wall, cycles, goal) in RACES {
        terminal::note(format!("Mach {mach}, {goal}"));
        let wall = wall.map_or(String::new(), |ratio| format!("wall_temperature = {}\n", 300.0 * ratio));
        let case = folder.join("peer.toml");
        let tables = format!(
            "[mesh]\nfile = '{GRID}'\n[freestream]\nmach = {mach}\ntemperature = 300\n\
             unit_reynolds = {reynolds}\n{wall}[turbulence]\nmodel = 'ssg-lrr-omega'\n[output]\n\
             stations = [{PLATE_STATION}]\n"
        );
        write(&case, tables + &grids::boundaries("far-field", [25, 137]))?;
        let (own, summary) =
            measure_favre(repeats, folder, &["run", &case.to_string_lossy(), "--threads", "1"])?;
        let (peer, friction) = cfl3d(&program, &decks.join(deck), cycles, folder, repeats)?;
        let number = |value: &serde_json::Value| value.as_f64().unwrap_or(f64::NAN);
        let times =
            [peer.seconds, own.seconds, peer.seconds / own.seconds, number(&summary["residual_drop"])]
                .map(figure);
        let rest = [
            100.0 * (number(&summary["results"]["skin_friction_1"]) / friction - 1.0),
            1e-6 * peer.bytes,
            1e-6 * own.bytes,
        ]
        .map(figure);
        table.add(
            format!("{mach}, {goal}"),
            times
                .into_iter()
                .chain(["steps", "linear_iterations"].map(|key| summary[key].to_string()))
                .chain(rest),
        );
    }
    Ok(table)
}
