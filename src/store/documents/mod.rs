//! Lists of invoices and orders across all chains, and what their pages refer to.

mod invoices;
mod orders;
mod trail;

pub use invoices::{InvoiceRow, invoices, invoices_of_order};
pub use orders::{OrderRow, orders};
pub use trail::{About, Happening, cause, trail};

use super::{Db, company, rows::Sql};
use crate::{catalog::Company, error::Result};

/// An invoice from before the company's details were entered takes the first that were.
pub fn seller(db: &mut Db, version: Option<i64>) -> Result<Option<Company>> {
    let first = Sql::new("SELECT id FROM company_details ORDER BY id LIMIT 1");
    let version = if version.is_some() { version } else { first.optional(db, |row| row.named("id"))? };
    version.map(|id| company::get(db, id)).transpose()
}
