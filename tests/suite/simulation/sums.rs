//! That the money adds up, in plain integers and with none of billing's methods.

use std::collections::{BTreeMap, BTreeSet};

use tenure::{
    billing::{AdjustmentKind, AdjustmentState, Invoice, InvoiceStatus, PaymentStatus, PostingKind},
    lifecycle::{Chain, Phase, Status},
};

use super::{book::Book, days::nearest};

macro_rules! ensure {
    ($holds:expr, $($fault:tt)+) => {
        if !$holds {
            return Err(format!($($fault)+));
        }
    };
}

pub fn check(book: &Book) -> Result<(), String> {
    ensure!(!book.chain.is_held() || !book.calls.is_empty(), "the day waits for an answer that will never come");
    check_entries(&book.chain)?;
    book.chain.invoices.iter().try_for_each(check_invoice)?;
    check_nothing_returns_twice(&book.chain)?;
    check_balance(book)?;
    check_ledger(book)
}

fn check_entries(chain: &Chain) -> Result<(), String> {
    let in_service =
        chain.entries.iter().filter(|entry| entry.phase.is_under_way() || entry.phase == Phase::AwaitingPayment);
    ensure!(in_service.count() <= 1, "two entries are in service");
    for entry in &chain.entries {
        ensure!(entry.status == Status::of(chain, entry), "entry {}'s status is out of date", entry.id.0);
        ensure!(entry.balance.0 >= 0, "a balance is negative");
        ensure!(entry.phase.has_ended() == entry.ended_on.is_some(), "ended_on disagrees with the phase");
        ensure!(!entry.phase.is_under_way() || entry.live_lines().next().is_some(), "it runs with no live line");
        ensure!(entry.mrr.0 == 0 || entry.entitled, "it earns while out of service");
        let has_open_order = chain.orders.iter().any(|order| order.entry == entry.id && order.is_open());
        ensure!(has_open_order || entry.draft_lines().next().is_none(), "a draft line has no order");
    }
    let mut periods = BTreeSet::new();
    let mut renewals = chain.invoices.iter().filter_map(|invoice| Some((invoice.entry, invoice.renews_from?)));
    ensure!(renewals.all(|period| periods.insert(period)), "a period is renewed twice");
    Ok(())
}

fn tax_on(net: i64, rate: i32) -> i64 {
    nearest(i128::from(net) * i128::from(rate), 1_000_000)
}

fn due(invoice: &Invoice) -> i64 {
    let left = invoice.subtotal.0 + invoice.tax.0 - invoice.paid.0 - invoice.credit_applied.0;
    if invoice.status == InvoiceStatus::Open { left } else { 0 }
}

fn received(invoice: &Invoice) -> i64 {
    use PaymentStatus::*;
    let came = invoice
        .payments
        .iter()
        .filter(|payment| matches!(payment.status, Authorized | Captured | Recorded | ChargedBack));
    came.map(|payment| payment.amount.0).sum()
}

fn documents(invoice: &Invoice, kinds: &[AdjustmentKind], part: fn(&tenure::billing::Adjustment) -> i64) -> i64 {
    invoice
        .adjustments
        .iter()
        .filter(|doc| doc.state != AdjustmentState::Undone && kinds.contains(&doc.kind))
        .map(part)
        .sum()
}

fn check_invoice(invoice: &Invoice) -> Result<(), String> {
    use AdjustmentKind::*;
    let (id, total) = (invoice.id.0, invoice.subtotal.0 + invoice.tax.0);
    let mut nets: BTreeMap<i32, i64> = BTreeMap::new();
    invoice.items.iter().for_each(|item| *nets.entry(item.tax_rate.0).or_default() += item.amount.0);
    ensure!(
        !invoice.items.is_empty() && invoice.subtotal.0 == nets.values().sum::<i64>(),
        "invoice {id}'s items do not add up"
    );
    ensure!(
        invoice.tax.0 == nets.iter().map(|(&rate, &net)| tax_on(net, rate)).sum::<i64>(),
        "invoice {id}'s tax is wrong"
    );
    let settled = invoice.paid.0 + invoice.credit_applied.0 + documents(invoice, &[WriteOff], |doc| doc.amount.0);
    let is_consistent = match invoice.status {
        InvoiceStatus::Open => settled < total,
        InvoiceStatus::Paid | InvoiceStatus::WrittenOff => settled == total,
        InvoiceStatus::CreditNote => total < 0 && settled == 0,
        InvoiceStatus::Void | InvoiceStatus::Reissued => invoice.credit_applied.0 == 0,
    };
    ensure!(is_consistent, "invoice {id} is {}, with {settled} of {total} settled", invoice.status);
    ensure!((0..=received(invoice)).contains(&invoice.paid.0), "invoice {id} is paid with money that never came");
    let returned = documents(invoice, &[Refund, TaxRefund, Chargeback], |doc| doc.amount.0);
    ensure!(returned <= received(invoice), "invoice {id} returned more than was paid");
    Ok(())
}

