//! Gathers the suites' cases, solves each distinct one once, and hands the solutions back.

use super::{SUITES, Suite};
use crate::findings::{Check, Findings};
use crate::measured::Measurement;
use favre_files::suggestion;
use favre_solver::DEFAULT_MODEL;
use favre_solver::plot::Plot;
use favre_solver::{Case, Error, Solution, solve};
use favre_studies::batch::{self, Progress};
use std::path::PathBuf;

fn is_model_key(key: &str) -> bool {
    ["turbulence.model", "model"].contains(&key)
}

pub struct Request {
    /// Each applies to the cases that accept it. A list of models replaces the suites' own lists.
    pub settings: Vec<(String, String)>,
    /// A folder with public grids and data.
    pub data: Option<PathBuf>,
    /// Where generated grids go.
    pub folder: PathBuf,
}

impl Request {
    fn chosen_models(&self) -> Option<Vec<String>> {
        let (_, names) = self.settings.iter().rfind(|(key, _)| is_model_key(key))?;
        let plain = |name: &str| name.trim_matches(['"', '\'', ' ']).to_lowercase().replace('_', "-");
        Some(names.split(',').map(plain).collect())
    }

    pub(super) fn models(&self, own: &[&str]) -> Vec<String> {
        self.chosen_models().unwrap_or_else(|| own.iter().map(|name| name.to_string()).collect())
    }

    /// The model that passes or fails.
    pub(super) fn judged_model(&self) -> String {
        self.models(&[DEFAULT_MODEL]).swap_remove(0)
    }

    /// The case with these other tables, on a grid and its map from the data folder.
    pub(super) fn mapped(&self, grid: &str, map: &str, rest: &str) -> Result<Case, Error> {
        let [grid, map] = [self.find(grid)?, self.find(map)?].map(|path| path.display().to_string());
        Case::from_toml(rest)?.with("mesh.file", grid)?.with("mesh.map", map)
    }

    /// A file of that name in the data folder, or up to three folders below it.
    pub(super) fn find(&self, name: &str) -> Result<PathBuf, Error> {
        let mut folders: Vec<PathBuf> = self.data.iter().cloned().collect();
        for _ in 0..4 {
            if let Some(found) = folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file()) {
                return Ok(found);
            }
            folders = folders
                .iter()
                .flat_map(std::fs::read_dir)
                .flatten()
                .flatten()
                .map(|entry| entry.path())
                .filter(|p| p.is_dir())
                .collect();
            folders.sort();
        }
        Err(Error::input(format!(
            "{}: no file {name} in or below this folder",
            self.data.clone().unwrap_or_default().display()
        )))
    }
}

pub struct Plan<'a> {
    request: &'a Request,
    /// Each suite, with the position among `cases` of each of its labels.
    suites: Vec<(&'static Suite, Vec<(String, usize)>)>,
    cases: Vec<(String, Case)>,
}

/// A suite's solutions.
pub(super) struct Outcomes<'a>(Vec<(&'a str, &'a Solution)>);

impl Outcomes<'_> {
    /// `None` unless it converged.
    pub fn get(&self, label: &str) -> Option<&Solution> {
        self.0
            .iter()
            .find(|(own, solution)| *own == label && solution.converged())
            .map(|(_, solution)| *solution)
    }

    /// A built-in case's measurements, each beside the models that converged. Their labels are "case, model".
    pub fn beside(&self, case: &str, measurement: &Measurement, what: &str, models: &[String]) -> Plot {
        let solved =
            models.iter().filter_map(|model| Some((model.as_str(), self.get(&format!("{case}, {model}"))?)));
        measurement.plot(&format!("{case}: {what}"), &solved.collect::<Vec<_>>())
    }

    pub fn has(&self, label: &str) -> bool {
        self.0.iter().any(|(own, _)| *own == label)
    }

    /// NaN unless it converged.
    pub fn result(&self, label: &str, name: &str) -> f64 {
        self.get(label).and_then(|solution| solution.result(name)).unwrap_or(f64::NAN)
    }
}

