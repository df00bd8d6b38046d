//! The latest of what one customer has, for their page.

use diesel::prelude::*;

use super::{
    Db, parse,
    schema::{invoices, subscriptions},
};
use crate::{
    billing::InvoiceStatus,
    calendar::{Date, add_days},
    error::Result,
    ids::{CustomerId, SubscriptionNumber},
    lifecycle::{Next, Status},
    money::{Currency, Money},
};

pub struct HeldSubscription {
    pub number: SubscriptionNumber,
    pub offer: String,
    pub status: Status,
    pub currency: Currency,
    pub mrr: Money,
    pub next: Next,
}

type SubscriptionRow = (i64, String, String, String, i64, String, Option<Date>);

/// Newest first, without the entries that others replaced.
pub fn subscriptions(db: &mut Db, customer: CustomerId, limit: i64) -> Result<Vec<HeldSubscription>> {
    use subscriptions::dsl as s;
    let rows: Vec<SubscriptionRow> = subscriptions::table
        .filter(s::customer_id.eq(customer.0).and(s::status.ne(Status::Replaced.as_str())))
        .select((s::number, s::offer, s::status, s::currency, s::mrr, s::next_step, s::next_on))
        .order(s::number.desc())
        .limit(limit)
        .load(db)?;
    let held = rows.into_iter().map(|(number, offer, status, currency, mrr, step, on)| {
        let (status, currency, next) = (parse(&status)?, parse(&currency)?, Next { step: parse(&step)?, on });
        Ok(HeldSubscription { number: SubscriptionNumber(number), offer, status, currency, mrr: Money(mrr), next })
    });
    held.collect()
}

pub struct HeldInvoice {
    pub number: String,
    pub date: Date,
    pub status: InvoiceStatus,
    pub is_overdue: bool,
    pub currency: Currency,
    pub total: Money,
}

type InvoiceRow = (Option<String>, Date, Date, Option<Date>, bool, String, String, i64, i64);

/// Newest first.
pub fn invoices(db: &mut Db, customer: CustomerId, today: Date, limit: i64) -> Result<Vec<HeldInvoice>> {
    use invoices::dsl as i;
    let rows: Vec<InvoiceRow> = invoices::table
        .filter(i::customer_id.eq(customer.0).and(i::serial.is_not_null()))
        .select((
            i::number,
            i::date,
            i::due_date,
            i::overdue_from,
            i::is_deferred,
            i::status,
            i::currency,
            i::subtotal,
            i::tax,
        ))
        .order(i::serial.desc())
        .limit(limit)
        .load(db)?;
    let held =
        rows.into_iter().map(|(number, date, due, overdue_from, is_deferred, status, currency, subtotal, tax)| {
            Ok(HeldInvoice {
                number: number.unwrap_or_default(),
                date,
                status: parse(&status)?,
                is_overdue: !is_deferred && overdue_from.unwrap_or(add_days(due, 1)) <= today,
                currency: parse(&currency)?,
                total: Money(subtotal + tax),
            })
        });
    held.collect()
}
