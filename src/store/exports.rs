//! What an export reads that nothing else does.

use super::{Db, rows::Sql};
use crate::{
    calendar::Date,
    error::Result,
    ids::SubscriptionNumber,
    money::{Currency, Money},
};

pub struct EventLine {
    pub id: i64,
    pub subscription: SubscriptionNumber,
    pub kind: String,
    pub date: Date,
    pub recorded_at: chrono::NaiveDateTime,
    pub currency: Currency,
    pub amount: Option<Money>,
    /// In the order of `EVENT_TEXTS`.
    pub texts: Vec<Option<String>>,
}

pub const EVENT_TEXTS: [&str; 7] = ["actor", "status_before", "status_after", "invoice", "reason", "note", "changes"];

pub fn events_after(db: &mut Db, id: i64, limit: i64) -> Result<Vec<EventLine>> {
    let sql = Sql::new(
        "SELECT e.*, s.number, s.currency, (SELECT email FROM users WHERE id = e.actor_id) AS actor, \
         (SELECT number FROM invoices WHERE chain_id = e.chain_id AND id = e.invoice_id) AS invoice \
         FROM events e JOIN subscriptions s ON s.chain_id = e.chain_id AND s.id = e.entry_id \
         WHERE e.id > ? ORDER BY e.id LIMIT ?",
    );
    sql.bind(&id).bind(&limit).load(db, |row| {
        Ok(EventLine {
            id: row.named("id")?,
            subscription: row.named("number")?,
            kind: row.named("kind")?,
            date: row.named("date")?,
            recorded_at: row.named("recorded_at")?,
            currency: row.named("currency")?,
            amount: row.named("amount")?,
            texts: EVENT_TEXTS.iter().map(|name| row.named(name)).collect::<Result<_>>()?,
        })
    })
}

pub fn customer_ids_after(db: &mut Db, id: i64, limit: i64) -> Result<Vec<crate::ids::CustomerId>> {
    Sql::new("SELECT id FROM customers WHERE id > ? ORDER BY id LIMIT ?")
        .bind(&id)
        .bind(&limit)
        .load(db, |row| row.named("id"))
}
