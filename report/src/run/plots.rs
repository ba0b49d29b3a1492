//! The budgets and the convergence of a run.

use crate::glossary;
use favre_numbers::curve::{extent, interpolate};
use favre_scheme::field::BUDGET_TERMS;
use favre_solver::Solution;
use favre_solver::plot::{Plot, Style};

const BUDGETS: [&str; 5] = ["k", "r11", "r22", "r33", "r12"];
/// A term is drawn if it reaches this share of the largest in some budget.
const LEAST_SHARE: f64 = 1e-3;

pub fn budgets(solution: &Solution) -> Vec<Plot> {
    let budget = solution.budget();
    let across = ["y_plus", "eta"].into_iter().find(|name| budget.column(name).is_some()).unwrap_or("y");
    let window = match across {
        "y_plus" => Some([0.5, interpolate(&budget.points("y_over_delta", "y_plus"), 1.2).max(10.0)]),
        "eta" if solution.flow() == "jet" => Some([0.0, 2.5]),
        "eta" => Some([-1.3, 1.3]),
        _ => None,
    };
    let (unit, label) = solution
        .budget_unit()
        .map_or((1.0, "gain (W/m³)".into()), |(unit, symbol)| (unit, format!("gain over {symbol}")));
    let size = |equation: &str, term: &str| {
        extent(budget.column(&format!("{equation}_{term}")).unwrap_or_default())
            .map_or(0.0, |[low, high]| high.max(-low))
    };
    // Every budget shows the same terms, so that each term keeps its colour.
    let acts = |term: &&str| {
        BUDGETS.iter().any(|equation| {
            size(equation, term)
                > LEAST_SHARE * size(equation, "dissipation").max(size(equation, "production"))
        })
    };
    let terms: Vec<&str> = BUDGET_TERMS.into_iter().filter(acts).chain(["sum"]).collect();
    let plot = |equation: &str| {
        let add = |plot: Plot, &term: &&str| {
            let points = budget
                .points(across, &format!("{equation}_{term}"))
                .into_iter()
                .map(|[at, gain]| [at, gain / unit]);
            plot.with(
                term.replace('_', " "),
                if term == "sum" { Style::Reference } else { Style::Line },
                points,
            )
        };
        let mut plot =
            Plot::new(format!("Budget of {}", glossary::symbol(equation)), glossary::label(across), &label);
        (plot.logarithmic[0], plot.window[0]) = (across == "y_plus", window);
        terms.iter().fold(plot, add)
    };
    BUDGETS.into_iter().filter(|_| !budget.rows.is_empty()).map(plot).collect()
}

pub fn convergence(solution: &Solution) -> Option<Plot> {
    let plot = Plot::new("Convergence, over all grids", "step", "scaled residual").logarithmic(false, true);
    let add = |plot: Plot, name: &&str| {
        plot.with(glossary::symbol(name), Style::Line, solution.history().points("step", name))
    };
    solution.field().map(|_| solution.equation_names().iter().fold(plot, add))
}
