//! The line plots of a run's report.

use favre_scheme::field::BUDGET_TERMS;
use favre_solver::Solution;
use favre_solver::curve::{Plot, Style};
use favre_solver::solution::tables::BUDGETS;

pub fn plots(solution: &Solution) -> Vec<Plot> {
    let mut plots = solution.curves().to_vec();
    let budget = solution.budget();
    let across = ["y_plus", "eta"].into_iter().find(|name| budget.column(name).is_some()).unwrap_or("y");
    // Every budget shows the same terms, so that each term keeps its colour.
    let is_zero = |column: String| budget.column(&column).into_iter().flatten().all(|gain| gain == 0.0);
    let acts = |term: &&str| !BUDGETS.iter().all(|equation| is_zero(format!("{equation}_{term}")));
    let terms: Vec<&str> = BUDGET_TERMS.into_iter().filter(acts).chain(["sum"]).collect();
    for equation in BUDGETS.into_iter().filter(|_| !budget.rows.is_empty()) {
        let is_shown = |&[at, _]: &[f64; 2]| across != "eta" || at.abs() < 1.3;
        let add = |plot: Plot, &term: &&str| {
            let points = budget.points(across, &format!("{equation}_{term}")).into_iter().filter(is_shown);
            plot.with(term, if term == "sum" { Style::Reference } else { Style::Line }, points)
        };
        let plot = Plot::new(format!("Budget of {equation}"), across, "gain (W/m³)")
            .logarithmic(across == "y_plus", false);
        plots.push(terms.iter().fold(plot, add));
    }
    if solution.field().is_some() {
        let plot =
            Plot::new("Convergence, over all grids", "step", "scaled residual").logarithmic(false, true);
        let add =
            |plot: Plot, name: &&str| plot.with(*name, Style::Line, solution.history().points("step", name));
        plots.push(solution.equation_names().iter().fold(plot, add));
    }
    plots
}
