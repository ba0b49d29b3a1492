//! The plots and the page of a sweep.

use crate::page::Page;
use crate::plot;
use favre_solver::curve::{Plot, Style};
use favre_validation::TextTable;
use favre_validation::published::{DELVILLE_SPREADING, LANGLEY_CURVE};

/// With more curves than this, a plot shows the points alone.
const MOST_CURVES: usize = 12;

pub struct Points<'a> {
    /// The name of the flow's table.
    pub flow: &'a str,
    /// The varied keys, and each point's values of them.
    pub keys: &'a [String],
    pub values: &'a [Vec<String>],
    /// The names of the results, and each point's values of them.
    pub results: &'a [&'a str],
    pub rows: &'a [Vec<f64>],
}

impl Points<'_> {
    fn result(&self, point: usize, name: &str) -> f64 {
        self.results.iter().position(|own| *own == name).map_or(f64::NAN, |n| self.rows[point][n])
    }

    fn numbers(&self, key: usize) -> Option<Vec<f64>> {
        numbers(self.values, key)
    }
}

/// The values of a key, if they are all numbers.
pub fn numbers(values: &[Vec<String>], key: usize) -> Option<Vec<f64>> {
    values.iter().map(|point| point[key].parse().ok().filter(|number: &f64| number.is_finite())).collect()
}

/// The page, and its first plot alone.
pub fn page_and_plot(
    name: &str,
    points: &Points<'_>,
    table: &TextTable,
    converged: usize,
) -> (String, String) {
    let (mut page, plots, count) = (Page::new(&format!("{name}: sweep")), plots(points), points.rows.len());
    page.verdict(converged == count, &format!("{converged} of {count} points converged."));
    page.plots(&plots);
    page.table(table);
    (page.finish(), plot::svg(&plots.first().cloned().unwrap_or_default()))
}

/// Each result against the numeric key with the most values, with a curve for each combination of the other keys.
fn plots(points: &Points<'_>) -> Vec<Plot> {
    let Points { flow, results, rows, .. } = *points;
    let distinct = |key: usize| {
        points.values.iter().map(|point| &point[key]).collect::<std::collections::HashSet<_>>().len()
    };
    let along = (0..points.keys.len())
        .rev()
        .filter_map(|key| Some((key, points.numbers(key)?)))
        .max_by_key(|(key, _)| distinct(*key));
    let (key, xs) = along.unwrap_or((usize::MAX, (1..=rows.len()).map(|n| n as f64).collect()));
    let mut groups = std::collections::BTreeMap::<String, Vec<usize>>::new();
    for (point, values) in points.values.iter().enumerate() {
        let others: Vec<&str> =
            values.iter().enumerate().filter(|(n, _)| *n != key).map(|(_, value)| value.as_str()).collect();
        groups
            .entry(if others.is_empty() { "solution".into() } else { others.join(", ") })
            .or_default()
            .push(point);
    }
    let is_scattered = groups.len() > MOST_CURVES;
    if is_scattered {
        groups = [("solution".into(), (0..rows.len()).collect())].into();
    }
    groups.values_mut().for_each(|group| group.sort_by(|&a, &b| xs[a].total_cmp(&xs[b])));
    let (axis, style) = (
        points.keys.get(key).map_or("point", String::as_str),
        if is_scattered { Style::Marks } else { Style::LineWithMarks },
    );
    let plot = |name: &str, axis: &str, x: &dyn Fn(usize) -> f64| {
        let add = |plot: Plot, (label, group): (&String, &Vec<usize>)| {
            plot.with(label, style, group.iter().map(|&n| [x(n), points.result(n, name)]))
        };
        groups.iter().fold(Plot::new(name, axis, name), add)
    };
    let mut plots = Vec::new();
    let mach = |point: usize| points.result(point, "convective_mach");
    if flow != "jet" && (0..rows.len()).any(|point| (mach(point) - mach(0)).abs() > 1e-6) {
        let curve = LANGLEY_CURVE.map(|[mach, ratio]| [mach, DELVILLE_SPREADING * ratio]);
        plots.push(plot("spreading_coefficient", "M_c", &mach).with(
            "Langley curve × 0.15 (Delville)",
            Style::Reference,
            curve,
        ));
    } else if flow == "flat_plate" {
        let mut theories: Vec<Vec<[f64; 2]>> = groups
            .values()
            .map(|g| g.iter().map(|&n| [xs[n], points.result(n, "van_driest_skin_friction")]).collect())
            .collect();
        theories.dedup_by(|a, b| a.iter().zip(b.iter()).all(|(a, b)| (a[1] / b[1] - 1.0).abs() < 1e-6));
        let reference = if is_scattered { Style::Marks } else { Style::Reference };
        plots.push(theories.into_iter().fold(plot("skin_friction", axis, &|n| xs[n]), |plot, theory| {
            plot.with("Van Driest II", reference, theory)
        }));
    }
    let varies = |name: &&&str| {
        let values = || (0..rows.len()).map(|n| points.result(n, name));
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            > 1e-9 * values().fold(0.0, |size, v| v.abs().max(size))
    };
    let shown: Vec<String> = plots
        .iter()
        .map(|plot| plot.title.clone())
        .chain(["convective_mach", "van_driest_skin_friction"].map(String::from))
        .collect();
    plots.extend(
        results
            .iter()
            .filter(varies)
            .filter(|name| !shown.iter().any(|title| title == *name))
            .map(|name| plot(name, axis, &|n| xs[n])),
    );
    plots
}
