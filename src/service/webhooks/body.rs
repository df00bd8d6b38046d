//! An event as other systems read it: a webhook's body, and a row of `GET /events`. A released format.

use chrono::{DateTime, NaiveDate, Utc};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    lifecycle::{EventKind, Fields, LineSnapshot, LineStatus, Snapshot, Standing, Status},
    money::Currency,
    store::feed::FeedEvent,
};

#[derive(Serialize, ToSchema)]
pub struct EventBody {
    /// Rises in the order in which events were committed.
    pub id: i64,
    #[serde(rename = "type")]
    pub kind: EventKind,
    /// When it was recorded.
    pub timestamp: DateTime<Utc>,
    pub data: EventData,
}

#[derive(Serialize, ToSchema)]
pub struct EventData {
    /// The number of the chain's first subscription, which never changes.
    pub chain: String,
    /// Counts the chain's events from 1, with no gaps.
    pub sequence: i32,
    pub subscription: String,
    pub customer: String,
    pub offer: String,
    pub currency: String,
    /// The day on which it took effect.
    pub date: NaiveDate,
    /// The user's email; null for the clock and the gateway.
    pub actor: Option<String>,
    pub order: Option<String>,
    pub invoice: Option<String>,
    pub request: Option<String>,
    pub amount: Option<String>,
    pub reason: Option<String>,
    /// `{"field": {"before": …, "after": …}}`
    #[schema(value_type = Object)]
    pub changes: Fields,
    /// Null for a subscription that has only now been made.
    pub before: Option<EventState>,
    pub after: Option<EventState>,
}

#[derive(Serialize, ToSchema)]
pub struct EventState {
    status: Status,
    standing: Standing,
    entitled: bool,
    mrr: String,
    lines: Vec<EventLine>,
}

#[derive(Serialize, ToSchema)]
struct EventLine {
    key: String,
    product: String,
    status: LineStatus,
    quantity: i64,
    unit_price: String,
}

impl From<FeedEvent> for EventBody {
    fn from(event: FeedEvent) -> Self {
        let currency = event.currency;
        let data = EventData {
            chain: event.chain.to_string(),
            sequence: event.sequence,
            subscription: event.subscription.to_string(),
            customer: event.customer,
            offer: event.offer,
            currency: currency.to_string(),
            date: event.date,
            actor: event.actor,
            order: event.order.map(|number| number.to_string()),
            invoice: event.invoice,
            request: event.request.map(|number| number.to_string()),
            amount: event.amount.map(|amount| currency.plain(amount)),
            reason: event.reason,
            changes: event.changes,
            before: event.before.map(|snapshot| state(currency, snapshot)),
            after: event.after.map(|snapshot| state(currency, snapshot)),
        };
        Self { id: event.id, kind: event.kind, timestamp: event.recorded_at.and_utc(), data }
    }
}

fn state(currency: Currency, snapshot: Snapshot) -> EventState {
    let line = |LineSnapshot { key, product, status, quantity, unit_price }| EventLine {
        key,
        product,
        status,
        quantity,
        unit_price: currency.plain(unit_price),
    };
    let Snapshot { status, standing, entitled, mrr, lines } = snapshot;
    EventState { status, standing, entitled, mrr: currency.plain(mrr), lines: lines.into_iter().map(line).collect() }
}
