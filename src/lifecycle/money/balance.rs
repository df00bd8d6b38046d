//! The credit balance, and the ledger. A balance changes only by a posting, so the two cannot part.

use crate::{
    billing::{InvoiceStatus, Posting, PostingKind},
    ids::InvoiceId,
    lifecycle::{
        EmailKind, EventKind,
        history::Happening,
        work::{Slot, Work},
    },
    money::{Money, Percent},
};

/// A posting, before it has a day, an entry and an invoice.
#[derive(Clone, Copy)]
pub struct Movement {
    kind: PostingKind,
    amount: Money,
    tax: (Money, Percent),
    receivable: Money,
    balance: Money,
}

impl Movement {
    pub fn of(kind: PostingKind, amount: Money) -> Self {
        Self { kind, amount, tax: (Money::ZERO, Percent::ZERO), receivable: Money::ZERO, balance: Money::ZERO }
    }

    pub fn receivable(self, receivable: Money) -> Self {
        Self { receivable, ..self }
    }

    pub fn balance(self, balance: Money) -> Self {
        Self { balance, ..self }
    }

    pub fn tax(self, tax: Money, rate: Percent) -> Self {
        Self { tax: (tax, rate), ..self }
    }
}

impl Work<'_> {
    pub fn post(&mut self, slot: Slot, invoice: Option<InvoiceId>, movement: Movement) {
        let Movement { kind, amount, tax: (tax, tax_rate), receivable, balance } = movement;
        self[slot].balance += balance;
        if self.forecast.is_none() && [amount, tax, receivable, balance] != [Money::ZERO; 4] {
            let (date, entry) = (self.day(), self[slot].id);
            self.chain.counters.posting += 1;
            self.effects.postings.push(Posting {
                kind,
                date,
                entry,
                invoice,
                amount,
                tax,
                tax_rate,
                receivable,
                balance,
            });
        }
    }

    /// Posts on the invoice at this position, and on the balance that goes with it.
    pub fn post_on(&mut self, invoice: usize, movement: Movement) {
        self.post(self.purse(invoice), Some(self.chain.invoices[invoice].id), movement);
    }

    /// Records on the entry that has the invoice's balance, whose version must move when that balance does.
    pub fn record_on(&mut self, invoice: usize, happening: Happening) {
        self.record(self.purse(invoice), happening.invoice(self.chain.invoices[invoice].id));
    }

    pub fn move_balance(&mut self, from: Slot, to: Slot) {
        let amount = self[from].balance;
        self.post(from, None, Movement::of(PostingKind::Moved, amount).balance(-amount));
        self.post(to, None, Movement::of(PostingKind::Moved, amount).balance(amount));
    }

    /// The balance pays open invoices, oldest first.
    pub fn apply_balances(&mut self) {
        for at in 0..self.chain.invoices.len() {
            let invoice = &self.chain.invoices[at];
            if !invoice.is_open() || invoice.has_payment_in_flight() {
                continue;
            }
            let amount = invoice.due().min(self[self.purse(at)].balance);
            if amount.is_positive() {
                self.chain.invoices[at].credit_applied += amount;
                self.post_on(
                    at,
                    Movement::of(PostingKind::BalanceApplied, amount).receivable(-amount).balance(-amount),
                );
                self.close_if_settled(at);
                self.record_on(at, Happening::of(EventKind::BalanceApplied).amount(amount));
            }
        }
    }

    /// Books money for an invoice. What is more than its due goes to the balance.
    pub fn receive(&mut self, at: usize, amount: Money, event: EventKind) {
        let invoice = &mut self.chain.invoices[at];
        let applied = amount.min(invoice.due());
        invoice.paid += applied;
        self.post_on(at, Movement::of(PostingKind::Collected, amount).receivable(-applied).balance(amount - applied));
        let is_settled = self.close_if_settled(at);
        self.record_on(at, Happening::of(event).amount(amount));
        if is_settled {
            self.email_about(at, EmailKind::Receipt, None);
        }
        if applied < amount {
            self.record_on(at, Happening::of(EventKind::UnexpectedPayment).amount(amount - applied));
        }
    }

    /// Takes back money that turned out not to have come, and opens the invoice again.
    pub fn unreceive(&mut self, at: usize, amount: Money) {
        let invoice = &mut self.chain.invoices[at];
        invoice.paid -= amount;
        invoice.status = InvoiceStatus::Open;
        self.post_on(at, Movement::of(PostingKind::PaymentReversed, amount).receivable(amount));
    }

    fn close_if_settled(&mut self, at: usize) -> bool {
        let invoice = &self.chain.invoices[at];
        let is_settled = invoice.is_open() && invoice.due().is_zero();
        if is_settled {
            self.close_invoice(at, InvoiceStatus::Paid);
        }
        is_settled
    }

    pub fn close_invoice(&mut self, at: usize, status: InvoiceStatus) {
        self.chain.invoices[at].status = status;
        self.abandon_authentication(at);
    }
}
