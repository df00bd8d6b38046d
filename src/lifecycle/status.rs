//! The status that an entry's facets add up to. Nothing sets one directly.

use super::{Chain, Entry, Line, LineState, LineStatus, OrderState, Phase, Renewal, Standing};
use crate::{catalog::UserStatus, words::words};

words! {
    /// In order of precedence.
    Status {
        Replaced, Closed, Canceled, Deactivated, PendingApproval, Draft, UnderAmendment, AwaitingPayment,
        PendingActivation, Suspended, Paused, Expired, Hold, Grace, PendingCancel, PendingPause, NonRenewing, Active,
    }
}

words! {
    /// Statuses that mean much the same to the business.
    Family { NotStarted, InService, Trouble, Resting, Ended }
}

impl Status {
    pub fn family(self) -> Family {
        use Status::*;
        match self {
            Draft | PendingApproval | AwaitingPayment | PendingActivation => Family::NotStarted,
            Active | UnderAmendment | NonRenewing | PendingPause | PendingCancel => Family::InService,
            Grace | Hold => Family::Trouble,
            Paused | Suspended => Family::Resting,
            Deactivated | Canceled | Expired | Closed | Replaced => Family::Ended,
        }
    }

    pub fn of(chain: &Chain, entry: &Entry) -> Self {
        match chain.open_order(entry.id).map(|order| order.state) {
            Some(OrderState::Submitted) => Self::PendingApproval,
            Some(_) if entry.phase != Phase::Draft => Self::UnderAmendment,
            _ => Self::beneath_order(entry),
        }
    }

    /// The status that it would have with no open order.
    pub fn beneath_order(entry: &Entry) -> Self {
        match entry.phase {
            Phase::Replaced => Self::Replaced,
            Phase::Closed => Self::Closed,
            Phase::Canceled => Self::Canceled,
            Phase::Deactivated => Self::Deactivated,
            Phase::Draft => Self::Draft,
            Phase::AwaitingPayment => Self::AwaitingPayment,
            Phase::PendingActivation => Self::PendingActivation,
            Phase::Suspended => Self::Suspended,
            Phase::Paused => Self::Paused,
            Phase::Expired => Self::Expired,
            Phase::Running if entry.standing == Standing::Hold => Self::Hold,
            Phase::Running if entry.standing == Standing::Grace => Self::Grace,
            Phase::Running if entry.cancel.is_some() => Self::PendingCancel,
            Phase::Running if entry.pause.is_some() => Self::PendingPause,
            Phase::Running if entry.renewal == Renewal::Manual => Self::NonRenewing,
            Phase::Running => Self::Active,
        }
    }

    pub fn fits(self, label: &UserStatus) -> bool {
        label.statuses.iter().any(|status| status == self.as_str())
    }

    /// What follows "It is".
    pub fn phrase(self) -> String {
        match self {
            Self::Draft => "a draft".to_owned(),
            Self::Hold => "on hold".to_owned(),
            Self::Grace => "in grace".to_owned(),
            Self::NonRenewing => "on manual renewal".to_owned(),
            Self::PendingCancel => "about to be canceled".to_owned(),
            Self::PendingPause => "about to pause".to_owned(),
            Self::PendingActivation => "waiting for its start date".to_owned(),
            Self::PendingApproval => "waiting for approval".to_owned(),
            Self::AwaitingPayment => "waiting for its first payment".to_owned(),
            _ => self.as_str().replace('_', " "),
        }
    }
}

impl LineStatus {
    pub fn of(chain: &Chain, entry: &Entry, line: &Line) -> Self {
        let amended = || chain.open_order(entry.id).is_some_and(|order| order.changes.to_line(&line.key).is_some());
        match line.state {
            LineState::Draft => Self::Draft,
            LineState::Canceled => Self::Canceled,
            LineState::Closed => Self::Closed,
            LineState::Deactivated => Self::Deactivated,
            LineState::Finished => Self::Finished,
            LineState::Removed => Self::Removed,
            LineState::Expired => Self::Expired,
            LineState::Live if amended() => Self::UnderAmendment,
            LineState::Live if entry.phase == Phase::Suspended => Self::Suspended,
            LineState::Live if entry.renewal == Renewal::Manual => Self::AwaitingReinstate,
            LineState::Live => Self::Active,
        }
    }
}
