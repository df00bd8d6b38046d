//! What admins do with webhook endpoints. Each change is in the audit log.

mod body;
mod delivery;

pub use body::EventBody;
use chrono::TimeDelta;
pub use delivery::{ready_endpoints, serve_endpoint};

use crate::{
    app::App,
    error::Result,
    ids::UserId,
    refusal::Refusal,
    store::{
        Db, audit, feed, installation,
        webhooks::{
            deliveries::{self, Delivery, DeliveryState},
            endpoints,
        },
    },
    wall_clock,
    webhooks::{Endpoint, EndpointFields, new_secret},
};

const MOST_ENDPOINTS: usize = 20;
const OLD_SECRET_LASTS: TimeDelta = TimeDelta::hours(24);

pub fn add(app: &App, db: &mut Db, by: UserId, fields: EndpointFields) -> Result<Endpoint> {
    let fields = fields.checked(app.settings.allow_private_webhooks)?;
    installation::lock(db)?;
    if endpoints::all(db)?.len() >= MOST_ENDPOINTS {
        return Err(Refusal::unfit(format!("The limit is {MOST_ENDPOINTS} endpoints. Delete one first.")).into());
    }
    let id = endpoints::insert(db, &fields, &new_secret())?;
    log(db, Some(by), "webhook.added", id, &describe(&fields))
}

pub fn change(app: &App, db: &mut Db, by: UserId, id: i64, fields: EndpointFields) -> Result<Endpoint> {
    let before = endpoints::get(db, id)?.fields;
    // An address that is no longer allowed must not stop anyone from disabling its endpoint.
    let keeps_address = fields.url == before.url;
    let fields = fields.checked(app.settings.allow_private_webhooks || keeps_address)?;
    endpoints::update(db, id, &fields)?;
    log(db, Some(by), "webhook.changed", id, &format!("{} → {}", describe(&before), describe(&fields)))
}

pub fn rotate_secret(db: &mut Db, by: UserId, id: i64) -> Result<Endpoint> {
    endpoints::rotate(db, id, &new_secret(), wall_clock::now() + OLD_SECRET_LASTS)?;
    log(db, Some(by), "webhook.secret_rotated", id, "")
}

pub fn delete(db: &mut Db, by: UserId, id: i64) -> Result<()> {
    let fields = endpoints::get(db, id)?.fields;
    log(db, Some(by), "webhook.deleted", id, &describe(&fields))?;
    endpoints::delete(db, id)
}

/// Any event can be sent, also one from before the endpoint was added.
pub fn replay(db: &mut Db, by: UserId, id: i64, event: i64) -> Result<Delivery> {
    log(db, Some(by), "webhook.replayed", id, &format!("Event {event}"))?;
    let kind = feed::get(db, event)?.kind;
    deliveries::queue(db, id, &[(event, kind)])?;
    delivery(db, id, event)
}

/// Gives how many there were.
pub fn replay_failed(db: &mut Db, by: UserId, id: i64) -> Result<usize> {
    let count = deliveries::queue_failed(db, id)?;
    log(db, Some(by), "webhook.replayed", id, &format!("Failed deliveries: {count}"))?;
    Ok(count)
}

pub fn delivery(db: &mut Db, id: i64, event: i64) -> Result<Delivery> {
    Ok(deliveries::get(db, id, event)?.ok_or_else(|| Refusal::not_found("There is no such delivery."))?)
}

/// An endpoint, and what is wrong with it.
pub struct Health {
    pub endpoint: Endpoint,
    /// Deliveries that were given up, counted to [`Health::MOST_COUNTED`].
    pub failed: usize,
    /// Why the latest of those failed, or else the latest that is being retried.
    pub problem: Option<String>,
}

impl Health {
    pub const MOST_COUNTED: usize = 100;
}

pub fn health(db: &mut Db) -> Result<Vec<Health>> {
    let of = |db: &mut Db, endpoint: Endpoint| {
        let mut latest = |state| deliveries::list(db, endpoint.id, Some(state), None, Health::MOST_COUNTED as i64);
        let (failed, waiting) = (latest(DeliveryState::Failed)?, latest(DeliveryState::Waiting)?);
        let problem = failed.iter().chain(&waiting).find_map(|delivery| delivery.problem.clone());
        Ok(Health { endpoint, failed: failed.len(), problem })
    };
    endpoints::all(db)?.into_iter().map(|endpoint| of(db, endpoint)).collect()
}

fn log(db: &mut Db, by: Option<UserId>, action: &str, id: i64, detail: &str) -> Result<Endpoint> {
    let endpoint = endpoints::get(db, id)?;
    audit::record(db, by, action, &format!("{id} at {}", endpoint.fields.origin()), detail)?;
    Ok(endpoint)
}

fn describe(fields: &EndpointFields) -> String {
    let types: Vec<_> = fields.events.iter().map(|kind| kind.as_str()).collect();
    let types = if types.is_empty() { "every event".to_owned() } else { types.join(", ") };
    format!("{}, {}: {types}", fields.origin(), if fields.enabled { "enabled" } else { "disabled" })
}
