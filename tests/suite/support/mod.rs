//! A whole Tenure in this process, with a database of its own, and clients for its API and its portal.

mod api;
mod app;
mod database;
mod http;
mod portal;
pub mod stripe;

pub use api::Api;
pub use app::{PASSWORD, TestApp};
pub use database::TestDatabase;
pub use http::Answer;
pub use portal::{Page, Portal};
