//! The reports, as lists.

use std::time::Duration;

use actix_web::{HttpResponse, http::header, web::Json};
use utoipa::{IntoParams, OpenApi};

use super::{Caller, List, Paging, Params};
use crate::{
    actor::Role,
    catalog::ApprovalOn,
    error::Result,
    http::Routes,
    refusal::Refusal,
    reports::{
        self, Book, Report, Scope,
        approvals::ApprovalsMonth,
        collections::{CollectionsMonth, OverdueBand},
        month_end::MonthEnd,
        projection::{self, FutureInvoice, Progress, ProjectedSales, Summary},
        retention::RetentionMonth,
        subscriptions::SubscriptionsMonth,
    },
    store::Db,
};

/// Short of the time after which proxies and clients commonly give up.
const PATIENCE: Duration = Duration::from_secs(25);

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/reports/subscriptions", Role::Viewer, subscriptions);
    routes.get("/reports/projection-summary", Role::Viewer, projection_summary);
    routes.get("/reports/projection-detail", Role::Viewer, projection_detail);
    routes.get("/reports/retention", Role::Viewer, retention);
    routes.get("/reports/collections", Role::Viewer, collections);
    routes.get("/reports/overdue", Role::Viewer, overdue);
    routes.get("/reports/approvals", Role::Viewer, approvals);
    routes.get("/reports/month-end", Role::Viewer, month_end);
}

#[derive(OpenApi)]
#[openapi(paths(
    subscriptions,
    projection_summary,
    projection_detail,
    retention,
    collections,
    overdue,
    approvals,
    month_end
))]
struct Doc;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "it only describes what `Scope::read` reads")]
struct Period {
    /// May be left out while every offer has the same one.
    currency: Option<String>,
    /// The first month, such as `2027-01`.
    from: Option<String>,
    /// The last month, which is included.
    to: Option<String>,
}

fn scope(db: &mut Db, report: Report, params: &Params) -> Result<Scope> {
    let book = Book::load(db)?;
    let scope = Scope::read(db, book, report, &|name| params.get(name))?;
    if !scope.names_currency && scope.book.currencies.len() > 1 && report != Report::Approvals {
        let codes: Vec<_> = scope.book.currencies.iter().map(|currency| currency.code()).collect();
        let detail = format!("Give `currency`, because currencies are never added together: {}.", codes.join(", "));
        return Err(Refusal::invalid("currency", detail).into());
    }
    Ok(scope)
}

async fn list<T: Send + 'static>(
    caller: Caller,
    params: Params,
    report: Report,
    rows: fn(&mut Db, &Scope) -> Result<Vec<T>>,
) -> Result<Json<List<T>>> {
    let paging = params.paging(report.filters())?;
    let rows = caller.app.read(move |db| scope(db, report, &params).and_then(|scope| rows(db, &scope))).await?;
    Ok(Json(paging.slice(rows)?))
}

/// Report MRR, starts, endings and statuses by month
#[utoipa::path(get, path = "/reports/subscriptions", operation_id = "report_subscriptions", tag = "Reports",
    params(Period, ("offer" = Option<String>, Query), Paging),
    responses((status = 200, description = "A row for each month that has begun", body = List<SubscriptionsMonth>)))]
async fn subscriptions(caller: Caller, params: Params) -> Result<Json<List<SubscriptionsMonth>>> {
    list(caller, params, Report::Subscriptions, reports::subscriptions::rows).await
}

/// Project what each product will bill by month
///
/// What the clock would invoice after today if every payment succeeded. If a large book is not worked out within 25
/// seconds, the answer is 202: ask again with its `since`.
#[utoipa::path(get, path = "/reports/projection-summary", operation_id = "report_projection_summary", tag = "Reports",
    params(Period, ("offer" = Option<String>, Query), ("product" = Option<String>, Query),
        ("customer" = Option<String>, Query), ("since" = Option<i64>, Query), Paging),
    responses((status = 200, description = "A row for each month and product", body = List<ProjectedSales>),
        (status = 202, description = "It is still being worked out", body = Progress)))]
