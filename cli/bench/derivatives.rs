//! What derivatives cost beside a solve.

use super::{built_in_flows, one_thread};
use crate::terminal;
use favre_solver::{Case, Error, solve};
use favre_studies::{TextTable, figure};
use std::time::Instant;

/// The gradient is of the first of these that a case has, and that is not zero.
const RESULTS: [&str; 5] =
    ["skin_friction", "spreading_rate", "peak_heat_flux", "drag_coefficient", "separation"];
const SENSITIVITIES: usize = 10;

fn timed<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<(T, f64), Error> {
    let clock = Instant::now();
    Ok((work()?, clock.elapsed().as_secs_f64()))
}

/// The result, and the seconds of the solve, of its gradient and of the sensitivities.
fn measure(case: &Case) -> Result<(String, [f64; 3]), Error> {
    let (mut solution, cold) = timed(|| solve(case))?;
    let names = RESULTS.into_iter().chain(solution.results().map(|(name, _)| name));
    let result = names.into_iter().find(|name| solution.result(name).is_some_and(|value| value != 0.0));
    let result = result.unwrap_or_default().to_string();
    let (gradient, of_gradient) = timed(|| solution.gradient(&result))?;
    let acting: Vec<_> =
        gradient.constants.iter().filter(|(_, slope)| *slope != 0.0).map(|(name, _)| name).collect();
    let constants: Vec<_> =
        acting.iter().step_by((acting.len() / SENSITIVITIES).max(1)).take(SENSITIVITIES).collect();
    let ((), of_sensitivities) = timed(|| solution.differentiate(&constants))?;
    Ok((result, [cold, of_gradient, of_sensitivities]))
}

pub fn costs(only: &[String], repeats: u8) -> Result<TextTable, Error> {
    let header = ["case", "result", "solve, s", "gradient over solve", "ten sensitivities over solve"];
    let (mut table, pool) = (TextTable::new("Derivatives, on one thread", header), one_thread()?);
    for name in built_in_flows(only) {
        terminal::note(name);
        let case = Case::built_in(name)?;
        let runs = (0..repeats).map(|_| pool.install(|| measure(&case))).collect::<Result<Vec<_>, _>>()?;
        let [cold, gradient, sensitivities] = [0, 1, 2].map(|n| {
            let mut times: Vec<f64> = runs.iter().map(|(_, times)| times[n]).collect();
            *times.select_nth_unstable_by((runs.len() - 1) / 2, f64::total_cmp).1
        });
        let figures = [cold, gradient / cold, sensitivities / cold].map(figure);
        table.add(name, [runs[0].0.clone()].into_iter().chain(figures));
    }
    Ok(table)
}
