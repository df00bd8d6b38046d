//! The events of one invoice or order.

use chrono::NaiveDateTime;

use crate::{
    calendar::Date,
    error::Result,
    ids::{ChainId, InvoiceId, OrderId, OrderNumber, RequestNumber},
    lifecycle::EventKind,
    money::{Currency, Money},
    store::{
        Db,
        rows::{Row, Sql},
        schema::events,
    },
    wording::{EventFacts, event_sentence},
};

const SELECT: &str = "SELECT e.sequence, e.kind, e.date, e.recorded_at, e.amount, e.note, u.name AS actor,
        o.number AS order_number, i.number AS invoice_number, r.number AS request_number
    FROM events e
    LEFT JOIN users u ON u.id = e.actor_id
    LEFT JOIN orders o ON o.chain_id = e.chain_id AND o.id = e.order_id
    LEFT JOIN invoices i ON i.chain_id = e.chain_id AND i.id = e.invoice_id
    LEFT JOIN requests r ON r.chain_id = e.chain_id AND r.id = e.request_id
    WHERE e.chain_id = ? AND";
const MOST_SHOWN: i64 = 200;

pub enum About {
    Invoice(InvoiceId),
    Order(OrderId),
}

pub struct Happening {
    pub sequence: i32,
    pub kind: EventKind,
    pub date: Date,
    pub recorded_at: NaiveDateTime,
    pub amount: Option<Money>,
    pub note: Option<String>,
    /// `None` for the clock and the gateway.
    pub actor: Option<String>,
    pub order: Option<OrderNumber>,
    pub invoice: Option<String>,
    pub request: Option<RequestNumber>,
}

impl Happening {
    /// What follows the actor's name.
    pub fn sentence(&self, currency: Currency) -> String {
        let (order, invoice) = (self.order.map(|number| number.to_string()), self.invoice.clone());
        event_sentence(
            self.kind,
            &EventFacts { order, invoice, amount: self.amount.map(|sum| currency.show(sum.abs())) },
        )
    }
}

/// Newest first.
pub fn trail(db: &mut Db, chain: ChainId, about: About) -> Result<Vec<Happening>> {
    let sql = Sql::new(SELECT).bind(&chain);
    let sql = match about {
        About::Invoice(id) => sql.push("e.invoice_id = ?").bind(&id),
        About::Order(id) => sql.push("e.order_id = ?").bind(&id),
    };
    sql.push("ORDER BY e.sequence DESC LIMIT ?").bind(&MOST_SHOWN).load(db, read)
}

/// The last event of one of `kinds` that was recorded with `issue`, before it and for the same day.
pub fn cause(db: &mut Db, chain: ChainId, issue: &Happening, kinds: &[EventKind]) -> Result<Option<Happening>> {
    let sql = Sql::new(SELECT).bind(&chain).push("e.sequence < ? AND e.recorded_at = ? AND e.date = ?");
    let sql = sql.bind(&issue.sequence).bind(&issue.recorded_at).bind(&issue.date).push("ORDER BY e.sequence DESC");
    Ok(sql.load(db, read)?.into_iter().find(|event| kinds.contains(&event.kind)))
}

fn read(row: &Row) -> Result<Happening> {
    Ok(Happening {
        sequence: row.get(events::sequence)?,
        kind: row.get(events::kind)?,
        date: row.get(events::date)?,
        recorded_at: row.get(events::recorded_at)?,
        amount: row.get(events::amount)?,
        note: row.get(events::note)?,
        actor: row.named("actor")?,
        order: row.named("order_number")?,
        invoice: row.named("invoice_number")?,
        request: row.named("request_number")?,
    })
}
