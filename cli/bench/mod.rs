//! `favre bench`

mod peer;
mod process;

use crate::{Outcome, terminal};
use favre_files::write_atomically;
use favre_scheme::benchmark::machine_limits;
use favre_solver::DEFAULT_MODEL;
use favre_solver::{Case, Error};
use favre_studies::{TextTable, figure};
use favre_validation::grids;
use process::{Cost, measure_favre};
use serde_json::Value;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// A default mixing layer and plate, a 20-point sweep, and `favre validate`
    Defaults,
    /// Every built-in flow, with the default model and with `ssg-lrr-omega`
    Cases,
    /// Time per cell of each kernel, beside the machine's limits
    Kernels,
    /// Finer grids, and two threads against one
    Scaling,
    /// CFL3D side by side
    Peer,
}

#[derive(clap::Args)]
pub struct Args {
    /// What to measure [default: everything that can be]
    #[arg(value_name = "PART")]
    parts: Vec<Part>,
    /// A serial CFL3D program
    #[arg(long, value_name = "FILE", requires = "decks", required_if_eq("parts", "peer"))]
    cfl3d: Option<PathBuf>,
    /// The folder with the decks rsm-NAME.inp and their grids
    #[arg(long, value_name = "DIR", requires = "cfl3d")]
    decks: Option<PathBuf>,
    /// Take the median of this many runs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    repeats: u8,
}

pub fn execute(args: &Args) -> Outcome {
    let scratch = tempfile::tempdir().map_err(Error::io("create a folder in", &std::env::temp_dir()))?;
    let (folder, wants) = (scratch.path(), |part| args.parts.is_empty() || args.parts.contains(&part));
    if let (true, Some(program), Some(decks)) = (wants(Part::Peer), &args.cfl3d, &args.decks) {
        terminal::print(peer::compare(program, decks, folder, args.repeats)?);
    }
    if wants(Part::Defaults) {
        terminal::print(defaults(folder, args.repeats)?);
    }
    if wants(Part::Cases) {
        terminal::print(cases(folder, args.repeats)?);
    }
    if wants(Part::Kernels) {
        terminal::print(kernels(folder)?);
    }
    if wants(Part::Scaling) {
        terminal::print(scaling(folder, args.repeats)?);
    }
    Ok(true)
}

fn counts(summary: &Value) -> [String; 3] {
    ["cells", "steps", "linear_iterations"]
        .map(|key| summary[key].as_u64().map_or("-".into(), |count| count.to_string()))
}

fn defaults(folder: &Path, repeats: u8) -> Result<TextTable, Error> {
    let mut table = TextTable::new(
        "Whole commands, on all cores",
        ["command", "seconds", "MB", "cells", "steps", "linear"],
    );
    for command in [
        "run mixing-layer",
        "run flat-plate",
        "sweep mixing-layer --vary mixing_layer.convective_mach=0.1:2:0.1",
        "validate",
    ] {
        terminal::note(command);
        let (cost, summary) = measure_favre(repeats, folder, &command.split(' ').collect::<Vec<_>>())?;
        table.add(command, [cost.seconds, 1e-6 * cost.bytes].map(figure).into_iter().chain(counts(&summary)));
    }
    Ok(table)
}

fn cases(folder: &Path, repeats: u8) -> Result<TextTable, Error> {
    let header = ["case", "seconds", "cells", "steps", "linear", "ssg-lrr-omega, s", "steps", "linear"];
    let mut table = TextTable::new("Built-in cases, on all cores", header);
    for (name, _) in favre_cases::CASES.iter().filter(|(_, text)| !text.contains("[homogeneous]")) {
        terminal::note(name);
        let run = |model: &str| {
            measure_favre(repeats, folder, &["run", name, "--set", &format!("turbulence.model={model}")])
        };
        let ((cost, summary), (other_cost, other)) = (run(DEFAULT_MODEL)?, run("ssg-lrr-omega")?);
        let row = [figure(cost.seconds)].into_iter().chain(counts(&summary));
        table.add(*name, row.chain([figure(other_cost.seconds)]).chain(counts(&other).into_iter().skip(1)));
    }
    Ok(table)
}

