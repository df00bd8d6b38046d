//! Asking the gateway for money. Each call holds the chain's day until `news` has the answer.

use crate::{
    billing::{Decline, Payment, PaymentStatus},
    catalog::Capture,
    ids::PaymentId,
    lifecycle::{
        Call, Cards, EventKind,
        history::Happening,
        next_retry,
        work::{Slot, Work},
    },
    money::Money,
};

impl Work<'_> {
    pub fn new_payment(&mut self, amount: Money, status: PaymentStatus) -> Payment {
        self.chain.counters.payment += 1;
        let id = PaymentId(self.chain.counters.payment);
        Payment {
            id,
            attempt: id,
            date: self.day(),
            amount,
            status,
            token: None,
            capture_later: false,
            in_flight: false,
            decline: None,
            reference: None,
            refunded: Money::ZERO,
        }
    }

    /// Charges what is due on the invoice, together with any that were too small to be charged alone.
    pub fn try_card(&mut self, at: usize, token: String) {
        let Cards::On { minimum } = self.ctx.cards else { return };
        let (holder, day) = (self.holder(at), self.day());
        let mut together = self.open_invoices(holder);
        together.retain(|&other| other != at && self.chain.invoices[other].waits_for_another());
        together.insert(0, at);
        let amount: Money = together.iter().map(|&at| self.chain.invoices[at].due()).sum();
        self.chain.invoices[at].deferred = amount < minimum(self.chain.currency);
        if self.chain.invoices[at].deferred {
            return;
        }
        let failed_capture = |payment: &Payment| payment.decline == Some(Decline::CaptureFailed);
        let capture_later = self.policy(holder).capture == Capture::Batch
            && together.len() == 1
            && !self.chain.invoices[at].payments.iter().any(failed_capture);
        let attempt = PaymentId(self.chain.counters.payment + 1);
        for at in together {
            self.abandon_authentication(at);
            let payment = self.new_payment(self.chain.invoices[at].due(), PaymentStatus::Pending);
            let invoice = &mut self.chain.invoices[at];
            invoice.payments.push(Payment {
                attempt,
                token: Some(token.clone()),
                capture_later,
                in_flight: true,
                ..payment
            });
            (invoice.last_attempt_on, invoice.retries_stopped) = (Some(day), false);
        }
        let invoice = self.chain.invoices[at].id;
        self.effects.calls.push(Call::Charge { invoice, attempt, token, amount, capture_later });
        self.record_on(at, Happening::of(EventKind::PaymentAttempted).amount(amount));
    }

    /// Tries a card that is new to the entry on all that it owes.
    pub fn try_open_invoices(&mut self, slot: Slot) {
        let Some(token) = self[slot].card_token().map(str::to_owned) else { return };
        for at in self.open_invoices(slot) {
            if !self.chain.invoices[at].has_payment_in_flight() {
                self.try_card(at, token.clone());
            }
        }
    }

    pub fn retry_cards(&mut self) {
        for at in 0..self.chain.invoices.len() {
            let invoice = &self.chain.invoices[at];
            let is_due = next_retry(&self.chain, self.ctx.catalog, invoice).is_some_and(|day| day <= self.day());
            if is_due
                && !invoice.has_payment_in_flight()
                && let Some(token) = self[self.holder(at)].card_token()
            {
                self.try_card(at, token.to_owned());
            }
        }
    }

    pub fn capture_authorized(&mut self) {
        for at in 0..self.chain.invoices.len() {
            let is_due = |payment: &Payment| payment.status == PaymentStatus::Authorized && payment.date < self.day();
            if let Some(payment) = self.chain.invoices[at].payments.iter().position(is_due) {
                self.capture(at, payment);
            }
        }
    }

    pub fn capture(&mut self, at: usize, payment: usize) {
        let invoice = &mut self.chain.invoices[at];
        let payment = &mut invoice.payments[payment];
        payment.in_flight = true;
        let (attempt, token, amount) = (payment.attempt, payment.token.clone().unwrap_or_default(), payment.amount);
        self.effects.calls.push(Call::Capture { invoice: invoice.id, attempt, token, amount });
    }

    /// Fails the invoice's payment that waits for 3-D Secure, and any that shares its charge to the card.
    pub fn abandon_authentication(&mut self, at: usize) {
        let invoice = &self.chain.invoices[at];
        let waiting = invoice.payments.iter().find(|payment| payment.status == PaymentStatus::RequiresAction);
        let Some(attempt) = waiting.map(|payment| payment.attempt) else { return };
        self.effects.calls.push(Call::Abandon { invoice: invoice.id, attempt });
        for (at, payment) in self.payments_of(attempt) {
            let payment = &mut self.chain.invoices[at].payments[payment];
            (payment.status, payment.decline) = (PaymentStatus::Failed, Some(Decline::Superseded));
            // The rest of the charge may not have had its turn at the answer yet, and now never will.
            payment.in_flight = false;
        }
    }

    /// The position of each payment of one charge to a card, and of its invoice.
    pub fn payments_of(&self, attempt: PaymentId) -> Vec<(usize, usize)> {
        let position = |payments: &[Payment]| payments.iter().position(|payment| payment.attempt == attempt);
        let invoices = self.chain.invoices.iter().enumerate();
        invoices.filter_map(|(at, invoice)| Some((at, position(&invoice.payments)?))).collect()
    }
}
