//! `favre sweep`

mod earlier;
mod gather;
mod in_memory;
mod points;
mod slurm;
mod table;

pub use in_memory::{Swept, Values, sweep_in_memory};

use crate::options::{CaseArgs, Jobs, key_and_value};
use crate::{Outcome, folder, interrupt, terminal};
use favre_files::Writer;
use favre_solver::case::Outline;
use favre_solver::output::folder::{Folder, read_summary};
use favre_solver::{Case, Error, Run, VERSION, memory};
use points::Points;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// A key and its values: a,b,c or start:stop:step or start:stop:count:log, ends included
    #[arg(long, value_name = "KEY=LIST", required_unless_present = "table", value_parser = key_and_value)]
    vary: Vec<(String, String)>,
    /// A CSV file whose headings are keys, with a point in each row
    #[arg(long, value_name = "FILE", conflicts_with = "sample")]
    table: Option<PathBuf>,
    /// The sweep's folder [default: under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    jobs: Jobs,
    /// Solve only share I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["slurm", "gather"])]
    shard: Option<(usize, usize)>,
    /// Solve nothing; write sweep.slurm, a job array of N shards [default: one per point, at most 100]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, conflicts_with = "gather")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    slurm: Option<Option<u16>>,
    /// Solve nothing; write the table and the plot from the points that are finished
    #[arg(long)]
    gather: bool,
    /// Draw N points at random in place of every combination; each LIST is then low:high or low:high:log
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,
    /// The seed of --sample
    #[arg(long, default_value_t = 1, requires = "sample")]
    seed: u64,
    /// Replace the results of another case, or of this one with other inputs or by another version
    #[arg(long)]
    force: bool,
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|&(index, count)| (1..=count).contains(&index))
        .ok_or("expected I/N, with I from 1 to N".into())
}

/// Whether the keys that both have hold the same values. Releases may differ in their keys and their defaults.
fn agree(stored: &Value, present: &Value) -> bool {
    match (stored, present) {
        (Value::Object(stored), Value::Object(present)) => {
            stored.iter().all(|(key, value)| present.get(key).is_none_or(|other| agree(value, other)))
        }
        _ => stored == present,
    }
}

struct Sweep {
    base: Case,
    points: Points,
    folder: PathBuf,
}

const OUTPUTS: [&str; 6] = [MARK, "sweep.csv", "sweep.svg", "sweep.pvd", "sweep.slurm", "report.html"];
const MARK: &str = "sweep.json";
/// In the mark, the model of a case that names none. The releases that left it out had `shielded`.
const DEFAULT_KEY: &str = "default_model";

fn read_mark(folder: &Path) -> Option<Value> {
    folder::read_json(&folder.join(MARK))
}

impl Sweep {
    fn outline(&self, point: usize) -> Result<Outline, Error> {
        self.points.case(&self.base, point)?.outline()
    }

    /// The version that solved the point; `None` unless it converged.
    fn finished_by(&self, point: usize) -> Option<String> {
        let summary =
            self.summary(point, &self.outline(point).ok()?).filter(|summary| summary["converged"] == true)?;
        Some(summary["version"].as_str()?.into())
    }

    /// The point's summary, if it was made from the inputs that the point has now.
    fn summary(&self, point: usize, outline: &Outline) -> Option<Value> {
        let is_current = |summary: &Value| {
            let is_named_alike =
                ["output", "name"].iter().all(|key| summary["case"][key] == outline.values[key]);
            summary["case_id"] == outline.identity.as_str()
                && is_named_alike
                && agree(&summary["case"]["solver"], &outline.values["solver"])
        };
        read_summary(&self.folder.join(self.points.folder(point))).filter(is_current)
    }

