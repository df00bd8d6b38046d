//! The audit log.

use askama::Template;

use crate::{
    actor::Role,
    http::Routes,
    ids::UserId,
    store::{
        audit::{self, AuditEntry, AuditFilter},
        users,
    },
    web::{Form, Page, Visit, render},
    words,
};

const PATH: &str = "/settings/audit";
const ROWS: usize = 50;

pub fn routes(routes: &mut Routes) {
    routes.get(PATH, Role::Admin, list);
}

#[derive(Template)]
#[template(path = "settings/audit.html")]
struct AuditPage<'a> {
    visit: &'a Visit,
    /// The filters, without the place in the list.
    form: &'a Form,
    entries: Vec<AuditEntry>,
    users: Vec<(i64, String)>,
    newest: Option<String>,
    older: Option<String>,
}

async fn list(visit: Visit, mut form: Form) -> Page {
    let before = form.parsed("before", "the number of an entry")?;
    let user = form.parsed("user", "the number of a user")?.map(UserId);
    let filter = AuditFilter { user, action: form.optional("action").map(str::to_owned), before };
    let (mut entries, users) =
        visit.app.read(move |db| Ok((audit::list(db, &filter, ROWS as i64 + 1)?, users::all(db)?))).await?;
    form.remove("before");
    let older = (entries.len() > ROWS).then(|| form.with("before", entries[ROWS - 1].id).link(PATH));
    entries.truncate(ROWS);
    let users = users.into_iter().map(|user| (user.id.0, user.email)).collect();
    render(&AuditPage { visit: &visit, form: &form, entries, users, newest: before.map(|_| form.link(PATH)), older })
}

/// "user.added" as "User added".
fn label(action: &str) -> String {
    words::label(&action.replace('.', " "))
}
