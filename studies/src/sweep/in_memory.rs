//! A sweep that writes no files.

use super::points::{Points, expand};
use favre_solver::{Case, Error, Run};

/// A key's values.
pub enum Values {
    Listed(Vec<String>),
    /// As `--vary` takes them.
    Typed(String),
}

/// The columns of a sweep's table.
#[derive(Default)]
pub struct Swept {
    pub keys: Vec<(String, Vec<String>)>,
    pub converged: Vec<bool>,
    /// NaN where a point has none.
    pub results: Vec<(String, Vec<f64>)>,
    /// Why a point failed, or else its warnings.
    pub notes: Vec<String>,
}

pub fn sweep_in_memory(
    base: &Case,
    varied: Vec<(String, Values)>,
    jobs: Option<usize>,
    is_interrupted: &(dyn Fn() -> bool + Sync),
) -> Result<Swept, Error> {
    let keys: Vec<String> = varied.iter().map(|(key, _)| key.clone()).collect();
    let listed = |(key, values): (String, Values)| match values {
        Values::Listed(values) if values.is_empty() => Err(Error::input(format!("`{key}` has no values"))),
        Values::Listed(values) => Ok(values),
        Values::Typed(list) => expand(&key, &list),
    };
    let lists = varied.into_iter().map(listed).collect::<Result<Vec<_>, _>>()?;
    let points = Points::single().times_lists(keys.clone(), &lists)?.with_full_keys(base)?;
    // A value that no case allows is bad input. A combination that makes no sense fails as a point.
    let cases =
        (0..points.values.len()).map(|point| points.case(base, point)).collect::<Result<Vec<_>, _>>()?;
    cases.iter().find_map(|case| case.outline().ok()).map_or_else(|| cases[0].outline(), Ok)?;
    let solve = |case: &Case| {
        let solution = (!is_interrupted()).then(|| Run::new(case).on_step(|_| !is_interrupted()).solve());
        let solution = solution.ok_or("the sweep was interrupted")?.map_err(|error| error.to_string())?;
        let results: Vec<(String, f64)> =
            solution.results().map(|(name, value)| (name.into(), value)).collect();
        let warnings = solution.warnings().join("; ");
        solution.failure().map_or(Ok((results, warnings)), |reason| Err(reason.to_string()))
    };
    let column =
        |(n, key): (usize, String)| (key, points.values.iter().map(|point| point[n].clone()).collect());
    let mut swept = Swept { keys: keys.into_iter().enumerate().map(column).collect(), ..Swept::default() };
    for (point, outcome) in crate::batch::map(&cases, jobs, solve).into_iter().enumerate() {
        swept.converged.push(outcome.is_ok());
        let (results, note) = outcome.unwrap_or_else(|reason| (Vec::new(), reason));
        swept.notes.push(note);
        for (name, value) in results {
            let column = swept.results.iter().position(|(own, _)| *own == name).unwrap_or_else(|| {
                swept.results.push((name, vec![f64::NAN; cases.len()]));
                swept.results.len() - 1
            });
            swept.results[column].1[point] = value;
        }
    }
    Ok(swept)
}
