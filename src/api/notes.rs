//! What staff write about a chain.

use actix_web::{
    HttpResponse,
    web::{Json, Path},
};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    store::{addresses, notes},
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/subscriptions/{number}/notes", Role::Viewer, list);
    routes.post("/subscriptions/{number}/notes", Role::Agent, add);
    routes.delete("/subscriptions/{number}/notes/{id}", Role::Agent, delete);
}

#[derive(OpenApi)]
#[openapi(paths(list, add, delete))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct Note {
    id: i64,
    /// Their email.
    author: String,
    written_at: DateTime<Utc>,
    text: String,
}

impl From<notes::Note> for Note {
    fn from(note: notes::Note) -> Self {
        Self { id: note.id, author: note.author_email, written_at: note.written_at.and_utc(), text: note.text }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewNote {
    #[schema(min_length = 1, max_length = 4000)]
    text: String,
}

/// List the staff's notes
#[utoipa::path(
    get, path = "/subscriptions/{number}/notes", operation_id = "list_notes", tag = "Subscriptions",
    params(("number" = String, Path, example = "S-100001"), Paging),
    responses((status = 200, description = "Across the chain, newest first.", body = List<Note>))
)]
async fn list(caller: Caller, number: Path<String>, params: Params) -> Result<Json<List<Note>>> {
    let page = caller.app.read(move |db| {
        let (chain, _) = addresses::subscription(db, &number)?;
        let paging = params.paging(&[])?;
        Ok(paging.list(notes::list(db, chain, paging.after()?, paging.fetch())?, |note| note.id.to_string()))
    });
    Ok(Json(page.await?.map(Note::from)))
}

/// Add a note
#[utoipa::path(
    post, path = "/subscriptions/{number}/notes", operation_id = "add_note", tag = "Subscriptions",
    params(("number" = String, Path, example = "S-100001")), request_body = NewNote,
    responses((status = 200, description = "The note. The customer never sees it.", body = Note))
)]
async fn add(caller: Caller, number: Path<String>, body: Body) -> Result<Json<Note>> {
    let user = caller.user.clone();
    let note = caller.app.write(move |db| {
        let (chain, _) = addresses::subscription(db, &number)?;
        notes::add(db, chain, &user, &body.parse::<NewNote>()?.text)
    });
    Ok(Json(note.await?.into()))
}

/// Delete a note
#[utoipa::path(
    delete, path = "/subscriptions/{number}/notes/{id}", operation_id = "delete_note", tag = "Subscriptions",
    params(("number" = String, Path, example = "S-100001"), ("id" = i64, Path)),
    responses((status = 204, description = "Deleted. Only its author or an admin may."))
)]
async fn delete(caller: Caller, path: Path<(String, i64)>) -> Result<HttpResponse> {
    let ((number, id), user) = (path.into_inner(), caller.user.clone());
    let deleted = caller.app.write(move |db| {
        let (chain, _) = addresses::subscription(db, &number)?;
        notes::delete(db, chain, id, &user)
    });
    deleted.await?;
    Ok(HttpResponse::NoContent().finish())
}
