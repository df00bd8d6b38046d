//! The latest things that happened, across all chains.

use chrono::NaiveDateTime;

use crate::{
    calendar::Date,
    error::Result,
    ids::{OrderNumber, SubscriptionNumber},
    lifecycle::EventKind,
    money::{Currency, Money},
    store::{Db, rows::Sql},
};

pub struct Activity {
    pub sequence: i32,
    pub kind: EventKind,
    pub date: Date,
    pub recorded_at: NaiveDateTime,
    pub actor: Option<String>,
    pub subscription: SubscriptionNumber,
    pub customer: String,
    pub order: Option<OrderNumber>,
    pub invoice: Option<String>,
    pub currency: Currency,
    pub amount: Option<Money>,
}

/// Newest first. One action makes several events, of which the first that is not a mere step stands for them all.
pub fn latest(db: &mut Db, most: usize) -> Result<Vec<Activity>> {
    use EventKind::*;
    let recent = Sql::new("SELECT id, chain_id, recorded_at, kind FROM events ORDER BY id DESC LIMIT 100");
    let mut recent: Vec<(i64, (i64, NaiveDateTime), EventKind)> = recent.load(db, |row| {
        Ok((row.named("id")?, (row.named("chain_id")?, row.named("recorded_at")?), row.named("kind")?))
    })?;
    recent.retain(|(.., kind)| !matches!(kind, EntitlementChanged | PaymentAttempted | Replaced | BalanceApplied));
    let chosen = recent.chunk_by(|a, b| a.1 == b.1).filter_map(|action| action.last()).map(|event| event.0).take(most);
    let sql = Sql::new(
        "SELECT e.sequence, e.kind, e.date, e.recorded_at, u.name AS actor, s.number, c.name AS customer, \
         o.number AS order_number, i.number AS invoice, s.currency, e.amount FROM events e \
         LEFT JOIN subscriptions s ON s.chain_id = e.chain_id AND s.id = e.entry_id \
         LEFT JOIN customers c ON c.id = s.customer_id LEFT JOIN users u ON u.id = e.actor_id \
         LEFT JOIN orders o ON o.chain_id = e.chain_id AND o.id = e.order_id \
         LEFT JOIN invoices i ON i.chain_id = e.chain_id AND i.id = e.invoice_id WHERE",
    );
    sql.among("e.id", chosen).push("ORDER BY e.id DESC").load(db, |row| {
        Ok(Activity {
            sequence: row.named("sequence")?,
            kind: row.named("kind")?,
            date: row.named("date")?,
            recorded_at: row.named("recorded_at")?,
            actor: row.named("actor")?,
            subscription: row.named("number")?,
            customer: row.named("customer")?,
            order: row.named("order_number")?,
            invoice: row.named("invoice")?,
            currency: row.named("currency")?,
            amount: row.named("amount")?,
        })
    })
}
