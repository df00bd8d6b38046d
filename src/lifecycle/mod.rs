//! The rules. Each takes a chain, the catalog, an actor, today and a command, and gives the new chain with what
//! happened, or a refusal. Nothing here reads a clock or a database.

pub mod action;
mod command;
mod model;
mod status;

pub use action::{Action, Scope};
pub use command::*;
pub use model::*;
pub use status::Status;
