//! `favre validate`

use crate::options::{Jobs, Settings};
use crate::{Outcome, terminal};
use favre_report::validation::{named_plots, report};
use favre_studies::folder;
use favre_validation::{Plan, Request, SUITES, Suite};
use serde_json::json;
use std::path::PathBuf;

const MARK: &str = "validation.json";

fn suites_help() -> String {
    let line = |suite: &Suite| {
        format!("  {:12} {}{}\n", suite.name, suite.about, if suite.is_default { " [default]" } else { "" })
    };
    "Suites:\n".to_string() + &SUITES.iter().map(line).collect::<String>()
}

#[derive(clap::Args)]
#[command(after_help = suites_help())]
pub struct Args {
    /// The suites to run
    #[arg(value_name = "SUITE")]
    suites: Vec<String>,
    #[command(flatten)]
    settings: Settings,
    /// The models to compare, in place of each suite's own. The first is the one that must pass
    #[arg(long, value_name = "NAME,...")]
    models: Option<String>,
    /// The folder for report.html and validation.json
    #[arg(long, value_name = "DIR", default_value = "results/validation")]
    out: PathBuf,
    /// A folder with the grids and DNS profiles of NASA's Turbulence Modeling Resource, for `nasa`, `dns` and `scoreboard`
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    #[command(flatten)]
    jobs: Jobs,
}

pub fn execute(args: &Args) -> Outcome {
    folder::refuse_other_report(&args.out, MARK)?;
    let models = args.models.iter().map(|names| ("turbulence.model".into(), names.clone()));
    let settings = args.settings.pairs.iter().cloned().chain(models).collect();
    let request = Request { settings, data: args.data.clone(), folder: args.out.clone() };
    let plan = Plan::new(&args.suites, &request)?;
    let writer = folder::claim(&args.out, &[MARK, "report.html"], &[])?;
    let progress = terminal::Solves::start(plan.solves());
    let suites = plan.run(args.jobs.get(), &|name| progress.finish_one(name))?;
    drop(progress);

    for findings in &suites {
        terminal::print(format!("== {}: {}", findings.name, findings.about));
        findings
            .tables
            .iter()
            .chain([&findings.check_table()])
            .for_each(|table| terminal::print(format!("\n{table}")));
        findings.notes.iter().for_each(|note| terminal::print(format!("\n{note}")));
        terminal::print("");
    }
    let passed = suites.iter().all(|findings| findings.passed);
    let record = json!({
        "format": 1,
        "version": favre_solver::VERSION,
        "passed": passed,
        "settings": request.settings,
        "suites": suites,
    });
    let mut outputs = report(&suites, &request.settings).files();
    outputs.extend(suites.iter().flat_map(named_plots).map(|(name, svg)| (name, svg.into())));
    outputs.push((MARK.into(), format!("{record:#}\n").into()));
    writer.write_with_figures(&outputs)?;
    terminal::print(format!(
        "{}; report: {}",
        if passed { "All checks pass" } else { "A check FAILS" },
        args.out.join("report.html").display()
    ));
    Ok(passed)
}
