//! Draft lines, in a draft or an open amendment.

use super::fields;
use crate::{
    lifecycle::{
        EventKind, FixedAmount, LineState, Phase,
        history::Happening,
        input::{Input, Required},
        work::{Slot, Work},
    },
    limits,
    refusal::{Refusal, Ruling},
};

impl Work<'_> {
    pub fn add_line(&mut self, slot: Slot, input: Input) -> Ruling {
        let offer = self.offer_of(slot)?;
        let terms = fields::new_line(offer, input)?;
        if !input.has("unit_price") && !offer.interval.is_as_long_as(self[slot].interval) {
            let (theirs, own) = (offer.interval, self[slot].interval);
            let detail =
                format!("The offer's prices are now per {theirs}, and this is billed per {own}. Give a price.");
            return Err(Refusal::invalid("unit_price", detail));
        }
        if self[slot].phase == Phase::Expired && terms.end_date.is_none_or(|end| end <= self.day()) {
            return Err(Refusal::invalid("end_date", "It has expired, so a new line needs an end date after today."));
        }
        self.check_room_for_lines(slot, 1)?;
        let order = self.work_on_order(slot);
        self.push_line(slot, terms, LineState::Draft);
        self.record(slot, Happening::of(EventKind::LineAdded).order(order));
        self.activate_if_asked(slot, input)
    }

    pub fn check_room_for_lines(&self, slot: Slot, more: usize) -> Ruling {
        let entry = &self[slot];
        let (in_use, ever) = (entry.live_lines().count() + entry.draft_lines().count(), entry.lines.len());
        if in_use + more > limits::LINES || ever + more > limits::LINES_EVER {
            let (now, ever) = (limits::LINES, limits::LINES_EVER);
            return Err(Refusal::unfit(format!(
                "It has too many lines: the limit is {now}, and {ever} with ended ones."
            )));
        }
        Ok(())
    }

    pub fn update_line(&mut self, slot: Slot, line: usize, input: Input) -> Ruling {
        let currency = self.chain.currency;
        let fixed_amount = |fixed: Input| {
            let amount = fixed.money("amount", currency).required("amount")?;
            Ok(FixedAmount { start: fixed.date("start").required("start")?, amount })
        };
        let terms = &mut self[slot].lines[line].terms;
        fields::update_terms(terms, currency, input)?;
        if input.mentions("schedule") {
            terms.schedule = input.list("schedule", limits::FIXED_AMOUNTS, fixed_amount)?.unwrap_or_default();
            terms.schedule.sort_by_key(|fixed| fixed.start);
            if terms.schedule.windows(2).any(|pair| pair[0].start == pair[1].start) {
                return Err(Refusal::invalid("schedule", "Two fixed amounts have the same start."));
            }
        }
        self.record_order_edit(slot, EventKind::LineUpdated)
    }

    pub fn reprice(&mut self, slot: Slot, only: Option<usize>) -> Ruling {
        let (offer, currency) = (self.offer_of(slot)?, self.chain.currency);
        for line in self.chosen_draft_lines(slot, only) {
            let terms = &mut self[slot].lines[line].terms;
            terms.unit_price = offer.price(&terms.product).unwrap_or(terms.unit_price);
            fields::check_size(terms, currency)?;
        }
        self.record_order_edit(slot, EventKind::Repriced)
    }

    pub fn regenerate_schedule(&mut self, slot: Slot, only: Option<usize>) -> Ruling {
        for line in self.chosen_draft_lines(slot, only) {
            self[slot].lines[line].terms.schedule.clear();
        }
        self.record_order_edit(slot, EventKind::ScheduleRegenerated)
    }

    pub fn drop_draft_line(&mut self, slot: Slot, line: usize, keep_on_show: bool) -> Ruling {
        if keep_on_show {
            self[slot].lines[line].state = LineState::Canceled;
        } else {
            self[slot].lines.remove(line);
        }
        self.record_order_edit(slot, if keep_on_show { EventKind::LineCanceled } else { EventKind::LineDeleted })?;
        self.discard_if_empty(slot);
        Ok(())
    }

    fn chosen_draft_lines(&self, slot: Slot, only: Option<usize>) -> Vec<usize> {
        let is_chosen = |&line: &usize| self[slot].lines[line].is_draft() && only.is_none_or(|only| only == line);
        (0..self[slot].lines.len()).filter(is_chosen).collect()
    }

    fn record_order_edit(&mut self, slot: Slot, event: EventKind) -> Ruling {
        let order = self.work_on_order(slot);
        self.record(slot, Happening::of(event).order(order));
        Ok(())
    }
}
