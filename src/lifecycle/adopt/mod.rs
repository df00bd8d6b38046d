//! Taking over a subscription from another system, as it stands. Nothing is charged, and nobody is emailed.

mod carried;
mod opening;
mod past;
mod place;
mod spans;

pub use carried::Carried;

use super::{
    AccessPoint, AttachedCampaign, Chain, Context, Credit, Details, Entry, EventKind, LineState, Origin, Outcome,
    PaymentMethod, Phase, Renewal, Scheduled, Status, TaxControl, Terms, clock,
    verbs::{Makings, check_size},
    work::{Slot, Work},
};
use crate::{
    calendar::{Date, Interval},
    ids::{CustomerId, InvoiceId, UserId},
    limits,
    money::{Currency, Money},
    refusal::{Refusal, Ruling},
};

/// One subscription as another system describes it. A refusal names these fields.
#[derive(Clone, Debug)]
pub struct Adoptee {
    pub offer: String,
    pub interval: Interval,
    pub status: Status,
    pub details: Details,
    pub lines: Vec<AdoptedLine>,
    pub access_points: Vec<String>,
    pub start_date: Option<Date>,
    pub trial_end: Option<Date>,
    pub end_date: Option<Date>,
    /// How many more periods are billed before it expires.
    pub periods_left: Option<i64>,
    pub cancel_on: Option<Date>,
    /// The day that a pause began, or will.
    pub pause_on: Option<Date>,
    pub resume_on: Option<Date>,
    pub ended_on: Option<Date>,
    pub end_reason: Option<String>,
    pub billing_day: Option<u32>,
    pub period_start: Option<Date>,
    pub billed_until: Option<Date>,
    /// As `billed_until`, except that one who is overdue has been billed for the period that starts on it.
    pub next_payment: Option<Date>,
    pub overdue_from: Option<Date>,
    pub renewal: Renewal,
    pub tax_control: TaxControl,
    pub payment_method: Option<PaymentMethod>,
    pub campaign: Option<AttachedCampaign>,
    pub user_status: Option<String>,
    pub credit_balance: Money,
    /// From Tenure's own export, with which nothing has to be worked out.
    pub carried: Option<Carried>,
}

#[derive(Clone, Debug)]
pub struct AdoptedLine {
    pub key: Option<String>,
    /// How it ended, if it did so by itself.
    pub ended: Option<LineState>,
    pub terms: Terms,
}

#[derive(Clone, Copy, Debug)]
pub struct Adoption {
    pub customer: CustomerId,
    pub currency: Currency,
    pub by: Option<UserId>,
    /// Periods that start before this day are the old system's to bill.
    pub cut_over: Date,
}

/// Makes a chain as of `ctx.today`. Each adoptee after the first is a renewal of the one before it.
pub fn adopt(ctx: Context, adoption: Adoption, adoptees: &[Adoptee]) -> Ruling<Outcome> {
    let first_day = adoptees.iter().flat_map(|adoptee| [adoptee.start_date, adoptee.ended_on]).flatten().min();
    let mut work = Work::new(Chain::new(adoption.currency, first_day.unwrap_or(ctx.today).min(ctx.today)), ctx);
    work.actor = adoption.by;
    let mut placed = Vec::with_capacity(adoptees.len());
    for adoptee in adoptees {
        let slot = work.add_adoptee(adoption.customer, adoptee)?;
        let place = place::find(ctx, &mut work[slot], adoptee)?;
        work.check_lines(slot, place.phase)?;
        work.live_through_past(slot, adoptee, &place);
        placed.push((slot, adoptee, place));
    }
    work.chain.day = ctx.today;
    for (slot, adoptee, place) in placed {
        work.schedule_stops(slot, adoptee);
        if let Some(carried) = &adoptee.carried {
            work.take_up(slot, carried)?;
        }
        work.open_books(slot, adoptee, &place, adoption.cut_over)?;
        work[slot].user_status.clone_from(&adoptee.user_status);
        work.record(slot, EventKind::Imported);
    }
    let slot = work.current();
    Ok(due_from_today(work.finish(slot, (InvoiceId(0), 0)), ctx))
}

/// Gives a card to a subscription that came without its token. No debt is tried on it.
pub fn adopt_card(chain: Chain, ctx: Context, by: Option<UserId>, token: &str) -> Outcome {
    let due_on = chain.due_on;
    let mut work = Work::new(chain, ctx);
    let (slot, mark) = (work.current(), work.mark());
    work.actor = by;
    work.set_payment_method(slot, PaymentMethod::Card { token: token.to_owned(), details: None });
    work.record(slot, EventKind::CardUpdated);
    let mut outcome = work.finish(slot, mark);
    outcome.chain.due_on = due_on;
    outcome
}

