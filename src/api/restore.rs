//! Resuming after a backup has been put back.

use actix_web::web::{Json, Path};
use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    service::restore::{self, NextNumbers},
    store::{self, Db},
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/restore", Role::Admin, get);
    routes.post("/restore/match", Role::Admin, match_payments);
    routes.post("/restore/resume", Role::Admin, resume);
    routes.get("/restore/payments", Role::Admin, payments);
    routes.post("/restore/payments/{reference}/dismiss", Role::Admin, dismiss);
}

#[derive(OpenApi)]
#[openapi(paths(get, match_payments, resume, payments, dismiss))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct Restore {
    backup_made_at: DateTime<Utc>,
    matched_at: Option<DateTime<Utc>>,
    /// Null while the clock and jobs are stopped.
    resumed_at: Option<DateTime<Utc>>,
    /// As far as the backup and the gateway know.
    least_next_invoice: i64,
}

#[derive(Serialize, ToSchema)]
struct LaterPayment {
    /// The gateway's.
    reference: String,
    /// Null if it was made after the backup.
    subscription: Option<String>,
    /// The number that its invoice had.
    invoice: Option<String>,
    amount: String,
    currency: String,
    captured: bool,
    made_at: DateTime<Utc>,
}

fn load(db: &mut Db) -> Result<Json<Restore>> {
    let stored = restore::load(db)?;
    Ok(Json(Restore {
        backup_made_at: stored.backup_made_at.and_utc(),
        matched_at: stored.matched_at.map(|time| time.and_utc()),
        resumed_at: stored.resumed_at.map(|time| time.and_utc()),
        least_next_invoice: restore::least_next_invoice(db)?,
    }))
}

/// Read the state of a restored backup
#[utoipa::path(
    get, path = "/restore", operation_id = "get_restore", tag = "Restore",
    responses((status = 200, description = "Not found, unless this database was a backup.", body = Restore))
)]
async fn get(caller: Caller) -> Result<Json<Restore>> {
    caller.app.read(load).await
}

/// Match the payments that the gateway collected after the backup
#[utoipa::path(
    post, path = "/restore/match", operation_id = "match_later_payments", tag = "Restore",
    responses((status = 200, description = "No card is charged again for them.", body = Restore))
)]
async fn match_payments(caller: Caller) -> Result<Json<Restore>> {
    let by = Some(caller.user.id);
    caller.app.blocking(move |app| restore::match_payments(app, by, false).and_then(|_| app.store.read(load))).await
}

/// Set the next numbers, and resume the clock and jobs
#[utoipa::path(
    post, path = "/restore/resume", operation_id = "resume_after_restore", tag = "Restore", request_body = NextNumbers,
    responses((status = 200, description = "Payments must have been matched within the hour.", body = Restore))
)]
async fn resume(caller: Caller, body: Body) -> Result<Json<Restore>> {
    let by = Some(caller.user.id);
    let resumed = caller.app.write(move |db| {
        restore::load(db)?;
        restore::resume(db, by, body.parse::<NextNumbers>()?)?;
        load(db)
    });
    resumed.await
}

/// List the later payments that wait for their charge
#[utoipa::path(
    get, path = "/restore/payments", operation_id = "list_later_payments", tag = "Restore", params(Paging),
    responses((status = 200, description = "In order of reference.", body = List<LaterPayment>))
)]
async fn payments(caller: Caller, params: Params) -> Result<Json<List<LaterPayment>>> {
    let paging = params.paging(&[])?;
    let (after, fetch) = (paging.after.clone().unwrap_or_default(), paging.fetch());
    let waiting = caller.app.read(move |db| store::restore::waiting(db, &after, fetch)).await?;
    Ok(Json(paging.list(waiting, |later| later.reference.clone()).map(|later| LaterPayment {
        reference: later.reference,
        subscription: later.subscription.map(|number| number.to_string()),
        invoice: later.invoice_number,
        amount: later.currency.plain(later.amount),
        currency: later.currency.to_string(),
        captured: later.is_captured,
        made_at: later.made_at.and_utc(),
    })))
}

/// Dismiss a later payment that has been settled in another way
#[utoipa::path(
    post, path = "/restore/payments/{reference}/dismiss", operation_id = "dismiss_later_payment", tag = "Restore",
    params(("reference" = String, Path)),
    responses((status = 200, description = "Its subscription's card is charged as usual.", body = Restore))
)]
async fn dismiss(caller: Caller, reference: Path<String>) -> Result<Json<Restore>> {
    let by = Some(caller.user.id);
    caller.app.write(move |db| restore::dismiss(db, by, &reference).and_then(|()| load(db))).await
}
