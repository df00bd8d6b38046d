//! The feed of events, and the endpoints that they are posted to.

use actix_web::{
    HttpResponse,
    web::{Json, Path},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    lifecycle::EventKind,
    service::webhooks::{self, EventBody},
    store::{
        feed,
        webhooks::{
            deliveries::{self, Delivery, DeliveryState},
            endpoints,
        },
    },
    webhooks::{Endpoint, EndpointFields},
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/events", Role::Viewer, events);
    routes.get("/webhooks", Role::Admin, list);
    routes.post("/webhooks", Role::Admin, add);
    routes.get("/webhooks/{id}", Role::Admin, get);
    routes.put("/webhooks/{id}", Role::Admin, change);
    routes.delete("/webhooks/{id}", Role::Admin, delete);
    routes.post("/webhooks/{id}/rotate-secret", Role::Admin, rotate);
    routes.post("/webhooks/{id}/replay-failed", Role::Admin, replay_failed);
    routes.get("/webhooks/{id}/deliveries", Role::Admin, list_deliveries);
    routes.post("/webhooks/{id}/deliveries/{event}/replay", Role::Admin, replay);
}

#[derive(OpenApi)]
#[openapi(paths(events, list, add, get, change, delete, rotate, replay_failed, list_deliveries, replay))]
struct Doc;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct WebhookFields {
    url: String,
    description: Option<String>,
    /// Empty or absent for every type.
    events: Option<Vec<EventKind>>,
    /// True unless given.
    enabled: Option<bool>,
}

impl From<WebhookFields> for EndpointFields {
    fn from(WebhookFields { url, description, events, enabled }: WebhookFields) -> Self {
        let (description, events) = (description.unwrap_or_default(), events.unwrap_or_default());
        Self { url, description, events, enabled: enabled.unwrap_or(true) }
    }
}

#[derive(Serialize, ToSchema)]
struct Webhook {
    id: i64,
    url: String,
    description: String,
    /// Empty for every type.
    events: Vec<EventKind>,
    enabled: bool,
    /// Given only when it is new; otherwise null.
    secret: Option<String>,
    created_at: DateTime<Utc>,
}

impl Webhook {
    fn new(endpoint: Endpoint) -> Self {
        let EndpointFields { url, description, events, enabled } = endpoint.fields;
        Self {
            id: endpoint.id,
            url,
            description,
            events,
            enabled,
            secret: None,
            created_at: endpoint.created_at.and_utc(),
        }
    }

    fn with_secret(endpoint: Endpoint) -> Self {
        Self { secret: Some(endpoint.secret.clone()), ..Self::new(endpoint) }
    }
}

#[derive(Serialize, ToSchema)]
struct WebhookDelivery {
    /// The event's id.
    event: i64,
    #[serde(rename = "type")]
    kind: EventKind,
    state: DeliveryState,
    attempts: i32,
    tried_at: Option<DateTime<Utc>>,
    next_try_at: Option<DateTime<Utc>>,
    http_status: Option<i32>,
    problem: Option<String>,
}

impl From<Delivery> for WebhookDelivery {
    fn from(Delivery { event, kind, state, attempts, next_try_at, tried_at, http_status, problem }: Delivery) -> Self {
        let (tried_at, next_try_at) = (tried_at.map(|time| time.and_utc()), next_try_at.map(|time| time.and_utc()));
        Self { event, kind, state, attempts, tried_at, next_try_at, http_status, problem }
    }
}

/// How many will be sent again.
#[derive(Serialize, ToSchema)]
pub struct Requeued {
    pub count: usize,
}

/// List the events of every chain, in the order of their commits
///
/// Keep the `id` of the last event handled, and give it as `after`. No event ever appears below an id already seen.
#[utoipa::path(get, path = "/events", operation_id = "list_all_events", tag = "Webhooks", params(Paging),
    responses((status = 200, description = "A page of them, each as a webhook's body", body = List<EventBody>)))]
async fn events(caller: Caller, params: Params) -> Result<Json<List<EventBody>>> {
    let paging = params.paging(&[])?;
    let (after, fetch) = (paging.after()?.unwrap_or(0), paging.fetch());
    let rows = caller.app.read(move |db| feed::after(db, after, fetch)).await?;
    Ok(Json(paging.list(rows, |event| event.id.to_string()).map(EventBody::from)))
}

/// List webhook endpoints
#[utoipa::path(get, path = "/webhooks", operation_id = "list_webhooks", tag = "Webhooks", params(Paging),
    responses((status = 200, description = "A page of them", body = List<Webhook>)))]
async fn list(caller: Caller, params: Params) -> Result<Json<List<Webhook>>> {
    Ok(Json(params.paging(&[])?.slice(caller.app.read(endpoints::all).await?)?.map(Webhook::new)))
}

