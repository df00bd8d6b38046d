//! What waits for someone: the first few of each kind, and how many there are.

use std::collections::HashMap;

use crate::{
    billing::{Decline, PaymentStatus},
    calendar::{Date, add_days},
    error::Result,
    ids::{ChainId, OrderNumber, SubscriptionNumber},
    lifecycle::{EventKind, Next, Status},
    money::{Currency, Money},
    refusal::Refusal,
    store::{
        Db,
        rows::{Clause, Row, Sql},
    },
};

/// Counts stop here.
pub const MOST_COUNTED: i64 = 100;

pub struct Waiting<T> {
    pub first: Vec<T>,
    pub count: i64,
}

/// Whom it is about.
pub struct Subject {
    pub number: SubscriptionNumber,
    pub customer: String,
    pub status: Status,
    pub currency: Currency,
    pub mrr: Money,
    pub next: Next,
}

/// A query in pieces, so that the count and the details both start from the same few rows.
struct Pile<'a> {
    /// What follows SELECT * FROM, up to its limit. The details know its rows as `w`.
    rows: Clause,
    /// The id of the entry in `w`'s chain that each is about.
    entry: &'a str,
    columns: &'a str,
    order: &'a str,
}

impl Pile<'_> {
    fn load<T>(self, db: &mut Db, most: usize, read: fn(&Row) -> Result<T>) -> Result<Waiting<(Subject, T)>> {
        let Self { rows, entry, columns, order } = self;
        let first = |columns: &str, limit: i64| {
            let rows = Clause::new(format!("(SELECT {columns} FROM")).then(rows.clone());
            rows.push(&format!("ORDER BY {order} LIMIT {limit}) w"))
        };
        let count = Clause::new("SELECT count(*) AS found FROM").then(first("1 AS one", MOST_COUNTED)).cached();
        let count = count.optional(db, |row| row.named("found"))?.unwrap_or(0);
        let select = Clause::new(format!(
            "SELECT s.number AS subscription, c.name AS customer, s.status AS state, s.currency AS money, s.mrr, \
             s.next_step, s.next_on, {columns} FROM"
        ));
        let joins = format!(
            "CROSS JOIN subscriptions s CROSS JOIN customers c \
             WHERE s.chain_id = w.chain_id AND s.id = {entry} AND c.id = s.customer_id ORDER BY {order}"
        );
        let query = select.then(first("*", most as i64)).push(&joins).cached();
        Ok(Waiting { first: query.load(db, |row| Ok((subject(row)?, read(row)?)))?, count })
    }
}

fn subject(row: &Row) -> Result<Subject> {
    Ok(Subject {
        number: row.named("subscription")?,
        customer: row.named("customer")?,
        status: row.named("state")?,
        currency: row.named("money")?,
        mrr: row.named("mrr")?,
        next: Next { step: row.named("next_step")?, on: row.named("next_on")? },
    })
}

/// The entry that answers for `w.entry_id` now.
const HOLDER: &str = "(SELECT max(h.id) FROM subscription_terms t CROSS JOIN subscription_terms h \
    WHERE t.chain_id = w.chain_id AND t.id = w.entry_id AND h.chain_id = t.chain_id AND h.lineage = t.lineage)";

pub struct Unpaid {
    pub invoice: String,
    pub due: Money,
    pub since: Date,
    /// Of the last payment that was tried.
    pub attempt: Option<PaymentStatus>,
    pub decline: Option<Decline>,
}

/// Newest first, as the latest are the likeliest to be recovered.
pub fn unpaid(db: &mut Db, today: Date, most: usize) -> Result<Waiting<(Subject, Unpaid)>> {
    let last = |column| {
        format!(
            "(SELECT p.{column} FROM payments p WHERE p.chain_id = w.chain_id AND p.invoice_id = w.id \
             ORDER BY p.id DESC LIMIT 1)"
        )
    };
    let columns = format!(
        "w.number, w.subtotal + w.tax - w.credit_applied - w.paid AS due, w.overdue_from, w.due_date, \
         {} AS attempt, {} AS decline",
        last("status"),
        last("decline")
    );
    // Today's are asked for apart, because a billing run leaves a great many that are due today and not late.
    let open = "SELECT * FROM (SELECT * FROM invoices WHERE status = 'open' AND NOT is_deferred AND";
    let rows = format!(
        "({open} overdue_from = ? ORDER BY serial DESC LIMIT {MOST_COUNTED}) failed UNION ALL \
         {open} COALESCE(overdue_from, due_date) < ? \
         ORDER BY COALESCE(overdue_from, due_date) DESC, serial DESC LIMIT {MOST_COUNTED}) late) w"
    );
    let (rows, order) =
        (Clause::new(rows).bind(&today).bind(&today), "COALESCE(w.overdue_from, w.due_date) DESC, w.serial DESC");
    Pile { rows, entry: HOLDER, columns: &columns, order }.load(db, most, |row| {
        Ok(Unpaid {
            invoice: row.named("number")?,
            due: row.named("due")?,
            since: row.named::<Option<Date>>("overdue_from")?.unwrap_or(add_days(row.named("due_date")?, 1)),
            attempt: row.named("attempt")?,
            decline: row.named("decline")?,
        })
    })
}

