//! The points of a sweep: every combination of the varied keys' values, or a seeded sample of their ranges.

use crate::folder::{folder_name, name_part};
use favre_files::csv_number;
use favre_solver::{Case, Error};

pub const MAX_POINTS: usize = 100_000;

pub struct Points {
    pub keys: Vec<String>,
    /// A value per key, for each point.
    pub values: Vec<Vec<String>>,
}

/// Twelve digits hide the rounding in 0.1 + 0.2.
pub fn rounded(value: f64, digits: usize) -> String {
    csv_number(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

fn numbers(list: &str) -> Option<Vec<f64>> {
    list.split(':').map(|part| part.trim().parse().ok().filter(|number: &f64| number.is_finite())).collect()
}

fn too_many(count: f64) -> Error {
    Error::input(format!("the sweep has {count:.0} points; the limit is {MAX_POINTS}"))
}

pub fn expand(key: &str, list: &str) -> Result<Vec<String>, Error> {
    let fault = |what: &str| {
        Error::input(format!(
            "--vary {key}={list}: {what}; allowed: a,b,c or start:stop:step or start:stop:count:log"
        ))
    };
    let values: Vec<String> = match numbers(list.trim_end_matches(":log")).as_deref() {
        Some(&[start, stop, count]) if list.ends_with(":log") => {
            if start * stop <= 0.0 || count < 2.0 || count.fract() != 0.0 {
                return Err(fault(
                    "log-spaced values need two ends of one sign, and a whole count of 2 or more",
                ));
            } else if count > MAX_POINTS as f64 {
                return Err(too_many(count));
            }
            (0..count as usize)
                .map(|n| rounded(start * (stop / start).powf(n as f64 / (count - 1.0)), 6))
                .collect()
        }
        Some(&[start, stop, step]) => {
            let steps = if start == stop { 0.0 } else { (stop - start) / step };
            if step == 0.0 || steps < 0.0 {
                return Err(fault("the step does not lead from the start to the stop"));
            }
            let count = (steps + 1e-9).floor() + 1.0;
            if count == 1.0 && start != stop {
                let hint =
                    format!("for {step} values, the step is {}", rounded((stop - start) / (step - 1.0), 6));
                let what = "the third number is the step, and this one passes the stop at once";
                return Err(fault(&if step >= 2.0 { format!("{what}; {hint}") } else { what.into() }));
            }
            if count > MAX_POINTS as f64 {
                return Err(too_many(count));
            }
            let value = |n: usize| {
                Some(start + step * n as f64).filter(|value| value.abs() > 1e-9 * step.abs()).unwrap_or(0.0)
            };
            (0..count as usize).map(|n| rounded(value(n), 12)).collect()
        }
        Some([_, _, ..]) => return Err(fault("a range has three numbers")),
        _ => items(list),
    };
    let mut seen = std::collections::HashSet::new();
    match values.iter().find(|value| value.is_empty() || !seen.insert(*value)) {
        Some(value) => Err(fault(if value.is_empty() { "a value is empty" } else { "a value is repeated" })),
        None => Ok(values),
    }
}

/// Commas within brackets belong to a formula or a list.
fn items(list: &str) -> Vec<String> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        c == ',' && depth <= 0
    };
    list.split(is_separator).map(|value| value.trim().to_string()).collect()
}

