//! `favre check`

use crate::options::CaseArgs;
use crate::{Outcome, terminal};
use favre_files::{Writer, read_text};
use favre_solver::Error;
use favre_solver::Sketch;
use std::path::{Path, PathBuf};

const PICTURE: &str = "grid.svg";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    case: CaseArgs,
    /// The folder for grid.svg, a picture of your own grid and its boundaries [default: under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn execute(args: &Args) -> Outcome {
    let case = args.case.load()?;
    let (description, sketch) = (case.check(), case.sketch());
    description.iter().for_each(terminal::print);
    if let Ok(Some(sketch)) = sketch {
        terminal::print("# Boundaries:");
        for (stretch, condition) in &sketch.stretches {
            terminal::print(format!("#   {stretch}: {}", condition.as_deref().unwrap_or("MISSING")));
        }
        let folder = args.out.clone().unwrap_or_else(|| args.case.default_folder(&case, "-check"));
        match draw(&sketch, &folder) {
            Ok(path) => terminal::note(format!("picture: {}", path.display())),
            Err(error) if args.out.is_some() => return Err(error),
            Err(error) => terminal::note(format!("no picture: {error}")),
        }
    }
    description.map(|_| true)
}

fn draw(sketch: &Sketch, folder: &Path) -> Result<PathBuf, Error> {
    let (writer, path) = (Writer::wait_for(folder)?, folder.join(PICTURE));
    if read_text(&path, 1 << 26).is_ok_and(|text| text.contains(favre_report::grid::MARK)) {
        writer.adopt_names(&[PICTURE])?;
    }
    writer.reserve(&[PICTURE])?;
    writer.write(&[(PICTURE.into(), favre_report::grid::svg(sketch).into())])?;
    Ok(path)
}
