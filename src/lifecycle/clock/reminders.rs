//! Emails that go out a set number of days ahead.

use super::next_billing_date;
use crate::{
    calendar::{Date, add_days},
    catalog::{Catalog, Reminders},
    lifecycle::{
        Chain, EmailKind, Entry, EventKind, PaymentMethod,
        history::Happening,
        work::{Slot, Work},
    },
};

pub struct Reminder {
    kind: EmailKind,
    /// The day that it warns of.
    about: Date,
    pub from: Date,
}

/// Those that have not gone out for the day that they are now about.
pub fn pending(chain: &Chain, catalog: &Catalog, entry: &Entry) -> impl Iterator<Item = Reminder> + use<> {
    let (ahead, sent, day) = (catalog.reminders, entry.reminded, chain.day);
    let wanted = ahead != Reminders::default() && entry.is_billing();
    let billing = wanted.then(|| next_billing_date(chain, catalog, entry)).flatten();
    let trial_end = entry.trial_end.filter(|_| wanted && entry.cancel.is_none());
    let expiry = match &entry.payment_method {
        Some(PaymentMethod::Card { details: Some(card), .. }) => billing.and(Some(card.expires_on)),
        _ => None,
    };
    let all = [
        (EmailKind::TrialEnding, ahead.trial_ending, trial_end, sent.trial_ending),
        (EmailKind::RenewalDue, ahead.renewal_due, billing.filter(|_| !entry.is_in_trial(day)), sent.renewal_due),
        (EmailKind::CardExpiring, ahead.card_expiring, expiry, sent.card_expiring),
    ];
    all.into_iter().filter_map(move |(kind, ahead, about, sent)| {
        let about = about.filter(|&about| about > day && Some(about) != sent)?;
        Some(Reminder { kind, about, from: add_days(about, -ahead?) })
    })
}

impl Work<'_> {
    pub(super) fn remind(&mut self, slot: Slot) {
        if self.chain.is_held() {
            return;
        }
        let day = self.day();
        let due = pending(&self.chain, self.ctx.catalog, &self[slot]).filter(|reminder| reminder.from <= day);
        for Reminder { kind, about, .. } in due {
            let sent = &mut self[slot].reminded;
            let last = match kind {
                EmailKind::TrialEnding => &mut sent.trial_ending,
                EmailKind::RenewalDue => &mut sent.renewal_due,
                _ => &mut sent.card_expiring,
            };
            *last = Some(about);
            self.record(slot, Happening::of(EventKind::ReminderSent).change(kind.as_str(), None, Some(about)));
            self.email(slot, kind);
        }
    }
}
