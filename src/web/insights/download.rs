//! A report as a CSV file.

use std::time::Duration;

use actix_web::{
    HttpResponse,
    http::header,
    web::{Bytes, Path},
};
use futures_util::{Stream, stream};

use super::{links::Links, named, read_scope};
use crate::{
    app::App,
    error::Result,
    reports::{
        Report, Scope, approvals, collections, month_end,
        projection::{self, Cursor, Summary},
        retention, sheet, subscriptions,
    },
    spreadsheet,
    store::audit,
    web::{Form, Page, Visit, redirect_with},
};

const PATIENCE: Duration = Duration::from_secs(20);
const INVOICES_AT_ONCE: usize = 2_000;

pub async fn csv(visit: Visit, slug: Path<String>, query: Form) -> Page {
    let (report, app) = (named(&slug)?, &visit.app);
    let scope = read_scope(&visit, report, &query).await?.1?;
    let links = Links::new(report, &scope, &query);
    let named_by = ["currency", "from", "to"].into_iter().filter_map(|name| links.filters.optional(name));
    let name = [report.slug().as_str()].into_iter().chain(named_by).collect::<Vec<_>>().join("_");
    let mut response = HttpResponse::Ok();
    response.content_type(spreadsheet::CONTENT_TYPE);
    response.insert_header((header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}.csv\"")));
    let response = match report {
        Report::ProjectionDetail => response.streaming(invoices(app.clone(), scope)),
        Report::ProjectionSummary => {
            match projection::summary(app, &scope, query.parsed("since", "a whole number")?, PATIENCE).await? {
                Summary::Ready(rows) => response.body(sheet::of(&rows)?),
                Summary::Working(progress) => {
                    let page = links.with("since", progress.since).to(report);
                    return Ok(redirect_with(
                        &page,
                        "The projection is still being worked out. Download it when it shows.",
                    ));
                }
            }
        }
        Report::Subscriptions => response.body(app.read(move |db| sheet::of(&subscriptions::rows(db, &scope)?)).await?),
        Report::Retention => response.body(app.read(move |db| sheet::of(&retention::rows(db, &scope)?)).await?),
        Report::Collections => response.body(app.read(move |db| sheet::of(&collections::rows(db, &scope)?)).await?),
        Report::Overdue => response.body(app.read(move |db| sheet::of(&collections::overdue(db, &scope)?)).await?),
        Report::Approvals => response.body(app.read(move |db| sheet::of(&approvals::rows(db, &scope)?)).await?),
        Report::MonthEnd => {
            response.body(app.read(move |db| sheet::of_month_end(&month_end::rows(db, &scope)?)).await?)
        }
    };
    let (user, filters) = (visit.user.id, links.filters.link(""));
    app.write(move |db| {
        audit::record(db, Some(user), "report.exported", &report.slug(), filters.trim_start_matches('?'))
    })
    .await?;
    Ok(response)
}

/// Each piece is worked out when the one before has been sent.
fn invoices(app: App, scope: Scope) -> impl Stream<Item = Result<Bytes>> {
    stream::try_unfold(Some((Cursor::default(), true)), move |place| {
        let (app, scope) = (app.clone(), scope.clone());
        async move {
            let Some((start, is_first)) = place else { return Ok(None) };
            let piece = app.blocking(move |app| {
                let page = app.store.read(|db| projection::invoices(app, db, &scope, start, INVOICES_AT_ONCE))?;
                Ok((Bytes::from(sheet::of_invoices(&page.rows, is_first)?), page.next.map(|next| (next, false))))
            });
            piece.await.map(Some)
        }
    })
}
