//! Flat plates at the conditions of direct simulations: 14 that our models were fitted to, and 8 set aside.

use super::{Labelled, Outcomes, Request, van_driest, with_model};
use crate::columns::numeric_row;
use crate::findings::{Check, Findings, TextTable, fixed, percent, root_mean_square, worst};
use crate::published::dns::{HEATED_AND_COOLED, HEIGHTS, SIMULATIONS, Simulation};
use favre_files::read_text;
use favre_numbers::curve::interpolate;
use favre_solver::plot::{Plot, Style};
use favre_solver::{Error, Solution};

const MODELS: [&str; 9] =
    ["unified", "shielded", "speziale-sarkar", "ssg", "lrr", "ssg-lrr-omega", "sst", "sst-vm", "sa"];
const THEORY: &str = "Van Driest II";
const PROFILE_MODELS: [&str; 3] = ["unified", "shielded", "ssg-lrr-omega"];

fn name(dns: &Simulation) -> String {
    format!("M {}, Re_θ {}, T_w/T_aw {}", dns.mach, dns.re_theta, dns.cooling.map_or(1.0, |(ratio, _)| ratio))
}

pub fn label(model: &str, dns: &Simulation) -> String {
    format!("{model}, {}", name(dns))
}

fn with_profiles(request: &Request) -> impl Iterator<Item = &'static Simulation> {
    SIMULATIONS.iter().filter(|dns| request.data.is_some() && !dns.file.is_empty())
}

pub fn case(model: &str, dns: &Simulation) -> Result<Labelled, Error> {
    let plate = (dns.mach, dns.cooling.map(|(ratio, _)| ratio));
    let case = van_driest::on_plate(with_model("flat-plate", model)?, plate)?;
    Ok((
        label(model, dns),
        case.with("flat_plate.re_theta", dns.re_theta)?.with("flat_plate.temperature", dns.temperature)?,
    ))
}

fn aside_name([mach, re_theta, wall, _]: [f64; 4]) -> String {
    format!("M {mach}, Re_θ {re_theta:.0}, T_w/T_e {wall}")
}

fn aside_case(model: &str, plate: [f64; 4]) -> Result<Labelled, Error> {
    const EDGE_TEMPERATURE: f64 = 200.0;
    let [mach, re_theta, wall, _] = plate;
    let keys = [
        ("flat_plate.mach", mach),
        ("flat_plate.re_theta", re_theta),
        ("flat_plate.temperature", EDGE_TEMPERATURE),
        ("flat_plate.wall_temperature", wall * EDGE_TEMPERATURE),
        ("gas.prandtl", 0.7),
        ("gas.viscosity_exponent", 0.75),
    ];
    let case =
        keys.into_iter().try_fold(with_model("flat-plate", model)?, |case, (key, x)| case.with(key, x))?;
    Ok((format!("{model}, {}", aside_name(plate)), case))
}

