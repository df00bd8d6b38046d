//! An adopted subscription's start, trial, pause and end, each recorded on its own day so that reports count it there.

use super::{Adoptee, place::Place};
use crate::{
    calendar::Date,
    lifecycle::{
        EventKind, LineState, OrderState, Phase,
        history::Happening,
        verbs::Ending,
        work::{Slot, Work},
    },
};

impl Work<'_> {
    pub(super) fn live_through_past(&mut self, slot: Slot, adoptee: &Adoptee, place: &Place) {
        if place.phase == Phase::Draft {
            return;
        }
        self.put_in_force(slot);
        if let Some(start) = self[slot].start_date.filter(|_| place.has_served) {
            let stopped_on = adoptee.pause_on.filter(|_| place.phase == Phase::Paused);
            self.serve(slot, start, place.ended_on.or(stopped_on).unwrap_or(self.ctx.today));
        }
        match (place.phase, place.ended_on) {
            (phase, Some(day)) => {
                self.move_on_to(day);
                let usual = if phase == Phase::Expired { "term_ended" } else { "other" };
                if phase == Phase::Expired {
                    self[slot].end_date = Some(day);
                    self.cut_billed_time(slot, day);
                }
                let reason = adoptee.end_reason.as_deref().unwrap_or(usual);
                self.end(slot, Ending { on: Some(day), ..Ending::new(phase, reason) });
            }
            (Phase::Paused, _) => {
                self.move_on_to(adoptee.pause_on.unwrap_or(self.ctx.today));
                (self[slot].phase, self[slot].paused_on) = (Phase::Paused, Some(self.day()));
                self.record(slot, EventKind::Paused);
            }
            (Phase::AwaitingPayment, _) => {
                (self[slot].phase, self[slot].began_on) = (Phase::AwaitingPayment, self[slot].start_date);
            }
            (phase, _) => self[slot].phase = phase,
        }
    }

    fn put_in_force(&mut self, slot: Slot) {
        let (id, start) = (self[slot].order, self[slot].start_date);
        let added = self[slot].draft_lines().map(|line| line.terms.clone()).collect();
        let created_on = start.map_or(self.day(), |start| start.clamp(self.day(), self.ctx.today));
        let order = self.order(id);
        (order.state, order.effective, order.created_on) = (OrderState::Applied, start, created_on);
        order.changes.added = added;
        let entry = &mut self[slot];
        entry.lines.iter_mut().filter(|line| line.is_draft()).for_each(|line| line.state = LineState::Live);
        entry.access_points.iter_mut().for_each(|point| point.start = start);
        entry.phase = Phase::PendingActivation;
    }

    fn serve(&mut self, slot: Slot, start: Date, until: Date) {
        self.move_on_to(start);
        let entry = &mut self[slot];
        (entry.phase, entry.has_served, entry.began_on) = (Phase::Running, true, Some(start));
        self.record(slot, Happening::of(EventKind::Started).order(self[slot].order));
        if let Some(end) = self[slot].trial_end.filter(|&end| end < until) {
            self.move_on_to(end);
            self.record(slot, EventKind::TrialEnded);
        }
    }

    /// A chain's events are in order of date, and none is after today.
    fn move_on_to(&mut self, day: Date) {
        self.chain.day = day.clamp(self.day(), self.ctx.today);
    }
}
