//! Plots and self-contained HTML pages of runs, sweeps and validation suites.
//!
//! This crate serves the `favre` program and is not a stable interface.
#![doc(hidden)]

pub mod grid;
mod page;
mod picture;
pub mod plot;
pub mod run;
pub mod sweep;
pub mod validation;

pub use page::escape;