/// Add an endpoint, which hears of events from now on
#[utoipa::path(post, path = "/webhooks", operation_id = "add_webhook", tag = "Webhooks", request_body = WebhookFields,
    responses((status = 200, description = "The endpoint, with its secret", body = Webhook)))]
async fn add(caller: Caller, body: Body) -> Result<Json<Webhook>> {
    let (fields, app, by) = (body.parse::<WebhookFields>()?.into(), caller.app.clone(), caller.user.id);
    Ok(Json(Webhook::with_secret(caller.app.write(move |db| webhooks::add(&app, db, by, fields)).await?)))
}

/// Read an endpoint
#[utoipa::path(get, path = "/webhooks/{id}", operation_id = "get_webhook", tag = "Webhooks", params(("id" = i64, Path)),
    responses((status = 200, description = "The endpoint", body = Webhook)))]
async fn get(caller: Caller, id: Path<i64>) -> Result<Json<Webhook>> {
    Ok(Json(Webhook::new(caller.app.read(move |db| endpoints::get(db, *id)).await?)))
}

/// Replace an endpoint's fields
#[utoipa::path(put, path = "/webhooks/{id}", operation_id = "put_webhook", tag = "Webhooks", params(("id" = i64, Path)),
    request_body = WebhookFields, responses((status = 200, description = "The endpoint", body = Webhook)))]
async fn change(caller: Caller, id: Path<i64>, body: Body) -> Result<Json<Webhook>> {
    let (app, by) = (caller.app.clone(), caller.user.id);
    let changed = caller.app.write(move |db| {
        endpoints::get(db, *id)?;
        webhooks::change(&app, db, by, *id, body.parse::<WebhookFields>()?.into())
    });
    Ok(Json(Webhook::new(changed.await?)))
}

/// Delete an endpoint and its deliveries
#[utoipa::path(delete, path = "/webhooks/{id}", operation_id = "delete_webhook", tag = "Webhooks",
    params(("id" = i64, Path)), responses((status = 204, description = "Deleted")))]
async fn delete(caller: Caller, id: Path<i64>) -> Result<HttpResponse> {
    let by = caller.user.id;
    caller.app.write(move |db| webhooks::delete(db, by, *id)).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Make a new secret; the old one also signs for 24 hours
#[utoipa::path(post, path = "/webhooks/{id}/rotate-secret", operation_id = "rotate_webhook_secret", tag = "Webhooks",
    params(("id" = i64, Path)), responses((status = 200, description = "The endpoint, with its secret", body = Webhook)))]
async fn rotate(caller: Caller, id: Path<i64>) -> Result<Json<Webhook>> {
    let by = caller.user.id;
    Ok(Json(Webhook::with_secret(caller.app.write(move |db| webhooks::rotate_secret(db, by, *id)).await?)))
}

/// Send every failed delivery again
#[utoipa::path(post, path = "/webhooks/{id}/replay-failed", operation_id = "replay_failed_webhooks", tag = "Webhooks",
    params(("id" = i64, Path)), responses((status = 200, description = "How many", body = Requeued)))]
async fn replay_failed(caller: Caller, id: Path<i64>) -> Result<Json<Requeued>> {
    let by = caller.user.id;
    Ok(Json(Requeued { count: caller.app.write(move |db| webhooks::replay_failed(db, by, *id)).await? }))
}

/// List an endpoint's deliveries, newest first
#[utoipa::path(get, path = "/webhooks/{id}/deliveries", operation_id = "list_webhook_deliveries", tag = "Webhooks",
    params(("id" = i64, Path), Paging, ("state" = Option<DeliveryState>, Query)),
    responses((status = 200, description = "A page of them", body = List<WebhookDelivery>)))]
async fn list_deliveries(caller: Caller, id: Path<i64>, params: Params) -> Result<Json<List<WebhookDelivery>>> {
    let listed = caller.app.read(move |db| {
        endpoints::get(db, *id)?;
        let paging = params.paging(&["state"])?;
        let rows = deliveries::list(db, *id, params.parse("state")?, paging.after()?, paging.fetch())?;
        Ok(paging.list(rows, |delivery| delivery.event.to_string()))
    });
    Ok(Json(listed.await?.map(WebhookDelivery::from)))
}

/// Send any event to an endpoint, again or for the first time
#[utoipa::path(post, path = "/webhooks/{id}/deliveries/{event}/replay", operation_id = "replay_webhook", tag = "Webhooks",
    params(("id" = i64, Path), ("event" = i64, Path)),
    responses((status = 200, description = "The delivery, now waiting", body = WebhookDelivery)))]
async fn replay(caller: Caller, path: Path<(i64, i64)>) -> Result<Json<WebhookDelivery>> {
    let ((id, event), by) = (*path, caller.user.id);
    Ok(Json(caller.app.write(move |db| webhooks::replay(db, by, id, event)).await?.into()))
}