/// The Mach 0.2 plate with `ssg-lrr-omega`, on `scale` times 136 by 96 cells.
fn plate_case(folder: &Path, scale: usize) -> Result<PathBuf, Error> {
    let (plate, path) = (grids::plate(scale), folder.join("plate.toml"));
    let tables = "[freestream]\nmach = 0.2\ntemperature = 300\nunit_reynolds = 5e6\n[turbulence]\n\
                  model = 'ssg-lrr-omega'\n";
    plate.case(folder, tables)?;
    write_atomically(
        &path,
        format!(
            "[mesh]\nfile = '{}.p2dfmt'\n{tables}{}",
            plate.name,
            grids::boundaries("far-field", plate.wall)
        ),
    )?;
    Ok(path)
}

fn scaling(folder: &Path, repeats: u8) -> Result<TextTable, Error> {
    let header = [
        "points, threads",
        "seconds",
        "over the first",
        "over two threads",
        "two runs at once",
        "serial, %",
        "kB per cell",
        "cells",
        "steps",
        "linear",
    ];
    let (mut table, mut first) = (TextTable::new("The Mach 0.2 plate with ssg-lrr-omega", header), None);
    for scale in [1, 2, 4] {
        let (case, size) = (plate_case(folder, scale)?, format!("{} x {}", 136 * scale + 1, 96 * scale + 1));
        terminal::note(&size);
        let run = |threads: &str, name: &str| {
            measure_favre(
                repeats,
                &folder.join(name),
                &["run", &case.to_string_lossy(), "--threads", threads],
            )
        };
        let ((Cost { seconds, bytes, .. }, summary), (two, _)) = (run("1", "a")?, run("2", "a")?);
        // Two runs share nothing but the machine, so their gain is the most that two threads can have on it.
        let (left, right) = std::thread::scope(|scope| {
            let beside = scope.spawn(|| run("1", "b"));
            (run("1", "a"), beside.join().expect("measuring does not panic"))
        });
        let most_gain = seconds / left?.0.seconds + seconds / right?.0.seconds;
        let serial = 100.0 * (2.0 * two.seconds - two.busy_seconds) / two.busy_seconds;
        let per_cell = 1e-3 * bytes.max(two.bytes) / summary["cells"].as_f64().unwrap_or(f64::NAN);
        let growth = seconds / *first.get_or_insert(seconds);
        let figures = [seconds, growth, seconds / two.seconds, most_gain, serial, per_cell];
        table.add(format!("{size}, 1"), figures.map(figure).into_iter().chain(counts(&summary)));
    }
    Ok(table)
}

fn kernels(folder: &Path) -> Result<TextTable, Error> {
    let solution = favre_solver::solve(&Case::load(plate_case(folder, 2)?)?)?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_err(|error| Error::input(error.to_string()))?;
    let (times, (simd, arithmetic, bandwidth)) = pool.install(|| (solution.time_kernels(), machine_limits()));
    let title = format!(
        "Kernels on 273 x 193 points; one core with {simd} does {:.1} Gflop/s and reads {:.1} GB/s",
        1e-9 * arithmetic,
        1e-9 * bandwidth
    );
    let mut table = TextTable::new(
        title,
        ["kernel", "ns per cell", "operations", "% of arithmetic limit", "bytes", "% of memory limit"],
    );
    for (name, seconds, operations, bytes) in times {
        let shares = [
            operations,
            100.0 * operations / (seconds * arithmetic),
            bytes,
            100.0 * bytes / (seconds * bandwidth),
        ];
        table.add(
            name,
            [1e9 * seconds]
                .into_iter()
                .chain(shares)
                .map(|value| if value > 0.0 { format!("{value:.0}") } else { "-".into() }),
        );
    }
    Ok(table)
}
