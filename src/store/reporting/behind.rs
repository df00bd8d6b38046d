//! What a figure is made of, a page at a time.

use std::collections::HashMap;

use super::{DUE, Requests, overdue_between};
use crate::{
    billing::PostingKind,
    calendar::{Date, Month, add_days},
    error::Result,
    ids::{ChainId, RequestNumber, SubscriptionNumber},
    lifecycle::{RequestState, Status},
    money::{Currency, Money, Percent},
    store::{
        Db,
        figures::Measure,
        rows::{Row, Sql},
        schema::{customers, subscriptions},
    },
};

/// Where a page ended. Each kind of list uses as much of it as it needs.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub day: Option<Date>,
    pub id: i64,
    pub within: i32,
}

#[derive(Clone, Copy)]
pub struct Page {
    pub after: Place,
    pub limit: i64,
}

/// One chain's, invoice's, posting's or request's part in a figure.
pub struct Part {
    pub place: Place,
    pub chain: ChainId,
    pub date: Option<Date>,
    pub invoice: Option<String>,
    pub request: Option<RequestNumber>,
    /// More than one for a chain that has several entries of one status, or ended twice.
    pub count: i64,
    pub amount: Money,
}

fn of_chain(row: &Row) -> Result<Part> {
    let (chain, amount): (ChainId, _) = (row.named("chain_id")?, row.named("amount")?);
    let place = Place { id: chain.0, ..Place::default() };
    Ok(Part { place, chain, date: None, invoice: None, request: None, count: 1, amount })
}

/// The chains that add to a measure over these months. With `by_amount`, those that add money, and not a count.
pub fn figures(
    db: &mut Db,
    (currency, offer): (Currency, Option<&String>),
    (measure, detail, by_amount): (Measure, Option<&String>, bool),
    (first, last): (Month, Month),
    page: Page,
) -> Result<Vec<Part>> {
    let sql = Sql::new(
        "SELECT chain_id, CAST(SUM(tally) AS BIGINT) AS tally, CAST(SUM(amount) AS BIGINT) AS amount FROM chain_figures \
         WHERE measure = ? AND currency = ? AND chain_id > ? AND month BETWEEN ? AND ?",
    );
    let sql = sql.bind(&measure).bind(&currency).bind(&page.after.id).bind(&first).bind(&last);
    let sql = sql.push_if("AND detail = ?", detail).push_if("AND offer = ?", offer).push("GROUP BY chain_id");
    let sql = sql.push(if by_amount { "HAVING SUM(amount) <> 0" } else { "HAVING SUM(tally) <> 0" });
    let sql = sql.push("ORDER BY chain_id LIMIT ?").bind(&page.limit);
    sql.load(db, |row| Ok(Part { count: row.named("tally")?, ..of_chain(row)? }))
}

/// What is read of each posting.
#[derive(Clone, Copy)]
pub enum Column {
    Receivable,
    Balance,
    Tax,
    Amount,
    /// The amount without its tax.
    Net,
}

impl Column {
    fn sql(self) -> &'static str {
        match self {
            Self::Receivable => "receivable",
            Self::Balance => "balance",
            Self::Tax => "tax",
            Self::Amount => "amount",
            Self::Net => "CASE WHEN kind = 'credited' THEN -amount ELSE amount END - tax",
        }
    }
}

/// The postings of one kind that count in these months.
pub fn postings(
    db: &mut Db,
    currency: Currency,
    (kind, tax_rate, column): (PostingKind, Option<Percent>, Column),
    (first, last): (Month, Month),
    Page { after, limit }: Page,
) -> Result<Vec<Part>> {
    let (column, day) = (column.sql(), "COALESCE(booked_on, date)");
    let from = after.day.unwrap_or_default().max(first.first_day());
    let sql = Sql::new(format!(
        "SELECT chain_id, id, date, {day} AS day, {column} AS amount, \
         (SELECT number FROM invoices i WHERE i.chain_id = p.chain_id AND i.id = p.invoice_id) AS invoice \
         FROM postings p WHERE kind = ? AND currency = ? AND ({day}, chain_id, id) > (?, ?, ?) \
         AND {day} BETWEEN ? AND ? AND {column} <> 0"
    ));
    let sql = sql.bind(&kind).bind(&currency).bind(&from).bind(&after.id).bind(&after.within);
    let sql = sql.bind(&from).bind(&last.last_day()).push_if("AND tax_rate = ?", tax_rate.as_ref());
    sql.push(&format!("ORDER BY {day}, chain_id, id LIMIT ?")).bind(&limit).load(db, |row| {
        let part = of_chain(row)?;
        let place = Place { day: row.named("day")?, within: row.named("id")?, ..part.place };
        Ok(Part { place, date: row.named("date")?, invoice: row.named("invoice")?, ..part })
    })
}

