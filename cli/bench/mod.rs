//! `favre bench`

mod cfl3d;
mod derivatives;
mod process;
mod scaling;
mod su2;

use crate::{Outcome, terminal};
use favre_scheme::benchmark::machine_limits;
use favre_solver::DEFAULT_MODEL;
use favre_solver::{Case, Error};
use favre_studies::{TextTable, figure};
use process::measure_favre;
use serde_json::Value;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// A default mixing layer and plate, a sweep of 100 layers, and `favre validate`
    Defaults,
    /// Every built-in flow, with the default model and with `ssg-lrr-omega`
    Cases,
    /// A gradient and ten sensitivities beside a solve, on every built-in flow
    Derivatives,
    /// Time per cell of each kernel, beside the machine's limits
    Kernels,
    /// A plate, a layer, a ramp and a flare, on grids of ever four times the cells
    Scaling,
    /// Two threads against one, and against two separate runs
    Threads,
    /// CFL3D side by side
    Peer,
    /// SU2 side by side
    Su2,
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
    /// The program SU2_CFD
    #[arg(long, value_name = "FILE", requires = "su2_cases", required_if_eq("parts", "su2"))]
    su2: Option<PathBuf>,
    /// The folder with SU2's NAME.cfg and NAME.su2.gz, and favre's NAME.toml
    #[arg(long, value_name = "DIR", requires = "su2")]
    su2_cases: Option<PathBuf>,
    /// The built-in flows of `cases`, `derivatives` and `scaling` [default: all]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The largest grid of `scaling`
    #[arg(long, value_name = "N", default_value_t = 250_000)]
    most_cells: usize,
    /// Take the median of this many runs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    repeats: u8,
}

pub fn execute(args: &Args) -> Outcome {
    args.only.iter().try_for_each(|name| Case::built_in(name).map(drop))?;
    let scratch = tempfile::tempdir().map_err(Error::io("create a folder in", &std::env::temp_dir()))?;
    let (folder, wants) = (scratch.path(), |part| args.parts.is_empty() || args.parts.contains(&part));
    if let (true, Some(program), Some(decks)) = (wants(Part::Peer), &args.cfl3d, &args.decks) {
        terminal::print(cfl3d::compare(program, decks, folder, args.repeats)?);
    }
    if let (true, Some(program), Some(races)) = (wants(Part::Su2), &args.su2, &args.su2_cases) {
        terminal::print(su2::compare(program, races, folder, args.repeats)?);
    }
    if wants(Part::Defaults) {
        terminal::print(defaults(folder, args.repeats)?);
    }
    if wants(Part::Cases) {
        terminal::print(cases(folder, &args.only, args.repeats)?);
    }
    if wants(Part::Derivatives) {
        terminal::print(derivatives::costs(&args.only, args.repeats)?);
    }
    if wants(Part::Kernels) {
        terminal::print(kernels(folder)?);
    }
    if wants(Part::Scaling) {
        terminal::print(scaling::grids(folder, &args.only, args.most_cells, args.repeats)?);
    }
    if wants(Part::Threads) {
        terminal::print(scaling::threads(folder, args.repeats)?);
    }
    Ok(true)
}

/// Those of `only`, or all.
fn built_in_flows(only: &[String]) -> impl Iterator<Item = &'static str> {
    let flows = favre_cases::CASES.iter().filter(|(_, text)| !text.contains("[homogeneous]"));
    flows.map(|(name, _)| *name).filter(|name| only.is_empty() || only.iter().any(|own| own == name))
}

fn one_thread() -> Result<rayon::ThreadPool, Error> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().map_err(|error| Error::input(error.to_string()))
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
        "sweep mixing-layer --vary mixing_layer.convective_mach=0.02:2:0.02",
        "validate",
    ] {
        terminal::note(command);
        let (cost, summary) = measure_favre(repeats, folder, &command.split(' ').collect::<Vec<_>>())?;
        table.add(command, [cost.seconds, 1e-6 * cost.bytes].map(figure).into_iter().chain(counts(&summary)));
    }
    Ok(table)
}

fn cases(folder: &Path, only: &[String], repeats: u8) -> Result<TextTable, Error> {
    let header = ["case", "seconds", "cells", "steps", "linear", "ssg-lrr-omega, s", "steps", "linear"];
    let mut table = TextTable::new("Built-in cases, on all cores", header);
    for name in built_in_flows(only) {
        terminal::note(name);
        let run = |model: &str| {
            measure_favre(repeats, folder, &["run", name, "--set", &format!("turbulence.model={model}")])
        };
        let ((cost, summary), (other_cost, other)) = (run(DEFAULT_MODEL)?, run("ssg-lrr-omega")?);
        let row = [figure(cost.seconds)].into_iter().chain(counts(&summary));
        table.add(name, row.chain([figure(other_cost.seconds)]).chain(counts(&other).into_iter().skip(1)));
    }
    Ok(table)
}

fn kernels(folder: &Path) -> Result<TextTable, Error> {
    let solution = favre_solver::solve(&Case::load(scaling::plate_case(folder, 2)?)?)?;
    let (times, (simd, arithmetic, bandwidth)) =
        one_thread()?.install(|| (solution.time_kernels(), machine_limits()));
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
