//! Several runs or sweeps, and the user's own tables, on shared axes.

mod source;

pub use source::Source;

use crate::glossary;
use crate::page::{Cell, Page, Report};
use crate::sweep::is_incidental;
use favre_numbers::curve::extent;
use favre_solver::plot::{Plot, Style, literal};
use favre_studies::figure;

/// A table, and its columns along x and y.
type Pair<'a> = (&'a str, [&'a str; 2]);

const USUAL: [Pair<'static>; 13] = [
    ("wall", ["x", "pressure"]),
    ("wall", ["x", "cf"]),
    ("wall", ["x", "heat_flux"]),
    ("wall", ["x", "momentum_thickness"]),
    ("centreline", ["x_over_d", "u_over_jet"]),
    ("profiles", ["y_plus", "u_plus_van_driest"]),
    ("profiles", ["y_over_delta", "temperature"]),
    ("profiles", ["y_over_delta", "r12"]),
    ("profiles", ["eta", "u_star"]),
    ("profiles", ["eta", "r12"]),
    ("history", ["time", "k"]),
    ("history", ["time", "b12"]),
    ("history", ["step", "mass"]),
];

fn title((table, [x, y]): Pair<'_>) -> String {
    let name = match y {
        "cf" => "Skin friction".into(),
        "cp" => "Pressure coefficient".into(),
        "u_over_jet" | "u_star" | "u" | "u_plus" | "u_plus_van_driest" => "Velocity".into(),
        "r12" => "Shear stress".into(),
        "mass" => return "Convergence".into(),
        _ => glossary::title(y),
    };
    match table {
        "wall" => format!("{name} along the wall"),
        "centreline" => format!("{name} along the centreline"),
        "profiles" => format!("{name} at the last station"),
        _ => format!("{name} against {}", glossary::symbol(x)),
    }
}

fn plot(pair @ (table, [x, y]): Pair<'_>, runs: &[Source], data: &[Source]) -> Option<Plot> {
    // Homogeneous turbulence has no units.
    let label = |name| if x == "time" { glossary::symbol(name) } else { glossary::label(name) };
    let (y_label, is_sweep) =
        (if y == "mass" { "scaled residual of mass".into() } else { label(y) }, table == "sweep");
    let mut plot = Plot::new(title(pair), label(x), y_label).logarithmic(x == "y_plus", y == "mass");
    for run in runs {
        let Some(points) =
            run.points(table, [x, y]).filter(|points| points.iter().any(|point| point[1].abs() > 0.0))
        else {
            continue;
        };
        let is_ordered = points.is_sorted_by(|a, b| a[0] < b[0]);
        let style = if !is_sweep {
            Style::Line
        } else if is_ordered {
            Style::LineWithMarks
        } else {
            Style::Marks
        };
        let curves = if table == "wall" { run.walls(&points) } else { vec![("", points)] };
        for (name, points) in &curves {
            let label = if curves.len() > 1 { format!("{}: {name}", run.name) } else { run.name.clone() };
            plot = plot.with(literal(&label), style, points.iter().copied());
        }
    }
    for (source, points) in data.iter().filter_map(|source| Some((source, source.points(table, [x, y])?))) {
        plot = plot.with(literal(&source.name), Style::Marks, points);
    }
    let is_jet = runs.iter().any(|run| run.summary["case"]["jet"].is_object());
    let plot = match (table, x) {
        ("wall", _) => match interaction(runs) {
            Some(range) => plot.within(range),
            // A blunt body's highest pressure lies at the end of the range too.
            None if ["pressure", "cp"].contains(&y) => plot,
            None => plot.without_spikes(),
        },
        (_, "y_over_delta") => plot.within([0.0, 1.4]),
        (_, "eta") => plot.within(if is_jet { [0.0, 2.5] } else { [-1.5, 1.5] }),
        _ => plot,
    };
    (!plot.series.is_empty()).then_some(plot)
}

/// The range of x about the shock, if every run has one.
fn interaction(runs: &[Source]) -> Option<[f64; 2]> {
    let range = |run: &Source| {
        run.summary["results"]["inviscid_pressure_ratio"].as_f64()?;
        let pressure = run.points("wall", ["x", "pressure"])?;
        let ambient = pressure.get(pressure.len() / 20)?[1];
        let (rise, end) = (pressure.iter().find(|point| point[1] > 1.2 * ambient)?[0], pressure.last()?[0]);
        Some([rise - 0.3 * (end - rise), end])
    };
    extent(runs.iter().map(range).collect::<Option<Vec<_>>>()?.concat())
}

/// What to plot, and a warning for each column of the user's that no run has.
fn pairs<'a>(runs: &'a [Source], data: &'a [Source]) -> (Vec<Pair<'a>>, Vec<String>) {
    let (mut pairs, mut warnings) = (Vec::new(), Vec::new());
    let is_held = |(table, columns): &Pair<'_>| runs.iter().any(|run| run.points(table, *columns).is_some());
    let mut sweeps: Vec<Pair<'a>> = Vec::new();
    for (_, table) in runs.iter().flat_map(|run| &run.tables).filter(|(name, _)| *name == "sweep") {
        let is_numeric = |n: &usize| table.rows.iter().any(|row| row[*n].is_finite());
        let keys = table.headings.iter().position(|name| name == "converged").unwrap_or(0);
        let Some(key) = (0..keys).find(is_numeric) else { continue };
        let results = (keys..table.headings.len()).filter(is_numeric).map(|n| table.headings[n].as_str());
        sweeps.extend(
            results
                .filter(|name| !is_incidental(name))
                .map(|name| ("sweep", [table.headings[key].as_str(), name])),
        );
    }
    for (source, (_, table)) in
        data.iter().flat_map(|source| source.tables.iter().map(move |table| (source, table)))
    {
        for y in table.headings[1..].iter().filter(|name| *name != "uncertainty") {
            let columns = [table.headings[0].as_str(), y];
            let swept = sweeps
                .iter()
                .find(|(_, [key, result])| result == y && source.points("data", [key, result]).is_some());
            let own = ["wall", "centreline", "profiles", "history", "sweep"]
                .map(|table| (table, columns))
                .into_iter()
                .find(is_held);
            let pair = swept.copied().or(own);
            warnings.extend(pair.is_none().then(|| {
                format!(
                    "no run has `{y}` against `{}`, so that of {} is drawn alone",
                    columns[0], source.name
                )
            }));
            pairs.push(pair.unwrap_or(("data", columns)));
        }
    }
    let across = ("profiles", ["y", "u"]);
    let has_profiles = USUAL.iter().any(|pair| pair.0 == across.0 && is_held(pair));
    let others = [("wall", ["x", "shear_stress"])]
        .into_iter()
        .filter(|_| runs.iter().any(|run| run.summary["case"]["freestream"]["mach"] == 0.0));
    for pair in others.chain((!has_profiles).then_some(across)).chain(USUAL).chain(sweeps).filter(is_held) {
        pairs.push(pair);
    }
    let mut seen = std::collections::HashSet::new();
    pairs.retain(|pair| seen.insert(*pair));
    (pairs, warnings)
}

