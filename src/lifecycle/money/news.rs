//! What the gateway's answers and reports do. They may come twice, or late.

use crate::{
    billing::{Decline, Payment, PaymentStatus},
    ids::{EntryId, InvoiceId, PaymentId},
    lifecycle::{
        Call, CardDetails, ChargeResult, EmailKind, EventKind, News, PaymentMethod, Phase, history::Happening,
        work::Work,
    },
    money::Money,
};

impl Work<'_> {
    pub fn take_in(&mut self, news: &News) {
        match news {
            News::Charged { attempt, result, reference, card } => {
                let shares = self.payments_of(*attempt);
                let awaited = shares.iter().copied().find(|&(at, position)| {
                    let payment = &self.chain.invoices[at].payments[position];
                    payment.id == *attempt && payment.status == PaymentStatus::Pending
                });
                for (at, payment) in shares {
                    self.note_card(at, payment, reference, card);
                    match result {
                        ChargeResult::Succeeded => self.charge_succeeded(at, payment),
                        ChargeResult::Failed(decline) => self.charge_failed(at, payment, Some(*decline)),
                        ChargeResult::RequiresAction => self.charge_failed(at, payment, None),
                    }
                }
                if let (Some((at, _)), ChargeResult::Failed(Decline::NeverMade)) = (awaited, result)
                    && self.chain.invoices[at].is_open()
                    && self[self.holder(at)].phase != Phase::Replaced
                {
                    self.collect(at);
                }
            }
            News::Captured { attempt, succeeded } => self.capture_answered(*attempt, *succeeded),
            News::Refunded { adjustment, succeeded } => self.refund_answered(*adjustment, *succeeded),
            News::Disputed { attempt, amount } => self.dispute(*attempt, *amount),
            News::DisputeWon { attempt } => self.win_dispute(*attempt),
            News::CardEntered { entry, token, card } => self.card_entered(*entry, token, card),
            News::AuthorizedByCustomer { invoice, amount, token, reference } => {
                self.authorized_by_customer(*invoice, *amount, token, reference);
            }
            News::PaidByCustomer { invoice, amount, token, reference } => {
                self.paid_by_customer(*invoice, *amount, token, reference);
            }
        }
    }

    fn payment(&mut self, at: usize, payment: usize) -> &mut Payment {
        &mut self.chain.invoices[at].payments[payment]
    }

    fn note_card(&mut self, at: usize, payment: usize, reference: &Option<String>, card: &Option<CardDetails>) {
        let (holder, payment) = (self.holder(at), self.payment(at, payment));
        payment.reference = payment.reference.take().or_else(|| reference.clone());
        let used = payment.token.clone();
        if let Some(PaymentMethod::Card { token, details }) = &mut self[holder].payment_method
            && card.is_some()
            && Some(&*token) == used.as_ref()
        {
            details.clone_from(card);
        }
    }

    fn charge_succeeded(&mut self, at: usize, position: usize) {
        let (day, due) = (self.day(), self.chain.invoices[at].due());
        let payment = self.payment(at, position);
        let was_given_up = payment.status == PaymentStatus::Failed && payment.decline != Some(Decline::CaptureFailed);
        if !was_given_up && !matches!(payment.status, PaymentStatus::Pending | PaymentStatus::RequiresAction) {
            return;
        }
        if !payment.in_flight {
            payment.date = day;
        }
        (payment.in_flight, payment.decline) = (false, None);
        let amount = payment.amount;
        if !payment.capture_later {
            payment.status = PaymentStatus::Captured;
            self.receive(at, amount, EventKind::PaymentCaptured);
        } else if amount <= due {
            payment.status = PaymentStatus::Authorized;
            self.receive(at, amount, EventKind::PaymentAuthorized);
        } else {
            // The balance can be spent at once, so only captured money may go there.
            payment.status = PaymentStatus::Pending;
            self.capture(at, position);
        }
    }

    /// With no `decline`, the card asks for 3-D Secure.
    fn charge_failed(&mut self, at: usize, position: usize, decline: Option<Decline>) {
        let (holder, is_open) = (self.holder(at), self.chain.invoices[at].is_open());
        let payment = self.payment(at, position);
        let is_first_answer = payment.status == PaymentStatus::Pending;
        if !is_first_answer && (payment.status != PaymentStatus::RequiresAction || decline.is_none()) {
            return;
        }
        payment.status = if decline.is_some() { PaymentStatus::Failed } else { PaymentStatus::RequiresAction };
        (payment.in_flight, payment.decline) = (false, decline);
        let (amount, day, leads) = (payment.amount, payment.date, payment.id == payment.attempt);
        let event = if decline.is_some() { EventKind::PaymentFailed } else { EventKind::PaymentRequiresAction };
        self.record_on(at, Happening::of(event).amount(amount).change("decline", None, decline));
        if !is_open && leads {
            return self.abandon_authentication(at);
        }
        if is_first_answer && decline == Some(Decline::TooSmall) {
            self.chain.invoices[at].deferred = is_open;
        }
        // Neither of these is the customer's doing.
        if !is_first_answer || !leads || matches!(decline, Some(Decline::TooSmall | Decline::NeverMade)) {
            return;
        }
        let is_awaited = self[holder].awaited_invoice == Some(self.chain.invoices[at].id);
        let invoice = &mut self.chain.invoices[at];
        invoice.retries_stopped = matches!(decline, None | Some(Decline::Fraud));
        if !is_awaited {
            invoice.overdue_from = invoice.overdue_day().map(|from| from.min(day));
        }
        match decline {
            None => self.email_about(at, EmailKind::Authenticate, None),
            Some(_) if is_awaited => self.email_about(at, EmailKind::PaymentDeclined, None),
            Some(_) => {}
        }
    }

    fn capture_answered(&mut self, attempt: PaymentId, succeeded: bool) {
        let Some(&(at, position)) = self.payments_of(attempt).first() else { return };
        let (day, payment) = (self.day(), self.payment(at, position));
        let was_counted = payment.status == PaymentStatus::Authorized;
        let came_late = payment.status == PaymentStatus::Pending && payment.capture_later;
        if !was_counted && !came_late {
            return;
        }
        let amount = payment.amount;
        payment.in_flight = false;
        payment.status = if succeeded { PaymentStatus::Captured } else { PaymentStatus::Failed };
        payment.decline = (!succeeded).then_some(Decline::CaptureFailed);
        if succeeded && !was_counted {
            return self.receive(at, amount, EventKind::PaymentCaptured);
        }
        if !succeeded && was_counted {
            self.unreceive(at, amount);
            let invoice = &mut self.chain.invoices[at];
            invoice.overdue_from.get_or_insert(day);
            invoice.last_attempt_on = Some(day);
        }
        let event = if succeeded { EventKind::PaymentCaptured } else { EventKind::CaptureFailed };
        self.record_on(at, Happening::of(event).amount(amount));
    }

    /// It never follows a change of owner: the card is the old owner's.
    fn card_entered(&mut self, entry: EntryId, token: &str, card: &Option<CardDetails>) {
        let slot = self.slot(self.chain.holder(entry).id);
        if !self[slot].can_take_a_card() || self[slot].card_token() == Some(token) {
            return;
        }
        self.set_payment_method(slot, PaymentMethod::Card { token: token.to_owned(), details: card.clone() });
        self.record(slot, EventKind::CardUpdated);
        self.try_open_invoices(slot);
    }

    /// Adds it to the invoice, or to the one that reissues it. `None` if it is there already.
    fn add_payment(
        &mut self,
        invoice: InvoiceId,
        amount: Money,
        token: &str,
        reference: &str,
    ) -> Option<(usize, usize)> {
        let mut at = self.invoice_at(invoice)?;
        while let Some(next) = self.chain.invoices[at].reissued_as.and_then(|id| self.invoice_at(id)) {
            at = next;
        }
        if self.chain.invoices[at].payments.iter().any(|payment| payment.reference.as_deref() == Some(reference)) {
            return None;
        }
        let payment = self.new_payment(amount, PaymentStatus::Pending);
        let (token, reference) = (Some(token.to_owned()), Some(reference.to_owned()));
        self.chain.invoices[at].payments.push(Payment { token, reference, ..payment });
        Some((at, self.chain.invoices[at].payments.len() - 1))
    }

    fn paid_by_customer(&mut self, invoice: InvoiceId, amount: Money, token: &str, reference: &str) {
        let Some((at, position)) = self.add_payment(invoice, amount, token, reference) else { return };
        self.payment(at, position).status = PaymentStatus::Captured;
        self.receive(at, amount, EventKind::PaymentCaptured);
    }

    fn authorized_by_customer(&mut self, invoice: InvoiceId, amount: Money, token: &str, reference: &str) {
        let Some((at, position)) = self.add_payment(invoice, amount, token, reference) else { return };
        let invoice = &self.chain.invoices[at];
        let (id, is_wanted) = (invoice.id, amount <= invoice.due() && !invoice.has_payment_in_flight());
        let payment = self.payment(at, position);
        payment.capture_later = true;
        if is_wanted {
            self.capture(at, position);
            return self.record_on(at, Happening::of(EventKind::PaymentAttempted).amount(amount));
        }
        (payment.status, payment.decline) = (PaymentStatus::Failed, Some(Decline::Superseded));
        let attempt = payment.attempt;
        self.effects.calls.push(Call::Abandon { invoice: id, attempt });
    }
}
