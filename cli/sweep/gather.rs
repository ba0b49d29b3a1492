//! The table, the plots and the ParaView collection of a sweep, from its points' summaries.

use super::Sweep;
use crate::report::{Page, escape, plot};
use favre_solver::Error;
use favre_solver::internal::{Lock, Plot, Style, csv_number, csv_text, write};
use favre_validation::published::{DELVILLE_SPREADING, LANGLEY_CURVE};
use favre_validation::{TextTable, figure};
use serde_json::Value;

/// With more curves than this, a plot shows the points alone.
const MOST_CURVES: usize = 12;

pub struct Row {
    results: Value,
    warnings: String,
    pub failure: Option<String>,
}

impl Row {
    fn result(&self, name: &str) -> f64 {
        self.results[name].as_f64().unwrap_or(f64::NAN)
    }
}

fn read_row(sweep: &Sweep, point: usize, fault: Option<&Error>) -> Row {
    let outline = sweep.points.case(&sweep.base, point).and_then(|case| case.outline());
    let mut summary =
        outline.as_ref().ok().and_then(|outline| sweep.summary(point, outline)).unwrap_or_default();
    let reason = fault
        .or(outline.as_ref().err())
        .map(Error::to_string)
        .or(summary["failure"].as_str().map(String::from));
    let warnings: Vec<&str> =
        summary["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
    let failure = (summary["converged"] != true).then(|| reason.unwrap_or("not solved yet".into()));
    Row { warnings: warnings.join("; "), failure, results: summary["results"].take() }
}

/// Spreadsheets run a cell that starts like a formula, unless an apostrophe comes first.
fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// Shards call this too, each with what is finished by then, so the last of them leaves the whole.
pub fn write_all(sweep: &Sweep, flow: &str, faults: &[(usize, Error)]) -> Result<Vec<Row>, Error> {
    let (_lock, points) = (Lock::wait_for(&sweep.folder)?, &sweep.points);
    let fault = |point: usize| faults.iter().find(|(own, _)| *own == point).map(|(_, error)| error);
    let rows: Vec<Row> = (0..points.values.len()).map(|point| read_row(sweep, point, fault(point))).collect();
    let mut results: Vec<&str> = Vec::new();
    for name in rows.iter().filter_map(|row| row.results.as_object()).flat_map(|results| results.keys()) {
        results.extend((!results.contains(&name.as_str())).then_some(name.as_str()));
    }
    let header: Vec<&str> =
        points.keys.iter().map(String::as_str).chain(["converged"]).chain(results.iter().copied()).collect();
    let cells = |point: usize, number: fn(f64) -> String| {
        let figures = results.iter().map(|name| number(rows[point].result(name)));
        points.values[point]
            .iter()
            .cloned()
            .chain([rows[point].failure.is_none().to_string()])
            .chain(figures)
            .collect::<Vec<String>>()
    };
    let record = |point: usize| {
        let notes =
            [points.folder(point), rows[point].failure.clone().unwrap_or(rows[point].warnings.clone())];
        cells(point, csv_number).iter().chain(&notes).map(|cell| inert(cell)).collect::<Vec<String>>()
    };
    let heading = header.iter().chain(&["folder", "notes"]).map(|name| inert(name)).collect();
    write(
        &sweep.folder.join("sweep.csv"),
        csv_text([heading].into_iter().chain((0..rows.len()).map(record))),
    )?;

    let plots = plots(sweep, flow, &rows, &results);
    let mut table = TextTable::new("Points", &header);
    table.rows = (0..rows.len()).map(|point| cells(point, figure)).collect();
    let (mut page, converged) = (
        Page::new(&format!("{}: sweep", sweep.base.name())),
        rows.iter().filter(|row| row.failure.is_none()).count(),
    );
    page.verdict(converged == rows.len(), &format!("{converged} of {} points converged.", rows.len()));
    page.plots(&plots);
    page.table(&table);
    write(&sweep.folder.join("report.html"), page.finish())?;
    write(&sweep.folder.join("sweep.svg"), plot::svg(&plots.first().cloned().unwrap_or_default()))?;
    write(&sweep.folder.join("sweep.pvd"), collection(sweep, &rows))?;
    Ok(rows)
}

/// Each result against the numeric key with the most values, with a curve for each combination of the other keys.
fn plots(sweep: &Sweep, flow: &str, rows: &[Row], results: &[&str]) -> Vec<Plot> {
    let points = &sweep.points;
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
            plot.with(label, style, group.iter().map(|&n| [x(n), rows[n].result(name)]))
        };
        groups.iter().fold(Plot::new(name, axis, name), add)
    };
    let mut plots = Vec::new();
    let mach = |point: usize| rows[point].result("convective_mach");
    if (0..rows.len()).any(|point| (mach(point) - mach(0)).abs() > 1e-6) {
        let curve = LANGLEY_CURVE.map(|[mach, ratio]| [mach, DELVILLE_SPREADING * ratio]);
        plots.push(plot("spreading_coefficient", "M_c", &mach).with(
            "Langley curve × 0.15 (Delville)",
            Style::Reference,
            curve,
        ));
    } else if flow == "flat_plate" {
        let mut theories: Vec<Vec<[f64; 2]>> = groups
            .values()
            .map(|g| g.iter().map(|&n| [xs[n], rows[n].result("van_driest_skin_friction")]).collect())
            .collect();
        theories.dedup_by(|a, b| a.iter().zip(b.iter()).all(|(a, b)| (a[1] / b[1] - 1.0).abs() < 1e-6));
        let reference = if is_scattered { Style::Marks } else { Style::Reference };
        plots.push(theories.into_iter().fold(plot("skin_friction", axis, &|n| xs[n]), |plot, theory| {
            plot.with("Van Driest II", reference, theory)
        }));
    }
    let varies = |name: &&&str| {
        let values = || rows.iter().map(|row| row.result(name));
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

/// ParaView's time is the varied value where one number tells the points apart, and else the table's row.
fn collection(sweep: &Sweep, rows: &[Row]) -> String {
    let times = sweep.points.numbers(0).filter(|_| sweep.points.keys.len() == 1);
    let entries = |point: usize| {
        let (folder, time) =
            (sweep.points.folder(point), times.as_ref().map_or(point as f64 + 1.0, |times| times[point]));
        let names = ["flow.vts".to_string()]
            .into_iter()
            .filter(|name| sweep.folder.join(&folder).join(name).exists());
        let blocks = (1..)
            .map(|block| format!("flow-{block}.vts"))
            .take_while(|name| sweep.folder.join(&folder).join(name).exists());
        let entry = |(part, name): (usize, String)| {
            format!(
                "    <DataSet timestep=\"{time}\" part=\"{part}\" file=\"{}/{name}\"/>\n",
                escape(&folder)
            )
        };
        names.chain(blocks).enumerate().map(entry).collect::<String>()
    };
    let entries: String =
        (0..rows.len()).filter(|&point| rows[point].failure.is_none()).map(entries).collect();
    format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>\n\
         {entries}  </Collection>\n</VTKFile>\n"
    )
}