/// The report, and its warnings.
pub fn report(runs: &[Source], data: &[Source]) -> (Report, Vec<String>) {
    let (mut page, (pairs, mut warnings)) = (Page::new("Comparison"), pairs(runs, data));
    let failed = runs.iter().filter(|run| run.summary["converged"] == false);
    warnings.extend(failed.map(|run| format!("{} did not converge, and its curves are no result", run.name)));
    warnings.iter().for_each(|warning| page.warning(warning));
    let solved: Vec<&Source> = runs.iter().filter(|run| run.summary.is_object()).collect();
    let mut names: Vec<&String> = Vec::new();
    for (name, value) in solved.iter().filter_map(|run| run.summary["results"].as_object()).flatten() {
        names.extend((value.is_number() && !names.contains(&name)).then_some(name));
    }
    let row = |first: [Cell; 2], cell: &dyn Fn(&Source) -> String| {
        first.into_iter().chain(solved.iter().map(|run| Cell::text(&cell(run)))).collect()
    };
    let titled = |name| [Cell::text(name), Cell::text("")];
    let model = |run: &Source| run.summary["case"]["turbulence"]["model"].as_str().unwrap_or_default().into();
    let results = names.iter().map(|&name| {
        let value = |run: &Source| figure(run.summary["results"][name].as_f64().unwrap_or(f64::NAN));
        let symbol = glossary::has_symbol(name).then(|| glossary::label(name));
        row([Cell::text(name), Cell::label(&symbol.unwrap_or_default())], &value)
    });
    if !solved.is_empty() {
        page.cells(
            "Results",
            [row(titled("result"), &|run| run.name.clone()), row(titled("model"), &model)]
                .into_iter()
                .chain(results),
        );
    }
    page.plots("", &pairs.into_iter().filter_map(|pair| plot(pair, runs, data)).collect::<Vec<_>>());
    (page.finish(), warnings)
}