/// SplitMix64 (Steele, Lea and Flood 2014), from 0 to 1. It is written out so that a seed means the same forever.
fn uniform(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((z ^ (z >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
}

impl Points {
    /// One point, with no keys.
    pub fn single() -> Self {
        Self { keys: Vec::new(), values: vec![Vec::new()] }
    }

    /// Gives each key its table, so that a point has one folder however its key was written.
    pub fn with_full_keys(self, case: &Case) -> Result<Self, Error> {
        let keys: Vec<String> = self.keys.iter().map(|key| case.full_key(key)).collect();
        match (1..keys.len()).find(|&n| keys[..n].contains(&keys[n])) {
            Some(n) => Err(Error::input(format!("--vary {} is given twice", keys[n]))),
            None => Ok(Self { keys, ..self }),
        }
    }

    /// Each of these points with every combination of the `varied` values. The last key runs fastest.
    pub fn times(self, varied: &[(String, String)]) -> Result<Self, Error> {
        let lists = varied.iter().map(|(key, list)| expand(key, list)).collect::<Result<Vec<_>, _>>()?;
        self.times_lists(varied.iter().map(|(key, _)| key.clone()).collect(), &lists)
    }

    pub fn times_lists(self, keys: Vec<String>, lists: &[Vec<String>]) -> Result<Self, Error> {
        let count: f64 =
            lists.iter().map(|list| list.len() as f64).product::<f64>() * self.values.len() as f64;
        if count > MAX_POINTS as f64 {
            return Err(too_many(count));
        }
        let extend = |points: Vec<Vec<String>>, list: &Vec<String>| {
            points
                .iter()
                .flat_map(|point| {
                    list.iter().map(move |value| [point.as_slice(), std::slice::from_ref(value)].concat())
                })
                .collect()
        };
        let keys = self.keys.into_iter().chain(keys).collect();
        Ok(Self { keys, values: lists.iter().fold(self.values, extend) })
    }

    /// Each key's range is `low:high`, or `low:high:log` to sample its logarithm evenly.
    pub fn sample(varied: &[(String, String)], count: usize, mut seed: u64) -> Result<Self, Error> {
        if count > MAX_POINTS {
            return Err(too_many(count as f64));
        }
        let mut draw = |(key, range): &(String, String)| match (
            numbers(range.trim_end_matches(":log")).as_deref(),
            range.ends_with(":log"),
        ) {
            (Some(&[low, high]), false) if low < high => {
                Ok(rounded(low + (high - low) * uniform(&mut seed), 6))
            }
            (Some(&[low, high]), true) if 0.0 < low && low < high => {
                Ok(rounded(low * (high / low).powf(uniform(&mut seed)), 6))
            }
            _ => Err(Error::input(format!(
                "--vary {key}={range}: allowed with --sample: low:high or low:high:log, with low below high"
            ))),
        };
        let mut values: Vec<Vec<String>> =
            (0..count).map(|_| varied.iter().map(&mut draw).collect()).collect::<Result<_, _>>()?;
        let mut seen = std::collections::HashSet::new();
        values.retain(|point| seen.insert(point.clone()));
        Ok(Self { keys: varied.iter().map(|(key, _)| key.clone()).collect(), values })
    }

    pub fn case(&self, base: &Case, point: usize) -> Result<Case, Error> {
        self.keys
            .iter()
            .zip(&self.values[point])
            .try_fold(base.clone(), |case, (key, value)| case.with(key, value))
    }

    /// By its values, so that a point keeps its folder when others are added.
    pub fn folder(&self, point: usize) -> String {
        folder_name(
            &self
                .keys
                .iter()
                .zip(&self.values[point])
                .map(|(key, value)| name_part(key, value))
                .collect::<Vec<_>>(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::expand;

    #[test]
    fn ranges_include_their_ends_without_rounding_noise() {
        assert_eq!(expand("k", "0.1:0.5:0.1").unwrap(), ["0.1", "0.2", "0.3", "0.4", "0.5"]);
        assert_eq!(expand("k", "0.3:-0.1:-0.1").unwrap(), ["0.3", "0.2", "0.1", "0", "-0.1"]);
        assert_eq!(expand("k", "1e3:1e5:3:log").unwrap(), ["1000", "10000", "100000"]);
        assert_eq!(expand("k", "ssg, lrr").unwrap(), ["ssg", "lrr"]);
        assert_eq!(expand("k", "max(Mt, 0.1), Mt^2").unwrap(), ["max(Mt, 0.1)", "Mt^2"]);
    }

    #[test]
    fn senseless_lists_are_refused() {
        for list in [
            "1:2:10",
            "0:1:3:log",
            "1:9:2.5:log",
            "1:9:log",
            "1:2:0",
            "2:1:1",
            "1:2",
            "1,,2",
            "1,1",
            "",
            "0:1e300:1e-300",
        ] {
            assert!(expand("k", list).is_err(), "{list}");
        }
    }
}
