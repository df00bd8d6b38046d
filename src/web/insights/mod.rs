//! The reports' pages. Each report turns its rows into a [`View`], and one template draws them all.

mod approvals;
mod behind;
mod chart;
mod collections;
mod download;
mod links;
mod month_end;
mod projection;
mod retention;
mod subscriptions;
mod view;

use actix_web::web::Path;
use askama::Template;
use links::Links;
use view::View;

use super::{Form, Page, Visit, redirect, render_form};
use crate::{
    actor::Role,
    catalog::ApprovalOn,
    error::Result,
    http::Routes,
    refusal::{Refusal, Ruling},
    reports::{Book, Report, Scope},
};

pub fn routes(routes: &mut Routes) {
    routes.get("/insights", Role::Viewer, first);
    routes.get("/insights/{report}", Role::Viewer, show);
    routes.get("/insights/{report}/behind", Role::Viewer, behind::show);
    routes.get("/insights/{report}/csv", Role::Agent, download::csv);
}

fn named(slug: &str) -> Ruling<Report> {
    Report::from_slug(slug).ok_or_else(|| Refusal::not_found("There is no such report."))
}

/// The report whose page shows it.
fn home(report: Report) -> Report {
    if report == Report::Overdue { Report::Collections } else { report }
}

#[derive(Template)]
#[template(path = "insights/report.html")]
struct ReportPage<'a> {
    visit: &'a Visit,
    report: Report,
    book: Book,
    query: &'a Form,
    /// The filters, with the defaults filled in.
    form: Form,
    view: View,
}

impl ReportPage<'_> {
    /// Each keeps the currency and the offer.
    fn tabs(&self) -> Vec<(String, String, bool)> {
        let tab = |&report: &Report| {
            let mut kept = self.query.clone();
            kept.fields
                .retain(|(name, _)| ["currency", "offer"].contains(&&**name) && report.filters().contains(&&**name));
            (report.label(), kept.link(&links::path(report)), report == self.report)
        };
        Report::ALL.iter().filter(|&&report| home(report) == report).map(tab).collect()
    }

    fn has(&self, filter: &str) -> bool {
        self.report.filters().contains(&filter)
    }

    fn currencies(&self) -> Vec<(&str, &str)> {
        let all = (self.report == Report::Approvals).then_some(("", "All"));
        all.into_iter().chain(self.book.currencies.iter().map(|currency| (currency.code(), currency.code()))).collect()
    }

    fn offers(&self) -> Vec<(&str, String)> {
        let name = |offer: &crate::catalog::Offer| match self.book.currencies.len() {
            1 => offer.name.clone(),
            _ => format!("{} ({})", offer.name, offer.currency),
        };
        self.book.catalog.offers.values().map(|offer| (offer.code.as_str(), name(offer))).collect()
    }

    fn products(&self) -> Vec<(&String, &String)> {
        self.book.catalog.products.values().map(|product| (&product.code, &product.name)).collect()
    }

    fn kinds(&self) -> Vec<(&str, &str)> {
        ApprovalOn::ALL.iter().map(|on| (on.as_str(), on.title())).collect()
    }

    fn csv(&self, report: &Report) -> String {
        self.form.with("since", self.query.get("since")).link(&format!("{}/csv", links::path(*report)))
    }
}

async fn first(query: Form) -> Page {
    Ok(redirect(&query.link(&links::path(Report::Subscriptions))))
}

/// A refusal of the filters comes with the book, so that the page can still offer them.
async fn read_scope(visit: &Visit, report: Report, query: &Form) -> Result<(Book, Result<Scope>)> {
    let query = query.clone();
    let read = visit.app.read(move |db| {
        let book = Book::load(db)?;
        Ok((book.clone(), Scope::read(db, book, report, &|name| query.optional(name))))
    });
    read.await
}

async fn show(visit: Visit, slug: Path<String>, query: Form) -> Page {
    let report = home(named(&slug)?);
    let (book, scope) = read_scope(&visit, report, &query).await?;
    let (form, view) = match scope {
        _ if book.currencies.is_empty() => (Form::default(), View::default()),
        Err(error) => (query.clone().refused(error)?, View::default()),
        Ok(scope) => {
            let links = Links::new(report, &scope, &query);
            (links.filters.clone(), view(&visit, scope, links, &query).await?)
        }
    };
    let page = ReportPage { visit: &visit, report, book, query: &query, form, view };
    render_form(&page, &page.form)
}

async fn view(visit: &Visit, scope: Scope, links: Links, query: &Form) -> Result<View> {
    let draw = match links.report {
        Report::ProjectionSummary => return projection::summary(&visit.app, scope, links, query).await,
        Report::ProjectionDetail => return projection::detail(&visit.app, scope, links, query).await,
        Report::Subscriptions => subscriptions::view,
        Report::Retention => retention::view,
        Report::Collections | Report::Overdue => collections::view,
        Report::Approvals => approvals::view,
        Report::MonthEnd => month_end::view,
    };
    if scope.from > scope.present() {
        return Ok(View { notice: Some("This period has not begun yet.".to_owned()), ..View::default() });
    }
    visit.app.read(move |db| draw(db, &scope, &links)).await
}
