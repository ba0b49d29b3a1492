//! A 2D finite-volume solver of the compressible Favre-averaged equations, coupled implicitly to Reynolds-stress
//! closures. This is the library behind the `favre` program.
//!
//! A [`Case`] holds the same keys as a case file. [`solve`] turns it into a [`Solution`], and [`Run`] does so with
//! progress, checkpoints or a warm start.
//!
//! ```
//! use favre_solver::{Case, solve};
//!
//! let case = Case::built_in("flat-plate")?.with("flat_plate.mach", 2.0)?.with("grid.refinement", 0.5)?;
//! let solution = solve(&case)?;
//! assert!(solution.converged());
//! let (friction, theory) = (solution.result("skin_friction"), solution.result("van_driest_skin_friction"));
//! assert!((friction.unwrap() / theory.unwrap() - 1.0).abs() < 0.1);
//! # Ok::<(), favre_solver::Error>(())
//! ```
//!
//! What is documented here stays compatible in later releases. Hidden items serve the program and may change.
// Kernels index several arrays at once, and closures would keep SIMD instructions from being inlined.
#![allow(clippy::needless_range_loop)]

mod benchmark;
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
mod sensitivity;
mod solution;
mod state;
mod table;
mod theory;
#[cfg(test)]
mod verification;

pub use case::Case;
pub use error::Error;
pub use newton::Step;
pub use run::{Run, solve};
pub use solution::Solution;
pub use table::Table;

/// For the workspace's other crates.
#[doc(hidden)]
pub mod internal {
    pub use crate::benchmark::machine_limits;
    pub use crate::case::{Outline, schema};
    pub use crate::closure::catalogue::{CompressibleDissipation, Model, PressureDilatation, PressureStrain};
    pub use crate::closure::{Constant, Definition};
    pub use crate::error::suggestion;
    pub use crate::files::{Lock, read_text, remove_if_present, write};
    pub use crate::gas::Gas;
    pub use crate::output::folder::{Folder, read_summary};
    pub use crate::output::pictures::Picture;
    pub use crate::output::{csv_number, csv_text};
    pub use crate::table::{Plot, Series, Style, interpolate};
    pub use crate::theory::{Edge, bisect};
}

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1991),
        failure_persistence: None,
        ..Default::default()
    }
}
