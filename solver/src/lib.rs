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

#[doc(hidden)]
pub mod case;
mod checkpoint;
#[doc(hidden)]
pub mod curve;
#[doc(hidden)]
pub mod error;
mod flows;
mod homogeneous;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod output;
mod result_table;
mod run;
mod sensitivity;
#[doc(hidden)]
pub mod solution;
#[doc(hidden)]
pub mod theory;
mod transfer;

pub use result_table::Table;
pub use run::{Run, solve};
#[doc(inline)]
pub use {case::Case, error::Error, favre_scheme::Step, solution::Solution};

/// The version of this library.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