fn judge_aside(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let models = request.models(&PROFILE_MODELS);
    let errors = |model: &str| {
        HEATED_AND_COOLED.map(|plate| {
            outcomes.result(&format!("{model}, {}", aside_name(plate)), "skin_friction") / plate[3] - 1.0
        })
    };
    let header = ["case"].into_iter().chain(models.iter().map(String::as_str));
    let mut table = TextTable::new("Error of C_f on the plates that were set aside", header);
    for (n, plate) in HEATED_AND_COOLED.into_iter().enumerate() {
        table.add(aside_name(plate), models.iter().map(|model| percent(errors(model)[n])));
    }
    let rms = |model: &str| 100.0 * root_mean_square(&errors(model));
    table.add("rms", models.iter().map(|model| fixed(rms(model), 1) + "%"));
    findings.tables.push(table);
    let judged = request.judged_model();
    findings.checks.push(Check::at_most(
        format!("{judged}: rms error of C_f, set aside, %"),
        rms(&judged),
        5.0,
    ));
}

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    with_profiles(request).try_for_each(|dns| read_profile(request, dns).map(drop))?;
    let (all, few) = (request.models(&MODELS), request.models(&PROFILE_MODELS));
    let fitted = all.iter().flat_map(|model| SIMULATIONS.iter().map(|dns| case(model, dns)));
    fitted
        .chain(few.iter().flat_map(|model| HEATED_AND_COOLED.map(|plate| aside_case(model, plate))))
        .collect()
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let (models, judged) = (request.models(&MODELS), request.judged_model());
    let friction = |model: &str, dns: &Simulation| match model {
        THEORY => outcomes.result(&label(&judged, dns), "van_driest_skin_friction") / dns.skin_friction - 1.0,
        _ => outcomes.result(&label(model, dns), "skin_friction") / dns.skin_friction - 1.0,
    };
    let heating = |model: &str, dns: &Simulation| {
        dns.cooling.map(|(_, stanton)| outcomes.result(&label(model, dns), "stanton") / stanton - 1.0)
    };
    let frictions = |model: &str| SIMULATIONS.each_ref().map(|dns| friction(model, dns));
    let heatings = |model: &str| SIMULATIONS.iter().filter_map(|dns| heating(model, dns)).collect::<Vec<_>>();

    let columns: Vec<&str> = [THEORY].into_iter().chain(models.iter().map(String::as_str)).collect();
    let mut table = TextTable::new("Error of C_f", ["case", "1000 C_f"].iter().chain(&columns));
    let mut stanton =
        TextTable::new("Error of the Stanton number", ["case", "1000 St"].iter().chain(&columns[1..]));
    for dns in &SIMULATIONS {
        table.add(
            name(dns),
            [fixed(1e3 * dns.skin_friction, 3)]
                .into_iter()
                .chain(columns.iter().map(|model| percent(friction(model, dns)))),
        );
        if let Some((_, value)) = dns.cooling {
            stanton.add(
                name(dns),
                [fixed(1e3 * value, 3)]
                    .into_iter()
                    .chain(models.iter().filter_map(|model| heating(model, dns)).map(percent)),
            );
        }
    }
    let summary = |size: &dyn Fn(&str) -> f64, models: &[&str]| -> Vec<String> {
        [String::new()]
            .into_iter()
            .chain(models.iter().map(|model| fixed(100.0 * size(model), 1) + "%"))
            .collect()
    };
    table.add("rms", summary(&|model| root_mean_square(&frictions(model)), &columns));
    table.add("worst", summary(&|model| worst(frictions(model)), &columns));
    stanton.add("worst", summary(&|model| worst(heatings(model)), &columns[1..]));
    findings.tables.extend([table, stanton]);
    let add = |plot: Plot, model: &&str| {
        plot.with(
            *model,
            Style::Marks,
            SIMULATIONS.iter().map(|dns| [dns.mach, 100.0 * friction(model, dns)]),
        )
    };
    findings.plots.push(
        columns.iter().fold(Plot::new("Error of $C_f$ against DNS", "$M_e$", "error of $C_f$ (%)"), add),
    );
    findings.checks.extend([
        Check::at_most(
            format!("{judged}: rms error of C_f, %"),
            100.0 * root_mean_square(&frictions(&judged)),
            3.5,
        ),
        Check::at_most(format!("{judged}: largest error of C_f, %"), 100.0 * worst(frictions(&judged)), 7.0),
        Check::at_most(
            format!("{judged}: largest error of the Stanton number, %"),
            100.0 * worst(heatings(&judged)),
            8.0,
        ),
    ]);
    judge_aside(request, outcomes, findings);
    let inner = |dns: &Simulation| {
        let Some(solution) = outcomes.get(&label(&judged, dns)) else { return f64::NAN };
        let own = main_profile(solution, "y_plus", "u_plus");
        worst(dns.speeds.iter().zip(HEIGHTS).map(|(speed, y)| interpolate(&own, y) / speed - 1.0))
    };
    findings.checks.push(Check::at_most(
        format!("{judged}: largest error of u+ from y+ = 10 to 300, %"),
        100.0 * worst(SIMULATIONS.iter().map(inner)),
        5.0,
    ));
    findings.notes.push(
        "Simulations by Zhang, Duan and Choudhari (2018) and Bernardini and Pirozzoli (2011), compiled by \
         Hasan, Larsson, Pirozzoli and Pecnik (2023). `unified` and `shielded` were fitted to their C_f and Stanton \
         numbers, and `unified` to their u+. The plates that were set aside are those of Volpiani, Bernardini and \
         Larsson (2018, 2020)."
            .into(),
    );
    for (dns, rows) in with_profiles(request).filter_map(|dns| Some((dns, read_profile(request, dns).ok()?)))
    {
        let models = request.models(&PROFILE_MODELS);
        let solutions: Vec<_> =
            models.iter().filter_map(|model| Some((model, outcomes.get(&label(model, dns))?))).collect();
        for (n, (quantity, limit)) in
            [("u/U_e", 0.03), ("T/T_e", 0.08), ("ρ R11/τ_w", 0.2), ("ρ R12/τ_w", 0.1)].into_iter().enumerate()
        {
            let own = outcomes.get(&label(&judged, dns)).map_or(Vec::new(), |solution| profile(solution, n));
            let inside = rows.iter().filter(|row| row[0] < 1.0 && !own.is_empty());
            let errors: Vec<f64> = inside.map(|row| interpolate(&own, row[0]) - row[n + 1]).collect();
            let error = root_mean_square(&errors) / worst(rows.iter().map(|row| row[n + 1]));
            findings.checks.push(Check::at_most(
                format!("{judged}, {}: rms error of {quantity} over its peak", name(dns)),
                error,
                limit,
            ));
        }
        for (n, quantity) in
            ["$u/U_e$", "$T/T_e$", "$ρ R_{11}/τ_w$", "$−ρ R_{12}/τ_w$"].into_iter().enumerate()
        {
            let add = |plot: Plot, (model, solution): &(&String, &Solution)| {
                plot.with(*model, Style::Line, profile(solution, n))
            };
            let plot = solutions.iter().fold(
                Plot::new(
                    name(dns).replace("Re_θ", "$Re_θ$").replace("T_w/T_aw", "$T_w/T_{aw}$"),
                    "$y/δ$",
                    quantity,
                ),
                add,
            );
            findings.plots.push(plot.with(
                "DNS",
                Style::Reference,
                rows.iter().map(|row| [row[0], row[n + 1]]),
            ));
        }
    }
}

