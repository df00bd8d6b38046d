use crate::{
    billing::InvoiceStatus,
    calendar::Date,
    error::Result,
    ids::{ChainId, InvoiceId, OrderId, SubscriptionNumber},
    money::{Currency, Money},
    store::{
        Db,
        lists::arranged,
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

/// In the order of `serials`.
pub fn invoices(db: &mut Db, serials: &[i64], today: Date) -> Result<Vec<InvoiceRow>> {
    let found = Sql::new(SELECT).among("i.serial", serials.iter().copied()).load(db, |row| read(row, today))?;
    Ok(arranged(serials, found, |row| row.serial))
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
