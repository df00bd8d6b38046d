//! Imports: upload a file, read its dry run, and import it.

use std::collections::BTreeMap;

use actix_web::{
    HttpRequest, HttpResponse,
    web::{Json, Path, Payload},
};
use chrono::{DateTime, NaiveDate, Utc};
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params};
use crate::{
    actor::Role,
    error::{Error, Result},
    http::{Routes, files},
    import::{Options, Reading, uploads},
    lifecycle::Status,
    refusal::Refusal,
    store::imports::{
        self, State,
        kept::{self, RowOutcome, Verdict},
    },
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/imports", Role::Admin, list);
    routes.post("/imports", Role::Admin, add);
    routes.get("/imports/{id}", Role::Admin, get);
    routes.delete("/imports/{id}", Role::Admin, delete);
    routes.put("/imports/{id}/options", Role::Admin, choose);
    routes.post("/imports/{id}/tokens", Role::Admin, tokens);
    routes.post("/imports/{id}/actions/{action}", Role::Admin, act);
    routes.get("/imports/{id}/rows", Role::Admin, rows);
    routes.get("/imports/{id}/refused", Role::Admin, refused);
}

#[derive(OpenApi)]
#[openapi(paths(list, add, get, delete, choose, tokens, act, rows, refused), components(schemas(Verdict)))]
struct Doc;

/// While its state is `checking`, `importing` or `undoing`, ask again.
#[derive(Serialize, ToSchema)]
struct Import {
    id: i64,
    name: String,
    created_at: DateTime<Utc>,
    state: State,
    /// Why the file cannot be imported as it is read, or why the work stopped.
    problem: Option<String>,
    /// Progress. The total is 0 while the file is being read.
    done: i64,
    total: i64,
    options: Options,
    file: Option<Reading>,
    cut_over: Option<NaiveDate>,
    /// Rows; in a dry run, those that would be.
    created: u64,
    already_there: u64,
    refused: u64,
    new_customers: u64,
    cards_without_token: u64,
    /// The subscriptions created, by status.
    subscriptions: BTreeMap<String, u64>,
    totals: Vec<ImportTotals>,
    /// Each of the file's plans, with its offer or null.
    plans: BTreeMap<String, Option<String>>,
    /// Each of the file's statuses, with Tenure's or null.
    #[schema(value_type = BTreeMap<String, Option<String>>)]
    statuses: BTreeMap<String, Option<Status>>,
}

#[derive(Serialize, ToSchema)]
struct ImportTotals {
    currency: String,
    mrr: String,
    /// With tax.
    next_30_days: String,
    opening_debts: String,
    credit_balances: String,
}

#[derive(Serialize, ToSchema)]
struct ImportTokens {
    /// How many subscriptions got a card. Null before the import, when the tokens join its dry run.
    cards_given: Option<usize>,
}

impl TryFrom<imports::Import> for Import {
    type Error = Error;

    fn try_from(import: imports::Import) -> Result<Self> {
        let (options, report) = (import.parsed_options()?, import.parsed_report()?);
        let imports::Import { id, name, created_at, state, problem, done, total, .. } = import;
        let totals = report.currencies().map(|(currency, totals)| {
            let [mrr, next_30_days, opening_debts, credit_balances] = totals.all().map(|sum| currency.plain(sum));
            ImportTotals { currency: currency.to_string(), mrr, next_30_days, opening_debts, credit_balances }
        });
        Ok(Self {
            id,
            name,
            created_at: created_at.and_utc(),
            state,
            problem,
            done,
            total,
            options,
            totals: totals.collect(),
            file: report.reading,
            cut_over: report.cut_over,
            created: report.created,
            already_there: report.already_there,
            refused: report.refused,
            new_customers: report.new_customers,
            cards_without_token: report.cards_without_token,
            subscriptions: report.by_status.into_iter().map(|(status, count)| (status.to_string(), count)).collect(),
            plans: report.plans.into_iter().map(|(plan, seen)| (plan, seen.offer)).collect(),
            statuses: report.statuses,
        })
    }
}

/// List the imports
#[utoipa::path(
    get, path = "/imports", operation_id = "list_imports", tag = "Import and export", params(Paging),
    responses((status = 200, description = "Newest first.", body = List<Import>))
)]
async fn list(caller: Caller, params: Params) -> Result<Json<List<Import>>> {
    let paging = params.paging(&[])?;
    let (before, fetch) = (paging.after()?, paging.fetch());
    let found = caller.app.read(move |db| imports::list(db, before, fetch)).await?;
    let found = found.into_iter().map(Import::try_from).collect::<Result<_>>()?;
    Ok(Json(paging.list(found, |import| import.id.to_string())))
}

/// Upload a file, and start its dry run
#[utoipa::path(
    post, path = "/imports", operation_id = "add_import", tag = "Import and export",
    params(("name" = Option<String>, Query, description = "The file's name.")),
    request_body(content = String, content_type = "application/octet-stream", description = "CSV, TSV or xlsx."),
    responses((status = 200, description = "Nothing is imported yet. A call waits up to 2 s for its work.", body = Import))
)]
async fn add(caller: Caller, params: Params, request: HttpRequest, body: Payload) -> Result<Json<Import>> {
    params.only(&["name"])?;
    files::check_length(&request)?;
    let (file, by) = (files::receive(body).await?, caller.user.id);
    let added = caller.app.blocking(move |app| {
        uploads::settled(app, uploads::add(app, by, params.get("name").unwrap_or_default(), file.path())?.id)
    });
    Ok(Json(added.await?.try_into()?))
}