impl<'a> Plan<'a> {
    /// With no names, the default suites.
    pub fn new(names: &[String], request: &'a Request) -> Result<Self, Error> {
        let is_named =
            |suite: &Suite, name: &String| suite.name.eq_ignore_ascii_case(&name.replace('_', "-"));
        if let Some(name) = names.iter().find(|name| !SUITES.iter().any(|suite| is_named(suite, name))) {
            let known = SUITES.map(|suite| suite.name);
            return Err(Error::input(format!(
                "there is no suite `{name}`{} allowed: {}",
                suggestion(name, known),
                known.join(", ")
            )));
        }
        let is_wanted = |suite: &&Suite| {
            if names.is_empty() { suite.is_default } else { names.iter().any(|name| is_named(suite, name)) }
        };
        let (mut plan, mut known) = (Self { request, suites: Vec::new(), cases: Vec::new() }, Vec::new());
        // A setting's first refusal, until some case accepts it.
        let mut refusals: Vec<Option<Result<(), Error>>> = request.settings.iter().map(|_| None).collect();
        for suite in SUITES.iter().filter(is_wanted) {
            let mut labels = Vec::new();
            for (label, mut case) in (suite.cases)(request)? {
                for ((key, value), refusal) in
                    request.settings.iter().zip(&mut refusals).filter(|((key, _), _)| !is_model_key(key))
                {
                    let changed = case.clone().with(key, value)?;
                    match changed.outline() {
                        Ok(_) => (case, *refusal) = (changed, Some(Ok(()))),
                        Err(error) => _ = refusal.get_or_insert(Err(error)),
                    }
                }
                let outline = case.outline()?;
                let identity =
                    (outline.identity, outline.values["solver"].clone(), outline.values["output"].clone());
                let position = known.iter().position(|other| *other == identity).unwrap_or(known.len());
                if position == known.len() {
                    known.push(identity);
                    plan.cases.push((label.clone(), case));
                }
                labels.push((label, position));
            }
            plan.suites.push((suite, labels));
        }
        refusals.into_iter().flatten().collect::<Result<(), Error>>().map(|()| plan)
    }

    pub fn solves(&self) -> usize {
        self.cases.len()
    }

    pub fn run(&self, jobs: Option<usize>, progress: Progress<'_>) -> Result<Vec<Findings>, Error> {
        let solutions =
            batch::map(&self.cases, jobs, |(label, case)| solve(case).inspect(|_| progress(label)));
        let solutions = solutions.into_iter().collect::<Result<Vec<Solution>, Error>>()?;
        Ok(self.suites.iter().map(|(suite, labels)| self.judge(suite, labels, &solutions)).collect())
    }

    fn judge(&self, suite: &Suite, labels: &[(String, usize)], solutions: &[Solution]) -> Findings {
        let outcomes = Outcomes(labels.iter().map(|(label, n)| (label.as_str(), &solutions[*n])).collect());
        let mut findings = Findings { name: suite.name, about: suite.about, ..Findings::default() };
        (suite.judge)(self.request, &outcomes, &mut findings);
        let mut failures = 0.0;
        for (label, solution) in &outcomes.0 {
            let mut summary = solution.summary();
            summary["name"] = (*label).into();
            failures += f64::from(
                !solution.converged()
                    || summary["unrealizable_cells"].as_u64().is_some_and(|cells| cells > 0),
            );
            findings
                .notes
                .extend(solution.failure().map(|reason| format!("{label} did not converge: {reason}")));
            findings.points.push(summary);
        }
        findings.checks.push(Check::at_most(
            format!("of {} solves, those not converged or not realizable", labels.len()),
            failures,
            0.0,
        ));
        findings.passed = findings.checks.iter().all(|check| check.passed);
        findings
    }
}
