use chrono::NaiveDateTime;
use diesel::prelude::*;

use crate::{
    error::Result,
    lifecycle::EventKind,
    store::{Db, either, parse, schema::webhook_deliveries as deliveries},
    wall_clock,
    webhooks::Answer,
    words::words,
};

words! {
    DeliveryState { Waiting, Delivered, Failed }
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub event: i64,
    pub kind: EventKind,
    pub state: DeliveryState,
    pub attempts: i32,
    pub next_try_at: Option<NaiveDateTime>,
    pub tried_at: Option<NaiveDateTime>,
    pub http_status: Option<i32>,
    pub problem: Option<String>,
}

type Row = (i64, i64, String, String, i32, Option<NaiveDateTime>, Option<NaiveDateTime>, Option<i32>, Option<String>);

fn read((_, event, kind, state, attempts, next_try_at, tried_at, http_status, problem): Row) -> Result<Delivery> {
    let (kind, state) = (parse(&kind)?, parse(&state)?);
    Ok(Delivery { event, kind, state, attempts, next_try_at, tried_at, http_status, problem })
}

/// Makes each wait to be sent at once, with a fresh count of tries, whether or not it was sent before.
pub fn queue(db: &mut Db, endpoint: i64, events: &[(i64, EventKind)]) -> Result<()> {
    let now = wall_clock::now();
    let fresh = (deliveries::state.eq("waiting"), deliveries::attempts.eq(0), deliveries::next_try_at.eq(now));
    for (event, kind) in events {
        let key = (deliveries::endpoint_id.eq(endpoint), deliveries::event_id.eq(event));
        let insert =
            diesel::insert_into(deliveries::table).values((key, deliveries::event_type.eq(kind.as_str()), fresh));
        let upsert = insert.on_conflict((deliveries::endpoint_id, deliveries::event_id)).do_update().set(fresh);
        either!(db, |c| upsert.execute(c))?;
    }
    Ok(())
}

/// Gives how many there were.
pub fn queue_failed(db: &mut Db, endpoint: i64) -> Result<usize> {
    let failed = deliveries::table.filter(deliveries::endpoint_id.eq(endpoint)).filter(deliveries::state.eq("failed"));
    let fresh =
        (deliveries::state.eq("waiting"), deliveries::attempts.eq(0), deliveries::next_try_at.eq(wall_clock::now()));
    Ok(diesel::update(failed).set(fresh).execute(db)?)
}

pub fn due(db: &mut Db, endpoint: i64, limit: i64) -> Result<Vec<Delivery>> {
    let own = deliveries::table.filter(deliveries::endpoint_id.eq(endpoint));
    let due = own.filter(deliveries::next_try_at.le(wall_clock::now()));
    due.order((deliveries::next_try_at, deliveries::event_id)).limit(limit).load(db)?.into_iter().map(read).collect()
}

/// With a problem and no `retry_at`, it has failed for good.
pub fn record(db: &mut Db, endpoint: i64, event: i64, answer: &Answer, retry_at: Option<NaiveDateTime>) -> Result<()> {
    let state = match (&answer.problem, retry_at) {
        (None, _) => DeliveryState::Delivered,
        (Some(_), Some(_)) => DeliveryState::Waiting,
        (Some(_), None) => DeliveryState::Failed,
    };
    let changes = (
        deliveries::state.eq(state.as_str()),
        deliveries::attempts.eq(deliveries::attempts + 1),
        deliveries::next_try_at.eq(retry_at),
        deliveries::tried_at.eq(wall_clock::now()),
        deliveries::http_status.eq(answer.status.map(i32::from)),
        deliveries::problem.eq(&answer.problem),
    );
    diesel::update(deliveries::table.find((endpoint, event))).set(changes).execute(db)?;
    Ok(())
}

pub fn get(db: &mut Db, endpoint: i64, event: i64) -> Result<Option<Delivery>> {
    deliveries::table.find((endpoint, event)).get_result(db).optional()?.map(read).transpose()
}

/// Newest first.
pub fn list(
    db: &mut Db,
    endpoint: i64,
    state: Option<DeliveryState>,
    before: Option<i64>,
    limit: i64,
) -> Result<Vec<Delivery>> {
    let own = deliveries::table.filter(deliveries::endpoint_id.eq(endpoint));
    let mut query = own.filter(deliveries::event_id.lt(before.unwrap_or(i64::MAX))).into_boxed();
    if let Some(state) = state {
        query = query.filter(deliveries::state.eq(state.as_str()));
    }
    query.order(deliveries::event_id.desc()).limit(limit).load(db)?.into_iter().map(read).collect()
}

/// Forgets those of the `most` oldest deliveries that arrived before `cutoff`.
pub fn prune(db: &mut Db, endpoint: i64, cutoff: NaiveDateTime, most: i64) -> Result<()> {
    let done = deliveries::table.filter(deliveries::endpoint_id.eq(endpoint)).filter(deliveries::state.eq("delivered"));
    let oldest = done.select((deliveries::event_id, deliveries::tried_at)).order(deliveries::event_id).limit(most);
    let oldest: Vec<(i64, Option<NaiveDateTime>)> = oldest.load(db)?;
    if let Some((last, _)) = oldest.into_iter().rfind(|(_, tried_at)| *tried_at < Some(cutoff)) {
        diesel::delete(done.filter(deliveries::event_id.le(last)).filter(deliveries::tried_at.lt(cutoff)))
            .execute(db)?;
    }
    Ok(())
}
