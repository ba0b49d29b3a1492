//! `favre sweep`

mod earlier;
mod gather;
mod in_memory;
mod points;
mod slurm;

pub use in_memory::{Swept, Values, sweep_in_memory};

use crate::options::{CaseArgs, Jobs, key_and_value};
use crate::{Outcome, interrupt, terminal};
use favre_solver::case::Outline;
use favre_solver::files::{Lock, read_text, refuse_foreign, write};
use favre_solver::output::folder::{Folder, check_figures, read_summary};
use favre_solver::{Case, Error, Run};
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
    /// Use a folder that holds another case's results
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

/// The files that a sweep writes beside its mark.
const OUTPUTS: [&str; 5] = ["sweep.csv", "sweep.svg", "sweep.pvd", "sweep.slurm", "report.html"];
const MARK: &str = "sweep.json";
/// In the mark, the model of a case that names none. The releases that left it out had `shielded`.
const DEFAULT_KEY: &str = "default_model";

fn read_mark(folder: &Path) -> Option<Value> {
    serde_json::from_str(&read_text(&folder.join(MARK), 1 << 20).ok()?).ok()
}

impl Sweep {
    fn outline(&self, point: usize) -> Result<Outline, Error> {
        self.points.case(&self.base, point)?.outline()
    }

    fn is_finished(&self, point: usize) -> bool {
        let summary = self.outline(point).ok().and_then(|outline| self.summary(point, &outline));
        summary.is_some_and(|summary| summary["converged"] == true)
    }

    /// The point's summary, if it was made from the inputs that the point has now.
    fn summary(&self, point: usize, outline: &Outline) -> Option<Value> {
        let is_current = |summary: &Value| {
            let is_named_alike =
                ["output", "name"].iter().all(|key| summary["case"][key] == outline.values[key]);
            summary["case_id"] == outline.identity.as_str()
                && is_named_alike
                && agree(&summary["case"], &outline.values)
        };
        read_summary(&self.folder.join(self.points.folder(point))).filter(is_current)
    }

    /// Marks the folder as this case's. Its points may then be replaced as their inputs change.
    fn claim<'a>(
        &self,
        flow: &str,
        inputs: impl Iterator<Item = &'a PathBuf>,
        force: bool,
    ) -> Result<(), Error> {
        let (_lock, path) = (Lock::wait_for(&self.folder)?, self.folder.join(MARK));
        let outputs: Vec<PathBuf> =
            OUTPUTS.iter().filter_map(|name| self.folder.join(name).canonicalize().ok()).collect();
        if let Some(input) =
            inputs.filter_map(|input| input.canonicalize().ok()).find(|input| outputs.contains(input))
        {
            let what =
                "is an input of the sweep, and the output would replace it; choose another folder with --out";
            return Err(Error::input(format!("{} {what}", input.display())));
        }
        let holds_others =
            read_summary(&self.folder).is_some() || self.folder.join("validation.json").exists();
        check_figures(&self.folder)?;
        // Their report is favre's too.
        refuse_foreign(&self.folder, MARK, &OUTPUTS[..OUTPUTS.len() - usize::from(holds_others)])?;
        let mark = json!({"format": 1, "case": self.base.label(), "flow": flow, DEFAULT_KEY: favre_solver::case::DEFAULT_MODEL});
        let is_foreign = match read_mark(&self.folder) {
            Some(found) if found["case"] == mark["case"] && found["flow"] == mark["flow"] => return Ok(()),
            Some(_) => true,
            None => holds_others,
        };
        if is_foreign && !force {
            let folder = self.folder.display();
            return Err(Error::input(format!(
                "{folder} holds the results of another case; choose another folder with --out, or use \
                 --force"
            )));
        }
        write(&path, format!("{mark:#}\n"))
    }

    fn solve(&self, point: usize) -> Result<bool, Error> {
        let case = self.points.case(&self.base, point)?;
        let outline = case.outline()?;
        let folder = Folder::claim(&self.folder.join(self.points.folder(point)), &outline, true)?;
        let run = Run::new(&case).checkpoints_in(&folder.path).on_step(|_| !interrupt::is_requested());
        let solution =
            if folder.has_checkpoint_of(&outline.identity) { run.resume(&folder.path) } else { run }
                .solve()?;
        solution.write_with(&folder, || favre_report::run::report(&solution).files())?;
        Ok(solution.converged())
    }
}

pub fn execute(args: &Args) -> Outcome {
    let points = match args.sample {
        Some(count) => Points::sample(&args.vary, count as usize, args.seed)?,
        None => args.table.as_deref().map_or(Ok(Points::single()), Points::table)?.times(&args.vary)?,
    };
    let base = args.case.load()?;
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
    sweep.claim(flow, first.inputs.iter().chain(&args.table), args.force)?;
    earlier::keep_rows(&mut sweep)?;
    if let Some(shards) = args.slurm {
        return slurm::write_script(args, &sweep.folder, shards.map_or(100, usize::from).min(count));
    }

    let (index, shards) = args.shard.unwrap_or((1, 1));
    let share: Vec<usize> = (index - 1..count).step_by(shards).collect();
    let pending: Vec<usize> =
        share.iter().copied().filter(|point| !args.gather && !sweep.is_finished(*point)).collect();
    if !args.gather && pending.len() < share.len() {
        terminal::note(format!(
            "{} of {} points are finished, and are skipped",
            share.len() - pending.len(),
            share.len()
        ));
    }
    interrupt::listen();
    let progress = terminal::Solves::start(pending.len());
    let faults = favre_validation::batch::map(&pending, args.jobs.get(), |&point| {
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
