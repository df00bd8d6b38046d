//! Whether cards are on and, if they are not, why.

use askama::Template;

use crate::{
    actor::Role,
    gateway::stripe::{API_VERSION, EVENT_TYPES},
    http::Routes,
    refusal::Refusal,
    service::stripe::{self, Setup},
    web::{Form, Page, Visit, redirect_with, render_form},
};

const PATH: &str = "/settings/cards";

pub fn routes(routes: &mut Routes) {
    routes.get(PATH, Role::Admin, |visit| show(visit, Form::default()));
    routes.post("/settings/cards/check", Role::Admin, check);
    routes.post("/settings/cards/off", Role::Admin, turn_off);
}

#[derive(Template)]
#[template(path = "settings/cards.html")]
struct CardsPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    setup: Setup,
}

async fn show(visit: Visit, form: Form) -> Page {
    let (app, installation) = (visit.app.clone(), visit.installation);
    let setup = visit.app.read(move |db| stripe::setup(&app, db, &installation)).await?;
    render_form(&CardsPage { visit: &visit, form: &form, setup }, &form)
}

async fn check(visit: Visit, form: Form) -> Page {
    let installation = visit.installation;
    let checked = visit.app.blocking(move |app| {
        let client = stripe::client(app, &installation).ok_or_else(|| Refusal::not_allowed("Stripe is not set up."))?;
        Ok(client.check_key().map_err(|error| Refusal::not_allowed(format!("{error}.")))?)
    });
    match checked.await {
        Ok(()) => Ok(redirect_with(PATH, "Stripe answers, and takes the key.")),
        Err(error) => show(visit, form.refused(error)?).await,
    }
}

async fn turn_off(visit: Visit, form: Form) -> Page {
    let (app, by) = (visit.app.clone(), visit.user.id);
    match visit.app.write(move |db| stripe::turn_off(&app, db, by)).await {
        Ok(()) => Ok(redirect_with(PATH, "Cards are turned off.")),
        Err(error) => show(visit, form.refused(error)?).await,
    }
}
