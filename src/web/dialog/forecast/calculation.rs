//! An invoice, item by item, with its arithmetic.

use askama::Template;

use super::{Coming, Comparison};
use crate::{
    billing::{Invoice, Item, ItemKind},
    calendar::show,
    money::{Currency, Money, Percent},
    wording,
};

/// A start far in the past issues an invoice for each period.
const MOST_SHOWN: usize = 3;

#[derive(Template)]
#[template(path = "dialog/calculation.html")]
pub struct Calculation {
    caption: String,
    items: Vec<ItemRow>,
    steps: Vec<(String, String)>,
    total_name: &'static str,
    total_note: String,
    total: String,
}

struct ItemRow {
    kind: &'static str,
    subject: String,
    arithmetic: String,
    amount: String,
}

impl Calculation {
    pub fn of(currency: Currency, invoice: &Invoice, caption: String) -> Self {
        let row = |item: &Item| {
            let ((kind, subject), sum) = (wording::item_name(item), wording::arithmetic(currency, item));
            let arithmetic = if item.kind == ItemKind::OneOff { sum } else { format!("{} · {sum}", item.days) };
            ItemRow { kind, subject, arithmetic, amount: currency.show(item.amount) }
        };
        let taxes = invoice.taxes().into_iter().filter(|tax| tax.rate != Percent::ZERO);
        let mut steps: Vec<(String, Money)> = taxes.map(|tax| (format!("Tax {}%", tax.rate), tax.tax)).collect();
        steps.extend(
            invoice.credit_applied.is_positive().then(|| ("Credit balance".to_owned(), -invoice.credit_applied)),
        );
        if !steps.is_empty() {
            steps.insert(0, ("Subtotal".to_owned(), invoice.subtotal));
        }
        let is_credit = invoice.total().is_negative();
        Self {
            caption,
            items: invoice.items.iter().map(row).collect(),
            steps: steps.into_iter().map(|(name, amount)| (name, currency.show(amount))).collect(),
            total_name: if is_credit { "To the credit balance" } else { "Total due" },
            total_note: String::new(),
            total: currency.show((invoice.total() - invoice.credit_applied).abs()),
        }
    }
}

/// What is invoiced now; or, if nothing is, the first coming invoice that changes.
pub fn all(comparison: &Comparison, coming: &Coming) -> Vec<Calculation> {
    let (currency, entry) = (comparison.chain().currency, comparison.entry());
    let issued: Vec<&Invoice> = comparison.outcome.issued().filter(|invoice| invoice.reissue_of.is_none()).collect();
    let of_issued = |(nth, invoice): (usize, &&Invoice)| {
        let caption = match (issued.len(), invoice.total().is_negative()) {
            (1, false) => "A new invoice".to_owned(),
            (1, true) => "A new credit note".to_owned(),
            (all, _) => format!(
                "Invoice {nth} of {all}, which come to {}",
                comparison.money(issued.iter().map(|it| it.total()).sum())
            ),
        };
        let total_note = match entry.card_token() {
            _ if invoice.total() <= invoice.credit_applied => String::new(),
            Some(_) => format!("{}, charged now", wording::payment_method(entry.payment_method.as_ref())),
            None => format!("by {}", show(invoice.due_date)),
        };
        Calculation { total_note, ..Calculation::of(currency, invoice, caption) }
    };
    if !issued.is_empty() {
        return (1..).zip(&issued).take(MOST_SHOWN).map(of_issued).collect();
    }
    let of_later = |invoice: &Invoice| {
        let condition = if coming.is_proposed { "If it were activated today, the" } else { "The" };
        Calculation::of(
            currency,
            invoice,
            format!("Nothing is billed now. {condition} invoice of {}:", show(invoice.date)),
        )
    };
    first_changed(coming).map(of_later).into_iter().collect()
}

fn first_changed(coming: &Coming) -> Option<&Invoice> {
    let known_until =
        coming.before.last().filter(|_| coming.before.len() == super::HORIZON).map(|invoice| invoice.date);
    let comparable = coming.after.iter().take_while(|invoice| known_until.is_none_or(|day| invoice.date <= day));
    comparable
        .into_iter()
        .find(|new| !coming.before.iter().any(|old| (old.date, old.total()) == (new.date, new.total())))
}
