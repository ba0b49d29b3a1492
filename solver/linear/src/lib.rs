//! Linear solvers for block matrices made of lines. They know nothing of the physics.
//!
//! This crate serves `favre-solver` and is not a stable interface.
#![doc(hidden)]
// Kernels index several arrays at once, and closures would keep SIMD instructions from being inlined.
#![allow(clippy::needless_range_loop)]

mod bicgstab;
mod block;
mod direct;
mod gmres;
mod matrix;
mod multigrid;
mod smoother;
pub mod sparse;

pub use bicgstab::BiCgStab;
pub use block::Block;
pub use direct::Direct;
pub use gmres::{Gmres, Operator, Outcome};
pub use matrix::{Matrix, Pattern, Rows};
pub use multigrid::{Cycle, Multigrid};

/// Cuts a slice into consecutive parts of the given lengths.
pub fn split_by<T>(mut items: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map(|length| items.split_off_mut(..length).expect("the lengths fit the slice")).collect()
}
