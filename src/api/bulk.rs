//! One action on many subscriptions.

use std::collections::BTreeMap;

use actix_web::web::{Json, Path};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    lifecycle::{Fields, RequestState},
    money::Currency,
    refusal::Refusal,
    service::bulk::{self as service, BulkStep},
    store::{
        addresses,
        bulk::{self, BulkAction, BulkResult, BulkRow, BulkState, Run, Selection, Tally},
        lists::subscriptions::FILTERS,
    },
    text::excerpt,
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/bulk-actions", Role::Viewer, list);
    routes.post("/bulk-actions", Role::Agent, preview);
    routes.get("/bulk-actions/{id}", Role::Viewer, get);
    routes.get("/bulk-actions/{id}/rows", Role::Viewer, rows);
    routes.post("/bulk-actions/{id}/actions/{step}", Role::Agent, take_step);
}

#[derive(OpenApi)]
#[openapi(paths(list, preview, get, rows, take_step), components(schemas(BulkStep, BulkResult)))]
struct Doc;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewBulkAction {
    action: BulkAction,
    /// The single action's parameters, but for `lines`. `change_price` takes `product`, `unit_price`, `currency`,
    /// `effective` and `prorate`.
    #[serde(default)]
    #[schema(value_type = Object)]
    fields: Fields,
    /// Numbers, 500 at most. Give these or `matching`.
    subscriptions: Option<Vec<String>>,
    /// The filters of `GET /subscriptions`. An empty object matches every subscription.
    matching: Option<BTreeMap<String, String>>,
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct BulkComment {
    /// Required to reject.
    comment: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct BulkRun {
    id: i64,
    action: BulkAction,
    #[schema(value_type = Object)]
    fields: Fields,
    state: BulkState,
    /// Their email.
    created_by: String,
    created_at: DateTime<Utc>,
    preview: BulkTally,
    /// Of the rows that the preview did not refuse.
    results: BulkTally,
}

#[derive(Serialize, ToSchema)]
struct BulkTally {
    changed: i64,
    waiting: i64,
    refused: i64,
    /// How many were refused for each reason, for the first 20 reasons.
    reasons: BTreeMap<String, i64>,
    totals: Vec<BulkTotal>,
}

#[derive(Serialize, ToSchema)]
struct BulkTotal {
    currency: String,
    charged: String,
    credited: String,
    /// Once it takes effect.
    mrr_change: String,
}

#[derive(Serialize, ToSchema)]
struct BulkRowResult {
    subscription: String,
    result: BulkResult,
    detail: Option<String>,
    /// What is invoiced at once, with tax.
    amount: String,
    mrr_change: String,
    approval: Option<String>,
    approval_state: Option<RequestState>,
}

impl From<Run> for BulkRun {
    fn from(run: Run) -> Self {
        let Run { id, action, fields, state, creator_email, created_at, progress, .. } = run;
        let (preview, results) = (progress.preview.into(), progress.results.into());
        Self {
            id,
            action,
            fields,
            state,
            created_by: creator_email,
            created_at: created_at.and_utc(),
            preview,
            results,
        }
    }
}

impl From<Tally> for BulkTally {
    fn from(Tally { changed, waiting, refused, reasons, sums }: Tally) -> Self {
        let totals = sums.into_iter().filter_map(|(code, sums)| {
            let currency: Currency = code.parse().ok()?;
            let [charged, credited, mrr_change] =
                [sums.charged, sums.credited, sums.mrr_change].map(|sum| currency.plain(sum));
            Some(BulkTotal { currency: code, charged, credited, mrr_change })
        });
        Self { changed, waiting, refused, reasons, totals: totals.collect() }
    }
}

impl From<BulkRow> for BulkRowResult {
    fn from(row: BulkRow) -> Self {
        Self {
            subscription: row.number.to_string(),
            result: row.result,
            detail: row.detail,
            amount: row.currency.plain(row.amount),
            mrr_change: row.currency.plain(row.mrr_change),
            approval: row.request_number.map(|number| number.to_string()),
            approval_state: row.request.map(|(_, state)| state),
        }
    }
}

/// List the bulk actions
#[utoipa::path(
    get, path = "/bulk-actions", operation_id = "list_bulk_actions", tag = "Bulk actions", params(Paging),
    responses((status = 200, description = "Newest first.", body = List<BulkRun>))
)]
async fn list(caller: Caller, params: Params) -> Result<Json<List<BulkRun>>> {
    let paging = params.paging(&[])?;
    let page = caller
        .app
        .read(move |db| Ok(paging.list(bulk::list(db, paging.after()?, paging.fetch())?, |run| run.id.to_string())));
    Ok(Json(page.await?.map(BulkRun::from)))
}

