//! The definitions: what one chain's past adds to each figure.

use std::collections::{BTreeMap, HashMap};

use super::{
    Key, Measure, Movement, Recovery, Tally,
    past::{Debt, Past, State},
};
use crate::{
    billing::InvoiceStatus,
    calendar::{Date, Month},
    ids::EntryId,
    lifecycle::{EventKind, Standing, Status},
    money::Money,
};

pub fn figures(past: &Past) -> BTreeMap<Key, Tally> {
    let mut figures = Figures::default();
    let changes = figures.follow_statuses(&past.states);
    figures.classify(&changes);
    figures.follow_service(&past.states, &changes);
    past.debts.iter().for_each(|debt| figures.follow_debt(debt, &past.states));
    figures.0.retain(|_, tally| *tally != Tally::default());
    figures.0
}

#[derive(Default)]
struct Figures(BTreeMap<Key, Tally>);

/// By month: the chain's change of MRR, and the offer that it is put down to.
type Changes<'a> = BTreeMap<Month, (Money, &'a str)>;

impl Figures {
    fn add(&mut self, (measure, detail): (Measure, &str), month: Month, offer: &str, count: i64, amount: Money) {
        let key = Key { measure, detail: detail.to_owned(), month, offer: offer.to_owned() };
        *self.0.entry(key).or_default() += Tally { count, amount };
    }

    fn follow_statuses<'a>(&mut self, states: &'a [State]) -> Changes<'a> {
        let (mut last, mut changes) = (HashMap::<EntryId, &State>::new(), Changes::new());
        for state in states {
            let (before, month) = (last.insert(state.entry, state), Month::of(state.date));
            if let Some(before) = before {
                self.add((Measure::Status, before.status.as_str()), month, &state.offer, -1, -before.mrr);
            }
            self.add((Measure::Status, state.status.as_str()), month, &state.offer, 1, state.mrr);
            let change = state.mrr - before.map_or(Money::ZERO, |before| before.mrr);
            if !change.is_zero() {
                let (sum, offer) = changes.entry(month).or_insert((Money::ZERO, &state.offer));
                *sum += change;
                if state.mrr.is_positive() {
                    *offer = &state.offer;
                }
            }
        }
        changes.retain(|_, (change, _)| !change.is_zero());
        changes
    }

    fn classify(&mut self, changes: &Changes) {
        let mut closing = Money::ZERO;
        for (position, (&month, &(change, offer))) in changes.iter().enumerate() {
            let opening = closing;
            closing += change;
            let movement = match () {
                () if position == 0 => Movement::New,
                () if opening.is_zero() => Movement::Reactivation,
                () if closing.is_zero() => Movement::Churn,
                () if change.is_positive() => Movement::Expansion,
                () => Movement::Contraction,
            };
            self.add((Measure::Movement, movement.as_str()), month, offer, 1, change);
        }
    }

    fn follow_service(&mut self, states: &[State], changes: &Changes) {
        let turns = turns(states);
        let Some(first) = turns.first() else { return };
        let cohort = Month::of(first.date).to_string();
        for (position, state) in turns.iter().enumerate() {
            let (figure, step) = match position {
                0 => ((Measure::Started, ""), 1),
                _ if position % 2 == 0 => ((Measure::Returned, ""), 1),
                _ => ((Measure::Ended, state.reason.as_deref().unwrap_or("other")), -1),
            };
            self.add(figure, Month::of(state.date), &state.offer, 1, Money::ZERO);
            self.add((Measure::Retained, &cohort), Month::of(state.date), &first.offer, step, Money::ZERO);
        }
        for (&month, &(change, _)) in changes {
            self.add((Measure::Retained, &cohort), month, &first.offer, 0, change);
        }
    }

    fn follow_debt(&mut self, debt: &Debt, states: &[State]) {
        let mut outcomes = BTreeMap::new();
        // Money beyond what was due went to the balance.
        let mut paid = debt.paid;
        for &(day, amount) in &debt.payments {
            *outcomes.entry(stage_on(day, states)).or_default() += amount.min(paid);
            paid -= amount.min(paid);
        }
        match debt.status {
            InvoiceStatus::Open => outcomes.insert(Recovery::StillDue, debt.unpaid),
            InvoiceStatus::Void | InvoiceStatus::WrittenOff => outcomes.insert(Recovery::GivenUp, debt.unpaid),
            _ => None,
        };
        for (outcome, amount) in outcomes.into_iter().filter(|(_, amount)| amount.is_positive()) {
            self.add((Measure::Recovery, outcome.as_str()), Month::of(debt.overdue_from), &debt.offer, 1, amount);
        }
    }
}

/// The states at which the chain began and ended, by turns. Replacing an entry, or renewing one, is neither.
fn turns(states: &[State]) -> Vec<&State> {
    let (mut under_way, mut turns) = (HashMap::new(), Vec::<&State>::new());
    for state in states {
        let is_under_way = match state.status {
            Status::Draft | Status::PendingActivation | Status::Replaced => false,
            // An open order hides the status beneath it. Expiry is the one ending that keeps it open.
            Status::PendingApproval | Status::UnderAmendment => {
                state.entitled || (under_way.get(&state.entry) != Some(&false) && state.cause != EventKind::Expired)
            }
            Status::AwaitingPayment => !turns.is_empty(),
            status => !has_ended(status),
        };
        under_way.insert(state.entry, is_under_way);
        let (was, is) = (turns.len() % 2 == 1, under_way.values().any(|&is| is));
        if is && !was && turns.last().is_some_and(|ending| ending.date == state.date) {
            turns.pop();
        } else if is != was {
            turns.push(state);
        }
    }
    turns
}

fn has_ended(status: Status) -> bool {
    matches!(status, Status::Expired | Status::Deactivated | Status::Canceled | Status::Closed)
}

/// Where the chain stood when `day` began.
fn stage_on(day: Date, states: &[State]) -> Recovery {
    let earlier = &states[..states.partition_point(|state| state.date < day)];
    let latest: HashMap<_, _> = earlier.iter().map(|state| (state.entry, state)).collect();
    let is_on_hold = |state: &&State| {
        state.standing == Standing::Hold && state.status != Status::Replaced && !has_ended(state.status)
    };
    match turns(earlier).len() {
        turns if turns > 0 && turns % 2 == 0 => Recovery::AfterEnding,
        _ if latest.values().any(is_on_hold) => Recovery::FromHold,
        _ => Recovery::InGrace,
    }
}