/// Read an import
#[utoipa::path(
    get, path = "/imports/{id}", operation_id = "get_import", tag = "Import and export", params(("id" = i64, Path)),
    responses((status = 200, description = "With what its last run found.", body = Import))
)]
async fn get(caller: Caller, id: Path<i64>) -> Result<Json<Import>> {
    Ok(Json(caller.app.read(move |db| imports::get(db, *id)).await?.try_into()?))
}

/// Delete an import's file and rows
#[utoipa::path(
    delete, path = "/imports/{id}", operation_id = "delete_import", tag = "Import and export", params(("id" = i64, Path)),
    responses((status = 204, description = "What it has imported stays. One that imported nothing goes altogether."))
)]
async fn delete(caller: Caller, id: Path<i64>) -> Result<HttpResponse> {
    caller.app.blocking(move |app| uploads::forget(app, *id)).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Say how to read the file, and run the dry run again
#[utoipa::path(
    put, path = "/imports/{id}/options", operation_id = "set_import_options", tag = "Import and export",
    params(("id" = i64, Path)), request_body = Options,
    responses((status = 200, description = "An option that does not fit the file shows as its `problem`.", body = Import))
)]
async fn choose(caller: Caller, id: Path<i64>, body: Body) -> Result<Json<Import>> {
    let checked = caller.app.blocking(move |app| {
        uploads::require_open(&app.store.read(|db| imports::get(db, *id))?)?;
        uploads::check(app, *id, Some(&body.parse()?))?;
        uploads::settled(app, *id)
    });
    Ok(Json(checked.await?.try_into()?))
}

/// Load card tokens, before the import or after it
#[utoipa::path(
    post, path = "/imports/{id}/tokens", operation_id = "load_import_tokens", tag = "Import and export",
    params(("id" = i64, Path)),
    request_body(content = String, content_type = "application/octet-stream", description = "CSV, TSV or xlsx."),
    responses((status = 200, description = "No debt is tried on these cards.", body = ImportTokens))
)]
async fn tokens(caller: Caller, id: Path<i64>, request: HttpRequest, body: Payload) -> Result<Json<ImportTokens>> {
    files::check_length(&request)?;
    let (file, by) = (files::receive(body).await?, caller.user.id);
    let loaded = caller.app.blocking(move |app| {
        let cards_given = uploads::add_tokens(app, *id, by, file.path())?;
        uploads::settled(app, *id).map(|_| ImportTokens { cards_given })
    });
    Ok(Json(loaded.await?))
}

/// Import what the dry run showed, stop that, or undo it
#[utoipa::path(
    post, path = "/imports/{id}/actions/{action}", operation_id = "act_on_import", tag = "Import and export",
    params(("id" = i64, Path), ("action" = String, Path, description = "`import`, `stop` or `undo`.", example = "import")),
    responses((status = 200, description = "The import.", body = Import))
)]
async fn act(caller: Caller, path: Path<(i64, String)>, params: Params) -> Result<Json<Import>> {
    let ((id, action), by) = (path.into_inner(), caller.user.id);
    params.only(&[])?;
    let done = caller.app.blocking(move |app| {
        match action.as_str() {
            "import" => uploads::start(app, id, by, None)?,
            "stop" => uploads::stop(app, id, by)?,
            "undo" => uploads::undo(app, id, by)?,
            _ => return Err(Refusal::not_found("There is no such action.").into()),
        };
        uploads::settled(app, id)
    });
    Ok(Json(done.await?.try_into()?))
}

/// List what became of each row
#[utoipa::path(
    get, path = "/imports/{id}/rows", operation_id = "list_import_rows", tag = "Import and export",
    params(("id" = i64, Path), ("outcome" = Option<Verdict>, Query), Paging),
    responses((status = 200, description = "In the file's order. Kept for 30 days.", body = List<RowOutcome>))
)]
async fn rows(caller: Caller, id: Path<i64>, params: Params) -> Result<Json<List<RowOutcome>>> {
    let page = caller.app.read(move |db| {
        imports::get(db, *id)?;
        let paging = params.paging(&["outcome"])?;
        let rows = kept::rows(db, *id, params.parse("outcome")?, paging.after()?.unwrap_or(0), paging.fetch())?;
        Ok(paging.list(rows, |row| row.line.to_string()))
    });
    Ok(Json(page.await?))
}

/// Download the refused rows, to mend
#[utoipa::path(
    get, path = "/imports/{id}/refused", operation_id = "get_refused_rows", tag = "Import and export",
    params(("id" = i64, Path)),
    responses((status = 200, description = "The file's columns, and the cause.", body = String, content_type = "text/csv"))
)]
async fn refused(caller: Caller, id: Path<i64>) -> Result<HttpResponse> {
    let id = *id;
    files::send_csv(&caller.app, &format!("import-{id}-refused"), move |db, after| uploads::refused_rows(db, id, after))
        .await
}
