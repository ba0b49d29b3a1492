//! Bands on a case's figures, from its mesh, its model and its inputs. docs/uncertainty.md says what each means.

use crate::batch::{self, Progress};
use crate::refinement::{is_of_setup, levels};
use crate::text_table::{TextTable, figure};
use favre_numbers::curve::extent;
use favre_solver::{Case, DEFAULT_MODEL, Error, Run, Solution};
use serde::Serialize;
use serde_json::{Value, json};

pub const MODELS: [&str; 5] = [DEFAULT_MODEL, "shielded", "ssg-lrr-omega", "sst", "sa"];
/// The default model's stresses go these shares of the way to each limiting state.
pub const PERTURBATIONS: [(&str, f64); 3] = [("towards_1c", 0.2), ("towards_2c", 0.2), ("towards_3c", 0.2)];
/// Roache's factor of safety for two grids, for a scheme of second order.
const SAFETY: f64 = 3.0;
/// Of a normal distribution, in standard deviations, for 95%.
const COVERAGE: f64 = 1.96;

#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// With its refinement over the case's own.
    Mesh(f64),
    Model,
    /// The number of the input. It is one standard deviation away.
    Input(usize),
}

struct Variant {
    name: String,
    source: Source,
    case: Case,
    /// Whether it starts from the case's own solution.
    is_near: bool,
}

/// A case, and its variants.
pub struct Plan(Case, Vec<Variant>);

pub struct Uncertainty {
    pub own: Solution,
    others: Vec<(String, Source, Solution)>,
    /// Why a variant is missing from its band.
    pub failures: Vec<String>,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Bands {
    pub value: f64,
    pub mesh: [f64; 2],
    pub model: [f64; 2],
    pub inputs: [f64; 2],
}

/// The key's value, and its standard deviation: a number, or a percentage of that value.
fn spread(case: &Case, values: &Value, (key, text): &(String, String)) -> Result<[f64; 2], Error> {
    let full = case.full_key(key);
    let given = full.split('.').fold(values, |table, name| {
        name.parse::<usize>().map_or(&table[name], |n| &table[n.wrapping_sub(1)])
    });
    let constant =
        |(name, value): (String, f64)| (full == format!("turbulence.constants.{name}")).then_some(value);
    let Some(value) = given.as_f64().or_else(|| case.model_constants().into_iter().find_map(constant)) else {
        case.clone().with(key, 1)?;
        return Err(Error::input(format!(
            "--input {key}: the case gives `{full}` no number; set one with --set"
        )));
    };
    let (number, unit) =
        text.strip_suffix('%').map_or((text.as_str(), 1.0), |share| (share, 0.01 * value.abs()));
    let sigma = number
        .trim()
        .parse::<f64>()
        .map(|sigma| sigma * unit)
        .ok()
        .filter(|&sigma| sigma > 0.0 && sigma.is_finite());
    let allowed =
        "a standard deviation above 0, in the key's own unit or as a percentage, such as 0.05 or 2%";
    sigma
        .map(|sigma| [value, sigma])
        .ok_or_else(|| Error::input(format!("--input {key} is {text:?}; allowed: {allowed}")))
}

impl Plan {
    /// Without `models`, those of [`MODELS`] that can solve the case are taken.
    pub fn new(case: Case, inputs: &[(String, String)], models: &[String]) -> Result<Self, Error> {
        let (outline, mut variants) = (case.outline()?, Vec::new());
        let mut add = |name: String, source, case: Case, is_near| {
            case.outline().map(|own| {
                variants.extend((own.identity != outline.identity).then_some(Variant {
                    name,
                    source,
                    case,
                    is_near,
                }))
            })
        };
        let own_model = outline.values["turbulence"]["model"].as_str().unwrap_or_default();
        let plain = |model: &str| case.with_plain_model(model);
        let usual = MODELS.into_iter().filter(|_| models.is_empty() && own_model != "laminar");
        let usual = usual.filter(|model| plain(model).and_then(|case| case.outline()).is_ok());
        let chosen: Vec<&str> = usual.chain(models.iter().map(String::as_str)).collect();
        for &model in &chosen {
            add(model.into(), Source::Model, plain(model)?, false)?;
        }
        if outline.flow != "homogeneous" {
            let is_own = own_model == DEFAULT_MODEL;
            for (name, share) in
                PERTURBATIONS.into_iter().filter(|_| is_own || chosen.contains(&DEFAULT_MODEL))
            {
                let base = if is_own { case.clone() } else { plain(DEFAULT_MODEL)? };
                let perturbed = base.with(&format!("turbulence.constants.{name}"), share)?;
                add(format!("{DEFAULT_MODEL} with {name} = {share}"), Source::Model, perturbed, is_own)?;
            }
            let own = outline.values["grid"]["refinement"].as_f64().unwrap_or(1.0);
            for (refinement, level) in levels(&case, 2)? {
                add(format!("grid.refinement = {refinement}"), Source::Mesh(refinement / own), level, false)?;
            }
        }
        for (n, input) in inputs.iter().enumerate() {
            let ([value, sigma], key) = (spread(&case, &outline.values, input)?, &input.0);
            if inputs[..n].iter().any(|(earlier, _)| case.full_key(earlier) == case.full_key(key)) {
                return Err(Error::input(format!("--input {key} is given twice")));
            }
            for moved in [value - sigma, value + sigma] {
                add(
                    format!("{key} = {}", figure(moved)),
                    Source::Input(n),
                    case.clone().with(key, moved)?,
                    false,
                )?;
            }
        }
        Ok(Self(case, variants))
    }

