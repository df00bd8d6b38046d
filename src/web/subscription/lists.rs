//! A page for each of a chain's long lists.

use actix_web::web::Path;
use askama::Template;

use super::{
    Record, address, number,
    past::{Emails, History, Invoices, Notes},
};
use crate::{
    actor::Role,
    error::{Error, Result},
    http::Routes,
    store::Db,
    web::{Form, Page, Visit, render_form},
};

const ROWS: i64 = 50;

pub fn routes(routes: &mut Routes) {
    routes.get("/subscriptions/{number}/invoices", Role::Viewer, |v, n, f| show(v, n, f, List::Invoices));
    routes.get("/subscriptions/{number}/history", Role::Viewer, |v, n, f| show(v, n, f, List::History));
    routes.get("/subscriptions/{number}/emails", Role::Viewer, |v, n, f| show(v, n, f, List::Emails));
    routes.get("/subscriptions/{number}/notes", Role::Viewer, |v, n, f| show(v, n, f, List::Notes));
}

#[derive(Clone, Copy)]
pub enum List {
    Invoices,
    History,
    Emails,
    Notes,
}

#[derive(Template)]
#[template(path = "subscription/list.html")]
struct ListPage {
    visit: Visit,
    title: &'static str,
    subject: String,
    number: String,
    address: String,
    list: String,
    newest: Option<String>,
    older: Option<String>,
}

pub async fn show(visit: Visit, number: Path<String>, form: Form, list: List) -> Page {
    let (app, typed) = (visit.app.clone(), form.clone());
    render_form(&app.read(move |db| load(db, visit, &number, typed, list)).await?, &form)
}

fn load(db: &mut Db, visit: Visit, typed_number: &str, form: Form, list: List) -> Result<ListPage> {
    let record = Record::load(db, &visit, typed_number)?;
    let before: Option<i64> = form.parsed("before", "a place in the list")?;
    let within_chain = before.map(|id| i32::try_from(id).unwrap_or(i32::MAX));
    let (title, slug, older, html) = match list {
        List::Invoices => {
            let rows = Invoices::load(db, &visit, &record, within_chain, ROWS)?;
            ("Invoices and payments", "invoices", rows.older.map(i64::from), rows.render())
        }
        List::History => {
            let rows = History::load(db, &visit, &record, within_chain, ROWS)?;
            ("History", "history", rows.older.map(i64::from), rows.render())
        }
        List::Emails => {
            let rows = Emails::load(db, &record, within_chain, ROWS)?;
            ("Emails", "emails", rows.older.map(i64::from), rows.render())
        }
        List::Notes => {
            let mut rows = Notes::load(db, &visit, &record, before, ROWS)?;
            rows.form = form;
            ("Notes", "notes", rows.older, rows.render())
        }
    };
    let address = address(record.entry());
    Ok(ListPage {
        visit,
        title,
        subject: record.customer().name.clone(),
        number: number(record.entry()),
        list: html.map_err(Error::internal)?,
        newest: before.map(|_| format!("{address}/{slug}")),
        older: older.map(|id| format!("{address}/{slug}?before={id}")),
        address,
    })
}