async fn projection_summary(caller: Caller, params: Params) -> Result<HttpResponse> {
    let paging = params.paging(&[Report::ProjectionSummary.filters(), &["since"]].concat())?;
    let since = params.parse("since")?;
    let scope = caller.app.read(move |db| scope(db, Report::ProjectionSummary, &params)).await?;
    Ok(match projection::summary(&caller.app, &scope, since, PATIENCE).await? {
        Summary::Ready(rows) => HttpResponse::Ok().json(paging.slice(rows)?),
        Summary::Working(progress) => HttpResponse::Accepted().insert_header((header::RETRY_AFTER, 1)).json(progress),
    })
}

/// Project each future invoice
///
/// By subscription, and then by date. A page can be short, or empty, and still have a `next`.
#[utoipa::path(get, path = "/reports/projection-detail", operation_id = "report_projection_detail", tag = "Reports",
    params(Period, ("offer" = Option<String>, Query), ("product" = Option<String>, Query),
        ("customer" = Option<String>, Query), Paging),
    responses((status = 200, description = "A row for each invoice", body = List<FutureInvoice>)))]
async fn projection_detail(caller: Caller, params: Params) -> Result<Json<List<FutureInvoice>>> {
    let paging = params.paging(Report::ProjectionDetail.filters())?;
    let start = paging.after()?.unwrap_or_default();
    let page = caller.answer(move |caller, db| {
        let scope = scope(db, Report::ProjectionDetail, &params)?;
        let page = projection::invoices(&caller.app, db, &scope, start, paging.limit)?;
        Ok(List { data: page.rows, next: page.next.map(|cursor| cursor.to_string()) })
    });
    page.await
}

/// Report retention by starting month
///
/// The period chooses the starting months, and `offer` is the one that a chain started with.
#[utoipa::path(get, path = "/reports/retention", operation_id = "report_retention", tag = "Reports",
    params(Period, ("offer" = Option<String>, Query), Paging),
    responses((status = 200, description = "A row for each starting month and month since", body = List<RetentionMonth>)))]
async fn retention(caller: Caller, params: Params) -> Result<Json<List<RetentionMonth>>> {
    list(caller, params, Report::Retention, reports::retention::rows).await
}

/// Report what became of overdue money
#[utoipa::path(get, path = "/reports/collections", operation_id = "report_collections", tag = "Reports",
    params(Period, ("offer" = Option<String>, Query), Paging),
    responses((status = 200, description = "By the month in which it fell overdue", body = List<CollectionsMonth>)))]
async fn collections(caller: Caller, params: Params) -> Result<Json<List<CollectionsMonth>>> {
    list(caller, params, Report::Collections, reports::collections::rows).await
}

/// Report what is overdue today, by age
#[utoipa::path(get, path = "/reports/overdue", operation_id = "report_overdue", tag = "Reports",
    params(("currency" = Option<String>, Query), ("offer" = Option<String>, Query), Paging),
    responses((status = 200, description = "A row for each band of ages", body = List<OverdueBand>)))]
async fn overdue(caller: Caller, params: Params) -> Result<Json<List<OverdueBand>>> {
    list(caller, params, Report::Overdue, reports::collections::overdue).await
}

/// Report requests for approval by month
///
/// It adds no money, so without `currency` it counts the requests of all.
#[utoipa::path(get, path = "/reports/approvals", operation_id = "report_approvals", tag = "Reports",
    params(Period, ("offer" = Option<String>, Query), ("on" = inline(Option<ApprovalOn>), Query), Paging),
    responses((status = 200, description = "By the month in which they were made", body = List<ApprovalsMonth>)))]
async fn approvals(caller: Caller, params: Params) -> Result<Json<List<ApprovalsMonth>>> {
    list(caller, params, Report::Approvals, reports::approvals::rows).await
}

/// Report the month end
#[utoipa::path(get, path = "/reports/month-end", operation_id = "report_month_end", tag = "Reports",
    params(Period, Paging),
    responses((status = 200, description = "A row for each month that has begun", body = List<MonthEnd>)))]
async fn month_end(caller: Caller, params: Params) -> Result<Json<List<MonthEnd>>> {
    list(caller, params, Report::MonthEnd, reports::month_end::rows).await
}
