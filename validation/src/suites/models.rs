//! Every model, and every option that is valid in 2D, ranked on both curves.

use super::van_driest::Plate;
use super::{Labelled, Outcomes, Request, langley, van_driest};
use crate::findings::{Check, Findings, TextTable, fixed, root_mean_square, worst};
use crate::published::LANGLEY_CURVE;
use favre_physics::closure::Definition;
use favre_physics::closure::catalogue::{CompressibleDissipation, Model, PressureDilatation, PressureStrain};
use favre_solver::plot::{Plot, Style};
use favre_solver::{Case, Error};

const PLATES: [Plate; 5] = [(0.2, None), (2.0, None), (5.0, None), (10.0, None), (4.0, Some(0.4))];
/// The errors that count as one unit of the score: the limits of the default model.
const UNITS: (f64, f64) = (0.04, 0.05);

fn curve() -> [[f64; 2]; 4] {
    [1, 3, 5, 8].map(|n| LANGLEY_CURVE[n])
}

/// A label, and the keys of `[turbulence]` that make it. Each option stands in the published closure.
fn variants(request: &Request) -> Vec<(String, Vec<(&'static str, String)>)> {
    let turbulent: Vec<&str> =
        Model::ALL.iter().filter(|model| model.is_turbulent()).map(|model| model.definition().name).collect();
    let models = request.models(&turbulent);
    let mut variants: Vec<_> =
        models.iter().map(|model| (model.clone(), vec![("model", model.clone())])).collect();
    let options: [(&str, &[Definition], &str); 3] = [
        ("pressure_strain", PressureStrain::DEFINITIONS, "ssg"),
        ("compressible_dissipation", CompressibleDissipation::DEFINITIONS, "sarkar"),
        ("pressure_dilatation", PressureDilatation::DEFINITIONS, "none"),
    ];
    for (key, definitions, published) in options.into_iter().filter(|_| models.len() > 1) {
        for option in definitions
            .iter()
            .filter(|option| !option.homogeneous_only && ![published, "none"].contains(&option.name))
        {
            variants.push((
                format!("{key} = {}", option.name),
                vec![("model", "speziale-sarkar".into()), (key, option.name.into())],
            ));
        }
    }
    variants
}

pub fn cases(request: &Request) -> Result<Vec<Labelled>, Error> {
    let mut cases = Vec::new();
    for (name, keys) in variants(request) {
        let base = |case: &str| {
            keys.iter().try_fold(Case::built_in(case)?, |case, (key, value)| {
                case.with(&format!("turbulence.{key}"), value)
            })
        };
        for mach in [langley::LOW_SPEED].into_iter().chain(curve().map(|[mach, _]| mach)) {
            cases.push((
                langley::label(&name, mach),
                base("mixing-layer")?.with("mixing_layer.convective_mach", mach)?,
            ));
        }
        for plate in PLATES {
            cases.push((van_driest::label(&name, plate), van_driest::on_plate(base("flat-plate")?, plate)?));
        }
    }
    Ok(cases)
}

pub fn judge(request: &Request, outcomes: &Outcomes<'_>, findings: &mut Findings) {
    let measure = |(name, _): (String, _)| {
        let spreading = curve().map(|[mach, curve]| langley::ratio(outcomes, &name, mach) - curve);
        let friction = PLATES.map(|plate| van_driest::error(outcomes, &name, plate));
        let score = (root_mean_square(&spreading) / UNITS.0).hypot(root_mean_square(&friction) / UNITS.1);
        (name, spreading, friction, score.abs())
    };
    let mut ranked: Vec<_> = variants(request).into_iter().map(measure).collect();
    ranked.sort_by(|a, b| a.3.total_cmp(&b.3));
    let header = ["model", "C_δ0", "Langley rms", "worst", "Van Driest rms, %", "worst, %", "score"];
    let mut table = TextTable::new("Errors in C_δ/C_δ0 and in C_f, best first", header);
    let mut plot = Plot::new(
        "Root-mean-square errors",
        "rms error against the Langley curve",
        "rms error against Van Driest II (%)",
    );
    for (name, spreading, friction, score) in &ranked {
        let low_speed = outcomes.result(&langley::label(name, langley::LOW_SPEED), "spreading_coefficient");
        let [across, up] = [root_mean_square(spreading), 100.0 * root_mean_square(friction)];
        let cells = [
            (low_speed, 3),
            (across, 3),
            (worst(*spreading), 3),
            (up, 1),
            (100.0 * worst(*friction), 1),
            (*score, 2),
        ];
        table.add(name, cells.map(|(value, decimals)| fixed(value, decimals)));
        plot = plot.with(name, Style::Marks, [[across, up]]);
    }
    findings.tables.push(table);
    findings.plots.push(plot);
    let judged = request.judged_model();
    let score = ranked.iter().find(|entry| entry.0 == judged).map_or(f64::NAN, |entry| entry.3);
    findings.checks.push(Check::at_most(format!("{judged}: the score"), score, 1.0));
    findings.notes.push(format!(
        "The score is the length of the two rms errors, in units of {} and {}%. The points are M_c = 0.48, \
         0.85, 1.12 and 1.45; adiabatic M_e = 0.2, 2, 5 and 10; and Mach 4 with T_w/T_aw = 0.4. Each option \
         replaces its term in `speziale-sarkar`. `unified` and `shielded` were fitted to these curves, so their rank is no \
         prediction.",
        UNITS.0,
        100.0 * UNITS.1
    ));
}
