#![allow(clippy::needless_range_loop, unexpected_cfgs, dead_code)]

mod boundary;
mod case;
mod checkpoint;
mod closure;
mod discretisation;
mod error;
mod field;
mod files;
mod flows;
mod flux;
mod gas;
mod homogeneous;
mod linear;
mod math;
mod newton;
mod output;
mod plane;
mod problem;
mod run;
mod solution;
mod state;
mod table;
mod theory;

pub use case::Case;
pub use error::Error;
pub use newton::Step;
pub use run::{Run, solve};
pub use solution::Solution;
pub use table::Table;

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config { rng_seed: proptest::test_runner::RngSeed::Fixed(1991), failure_persistence: None, ..Default::default() }
}

#[inline]
pub fn tune(name: &str, default: f64) -> f64 {
    static T: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_string(), v.parse().ok()?))).collect());
    T.iter().find(|(k, _)| k == name).map_or(default, |x| x.1)
}
