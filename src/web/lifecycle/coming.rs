//! What is still to come in a chain.

use super::Story;
use crate::{
    calendar::{Date, add_days, show},
    ids::{EntryId, OrderNumber},
    lifecycle::{self, Entry, NextStep, Phase},
    wording,
};

#[derive(Clone)]
pub struct Coming {
    pub entry: EntryId,
    pub on: Date,
    /// A word or two, for the band.
    pub label: &'static str,
    pub detail: String,
    pub order: Option<OrderNumber>,
    /// Whether there is service from then on, if this changes that.
    pub service: Option<bool>,
}

/// In order of date.
pub fn of(story: &Story) -> Vec<Coming> {
    let open = story.chain.entries.iter().filter(|entry| !entry.phase.has_ended() && entry.phase != Phase::Draft);
    let mut all: Vec<Coming> = open.flat_map(|entry| of_entry(story, entry)).collect();
    all.retain(|coming| coming.on >= story.ctx.today);
    all.sort_by_key(|coming| (coming.on, coming.entry));
    all
}

fn of_entry(story: &Story, entry: &Entry) -> Vec<Coming> {
    let Story { chain, ctx, .. } = *story;
    let mut all = Vec::new();
    let mut add = |on: Option<Date>, label, detail: String, service| {
        all.extend(on.map(|on| Coming { entry: entry.id, on, label, detail, order: None, service }));
    };
    let next = |step| entry.next.on.filter(|_| entry.next.step == step);
    add(entry.start_date.filter(|_| entry.phase == Phase::PendingActivation), "Starts", String::new(), Some(true));
    add(entry.trial_end.filter(|&end| end > ctx.today), "Trial ends", String::new(), None);
    add(next(NextStep::Retry), "Card retried", String::new(), None);
    add(next(NextStep::Hold), "Goes on hold", "unless it is paid".to_owned(), None);
    add(next(NextStep::Deactivation), "Ends", "unless it is paid".to_owned(), None);
    for (stop, label) in [(&entry.pause, "Pauses"), (&entry.cancel, "Cancels")] {
        if let Some(stop) = stop {
            add(Some(stop.on), label, wording::reason_name(ctx.catalog, &stop.reason), Some(false));
        }
    }
    add(entry.resume_on, "Resumes", String::new(), Some(true));
    if let Some(day) = lifecycle::next_billing_date(chain, ctx.catalog, entry) {
        let invoices = lifecycle::project(chain, ctx, Some(day), crate::limits::SCHEDULED_ORDERS);
        let total = invoices.iter().rfind(|invoice| invoice.date == day).map(|it| chain.currency.show(it.total()));
        let label =
            if entry.billed_until.is_none() || entry.is_in_trial(ctx.today) { "First invoice" } else { "Renews" };
        add(Some(day), label, total.map(|total| format!("for {total}")).unwrap_or_default(), None);
    }
    let before_cancel = |day: &Date| entry.cancel.as_ref().is_none_or(|cancel| *day < cancel.on);
    let after = |day: Option<Date>| day.map(|day| format!("after {}", show(add_days(day, -1)))).unwrap_or_default();
    let expiry = lifecycle::expiry(chain, ctx.catalog, entry).filter(before_cancel);
    add(expiry, "Expires", after(expiry), Some(false));
    add(entry.end_date.filter(|_| expiry.is_none()).filter(before_cancel), "New term", String::new(), None);
    all.extend(chain.scheduled_orders(entry.id).filter_map(|order| {
        let changes = wording::order_changes(ctx.catalog, chain.currency, entry, order);
        let detail = changes.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ");
        Some(Coming {
            entry: entry.id,
            on: order.effective?,
            label: "Changes",
            detail,
            order: order.number,
            service: None,
        })
    }));
    all
}
