//! `preview` and `validate`, which only answer a question.

use actix_web::http::StatusCode;
use askama::Template;

use super::{
    Behind, Frame,
    acting::{self, Aim},
    forecast::Calculation,
    view,
};
use crate::{
    calendar,
    lifecycle::{Command, Fields, Problem, Target},
    service::{self, Task},
    store::addresses,
    web::{Page, Visit, subscription::number},
};

#[derive(Template)]
#[template(path = "dialog/reading.html")]
struct Answer<'a> {
    frame: &'a Frame,
    invoices: Option<Vec<Calculation>>,
    problems: Option<&'a [Problem]>,
}

pub async fn show(visit: Visit, aim: Aim) -> Page {
    let app = visit.app.clone();
    let shown = app.read(move |db| {
        let (chain, entry) = addresses::subscription(db, &aim.number)?;
        let command = Command { target: Target::Entry(entry), action: aim.action, fields: Fields::new() };
        let dry = service::rehearse(&visit.app, db, &Task::Act { actor: visit.actor.clone(), chain, command })?;
        let (outcome, currency) = (&dry.outcome, dry.outcome.chain.currency);
        let entry = outcome.chain.entry(entry).unwrap_or(outcome.entry());
        let frame = acting::frame(
            aim.action,
            &dry.ctx().customer(entry.customer).name,
            entry,
            Behind::Subscription(number(entry)),
        );
        let invoices = outcome.upcoming.as_ref().map(|invoices| {
            invoices.iter().map(|invoice| Calculation::of(currency, invoice, calendar::show(invoice.date))).collect()
        });
        let answer = Answer { frame: &frame, invoices, problems: outcome.problems.as_deref() };
        view::over_its_page(db, &visit, &frame, &answer, StatusCode::OK)
    });
    Ok(shown.await?.into())
}
