//! The outbox, and the settings of each kind of email.

use actix_web::web::{Json, Path};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params, webhooks::Requeued};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    lifecycle::EventKind,
    mail::{Topic, Wording},
    service::mail::{self, KindSettings},
    store::mail::outbox::{self, MailState, Queued},
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/emails", Role::Viewer, list);
    routes.get("/emails/status", Role::Viewer, status);
    routes.post("/emails/resend-failed", Role::Agent, resend_failed);
    routes.post("/emails/{id}/resend", Role::Agent, resend);
    routes.post("/emails/{id}/dismiss", Role::Agent, dismiss);
    routes.get("/email-kinds", Role::Admin, list_kinds);
    routes.get("/email-kinds/{kind}", Role::Admin, get_kind);
    routes.put("/email-kinds/{kind}", Role::Admin, put_kind);
    routes.get("/email-kinds/{kind}/preview", Role::Admin, preview);
    routes.post("/email-kinds/{kind}/test", Role::Admin, test);
}

#[derive(OpenApi)]
#[openapi(paths(list, status, resend_failed, resend, dismiss, list_kinds, get_kind, put_kind, preview, test))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct OutboxEmail {
    id: i64,
    kind: &'static str,
    to: String,
    state: MailState,
    created_at: DateTime<Utc>,
    attempts: i32,
    tried_at: Option<DateTime<Utc>>,
    problem: Option<String>,
}

impl From<Queued> for OutboxEmail {
    fn from(Queued { id, mail, created_at, attempts, tried_at, problem, .. }: Queued) -> Self {
        let (created_at, tried_at) = (created_at.and_utc(), tried_at.map(|time| time.and_utc()));
        Self { id, kind: mail.topic.as_str(), to: mail.to, state: mail.state, created_at, attempts, tried_at, problem }
    }
}

#[derive(Serialize, ToSchema)]
struct EmailStatus {
    on: bool,
    /// Why email is off, or why the mail server cannot be used.
    problem: Option<String>,
    /// Counted up to 1,000.
    waiting: usize,
    /// Counted up to 1,000.
    failed: usize,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Recipient {
    to: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct EmailKindSettings {
    kind: &'static str,
    enabled: bool,
    /// The types of event that it can follow.
    events: Vec<EventKind>,
    /// Those after which it is not sent.
    off_after: Vec<EventKind>,
    subject: String,
    body: String,
    placeholders: Vec<&'static str>,
}

impl From<KindSettings> for EmailKindSettings {
    fn from(KindSettings { topic, enabled, off_after, wording: Wording { subject, body } }: KindSettings) -> Self {
        let (events, placeholders) = (topic.causes().to_vec(), topic.placeholders());
        Self { kind: topic.as_str(), enabled, events, off_after, subject, body, placeholders }
    }
}

/// What is left out goes back to how it was at first.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct EmailKindFields {
    enabled: Option<bool>,
    off_after: Option<Vec<EventKind>>,
    subject: Option<String>,
    body: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct EmailPreview {
    subject: String,
    text: String,
    html: String,
}

/// List the outbox, newest first
#[utoipa::path(get, path = "/emails", operation_id = "list_outbox", tag = "Email",
    params(Paging, ("state" = Option<MailState>, Query)),
    responses((status = 200, description = "A page of emails", body = List<OutboxEmail>)))]
async fn list(caller: Caller, params: Params) -> Result<Json<List<OutboxEmail>>> {
    let (paging, state) = (params.paging(&["state"])?, params.parse("state")?);
    let (after, fetch) = (paging.after()?, paging.fetch());
    let rows = caller.app.read(move |db| outbox::list(db, state, after, fetch)).await?;
    Ok(Json(paging.list(rows, |queued| queued.id.to_string()).map(OutboxEmail::from)))
}

/// Whether email is on, and is getting through
#[utoipa::path(get, path = "/emails/status", operation_id = "get_email_status", tag = "Email",
    responses((status = 200, description = "The status", body = EmailStatus)))]
async fn status(caller: Caller) -> Result<Json<EmailStatus>> {
    let health = caller.app.blocking(|app| app.store.read(|db| mail::health(app, db))).await?;
    let (on, problem) = (health.off.is_none(), health.off.or(health.outage.map(|outage| outage.problem)));
    Ok(Json(EmailStatus { on, problem, waiting: health.waiting, failed: health.failed }))
}

/// Send every failed email again
#[utoipa::path(post, path = "/emails/resend-failed", operation_id = "resend_failed_emails", tag = "Email",
    responses((status = 200, description = "How many", body = Requeued)))]
async fn resend_failed(caller: Caller) -> Result<Json<Requeued>> {
    let (app, by) = (caller.app.clone(), caller.user.id);
    Ok(Json(Requeued { count: caller.app.write(move |db| mail::send_failed_again(&app, db, by)).await? }))
}

