//! Closure terms that a case gives as formulas. They run on the same numbers as the terms written in Rust.

mod expression;
mod program;
mod quantities;
mod replaceable;
mod slots;

pub use expression::{Expression, Function, Term};
pub use program::{MOST_HELD, held_values};
pub use quantities::{Place, QUANTITIES, Quantity};
pub use replaceable::Replaceable;
pub use slots::{Formulas, Programs, SLOTS, Slot, Stage};
