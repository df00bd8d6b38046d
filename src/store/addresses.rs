//! From the number that people see to the chain and the id within it. An unknown number is refused as not found.

use super::{
    Db,
    rows::{Sql, Stored},
};
use crate::{
    error::Result,
    ids::{
        AdjustmentId, ChainId, EntryId, InvoiceId, OrderId, OrderNumber, RequestId, RequestNumber, SubscriptionNumber,
    },
    refusal::Refusal,
    text::excerpt,
};

pub fn subscription(db: &mut Db, number: &str) -> Result<(ChainId, EntryId)> {
    found(find(db, "subscriptions", number.parse::<SubscriptionNumber>().ok())?, "subscription", number)
}

pub fn order(db: &mut Db, number: &str) -> Result<(ChainId, OrderId)> {
    found(find(db, "orders", number.parse::<OrderNumber>().ok())?, "order", number)
}

pub fn request(db: &mut Db, number: &str) -> Result<(ChainId, RequestId)> {
    found(find(db, "requests", number.parse::<RequestNumber>().ok())?, "request", number)
}

pub fn invoice(db: &mut Db, number: &str) -> Result<(ChainId, InvoiceId)> {
    for spelling in spellings(number) {
        if let Some(address) = find(db, "invoices", Some(spelling))? {
            return Ok(address);
        }
    }
    found(None, "invoice", number)
}

pub fn adjustment(db: &mut Db, number: &str) -> Result<(ChainId, InvoiceId, AdjustmentId)> {
    for spelling in spellings(number) {
        let sql = Sql::new("SELECT chain_id, invoice_id, id FROM adjustments WHERE number = ?").bind(&spelling);
        let address = sql.optional(db, |row| Ok((row.named("chain_id")?, row.named("invoice_id")?, row.named("id")?)));
        if let Some(address) = address? {
            return Ok(address);
        }
    }
    found(None, "document", number)
}

/// As typed, and in capitals. PostgreSQL cannot even be asked about a NUL.
fn spellings(number: &str) -> impl Iterator<Item = String> {
    [number.trim().to_owned(), number.trim().to_ascii_uppercase()].into_iter().filter(|text| !text.contains('\0'))
}

fn find<Id: Stored>(db: &mut Db, table: &str, number: Option<impl Stored>) -> Result<Option<(ChainId, Id)>> {
    let Some(number) = number else { return Ok(None) };
    let sql = Sql::new(format!("SELECT chain_id, id FROM {table} WHERE number = ?")).bind(&number);
    sql.optional(db, |row| Ok((row.named("chain_id")?, row.named("id")?)))
}

fn found<T>(address: Option<T>, kind: &str, number: &str) -> Result<T> {
    Ok(address.ok_or_else(|| Refusal::not_found(format!("There is no {kind} “{}”.", excerpt(number))))?)
}
