//! The subscriptions behind one figure.

use actix_web::web::Path;
use askama::Template;

use super::{collections::outcome_name, home, links::path, month_end::line_name, named, read_scope, view::span};
use crate::{
    calendar::{self, Month},
    reports::{
        Report, Scope,
        behind::{self, Figure, Share},
    },
    store::figures::Measure,
    web::{Form, Page, Visit, render},
    wording::{Badge, reason_name, status_name},
    words::label,
};

const ROWS: usize = 50;

#[derive(Template)]
#[template(path = "insights/behind.html")]
struct BehindPage<'a> {
    visit: &'a Visit,
    report: Report,
    scope: Scope,
    figure: Figure,
    shares: Vec<Share>,
    first: Option<String>,
    next: Option<String>,
}

impl BehindPage<'_> {
    fn title(&self) -> String {
        let catalog = &self.scope.book.catalog;
        match &self.figure {
            Figure::Mrr => "Monthly recurring revenue".to_owned(),
            Figure::Measured(Measure::Recovery, None) => "Fell overdue".to_owned(),
            Figure::Measured(Measure::Returned, _) => "Came back".to_owned(),
            Figure::Measured(measure, None) => measure.label(),
            Figure::Measured(Measure::Status, Some(status)) => status.parse().map_or(label(status), status_name),
            Figure::Measured(Measure::Ended, Some(reason)) => format!("Ended: {}", reason_name(catalog, reason)),
            Figure::Measured(Measure::Recovery, Some(it)) => it.parse().map_or(label(it), |it| outcome_name(it).into()),
            Figure::Measured(Measure::Retained, Some(month)) => {
                format!("Retained from {}", month.parse().map_or(month.clone(), Month::show))
            }
            Figure::Measured(_, Some(detail)) => label(detail),
            Figure::Overdue(None) => "Overdue invoices".to_owned(),
            Figure::Overdue(Some(days)) => format!("Overdue invoices, in the band from day {days}"),
            Figure::Requests(state) => state.map_or("Requests".to_owned(), |it| format!("{} requests", it.label())),
            Figure::Held(account) => account.label(),
            Figure::Posted(account, kind, rate) => {
                let rate = rate.map(|rate| format!(" at {rate}%")).unwrap_or_default();
                format!("{}: {}{rate}", account.label(), line_name(*account, *kind))
            }
        }
    }

    fn when(&self) -> String {
        let Scope { book, from, to, offer, .. } = &self.scope;
        let when = match self.figure {
            Figure::Overdue(_) => "Today".to_owned(),
            _ if self.figure.is_a_level() => format!("On {}", calendar::show(to.last_day().min(book.today))),
            _ => span(*from, *to),
        };
        offer.as_ref().map_or(when.clone(), |offer| format!("{when} · {}", book.catalog.offer_name(offer)))
    }

    /// The heading of the column of money, if the figure has any.
    fn amounts(&self) -> Option<&str> {
        match self.figure {
            Figure::Measured(Measure::Started | Measure::Returned | Measure::Ended, _) => None,
            Figure::Mrr | Figure::Measured(Measure::Status | Measure::Retained, _) => Some("MRR then"),
            Figure::Measured(Measure::Movement, _) => Some("Change in MRR"),
            _ => Some("Amount"),
        }
    }

    /// The headings of the columns for a document and its date, if the figure is made of documents.
    fn documents(&self) -> Option<(&str, &str)> {
        match self.figure {
            Figure::Overdue(_) => Some(("Invoice", "Overdue since")),
            Figure::Requests(_) => Some(("Request", "Made on")),
            Figure::Posted(..) => Some(("Invoice", "Date")),
            _ => None,
        }
    }

    /// Whether the figure is a count, in which a chain can stand more than once.
    fn is_a_count(&self) -> bool {
        matches!(self.figure, Figure::Measured(Measure::Status | Measure::Returned | Measure::Ended, _))
    }

    fn badge(share: &Share) -> Badge {
        Badge(share.holder.status)
    }

    fn date(share: &Share) -> String {
        share.part.date.map(calendar::show).unwrap_or_default()
    }

    fn way_back(&self) -> String {
        let mut filters = Form::default();
        filters.push("currency", if self.scope.names_currency { self.scope.currency.code() } else { "" });
        filters.with("offer", self.scope.offer.as_deref().unwrap_or_default()).link(&path(self.report))
    }
}

pub async fn show(visit: Visit, slug: Path<String>, query: Form) -> Page {
    let report = home(named(&slug)?);
    let (scope, figure) = (read_scope(&visit, report, &query).await?.1?, Figure::read(&|name| query.optional(name))?);
    let asked = (scope.clone(), figure.clone(), query.optional("after").map(str::to_owned));
    let shares = visit.app.read(move |db| behind::shares(db, &asked.0, &asked.1, asked.2.as_deref(), ROWS as i64 + 1));
    let mut shares = shares.await?;
    let page = |after: String| query.with("after", after).link(&format!("{}/behind", path(report)));
    let next = (shares.len() > ROWS).then(|| page(shares[ROWS - 1].cursor()));
    shares.truncate(ROWS);
    let first = query.has("after").then(|| page(String::new()));
    render(&BehindPage { visit: &visit, report, scope, figure, shares, first, next })
}
