//! Reads invoices, with their items, payments and adjustments.

use super::pick::{Loaded, Parent, Pick};
use crate::{
    billing::{Adjustment, Buyer, Invoice, Item, Payment, Portion, Span},
    calendar::Days,
    error::Result,
    ids::AdjustmentId,
    store::{
        Db,
        rows::Row,
        schema::{adjustment_portions as portions, adjustments, invoice_items as items, invoices, payments},
    },
};

const INVOICES: Parent = Parent {
    from: "invoices p",
    link: "invoice_id",
    listed: "p.number IS NOT NULL",
    in_play_index: Some("invoices_in_play"),
};

pub fn load(db: &mut Db, pick: Pick) -> Result<Loaded<Invoice>> {
    let mut loaded = pick.parents(db, &INVOICES, invoice)?;
    pick.children(db, &INVOICES, &mut loaded, ("invoice_items", "position"), add_item)?;
    pick.children(db, &INVOICES, &mut loaded, ("payments", "id"), add_payment)?;
    pick.children(db, &INVOICES, &mut loaded, ("adjustments", "id"), add_adjustment)?;
    if loaded.values().any(|invoice| !invoice.adjustments.is_empty()) {
        pick.children(db, &INVOICES, &mut loaded, ("adjustment_portions", "position"), add_portion)?;
    }
    Ok(loaded)
}

fn invoice(row: &Row) -> Result<Invoice> {
    Ok(Invoice {
        id: row.get(invoices::id)?,
        number: row.get(invoices::number)?,
        kind: row.get(invoices::kind)?,
        entry: row.get(invoices::entry_id)?,
        customer: row.get(invoices::customer_id)?,
        seller: row.get(invoices::seller_id)?,
        date: row.get(invoices::date)?,
        due_date: row.get(invoices::due_date)?,
        status: row.get(invoices::status)?,
        renews_from: row.get(invoices::renews_from)?,
        subtotal: row.get(invoices::subtotal)?,
        tax: row.get(invoices::tax)?,
        credit_applied: row.get(invoices::credit_applied)?,
        paid: row.get(invoices::paid)?,
        overdue_from: row.get(invoices::overdue_from)?,
        last_attempt_on: row.get(invoices::last_attempt_on)?,
        retries_stopped: row.get(invoices::retries_stopped)?,
        deferred: row.get(invoices::is_deferred)?,
        reissue_of: row.get(invoices::reissue_of)?,
        reissued_as: row.get(invoices::reissued_as)?,
        buyer: Buyer {
            name: row.get(invoices::buyer_name)?,
            address: row.get(invoices::buyer_address)?,
            tax_id: row.get(invoices::buyer_tax_id)?,
            tax_note: row.get(invoices::tax_note)?,
            po_number: row.get(invoices::po_number)?,
            shipping_address: row.get(invoices::shipping_address)?,
            format: row.get(invoices::format)?,
        },
        items: Vec::new(),
        payments: Vec::new(),
        adjustments: Vec::new(),
    })
}

fn add_item(invoice: &mut Invoice, row: &Row) -> Result<()> {
    invoice.items.push(Item {
        kind: row.get(items::kind)?,
        line: row.get(items::line_id)?,
        line_key: row.get(items::line_key)?,
        product: row.get(items::product)?,
        description: row.get(items::description)?,
        days: Days::new(row.get(items::start_date)?, row.get(items::end_date)?),
        period: Days::new(row.get(items::period_start)?, row.get(items::period_end)?),
        quantity: row.get(items::quantity)?,
        unit_price: row.get(items::unit_price)?,
        discount: row.get(items::discount)?,
        amount: row.get(items::amount)?,
        tax_rate: row.get(items::tax_rate)?,
        order: row.get(items::order_id)?,
        credits: row.get(items::credits_invoice_id)?,
        span: span(row)?,
    });
    Ok(())
}

fn span(row: &Row) -> Result<Option<Span>> {
    let Some(end) = row.get(items::span_end)? else { return Ok(None) };
    let (amount, credited) = (row.named("span_amount")?, row.named("span_credited")?);
    Ok(Some(Span { end, amount, credited, outdated: row.named("span_outdated")? }))
}

fn add_payment(invoice: &mut Invoice, row: &Row) -> Result<()> {
    invoice.payments.push(Payment {
        id: row.get(payments::id)?,
        attempt: row.get(payments::attempt_id)?,
        date: row.get(payments::date)?,
        amount: row.get(payments::amount)?,
        status: row.get(payments::status)?,
        token: row.get(payments::token)?,
        capture_later: row.get(payments::capture_later)?,
        in_flight: row.get(payments::in_flight)?,
        decline: row.get(payments::decline)?,
        reference: row.get(payments::reference)?,
        refunded: row.get(payments::refunded)?,
    });
    Ok(())
}

fn add_adjustment(invoice: &mut Invoice, row: &Row) -> Result<()> {
    invoice.adjustments.push(Adjustment {
        id: row.get(adjustments::id)?,
        number: Some(row.get(adjustments::number)?),
        kind: row.get(adjustments::kind)?,
        state: row.get(adjustments::state)?,
        date: row.get(adjustments::date)?,
        amount: row.get(adjustments::amount)?,
        tax: row.get(adjustments::tax)?,
        from_worth: row.get(adjustments::from_worth)?,
        from_balance: row.get(adjustments::from_balance)?,
        line_key: row.get(adjustments::line_key)?,
        note: row.get(adjustments::note)?,
        portions: Vec::new(),
    });
    Ok(())
}

fn add_portion(invoice: &mut Invoice, row: &Row) -> Result<()> {
    let id: AdjustmentId = row.get(portions::adjustment_id)?;
    if let Some(adjustment) = invoice.adjustments.iter_mut().find(|adjustment| adjustment.id == id) {
        let (payment, amount) = (row.get(portions::payment_id)?, row.get(portions::amount)?);
        adjustment.portions.push(Portion { payment, amount });
    }
    Ok(())
}
