//! `favre cases`

use crate::{Outcome, terminal};
use favre_cases::CASES;

#[derive(clap::Args)]
pub struct Args {
    /// The case to print
    name: Option<String>,
}

pub fn execute(args: &Args) -> Outcome {
    if let Some(name) = &args.name {
        favre_solver::Case::built_in(name)?;
        terminal::print(favre_cases::find(name).unwrap_or_default());
        return Ok(true);
    }
    let width = CASES.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, text) in CASES {
        terminal::print(format!(
            "{name:width$}  {}",
            text.lines().next().unwrap_or("").trim_start_matches("# ")
        ));
    }
    Ok(true)
}