    /// Marks the folder as this case's. Without `force` it refuses one where converged results would be replaced.
    fn claim(&self, flow: &str, inputs: &[PathBuf], force: bool) -> Result<Writer, Error> {
        let holds_others = folder::holds_other_report(&self.folder, MARK);
        // Their report is favre's too.
        let writer =
            folder::claim(&self.folder, &OUTPUTS[..OUTPUTS.len() - usize::from(holds_others)], inputs)?;
        let mark = json!({"format": 1, "case": self.base.label(), "flow": flow, DEFAULT_KEY: favre_solver::case::DEFAULT_MODEL});
        let is_own = read_mark(&self.folder)
            .map(|found| found["case"] == mark["case"] && found["flow"] == mark["flow"]);
        if !force && is_own.map_or(holds_others, |is_own| !is_own) {
            return Err(self.occupied("the results of another case"));
        } else if !force
            && let Some(point) = (0..self.points.values.len()).find(|&point| self.has_other_results(point))
        {
            return Err(self.occupied(&format!("results of other inputs, in {}", self.points.folder(point))));
        } else if is_own != Some(true) {
            writer.write(&[(MARK.into(), format!("{mark:#}\n").into())])?;
        }
        Ok(writer)
    }

    fn has_other_results(&self, point: usize) -> bool {
        let stored = read_summary(&self.folder.join(self.points.folder(point)));
        stored.filter(|summary| summary["converged"] == true).is_some_and(|summary| {
            self.outline(point).is_ok_and(|outline| summary["case_id"] != outline.identity.as_str())
        })
    }

    fn occupied(&self, by: &str) -> Error {
        let remedy = "choose another folder with --out, or replace them with --force";
        Error::input(format!("{} holds {by}; {remedy}", self.folder.display()))
    }

    fn solve(&self, point: usize) -> Result<bool, Error> {
        let case = self.points.case(&self.base, point)?;
        let outline = case.outline()?;
        let folder = Folder::claim(&self.folder.join(self.points.folder(point)), &outline, true)?;
        let had_results = folder.has_results_of(&outline.identity);
        let run = Run::new(&case).on_step(|_| !interrupt::is_requested());
        let run = if had_results { run } else { run.checkpoints_in(&folder.path) };
        let solution =
            if folder.has_checkpoint_of(&outline.identity) { run.resume(&folder.path) } else { run }
                .solve()?;
        if solution.converged() || !had_results {
            solution.write_with(&folder, || favre_report::run::report(&solution).files())?;
        }
        Ok(solution.converged())
    }

    /// In bytes, for the largest of these points.
    fn memory_needed(&self, points: impl Iterator<Item = usize>) -> f64 {
        points
            .filter_map(|point| self.points.case(&self.base, point).ok()?.memory_needed().ok())
            .fold(0.0, f64::max)
    }
}

/// Without `--jobs`, fewer solves run at once where memory is short. A point that does not fit alone fails by itself.
fn jobs_that_fit(asked: Option<usize>, points: usize, each: f64) -> Result<Option<usize>, Error> {
    let (wanted, available) =
        (asked.unwrap_or(rayon::current_num_threads()).min(points), memory::available());
    match available.map(|available| (available, ((available / each) as usize).max(1))) {
        Some((available, fitting)) if fitting < wanted && asked.is_some() => Err(Error::input(format!(
            "{wanted} solves at once need about {} of memory, and there is {}; allowed: --jobs {fitting}",
            memory::show(each * wanted as f64),
            memory::show(available)
        ))),
        Some((_, fitting)) if fitting < wanted => Ok(Some(fitting)),
        _ => Ok(asked),
    }
}

