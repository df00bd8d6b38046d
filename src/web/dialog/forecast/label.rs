//! The act and the sum, in a few words.

use super::Comparison;
use crate::{
    billing::Invoice,
    calendar::show,
    lifecycle::{Action, Call, Event, EventKind, Phase},
    money::Money,
    wording::{EventFacts, action_name, event_sentence},
};

pub fn button(action: Option<Action>, comparison: &Comparison, needs_approval: bool) -> String {
    let own_sum = comparison.events().iter().find_map(|event| own_sum(comparison, event));
    let act = match (own_sum, sum(comparison)) {
        (Some(act), _)
            if action != Some(Action::Approve)
                && comparison.outcome.issued().next().is_none()
                && is_about_money(action) =>
        {
            act
        }
        (_, Some(sum)) if action == Some(Action::Pay) => crate::words::label(&sum),
        (_, Some(sum)) if action != Some(Action::Reissue) => format!("{} and {sum}", verb(action, comparison)),
        _ => verb(action, comparison),
    };
    match (action, needs_approval) {
        (Some(Action::Approve), true) => "Approve this step".to_owned(),
        (Some(Action::Submit), true) => format!("Submit for approval to {}", lower_first(&act)),
        (_, true) => format!("Ask for approval to {}", lower_first(&act)),
        _ => act,
    }
}

fn is_about_money(action: Option<Action>) -> bool {
    action.is_some_and(|action| action >= Action::Pay || (Action::AddCharge..=Action::RevokeCredit).contains(&action))
}

fn lower_first(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_lowercase()).into_iter().chain(letters).collect()
}

fn verb(action: Option<Action>, comparison: &Comparison) -> String {
    let entry = comparison.entry();
    let stays_open = comparison.chain().open_order(entry.id).is_some();
    let verb = match action {
        None if stays_open => "Create draft",
        None | Some(Action::Submit) => "Activate",
        Some(Action::Edit | Action::UpdateLine) => "Save changes",
        Some(Action::AmendLine | Action::AddLine | Action::ApplyCampaign)
            if stays_open && entry.phase != Phase::Draft =>
        {
            "Add to amendment"
        }
        Some(action) => action_name(action),
    };
    let later = comparison.events().iter().find_map(|event| match event.kind {
        EventKind::CancelScheduled => entry.cancel.as_ref().map(|cancel| cancel.on),
        EventKind::PauseScheduled => entry.pause.as_ref().map(|pause| pause.on),
        EventKind::OrderScheduled => comparison.chain().order(event.order?)?.effective,
        _ => None,
    });
    later.map_or_else(|| verb.to_owned(), |day| format!("{verb} on {}", show(day)))
}

/// For an action that is itself a sum of money.
fn own_sum(comparison: &Comparison, event: &Event) -> Option<String> {
    let pattern = match event.kind {
        EventKind::Refunded => "Refund {}",
        EventKind::TaxRefunded => "Refund {} of tax",
        EventKind::PaymentRecorded => "Record payment of {}",
        EventKind::PaymentReversed => "Reverse payment of {}",
        EventKind::ChargedBack => "Record chargeback of {}",
        EventKind::InvoiceWrittenOff => "Write off {}",
        EventKind::InvoiceVoided => "Void invoice of {}",
        EventKind::CreditGranted => "Add {} of credit",
        EventKind::CreditRevoked => "Take back {} of credit",
        EventKind::ChargeAdded => "Add {} to the next invoice",
        _ => return None,
    };
    Some(pattern.replace("{}", &comparison.money(event.amount?.abs())))
}

/// What is charged, invoiced or credited now.
fn sum(comparison: &Comparison) -> Option<String> {
    let earlier_payments = comparison.before.map_or(0, |chain| chain.counters.payment);
    let charges = comparison.outcome.effects.calls.iter().filter_map(|call| match call {
        Call::Charge { attempt, amount, .. } if attempt.0 > earlier_payments => Some(*amount),
        _ => None,
    });
    let of_issued = |part: fn(&Invoice) -> Money| comparison.outcome.issued().map(|it| part(it).max(Money::ZERO)).sum();
    let sums: [(&str, Money); 4] = [
        ("charge {}", charges.sum()),
        ("invoice {}", of_issued(|invoice| invoice.total() - invoice.credit_applied)),
        ("credit {}", of_issued(|invoice| -invoice.total())),
        ("use {} of credit", of_issued(|invoice| invoice.credit_applied)),
    ];
    sums.into_iter()
        .find(|(_, amount)| amount.is_positive())
        .map(|(pattern, amount)| pattern.replace("{}", &comparison.money(amount)))
}

/// "You canceled the subscription."
pub fn deed(comparison: &Comparison) -> String {
    use EventKind::*;
    let is_side_effect = |event: &&Event| {
        matches!(
            event.kind,
            EntitlementChanged
                | Replaced
                | Started
                | ServiceBegan
                | InvoiceIssued
                | CreditNoteIssued
                | BalanceApplied
                | PaymentAttempted
                | UserStatusCleared
        )
    };
    // The gateway's answers are only assumed.
    let own = || {
        comparison
            .events()
            .iter()
            .filter(|event| event.actor.is_some() && !matches!(event.kind, PaymentCaptured | PaymentAuthorized))
    };
    let mut chief: Vec<&Event> = own().filter(|event| !is_side_effect(event)).take(2).collect();
    chief.dedup_by_key(|event| event.kind);
    if chief.is_empty() {
        chief.extend(own().next());
    }
    let sentence = |event: &&Event| {
        let facts =
            EventFacts { amount: event.amount.map(|amount| comparison.money(amount.abs())), ..EventFacts::default() };
        event_sentence(event.kind, &facts)
    };
    let sentences: Vec<String> = chief.iter().map(sentence).collect();
    if sentences.is_empty() { "That is done.".to_owned() } else { format!("You {}.", sentences.join(", and ")) }
}
