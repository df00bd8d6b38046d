//! An order's way from open to applied: at once, through approval, or on a later day.

use super::fields;
use crate::{
    calendar::show,
    ids::{OrderId, OrderNumber},
    lifecycle::{
        Action, EventKind, Fields, LineState, Order, OrderState, OrderType, Phase, Subject,
        approval::{Match, Proposal, order_ask},
        history::Happening,
        input::{Input, When},
        permit::permit_anyone,
        problems::{problems_on, refuse_if_any},
        work::{Slot, Work},
    },
    limits,
    refusal::{Refusal, Ruling},
};

const TIMING: [&str; 2] = ["effective", "prorate"];

impl Work<'_> {
    /// With `activate`, applies the open order in the same step, or submits it if a rule matches.
    pub fn activate_if_asked(&mut self, slot: Slot, input: Input) -> Ruling {
        if !input.is_set("activate")? {
            return refuse_timing(input, "This has a meaning only together with activate.");
        }
        let Some(order) = self.open_order(slot) else { return Ok(()) };
        let action = if self.match_order(slot, order).rules.is_empty() { Action::Activate } else { Action::Submit };
        permit_anyone(&self.chain, self.ctx, Subject::Entry(self[slot].id), action)?;
        if action == Action::Activate { self.activate(slot, input) } else { self.submit(slot, input) }
    }

    pub fn activate(&mut self, slot: Slot, input: Input) -> Ruling {
        let order = self.time_order(slot, input)?;
        self.apply_open_order(slot, order, input.text("comment")?)
    }

    pub fn submit(&mut self, slot: Slot, input: Input) -> Ruling {
        let order = self.time_order(slot, input)?;
        self.check_order(slot, order)?;
        self.order(order).state = OrderState::Submitted;
        let (fields, comment) = (Fields::new(), input.text("comment")?);
        let proposal = Proposal { action: Action::Submit, fields, order: Some(order), invoice: None, comment };
        self.request_approval(slot, self.match_order(slot, order), proposal)
    }

    fn match_order(&self, slot: Slot, order: OrderId) -> Match {
        let ask = order_ask(self.ctx.catalog, &self[slot], self.chain.order(order).expect("the open order is loaded"));
        Match::of(self.ctx.catalog, self.chain.currency, std::slice::from_ref(&ask)).unwrap_or(Match::any_approver(ask))
    }

    /// Notes on the open order when it is to apply, and whether with proration.
    fn time_order(&mut self, slot: Slot, input: Input) -> Ruling<OrderId> {
        let id = self.open_order(slot).expect("the permission table found an open order");
        if self[slot].phase == Phase::Draft {
            refuse_timing(input, "This is only for an amendment. A draft begins on its start date.")?;
            return Ok(id);
        }
        let (day, effective) = (self.day(), self.read_day(slot, input, "effective", When::Now)?);
        let offer = self[slot].offer.clone();
        let order = self.order(id);
        order.effective = (effective > day).then_some(effective);
        (order.prorate, order.offer) = (input.flag("prorate")?.unwrap_or(true), offer);
        Ok(id)
    }

    fn check_order(&mut self, slot: Slot, order: OrderId) -> Ruling {
        let day = self.day();
        let effective = self.order(order).effective.unwrap_or(day).max(day);
        if effective > day {
            if self[slot].phase == Phase::Expired {
                return Err(Refusal::invalid("effective", "It has expired, so a new line can only begin today."));
            }
            self.check_room_to_schedule(slot)?;
        }
        refuse_if_any(problems_on(&self.chain, self.ctx.catalog, &self[slot], day, effective))
    }

    pub fn check_room_to_schedule(&self, slot: Slot) -> Ruling {
        let limit = limits::SCHEDULED_ORDERS;
        match self.chain.scheduled_orders(self[slot].id).count() < limit {
            true => Ok(()),
            false => Err(Refusal::unfit(format!("Too many orders are scheduled: the limit is {limit}."))),
        }
    }

    pub fn apply_open_order(&mut self, slot: Slot, order: OrderId, comment: Option<String>) -> Ruling {
        self.check_order(slot, order)?;
        if self[slot].phase == Phase::Draft {
            self.activate_draft(slot, order, comment);
        } else if Some(self.day()) < self.order(order).effective {
            self.move_draft_lines_into(slot, order);
            self.schedule(slot, order, comment);
        } else {
            self.apply_open_amendment(slot, order, comment);
        }
        Ok(())
    }

    pub fn schedule(&mut self, slot: Slot, id: OrderId, note: Option<String>) {
        let order = self.order(id);
        order.state = OrderState::Scheduled;
        let happening = Happening::of(EventKind::OrderScheduled).change("effective", None, order.effective);
        self.record(slot, happening.order(id).note(note));
    }

    pub fn unschedule(&mut self, slot: Slot, input: Input) -> Ruling {
        let number = input.text("order")?;
        let is_meant = |order: &&Order| {
            number.as_ref().is_none_or(|text| text.parse::<OrderNumber>().ok().is_some_and(|n| order.number == Some(n)))
        };
        let earliest = self.chain.scheduled_orders(self[slot].id).filter(is_meant).min_by_key(|order| order.effective);
        let Some(id) = earliest.map(|order| order.id) else {
            return Err(Refusal::invalid("order", "That is not one of this subscription's scheduled orders."));
        };
        self.cancel_scheduled(slot, |order| order.id == id);
        Ok(())
    }

    pub fn cancel_scheduled(&mut self, slot: Slot, which: impl Fn(&Order) -> bool) {
        let chosen = self.chain.scheduled_orders(self[slot].id).filter(|order| which(order)).map(|order| order.id);
        for id in chosen.collect::<Vec<_>>() {
            self.order(id).state = OrderState::Canceled;
            self.record(slot, Happening::of(EventKind::OrderUnscheduled).order(id));
        }
    }

    pub fn apply_scheduled_orders(&mut self, slot: Slot) {
        while let Some(order) = self.next_due_order(slot) {
            let checked = match order.kind {
                OrderType::OfferChange => self.check_offer_change(slot, &order.changes).map(drop),
                _ => self.check_scheduled_amendment(slot, &order),
            };
            if let Err(refusal) = checked {
                let failed = self.order(order.id);
                (failed.state, failed.failure) = (OrderState::Failed, Some(refusal.detail));
                self.record(slot, Happening::of(EventKind::OrderFailed).order(order.id));
            } else if order.kind == OrderType::OfferChange {
                self.apply_offer_change(slot, order.id, None);
            } else {
                let added = order.changes.added.into_iter().map(|terms| self.push_line(slot, terms, LineState::Draft));
                let added = added.collect();
                self.apply_amendment(slot, order.id, added, None);
            }
        }
    }

    fn next_due_order(&self, slot: Slot) -> Option<Order> {
        self.chain.scheduled_orders(self[slot].id).find(|order| order.effective <= Some(self.day())).cloned()
    }

    fn check_scheduled_amendment(&self, slot: Slot, order: &Order) -> Ruling {
        let (entry, changes, day) = (&self[slot], &order.changes, self.day());
        for change in &changes.amended {
            let Some(line) = entry.line(&change.key).filter(|line| line.is_live()) else {
                return Err(Refusal::unfit(format!("The line “{}” is no longer live.", change.key)));
            };
            fields::check_size(&change.applied_to(&line.terms), self.chain.currency)?;
        }
        let sets_a_price =
            !changes.added.is_empty() || changes.amended.iter().any(|change| change.unit_price.is_some());
        if sets_a_price && order.offer != entry.offer {
            let old = self.ctx.catalog.offer_name(&order.offer);
            return Err(Refusal::unfit(format!("Its prices were set for {old}, and the offer has changed since.")));
        }
        if let Some(end) = changes.added.iter().filter_map(|terms| terms.end_date).find(|&end| end <= day) {
            return Err(Refusal::unfit(format!("A new line's end date, {}, has passed.", show(end))));
        }
        let removed = changes.amended.iter().filter(|change| change.remove).count();
        if changes.added.is_empty() && removed == entry.live_lines().count() {
            return Err(Refusal::unfit("It would leave no live line."));
        }
        self.check_room_for_lines(slot, changes.added.len())
    }
}

fn refuse_timing(input: Input, why: &str) -> Ruling {
    TIMING.into_iter().find(|field| input.has(field)).map_or(Ok(()), |field| Err(Refusal::invalid(field, why)))
}
