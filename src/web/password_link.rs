//! Where an invitation or a reset leads.

use actix_web::web::Path;
use askama::Template;

use super::{Form, Guest, Page, redirect_with, render_form};
use crate::{
    auth::{links, passwords},
    http::{Access, Routes},
    refusal::{Refusal, Ruling},
    store::users::User,
};

pub fn routes(routes: &mut Routes) {
    routes.get("/password/{token}", Access::Public, show);
    routes.post("/password/{token}", Access::Public, submit);
}

#[derive(Template)]
#[template(path = "login/choose_password.html")]
struct ChoosePage<'a> {
    guest: &'a Guest,
    form: &'a Form,
    user: User,
}

async fn show(guest: Guest, token: Path<String>, form: Form) -> Page {
    let user = guest.app.read(move |db| links::owner(db, &token)).await?;
    render_form(&ChoosePage { guest: &guest, form: &form, user }, &form)
}

async fn submit(guest: Guest, token: Path<String>, form: Form) -> Page {
    let (secret, typed) = (token.clone(), form.clone());
    let redeemed = guest.app.blocking(move |app| {
        let user = app.store.read(|db| links::owner(db, &secret))?;
        let hash = passwords::choose(new_password(&typed)?, &user.email)?;
        app.store.write(|db| links::redeem(db, &secret, &hash))
    });
    match redeemed.await {
        Ok(user) => Ok(redirect_with(
            &Form::default().with("email", user.email).link("/login"),
            "Your password is set. Sign in with it.",
        )),
        Err(error) => show(guest, token, form.refused(error)?).await,
    }
}

/// From the fields of `login/new_password.html`.
pub(super) fn new_password(form: &Form) -> Ruling<&str> {
    if form.raw("password") != form.raw("repeated") {
        return Err(Refusal::invalid("repeated", "The two passwords differ."));
    }
    Ok(form.raw("password"))
}
