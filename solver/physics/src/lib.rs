//! The gas, the closures, the fluxes and the boundary states: functions of a point, which know nothing of grids.
//!
//! This crate serves `favre-solver` and is not a stable interface.
#![doc(hidden)]
// Kernels index several arrays at once, and closures would keep SIMD instructions from being inlined.
#![allow(clippy::needless_range_loop)]

pub mod boundary;
pub mod closure;
pub mod flux;
pub mod gas;
pub mod state;
pub mod tensor;
pub mod unknowns;

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1991),
        failure_persistence: None,
        ..Default::default()
    }
}
