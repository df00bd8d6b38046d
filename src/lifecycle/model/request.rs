use serde::{Deserialize, Serialize};

use crate::{
    calendar::Date,
    catalog::ApprovalOn,
    ids::{EntryId, InvoiceId, OrderId, RequestId, RequestNumber, UserId},
    lifecycle::{Action, Fields},
    money::Money,
    words::words,
};

words! {
    RequestState { Waiting, Approved, Rejected, Withdrawn, Canceled, Failed }
}

/// A submitted order, or another action, that waits for approval.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub id: RequestId,
    pub number: Option<RequestNumber>,
    /// While it waits, it follows replacements.
    pub entry: EntryId,
    pub on: ApprovalOn,
    pub state: RequestState,
    /// What the last approval runs: `Submit` for an order.
    pub action: Action,
    pub fields: Fields,
    pub order: Option<OrderId>,
    pub invoice: Option<InvoiceId>,
    pub requester: UserId,
    pub requested_on: Date,
    /// What the rules measured: the sum of money, or the size of the change in MRR.
    pub amount: Money,
    /// Signed, and counted as if billing ran.
    pub mrr_change: Money,
    pub rules: Vec<MatchedRule>,
    pub steps: Vec<Step>,
    pub ended_on: Option<Date>,
    pub failure: Option<String>,
}

impl Request {
    pub fn is_waiting(&self) -> bool {
        self.state == RequestState::Waiting
    }

    pub fn waiting_step(&self) -> Option<&Step> {
        self.steps.iter().find(|step| step.decided_by.is_none()).filter(|_| self.is_waiting())
    }
}

/// A rule as it was when it matched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MatchedRule {
    pub code: String,
    pub name: String,
    pub why: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Step {
    /// `None` for any approver.
    pub group: Option<String>,
    /// Who approved it, or rejected the request.
    pub decided_by: Option<UserId>,
    /// The member of the group for whom a delegate decided.
    pub on_behalf_of: Option<UserId>,
    pub decided_on: Option<Date>,
    pub comment: Option<String>,
}
