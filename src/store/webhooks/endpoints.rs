use chrono::NaiveDateTime;
use diesel::prelude::*;

use crate::{
    error::Result,
    refusal::Refusal,
    store::{
        Db, either, feed, parse,
        schema::{webhook_deliveries, webhook_endpoints as endpoints},
    },
    wall_clock,
    webhooks::{Endpoint, EndpointFields},
};

#[derive(Queryable)]
struct Row {
    id: i64,
    url: String,
    description: String,
    event_types: String,
    enabled: bool,
    secret: String,
    old_secret: Option<String>,
    old_secret_until: Option<NaiveDateTime>,
    last_event: i64,
    _leased_until: NaiveDateTime,
    created_at: NaiveDateTime,
}

fn read(row: Row) -> Result<Endpoint> {
    let events = row.event_types.split_whitespace().map(parse).collect::<Result<_>>()?;
    Ok(Endpoint {
        id: row.id,
        fields: EndpointFields { url: row.url, description: row.description, events, enabled: row.enabled },
        secret: row.secret,
        old_secret: row.old_secret.zip(row.old_secret_until),
        last_event: row.last_event,
        created_at: row.created_at,
    })
}

#[derive(Insertable, AsChangeset)]
#[diesel(table_name = endpoints, treat_none_as_default_value = false)]
struct Chosen {
    url: String,
    description: String,
    event_types: String,
    enabled: bool,
}

impl From<&EndpointFields> for Chosen {
    fn from(fields: &EndpointFields) -> Self {
        let EndpointFields { url, description, events, enabled } = fields.clone();
        let event_types = events.iter().map(|kind| kind.as_str()).collect::<Vec<_>>().join(" ");
        Self { url, description, event_types, enabled }
    }
}

pub fn all(db: &mut Db) -> Result<Vec<Endpoint>> {
    endpoints::table.order(endpoints::id).load(db)?.into_iter().map(read).collect()
}

pub fn get(db: &mut Db, id: i64) -> Result<Endpoint> {
    let row = endpoints::table.find(id).get_result(db).optional()?;
    read(row.ok_or_else(|| Refusal::not_found("There is no such webhook endpoint."))?)
}

/// It hears of events from now on.
pub fn insert(db: &mut Db, fields: &EndpointFields, secret: &str) -> Result<i64> {
    let now = wall_clock::now();
    let row = (
        Chosen::from(fields),
        endpoints::secret.eq(secret),
        endpoints::last_event_id.eq(feed::last_id(db)?),
        endpoints::leased_until.eq(now),
        endpoints::created_at.eq(now),
    );
    Ok(either!(db, |c| diesel::insert_into(endpoints::table).values(row).returning(endpoints::id).get_result(c))?)
}

pub fn update(db: &mut Db, id: i64, fields: &EndpointFields) -> Result<()> {
    diesel::update(endpoints::table.find(id)).set(Chosen::from(fields)).execute(db)?;
    Ok(())
}

pub fn rotate(db: &mut Db, id: i64, secret: &str, old_until: NaiveDateTime) -> Result<()> {
    let changes = (
        endpoints::old_secret.eq(endpoints::secret.nullable()),
        endpoints::old_secret_until.eq(old_until),
        endpoints::secret.eq(secret),
    );
    diesel::update(endpoints::table.find(id)).set(changes).execute(db)?;
    Ok(())
}

pub fn delete(db: &mut Db, id: i64) -> Result<()> {
    // Takes the row's lock first, so that no worker adds a delivery in between.
    release(db, id)?;
    diesel::delete(webhook_deliveries::table.filter(webhook_deliveries::endpoint_id.eq(id))).execute(db)?;
    diesel::delete(endpoints::table.find(id)).execute(db)?;
    Ok(())
}

/// The enabled ones that no worker holds, each with the last event that it has seen.
pub fn unleased(db: &mut Db) -> Result<Vec<(i64, i64)>> {
    let free = endpoints::table.filter(endpoints::enabled).filter(endpoints::leased_until.le(wall_clock::now()));
    Ok(free.select((endpoints::id, endpoints::last_event_id)).load(db)?)
}

/// Whether this worker got it.
pub fn lease(db: &mut Db, id: i64, until: NaiveDateTime) -> Result<bool> {
    let free =
        endpoints::table.find(id).filter(endpoints::enabled).filter(endpoints::leased_until.le(wall_clock::now()));
    Ok(diesel::update(free).set(endpoints::leased_until.eq(until)).execute(db)? == 1)
}

/// Whether it still exists.
pub fn release(db: &mut Db, id: i64) -> Result<bool> {
    Ok(diesel::update(endpoints::table.find(id)).set(endpoints::leased_until.eq(wall_clock::now())).execute(db)? == 1)
}

pub fn set_last_event(db: &mut Db, id: i64, event: i64) -> Result<()> {
    diesel::update(endpoints::table.find(id)).set(endpoints::last_event_id.eq(event)).execute(db)?;
    Ok(())
}
