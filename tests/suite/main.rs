//! The tests that need a database. They are one program, because each further one would link the whole crate again.

mod routes;
mod store;
pub mod support;