/// y/δ, u/U_e, T/T_e, ρ u'²/τ_w and −ρ u'v'/τ_w, from one of Zhang, Duan and Choudhari's files.
fn read_profile(request: &Request, dns: &Simulation) -> Result<Vec<[f64; 5]>, Error> {
    let path = request.find(&format!("{}_Stat.dat", dns.file))?;
    let text = read_text(&path, 1 << 24)?;
    let rows = text
        .lines()
        .filter_map(|line| numeric_row(line, 16))
        .map(|c| [c[1], c[4], c[6], c[7] * c[8] * c[8], -c[7] * c[15]]);
    let rows: Vec<_> = rows.filter(|row| row[0] < 1.3).collect();
    if rows.is_empty() {
        Err(Error::input(format!("{}: no rows of a DNS profile in it", path.display())))
    } else {
        Ok(rows)
    }
}

/// Two columns at the solution's main station.
fn main_profile(solution: &Solution, x: &str, y: &str) -> Vec<[f64; 2]> {
    let mut table = solution.profiles();
    let last = table.rows.last().map(|row| row[0]);
    table.rows.retain(|row| Some(row[0]) == last);
    table.points(x, y)
}

/// The quantities of [`read_profile`] at the solution's main station.
fn profile(solution: &Solution, quantity: usize) -> Vec<[f64; 2]> {
    let table = solution.profiles();
    let column = |name: &str| table.column(name).unwrap_or_default();
    let (stations, heights, density) = (column("station"), column("y_over_delta"), column("density"));
    let rows: Vec<usize> =
        (0..stations.len()).filter(|&n| Some(&stations[n]) == stations.last() && heights[n] < 1.3).collect();
    let (Some(&first), Some(&edge)) = (rows.first(), rows.last()) else { return Vec::new() };
    let wall_stress = interpolate(&solution.wall().points("x", "shear_stress"), column("x")[first]);
    let values = column(["u", "temperature", "r11", "r12"][quantity]);
    let scaled = |n: usize| {
        values[n]
            * [
                values[edge].recip(),
                values[edge].recip(),
                density[n] / wall_stress,
                -density[n] / wall_stress,
            ][quantity]
    };
    rows.into_iter().map(|n| [heights[n], scaled(n)]).collect()
}
