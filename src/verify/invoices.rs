//! Each invoice adds up, and gives back no more than it took.

use std::collections::{BTreeMap, HashMap};

use super::{Findings, MILLION, divide, units};
use crate::{
    billing::{Adjustment, AdjustmentKind, AdjustmentState, Invoice, InvoiceKind, InvoiceStatus, Item, ItemKind},
    calendar::Days,
    ids::InvoiceId,
    lifecycle::Chain,
};

pub(super) fn check(chain: &Chain, findings: &mut Findings) {
    let mut credited: HashMap<InvoiceId, i128> = HashMap::new();
    let standing = chain.invoices.iter().filter(|invoice| invoice.reissued_as.is_none());
    for item in standing.flat_map(|invoice| &invoice.items).filter(|item| item.kind == ItemKind::Credit) {
        *credited.entry(latest_issue(chain, item.credits.unwrap_or_default())).or_default() -= units(item.amount);
    }
    for invoice in &chain.invoices {
        check_totals(invoice, findings);
        for item in &invoice.items {
            check_item(invoice, item, findings);
        }
        check_credits(invoice, credited.remove(&invoice.id).unwrap_or(0), findings);
        check_refunds(invoice, findings);
    }
    for amount in credited.into_values() {
        findings.add(Default::default(), format!("{} was credited of no invoice", findings.show(amount)));
    }
}

/// The invoice that has taken this one's place, or itself.
pub(super) fn latest_issue(chain: &Chain, mut id: InvoiceId) -> InvoiceId {
    let find = |id| chain.invoices.binary_search_by_key(&id, |invoice| invoice.id).ok();
    while let Some(next) = find(id).and_then(|at| chain.invoices[at].reissued_as).filter(|next| *next > id) {
        id = next;
    }
    id
}

/// What neither money nor the balance has paid.
pub(super) fn unpaid(invoice: &Invoice) -> i128 {
    units(invoice.subtotal) + units(invoice.tax) - units(invoice.credit_applied) - units(invoice.paid)
}

fn length(days: Days) -> i128 {
    (days.end - days.start).num_days().into()
}

fn check_totals(invoice: &Invoice, findings: &mut Findings) {
    let mut by_rate: BTreeMap<i128, i128> = BTreeMap::new();
    for item in &invoice.items {
        *by_rate.entry(item.tax_rate.0.into()).or_default() += units(item.amount);
    }
    findings.expect(invoice, "its subtotal", units(invoice.subtotal), "its items", by_rate.values().sum());
    let tax = by_rate.iter().map(|(rate, net)| divide(rate * net, MILLION)).sum();
    findings.expect(invoice, "its tax", units(invoice.tax), "its items", tax);
    let unpaid = unpaid(invoice);
    let fits = match invoice.status {
        InvoiceStatus::Open | InvoiceStatus::WrittenOff => unpaid > 0,
        InvoiceStatus::Paid => unpaid == 0 || invoice.kind == InvoiceKind::Opening,
        InvoiceStatus::CreditNote => units(invoice.subtotal) + units(invoice.tax) < 0,
        InvoiceStatus::Void => unpaid >= 0,
        InvoiceStatus::Reissued => invoice.reissued_as.is_some(),
    };
    if !fits {
        findings.add_on(invoice, &format!("it is {}, with {} unpaid", invoice.status, findings.show(unpaid)));
    }
}

fn check_item(invoice: &Invoice, item: &Item, findings: &mut Findings) {
    let (price, amount) = (units(item.unit_price), units(item.amount));
    let should_be = match item.kind {
        ItemKind::Charge if invoice.kind == InvoiceKind::Issued => {
            let whole = price * i128::from(item.quantity) * (MILLION - i128::from(item.discount.0));
            divide(whole * length(item.days), MILLION * length(item.period))
        }
        ItemKind::Credit => -divide(price * length(item.days), length(item.period)),
        _ => amount,
    };
    let name = format!("the amount for {} from {}", item.description, item.days.start);
    findings.expect(invoice, &name, amount, "its price and days", should_be);
    let Some(span) = item.span else { return };
    if units(span.amount) + units(span.credited) > amount || !(item.days.start..=item.days.end).contains(&span.end) {
        findings.add_on(invoice, &format!("more of {} could be credited than was charged", item.description));
    }
}

fn standing(invoice: &Invoice) -> impl Iterator<Item = &Adjustment> {
    invoice.adjustments.iter().filter(|document| document.state != AdjustmentState::Undone)
}

/// `credited` is what later invoices' items have taken back of it.
fn check_credits(invoice: &Invoice, credited: i128, findings: &mut Findings) {
    let charges: Vec<_> = invoice.items.iter().filter_map(|item| Some((item, item.span?))).collect();
    let remembered = charges.iter().map(|(_, span)| units(span.credited)).sum();
    findings.expect(invoice, "what is credited of it", remembered, "the credits on later invoices", credited);

    let charged: i128 = charges.iter().map(|(item, _)| units(item.amount)).sum();
    let rate = charges.iter().map(|(item, _)| i128::from(item.tax_rate.0)).max().unwrap_or(0);
    let returned: i128 = standing(invoice).map(|document| units(document.from_worth)).sum();
    // Each adjustment rounds each span that it lowers, by up to a unit with tax.
    let rounding = ((charges.len() + 1) * invoice.adjustments.len()) as i128;
    if returned > divide((charged - credited) * (MILLION + rate), MILLION) + rounding {
        findings.add_on(invoice, "more was credited and refunded than was charged");
    }
}

fn check_refunds(invoice: &Invoice, findings: &mut Findings) {
    let is_refund =
        |document: &&Adjustment| matches!(document.kind, AdjustmentKind::Refund | AdjustmentKind::TaxRefund);
    for document in standing(invoice).filter(|it| is_refund(it) || it.kind == AdjustmentKind::Chargeback) {
        let taken = document.portions.iter().map(|portion| units(portion.amount)).sum();
        let name = document.number.as_deref().unwrap_or_default();
        findings.expect(invoice, name, units(document.amount), "the payments that it came out of", taken);
    }
    for payment in &invoice.payments {
        let share = |document: &Adjustment| -> i128 {
            document.portions.iter().filter(|it| it.payment == payment.id).map(|it| units(it.amount)).sum()
        };
        let name = format!("what is refunded of the payment of {}", payment.date);
        let refunded = standing(invoice).filter(is_refund).map(share).sum();
        findings.expect(invoice, &name, units(payment.refunded), "its refunds", refunded);
        if standing(invoice).map(share).sum::<i128>() > units(payment.amount) {
            findings.add_on(invoice, &format!("more went back of the payment of {} than was paid", payment.date));
        }
    }
}
