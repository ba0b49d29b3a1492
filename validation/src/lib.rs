//! Published figures with their credit, and the suites that hold the solver against them.
//!
//! This crate serves the `favre` program and is not a stable interface: programs use the API of `favre-solver`.
#![doc(hidden)]

pub mod columns;
mod findings;
pub mod grids;
pub mod measured;
pub mod published;
mod suites;

pub use findings::{Check, Findings};
pub use suites::{Plan, Request, SUITES, Suite};
