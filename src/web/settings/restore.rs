//! Resuming after a backup has been put back.

use actix_web::web::Path;
use askama::Template;

use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    refusal::Refusal,
    service::restore::{self, NextNumbers},
    store::{
        self,
        counters::{self, Counter, Numbering},
        restore::{Later, Restore},
    },
    web::{Form, Page, Visit, redirect_with, render_form},
    wording::count,
};

const ADDRESS: &str = "/settings/restore";
const PAGE: usize = 50;

pub fn routes(routes: &mut Routes) {
    routes.get(ADDRESS, Role::Admin, show);
    routes.post("/settings/restore/{action}", Role::Admin, act);
}

#[derive(Template)]
#[template(path = "settings/restore.html")]
struct RestorePage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    restore: Restore,
    waiting: Vec<Later>,
    used: i64,
    least: i64,
    /// Of invoices, credit notes and adjustments.
    numbering: [Numbering; 3],
    previous: Option<String>,
    next: Option<String>,
}

async fn show(visit: Visit, form: Form) -> Page {
    let after = form.get("after").to_owned();
    let read = visit.app.read(move |db| {
        let [invoice, credit, adjustment] =
            [Counter::Invoice, Counter::CreditNote, Counter::Adjustment].map(|it| counters::numbering(db, it));
        let (waiting, used) = (store::restore::waiting(db, &after, PAGE as i64 + 1)?, store::restore::count_used(db)?);
        Ok((restore::load(db)?, waiting, used, restore::least_next_invoice(db)?, [invoice?, credit?, adjustment?]))
    });
    let (restore, mut waiting, used, least, numbering) = read.await?;
    let next = waiting.get(PAGE).map(|_| Form::default().with("after", &waiting[PAGE - 1].reference).link(ADDRESS));
    waiting.truncate(PAGE);
    let previous = form.has("after").then(|| ADDRESS.to_owned());
    render_form(
        &RestorePage { visit: &visit, form: &form, restore, waiting, used, least, numbering, previous, next },
        &form,
    )
}

async fn act(visit: Visit, action: Path<String>, form: Form) -> Page {
    let (by, typed) = (Some(visit.user.id), form.clone());
    let done = visit.app.blocking(move |app| -> Result<String> {
        match action.as_str() {
            "match" => {
                let found = restore::match_payments(app, by, false)?;
                Ok(format!("The gateway has {} that the backup did not.", count(found as i64, "payment")))
            }
            "resume" => {
                let numbers = NextNumbers {
                    next_invoice: typed.required("next_invoice", "the next invoice's number, in digits")?,
                    next_credit_note: typed.parsed("next_credit_note", "a whole number")?,
                    next_adjustment: typed.parsed("next_adjustment", "a whole number")?,
                };
                app.store.write(|db| restore::resume(db, by, numbers))?;
                Ok("The clock and jobs run again.".to_owned())
            }
            "dismiss" => {
                app.store.write(|db| restore::dismiss(db, by, typed.get("reference")))?;
                Ok("That payment no longer stands in for a charge.".to_owned())
            }
            _ => Err(Refusal::not_found("There is no such action.").into()),
        }
    });
    match done.await {
        Ok(message) => Ok(redirect_with(ADDRESS, message)),
        Err(error) => show(visit, form.refused(error)?).await,
    }
}
