//! Requests for approval: how many were made, how they ended, and how long a decision took.

use serde::Serialize;
use utoipa::ToSchema;

use super::Scope;
use crate::{
    calendar::Month,
    error::Result,
    lifecycle::RequestState,
    store::{
        Db,
        reporting::{Alike, Requests},
    },
};

#[derive(Serialize, ToSchema)]
pub struct ApprovalsMonth {
    /// In which they were made.
    #[schema(value_type = String, example = "2027-01")]
    pub month: Month,
    #[serde(flatten)]
    pub outcomes: ApprovalOutcomes,
}

#[derive(Serialize, ToSchema)]
pub struct ApprovalOutcomes {
    pub requested: i64,
    pub waiting: i64,
    pub approved: i64,
    pub rejected: i64,
    pub withdrawn: i64,
    pub canceled: i64,
    pub failed: i64,
    /// From the request to its last approval or its rejection, with one decimal. Null if none has been decided.
    pub average_wait_days: Option<String>,
    pub longest_wait_days: Option<i64>,
}

impl ApprovalOutcomes {
    pub fn of(all: &[Alike], is_wanted: impl Fn(&Alike) -> bool) -> Self {
        let wanted: Vec<_> = all.iter().filter(|alike| is_wanted(alike)).collect();
        let count = |state| wanted.iter().filter(|alike| alike.state == state).map(|alike| alike.count).sum();
        let wait = |alike: &&Alike| {
            let is_decided =
                matches!(alike.state, RequestState::Approved | RequestState::Rejected | RequestState::Failed);
            Some(((alike.ended_on.filter(|_| is_decided)? - alike.requested_on).num_days(), alike.count))
        };
        let waits: Vec<_> = wanted.iter().filter_map(wait).collect();
        let decided: i64 = waits.iter().map(|(_, count)| count).sum();
        let days: i64 = waits.iter().map(|(days, count)| days * count).sum();
        let tenths = (days * 10 + decided / 2).checked_div(decided);
        Self {
            requested: wanted.iter().map(|alike| alike.count).sum(),
            waiting: count(RequestState::Waiting),
            approved: count(RequestState::Approved),
            rejected: count(RequestState::Rejected),
            withdrawn: count(RequestState::Withdrawn),
            canceled: count(RequestState::Canceled),
            failed: count(RequestState::Failed),
            average_wait_days: tenths.map(|tenths| format!("{}.{}", tenths / 10, tenths % 10)),
            longest_wait_days: waits.iter().map(|(days, _)| *days).max(),
        }
    }

    pub fn count(&self, state: RequestState) -> i64 {
        match state {
            RequestState::Waiting => self.waiting,
            RequestState::Approved => self.approved,
            RequestState::Rejected => self.rejected,
            RequestState::Withdrawn => self.withdrawn,
            RequestState::Canceled => self.canceled,
            RequestState::Failed => self.failed,
        }
    }
}

/// It counts and adds no money, so it covers every currency unless one is named.
pub fn requests(scope: &Scope) -> Requests<'_> {
    Requests {
        days: (scope.from.first_day(), scope.to.last_day()),
        currency: scope.names_currency.then_some(scope.currency),
        offer: scope.offer.as_ref(),
        on: scope.on,
    }
}

pub fn by_month(scope: &Scope, all: &[Alike]) -> Vec<ApprovalsMonth> {
    let outcomes = |month| ApprovalOutcomes::of(all, |alike| Month::of(alike.requested_on) == month);
    scope.past_months().map(|month| ApprovalsMonth { month, outcomes: outcomes(month) }).collect()
}

pub fn rows(db: &mut Db, scope: &Scope) -> Result<Vec<ApprovalsMonth>> {
    Ok(by_month(scope, &requests(scope).count(db)?))
}
