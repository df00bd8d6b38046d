//! What a list shows of each subscription, and what an export adds.

use std::collections::HashMap;

use chrono::NaiveDateTime;

use super::keyset::arranged;
use crate::{
    calendar::Date,
    error::Result,
    ids::{ChainId, EntryId, SubscriptionNumber},
    lifecycle::{LineState, Next, Origin, PaymentKind, Status},
    money::{Currency, Money},
    store::{
        Db,
        rows::Sql,
        schema::{customers, lines, subscription_terms as terms, subscriptions as s},
    },
};

pub struct SubscriptionRow {
    pub number: SubscriptionNumber,
    pub chain: ChainId,
    pub entry: EntryId,
    pub customer_code: String,
    pub customer_name: String,
    pub offer: String,
    pub status: Status,
    pub user_status: Option<String>,
    pub currency: Currency,
    pub mrr: Money,
    pub next: Next,
    pub start_date: Option<Date>,
    pub end_date: Option<Date>,
    pub ended_on: Option<Date>,
    pub changed_at: NaiveDateTime,
    pub replaced_by: Option<SubscriptionNumber>,
}

/// In the order of `numbers`.
pub fn rows(db: &mut Db, numbers: &[i64]) -> Result<Vec<SubscriptionRow>> {
    let sql = Sql::new(
        "SELECT s.number, s.chain_id, s.id, c.code, c.name, s.offer, s.status, s.user_status, s.currency, s.mrr, \
         s.next_step, s.next_on, s.start_date, s.end_date, s.ended_on, s.changed_at, \
         CASE WHEN s.status = 'replaced' THEN (SELECT n.number FROM subscription_terms t CROSS JOIN subscriptions n \
         WHERE t.chain_id = s.chain_id AND t.id = s.id AND n.chain_id = t.chain_id AND n.id = t.replaced_by) END AS heir \
         FROM subscriptions s CROSS JOIN customers c WHERE c.id = s.customer_id AND",
    );
    let found = sql.among("s.number", numbers.iter().copied()).load(db, |row| {
        Ok(SubscriptionRow {
            number: row.get(s::number)?,
            chain: row.get(s::chain_id)?,
            entry: row.get(s::id)?,
            customer_code: row.get(customers::code)?,
            customer_name: row.get(customers::name)?,
            offer: row.get(s::offer)?,
            status: row.get(s::status)?,
            user_status: row.get(s::user_status)?,
            currency: row.get(s::currency)?,
            mrr: row.get(s::mrr)?,
            next: Next { step: row.get(s::next_step)?, on: row.get(s::next_on)? },
            start_date: row.get(s::start_date)?,
            end_date: row.get(s::end_date)?,
            ended_on: row.get(s::ended_on)?,
            changed_at: row.get(s::changed_at)?,
            replaced_by: row.named("heir")?,
        })
    })?;
    Ok(arranged(numbers, found, |row| row.number.0))
}

pub struct Particulars {
    pub email: Option<String>,
    pub origin: Origin,
    pub payment: Option<PaymentKind>,
    pub entitled: bool,
    pub end_reason: Option<String>,
    pub name: Option<String>,
    pub po_number: Option<String>,
    pub external_id: Option<String>,
}

pub fn particulars(db: &mut Db, numbers: &[i64]) -> Result<HashMap<SubscriptionNumber, Particulars>> {
    let sql = Sql::new(
        "SELECT s.number, c.email, s.created_from, s.payment_kind, s.entitled, s.end_reason, t.name, t.po_number, \
         s.external_id FROM subscriptions s CROSS JOIN customers c CROSS JOIN subscription_terms t \
         WHERE c.id = s.customer_id AND t.chain_id = s.chain_id AND t.id = s.id AND",
    );
    let found = sql.among("s.number", numbers.iter().copied()).load(db, |row| {
        let number = row.get(s::number)?;
        let particulars = Particulars {
            email: row.get(customers::email)?,
            origin: row.get(s::created_from)?,
            payment: row.get(s::payment_kind)?,
            entitled: row.get(s::entitled)?,
            end_reason: row.get(s::end_reason)?,
            name: row.get(terms::name)?,
            po_number: row.get(terms::po_number)?,
            external_id: row.get(s::external_id)?,
        };
        Ok((number, particulars))
    })?;
    Ok(found.into_iter().collect())
}

pub struct LineRow {
    pub key: String,
    pub product: String,
    pub state: LineState,
    pub quantity: i64,
    pub unit_price: Money,
}

pub fn lines(db: &mut Db, numbers: &[i64]) -> Result<HashMap<SubscriptionNumber, Vec<LineRow>>> {
    let sql = Sql::new(
        "SELECT s.number, l.line_key, l.product, l.state, l.quantity, l.unit_price \
         FROM subscriptions s CROSS JOIN lines l WHERE l.chain_id = s.chain_id AND l.entry_id = s.id AND",
    );
    let mut found: HashMap<_, Vec<_>> = HashMap::new();
    sql.among("s.number", numbers.iter().copied()).push("ORDER BY l.position").each(db, &mut |row| {
        found.entry(row.get(s::number)?).or_default().push(LineRow {
            key: row.get(lines::line_key)?,
            product: row.get(lines::product)?,
            state: row.get(lines::state)?,
            quantity: row.get(lines::quantity)?,
            unit_price: row.get(lines::unit_price)?,
        });
        Ok(())
    })?;
    Ok(found)
}