/// Credits and refunds together give back no more than was charged, but for a cent a part from rounding.
fn check_nothing_returns_twice(chain: &Chain) -> Result<(), String> {
    let mut credited: BTreeMap<i32, (i64, i64)> = BTreeMap::new();
    let originals = chain.invoices.iter().filter(|invoice| invoice.reissue_of.is_none());
    for item in originals.flat_map(|invoice| &invoice.items) {
        let Some(mut of) = item.credits else { continue };
        while let Some(next) = chain.invoice(of).unwrap().reissued_as {
            of = next;
        }
        let (sum, parts) = credited.entry(of.0).or_default();
        (*sum, *parts) = (*sum - item.amount.0 - tax_on(item.amount.0, item.tax_rate.0), *parts + 1);
    }
    for invoice in chain.invoices.iter().filter(|invoice| invoice.status != InvoiceStatus::Void) {
        let charges = || invoice.items.iter().filter(|item| item.credits.is_none());
        let net: i64 = charges().map(|item| item.amount.0).sum();
        let charged = net + charges().next().map_or(0, |item| tax_on(net, item.tax_rate.0));
        let (credited, parts) = credited.get(&invoice.id.0).copied().unwrap_or_default();
        let refunded = documents(invoice, &[AdjustmentKind::Refund, AdjustmentKind::TaxRefund], |doc| {
            doc.amount.0 - doc.from_balance.0
        });
        let rounding = if parts == 0 { 0 } else { parts + (invoice.adjustments.len() * charges().count()) as i64 };
        ensure!(
            credited + refunded <= charged + rounding,
            "invoice {} charged {charged}, and gave back {credited} + {refunded}",
            invoice.id.0
        );
    }
    Ok(())
}

/// The balance is what came into it less what left it, and what the cards were charged is what the invoices say.
fn check_balance(book: &Book) -> Result<(), String> {
    use AdjustmentKind::*;
    let posted =
        |kind| book.postings.iter().filter(|posting| posting.kind == kind).map(|posting| posting.amount.0).sum::<i64>();
    let mut balance = posted(PostingKind::Granted) - posted(PostingKind::Revoked) - posted(PostingKind::CreditLapsed);
    let mut by_card = 0;
    for invoice in &book.chain.invoices {
        balance += received(invoice) - invoice.paid.0 - invoice.credit_applied.0;
        balance -= documents(invoice, &[Refund, Chargeback], |doc| doc.from_balance.0);
        match invoice.status {
            InvoiceStatus::CreditNote => balance -= invoice.subtotal.0 + invoice.tax.0,
            InvoiceStatus::Void => {
                balance += invoice.paid.0 - documents(invoice, &[Refund, Chargeback], |doc| doc.from_worth.0)
            }
            _ => {}
        }
        let captured = invoice
            .payments
            .iter()
            .filter(|payment| matches!(payment.status, PaymentStatus::Captured | PaymentStatus::ChargedBack));
        by_card += captured.map(|payment| payment.amount.0 - payment.refunded.0).sum::<i64>();
        let owner_has_credit = book.chain.purse(invoice.entry).balance.0 > 0;
        let is_free = invoice.payments.iter().all(|payment| !payment.in_flight);
        ensure!(
            !(due(invoice) > 0 && is_free && owner_has_credit),
            "invoice {} is open while there is a balance",
            invoice.id.0
        );
    }
    let held: i64 = book.chain.entries.iter().map(|entry| entry.balance.0).sum();
    ensure!(held == balance, "the balance is {held}, and should be {balance}");
    ensure!(
        !book.calls.is_empty() || by_card == book.taken,
        "cards paid {}, and the invoices say {by_card}",
        book.taken
    );
    Ok(())
}

fn check_ledger(book: &Book) -> Result<(), String> {
    let (mut receivable, mut balance) = (BTreeMap::new(), BTreeMap::new());
    for posting in &book.postings {
        *receivable.entry(posting.invoice).or_insert(0) += posting.receivable.0;
        *balance.entry(posting.entry).or_insert(0) += posting.balance.0;
    }
    for invoice in &book.chain.invoices {
        ensure!(
            receivable.get(&Some(invoice.id)).unwrap_or(&0) == &due(invoice),
            "the ledger disagrees on invoice {}",
            invoice.id.0
        );
    }
    for entry in &book.chain.entries {
        ensure!(
            balance.get(&entry.id).unwrap_or(&0) == &entry.balance.0,
            "the ledger disagrees on entry {}",
            entry.id.0
        );
    }
    ensure!(book.postings.is_sorted_by_key(|posting| posting.date), "money was posted to an earlier day");
    Ok(())
}
