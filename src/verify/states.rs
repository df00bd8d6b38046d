//! What lists and history say of a subscription follows from the rest of it.

use super::{Case, Findings, MILLION, divide, units};
use crate::{
    calendar::Unit,
    lifecycle::{Entry, LineState, Status},
};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let chain = &case.chain;
    let mut in_service = chain.entries.iter().filter(|entry| entry.entitled || entry.phase.is_under_way());
    if let (Some(first), Some(second)) = (in_service.next(), in_service.next()) {
        let other = first.number.unwrap_or_default();
        findings.add(second.id, format!("it is in service, and so is {other} in the same chain"));
    }
    for entry in &chain.entries {
        check_entry(case, entry, findings);
    }
    let current = chain.current().id;
    let postings = case.postings.len() as i64;
    for (name, stored, made) in
        [("events", case.events, chain.counters.event), ("postings", postings, chain.counters.posting)]
    {
        if stored != i64::from(made) {
            findings.add(current, format!("its chain has {stored} {name}, but made {made}"));
        }
    }
    let mut needed = chain.clone();
    needed.shed_the_past();
    if needed != case.in_play {
        findings.add(current, "the invoices, orders or requests marked as in play are not those that are".to_owned());
    }
}

fn check_entry(case: &Case, entry: &Entry, findings: &mut Findings) {
    let status = Status::of(&case.chain, entry);
    if entry.status != status {
        findings.add(entry.id, format!("it is listed as {}, but is {status}", entry.status));
    }
    let last = case.states.iter().rfind(|(id, ..)| *id == entry.id);
    if last.is_none_or(|(.., state)| {
        (state.status, state.entitled, state.mrr) != (entry.status, entry.entitled, entry.mrr)
    }) {
        findings.add(entry.id, "its status, entitlement or MRR is not what its history ends with".to_owned());
    }
    let may_be_in_trial = entry.trial_end.is_some_and(|end| end >= case.chain.day) && entry.mrr.0 == 0;
    let mrr = if entry.entitled && !may_be_in_trial { monthly_price(entry) } else { 0 };
    if units(entry.mrr) != mrr {
        let (is, should_be) = (findings.show(units(entry.mrr)), findings.show(mrr));
        findings.add(entry.id, format!("its MRR is {is}, but {should_be} by its lines"));
    }
}

fn monthly_price(entry: &Entry) -> i128 {
    let live = entry.lines.iter().filter(|line| line.state == LineState::Live);
    let price: i128 = live.map(|line| units(line.terms.unit_price) * i128::from(line.terms.quantity)).sum();
    let off = entry.campaign.as_ref().map_or(0, |campaign| i128::from(campaign.percent_off.0));
    let in_a_year = match entry.interval.unit {
        Unit::Day => 365,
        Unit::Week => 52,
        Unit::Month => 12,
        Unit::Year => 1,
    };
    divide(price * (MILLION - off) * in_a_year, MILLION * 12 * i128::from(entry.interval.count))
}