/// Preview a bulk action
#[utoipa::path(
    post, path = "/bulk-actions", operation_id = "preview_bulk_action", tag = "Bulk actions", request_body = NewBulkAction,
    responses((status = 200, description = "Nothing changes until it is `previewed` and then started.", body = BulkRun))
)]
async fn preview(caller: Caller, body: Body) -> Result<Json<BulkRun>> {
    let (NewBulkAction { action, fields, subscriptions, matching }, user) = (body.parse()?, caller.user.clone());
    let run = caller.app.blocking(move |app| {
        let selection = match (subscriptions, matching) {
            (Some(numbers), None) => app.store.read(|db| ticked(db, &numbers))?,
            (None, Some(filters)) => filtered(filters)?,
            _ => return Err(Refusal::invalid("subscriptions", "Give either subscriptions or matching.").into()),
        };
        let id = service::preview(app, &user, action, fields, selection)?;
        app.store.read(|db| bulk::get(db, id))
    });
    Ok(Json(run.await?.into()))
}

fn ticked(db: &mut crate::store::Db, numbers: &[String]) -> Result<Selection> {
    let mut found = Vec::new();
    // One past the limit is enough for the service to refuse them.
    for text in numbers.iter().take(service::MOST_TICKED + 1) {
        let number = text.parse().ok().filter(|_| addresses::subscription(db, text).is_ok());
        let unknown = || Refusal::invalid("subscriptions", format!("There is no subscription “{}”.", excerpt(text)));
        found.push(number.ok_or_else(unknown)?);
    }
    Ok(Selection::Ticked(found))
}

/// A misspelt or empty filter would match far more than was meant.
fn filtered(filters: BTreeMap<String, String>) -> Result<Selection> {
    match filters.iter().find(|(name, value)| !FILTERS.contains(&name.as_str()) || value.trim().is_empty()) {
        Some((name, _)) => {
            let detail =
                format!("“{}” is not a filter with a value. The filters are: {}.", excerpt(name), FILTERS.join(", "));
            Err(Refusal::invalid("matching", detail).into())
        }
        None => Ok(Selection::Matching(filters.into_iter().collect())),
    }
}

/// Read a bulk action
#[utoipa::path(
    get, path = "/bulk-actions/{id}", operation_id = "get_bulk_action", tag = "Bulk actions", params(("id" = i64, Path)),
    responses((status = 200, description = "With its counts and sums so far.", body = BulkRun))
)]
async fn get(caller: Caller, id: Path<i64>) -> Result<Json<BulkRun>> {
    Ok(Json(caller.app.read(move |db| bulk::get(db, *id)).await?.into()))
}

/// List a bulk action's rows
#[utoipa::path(
    get, path = "/bulk-actions/{id}/rows", operation_id = "list_bulk_action_rows", tag = "Bulk actions",
    params(("id" = i64, Path), ("result" = Option<BulkResult>, Query), Paging),
    responses((status = 200, description = "One for each subscription, in order of number.", body = List<BulkRowResult>))
)]
async fn rows(caller: Caller, id: Path<i64>, params: Params) -> Result<Json<List<BulkRowResult>>> {
    let page = caller.app.read(move |db| {
        let (run, paging) = (bulk::get(db, *id)?, params.paging(&["result"])?);
        let result = crate::store::lists::Criteria(params.pairs()).word::<BulkResult>("result")?;
        let rows = bulk::rows(db, run.id, result.as_slice(), paging.after()?, paging.fetch())?;
        Ok(paging.list(rows, |row| row.number.to_string()))
    });
    Ok(Json(page.await?.map(BulkRowResult::from)))
}

/// Start or stop a bulk action, or decide all of its requests
#[utoipa::path(
    post, path = "/bulk-actions/{id}/actions/{step}", operation_id = "take_bulk_action_step", tag = "Bulk actions",
    params(("id" = i64, Path), ("step" = BulkStep, Path)), request_body = BulkComment,
    responses((status = 200, description = "The work goes on in the background.", body = BulkRun))
)]
async fn take_step(caller: Caller, path: Path<(i64, BulkStep)>, body: Body) -> Result<Json<BulkRun>> {
    let ((id, step), actor, app) = (path.into_inner(), caller.actor.clone(), caller.app.clone());
    let run = caller.app.write(move |db| {
        let run = bulk::get(db, id)?;
        service::permit(db, &actor, &run, step)??;
        service::take(&app, db, &actor, id, step, &body.parse::<BulkComment>()?.comment.unwrap_or_default())
    });
    Ok(Json(run.await?.into()))
}
