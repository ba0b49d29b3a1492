//! One reader for users' tables, their units, and one writer that keeps users' files.
//!
//! This crate serves the other crates of favre, and is not a stable interface.

mod atomic;
mod csv_output;
mod error;
mod ledger;
mod lock;
pub mod quantity;
mod read;
mod suggestion;
pub mod table;
pub mod units;
mod writer;

pub use atomic::write_atomically;
pub use csv_output::{csv_number, csv_text, inert};
pub use error::FileError;
pub use read::{read, read_text};
pub use suggestion::suggestion;
pub use writer::{FIGURES, Output, Writer, set_aside};
