//! What the portal and the API share: the table of routes, failures as statuses, and reading a request.

mod failure;
mod request;
mod routes;

pub use failure::Failure;
pub use request::{MAX_BODY, client_address, extension, pairs, read_body};
pub use routes::{Access, Endpoint, Routes, reads};
