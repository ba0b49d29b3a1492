//! Fits a closure's constants to target results. docs/calibration.md describes the file.

use crate::batch::{self, Progress};
use crate::findings::{TextTable, figure, percent};
use crate::least_squares::{Evaluation, minimise};
use favre_solver::error::suggestion;
use favre_solver::files::read_text;
use favre_solver::{Case, Error, Solution, solve};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    set: toml::Table,
    constants: BTreeMap<String, Range>,
    case: Vec<CaseTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Range {
    start: Option<f64>,
    min: f64,
    max: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseTable {
    name: String,
    case: String,
    #[serde(default)]
    set: toml::Table,
    targets: BTreeMap<String, Target>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Target {
    value: f64,
    uncertainty: f64,
    /// The result is divided by the same result of this case.
    relative_to: Option<String>,
}

pub struct Calibration {
    names: Vec<String>,
    start: Vec<f64>,
    bounds: Vec<[f64; 2]>,
    cases: Vec<(String, Case)>,
    /// The case, the result, the target, and the case that divides it.
    targets: Vec<(usize, String, Target, Option<usize>)>,
}

#[derive(Debug, Serialize)]
pub struct FittedConstant {
    pub name: String,
    pub start: f64,
    pub value: f64,
    /// One standard deviation, from the targets' uncertainties; NaN on a bound or without effect.
    pub uncertainty: f64,
}

#[derive(Debug, Serialize)]
pub struct FittedTarget {
    pub case: String,
    pub result: String,
    pub target: f64,
    pub uncertainty: f64,
    pub value: f64,
}

#[derive(Debug, Serialize)]
pub struct Calibrated {
    pub converged: bool,
    pub chi_squared: f64,
    pub constants: Vec<FittedConstant>,
    pub targets: Vec<FittedTarget>,
}

fn apply(case: &mut Case, prefix: &str, settings: &toml::Table) -> Result<(), Error> {
    settings.iter().try_for_each(|(key, value)| match value {
        toml::Value::Table(table) => apply(case, &format!("{prefix}{key}."), table),
        value => case.set(&format!("{prefix}{key}"), value).map(drop),
    })
}

impl Calibration {
    /// From a file, or the built-in calibration of that name. `settings` apply to every case.
    pub fn load(path: &Path, settings: &[(String, String)]) -> Result<Self, Error> {
        let built_in = favre_cases::find_calibration(&path.to_string_lossy()).filter(|_| !path.is_file());
        let text = built_in.map_or_else(|| read_text(path, 1 << 20), |text| Ok(text.into()))?;
        let fault = |what: String| Error::input(format!("{}: {what}", path.display()));
        let file: File = toml::from_str(&text.replace("\r\n", "\n").replace('\r', "\n"))
            .map_err(|error| fault(error.to_string()))?;
        let case_names: Vec<String> = file.case.iter().map(|table| table.name.clone()).collect();
        let (mut cases, mut targets) = (Vec::new(), Vec::new());
        for (n, table) in file.case.into_iter().enumerate() {
            let in_case = |what: String| fault(format!("case `{}`: {what}", table.name));
            if case_names[..n].contains(&table.name) {
                return Err(in_case("an earlier case has the same name".into()));
            }
            let load = || {
                let beside = path.with_file_name(&table.case);
                let mut case = Case::load(if beside.is_file() { &beside } else { Path::new(&table.case) })?;
                apply(&mut case, "", &file.set).and_then(|()| apply(&mut case, "", &table.set))?;
                settings.iter().try_fold(case, |case, (key, value)| case.with(key, value))
            };
            cases.push((table.name.clone(), load().map_err(|error| in_case(error.to_string()))?));
            for (result, target) in table.targets {
                if !(target.uncertainty > 0.0 && (target.uncertainty + target.value).is_finite()) {
                    return Err(in_case(format!(
                        "`{result}` needs a finite value, and an uncertainty above 0"
                    )));
                }
                let position = |name: &String| {
                    case_names
                        .iter()
                        .position(|own| own == name)
                        .ok_or_else(|| in_case(format!("there is no case `{name}`")))
                };
                let divisor = target.relative_to.as_ref().map(position).transpose()?;
                targets.push((n, result, target, divisor));
            }
        }
        if targets.is_empty() || file.constants.is_empty() {
            return Err(fault("a calibration needs at least one constant and one target".into()));
        }
        let defaults = cases[0].1.outline()?.values["turbulence"]["constants"].take();
        let start = |(name, range): (&String, &Range)| {
            let start = range.start.or(defaults[name].as_f64()).unwrap_or(range.min);
            let is_sound = range.min < range.max && (range.min..=range.max).contains(&start);
            if is_sound {
                Ok(start)
            } else {
                Err(fault(format!(
                    "constant `{name}` starts at {start}; allowed: between its `min` and a larger `max`"
                )))
            }
        };
        let start = file.constants.iter().map(start).collect::<Result<_, _>>()?;
        let bounds = file.constants.values().map(|range| [range.min, range.max]).collect();
        let calibration = Self { names: file.constants.into_keys().collect(), start, bounds, cases, targets };
        calibration
            .cases
            .iter()
            .try_for_each(|(_, case)| calibration.at(case, &calibration.start)?.outline().map(drop))?;
        Ok(calibration)
    }

    pub fn solves(&self) -> usize {
        self.cases.len()
    }

    fn at(&self, case: &Case, point: &[f64]) -> Result<Case, Error> {
        self.names.iter().zip(point).try_fold(case.clone(), |case, (name, value)| {
            case.with(&format!("turbulence.constants.{name}"), value)
        })
    }

    /// The inner error says why a case has no solution here.
    fn evaluate(
        &self,
        point: &[f64],
        jobs: Option<usize>,
        progress: Progress<'_>,
    ) -> Result<Result<Evaluation, String>, Error> {
        let solve_case = |(name, case): &(String, Case)| {
            let mut solution = solve(&self.at(case, point)?)?;
            let failure = solution
                .failure()
                .map(String::from)
                .or_else(|| solution.differentiate(&self.names).err().map(|e| e.to_string()));
            progress(name);
            Ok(failure
                .map_or(Ok(solution), |reason| Err(format!("case `{name}` did not converge: {reason}"))))
        };
        let solutions: Result<Vec<Solution>, String> =
            batch::map(&self.cases, jobs, solve_case).into_iter().collect::<Result<_, Error>>()?;
        let Ok(solutions) = &solutions else { return Ok(Err(solutions.err().unwrap_or_default())) };
        let mut evaluation = Evaluation { residuals: Vec::new(), derivatives: Vec::new() };
        for (case, result, target, divisor) in &self.targets {
            let look_up = |n: usize| {
                let known: Vec<&str> = solutions[n].results().map(|(name, _)| name).collect();
                let missing = format!(
                    "case `{}` has no result `{result}`{} allowed: {}",
                    self.cases[n].0,
                    suggestion(result, known.clone()),
                    known.join(", ")
                );
                let slopes: Vec<f64> = self
                    .names
                    .iter()
                    .map(|name| solutions[n].sensitivity(result, name).unwrap_or(0.0))
                    .collect();
                solutions[n].result(result).map(|value| (value, slopes)).ok_or(Error::input(missing))
            };
            let ((value, slopes), (base, base_slopes)) =
                (look_up(*case)?, divisor.map_or(Ok((1.0, vec![0.0; point.len()])), look_up)?);
            let ratio = value / base;
            evaluation.residuals.push((ratio - target.value) / target.uncertainty);
            evaluation.derivatives.push(
                slopes
                    .iter()
                    .zip(base_slopes)
                    .map(|(a, b)| (a - ratio * b) / (base * target.uncertainty))
                    .collect(),
            );
        }
        Ok(Ok(evaluation))
    }

    /// `report` is told each trial's constants and χ². The inner error says why the fit could not start.
    pub fn run(
        &self,
        jobs: Option<usize>,
        progress: Progress<'_>,
        report: &dyn Fn(&str),
    ) -> Result<Result<Calibrated, String>, Error> {
        let evaluate = |point: &[f64]| {
            let outcome = self.evaluate(point, jobs, progress)?;
            let constants: Vec<String> = self
                .names
                .iter()
                .zip(point)
                .map(|(name, value)| format!("{name} = {}", figure(*value)))
                .collect();
            let verdict = outcome
                .as_ref()
                .map_or_else(String::clone, |evaluation| format!("χ² = {}", figure(evaluation.cost())));
            report(&format!("{}: {verdict}", constants.join(", ")));
            Ok::<_, Error>(outcome)
        };
        let first = match evaluate(&self.start)? {
            Ok(first) => first,
            Err(reason) => return Ok(Err(reason)),
        };
        let fit =
            minimise((self.start.clone(), first), &self.bounds, |point| evaluate(point).map(Result::ok))?;
        let constant = |n: usize| FittedConstant {
            name: self.names[n].clone(),
            start: self.start[n],
            value: fit.point[n],
            uncertainty: fit.uncertainties[n],
        };
        let target =
            |((case, result, target, _), residual): (&(usize, String, Target, _), &f64)| FittedTarget {
                case: self.cases[*case].0.clone(),
                result: result.clone(),
                target: target.value,
                uncertainty: target.uncertainty,
                value: target.value + residual * target.uncertainty,
            };
        Ok(Ok(Calibrated {
            converged: fit.converged,
            chi_squared: fit.evaluation.cost(),
            constants: (0..self.names.len()).map(constant).collect(),
            targets: self.targets.iter().zip(&fit.evaluation.residuals).map(target).collect(),
        }))
    }
}

impl Calibrated {
    pub fn tables(&self) -> [TextTable; 2] {
        let mut targets =
            TextTable::new("Targets", ["case", "result", "target", "fitted", "error", "in uncertainties"]);
        for t in &self.targets {
            let error = format!("{:+.2}", (t.value - t.target) / t.uncertainty);
            targets.add(
                &t.case,
                [
                    t.result.clone(),
                    figure(t.target),
                    figure(t.value),
                    percent(t.value / t.target - 1.0),
                    error,
                ],
            );
        }
        let title =
            format!("Constants, with χ² = {} for {} targets", figure(self.chi_squared), self.targets.len());
        let mut constants = TextTable::new(title, ["name", "start", "fitted", "uncertainty"]);
        self.constants
            .iter()
            .for_each(|c| constants.add(&c.name, [c.start, c.value, c.uncertainty].map(figure)));
        [targets, constants]
    }
}
