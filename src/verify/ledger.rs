//! Invoices, payments and the balance agree with the postings.

use std::collections::HashMap;

use super::{
    Case, Findings,
    invoices::{latest_issue, unpaid},
    units,
};
use crate::{
    billing::{Invoice, InvoiceKind, InvoiceStatus, PaymentStatus, Posting, PostingKind},
    ids::InvoiceId,
};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    // A reissued invoice's money goes with the one that replaces it.
    let mut by_invoice: HashMap<InvoiceId, Vec<&Posting>> = HashMap::new();
    for posting in &case.postings {
        if let Some(id) = posting.invoice {
            by_invoice.entry(latest_issue(&case.chain, id)).or_default().push(posting);
        }
    }
    for invoice in case.chain.invoices.iter().filter(|invoice| invoice.reissued_as.is_none()) {
        check_invoice(invoice, by_invoice.get(&invoice.id).map_or(&[], Vec::as_slice), findings);
    }
    for entry in &case.chain.entries {
        let own = case.postings.iter().filter(|posting| posting.entry == entry.id);
        let (is, should_be) = (units(entry.balance), own.map(|posting| units(posting.balance)).sum());
        if is != should_be {
            let (is, should_be) = (findings.show(is), findings.show(should_be));
            findings.add(entry.id, format!("its balance is {is}, but {should_be} by the postings"));
        }
    }
}

fn check_invoice(invoice: &Invoice, postings: &[&Posting], findings: &mut Findings) {
    use PostingKind::*;
    let sum = |kinds: &[PostingKind], figure: fn(&Posting) -> i128| -> i128 {
        postings.iter().filter(|posting| kinds.contains(&posting.kind)).map(|posting| figure(posting)).sum()
    };
    let (amount, receivable) = (|it: &Posting| units(it.amount), |it: &Posting| units(it.receivable));
    let mut expect =
        |figure: &str, is: i128, should_be: i128| findings.expect(invoice, figure, is, "the postings", should_be);

    let due = if invoice.status == InvoiceStatus::Open { unpaid(invoice) } else { 0 };
    expect("what is due", due, sum(PostingKind::ALL, receivable));
    let counted =
        [PaymentStatus::Authorized, PaymentStatus::Captured, PaymentStatus::Recorded, PaymentStatus::ChargedBack];
    let received = invoice.payments.iter().filter(|payment| counted.contains(&payment.status));
    let received = received.map(|payment| units(payment.amount)).sum();
    expect("the sum of its payments", received, sum(&[Collected], amount) - sum(&[PaymentReversed], amount));
    let refunded = invoice.payments.iter().map(|payment| units(payment.refunded)).sum();
    expect("what is refunded", refunded, sum(&[Refunded], amount) - sum(&[RefundFailed], amount));
    if invoice.status != InvoiceStatus::Void {
        expect("the credit applied", units(invoice.credit_applied), sum(&[BalanceApplied], amount));
    }
    // Another system billed an opening invoice, and may have collected it.
    if invoice.kind == InvoiceKind::Issued {
        let total = sum(&[Invoiced], receivable) - sum(&[Credited], |posting| units(posting.balance));
        expect("its total", units(invoice.subtotal) + units(invoice.tax), total);
        expect("its tax", units(invoice.tax), sum(&[Invoiced, Credited], |posting| units(posting.tax)));
        expect("what is paid", units(invoice.paid), -sum(&[Collected, PaymentReversed], receivable));
    }
}
