//! Going on: by itself, one period at a time, or as a next entry.

use super::create::Makings;
use crate::{
    calendar::add_days,
    lifecycle::{
        AccessPoint, Details, EventKind, Line, LineState, Origin,
        history::Happening,
        input::{Input, Required},
        work::{Slot, Work},
    },
    refusal::Ruling,
};

impl Work<'_> {
    pub fn set_renewal(&mut self, slot: Slot, input: Input) -> Ruling {
        self[slot].renewal = input.word("renewal").required("renewal")?;
        self.record(slot, EventKind::RenewalSet);
        Ok(())
    }

    pub fn renew_once(&mut self, slot: Slot) -> Ruling {
        if let Some(days) = self.next_unbilled(slot, None) {
            self.bill_period(slot, days);
        }
        self.record(slot, EventKind::RenewedOnce);
        Ok(())
    }

    /// Gives the slot of the draft next entry.
    pub fn renew(&mut self, slot: Slot) -> Slot {
        let (old, day) = (self[slot].clone(), self.day());
        let was_in_force = |line: &&Line| line.is_live() || (line.ended_with_entry && line.state == LineState::Expired);
        let lines = old.lines.iter().filter(was_in_force).map(Line::terms_anew).collect();
        let has_term = self.policy(slot).term_periods.is_some();
        let next = self.add_draft(Makings::like(&old, Origin::SubscriptionExtension), lines);

        let (first, end) = (old.start_date.unwrap_or(day), old.end_date.unwrap_or(day));
        let start = end.max(day);
        let points = old.access_points.into_iter().filter(|point| point.end.is_none() || point.ended_with_entry);
        let entry = &mut self[next];
        entry.access_points =
            points.map(|point| AccessPoint { start: None, end: None, ended_with_entry: false, ..point }).collect();
        (entry.renews, entry.start_date, entry.trial_days) = (Some(old.lineage), Some(start), Some(0));
        entry.end_date = (!has_term).then(|| add_days(start, (end - first).num_days()));
        entry.details = Details { external_id: None, ..old.details };
        (entry.tax_control, entry.billing_day, entry.payment_method) =
            (old.tax_control, old.billing_day, old.payment_method);
        let order = entry.order;
        self.record(slot, Happening::of(EventKind::RenewalDrafted).order(order));
        self.record(next, Happening::of(EventKind::Created).order(order));
        next
    }
}
