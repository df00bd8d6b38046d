//! Saves a list's filters and order under a name, for the person who saves them.

use actix_web::web::Path;
use askama::Template;

use crate::{
    actor::Role,
    http::Routes,
    refusal::{Refusal, Ruling},
    store::saved_views::{self, SavedView},
    web::{Form, Page, Visit, redirect_with, render_form},
    words,
};

const LISTS: [&str; 4] = ["subscriptions", "customers", "orders", "invoices"];

pub fn routes(routes: &mut Routes) {
    routes.get("/views/{list}", Role::Viewer, show);
    routes.post("/views/{list}", Role::Viewer, save);
    routes.post("/views/{list}/{id}/delete", Role::Viewer, delete);
}

#[derive(Template)]
#[template(path = "lists/views.html")]
struct ViewsPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    list: &'static str,
    views: Vec<SavedView>,
}

impl ViewsPage<'_> {
    fn title(&self) -> String {
        words::label(self.list)
    }
}

fn known(list: &str) -> Ruling<&'static str> {
    LISTS.into_iter().find(|known| *known == list).ok_or_else(|| Refusal::not_found("There is no such list."))
}

/// Encoded anew, so that whatever was posted can only be a query.
fn address(list: &str, query: &str) -> String {
    Form::parse(query.as_bytes()).link(&format!("/{list}"))
}

async fn show(visit: Visit, list: Path<String>, form: Form) -> Page {
    let (list, user) = (known(&list)?, visit.user.id);
    let views = visit.app.read(move |db| saved_views::list(db, user, list)).await?;
    render_form(&ViewsPage { visit: &visit, form: &form, list, views }, &form)
}

async fn save(visit: Visit, path: Path<String>, form: Form) -> Page {
    let (list, user, typed) = (known(&path)?, visit.user.id, form.clone());
    match visit.app.write(move |db| saved_views::save(db, user, list, typed.get("name"), typed.get("query"))).await {
        Ok(()) => Ok(redirect_with(&address(list, form.get("query")), "The view is saved.")),
        Err(error) => show(visit, path, form.refused(error)?).await,
    }
}

async fn delete(visit: Visit, path: Path<(String, i64)>, form: Form) -> Page {
    let (list, id, user) = (known(&path.0)?, path.1, visit.user.id);
    visit.app.write(move |db| saved_views::delete(db, user, id)).await?;
    let back = Form::default().with("query", form.get("query")).link(&format!("/views/{list}"));
    Ok(redirect_with(&back, "The view is deleted."))
}
