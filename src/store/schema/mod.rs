//! The tables, a file for each area. A test holds them to the migrations of both engines.

mod catalog;
mod platform;

pub use catalog::*;
pub use platform::*;
