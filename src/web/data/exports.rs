//! Everything of one kind, as CSV.

use actix_web::web::Path;
use askama::Template;

use crate::{
    actor::Role,
    export::Kind,
    http::{Routes, files},
    refusal::Refusal,
    web::{Page, Visit, render},
};

pub fn routes(routes: &mut Routes) {
    routes.get("/data/exports", Role::Agent, list);
    routes.get("/data/exports/{kind}", Role::Agent, download);
}

#[derive(Template)]
#[template(path = "data/exports.html")]
struct ExportsPage<'a> {
    visit: &'a Visit,
}

async fn list(visit: Visit) -> Page {
    render(&ExportsPage { visit: &visit })
}

async fn download(visit: Visit, kind: Path<String>) -> Page {
    let kind: Kind = kind.parse().map_err(|_| Refusal::not_found("There is no such export."))?;
    let by = Some(visit.user.id);
    visit.app.write(move |db| kind.record(db, by)).await?;
    files::send_csv(&visit.app, &format!("{kind}-{}", visit.today), move |db, after| kind.piece(db, after)).await
}
