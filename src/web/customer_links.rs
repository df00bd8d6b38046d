//! Where an agent makes a link to send to a customer, or revokes those that are out.

use actix_web::web::Path;
use askama::Template;

use super::{Form, Page, Visit, redirect_with, render_form};
use crate::{
    actor::Role,
    app::App,
    error::Result,
    http::Routes,
    service::links::{Destination, Link},
    store::{Db, customer_links},
};

pub fn routes(routes: &mut Routes) {
    let (card, payment): (Find, Find) = (Destination::of_subscription, Destination::of_invoice);
    for (path, find) in [("/subscriptions/{number}/card-link", card), ("/invoices/{number}/payment-link", payment)] {
        routes.get(path, Role::Agent, move |visit, number| show(visit, number, find, Form::default(), None));
        routes.post(path, Role::Agent, move |visit, number, form| submit(visit, number, find, form));
    }
}

type Find = fn(&App, &mut Db, &str) -> Result<Destination>;

#[derive(Template)]
#[template(path = "pay/make_link.html")]
struct LinkPage<'a> {
    visit: &'a Visit,
    to: Destination,
    made: Option<Link>,
    working: i64,
}

/// The page of the invoice or the subscription.
fn origin(to: &Destination) -> String {
    format!("/{}/{}", if to.errand.invoice.is_some() { "invoices" } else { "subscriptions" }, to.number())
}

async fn show(visit: Visit, number: Path<String>, find: Find, form: Form, made: Option<Link>) -> Page {
    let loaded = visit.app.blocking(move |app| {
        app.store.read(|db| {
            let to = find(app, db, &number)?;
            Ok((customer_links::count(db, to.errand.chain)?, to))
        })
    });
    let (working, to) = loaded.await?;
    render_form(&LinkPage { visit: &visit, to, made, working }, &form)
}

async fn submit(visit: Visit, number: Path<String>, find: Find, form: Form) -> Page {
    let (by, named, revokes) = (visit.user.id, number.clone(), form.has("revoke"));
    let done = visit.app.blocking(move |app| {
        app.store.write(|db| {
            let to = find(app, db, &named)?;
            let made = if revokes {
                to.revoke_links(db, by).map(|()| None)
            } else {
                to.make_link(app, db, Some(by)).map(Some)
            };
            Ok((made?, origin(&to)))
        })
    });
    match done.await {
        Ok((None, origin)) => Ok(redirect_with(&origin, "The links are revoked.")),
        Ok((made, _)) => show(visit, number, find, form, made).await,
        Err(error) => show(visit, number, find, form.refused(error)?, None).await,
    }
}
