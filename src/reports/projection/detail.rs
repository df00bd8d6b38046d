//! Each future invoice, by subscription and then by date. A page runs only the chains that it shows.

use std::{fmt, str::FromStr};

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use super::{Batch, CHAINS_AT_ONCE, billable};
use crate::{
    app::App,
    billing::{Invoice, Item},
    error::Result,
    ids::ChainId,
    lifecycle::Chain,
    reports::{Amount, Scope},
    store::Db,
};

/// A page that finds little stops after this many chains, and says where to go on.
const MOST_CHAINS_FOR_A_PAGE: i64 = 10_000;

#[derive(Serialize, ToSchema)]
pub struct FutureInvoice {
    pub date: NaiveDate,
    /// Today's number, if the entry will have been replaced by then.
    pub subscription: String,
    pub customer: String,
    pub customer_name: String,
    pub currency: &'static str,
    pub items: Vec<FutureItem>,
    pub subtotal: Amount,
    pub tax: Amount,
    pub total: Amount,
}

#[derive(Serialize, ToSchema)]
pub struct FutureItem {
    pub line: Option<String>,
    /// Null for a one-off charge.
    pub product: Option<String>,
    pub description: String,
    pub start: NaiveDate,
    /// The first day not covered.
    pub end: NaiveDate,
    pub quantity: i64,
    /// Before tax, and negative for a credit.
    pub amount: Amount,
}

/// The chain to go on with, and how many of its invoices have been given.
#[derive(Clone, Copy, Default)]
pub struct Cursor(u32, u32);

impl FromStr for Cursor {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let (chain, given) = text.split_once('.').ok_or(())?;
        Ok(Self(chain.parse().map_err(drop)?, given.parse().map_err(drop)?))
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

pub struct Invoices {
    pub rows: Vec<FutureInvoice>,
    pub next: Option<Cursor>,
}

pub fn invoices(app: &App, db: &mut Db, scope: &Scope, start: Cursor, limit: usize) -> Result<Invoices> {
    let (billable, days) = (billable(scope), (scope.book.today, scope.to.last_day()));
    let has_product = |invoice: &Invoice| invoice.items.iter().any(|item| item.product == scope.product);
    let is_wanted = |it: &&Invoice| it.date >= scope.from.first_day() && (scope.product.is_none() || has_product(it));
    let (mut rows, mut last, mut chains_run) = (Vec::new(), ChainId(i64::from(start.0) - 1), 0);
    while chains_run < MOST_CHAINS_FOR_A_PAGE {
        // Most chains have several invoices, so a few are enough at first.
        let wanted = chains_run.max(limit as i64 / 8 + 1).min(CHAINS_AT_ONCE);
        let ids = billable.after(db, last, days.1, wanted)?;
        let batch = Batch::load(app, db, &ids)?;
        for (chain, id) in batch.chains.iter().zip(&ids) {
            let (id, projected) = (id.0 as u32, batch.project(chain, days, scope.customer));
            let given = if id == start.0 { start.1 as usize } else { 0 };
            for (position, invoice) in projected.iter().filter(is_wanted).enumerate().skip(given) {
                if rows.len() == limit {
                    return Ok(Invoices { rows, next: Some(Cursor(id, position as u32)) });
                }
                rows.push(row(scope, &batch, chain, invoice));
            }
        }
        match ids.last() {
            Some(&id) if ids.len() as i64 == wanted => (last, chains_run) = (id, chains_run + wanted),
            _ => return Ok(Invoices { rows, next: None }),
        }
    }
    Ok(Invoices { rows, next: Some(Cursor(last.0 as u32 + 1, 0)) })
}

fn row(scope: &Scope, batch: &Batch, chain: &Chain, invoice: &Invoice) -> FutureInvoice {
    let (entry, customer) = (chain.entry(invoice.entry).unwrap_or(chain.current()), batch.customer(invoice.customer));
    let item = |item: &Item| FutureItem {
        line: item.line_key.clone(),
        product: item.product.clone(),
        description: item.description.clone(),
        start: item.days.start,
        end: item.days.end,
        quantity: item.quantity,
        amount: scope.amount(item.amount),
    };
    FutureInvoice {
        date: invoice.date,
        subscription: entry.number.unwrap_or_default().to_string(),
        customer: customer.code.clone(),
        customer_name: customer.name.clone(),
        currency: scope.currency.code(),
        items: invoice.items.iter().map(item).collect(),
        subtotal: scope.amount(invoice.subtotal),
        tax: scope.amount(invoice.tax),
        total: scope.amount(invoice.total()),
    }
}
