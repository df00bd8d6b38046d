//! The steps of the day that dates alone bring about: endings, pauses, starts and renewals.

use super::due::{LONGEST_PAUSE_YEARS, term_extends};
use crate::{
    calendar::{Date, add_years},
    lifecycle::{
        EmailKind, EventKind, LineState, Phase, Renewal,
        verbs::Ending,
        work::{Slot, Work},
    },
};

impl Work<'_> {
    fn has_come(&self, day: Option<Date>) -> bool {
        day.is_some_and(|day| day <= self.day())
    }

    pub(super) fn end_what_is_due(&mut self, slot: Slot) {
        let steps = [Self::cancel_if_due, Self::end_term_if_due, Self::end_long_pause, Self::expire_lines];
        for step in steps {
            if self[slot].phase.is_under_way() {
                step(self, slot);
            }
        }
    }

    fn cancel_if_due(&mut self, slot: Slot) {
        let day = self.day();
        if let Some(cancel) = self[slot].cancel.take_if(|cancel| cancel.on <= day) {
            self.credit_entry(slot, cancel.credit);
            self.end(slot, Ending::new(self.phase_after_cancel(slot), &cancel.reason));
        }
    }

    fn end_term_if_due(&mut self, slot: Slot) {
        let (catalog, day) = (self.ctx.catalog, self.day());
        if let Some(from) = self[slot].open_term_from {
            self[slot].begin_term(catalog, from);
            if let Some(end) = self[slot].end_date {
                // Seasons that were added late cannot take back days already billed.
                self[slot].end_date = Some(end.max(day)).max(self[slot].billed_until);
                self.record(slot, EventKind::EndDateSet);
            }
        }
        while let Some(end) = self[slot].end_date.filter(|&end| end <= day) {
            if !term_extends(&self.chain, catalog, &self[slot]) {
                return self.expire(slot, "term_ended", end);
            }
            self[slot].renew_term(catalog, end);
            self.restore_trial(slot);
            self.record(slot, EventKind::TermRenewed);
        }
    }

    fn end_long_pause(&mut self, slot: Slot) {
        if self.has_come(self[slot].paused_on.map(|day| add_years(day, LONGEST_PAUSE_YEARS))) {
            self.end(slot, Ending::new(Phase::Canceled, "pause_expired"));
            self.email(slot, EmailKind::Cancel);
        }
    }

    fn expire_lines(&mut self, slot: Slot) {
        let day = self.day();
        if self[slot].live_lines().all(|line| !line.runs_past(day)) {
            let last = self[slot].live_lines().filter_map(|line| line.terms.end_date).max();
            return self.expire(slot, "term_ended", last.unwrap_or(day));
        }
        while let Some(line) = self[slot].lines.iter().position(|line| line.is_live() && !line.runs_past(day)) {
            self.end_line(slot, line, LineState::Expired, EventKind::LineExpired.into());
        }
    }

    fn expire(&mut self, slot: Slot, reason: &str, on: Date) {
        (self[slot].end_date, self[slot].open_term_from) = (Some(on), None);
        self.cut_billed_time(slot, on);
        self.end(slot, Ending { on: Some(on).max(self[slot].began_on), ..Ending::new(Phase::Expired, reason) });
    }

    pub(super) fn stop_and_start(&mut self, slot: Slot) {
        let day = self.day();
        if let Some(pause) = self[slot].pause.take_if(|pause| pause.on <= day) {
            self.begin_pause(slot, pause, None);
        }
        if self[slot].phase == Phase::Paused && self.has_come(self[slot].resume_on) {
            self.return_to_service(slot, false, EventKind::Resumed);
        }
        if self[slot].phase == Phase::PendingActivation && self.has_come(self[slot].start_date) {
            self.start(slot);
        }
    }

    pub(super) fn renew_or_expire(&mut self, slot: Slot) {
        if !self[slot].phase.is_under_way() || !self.has_come(self[slot].billed_until) {
            return;
        }
        if self[slot].renewal == Renewal::Manual {
            return self.expire(slot, "not_renewed", self[slot].billed_until.unwrap_or(self.day()));
        }
        if self[slot].is_billing() {
            // A season that was added after it began is billed from today.
            let from = self[slot].season_set.is_some().then_some(self.day());
            self.bill_periods(slot, from, self.day());
        }
    }
}
