//! What a report shows of a solution.

use super::tables::{BUDGETS, cell_quantities};
use crate::field::BUDGET_TERMS;
use crate::solution::Solution;
use crate::table::{Plot, Style};
use favre_meshes::{Point, Side};

/// A quantity over the mesh.
pub struct Picture {
    pub title: &'static str,
    /// Each cell's corners, in turn, and its value.
    pub cells: Vec<([Point; 4], f64)>,
    /// The range of x and of y worth showing.
    pub window: [[f64; 2]; 2],
}

impl Solution {
    #[doc(hidden)]
    pub fn plots(&self) -> Vec<Plot> {
        let mut plots = self.analysis.plots.clone();
        let budget = self.budget();
        let across = ["y_plus", "eta"].into_iter().find(|name| budget.column(name).is_some()).unwrap_or("y");
        // Every budget shows the same terms, so that each term keeps its colour.
        let is_zero = |column: String| budget.column(&column).into_iter().flatten().all(|gain| gain == 0.0);
        let acts = |term: &&str| !BUDGETS.iter().all(|equation| is_zero(format!("{equation}_{term}")));
        let terms: Vec<&str> = BUDGET_TERMS.into_iter().filter(acts).chain(["sum"]).collect();
        for equation in BUDGETS.into_iter().filter(|_| !budget.rows.is_empty()) {
            let is_shown = |&[at, _]: &[f64; 2]| across != "eta" || at.abs() < 1.3;
            let add = |plot: Plot, &term: &&str| {
                let points =
                    budget.points(across, &format!("{equation}_{term}")).into_iter().filter(is_shown);
                plot.with(term, if term == "sum" { Style::Reference } else { Style::Line }, points)
            };
            let plot = Plot::new(format!("Budget of {equation}"), across, "gain (W/m³)")
                .logarithmic(across == "y_plus", false);
            plots.push(terms.iter().fold(plot, add));
        }
        if let Some(solved) = &self.plane {
            let plot =
                Plot::new("Convergence, over all grids", "step", "scaled residual").logarithmic(false, true);
            let add =
                |plot: Plot, name: &&str| plot.with(*name, Style::Line, self.history.points("step", name));
            plots.push(solved.plane.equation_names().iter().fold(plot, add));
        }
        plots
    }

    #[doc(hidden)]
    pub fn pictures(&self) -> Vec<Picture> {
        let Some(field) = self.plane.as_ref().map(|solved| &solved.field) else { return Vec::new() };
        let corners = |cell: &favre_meshes::Cell| {
            let [[a, b], [d, c]] = [Side::JMin, Side::JMax]
                .map(|side| field.mesh.grid.blocks[cell.block].edge(cell.index, side));
            [a, b, c, d]
        };
        let extent = |is_counted: &dyn Fn(usize) -> bool| {
            let points = || {
                field
                    .mesh
                    .cells
                    .iter()
                    .enumerate()
                    .filter(|(n, _)| is_counted(*n))
                    .flat_map(|(_, cell)| corners(cell))
            };
            [0, 1].map(|axis| {
                [
                    points().map(|p| p[axis]).fold(f64::MAX, f64::min),
                    points().map(|p| p[axis]).fold(f64::MIN, f64::max),
                ]
            })
        };
        // The layers and the waves near them, without the empty stream that a far boundary adds.
        let most_mixing = field.cells.iter().map(|cell| cell.eddy_viscosity).fold(0.0, f64::max);
        let is_layer = |n: usize| {
            field.cells[n].eddy_viscosity > 0.02 * most_mixing
                || field.cells[n].state.speed() < 0.01 * field.medium.reference.speed()
        };
        let is_slowed = |n: usize| field.cells[n].state.speed() < 0.95 * field.medium.reference.speed();
        let ([x, whole], [_, [low, high]]) =
            (extent(&|_| true), extent(if most_mixing > 0.0 { &is_layer } else { &is_slowed }));
        let margin = if self.case.flow == "mixing_layer" { 0.3 } else { 1.0 } * (high - low);
        let y =
            if high > low { [(low - margin).max(whole[0]), (high + margin).min(whole[1])] } else { whole };
        let shown = [
            ("mach", "Mach number"),
            ("pressure", "Pressure (Pa)"),
            ("temperature", "Temperature (K)"),
            ("turbulent_mach", "Turbulent Mach number"),
        ];
        let quantities: Vec<_> = (0..field.cells.len()).map(|cell| cell_quantities(field, cell)).collect();
        let picture = |(name, title): (&str, &'static str)| {
            let n = quantities[0].iter().position(|(own, _)| *own == name)?;
            let cells = field
                .mesh
                .cells
                .iter()
                .zip(&quantities)
                .map(|(cell, values)| (corners(cell), values[n].1))
                .collect();
            (name != "turbulent_mach" || most_mixing > 0.0).then_some(Picture {
                title,
                cells,
                window: [x, y],
            })
        };
        shown.into_iter().filter_map(picture).collect()
    }
}
