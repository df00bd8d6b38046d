use std::str::FromStr;

use crate::{
    billing::InvoiceStatus,
    calendar::Date,
    error::Result,
    ids::{ChainId, CustomerId, InvoiceId, OrderId, SubscriptionNumber},
    money::{Currency, Money},
    store::{
        Db,
        rows::{Row, Sql},
        schema::invoices,
    },
};

const SELECT: &str = "SELECT i.chain_id, i.id, i.serial, i.number, i.date, i.due_date, i.status, i.overdue_from,
        i.is_deferred, i.currency, i.subtotal + i.tax AS total, i.credit_applied + i.paid AS settled,
        c.code, c.name, s.number AS subscription
    FROM invoices i
    LEFT JOIN customers c ON c.id = i.customer_id
    LEFT JOIN subscriptions s ON s.chain_id = i.chain_id AND s.id = i.entry_id
    WHERE";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shown {
    Status(InvoiceStatus),
    Overdue,
}

impl FromStr for Shown {
    type Err = strum::ParseError;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        if word == "overdue" { Ok(Self::Overdue) } else { word.parse().map(Self::Status) }
    }
}

#[derive(Default)]
pub struct InvoiceFilter {
    pub shown: Option<Shown>,
    pub customer: Option<CustomerId>,
}

pub struct InvoiceRow {
    pub chain: ChainId,
    pub id: InvoiceId,
    /// The order of issue.
    pub serial: i64,
    pub number: String,
    pub date: Date,
    pub due_date: Date,
    pub status: InvoiceStatus,
    pub is_overdue: bool,
    pub currency: Currency,
    pub total: Money,
    pub due: Money,
    pub customer_code: String,
    pub customer_name: String,
    pub subscription: SubscriptionNumber,
}

/// Newest first, but the overdue ones longest overdue first. `after` is the serial of the last row seen.
pub fn invoices(
    db: &mut Db,
    filter: &InvoiceFilter,
    today: Date,
    after: Option<i64>,
    limit: i64,
) -> Result<Vec<InvoiceRow>> {
    let sql = Sql::new(SELECT).push("TRUE").push_if("AND i.customer_id = ?", filter.customer.as_ref());
    // As an expression the status has no index, so the customer's, which is far narrower, is used.
    let status = if filter.customer.is_some() { "AND i.status || '' =" } else { "AND i.status =" };
    let newest = |sql: Sql| sql.push("AND i.serial < ? ORDER BY i.serial DESC").bind(&after.unwrap_or(i64::MAX));
    let sql = match filter.shown {
        None => newest(sql),
        Some(Shown::Status(wanted)) => newest(sql.push(status).push("?").bind(&wanted)),
        Some(Shown::Overdue) => longest_overdue(sql.push(status).push("'open'"), today, after),
    };
    sql.push("LIMIT ?").bind(&limit).load(db, |row| read(row, today))
}

fn longest_overdue(sql: Sql, today: Date, after: Option<i64>) -> Sql {
    const SINCE: &str = "COALESCE(i.overdue_from, i.due_date)";
    let last_seen = |columns: &str| format!("(SELECT {columns} FROM invoices i WHERE i.serial = ?)");
    sql.push(&format!("AND {SINCE} <= ? AND (i.overdue_from IS NOT NULL OR i.due_date < ?) AND NOT i.is_deferred"))
        .bind(&today)
        .bind(&today)
        .push_if(&format!("AND {SINCE} >= {}", last_seen(SINCE)), after.as_ref())
        .push_if(&format!("AND ({SINCE}, i.serial) > {}", last_seen(&format!("{SINCE}, i.serial"))), after.as_ref())
        .push(&format!("ORDER BY {SINCE}, i.serial"))
}

/// Those with an item that the order caused, oldest first.
pub fn invoices_of_order(db: &mut Db, chain: ChainId, order: OrderId, today: Date) -> Result<Vec<InvoiceRow>> {
    let caused =
        "i.chain_id = ? AND i.id IN (SELECT invoice_id FROM invoice_items WHERE chain_id = ? AND order_id = ?)";
    let sql = Sql::new(SELECT).push(caused).bind(&chain).bind(&chain).bind(&order);
    sql.push("AND i.number || '' IS NOT NULL ORDER BY i.id").load(db, |row| read(row, today))
}

fn read(row: &Row, today: Date) -> Result<InvoiceRow> {
    let (status, total): (InvoiceStatus, Money) = (row.get(invoices::status)?, row.named("total")?);
    let is_open = status == InvoiceStatus::Open;
    let (due_date, overdue_from): (Date, Option<Date>) =
        (row.get(invoices::due_date)?, row.get(invoices::overdue_from)?);
    let is_late = overdue_from.map_or(due_date < today, |from| from <= today);
    Ok(InvoiceRow {
        chain: row.get(invoices::chain_id)?,
        id: row.get(invoices::id)?,
        serial: row.named("serial")?,
        number: row.named("number")?,
        date: row.get(invoices::date)?,
        due_date,
        status,
        is_overdue: is_open && is_late && !row.named::<bool>("is_deferred")?,
        currency: row.get(invoices::currency)?,
        total,
        due: if is_open { total - row.named("settled")? } else { Money::ZERO },
        customer_code: row.named("code")?,
        customer_name: row.named("name")?,
        subscription: row.named("subscription")?,
    })
}
