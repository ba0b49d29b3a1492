//! The program, end to end.

mod cases;
#[path = "../common/mod.rs"]
mod common;
mod grids;
mod manual;
mod runs;
mod studies;
mod sweeps;

/// Settings that make a plate solve in a moment.
const QUICK: &str = "flat-plate --set grid.refinement=0.5";

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in: {text}");
}
