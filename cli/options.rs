//! Options that several commands share.

use favre_solver::{Case, Error};
use favre_studies::folder::{folder_name, name_part};
use std::path::{Path, PathBuf};

pub fn key_and_value(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as flat_plate.mach=4")?;
    Ok((key.trim().into(), value.trim().into()))
}

#[derive(clap::Args)]
pub struct Settings {
    /// Override a key, such as flat_plate.mach=4
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub pairs: Vec<(String, String)>,
}

#[derive(clap::Args)]
pub struct CaseArgs {
    /// A TOML file, or a name from `favre cases`
    #[arg(value_name = "CASE")]
    pub path: PathBuf,
    #[command(flatten)]
    pub settings: Settings,
}

impl CaseArgs {
    pub fn load(&self) -> Result<Case, Error> {
        self.settings
            .pairs
            .iter()
            .try_fold(Case::load(&self.path)?, |case, (key, value)| case.with(key, value))
    }

    /// Under `results`, and different for different settings. The solver's own do not count, so that a run can be
    /// resumed with more steps.
    pub fn default_folder(&self, case: &Case, suffix: &str) -> PathBuf {
        let deciding =
            self.settings.pairs.iter().filter(|(key, _)| !case.full_key(key).starts_with("solver."));
        let parts: Vec<String> = [case.label().to_string()]
            .into_iter()
            .chain(deciding.map(|(key, value)| name_part(key, value)))
            .collect();
        Path::new("results").join(folder_name(&parts) + suffix)
    }
}

/// `path`, `path-2`, `path-3` and so on.
pub fn numbered(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    (1..).map(move |n| if n == 1 { path.clone() } else { format!("{}-{n}", path.display()).into() })
}

/// The first of those that is not `taken`.
pub fn first_free(path: PathBuf, taken: impl Fn(&Path) -> bool) -> PathBuf {
    numbered(path).find(|path| !taken(path)).unwrap_or_default()
}

#[derive(clap::Args)]
pub struct Jobs {
    /// How many cases to solve at once [default: one per core]
    #[arg(long = "jobs", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    count: Option<u16>,
}

impl Jobs {
    pub fn get(&self) -> Option<usize> {
        self.count.map(usize::from)
    }
}

#[derive(clap::Args)]
pub struct Threads {
    /// How many threads to use; results do not depend on it [default: one per core]
    #[arg(long = "threads", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Runs `work` inside the pool, which saves waking it for every parallel loop.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> Result<R, Error> + Send) -> Result<R, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build();
        pool.map_err(|error| Error::input(format!("cannot start the threads: {error}")))?.install(work)
    }
}
