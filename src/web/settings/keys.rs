//! API keys.

use actix_web::web::Path;
use askama::Template;

use crate::{
    actor::Role,
    auth::keys::{self, NewKey},
    http::Routes,
    ids::UserId,
    store::{
        api_keys::{self, ApiKey},
        users,
    },
    web::{Form, Page, Visit, redirect_with, render_form},
};

const LIFETIMES: [(&str, &str); 4] =
    [("30", "After 30 days"), ("90", "After 90 days"), ("365", "After a year"), ("", "Never")];

pub fn routes(routes: &mut Routes) {
    routes.get("/settings/keys", Role::Admin, list);
    routes.post("/settings/keys", Role::Admin, add);
    routes.post("/settings/keys/{id}/revoke", Role::Admin, revoke);
}

#[derive(Template)]
#[template(path = "settings/keys.html")]
struct KeysPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    keys: Vec<(ApiKey, String)>,
    users: Vec<(i64, String)>,
    new_key: Option<String>,
}

async fn list(visit: Visit) -> Page {
    show(&visit, &blank(&visit), None).await
}

fn blank(visit: &Visit) -> Form {
    Form::default().with("user", visit.user.id.0).with("expires_in", 365)
}

async fn show(visit: &Visit, form: &Form, new_key: Option<String>) -> Page {
    let (keys, users) = visit.app.read(|db| Ok((api_keys::all(db)?, users::all(db)?))).await?;
    let enabled = users.iter().filter(|user| !user.disabled);
    let users = enabled.map(|user| (user.id.0, format!("{} ({})", user.email, user.role))).collect();
    render_form(&KeysPage { visit, form, keys, users, new_key }, form)
}

async fn add(visit: Visit, form: Form) -> Page {
    let (by, typed) = (Some(visit.user.id), form.clone());
    let added = visit.app.write(move |db| {
        let user = users::get(db, UserId(typed.required("user", "the user whom the key acts as")?))?;
        let expires_in_days = typed.parsed("expires_in", "a number of days")?;
        keys::add(
            db,
            by,
            &user,
            &NewKey { name: typed.get("name").to_owned(), read_only: typed.has("read_only"), expires_in_days },
        )
    });
    match added.await {
        Ok(key) => show(&visit, &blank(&visit), Some(key)).await,
        Err(error) => show(&visit, &form.refused(error)?, None).await,
    }
}

async fn revoke(visit: Visit, id: Path<i64>) -> Page {
    let by = Some(visit.user.id);
    let key = visit.app.write(move |db| keys::revoke(db, by, *id)).await?;
    Ok(redirect_with("/settings/keys", format!("The key “{}” is revoked.", key.name)))
}
