//! Brings subscriptions in from a spreadsheet or another system's export.
//!
//! A file is read once into a [`Book`], which settles its columns and how it writes dates and amounts. A [`Run`] then
//! takes its subscriptions in batches. A dry run is the same run with nothing saved.

pub mod background;
mod batch;
mod book;
mod candidate;
pub mod cells;
mod columns;
mod customers;
mod formats;
mod lines;
mod options;
pub mod plans;
mod report;
mod row;
mod run;
mod spool;
mod statuses;
mod table;
mod telling;
mod terms;
pub mod tokens;
pub mod undo;
pub mod uploads;

pub use book::{Book, Progress};
pub use columns::Field;
pub use formats::Format;
pub use options::{DateOrder, DecimalMark, Options};
pub use report::{Column, PlanSeen, Reading, RefusedRows, Report, Totals};
pub use run::Run;

use crate::refusal::Refusal;

pub const MOST_BYTES: u64 = 1 << 30;
pub const MOST_ROWS: usize = 5_000_000;
pub const MOST_COLUMNS: usize = 500;
pub const MOST_ROW_BYTES: usize = 1 << 20;

pub fn too_large() -> Refusal {
    Refusal::invalid("file", "The file is too large: the limit is 1 GiB. Split it, and import each part.")
}