pub fn execute(args: &Args) -> Outcome {
    let base = args.case.load()?;
    let points = match args.sample {
        Some(count) => Points::sample(&args.vary, count as usize, args.seed)?,
        None => {
            let rows = args.table.as_deref().map(|path| table::read(path, &base));
            rows.unwrap_or(Ok(Points::single()))?.times(&args.vary)?
        }
    };
    let points = points.with_full_keys(&base)?;
    let mut sweep = Sweep {
        folder: args.out.clone().unwrap_or_else(|| args.case.default_folder(&base, "-sweep")),
        base,
        points,
    };
    let is_former = |mark: Value| mark["case"] == sweep.base.label() && mark[DEFAULT_KEY].is_null();
    if read_mark(&sweep.folder).is_some_and(is_former) {
        sweep.base = sweep.base.with_former_default("it made this sweep's folder");
    }
    let count = sweep.points.values.len();
    // A value that no case allows is bad input. A combination that makes no sense fails as a point.
    (0..count).try_for_each(|point| sweep.points.case(&sweep.base, point).map(drop))?;
    let first =
        (0..count).find_map(|point| sweep.outline(point).ok()).map_or_else(|| sweep.outline(0), Ok)?;
    let flow = first.flow;
    sweep
        .points
        .case(&sweep.base, 0)?
        .former_default()
        .iter()
        .for_each(|note| terminal::note(format!("note: {note}")));
    let inputs: Vec<PathBuf> = first.inputs.into_iter().chain(args.table.clone()).collect();
    let writer = sweep.claim(flow, &inputs, args.force)?;
    earlier::keep_rows(&mut sweep, &writer, args.force)?;
    if let Some(shards) = args.slurm {
        let shards = shards.map_or(100, usize::from).min(count);
        return slurm::write_script(args, (&sweep.folder, &writer), shards, sweep.memory_needed(0..count));
    }
    drop(writer);

    let (index, shards) = args.shard.unwrap_or((1, 1));
    let share: Vec<usize> = (index - 1..count).step_by(shards).collect();
    let is_pending =
        |point: usize| sweep.finished_by(point).is_none_or(|version| args.force && version != VERSION);
    let pending: Vec<usize> =
        share.iter().copied().filter(|&point| !args.gather && is_pending(point)).collect();
    if !args.gather && pending.len() < share.len() {
        terminal::note(format!(
            "{} of {} points are finished, and are skipped",
            share.len() - pending.len(),
            share.len()
        ));
    }
    let jobs = jobs_that_fit(args.jobs.get(), pending.len(), sweep.memory_needed(pending.iter().copied()))?;
    interrupt::listen();
    let progress = terminal::Solves::start(pending.len());
    let faults = favre_validation::batch::map(&pending, jobs, |&point| {
        let outcome = (!interrupt::is_requested()).then(|| sweep.solve(point))?;
        progress.finish_one(&format!(
            "{}{}",
            sweep.points.folder(point),
            if matches!(outcome, Ok(true)) { "" } else { " FAILED" }
        ));
        outcome.err().map(|error| (point, error))
    });
    drop(progress);
    let faults: Vec<(usize, Error)> = faults.into_iter().flatten().collect();
    let rows = gather::write_all(&sweep, flow, &faults, shards > 1)?;
    gather::idle_keys(&sweep.points, &rows).for_each(|key| {
        terminal::note(format!(
            "warning: `{key}` has no effect: its values give the same results. Another key may override it"
        ));
    });
    let older = rows.iter().filter(|row| row.failure.is_none() && row.version != VERSION).count();
    if older > 0 {
        terminal::note(format!(
            "warning: {older} of the table's {} rows were solved by another version than {VERSION}, whose results \
             may differ; --force solves them again",
            rows.len()
        ));
    }
    let failures: Vec<String> = share
        .iter()
        .filter_map(|&point| {
            Some(format!("{}: {}", sweep.points.folder(point), rows[point].failure.as_ref()?))
        })
        .collect();
    failures.iter().take(20).for_each(terminal::note);
    terminal::note(format!(
        "{} of {} points converged; table: {}",
        share.len() - failures.len(),
        share.len(),
        sweep.folder.join("sweep.csv").display()
    ));
    match faults.into_iter().find(|(_, error)| matches!(error, Error::Io { .. })) {
        Some((_, error)) => Err(error),
        None => Ok(failures.is_empty()),
    }
}