/// Send an email again, to the same address or another
#[utoipa::path(post, path = "/emails/{id}/resend", operation_id = "resend_email", tag = "Email", params(("id" = i64, Path)),
    request_body = Recipient, responses((status = 200, description = "The email, now waiting", body = OutboxEmail)))]
async fn resend(caller: Caller, id: Path<i64>, body: Body) -> Result<Json<OutboxEmail>> {
    let (app, by) = (caller.app.clone(), caller.user.id);
    let queued = caller.app.write(move |db| {
        outbox::get(db, *id)?;
        mail::send_again(&app, db, by, *id, body.parse::<Recipient>()?.to.as_deref())
    });
    Ok(Json(queued.await?.into()))
}

/// Give up on an email that failed
#[utoipa::path(post, path = "/emails/{id}/dismiss", operation_id = "dismiss_email", tag = "Email",
    params(("id" = i64, Path)), responses((status = 200, description = "The email", body = OutboxEmail)))]
async fn dismiss(caller: Caller, id: Path<i64>) -> Result<Json<OutboxEmail>> {
    let by = caller.user.id;
    Ok(Json(caller.app.write(move |db| mail::dismiss(db, by, *id)).await?.into()))
}

/// List the kinds of email
#[utoipa::path(get, path = "/email-kinds", operation_id = "list_email_kinds", tag = "Email", params(Paging),
    responses((status = 200, description = "A page of them", body = List<EmailKindSettings>)))]
async fn list_kinds(caller: Caller, params: Params) -> Result<Json<List<EmailKindSettings>>> {
    Ok(Json(params.paging(&[])?.slice(caller.app.read(mail::all_kinds).await?)?.map(EmailKindSettings::from)))
}

/// Read a kind's switches and wording
#[utoipa::path(get, path = "/email-kinds/{kind}", operation_id = "get_email_kind", tag = "Email",
    params(("kind" = String, Path)), responses((status = 200, description = "The kind", body = EmailKindSettings)))]
async fn get_kind(caller: Caller, kind: Path<String>) -> Result<Json<EmailKindSettings>> {
    Ok(Json(caller.app.read(move |db| mail::kind(db, kind.parse()?)).await?.into()))
}

/// Replace a kind's switches and wording
#[utoipa::path(put, path = "/email-kinds/{kind}", operation_id = "put_email_kind", tag = "Email",
    params(("kind" = String, Path)), request_body = EmailKindFields,
    responses((status = 200, description = "The kind", body = EmailKindSettings)))]
async fn put_kind(caller: Caller, kind: Path<String>, body: Body) -> Result<Json<EmailKindSettings>> {
    let (topic, by): (Topic, _) = (kind.parse()?, caller.user.id);
    let (fields, first) = (body.parse::<EmailKindFields>()?, topic.built_in_wording());
    let wanted = KindSettings {
        topic,
        enabled: fields.enabled.unwrap_or(true),
        off_after: fields.off_after.unwrap_or_default(),
        wording: Wording { subject: fields.subject.unwrap_or(first.subject), body: fields.body.unwrap_or(first.body) },
    };
    Ok(Json(caller.app.write(move |db| mail::set_kind(db, by, wanted)).await?.into()))
}

/// Write a kind of email with made-up facts
#[utoipa::path(get, path = "/email-kinds/{kind}/preview", operation_id = "preview_email_kind", tag = "Email",
    params(("kind" = String, Path)), responses((status = 200, description = "The email", body = EmailPreview)))]
async fn preview(caller: Caller, kind: Path<String>) -> Result<Json<EmailPreview>> {
    let (topic, app): (Topic, _) = (kind.parse()?, caller.app.clone());
    let written = caller.app.read(move |db| {
        let wording = mail::kind(db, topic)?.wording;
        mail::preview(&app, db, topic, &wording)
    });
    let (letter, _) = written.await?;
    Ok(Json(EmailPreview { text: letter.text(), html: letter.html()?, subject: letter.subject }))
}

/// Send that preview at once, by default to oneself
#[utoipa::path(post, path = "/email-kinds/{kind}/test", operation_id = "test_email_kind", tag = "Email",
    params(("kind" = String, Path)), request_body = Recipient,
    responses((status = 204, description = "The mail server took it")))]
async fn test(caller: Caller, kind: Path<String>, body: Body) -> Result<actix_web::HttpResponse> {
    let (topic, by): (Topic, _) = (kind.parse()?, caller.user.id);
    let to = body.parse::<Recipient>()?.to.unwrap_or(caller.user.email);
    let wording = caller.app.read(move |db| mail::kind(db, topic)).await?.wording;
    caller.app.blocking(move |app| mail::send_test(app, by, topic, &wording, &to)).await?;
    Ok(actix_web::HttpResponse::NoContent().finish())
}
