//! Each endpoint follows the events with a cursor of its own, so saving a change costs nothing for webhooks.

use std::time::{Duration, Instant};

use chrono::{NaiveDateTime, TimeDelta};

use super::{EventBody, log};
use crate::{
    app::App,
    error::Result,
    store::{
        Db, clock, feed,
        webhooks::{
            deliveries::{self, Delivery},
            endpoints,
        },
    },
    wall_clock,
    webhooks::{Answer, Courier, Endpoint, EndpointFields, wait_after},
};

const BATCH: i64 = 200;
/// No try starts later in a round than this, so the round ends well within its lease.
const ROUND: Duration = Duration::from_secs(2);
const LEASE: TimeDelta = TimeDelta::seconds(30);
const DELIVERIES_KEPT: TimeDelta = TimeDelta::days(30);
const GONE: Option<u16> = Some(410);

/// Those with something to send, that no worker is serving.
pub fn ready_endpoints(db: &mut Db) -> Result<Vec<i64>> {
    let mut ready = Vec::new();
    for (id, last_seen) in endpoints::unleased(db)? {
        if last_seen < feed::last_id(db)? || !deliveries::due(db, id, 1)?.is_empty() {
            ready.push(id);
        }
    }
    Ok(if ready.is_empty() || clock::load(db)?.stopped { Vec::new() } else { ready })
}

/// One round of deliveries to one endpoint. Says whether more may be waiting.
pub fn serve_endpoint(app: &App, courier: &Courier, id: i64) -> Result<bool> {
    let Some((endpoint, due)) = app.store.write(|db| begin(db, id))? else { return Ok(false) };
    let events: Vec<i64> = due.iter().map(|delivery| delivery.event).collect();
    let bodies = app.store.read(|db| feed::by_ids(db, &events))?;
    let bodies: Vec<EventBody> = bodies.into_iter().map(EventBody::from).collect();
    let (began, secrets) = (Instant::now(), endpoint.secrets(wall_clock::now()));
    let mut answers = Vec::new();
    for delivery in &due {
        let Some(body) = bodies.iter().find(|body| body.id == delivery.event) else { continue };
        let answer = courier.post(&endpoint.fields.url, &secrets, &message_id(body), &serde_json::to_string(body)?);
        let is_gone = answer.status == GONE;
        answers.push((delivery, answer));
        if is_gone || began.elapsed() > ROUND {
            break;
        }
    }
    app.store.write(|db| finish(db, id, &answers))?;
    app.store.read(|db| Ok(ready_endpoints(db)?.contains(&id)))
}

/// With the time too, since a restored backup gives out the same ids for other events.
fn message_id(body: &EventBody) -> String {
    format!("evt_{}_{}", body.id, body.timestamp.timestamp())
}

fn begin(db: &mut Db, id: i64) -> Result<Option<(Endpoint, Vec<Delivery>)>> {
    if !endpoints::lease(db, id, wall_clock::now() + LEASE)? {
        return Ok(None);
    }
    let endpoint = endpoints::get(db, id)?;
    // An endpoint that is behind takes on no more: the cursor holds its place.
    if deliveries::due(db, id, BATCH)?.len() < BATCH as usize {
        let mut events = feed::kinds_after(db, endpoint.last_event, BATCH)?;
        endpoints::set_last_event(db, id, events.last().map_or(endpoint.last_event, |(event, _)| *event))?;
        events.retain(|(_, kind)| endpoint.fields.wants(*kind));
        deliveries::queue(db, id, &events)?;
    }
    Ok(Some((endpoint, deliveries::due(db, id, BATCH)?)))
}

fn finish(db: &mut Db, id: i64, answers: &[(&Delivery, Answer)]) -> Result<()> {
    if !endpoints::release(db, id)? {
        return Ok(());
    }
    for (delivery, answer) in answers {
        let retry_at = answer.problem.as_ref().and_then(|_| retry_at(delivery.attempts + 1));
        deliveries::record(db, id, delivery.event, answer, retry_at)?;
        if answer.status == GONE {
            let fields = log(db, None, "webhook.disabled", id, "It answered 410 Gone")?.fields;
            endpoints::update(db, id, &EndpointFields { enabled: false, ..fields })?;
        }
    }
    deliveries::prune(db, id, wall_clock::now() - DELIVERIES_KEPT, BATCH)
}

/// Up to a tenth later than the schedule, so that retries do not all come at once.
fn retry_at(attempts: i32) -> Option<NaiveDateTime> {
    wait_after(attempts).map(|wait| wall_clock::now() + wait * rand::random_range(100..=110) / 100)
}