/// No day has been run, so today's own work is still to do, and any that the old system left undone.
fn due_from_today(mut outcome: Outcome, ctx: Context) -> Outcome {
    let (chain, today) = (&mut outcome.chain, ctx.today);
    let is_behind = |entry: &Entry| {
        let billed_until = entry.billed_until.filter(|_| entry.is_billing() || entry.renewal == Renewal::Manual);
        let stops = [&entry.cancel, &entry.pause].map(|stop| stop.as_ref().map(|stop| stop.on));
        let days = [billed_until, entry.end_date, entry.resume_on].into_iter().chain(stops);
        let mut days = days
            .chain(entry.live_lines().map(|line| line.terms.end_date))
            .chain(chain.scheduled_orders(entry.id).map(|order| order.effective));
        entry.phase == Phase::AwaitingPayment
            || (entry.phase.is_under_way() && days.any(|day| day.is_some_and(|day| day < today)))
    };
    let due_on = if chain.entries.iter().any(is_behind) { Some(today) } else { None };
    chain.due_on = due_on.or_else(|| clock::first_due(chain, ctx.catalog, today));
    outcome
}

impl Work<'_> {
    fn add_adoptee(&mut self, customer: CustomerId, adoptee: &Adoptee) -> Ruling<Slot> {
        let season_set = match &adoptee.carried {
            Some(carried) => carried.check(self.ctx.catalog, self.chain.currency)?.season_set.clone(),
            None => self.ctx.catalog.policy(&adoptee.offer).season_set.clone(),
        };
        let renews = self.chain.entries.last().map(|entry| entry.lineage);
        let origin = if renews.is_some() { Origin::SubscriptionExtension } else { Origin::Migration };
        let (offer, interval) = (adoptee.offer.clone(), adoptee.interval);
        let slot = self.add_draft(Makings { customer, offer, interval, season_set, origin }, Vec::new());
        for line in &adoptee.lines {
            check_size(&line.terms, self.chain.currency)?;
            if let Some(key) = line.key.as_ref().filter(|key| self[slot].line(key).is_some()) {
                return Err(Refusal::invalid("line_key", format!("Two lines have the key “{key}”.")));
            }
            let at = self.push_line(slot, line.terms.clone(), line.ended.unwrap_or(LineState::Draft));
            if let Some(key) = &line.key {
                self[slot].lines[at].key.clone_from(key);
            }
        }
        let point = |code: &String| AccessPoint { code: code.clone(), start: None, end: None, ended_with_entry: false };
        let entry = &mut self[slot];
        entry.access_points = adoptee.access_points.iter().map(point).collect();
        (entry.renews, entry.details) = (renews, adoptee.details.clone());
        (entry.renewal, entry.tax_control) = (adoptee.renewal, adoptee.tax_control);
        (entry.payment_method, entry.campaign) = (adoptee.payment_method.clone(), adoptee.campaign.clone());
        Ok(slot)
    }

    fn check_lines(&self, slot: Slot, phase: Phase) -> Ruling {
        let in_force = self[slot].draft_lines().count();
        if in_force > limits::LINES || self[slot].lines.len() > limits::LINES_EVER {
            return Err(Refusal::invalid("product", format!("It has too many lines: the limit is {}.", limits::LINES)));
        }
        if in_force == 0 && phase != Phase::Draft && !phase.has_ended() {
            return Err(Refusal::invalid("product", "It has no line that is still in force."));
        }
        Ok(())
    }

    fn schedule_stops(&mut self, slot: Slot, adoptee: &Adoptee) {
        let stop =
            |on, credit, reason: Option<&str>| Scheduled { on, credit, reason: reason.unwrap_or("other").into() };
        let (today, entry) = (self.day(), &mut self[slot]);
        if entry.phase.is_under_way() {
            let at_period_end = entry.billed_until.filter(|_| adoptee.status == Status::PendingCancel);
            let cancel_on = adoptee.cancel_on.or(adoptee.ended_on).or(at_period_end);
            entry.cancel = cancel_on.map(|on| stop(on, Credit::None, adoptee.end_reason.as_deref()));
        }
        if entry.phase == Phase::Running {
            let at_period_end = entry.billed_until.filter(|_| adoptee.status == Status::PendingPause);
            let is_over = adoptee.resume_on.is_some_and(|day| day <= today) && adoptee.carried.is_none();
            entry.pause =
                adoptee.pause_on.filter(|_| !is_over).or(at_period_end).map(|on| stop(on, Credit::Prorated, None));
        }
        if entry.phase == Phase::Paused || entry.pause.is_some() {
            entry.resume_on = adoptee.resume_on;
        }
    }
}
