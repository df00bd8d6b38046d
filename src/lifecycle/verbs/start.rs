//! From a draft to service: activation, the start date, and the first payment.

use crate::{
    ids::OrderId,
    lifecycle::{
        EventKind, LineState, OrderState, PaymentMethod, Phase,
        history::Happening,
        work::{Owed, Slot, Work},
    },
};

impl Work<'_> {
    /// The clock starts it, today or later.
    pub fn activate_draft(&mut self, slot: Slot, id: OrderId, comment: Option<String>) {
        let Some(mut entry) = self[slot].with_dates_set(self.ctx.catalog, self.day()) else { return };
        let order = self.order(id);
        (order.state, order.effective) = (OrderState::Applied, entry.start_date);
        order.changes.added = entry.draft_lines().map(|line| line.terms.clone()).collect();
        order.changes.campaign.clone_from(&entry.campaign);
        entry.phase = Phase::PendingActivation;
        for line in entry.lines.iter_mut().filter(|line| line.is_draft()) {
            line.state = LineState::Live;
        }
        for point in &mut entry.access_points {
            point.start = entry.start_date;
        }
        self[slot] = entry;
        self.record(slot, Happening::of(EventKind::Activated).order(id).note(comment));
    }

    pub fn start(&mut self, slot: Slot) {
        let entry = &mut self[slot];
        let pays_first =
            !matches!(entry.payment_method, Some(PaymentMethod::Invoice { .. })) && entry.trial_end.is_none();
        entry.phase = if pays_first { Phase::AwaitingPayment } else { Phase::Running };
        (entry.has_served, entry.began_on, entry.billed_until) = (!pays_first, entry.start_date, entry.start_date);
        self.restore_trial(slot);
        self.gather_balances(slot);
        self.owed.push((slot, Owed::Start));
        self.record(slot, EventKind::Started);
    }

    /// Takes over the balance of the term before, and of any renewal that was canceled.
    pub fn gather_balances(&mut self, slot: Slot) {
        let (lineage, renews) = (self[slot].lineage, self[slot].renews);
        for other in self.slots().filter(|&other| other != slot) {
            let entry = &self[other];
            let is_previous = renews.is_some_and(|lineage| self.chain.holder(lineage).id == entry.id);
            let is_lapsed_renewal =
                entry.renews.is_some_and(|of| of == lineage || Some(of) == renews) && entry.phase == Phase::Canceled;
            if (is_previous || is_lapsed_renewal) && entry.balance.is_positive() {
                self.move_balance(other, slot);
                self[other].version += 1;
            }
        }
    }

    /// The first invoice no longer stands in the way.
    pub fn begin_service(&mut self, slot: Slot) {
        let first_invoice = self[slot].awaited_invoice.take().and_then(|id| self.chain.invoice(id));
        let started_on = first_invoice.map_or(self.day(), |invoice| invoice.date);
        (self[slot].phase, self[slot].has_served) = (Phase::Running, true);
        self.record(slot, EventKind::ServiceBegan);
        self.bill_backlog(slot, started_on);
    }
}
