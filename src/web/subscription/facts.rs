//! The column beside the page.

use super::Record;
use crate::{
    calendar::{Date, add_days, show},
    ids::OrderNumber,
    lifecycle::{AccessPoint, PaymentMethod, Phase, TaxControl},
    wording::{self, Mark},
};

#[derive(Default)]
pub struct Fact {
    pub name: &'static str,
    pub value: String,
    pub note: String,
    pub href: Option<String>,
    pub is_locked: bool,
}

fn fact(name: &'static str, value: impl ToString) -> Option<Fact> {
    Some(Fact { name, value: value.to_string(), ..Fact::default() })
}

fn noted(name: &'static str, value: impl ToString, note: impl ToString) -> Option<Fact> {
    Some(Fact { note: note.to_string(), ..fact(name, value)? })
}

fn last_day(end: Date) -> String {
    show(add_days(end, -1))
}

pub fn details(record: &Record, order: Option<OrderNumber>) -> Vec<Fact> {
    let (ctx, entry) = (record.ctx(), record.entry());
    let periods = entry.periods(ctx.catalog).filter(|_| entry.is_billing() && !entry.is_in_trial(ctx.today));
    let facts = [
        entry.details.name.as_ref().and_then(|name| fact("Name", name)),
        noted("Offer", ctx.catalog.offer_name(&entry.offer), &entry.offer),
        entry.campaign.as_ref().and_then(|given| fact("Campaign", wording::campaign(ctx.catalog, given))),
        fact("MRR", record.money(entry.mrr)),
        fact("Access", if entry.entitled { "Entitled" } else { "Not entitled" }),
        periods.and_then(|periods| fact("Current period", periods.holding(ctx.today)?)),
        fact("Start", entry.start_date.map_or("When it is activated".to_owned(), show)),
        entry.trial_end.filter(|_| entry.is_in_trial(ctx.today)).and_then(|end| fact("Trial until", last_day(end))),
        entry.end_date.and_then(|end| noted("End date", show(end), format!("Last day {}", last_day(end)))),
        fact("Renewal", entry.renewal.label()),
        order.and_then(|number| Some(Fact { href: Some(format!("/orders/{number}")), ..fact("Order", number)? })),
        entry.details.external_id.as_ref().and_then(|id| fact("External id", id)),
    ];
    facts.into_iter().flatten().collect()
}

pub fn billing(record: &Record) -> Vec<Fact> {
    let (entry, customer) = (record.entry(), record.customer());
    let expiry = match &entry.payment_method {
        Some(PaymentMethod::Card { details: Some(card), .. }) => {
            add_days(card.expires_on, -1).format("Expires %m/%Y").to_string()
        }
        _ => String::new(),
    };
    let unbilled = entry.unbilled_charges.iter().map(|charge| {
        noted("Not yet billed", record.money(charge.amount), format!("{}, on the next invoice", charge.description))
    });
    let facts = [
        noted("Payment method", wording::payment_method(entry.payment_method.as_ref()), expiry),
        entry.billed_until.and_then(|end| fact("Billed through", last_day(end))),
        entry.billing_day.and_then(|day| fact("Billing day", day)),
        noted(
            "Credit balance",
            record.money(entry.balance),
            if entry.balance.is_positive() { "Used on the next invoice" } else { "" },
        ),
        fact("Invoices go to", customer.email.as_deref().unwrap_or("Nobody: the customer has no email")),
        entry.details.invoice_format.and_then(|format| fact("Invoice format", format.label())),
        entry.details.po_number.as_ref().and_then(|number| fact("PO number", number)),
        entry.details.shipping_address.as_ref().and_then(|address| fact("Ship to", address)),
        tax_control(record),
    ];
    facts.into_iter().chain(unbilled).flatten().collect()
}

fn tax_control(record: &Record) -> Option<Fact> {
    let value = match record.entry().tax_control {
        TaxControl::Standard => format!("Standard, {}%", record.customer().tax_rate),
        TaxControl::Exempt => "Exempt".to_owned(),
    };
    if record.entry().phase == Phase::Draft {
        return noted("Tax control", value, "Locks when it is activated.");
    }
    Some(Fact { is_locked: true, ..noted("Tax control", value, "Locked: it can only change in a draft.")? })
}

pub struct AccessRow {
    pub code: String,
    pub span: String,
    pub state: Mark,
}

pub fn access_points(record: &Record) -> Vec<AccessRow> {
    let (entry, today) = (record.entry(), record.ctx().today);
    let row = |point: &AccessPoint| AccessRow {
        code: point.code.clone(),
        span: match (point.start, point.end) {
            (_, Some(end)) => format!("Ended {}", show(end)),
            (Some(start), None) => format!("From {}", show(start)),
            (None, None) => "From the start".to_owned(),
        },
        state: Mark::access(entry.entitled && point.end.is_none_or(|end| today < end)),
    };
    entry.access_points.iter().map(row).collect()
}
