//! `favre calibrate`

use crate::options::{Jobs, Settings};
use crate::{Outcome, terminal};
use favre_studies::calibration::{Calibration, Watch};
use favre_studies::folder;
use std::path::PathBuf;

const RECORD: &str = "calibration.json";

#[derive(clap::Args)]
pub struct Args {
    /// A calibration file, or `unified` or `shielded` for the fit of that model
    file: PathBuf,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    jobs: Jobs,
    /// Also write the fit as calibration.json in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the fit as JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> Outcome {
    let calibration = Calibration::load(&args.file, &args.settings.pairs)?;
    let claim = |path: &PathBuf| folder::claim(path, &[RECORD], &[]);
    args.out.as_ref().map(claim).transpose()?;
    let progress = terminal::Solves::start(calibration.solves());
    let outcome = calibration.run(&Watch {
        jobs: args.jobs.get(),
        progress: &|name| progress.finish_one(name),
        report: &|line| progress.restart(line),
        is_interrupted: &|| false,
    })?;
    drop(progress);
    let Ok(fit) = outcome.inspect_err(|reason| terminal::note(format!("the fit cannot start: {reason}")))
    else {
        return Ok(false);
    };
    let record = format!("{:#}\n", serde_json::json!(fit));
    terminal::print(if args.json {
        record.clone()
    } else {
        fit.tables().iter().map(|table| table.to_string()).collect::<Vec<_>>().join("\n")
    });
    if let Some(folder) = &args.out {
        claim(folder)?.write(&[(RECORD.into(), record.into())])?;
    }
    fit.failures.iter().for_each(terminal::note);
    if !fit.converged {
        terminal::note("the fit did not settle; these are the best constants that it found");
    }
    Ok(fit.converged && fit.failures.is_empty())
}
