//! The one table of what each status permits. Buttons, "Why can't I…", the API, refusals and the docs all read it.

use crate::{
    actor::Role,
    lifecycle::{Action, LineStatus, Status},
};

impl Action {
    pub fn least_role(self) -> Role {
        match self {
            Self::Preview | Self::Validate => Role::Viewer,
            Self::Approve | Self::Reject => Role::Approver,
            _ => Role::Agent,
        }
    }
}

/// The subscription actions that a status permits.
#[rustfmt::skip]
pub fn actions_in(status: Status) -> &'static [Action] {
    use Action::*;
    match status {
        Status::Draft => &[
            Edit, AddLine, ApplyCampaign, Reprice, RegenerateSchedule, Preview, Validate, Submit, Activate, Cancel,
            SetUserStatus, Duplicate,
        ],
        Status::PendingApproval => &[Approve, Reject, Withdraw, Preview, Email, SetUserStatus],
        Status::UnderAmendment => &[
            AddLine, ApplyCampaign, Submit, Activate, Discard, Preview, Validate, Email, SetUserStatus,
        ],
        Status::AwaitingPayment => &[Edit, ChangePaymentMethod, Cancel, Preview, Email, SetUserStatus],
        Status::PendingActivation => &[
            Edit, AddLine, ApplyCampaign, ChangePaymentMethod, Cancel, Preview, Validate, Email, Duplicate,
            GrantCredit, RevokeCredit, Unschedule, SetUserStatus,
        ],
        Status::Active => &[
            Edit, AddLine, ApplyCampaign, ChangeOffer, ChangePaymentMethod, Transfer, SetRenewal, Renew, ExtendTrial,
            ChangeBillingDay, SetEndDate, Pause, Suspend, Cancel, Close, Preview, Validate, Email, Duplicate, AddCharge,
            GrantCredit, RevokeCredit, Unschedule, SetUserStatus,
        ],
        Status::NonRenewing => &[
            Edit, AddLine, ChangeOffer, ChangePaymentMethod, SetRenewal, RenewOnce, ExtendTrial, ChangeBillingDay,
            SetEndDate, Suspend, Cancel, Close, Preview, Validate, Email, Duplicate, AddCharge, GrantCredit,
            RevokeCredit, Unschedule, SetUserStatus,
        ],
        Status::PendingPause => &[
            Edit, ChangePaymentMethod, Resume, Pause, Suspend, Cancel, Close, Preview, Email, AddCharge, GrantCredit,
            RevokeCredit, Unschedule, SetUserStatus,
        ],
        Status::PendingCancel => &[
            Edit, ChangeOffer, ChangePaymentMethod, Reactivate, Cancel, Close, Preview, Email, AddCharge, GrantCredit,
            RevokeCredit, Unschedule, SetUserStatus,
        ],
        Status::Grace => &[
            Edit, ChangePaymentMethod, Suspend, Cancel, Close, Preview, Email, AddCharge, GrantCredit, RevokeCredit,
            Unschedule, SetUserStatus,
        ],
        Status::Hold => &[
            Edit, ChangePaymentMethod, Cancel, Close, Preview, Email, AddCharge, GrantCredit, RevokeCredit, Unschedule,
            SetUserStatus,
        ],
        Status::Paused => &[Resume, Cancel],
        Status::Suspended => &[Reactivate, Close],
        Status::Deactivated => &[Reactivate, Close, Email, Duplicate, SetUserStatus],
        Status::Expired => &[Renew, AddLine, Close, Preview, Validate, Email, Duplicate, SetUserStatus],
        Status::Canceled | Status::Closed | Status::Replaced => &[Duplicate],
    }
}

/// The statuses of the subscription, and of the line, in which a line action is permitted.
pub fn line_rule(action: Action) -> (&'static [Status], &'static [LineStatus]) {
    use LineStatus as Line;
    use Status::*;
    match action {
        Action::UpdateLine
        | Action::RepriceLine
        | Action::RegenerateLineSchedule
        | Action::CancelLine
        | Action::DeleteLine => (&[Draft, UnderAmendment], &[Line::Draft]),
        Action::AmendLine => (
            &[PendingActivation, Active, NonRenewing, UnderAmendment],
            &[Line::Active, Line::AwaitingReinstate, Line::UnderAmendment],
        ),
        Action::CloseLine => {
            (&[Active, NonRenewing, UnderAmendment], &[Line::Active, Line::AwaitingReinstate, Line::Expired])
        }
        Action::DeactivateLine | Action::FinishLine | Action::RemoveLine => {
            (&[Active, NonRenewing, Grace, Hold], &[Line::Active, Line::AwaitingReinstate])
        }
        Action::ReinstateLine => (&[Active, NonRenewing, Deactivated], &[Line::Deactivated]),
        _ => (&[], &[]),
    }
}

/// Whether the status permits a subscription action, or a line action on some line.
pub fn status_permits(status: Status, action: Action) -> bool {
    actions_in(status).contains(&action) || line_rule(action).0.contains(&status)
}
