//! The rows that an invoice is kept in.

use super::save::Owner;
use crate::{
    billing::{Adjustment, Invoice, Item, Payment},
    ids::{ChainId, InvoiceId},
    lifecycle::Chain,
    store::rows::{Record, record},
};

/// Whether it is loaded with its chain.
pub fn is_in_play(chain: &Chain, invoice: &Invoice) -> bool {
    invoice.is_in_play(chain.day)
        || chain.requests.iter().any(|request| request.is_waiting() && request.invoice == Some(invoice.id))
}

/// `serial` is for an invoice that takes its number in this save.
pub fn add(out: &mut Vec<Record>, owner: Owner, invoice: &Invoice, in_play: bool, serial: Option<i64>) {
    let (chain, buyer) = (owner.chain, &invoice.buyer);
    out.push(record!(invoices [chain_id: chain, id: invoice.id] {
        number: invoice.number,
        serial: serial,
        kind: invoice.kind,
        entry_id: invoice.entry,
        customer_id: invoice.customer,
        seller_id: invoice.seller,
        currency: owner.currency,
        date: invoice.date,
        due_date: invoice.due_date,
        status: invoice.status,
        renews_from: invoice.renews_from,
        subtotal: invoice.subtotal,
        tax: invoice.tax,
        credit_applied: invoice.credit_applied,
        paid: invoice.paid,
        overdue_from: invoice.overdue_from,
        last_attempt_on: invoice.last_attempt_on,
        retries_stopped: invoice.retries_stopped,
        is_deferred: invoice.deferred,
        reissue_of: invoice.reissue_of,
        reissued_as: invoice.reissued_as,
        in_play: in_play,
        buyer_name: buyer.name,
        buyer_address: buyer.address,
        buyer_tax_id: buyer.tax_id,
        tax_note: buyer.tax_note,
        po_number: buyer.po_number,
        shipping_address: buyer.shipping_address,
        format: buyer.format,
    }));
    out.extend((1..).zip(&invoice.items).map(|(position, it)| item(chain, invoice.id, position, it)));
    out.extend(invoice.payments.iter().map(|it| payment(chain, invoice.id, it)));
    for adjustment in &invoice.adjustments {
        add_adjustment(out, chain, invoice.id, adjustment);
    }
}

fn item(chain: ChainId, invoice: InvoiceId, position: i32, item: &Item) -> Record {
    record!(invoice_items [chain_id: chain, invoice_id: invoice, position: position] {
        kind: item.kind,
        line_id: item.line,
        line_key: item.line_key,
        product: item.product,
        description: item.description,
        start_date: item.days.start,
        end_date: item.days.end,
        period_start: item.period.start,
        period_end: item.period.end,
        quantity: item.quantity,
        unit_price: item.unit_price,
        discount: item.discount,
        amount: item.amount,
        tax_rate: item.tax_rate,
        order_id: item.order,
        credits_invoice_id: item.credits,
        span_end: item.span.map(|span| span.end),
        span_amount: item.span.map(|span| span.amount),
        span_credited: item.span.map(|span| span.credited),
        span_outdated: item.span.map(|span| span.outdated),
    })
}

fn payment(chain: ChainId, invoice: InvoiceId, payment: &Payment) -> Record {
    record!(payments [chain_id: chain, invoice_id: invoice, id: payment.id] {
        attempt_id: payment.attempt,
        date: payment.date,
        amount: payment.amount,
        status: payment.status,
        token: payment.token,
        capture_later: payment.capture_later,
        in_flight: payment.in_flight,
        decline: payment.decline,
        reference: payment.reference,
        refunded: payment.refunded,
    })
}

fn add_adjustment(out: &mut Vec<Record>, chain: ChainId, invoice: InvoiceId, adjustment: &Adjustment) {
    let id = adjustment.id;
    out.push(record!(adjustments [chain_id: chain, invoice_id: invoice, id: id] {
        number: adjustment.number.clone().unwrap_or_default(),
        kind: adjustment.kind,
        state: adjustment.state,
        date: adjustment.date,
        amount: adjustment.amount,
        tax: adjustment.tax,
        from_worth: adjustment.from_worth,
        from_balance: adjustment.from_balance,
        line_key: adjustment.line_key,
        note: adjustment.note,
    }));
    out.extend((1_i32..).zip(&adjustment.portions).map(|(position, portion)| {
        record!(adjustment_portions [chain_id: chain, invoice_id: invoice, adjustment_id: id, position: position] {
            payment_id: portion.payment,
            amount: portion.amount,
        })
    }));
}