pub struct FollowUp {
    /// The event's.
    pub id: i64,
    pub date: Date,
    pub amount: Option<Money>,
    pub order: Option<OrderNumber>,
    pub failure: Option<String>,
    pub invoice: Option<String>,
}

/// Oldest first.
pub fn follow_ups(db: &mut Db, kind: EventKind, most: usize) -> Result<Waiting<(Subject, FollowUp)>> {
    let of_event = |column: &str| {
        format!(
            "(SELECT {column} FROM events e LEFT JOIN orders o ON o.chain_id = e.chain_id AND o.id = e.order_id \
             LEFT JOIN invoices i ON i.chain_id = e.chain_id AND i.id = e.invoice_id \
             WHERE e.chain_id = w.chain_id AND e.sequence = w.sequence)"
        )
    };
    let named = [
        ("e.id", "event"),
        ("e.amount", "amount"),
        ("o.number", "change"),
        ("o.failure", "failure"),
        ("i.number", "invoice"),
    ];
    let columns = named.map(|(column, name)| format!("{} AS {name}", of_event(column))).join(", ") + ", w.date";
    let (rows, entry) = (Clause::new("follow_ups w WHERE kind = ?").bind(&kind), of_event("e.entry_id"));
    Pile { rows, entry: &entry, columns: &columns, order: "w.date, w.chain_id, w.sequence" }.load(db, most, |row| {
        Ok(FollowUp {
            id: row.named("event")?,
            amount: row.named("amount")?,
            order: row.named("change")?,
            failure: row.named("failure")?,
            invoice: row.named("invoice")?,
            date: row.named("date")?,
        })
    })
}

/// Gives what it was and whose, or `None` if it had been dealt with already.
pub fn close_follow_up(db: &mut Db, event: i64) -> Result<Option<(EventKind, SubscriptionNumber)>> {
    let sql = Sql::new(
        "SELECT e.chain_id, e.sequence, e.kind, s.number FROM events e CROSS JOIN subscriptions s \
         WHERE e.id = ? AND s.chain_id = e.chain_id AND s.id = e.entry_id",
    );
    let found: Option<(ChainId, i32, EventKind, SubscriptionNumber)> = sql.bind(&event).optional(db, |row| {
        Ok((row.named("chain_id")?, row.named("sequence")?, row.named("kind")?, row.named("number")?))
    })?;
    let (chain, sequence, kind, number) = found.ok_or_else(|| Refusal::not_found("There is no such event."))?;
    let delete = Sql::new("DELETE FROM follow_ups WHERE chain_id = ? AND sequence = ?").bind(&chain).bind(&sequence);
    Ok((delete.execute(db)? > 0).then_some((kind, number)))
}

/// Subscriptions that will expire by `day`, with no renewal drafted and nobody content to let them. Soonest first.
pub fn expiring(db: &mut Db, day: Date, most: usize) -> Result<Waiting<(Subject, ())>> {
    let rows = Clause::new(
        "subscriptions w WHERE next_step = 'expiry' AND next_on <= ? \
         AND NOT EXISTS (SELECT 1 FROM accepted_expiries a WHERE a.number = w.number AND a.date = w.next_on) \
         AND NOT EXISTS (SELECT 1 FROM subscriptions n WHERE n.chain_id = w.chain_id AND n.id > w.id \
             AND n.status NOT IN ('canceled', 'closed', 'replaced'))",
    );
    Pile { rows: rows.bind(&day), entry: "w.id", columns: "w.number", order: "w.next_on, w.number" }.load(
        db,
        most,
        |_| Ok(()),
    )
}

/// Holds for the day on which it is now to expire. False if it is not about to.
pub fn accept_expiry(db: &mut Db, number: SubscriptionNumber) -> Result<bool> {
    let sql = Sql::new(
        "INSERT INTO accepted_expiries (number, date) SELECT number, next_on FROM subscriptions \
         WHERE number = ? AND next_step = 'expiry' AND next_on IS NOT NULL \
         ON CONFLICT (number) DO UPDATE SET date = excluded.date",
    );
    Ok(sql.bind(&number).execute(db)? > 0)
}

pub struct OpenAmendment {
    pub order: OrderNumber,
    pub since: Date,
    pub author: Option<String>,
}

/// Those that were opened by `day`, oldest first.
pub fn open_amendments(db: &mut Db, day: Date, most: usize) -> Result<Waiting<(Subject, OpenAmendment)>> {
    let rows = Clause::new("orders w WHERE state = 'open' AND kind = 'amendment' AND created_on <= ?").bind(&day);
    let columns = "w.number, w.created_on, (SELECT name FROM users WHERE id = w.created_by) AS author";
    Pile { rows, entry: "w.entry_id", columns, order: "w.number" }.load(db, most, |row| {
        Ok(OpenAmendment { order: row.named("number")?, since: row.named("created_on")?, author: row.named("author")? })
    })
}

pub fn latest_entries(
    db: &mut Db,
    chains: impl Iterator<Item = ChainId>,
) -> Result<HashMap<ChainId, SubscriptionNumber>> {
    let sql = Sql::new("SELECT chain_id, number FROM subscriptions WHERE").among("chain_id", chains.map(|id| id.0));
    let found = sql.push("ORDER BY chain_id, id").load(db, |row| Ok((row.named("chain_id")?, row.named("number")?)))?;
    Ok(found.into_iter().collect())
}
