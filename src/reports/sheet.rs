//! A report's rows as CSV, with the API's names for its columns.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{month_end::MonthEnd, projection::FutureInvoice};
use crate::{error::Result, spreadsheet::Sheet};

pub const DETAIL_COLUMNS: &[&str] =
    &["date", "subscription", "customer", "customer_name", "currency", "items", "subtotal", "tax", "total"];

/// A field that holds counts becomes a column for each of them: `statuses.active`.
pub fn of(rows: &impl Serialize) -> Result<Vec<u8>> {
    let rows: Vec<Map<String, Value>> = serde_json::from_value(serde_json::to_value(rows)?)?;
    let mut columns: Vec<(&String, Option<&String>)> = Vec::new();
    for (name, value) in rows.first().into_iter().flatten() {
        let mut inner: Vec<_> = rows.iter().filter_map(|row| row[name].as_object()).flat_map(Map::keys).collect();
        inner.sort();
        inner.dedup();
        columns.extend(inner.into_iter().map(|key| (name, Some(key))));
        columns.extend((!value.is_object()).then_some((name, None)));
    }
    let title = |&(name, key): &(&String, Option<&String>)| key.map_or(name.clone(), |key| format!("{name}.{key}"));
    let mut header: Vec<String> = columns.iter().map(title).collect();
    if header.is_empty() {
        header.push("month".to_owned());
    }
    let mut sheet = Sheet::new(Vec::new(), &header.iter().map(String::as_str).collect::<Vec<_>>())?;
    for row in &rows {
        sheet.row(columns.iter().map(|&(name, key)| match (key, &row[name]) {
            (Some(key), counts) => counts[key].as_i64().unwrap_or_default().to_string(),
            (None, Value::String(text)) => text.clone(),
            (None, Value::Null) => String::new(),
            (None, other) => other.to_string(),
        }))?;
    }
    Ok(sheet.finish()?)
}

/// A row for each line of each month.
pub fn of_month_end(months: &[MonthEnd]) -> Result<Vec<u8>> {
    let mut rows = Vec::new();
    for MonthEnd { month, currency, closed, lines, .. } in months {
        rows.extend(lines.iter().map(|line| {
            json!({
                "month": month, "currency": currency, "closed": closed, "account": line.account,
                "tax_rate": line.tax_rate.map(|rate| rate.to_string()), "line": line.line, "amount": line.amount,
            })
        }));
    }
    of(&rows)
}

/// A piece of the projection's detail, which is written a page at a time.
pub fn of_invoices(invoices: &[FutureInvoice], is_first: bool) -> Result<Vec<u8>> {
    let mut sheet = if is_first { Sheet::new(Vec::new(), DETAIL_COLUMNS)? } else { Sheet::continuing(Vec::new()) };
    for invoice in invoices {
        let plain = |amount: super::Amount| amount.currency.plain(amount.money);
        let items = invoice.items.iter().map(|item| format!("{} {}", item.description, plain(item.amount)));
        sheet.row([
            invoice.date.to_string(),
            invoice.subscription.clone(),
            invoice.customer.clone(),
            invoice.customer_name.clone(),
            invoice.currency.to_owned(),
            items.collect::<Vec<_>>().join(" | "),
            plain(invoice.subtotal),
            plain(invoice.tax),
            plain(invoice.total),
        ])?;
    }
    Ok(sheet.finish()?)
}
