//! What unpaid invoices do to service: the payment window, grace, hold, and the end.

use super::due::{hold_ends, window_closes};
use crate::{
    calendar::{Date, add_days},
    lifecycle::{
        EmailKind, EventKind, PaymentKind, PaymentMethod, Phase, Renewal, Standing,
        verbs::Ending,
        work::{Owed, Slot, Work},
    },
};

impl Work<'_> {
    pub(super) fn judge_standing(&mut self, slot: Slot) {
        if self[slot].phase == Phase::AwaitingPayment {
            self.await_first_payment(slot);
        }
        let (overdue_from, policy, day) = (self.oldest_overdue(slot), self.policy(slot), self.day());
        let standing = match overdue_from {
            None => Standing::Good,
            Some(_) if !self[slot].phase.is_under_way() => return,
            Some(from) if day < add_days(from, policy.grace_days) => Standing::Grace,
            Some(from) if hold_ends(policy, from).is_none_or(|end| day < end) => Standing::Hold,
            Some(_) => return self.end_for_non_payment(slot),
        };
        let before = std::mem::replace(&mut self[slot].standing, standing);
        if standing == before {
            return;
        }
        let (event, email) = match standing {
            Standing::Good => (EventKind::StandingRestored, None),
            Standing::Grace => (EventKind::GraceBegan, Some(EmailKind::Grace)),
            Standing::Hold => (EventKind::HoldBegan, Some(EmailKind::Hold)),
        };
        self.record(slot, event);
        if let Some(kind) = email {
            let oldest = self.chain.open_invoices(&self[slot]).find(|invoice| invoice.overdue_day() == overdue_from);
            self.send(slot, kind, None, oldest.map(|invoice| invoice.id), None);
        }
        // With manual renewal, leaving hold must not buy a period that nobody asked for.
        let has_run_out = self[slot].renewal == Renewal::Manual && self[slot].billed_until <= Some(day);
        if before == Standing::Hold && self[slot].is_billing() && !has_run_out && self.owes(slot).is_none() {
            self.owed.push((slot, Owed::Return { anchor_today: false, only: None }));
        }
    }

    /// Also notes the day on each overdue invoice, which keeps it if a failed capture opens it again.
    fn oldest_overdue(&mut self, slot: Slot) -> Option<Date> {
        let (day, is_under_way) = (self.day(), self[slot].phase.is_under_way());
        let overdue = self.open_invoices(slot).into_iter().filter_map(|at| {
            let invoice = &mut self.chain.invoices[at];
            let from = invoice.overdue_day().filter(|&from| from <= day)?;
            if is_under_way {
                invoice.overdue_from = Some(from);
            }
            Some(from)
        });
        overdue.min()
    }

    fn await_first_payment(&mut self, slot: Slot) {
        let Some(id) = self[slot].awaited_invoice else { return };
        let on_account = self[slot].payment_method.as_ref().map(PaymentMethod::kind) == Some(PaymentKind::Invoice);
        match self.chain.invoice(id).filter(|invoice| invoice.is_open() && !invoice.deferred && !on_account) {
            None => self.begin_service(slot),
            Some(invoice) if self.day() >= window_closes(self.policy(slot), invoice) => self.end_for_non_payment(slot),
            Some(_) => {}
        }
    }

    fn end_for_non_payment(&mut self, slot: Slot) {
        self.end(slot, Ending::new(self.phase_after_cancel(slot), "non_payment"));
        self.email(slot, EmailKind::Cancel);
    }
}
