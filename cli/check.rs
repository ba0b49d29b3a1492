//! `favre check`

use crate::options::CaseArgs;
use crate::{Outcome, terminal};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
}

pub fn execute(args: &Args) -> Outcome {
    terminal::print(args.case.load()?.check()?);
    Ok(true)
}
