//! All of diesel. Queries are functions that take a [`Db`]; the [`Store`] lends one for the length of a transaction.

pub mod api_keys;
pub mod audit;
pub mod catalog;
pub mod company;
mod connection;
pub mod credentials;
pub mod customers;
pub mod holdings;
pub mod installation;
mod migrations;
pub mod notes;
pub mod schema;
pub mod sessions;
pub mod sign_in_attempts;
mod transactions;
pub mod usage;
pub mod users;
pub mod vouchers;

use std::str::FromStr;

pub(crate) use connection::either;
pub use connection::{Db, Location, MultiBackend};
pub use transactions::Store;

use crate::error::{Error, Result};

/// Reads back a word, or anything else that is stored as text.
pub fn parse<T: FromStr>(stored: &str) -> Result<T> {
    stored.parse().map_err(|_| Error::Internal(format!("{stored:?} is not a {}", std::any::type_name::<T>())))
}
