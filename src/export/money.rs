//! Invoices, their items, and the money that moved for them.

use std::collections::HashMap;

use super::{Kind, Out, cell};
use crate::{
    billing::Invoice,
    error::Result,
    ids::ChainId,
    money::Currency,
    store::{Db, chains, customers},
};

pub const INVOICES: &str = "number kind subscription customer customer_name date due_date status currency subtotal \
    tax total credit_applied paid refunded due po_number customer_tax_id";
pub const ITEMS: &str = "invoice subscription date kind line product description start end quantity unit_price \
    discount amount tax_rate currency";
pub const PAYMENTS: &str = "invoice subscription customer date kind status amount currency reference";

pub fn write(db: &mut Db, kind: Kind, ids: &[ChainId], out: &mut Out) -> Result<()> {
    let chains = chains::load_whole(db, ids)?;
    let buyers: Vec<_> = chains.iter().flat_map(|chain| &chain.invoices).map(|invoice| invoice.customer).collect();
    let codes: HashMap<_, _> = customers::by_ids(db, &buyers)?.into_iter().map(|it| (it.id, it.code)).collect();
    for chain in &chains {
        for invoice in &chain.invoices {
            let Some(number) = &invoice.number else { continue };
            let subscription = cell(chain.entry(invoice.entry).and_then(|entry| entry.number));
            let customer = cell(codes.get(&invoice.customer));
            let issued = Issued { invoice, currency: chain.currency, number, subscription, customer };
            match kind {
                Kind::InvoiceItems => issued.write_items(out)?,
                Kind::Payments => issued.write_payments(out)?,
                _ => issued.write(out)?,
            }
        }
    }
    Ok(())
}

struct Issued<'a> {
    invoice: &'a Invoice,
    currency: Currency,
    number: &'a str,
    subscription: String,
    customer: String,
}

impl Issued<'_> {
    fn write(self, out: &mut Out) -> Result<()> {
        let Self { invoice: it, currency, number, subscription, customer } = self;
        let who = [number.to_owned(), it.kind.to_string(), subscription, customer, it.buyer.name.clone()];
        let state = [it.date.to_string(), it.due_date.to_string(), it.status.to_string(), currency.to_string()];
        let sums = [it.subtotal, it.tax, it.total(), it.credit_applied, it.paid, it.refunded(), it.due()];
        let rest = [cell(it.buyer.po_number.as_ref()), cell(it.buyer.tax_id.as_ref())];
        Ok(out.row(who.into_iter().chain(state).chain(sums.map(|sum| currency.plain(sum))).chain(rest))?)
    }

    fn write_items(self, out: &mut Out) -> Result<()> {
        for item in &self.invoice.items {
            out.row([
                self.number.to_owned(),
                self.subscription.clone(),
                self.invoice.date.to_string(),
                item.kind.to_string(),
                cell(item.line_key.as_ref()),
                cell(item.product.as_ref()),
                item.description.clone(),
                item.days.start.to_string(),
                item.days.end.to_string(),
                item.quantity.to_string(),
                self.currency.plain(item.unit_price),
                item.discount.to_string(),
                self.currency.plain(item.amount),
                item.tax_rate.to_string(),
                self.currency.to_string(),
            ])?;
        }
        Ok(())
    }

    fn write_payments(self, out: &mut Out) -> Result<()> {
        let payments = self.invoice.payments.iter().map(|it| {
            let kind = if it.token.is_some() { "card" } else { "offline" };
            (it.date, kind, it.status.as_str(), it.amount, &it.reference)
        });
        let adjustments = self.invoice.adjustments.iter();
        let adjustments = adjustments.map(|it| (it.date, it.kind.as_str(), it.state.as_str(), it.amount, &it.number));
        for (date, kind, status, amount, reference) in payments.chain(adjustments) {
            let (date, amount) = (date.to_string(), self.currency.plain(amount));
            let (currency, reference) = (self.currency.code(), reference.as_deref().unwrap_or_default());
            out.row([
                self.number,
                &self.subscription,
                &self.customer,
                &date,
                kind,
                status,
                &amount,
                currency,
                reference,
            ])?;
        }
        Ok(())
    }
}
