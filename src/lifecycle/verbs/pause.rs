//! Stopping service for a while, and every way back.

use super::fields::Stop;
use crate::{
    calendar::show,
    lifecycle::{
        Credit, EmailKind, EventKind, LineState, Phase, Scheduled, Standing,
        history::Happening,
        input::{Input, When},
        work::{Owed, Slot, Work},
    },
    refusal::{Refusal, Ruling},
};

impl Work<'_> {
    pub fn pause(&mut self, slot: Slot, input: Input) -> Ruling {
        let Stop { credit, reason, note } = self.read_stop(input, Credit::Prorated)?;
        let (on, resume_on) = (self.read_day(slot, input, "when", When::PeriodEnd)?, input.date("resume_on")?);
        if resume_on.is_some_and(|resume_on| resume_on <= on) {
            return Err(Refusal::invalid(
                "resume_on",
                format!("It must be after {}, when the pause begins.", show(on)),
            ));
        }
        self.ask_for_credit(slot, None, credit);
        (self[slot].pause, self[slot].resume_on) = (None, resume_on);
        if on > self.day() {
            let happening = Happening::of(EventKind::PauseScheduled).reason(&reason).note(note);
            self[slot].pause = Some(Scheduled { on, credit, reason });
            self.record(slot, happening);
        } else {
            self.begin_pause(slot, Scheduled { on, credit, reason }, note);
        }
        Ok(())
    }

    pub fn begin_pause(&mut self, slot: Slot, pause: Scheduled, note: Option<String>) {
        self.credit_entry(slot, pause.credit);
        (self[slot].phase, self[slot].paused_on) = (Phase::Paused, Some(self.day()));
        self.record(slot, Happening::of(EventKind::Paused).reason(&pause.reason).note(note));
    }

    pub fn drop_scheduled_pause(&mut self, slot: Slot) {
        if self[slot].pause.take().is_some() {
            self[slot].resume_on = None;
        }
    }

    pub fn suspend(&mut self, slot: Slot, input: Input) -> Ruling {
        let Stop { credit, reason, note } = self.read_stop(input, Credit::Prorated)?;
        self.ask_for_credit(slot, None, credit);
        self.credit_entry(slot, credit);
        self.drop_scheduled_pause(slot);
        self[slot].phase = Phase::Suspended;
        self.record(slot, Happening::of(EventKind::Suspended).reason(&reason).note(note));
        Ok(())
    }

    /// `billing_date` `today` counts as `keep` in a trial or with seasons.
    fn reads_as_today(&self, slot: Slot, input: Input) -> Ruling<bool> {
        Ok(input.is("billing_date", "today")? && !self[slot].is_in_trial(self.day()) && self[slot].season_set.is_none())
    }

    pub fn resume(&mut self, slot: Slot, input: Input) -> Ruling {
        let anchor_today = self.reads_as_today(slot, input)?;
        if self[slot].phase == Phase::Paused {
            self.return_to_service(slot, anchor_today, EventKind::Resumed);
        } else {
            self.drop_scheduled_pause(slot);
            self.record(slot, EventKind::PauseDropped);
        }
        Ok(())
    }

    pub fn reactivate(&mut self, slot: Slot, input: Input) -> Ruling {
        let anchor_today = self.reads_as_today(slot, input)?;
        if self[slot].phase == Phase::Running {
            self[slot].cancel = None;
            self.record(slot, EventKind::CancelDropped);
        } else {
            let day = self.day();
            for line in self[slot].lines.iter_mut().filter(|line| line.returns_with_entry()) {
                line.state = if line.runs_past(day) { LineState::Live } else { LineState::Expired };
            }
            self.return_to_service(slot, anchor_today, EventKind::Reactivated);
        }
        self.email(slot, EmailKind::Reinstated);
        Ok(())
    }

    pub fn reinstate_line(&mut self, slot: Slot, line: usize, input: Input) -> Ruling {
        let anchor_today = self.reads_as_today(slot, input)?;
        if self[slot].phase == Phase::Deactivated {
            // A chargeback leaves lines live, and this one returns alone.
            for other in self[slot].lines.iter_mut().filter(|line| line.is_live()) {
                other.state = LineState::Deactivated;
            }
            self.bring_back(slot, anchor_today);
        } else {
            self.owed.push((
                slot,
                Owed::Return { anchor_today, only: (!anchor_today).then_some(self[slot].lines[line].id) },
            ));
        }
        self[slot].lines[line].state = LineState::Live;
        self.record(slot, EventKind::LineReinstated);
        self.email(slot, EmailKind::Reinstated);
        Ok(())
    }

    pub fn return_to_service(&mut self, slot: Slot, anchor_today: bool, event: EventKind) {
        self.bring_back(slot, anchor_today);
        self.record(slot, event);
    }

    /// The billing step charges the return, unless it finds the entry on hold.
    pub fn bring_back(&mut self, slot: Slot, anchor_today: bool) {
        let entry = &mut self[slot];
        if entry.phase == Phase::Deactivated {
            entry.standing = Standing::Good;
        }
        (entry.phase, entry.paused_on, entry.resume_on) = (Phase::Running, None, None);
        (entry.ended_on, entry.end_reason) = (None, None);
        entry.lines.iter_mut().for_each(|line| line.ended_with_entry = false);
        for point in entry.access_points.iter_mut().filter(|point| point.ended_with_entry) {
            (point.end, point.ended_with_entry) = (None, false);
        }
        self.owed.retain(|(owing, _)| *owing != slot);
        self.owed.push((slot, Owed::Return { anchor_today, only: None }));
    }
}
