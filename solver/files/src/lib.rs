//! One reader for users' tables, their units, and one writer that keeps users' files.
//!
//! This crate serves the other crates of favre, and is not a stable interface.

mod atomic;
mod error;
mod ledger;
mod lock;
pub mod quantity;
mod read;
pub mod table;
pub mod units;
mod writer;

pub use atomic::write_atomically;
pub use error::FileError;
pub use read::{read, read_text};
pub use writer::{FIGURES, Output, Writer, set_aside};