    /// Equal for plans that solve the same cases.
    pub fn identity(&self) -> Result<String, Error> {
        let cases = [&self.0].into_iter().chain(self.1.iter().map(|variant| &variant.case));
        let identities: String =
            cases.map(|case| case.outline().map(|own| own.identity)).collect::<Result<_, _>>()?;
        Ok(format!("{:08x}", crc32fast::hash(identities.as_bytes())))
    }

    pub fn solves(&self) -> usize {
        1 + self.1.len()
    }

    /// If the case itself does not converge, nothing else is solved.
    pub fn run(self, jobs: Option<usize>, progress: Progress<'_>) -> Result<Uncertainty, Error> {
        let Self(case, mut variants) = self;
        let own = batch::map(&[&case], jobs, |case| Run::new(case).solve()).remove(0)?;
        progress(case.name());
        variants.retain(|_| own.converged());
        let solve = |Variant { name, case, is_near, .. }: &Variant| {
            let solution = if *is_near { Run::new(case).start_near(&own) } else { Run::new(case) }.solve();
            progress(name);
            solution
        };
        let (mut others, mut failures) = (Vec::new(), Vec::new());
        for (solution, Variant { name, source, .. }) in
            batch::map(&variants, jobs, solve).into_iter().zip(variants)
        {
            match solution? {
                solution if solution.converged() => others.push((name, source, solution)),
                failed => failures
                    .push(format!("{name} did not converge: {}", failed.failure().unwrap_or_default())),
            }
        }
        Ok(Uncertainty { own, others, failures })
    }
}

impl Uncertainty {
    /// The bands of the figures that `read` takes from a solution. A variant that lacks a figure is left out of its
    /// band, and a band that has none of its variants is NaN.
    pub fn bands(&self, read: impl Fn(&Solution) -> Vec<f64>) -> Vec<Bands> {
        let others: Vec<(Source, Vec<f64>)> =
            self.others.iter().map(|(_, source, own)| (*source, read(own))).collect();
        let bands = |(n, value): (usize, f64)| {
            let changes = || {
                others
                    .iter()
                    .map(|(source, own)| (*source, own[n] - value))
                    .filter(|(_, change)| change.is_finite())
            };
            let error = |(source, change): (Source, f64)| match source {
                Source::Mesh(ratio) => Some(SAFETY * (change / (ratio.powi(-2) - 1.0)).abs()),
                _ => None,
            };
            let mesh =
                changes().find_map(error).unwrap_or(if self.own.cells() == 0 { 0.0 } else { f64::NAN });
            let models = changes().filter(|(source, _)| *source == Source::Model).map(|(_, change)| change);
            let variance = |(source, change): (Source, f64)| match source {
                Source::Input(_) => {
                    change * change / changes().filter(|(own, _)| *own == source).count() as f64
                }
                _ => 0.0,
            };
            let inputs = COVERAGE * changes().map(variance).sum::<f64>().sqrt();
            let [mesh, model, inputs] =
                [[-mesh, mesh], extent(models.chain([0.0])).unwrap_or_default(), [-inputs, inputs]]
                    .map(|ends| ends.map(|end| value + end));
            Bands { value, mesh, model, inputs }
        };
        read(&self.own).into_iter().enumerate().map(bands).collect()
    }

    pub fn results(&self) -> Vec<(&str, Bands)> {
        let names: Vec<&str> = self.own.results().map(|(name, _)| name).collect();
        let bands = self
            .bands(|solution| names.iter().map(|name| solution.result(name).unwrap_or(f64::NAN)).collect());
        names.into_iter().zip(bands).collect()
    }

    /// Each variant's name and solution.
    pub fn variants(&self) -> impl Iterator<Item = (&str, &Solution)> {
        self.others.iter().map(|(name, _, solution)| (name.as_str(), solution))
    }

    /// Says which results some variants lack, as an attached flow lacks a separation.
    pub fn gaps(&self) -> Vec<String> {
        let gap = |(result, _): (&str, f64)| {
            let lacking: Vec<&str> =
                self.variants().filter(|(_, own)| own.result(result).is_none()).map(|own| own.0).collect();
            (!lacking.is_empty()).then(|| {
                format!(
                    "there is no `{result}` with {}, which its bands leave out",
                    lacking.join(", nor with ")
                )
            })
        };
        self.own.results().filter_map(gap).collect()
    }

    pub fn table(&self) -> TextTable {
        let mut table =
            TextTable::new("Results, and their bands", ["result", "value", "mesh", "model", "inputs"]);
        let range = |[low, high]: [f64; 2]| {
            if low < high { format!("{} to {}", figure(low), figure(high)) } else { "-".into() }
        };
        for (name, own) in self.results().into_iter().filter(|(name, _)| !is_of_setup(name)) {
            table.add(name, [figure(own.value), range(own.mesh), range(own.model), range(own.inputs)]);
        }
        table
    }

    pub fn record(&self) -> Value {
        let variant = |(name, source, solution): &(String, Source, Solution)| {
            let band = match source {
                Source::Mesh(_) => "mesh",
                Source::Model => "model",
                Source::Input(_) => "inputs",
            };
            json!({ "name": name, "band": band, "results": solution.summary()["results"] })
        };
        json!({
            "format": 1,
            "version": favre_solver::VERSION,
            "converged": self.own.converged(),
            "results": Value::from_iter(self.results().into_iter().map(|(name, bands)| (name, json!(bands)))),
            "variants": Value::from_iter(self.others.iter().map(variant)),
            "failures": self.failures,
            "warnings": ([self.own.warnings(), &self.gaps()].concat()),
            "case": self.own.case_values(),
        })
    }
}
