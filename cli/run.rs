//! `favre run`

use crate::options::{CaseArgs, Threads, first_free, numbered};
use crate::{Outcome, interrupt, terminal};
use favre_solver::Folder;
use favre_solver::{Case, Error, Run, Solution};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The folder for the output [default: under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Go on from the folder's checkpoint, if it has one
    #[arg(long)]
    resume: bool,
    /// Start from the solution of another case or grid
    #[arg(long, value_name = "DIR")]
    from: Option<PathBuf>,
    /// Replace the results of another case
    #[arg(long)]
    force: bool,
    /// Print the summary alone on standard output
    #[arg(long)]
    json: bool,
    /// Also give each result's derivative with respect to these constants
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    sensitivity: Vec<String>,
    /// Also write the preconditioner's Jacobian, as jacobian.mtx
    #[arg(long)]
    jacobian: bool,
}

pub fn execute(args: &Args) -> Outcome {
    let mut case = args.case.load()?;
    let default = args.case.default_folder(&case, "");
    // A folder that is resumed, or named and not forced, goes on with the model that made it.
    let stored = match &args.out {
        Some(folder) if args.resume || !args.force => vec![folder.clone()],
        None if args.resume => numbered(default.clone()).take_while(|path| path.exists()).collect(),
        _ => Vec::new(),
    };
    let owners: Vec<String> = stored.iter().filter_map(|folder| Folder::owner(folder)).collect();
    let mut outline = case.outline()?;
    if !owners.is_empty() && !owners.contains(&outline.identity) {
        case = owners.iter().fold(case, |case, owner| case.as_stored(owner));
        if std::mem::replace(&mut outline, case.outline()?).identity != outline.identity {
            let model = &outline.values["turbulence"]["model"];
            terminal::note(format!("note: the model is {model}, which made the folder's results"));
        }
    }
    outline.outputs.extend(args.jacobian.then_some("jacobian.mtx"));
    case.require_constants(&args.sensitivity)?;
    let identity = &outline.identity;
    let path = args
        .out
        .clone()
        .unwrap_or_else(|| first_free(default, |path| !args.force && Folder::is_taken(path, identity)));
    let folder = Folder::claim(&path, &outline, args.force)?;
    interrupt::listen();
    let had_results = folder.has_results_of(identity);
    let solution = args.threads.install(|| solve(args, &case, &folder, identity))?;

    if args.json {
        terminal::print(solution.summary_json());
    } else {
        favre_report::run::tables(&solution).iter().for_each(terminal::print);
    }
    solution.notes().iter().for_each(|note| terminal::note(format!("note: {note}")));
    solution.warnings().iter().for_each(|warning| terminal::note(format!("warning: {warning}")));
    match solution.failure() {
        None => terminal::note(format!(
            "{}\nreport: {}",
            favre_report::run::status(&solution),
            path.join("report.html").display()
        )),
        Some(reason) if had_results => terminal::note(format!(
            "did not converge: {reason}\nthe converged results of the earlier run stay in {}",
            path.display()
        )),
        Some(reason) => terminal::note(format!(
            "did not converge: {reason}\nthe last state is in {}; --resume goes on from it",
            path.display()
        )),
    }
    Ok(solution.converged())
}

fn solve(args: &Args, case: &Case, folder: &Folder, identity: &str) -> Result<Solution, Error> {
    let progress = terminal::Steps::start();
    let mut run = Run::new(case).on_step(|step| {
        progress.show(step);
        !interrupt::is_requested()
    });
    let has_results = folder.has_results_of(identity);
    if !has_results {
        run = run.checkpoints_in(&folder.path);
    }
    // With --force, a checkpoint that does not fit is replaced; without it, the solver says what is wrong.
    if args.resume && if args.force { folder.has_checkpoint_of(identity) } else { folder.has_checkpoint() } {
        run = run.resume(&folder.path);
    } else if let Some(earlier) = &args.from {
        run = run.start_from(earlier);
    }
    let mut solution = run.solve()?;
    if has_results && !solution.converged() {
        return Ok(solution);
    }
    let differentiated = if solution.converged() && !args.sensitivity.is_empty() {
        solution.differentiate(&args.sensitivity)
    } else {
        Ok(())
    };
    let jacobian =
        args.jacobian.then(|| solution.jacobian_text()).flatten().map(|text| ("jacobian.mtx".into(), text));
    solution.write_with(folder, || {
        favre_report::run::report(&solution).files().into_iter().chain(jacobian).collect()
    })?;
    differentiated.map(|()| solution)
}
