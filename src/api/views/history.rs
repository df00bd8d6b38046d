use chrono::{DateTime, NaiveDate, Utc};
use serde::Serialize;
use utoipa::ToSchema;

use super::{People, Scene};
use crate::{
    catalog::ApprovalOn,
    lifecycle::{Action, Email, EmailKind, EventKind, Fields, Request, RequestState, Status, Step, Subject},
    store::history::RecordedEvent,
};

#[derive(Serialize, ToSchema)]
#[schema(as = Approval)]
pub struct ApprovalView {
    /// Null only in a dry run.
    id: Option<String>,
    subscription: Option<String>,
    on: ApprovalOn,
    state: RequestState,
    /// What the last approval runs.
    action: Action,
    requester: Option<String>,
    requested_on: NaiveDate,
    currency: String,
    /// What the rules measured: a sum of money, or the size of the change in MRR.
    amount: String,
    mrr_change: String,
    /// The codes of the rules that matched.
    rules: Vec<String>,
    steps: Vec<StepView>,
    ended_on: Option<NaiveDate>,
    failure: Option<String>,
    /// What this user may do now.
    actions: Vec<Action>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = ApprovalStep)]
struct StepView {
    /// Null for any approver.
    group: Option<String>,
    decided_by: Option<String>,
    /// The member of the group for whom a delegate decided.
    on_behalf_of: Option<String>,
    decided_on: Option<NaiveDate>,
    comment: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SubscriptionEvent)]
pub struct EventView {
    id: i64,
    /// From 1 within the chain.
    sequence: i32,
    subscription: Option<String>,
    r#type: EventKind,
    date: NaiveDate,
    recorded_at: DateTime<Utc>,
    /// Null for the clock and the gateway.
    actor: Option<String>,
    status_before: Option<Status>,
    status_after: Status,
    /// `{"field": {"before": …, "after": …}}`
    #[schema(value_type = Object)]
    changes: Fields,
    amount: Option<String>,
    reason: Option<String>,
    note: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = SubscriptionEmail)]
pub struct EmailView {
    kind: EmailKind,
    to: String,
    date: NaiveDate,
}

impl From<Email> for EmailView {
    fn from(email: Email) -> Self {
        Self { kind: email.kind, to: email.to, date: email.date }
    }
}

impl Scene<'_> {
    pub fn approval(&self, request: &Request, people: &People) -> ApprovalView {
        let step = |step: &Step| StepView {
            group: step.group.clone(),
            decided_by: people.email(step.decided_by),
            on_behalf_of: people.email(step.on_behalf_of),
            decided_on: step.decided_on,
            comment: step.comment.clone(),
        };
        ApprovalView {
            id: request.number.map(|number| number.to_string()),
            subscription: self.number(request.entry),
            on: request.on,
            state: request.state,
            action: request.action,
            requester: people.email(Some(request.requester)),
            requested_on: request.requested_on,
            currency: self.chain.currency.to_string(),
            amount: self.money(request.amount),
            mrr_change: self.money(request.mrr_change),
            rules: request.rules.iter().map(|rule| rule.code.clone()).collect(),
            steps: request.steps.iter().map(step).collect(),
            ended_on: request.ended_on,
            failure: request.failure.clone(),
            actions: if request.is_waiting() { self.actions(Subject::Request(request.id)) } else { Vec::new() },
        }
    }

    pub fn event(
        &self,
        RecordedEvent { id, sequence, recorded_at, event, .. }: RecordedEvent,
        people: &People,
    ) -> EventView {
        EventView {
            id,
            sequence,
            subscription: self.number(event.entry),
            r#type: event.kind,
            date: event.date,
            recorded_at: recorded_at.and_utc(),
            actor: people.email(event.actor),
            status_before: event.status_before,
            status_after: event.status_after,
            changes: event.changes,
            amount: event.amount.map(|amount| self.money(amount)),
            reason: event.reason,
            note: event.note,
        }
    }
}
