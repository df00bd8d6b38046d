//! One entry taking the place of another, and the changes that need nothing more than that.

use super::fields;
use crate::{
    calendar::add_days,
    catalog::ApprovalOn,
    ids::OrderId,
    lifecycle::{
        Entry, EventKind, OrderState, OrderType, Origin, PaymentMethod, Phase, Standing,
        approval::Ask,
        history::Happening,
        input::{Input, Required},
        work::{Slot, Work},
    },
    money::Money,
    refusal::{Refusal, Ruling},
};

impl Work<'_> {
    /// Files the entry as replaced, and makes the one in its slot a new entry with all that it had. The caller then
    /// changes that, and records it.
    pub fn replace(&mut self, slot: Slot, origin: Origin, order: OrderId) {
        let (day, old_id, new_id) = (self.day(), self[slot].id, self.next_entry_id());
        let applied = self.order(order);
        (applied.state, applied.effective, applied.entry) = (OrderState::Applied, Some(day), new_id);
        for order in self.chain.orders.iter_mut().filter(|order| order.is_open() || order.is_scheduled()) {
            order.entry = if order.entry == old_id { new_id } else { order.entry };
        }
        for request in self.chain.requests.iter_mut().filter(|request| request.is_waiting() && request.entry == old_id)
        {
            request.entry = new_id;
        }
        let filed = self.add_entry(self[slot].clone());
        self.seen[filed.0] = self.seen[slot.0].clone();
        let new = &mut self[slot];
        (new.id, new.number, new.version, new.balance) = (new_id, None, 0, Money::ZERO);
        (new.created_from, new.order, new.began_on) = (origin, order, Some(day));
        if origin == Origin::SubscriptionChange {
            (new.lineage, new.renews) = (new_id, None);
        } else {
            self.move_balance(filed, slot);
        }
        let old: &mut Entry = &mut self[filed];
        (old.phase, old.replaced_by, old.standing) = (Phase::Replaced, Some(new_id), Standing::Good);
        (old.ended_on, old.end_reason) = (Some(day), Some(origin.to_string()));
        (old.cancel, old.pause, old.resume_on, old.paused_on) = (None, None, None, None);
        (old.user_status, old.awaited_invoice) = (None, None);
        old.unbilled_charges.clear();
        old.lines.retain(|line| !line.is_draft());
        old.end_access_points(day);
        self.record(filed, Happening::of(EventKind::Replaced).order(order).reason(origin.as_str()));
    }

    pub fn end_campaign(&mut self, slot: Slot) {
        let order = self.add_order(slot, OrderType::CampaignEnd);
        self.replace(slot, Origin::CampaignTransformation, order);
        self[slot].campaign = None;
        self.record(slot, Happening::of(EventKind::CampaignEnded).order(order));
    }

    pub fn change_payment_method(&mut self, slot: Slot, input: Input) -> Ruling {
        let method = fields::payment_method(self.ctx, input).required("payment_method")?;
        let happening = Happening::of(EventKind::PaymentMethodChanged).note(input.text("note")?);
        let order = self[slot].has_served.then(|| self.add_order(slot, OrderType::PaymentMethodChange));
        if let Some(order) = order {
            self.replace(slot, Origin::PaymentMethodChange, order);
        }
        let due_date = add_days(self.day(), method.net_days());
        self.set_payment_method(slot, method);
        self.record(slot, happening.order(order));
        if self[slot].card_token().is_some() {
            self.try_open_invoices(slot);
            return Ok(());
        }
        // These had no day by which to pay offline until now.
        for at in self.open_invoices(slot) {
            let is_awaited = self[slot].awaited_invoice == Some(self.chain.invoices[at].id);
            let invoice = &mut self.chain.invoices[at];
            if is_awaited || invoice.deferred {
                (invoice.due_date, invoice.overdue_from, invoice.deferred) = (due_date, None, false);
                self.collect(at);
            }
        }
        Ok(())
    }

    /// A renewal that has not started follows, if it was to be paid in the old way.
    pub fn set_payment_method(&mut self, slot: Slot, method: PaymentMethod) {
        let old = self[slot].payment_method.replace(method.clone());
        let is_old = |renewal: &&Entry| match (&renewal.payment_method, &old) {
            (Some(PaymentMethod::Card { token, .. }), Some(PaymentMethod::Card { token: old, .. })) => token == old,
            (theirs, old) => theirs == old,
        };
        let renewal = self.chain.renewal_of(&self[slot]).filter(|renewal| renewal.began_on.is_none()).filter(is_old);
        if let Some(renewal) = renewal.map(|renewal| self.slot(renewal.id)) {
            self[renewal].payment_method = Some(method);
            self.record(renewal, EventKind::PaymentMethodChanged);
        }
    }

    pub fn transfer(&mut self, slot: Slot, input: Input) -> Ruling {
        let customer = fields::customer(self.ctx, input)?;
        if customer.id == self[slot].customer {
            return Err(Refusal::invalid("customer", format!("It already belongs to {}.", customer.name)));
        }
        let method = fields::payment_method(self.ctx, input)?.or_else(|| self[slot].payment_method.clone());
        if let Some(PaymentMethod::Card { token, .. }) = &method
            && self[slot].card_token() == Some(token)
        {
            let detail = "The old owner's card is never used again. Give the new owner's payment method.";
            return Err(Refusal::invalid("payment_method", detail));
        }
        self.asks.push(Ask::sum(ApprovalOn::Transfer, &self[slot], self[slot].mrr_as_if_billing()));
        self.cancel_unstarted_renewal(slot);
        let order = self.add_order(slot, OrderType::Transfer);
        self.replace(slot, Origin::SubscriptionChange, order);
        (self[slot].customer, self[slot].payment_method) = (customer.id, method);
        self.record(slot, Happening::of(EventKind::Transferred).order(order).note(input.text("note")?));
        Ok(())
    }
}
