//! A user's own password, second factor and sessions.

mod two_factor;

use actix_web::{HttpRequest, web::Path};
use askama::Template;

use super::{Form, Page, Visit, login, password_link::new_password, redirect_with, render_form};
use crate::{
    actor::Role,
    auth::{
        accounts, passwords,
        sessions::{SignedIn, is_live},
        sign_in::{self, Verdict},
        throttle::Throttle,
    },
    error::Result,
    http::{Routes, client_address},
    refusal::Refusal,
    store::sessions::{self, SessionRow},
    wall_clock,
};

pub fn routes(routes: &mut Routes) {
    routes.get("/profile", Role::Viewer, show);
    routes.post("/profile/password", Role::Viewer, change_password);
    routes.post("/profile/sessions/{id}/end", Role::Viewer, end_session);
    two_factor::routes(routes);
}

#[derive(Template)]
#[template(path = "profile/show.html")]
struct ProfilePage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    sessions: Vec<(SessionRow, SignedIn)>,
}

async fn show(visit: Visit, form: Form) -> Page {
    let (user, now) = (visit.user.id, wall_clock::now());
    let rows = visit.app.read(move |db| sessions::of_user(db, user)).await?;
    let live = rows.into_iter().filter(|row| is_live(row, now));
    let sessions = live.map(|row| SignedIn::stored(&row).map(|session| (row, session))).collect::<Result<_>>()?;
    render_form(&ProfilePage { visit: &visit, form: &form, sessions }, &form)
}

async fn change_password(visit: Visit, request: HttpRequest, form: Form) -> Page {
    let (user, typed) = (visit.user.clone(), form.clone());
    let changed = async {
        confirm_password(&visit, &request, &form).await?;
        let work = visit.app.blocking(move |app| {
            let hash = passwords::choose(new_password(&typed)?, &user.email)?;
            app.store.write(|db| accounts::set_password(db, Some(user.id), &user, &hash))
        });
        work.await
    };
    if let Err(error) = changed.await {
        return show(visit, form.refused(error)?).await;
    }
    login::start_session(&visit.app, &request, visit.user.id, false)?;
    Ok(redirect_with("/profile", "Your password is changed, and your other sessions have ended."))
}

async fn end_session(visit: Visit, id: Path<i64>) -> Page {
    let user = visit.user;
    visit.app.write(move |db| accounts::end_own_session(db, &user, *id)).await?;
    Ok(redirect_with("/profile", "That session has ended."))
}

/// A session alone, which may be an unlocked screen, is not enough to change how someone signs in.
async fn confirm_password(visit: &Visit, request: &HttpRequest, form: &Form) -> Result<()> {
    let (email, password) = (visit.user.email.clone(), form.raw("current").to_owned());
    let from = client_address(request, &visit.app.settings.trusted_proxies);
    let throttle = Throttle::by_user(visit.user.id, "password");
    match visit.app.blocking(move |app| sign_in::with_password(&app.store, &email, &password, from, &throttle)).await? {
        Verdict::Right(_) => Ok(()),
        Verdict::Wrong => Err(Refusal::invalid("current", "That is not your present password.").into()),
        Verdict::Throttled => Err(login::too_many_tries().into()),
    }
}

/// "Firefox on Linux". Most browsers also name those that they descend from, so the order matters.
fn browser_name(user_agent: &str) -> String {
    let first = |names: &[(&str, &'static str)]| {
        names.iter().find(|(mark, _)| user_agent.contains(mark)).map(|(_, name)| *name)
    };
    let browser = first(&[("Edg", "Edge"), ("Firefox", "Firefox"), ("Chrome", "Chrome"), ("Safari", "Safari")])
        .unwrap_or("A browser");
    match first(&[
        ("Android", "Android"),
        ("like Mac OS", "iOS"),
        ("Windows", "Windows"),
        ("Mac OS", "macOS"),
        ("Linux", "Linux"),
    ]) {
        Some(system) => format!("{browser} on {system}"),
        None => browser.to_owned(),
    }
}
