//! Chargebacks, entered by staff or reported by the gateway, and disputes that are won.

use super::Ending;
use crate::{
    billing::{Adjustment, AdjustmentKind, AdjustmentState, PaymentStatus, Portion, PostingKind},
    catalog::ApprovalOn,
    ids::PaymentId,
    lifecycle::{EmailKind, EventKind, history::Happening, input::Input, money::Movement, work::Work},
    money::Money,
    refusal::Ruling,
};

impl Work<'_> {
    pub fn chargeback(&mut self, at: usize, input: Input) -> Ruling {
        let payments = self.chain.invoices[at].payments.iter();
        let captured =
            payments.filter(|payment| payment.status == PaymentStatus::Captured && payment.left().is_positive());
        let portions: Vec<_> =
            captured.map(|payment| Portion { payment: payment.id, amount: payment.left() }).collect();
        self.ask_about(at, ApprovalOn::Chargeback, portions.iter().map(|portion| portion.amount).sum());
        self.charge_back(at, portions, input.text("note")?);
        self.end_for_chargeback();
        Ok(())
    }

    /// It waits for no approval: the money is already gone.
    pub fn dispute(&mut self, attempt: PaymentId, amount: Option<Money>) {
        let (mut rest, mut is_news) = (amount, false);
        for (at, position) in self.payments_of(attempt) {
            let payment = &self.chain.invoices[at].payments[position];
            let amount = rest.map_or(payment.left(), |rest| rest.min(payment.left()));
            if amount.is_positive() && self.chargeback_of(at, payment.id).is_none() {
                (rest, is_news) = (rest.map(|rest| rest - amount), true);
                self.charge_back(at, vec![Portion { payment: payment.id, amount }], None);
            }
        }
        if is_news {
            self.end_for_chargeback();
        }
    }

    /// It restores the payment, and revives nothing.
    pub fn win_dispute(&mut self, attempt: PaymentId) {
        for (at, position) in self.payments_of(attempt) {
            let chargeback = self.chargeback_of(at, self.chain.invoices[at].payments[position].id);
            let invoice = &mut self.chain.invoices[at];
            let Some(document) = chargeback.map(|at| &mut invoice.adjustments[at]).filter(|doc| doc.stands()) else {
                continue;
            };
            document.state = AdjustmentState::Undone;
            let document = document.clone();
            let is_restored = |id: PaymentId| document.portions.iter().any(|portion| portion.payment == id);
            for payment in invoice.payments.iter_mut().filter(|payment| is_restored(payment.id)) {
                payment.status = PaymentStatus::Captured;
            }
            self.restore_worth(at, &document, PostingKind::DisputeWon);
            self.record_on(at, Happening::of(EventKind::DisputeWon).amount(document.amount));
        }
    }

    fn chargeback_of(&self, at: usize, payment: PaymentId) -> Option<usize> {
        self.chain.invoices[at].adjustments.iter().rposition(|doc| {
            doc.kind == AdjustmentKind::Chargeback && doc.portions.iter().any(|portion| portion.payment == payment)
        })
    }

    /// What it takes beyond the invoice's worth comes off the balance, as far as there is one.
    fn charge_back(&mut self, at: usize, portions: Vec<Portion>, note: Option<String>) {
        let (amount, day): (Money, _) = (portions.iter().map(|portion| portion.amount).sum(), self.day());
        let worth = self.chain.invoices[at].worth();
        let from_worth = amount.min(worth);
        let from_balance = (amount - from_worth).min(self[self.purse(at)].balance);
        let document = self.new_adjustment(AdjustmentKind::Chargeback, amount, note.clone());
        let (id, invoice) = (document.id, &mut self.chain.invoices[at]);
        for payment in &mut invoice.payments {
            if portions.iter().any(|portion| portion.payment == payment.id) {
                payment.status = PaymentStatus::ChargedBack;
            }
        }
        invoice.lower_spans(None, from_worth, worth);
        invoice.end_worthless_spans(None, day);
        invoice.adjustments.push(Adjustment { from_worth, from_balance, portions, ..document });
        self.post_on(at, Movement::of(PostingKind::ChargedBack, amount).balance(-from_balance));
        self.record_on(at, Happening::of(EventKind::ChargedBack).amount(amount).note(note));
        self.email_about(at, EmailKind::Chargeback, Some(id));
    }

    fn end_for_chargeback(&mut self) {
        let slot = self.current();
        if !self[slot].phase.has_ended() {
            self.end(slot, Ending { keeps_lines: true, ..Ending::new(self.phase_after_cancel(slot), "chargeback") });
            self.email(slot, EmailKind::Cancel);
        }
    }
}
