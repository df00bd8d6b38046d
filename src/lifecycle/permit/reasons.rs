//! Why a status refuses an action, and what to do about it.

use super::{line_rule, status_permits};
use crate::lifecycle::{Action, LineStatus, Status};

pub fn for_status(status: Status, action: Action) -> String {
    if let Some(reason) = nothing_to_do(status, action) {
        return reason.to_owned();
    }
    let is = format!("It is {}", status.phrase());
    // A first step is worth naming only if it leads to a status that permits the action.
    let running = status_permits(Status::Active, action) || status_permits(Status::NonRenewing, action);
    let first = match status {
        Status::Replaced => return "A later entry has replaced this one. Act on that entry instead.".to_owned(),
        Status::Canceled | Status::Closed => return format!("{is}, which is final. Duplicate it to start again."),
        Status::UnderAmendment => "Apply or discard the open amendment first.",
        Status::PendingApproval => "Its order must be approved, rejected or withdrawn first.",
        Status::Draft => "Activate it first.",
        Status::AwaitingPayment => "Its first invoice must be paid first.",
        Status::PendingActivation => "This is possible once it has started.",
        Status::Grace | Status::Hold => "The overdue invoice must be settled first.",
        Status::Paused => "Resume it first.",
        Status::PendingPause => "Resume it first, which drops the pause.",
        Status::Suspended | Status::Deactivated => "Reactivate it first.",
        Status::PendingCancel => "Reactivate it first, which drops the cancel.",
        Status::NonRenewing => "Make its renewal automatic first.",
        Status::Expired => "Renew it first.",
        Status::Active => "",
    };
    if running && !first.is_empty() {
        return format!("{is}. {first}");
    }
    let permitting = Status::ALL.iter().filter(|status| status_permits(**status, action));
    format!("{is}, and this is only for one that is {}.", one_of(permitting.map(|status| status.phrase())))
}

fn nothing_to_do(status: Status, action: Action) -> Option<&'static str> {
    Some(match action {
        Action::Approve | Action::Reject | Action::Withdraw => "No order of it waits for approval.",
        Action::Submit | Action::Activate | Action::Discard if status == Status::PendingApproval => {
            "Its order waits for approval. Withdraw it first."
        }
        Action::Submit | Action::Activate => "It has no draft or open amendment.",
        Action::Discard if status == Status::Draft => "It has no open amendment. To drop a draft, cancel it.",
        Action::Discard => "It has no open amendment.",
        Action::Resume if status == Status::Suspended => "It is suspended, not paused. Reactivate it instead.",
        Action::Resume => "It is not paused.",
        Action::Reactivate if status == Status::Paused => "It is paused. Resume it instead.",
        Action::RenewOnce if status == Status::Active => "It renews by itself. Make its renewal manual first.",
        Action::Cancel if matches!(status, Status::Deactivated | Status::Expired) => "It has already ended.",
        Action::Cancel if status == Status::Suspended => "It is suspended. Close it, or reactivate it first.",
        Action::Pause if status == Status::Paused => "It is already paused.",
        Action::Suspend if status == Status::Suspended => "It is already suspended.",
        Action::ChangePaymentMethod | Action::SetRenewal | Action::SetEndDate | Action::ChangeBillingDay
            if status == Status::Draft =>
        {
            "It is a draft. Edit it to change this."
        }
        _ => return None,
    })
}

pub fn for_line_status(status: LineStatus, action: Action) -> String {
    let phrase = |status: &LineStatus| match status {
        LineStatus::Draft => "a draft".to_owned(),
        LineStatus::AwaitingReinstate => "on manual renewal".to_owned(),
        _ => status.as_str().replace('_', " "),
    };
    let permitting = one_of(line_rule(action).1.iter().map(phrase));
    format!("The line is {}, and this is only for one that is {permitting}.", phrase(&status))
}

fn one_of(phrases: impl Iterator<Item = String>) -> String {
    let mut phrases: Vec<String> = phrases.collect();
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} or {last}", phrases.join(", ")) }
}