/// The chains that owed money, or held a balance, at the end of a month.
pub fn holdings(db: &mut Db, currency: Currency, column: Column, month: Month, page: Page) -> Result<Vec<Part>> {
    let column = column.sql();
    let sql = Sql::new(format!(
        "SELECT chain_id, CAST(SUM({column}) AS BIGINT) AS amount FROM postings WHERE chain_id > ? AND currency || '' = ? \
         AND COALESCE(booked_on, date) <= ? GROUP BY chain_id HAVING SUM({column}) <> 0 ORDER BY chain_id LIMIT ?"
    ));
    sql.bind(&page.after.id).bind(&currency).bind(&month.last_day()).bind(&page.limit).load(db, of_chain)
}

/// Each with the day on which it fell overdue.
pub fn overdue(db: &mut Db, of: (Currency, Option<&String>), days: (Date, Date), page: Page) -> Result<Vec<Part>> {
    let select = format!("SELECT i.chain_id, i.serial, i.number, i.overdue_from, i.due_date, {DUE} AS amount");
    let sql = overdue_between(Sql::new(select), of, days).push("AND i.serial > ? ORDER BY i.serial LIMIT ?");
    sql.bind(&page.after.id).bind(&page.limit).load(db, |row| {
        let date = row.named::<Option<Date>>("overdue_from")?.or(Some(add_days(row.named("due_date")?, 1)));
        let place = Place { id: row.named("serial")?, ..Place::default() };
        Ok(Part { place, date, invoice: row.named("number")?, ..of_chain(row)? })
    })
}

pub fn requests(db: &mut Db, requests: &Requests, state: Option<RequestState>, page: Page) -> Result<Vec<Part>> {
    let sql = requests.matching("SELECT chain_id, number, requested_on, amount");
    let sql = sql.push_if("AND state = ?", state.as_ref()).push("AND number > ? ORDER BY number LIMIT ?");
    sql.bind(&page.after.id).bind(&page.limit).load(db, |row| {
        let number: RequestNumber = row.named("number")?;
        let place = Place { id: number.0, ..Place::default() };
        Ok(Part { place, date: row.named("requested_on")?, request: Some(number), ..of_chain(row)? })
    })
}

/// A chain as it is today.
#[derive(Clone)]
pub struct Holder {
    pub number: SubscriptionNumber,
    pub status: Status,
    pub offer: String,
    pub currency: Currency,
    pub customer_code: String,
    pub customer_name: String,
}

/// The entry of each chain that is in service, or else its latest.
pub fn holders(db: &mut Db, parts: &[Part]) -> Result<HashMap<ChainId, Holder>> {
    let sql = Sql::new(
        "SELECT s.chain_id, s.number, s.status, s.offer, s.currency, c.code, c.name \
         FROM subscriptions s CROSS JOIN customers c WHERE c.id = s.customer_id AND s.status <> 'replaced' AND",
    );
    let sql = sql.among("s.chain_id", parts.iter().map(|part| part.chain.0)).push("ORDER BY s.entitled, s.id");
    let found = sql.load(db, |row| {
        let holder = Holder {
            number: row.get(subscriptions::number)?,
            status: row.get(subscriptions::status)?,
            offer: row.get(subscriptions::offer)?,
            currency: row.get(subscriptions::currency)?,
            customer_code: row.get(customers::code)?,
            customer_name: row.get(customers::name)?,
        };
        Ok((row.get(subscriptions::chain_id)?, holder))
    })?;
    Ok(found.into_iter().collect())
}
