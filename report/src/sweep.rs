//! The plots and the page of a sweep.

use crate::figure::Figure;
use crate::glossary;
use crate::page::{Cell, Page, Report};
use favre_solver::plot::{Plot, Style, literal};
use favre_studies::figure;
use favre_validation::measured::beside_langley;
use favre_validation::published::DELVILLE_SPREADING;
use favre_validation::published::mixing::MEASURED_PEAKS;

/// Results that restate the inputs or check the solve. They stay in the sweep's CSV file.
const INCIDENTAL: [&str; 11] = [
    "convective_mach",
    "van_driest_skin_friction",
    "edge_mach",
    "re_theta",
    "x",
    "y_plus_max",
    "similarity_drift",
    "jet_mach",
    "jet_velocity",
    "inviscid_pressure_ratio",
    "upstream_momentum_thickness",
];
/// The page's table has no more columns of results, nor rows, than these.
const MOST_COLUMNS: usize = 7;
const MOST_ROWS: usize = 2000;
/// With more curves than this, a plot shows the points alone.
const MOST_CURVES: usize = 12;

/// Whether a result is one of [`INCIDENTAL`], or belongs to a boundary that only closes the domain.
pub(crate) fn is_incidental(name: &str) -> bool {
    INCIDENTAL.contains(&name) || ["axis.", "symmetry.", "far_field."].iter().any(|own| name.starts_with(own))
}

pub struct Points<'a> {
    /// The name of the flow's table.
    pub flow: &'a str,
    /// The varied keys, and each point's values of them.
    pub keys: &'a [String],
    pub values: &'a [Vec<String>],
    /// The names of the results, and each point's values of them.
    pub results: &'a [&'a str],
    pub rows: &'a [Vec<f64>],
    /// Each point's folder, and whether it converged; `None` for one that has no report.
    pub outcomes: &'a [(String, Option<bool>)],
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

/// The report, and its first plot alone.
pub fn report_and_plot(name: &str, points: &Points<'_>) -> (Report, String) {
    let (mut page, plots, count) = (Page::new(&format!("{name}: sweep")), plots(points), points.rows.len());
    let converged = points.outcomes.iter().filter(|(_, outcome)| *outcome == Some(true)).count();
    page.verdict(converged == count, &format!("{converged} of {count} points converged."));
    page.plots("", &plots);
    let has_values = |name: &&&str| (0..count).any(|point| points.result(point, name).is_finite());
    let results: Vec<&str> = points
        .results
        .iter()
        .filter(has_values)
        .filter(|name| !is_incidental(name))
        .take(MOST_COLUMNS)
        .copied()
        .collect();
    let names = points.keys.iter().map(String::as_str).chain(results.iter().copied());
    let header = names.map(|name| Cell::label(&glossary::label(name))).chain([Cell::text("")]).collect();
    let row = |point: usize| {
        let cells = points.values[point]
            .iter()
            .cloned()
            .chain(results.iter().map(|name| figure(points.result(point, name))));
        let link = match &points.outcomes[point] {
            (folder, Some(converged)) => Cell::link(
                &format!("{folder}/report.html"),
                if *converged { "report" } else { "not converged" },
            ),
            (_, None) => Cell::text("not solved"),
        };
        cells.map(|cell| Cell::text(&cell)).chain([link]).collect()
    };
    page.cells(
        "Points. sweep.csv has every row and result",
        [header].into_iter().chain((0..count.min(MOST_ROWS)).map(row)),
    );
    (page.finish(), Figure::of(&plots.first().cloned().unwrap_or_default()).svg)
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
        let named = |n: usize| match values[n].parse::<f64>() {
            Ok(_) => format!("{} = {}", glossary::symbol(&points.keys[n]), values[n]),
            Err(_) => literal(&values[n]),
        };
        let others: Vec<String> = (0..values.len()).filter(|&n| n != key).map(named).collect();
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
        &points.keys.get(key).map_or("point".into(), |key| glossary::label(key)),
        if is_scattered { Style::Marks } else { Style::LineWithMarks },
    );
    let plot = |name: &str, axis: &str, x: &dyn Fn(usize) -> f64| {
        let add = |plot: Plot, (label, group): (&String, &Vec<usize>)| {
            plot.with(label, style, group.iter().map(|&n| [x(n), points.result(n, name)]))
        };
        groups.iter().fold(Plot::new(glossary::title(name), axis, glossary::label(name)), add)
    };
    let is_geometric =
        xs.iter().all(|&x| x > 0.0) && xs.iter().any(|&x| xs.iter().any(|&other| x > 50.0 * other));
    let along =
        |name: &str| plot(name, axis, &|n| xs[n]).logarithmic(is_geometric && key != usize::MAX, false);
    let mut plots = Vec::new();
    let mach = |point: usize| points.result(point, "convective_mach");
    if flow != "jet" && (0..rows.len()).any(|point| (mach(point) - mach(0)).abs() > 1e-6) {
        plots.push(beside_langley(plot("spreading_coefficient", "$M_c$", &mach), DELVILLE_SPREADING));
        for (name, column) in ["peak_u_rms", "peak_v_rms", "peak_shear_stress"].into_iter().zip(1..) {
            plots.push(MEASURED_PEAKS.iter().fold(plot(name, "$M_c$", &mach), |plot, (source, peaks)| {
                plot.with(*source, Style::Marks, peaks.iter().map(|point| [point[0], point[column]]))
            }));
        }
    } else if flow == "flat_plate" {
        let mut theories: Vec<Vec<[f64; 2]>> = groups
            .values()
            .map(|g| g.iter().map(|&n| [xs[n], points.result(n, "van_driest_skin_friction")]).collect())
            .collect();
        theories.dedup_by(|a, b| a.iter().zip(b.iter()).all(|(a, b)| (a[1] / b[1] - 1.0).abs() < 1e-6));
        let reference = if is_scattered { Style::Marks } else { Style::Reference };
        plots.push(
            theories
                .into_iter()
                .fold(along("skin_friction"), |plot, theory| plot.with("Van Driest II", reference, theory)),
        );
    }
    let varies = |name: &&&str| {
        let values = || (0..rows.len()).map(|n| points.result(n, name));
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
            > 1e-9 * values().fold(0.0, |size, v| v.abs().max(size))
    };
    let shown: Vec<String> = plots.iter().map(|plot| plot.title.clone()).collect();
    let is_wanted = |name: &&&str| !is_incidental(name) && !shown.contains(&glossary::title(name));
    plots.extend(results.iter().filter(varies).filter(is_wanted).map(|name| along(name)));
    plots
}
