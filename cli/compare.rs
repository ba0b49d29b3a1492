//! `favre compare`

use crate::{Outcome, terminal};
use favre_report::comparison::{Source, report};
use favre_studies::folder;
use std::path::PathBuf;

const MARK: &str = "comparison.json";

#[derive(clap::Args)]
pub struct Args {
    /// The folders of runs or sweeps
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// A table of your own. Its first column is the abscissa; name the columns as favre does, such as `x [mm], cf`
    #[arg(long, value_name = "FILE")]
    data: Vec<PathBuf>,
    /// The folder for report.html and the figures
    #[arg(long, value_name = "DIR", default_value = "results/comparison")]
    out: PathBuf,
}

/// Sources that would share a name go by their paths.
fn named(paths: &[PathBuf], mut sources: Vec<Source>) -> Vec<Source> {
    let names: Vec<String> = sources.iter().map(|source| source.name.clone()).collect();
    for (source, path) in sources.iter_mut().zip(paths) {
        if names.iter().filter(|name| **name == source.name).count() > 1 {
            source.name = path.display().to_string();
        }
    }
    sources
}

pub fn execute(args: &Args) -> Outcome {
    let runs =
        named(&args.folders, args.folders.iter().map(|path| Source::folder(path)).collect::<Result<_, _>>()?);
    let data = named(&args.data, args.data.iter().map(|path| Source::data(path)).collect::<Result<_, _>>()?);
    folder::refuse_other_report(&args.out, MARK)?;
    let writer = folder::claim(&args.out, &[MARK, "report.html"], &args.data)?;
    let (report, warnings) = report(&runs, &data);
    let listed = |paths: &[PathBuf]| paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>();
    let record =
        serde_json::json!({ "format": 1, "folders": listed(&args.folders), "data": listed(&args.data) });
    writer.write_with_figures(
        &[report.files(), vec![(MARK.into(), format!("{record:#}\n").into())]].concat(),
    )?;
    warnings.iter().for_each(|warning| terminal::note(format!("warning: {warning}")));
    terminal::note(format!("report: {}", args.out.join("report.html").display()));
    Ok(true)
}
