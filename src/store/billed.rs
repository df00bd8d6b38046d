//! What has been invoiced since some point.

use diesel::prelude::*;

use super::{Db, parse, rows::Sql, schema::invoices};
use crate::{
    error::Result,
    money::{Currency, Money},
};

pub struct Billed {
    pub currency: Currency,
    pub invoices: i64,
    pub open: i64,
    pub total: Money,
}

/// Of the last invoice issued, or 0.
pub fn last_serial(db: &mut Db) -> Result<i64> {
    Ok(invoices::table.select(diesel::dsl::max(invoices::serial)).first::<Option<i64>>(db)?.unwrap_or(0))
}

/// For each currency.
pub fn since(db: &mut Db, serial: i64) -> Result<Vec<Billed>> {
    let sql = "SELECT currency, COUNT(*) AS issued, COUNT(CASE WHEN status = 'open' THEN 1 END) AS unpaid, \
               CAST(SUM(subtotal + tax) AS BIGINT) AS billed FROM invoices WHERE serial > ? GROUP BY currency ORDER BY 1";
    Sql::new(sql).bind(&serial).load(db, |row| {
        Ok(Billed {
            currency: parse(&row.named::<String>("currency")?)?,
            invoices: row.named("issued")?,
            open: row.named("unpaid")?,
            total: Money(row.named("billed")?),
        })
    })
}
