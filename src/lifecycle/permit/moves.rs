//! The main ways from one status to another, for the manual's diagram. The simulation checks that each really happens.

use super::actions_in;
use crate::lifecycle::{Action, Status};

pub struct Move {
    pub from: Status,
    pub to: Status,
    /// The action, or else what happens by itself.
    pub by: Result<Action, &'static str>,
}

const BY_ITSELF: &[(Status, Status, &str)] = &[
    (Status::PendingActivation, Status::AwaitingPayment, "starts, by card or transfer"),
    (Status::PendingActivation, Status::Active, "starts, by invoice or on trial"),
    (Status::AwaitingPayment, Status::Active, "is paid"),
    (Status::Active, Status::Grace, "is overdue"),
    (Status::Grace, Status::Active, "is paid"),
    (Status::Grace, Status::Hold, "grace ends"),
    (Status::Hold, Status::Active, "is paid"),
    (Status::Hold, Status::Deactivated, "hold ends"),
    (Status::PendingPause, Status::Paused, "its day comes"),
    (Status::PendingCancel, Status::Deactivated, "its day comes"),
    (Status::Paused, Status::Canceled, "five years pass"),
    (Status::Active, Status::Expired, "the term ends"),
    (Status::NonRenewing, Status::Expired, "billed time ends"),
];

/// Where an action leads with its defaults, from the statuses that the diagram draws it from.
fn usual_result(status: Status, action: Action) -> Option<Status> {
    use Status::*;
    Some(match (status, action) {
        (Draft | UnderAmendment, Action::Submit) => PendingApproval,
        (Draft, Action::Activate) | (PendingApproval, Action::Approve) => PendingActivation,
        (PendingApproval, Action::Reject | Action::Withdraw) => Draft,
        (Draft | PendingActivation | AwaitingPayment, Action::Cancel) => Canceled,
        (Active, Action::AddLine | Action::ApplyCampaign) => UnderAmendment,
        (Active, Action::ChangeOffer | Action::ChangePaymentMethod | Action::Transfer) => Replaced,
        (Active, Action::SetRenewal) => NonRenewing,
        (Active, Action::Pause) => PendingPause,
        (Active, Action::Suspend) => Suspended,
        (Active, Action::Cancel) => PendingCancel,
        (Active | Suspended | Deactivated, Action::Close) => Closed,
        (UnderAmendment, Action::Activate | Action::Discard) | (NonRenewing, Action::SetRenewal) => Active,
        (_, Action::Resume | Action::Reactivate) => Active,
        _ => return None,
    })
}

pub fn main_moves() -> Vec<Move> {
    let by_action = Status::ALL.iter().flat_map(|&from| {
        let permitted = actions_in(from).iter();
        permitted.filter_map(move |&action| Some(Move { from, to: usual_result(from, action)?, by: Ok(action) }))
    });
    by_action.chain(BY_ITSELF.iter().map(|&(from, to, what)| Move { from, to, by: Err(what) })).collect()
}
