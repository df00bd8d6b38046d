//! The sentence that says where a subscription stands, and what comes next.

use super::{Record, address, number};
use crate::{
    billing::Invoice,
    calendar::{Date, add_days, show},
    lifecycle::{Entry, NextStep, Status},
    money::Money,
    wording::{reason_name, status_name},
};

#[derive(Default)]
pub struct Lede {
    pub parts: Vec<Part>,
}

pub enum Part {
    Plain(String),
    Bold(String),
    Link(String, String),
}

impl Lede {
    pub fn of(record: &Record, next_invoice: Option<&Invoice>) -> Self {
        let (mut lede, entry) = (Self::default(), record.entry());
        lede.standing(record);
        lede.coming(record, next_invoice);
        if let Some(renewal) = record.chain().renewal_of(entry).filter(|_| entry.replaced_by.is_none()) {
            lede.say(" Its next term is {}.", [link(renewal)]);
        }
        lede
    }

    /// Puts `parts` in place of each `{}`.
    fn say<const N: usize>(&mut self, pattern: &str, parts: [Part; N]) {
        let mut parts = parts.into_iter();
        for text in pattern.split("{}") {
            self.parts.push(Part::Plain(text.to_owned()));
            self.parts.extend(parts.next());
        }
    }

    fn standing(&mut self, record: &Record) {
        let (chain, ctx, entry) = (record.chain(), record.ctx(), record.entry());
        let due = Part::Bold(record.money(chain.open_invoices(entry).map(Invoice::due).sum::<Money>()));
        let ended = day(entry.ended_on.unwrap_or(ctx.today));
        match entry.status {
            Status::Draft => self.say("A draft. Nothing is billed until it is activated.", []),
            Status::PendingApproval => {
                let step = chain.order_request(entry.id).and_then(|request| request.waiting_step());
                let group = step.and_then(|step| step.group.clone()).unwrap_or("any approver".to_owned());
                self.say("Waiting for approval by {}.", [Part::Bold(group)]);
            }
            Status::UnderAmendment => self.say("An amendment is open. Nothing changes until it is activated.", []),
            Status::AwaitingPayment => self.say("Service begins when the first {} is paid.", [due]),
            Status::PendingActivation => self.say("Not started yet.", []),
            Status::Grace => self.say("In grace: {} is unpaid, and service goes on.", [due]),
            Status::Hold => self.say("On hold: service has stopped until {} is paid.", [due]),
            Status::Paused => self.say("Paused since {}.", [day(entry.paused_on.unwrap_or(ctx.today))]),
            Status::Suspended => self.say("Suspended. Service and billing have stopped until it is reactivated.", []),
            Status::Replaced => {
                self.say("Replaced on {}. The subscription goes on as {}.", [ended, link(chain.successor(entry.id))]);
            }
            Status::Expired | Status::Deactivated | Status::Canceled | Status::Closed => {
                let reason = reason_name(ctx.catalog, entry.end_reason.as_deref().unwrap_or("other"));
                self.say("{} on {}. Reason: {}.", [Part::Plain(status_name(entry.status)), ended, Part::Plain(reason)]);
            }
            _ if entry.is_in_trial(ctx.today) => self.say("In its free trial.", []),
            _ if !entry.entitled => self.say("Between seasons.", []),
            Status::NonRenewing => self.say("Active, with manual renewal.", []),
            Status::Active | Status::PendingCancel | Status::PendingPause => self.say("Active.", []),
        }
    }

    fn coming(&mut self, record: &Record, next_invoice: Option<&Invoice>) {
        let next = record.entry().next;
        let total = |invoice: &Invoice| Part::Bold(record.money(invoice.total()));
        if record.chain().open_order(record.entry).is_some() {
            if let Some(invoice) = next_invoice {
                self.say(" Applied today, it would next bill {} on {}.", [total(invoice), day(invoice.date)]);
            }
            return;
        }
        let Some(on) = next.on else { return };
        let billed = next_invoice.filter(|invoice| invoice.date == on).map(total);
        match (next.step, billed) {
            (NextStep::Renewal, Some(sum)) => self.say(" Renews on {} for {}.", [day(on), sum]),
            (NextStep::Start, Some(sum)) => self.say(" Starts on {}, with an invoice for {}.", [day(on), sum]),
            (NextStep::TrialEnd, Some(sum)) => self.say(" The first invoice is on {}, for {}.", [day(on), sum]),
            (NextStep::Renewal, None) => self.say(" Renews on {}.", [day(on)]),
            (NextStep::Start, None) => self.say(" Starts on {}.", [day(on)]),
            (NextStep::TrialEnd, None) => self.say(" The trial ends on {}.", [day(on)]),
            (NextStep::Payment, _) => self.say(" Payment is due by {}.", [day(on)]),
            (NextStep::Retry, _) => self.say(" The card is tried again on {}.", [day(on)]),
            (NextStep::Hold, _) => self.say(" If still unpaid, it goes on hold on {}.", [day(on)]),
            (NextStep::Deactivation, _) => self.say(" If still unpaid, it ends on {}.", [day(on)]),
            (NextStep::Pause, _) => self.say(" Pauses on {}.", [day(on)]),
            (NextStep::Resume, _) => self.say(" Resumes on {}.", [day(on)]),
            (NextStep::Cancel, _) => self.say(" Cancels on {}.", [day(on)]),
            (NextStep::Expiry, _) => self.say(" Its last day is {}, unless it is renewed.", [day(add_days(on, -1))]),
            (NextStep::Amendment, _) => self.say(" Its terms change on {}.", [day(on)]),
            (NextStep::Nothing | NextStep::Submission | NextStep::Approval, _) => {}
        }
    }
}

fn day(date: Date) -> Part {
    Part::Bold(show(date))
}

fn link(entry: &Entry) -> Part {
    Part::Link(number(entry), address(entry))
}
