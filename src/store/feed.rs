//! The events of every chain, in the order of their commits, with the numbers and codes that other systems know.

use chrono::NaiveDateTime;

use super::{
    Db,
    rows::{Row, Sql},
    schema::events,
};
use crate::{
    calendar::Date,
    error::Result,
    ids::{OrderNumber, RequestNumber, SubscriptionNumber},
    lifecycle::{EventKind, Fields, Snapshot},
    money::{Currency, Money},
    refusal::Refusal,
};

const SELECT: &str = "SELECT e.id, e.kind, e.recorded_at, e.sequence, e.date, e.amount, e.reason, e.changes,
        origin.number AS chain, s.number AS subscription, s.offer, s.currency, c.code AS customer, u.email AS actor,
        o.number AS order_number, i.number AS invoice_number, r.number AS request_number,
        b.status AS b_status, b.standing AS b_standing, b.entitled AS b_entitled, b.mrr AS b_mrr, b.lines AS b_lines,
        a.status AS a_status, a.standing AS a_standing, a.entitled AS a_entitled, a.mrr AS a_mrr, a.lines AS a_lines
    FROM events e
    LEFT JOIN subscriptions origin ON origin.chain_id = e.chain_id AND origin.id = 1
    LEFT JOIN subscriptions s ON s.chain_id = e.chain_id AND s.id = e.entry_id
    LEFT JOIN customers c ON c.id = s.customer_id
    LEFT JOIN users u ON u.id = e.actor_id
    LEFT JOIN orders o ON o.chain_id = e.chain_id AND o.id = e.order_id
    LEFT JOIN invoices i ON i.chain_id = e.chain_id AND i.id = e.invoice_id
    LEFT JOIN requests r ON r.chain_id = e.chain_id AND r.id = e.request_id
    LEFT JOIN subscription_states b ON b.chain_id = e.chain_id AND b.sequence = (
        SELECT sequence FROM subscription_states
        WHERE chain_id = e.chain_id AND entry_id = e.entry_id AND sequence < e.sequence ORDER BY sequence DESC LIMIT 1)
    LEFT JOIN subscription_states a ON a.chain_id = e.chain_id AND a.sequence = e.sequence AND a.entry_id = e.entry_id
    WHERE";

#[derive(Clone, Debug)]
pub struct FeedEvent {
    pub id: i64,
    pub kind: EventKind,
    pub recorded_at: NaiveDateTime,
    /// The chain's first subscription.
    pub chain: SubscriptionNumber,
    pub sequence: i32,
    pub subscription: SubscriptionNumber,
    pub customer: String,
    pub offer: String,
    pub currency: Currency,
    pub date: Date,
    pub actor: Option<String>,
    pub order: Option<OrderNumber>,
    pub invoice: Option<String>,
    pub request: Option<RequestNumber>,
    pub amount: Option<Money>,
    pub reason: Option<String>,
    pub changes: Fields,
    pub before: Option<Snapshot>,
    pub after: Option<Snapshot>,
}

/// 0 while there is none.
pub fn last_id(db: &mut Db) -> Result<i64> {
    let last = Sql::new("SELECT id FROM events ORDER BY id DESC LIMIT 1").optional(db, |row| row.get(events::id))?;
    Ok(last.unwrap_or(0))
}

pub fn kinds_after(db: &mut Db, id: i64, limit: i64) -> Result<Vec<(i64, EventKind)>> {
    let sql = Sql::new("SELECT id, kind FROM events WHERE id > ? ORDER BY id LIMIT ?").bind(&id).bind(&limit);
    sql.load(db, |row| Ok((row.get(events::id)?, row.get(events::kind)?)))
}

/// No event can appear later with an id below one that this has given.
pub fn after(db: &mut Db, id: i64, limit: i64) -> Result<Vec<FeedEvent>> {
    Sql::new(SELECT).push("e.id > ? ORDER BY e.id LIMIT ?").bind(&id).bind(&limit).load(db, read)
}

pub fn by_ids(db: &mut Db, ids: &[i64]) -> Result<Vec<FeedEvent>> {
    Sql::new(SELECT).among("e.id", ids.iter().copied()).load(db, read)
}

pub fn get(db: &mut Db, id: i64) -> Result<FeedEvent> {
    Ok(by_ids(db, &[id])?.pop().ok_or_else(|| Refusal::not_found("There is no such event."))?)
}

fn read(row: &Row) -> Result<FeedEvent> {
    let before = snapshot(row, "b")?;
    Ok(FeedEvent {
        id: row.get(events::id)?,
        kind: row.get(events::kind)?,
        recorded_at: row.get(events::recorded_at)?,
        sequence: row.get(events::sequence)?,
        date: row.get(events::date)?,
        amount: row.get(events::amount)?,
        reason: row.get(events::reason)?,
        changes: row.json(events::changes)?,
        chain: row.named("chain")?,
        subscription: row.named("subscription")?,
        offer: row.named("offer")?,
        currency: row.named("currency")?,
        customer: row.named("customer")?,
        actor: row.named("actor")?,
        order: row.named("order_number")?,
        invoice: row.named("invoice_number")?,
        request: row.named("request_number")?,
        // An event that changes none of this writes no state.
        after: snapshot(row, "a")?.or_else(|| before.clone()),
        before,
    })
}

fn snapshot(row: &Row, side: &str) -> Result<Option<Snapshot>> {
    let name = |column| format!("{side}_{column}");
    let Some(status) = row.named(&name("status"))? else { return Ok(None) };
    Ok(Some(Snapshot {
        status,
        standing: row.named(&name("standing"))?,
        entitled: row.named(&name("entitled"))?,
        mrr: row.named(&name("mrr"))?,
        lines: serde_json::from_str(&row.named::<String>(&name("lines"))?)?,
    }))
}
