//! An invoice or credit note, with all that has happened to it.

use std::collections::BTreeMap;

use super::{Adjustment, Item, Payment, PaymentStatus};
use crate::{
    calendar::{Date, add_days},
    ids::{CustomerId, EntryId, InvoiceId},
    money::{Money, Percent},
    words::words,
};

words! {
    InvoiceStatus { Open, Paid, Void, CreditNote, WrittenOff, Reissued }
}

words! {
    InvoiceKind {
        Issued,
        /// Time billed by another system before an import. It takes no number and counts in no tax total.
        Opening,
    }
}

words! {
    InvoiceFormat { Detailed, Summary }
}

/// The customer and the subscription's details as they were when the invoice was issued.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Buyer {
    pub name: String,
    pub address: Option<String>,
    pub tax_id: Option<String>,
    pub tax_note: Option<String>,
    pub po_number: Option<String>,
    pub shipping_address: Option<String>,
    pub format: Option<InvoiceFormat>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Invoice {
    pub id: InvoiceId,
    /// Given by the store, with no gaps.
    pub number: Option<String>,
    pub kind: InvoiceKind,
    pub entry: EntryId,
    pub customer: CustomerId,
    pub buyer: Buyer,
    /// The version of the company's details.
    pub seller: Option<i64>,
    pub date: Date,
    pub due_date: Date,
    pub status: InvoiceStatus,
    /// The first day of the period that it renews. Unique for an entry: the last defence against billing twice.
    pub renews_from: Option<Date>,
    pub items: Vec<Item>,
    pub subtotal: Money,
    pub tax: Money,
    pub credit_applied: Money,
    /// Money that went towards the total. A refund or chargeback does not lower it.
    pub paid: Money,
    /// Set when it first becomes overdue, and kept after.
    pub overdue_from: Option<Date>,
    pub last_attempt_on: Option<Date>,
    /// No card is tried by the clock until someone tries one.
    pub retries_stopped: bool,
    /// Too small for the gateway: it waits for the next invoice, and is never overdue.
    pub deferred: bool,
    pub reissue_of: Option<InvoiceId>,
    pub reissued_as: Option<InvoiceId>,
    pub payments: Vec<Payment>,
    pub adjustments: Vec<Adjustment>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TaxLine {
    pub rate: Percent,
    pub net: Money,
    pub tax: Money,
}

impl Invoice {
    pub fn total(&self) -> Money {
        self.subtotal + self.tax
    }

    pub fn is_open(&self) -> bool {
        self.status == InvoiceStatus::Open
    }

    pub fn due(&self) -> Money {
        if self.is_open() { self.total() - self.credit_applied - self.paid } else { Money::ZERO }
    }

    pub fn refunded(&self) -> Money {
        self.adjustments.iter().filter(|doc| doc.is_refund() && doc.stands()).map(|doc| doc.amount).sum()
    }

    /// Tax is rounded once for each rate, on the sum.
    pub fn taxes(&self) -> Vec<TaxLine> {
        let mut nets: BTreeMap<Percent, Money> = BTreeMap::new();
        for item in &self.items {
            *nets.entry(item.tax_rate).or_default() += item.amount;
        }
        nets.into_iter().map(|(rate, net)| TaxLine { rate, net, tax: rate.of(net) }).collect()
    }

    /// Puts the items in order and adds them up.
    pub fn add_up(&mut self) {
        self.items.sort_by_key(|item| (!item.is_credit(), item.line.is_none(), item.line, item.days.start));
        self.subtotal = self.items.iter().map(|item| item.amount).sum();
        self.tax = self.taxes().iter().map(|line| line.tax).sum();
    }

    /// The day from which it is, or will be, overdue if it stays open.
    pub fn overdue_day(&self) -> Option<Date> {
        (self.is_open() && !self.deferred).then(|| self.overdue_from.unwrap_or(add_days(self.due_date, 1)))
    }

    pub fn is_overdue(&self, day: Date) -> bool {
        self.overdue_day().is_some_and(|from| from <= day)
    }

    pub fn has_payment_in_flight(&self) -> bool {
        self.payments.iter().any(|payment| payment.in_flight)
    }

    /// Under the gateway's minimum, and free to be collected with the next.
    pub fn waits_for_another(&self) -> bool {
        self.is_open() && self.deferred && !self.has_payment_in_flight()
    }

    /// For a forecast.
    pub fn assume_paid(&mut self) {
        if self.is_open() {
            self.paid += self.due();
            self.status = InvoiceStatus::Paid;
        }
    }

    pub fn has_payment(&self, status: PaymentStatus) -> bool {
        self.payments.iter().any(|payment| payment.status == status)
    }

    /// Whether the rules may need it on or after `day` without being asked about it. The store loads only these.
    pub fn is_in_play(&self, day: Date) -> bool {
        self.is_open()
            || self.payments.iter().any(Payment::is_unfinished)
            || self.items.iter().any(|item| item.span.is_some() && item.period.end > day)
    }
}
