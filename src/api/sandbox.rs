//! A sandbox's date and cards.

use actix_web::web::Json;
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller};
use crate::{
    actor::Role,
    calendar,
    error::Result,
    gateway::CardOutcome,
    http::{Access, Routes},
    refusal::Refusal,
    service::sandbox,
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.post("/sandbox/clock", Access::Sandbox(Role::Admin), move_date);
    routes.post("/sandbox/cards", Access::Sandbox(Role::Admin), set_card);
    routes.post("/sandbox/authenticate", Access::Sandbox(Role::Admin), authenticate);
}

#[derive(OpenApi)]
#[openapi(paths(move_date, set_card, authenticate))]
struct Doc;

#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SandboxDate {
    #[schema(format = Date, example = "2027-02-01")]
    today: String,
}

#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SandboxCard {
    token: String,
    outcome: CardOutcome,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SandboxToken {
    token: String,
}

#[derive(Serialize, ToSchema)]
struct Authenticated {
    /// How many charges were waiting.
    payments: usize,
}

/// Move the date forward, or run today again
///
/// By 50 years at most; to any date while there are no subscriptions. It answers when all due work is done.
#[utoipa::path(post, path = "/sandbox/clock", operation_id = "move_sandbox_date", tag = "Sandbox",
    request_body = SandboxDate, responses((status = 200, description = "The new date", body = SandboxDate)))]
async fn move_date(caller: Caller, body: Body) -> Result<Json<SandboxDate>> {
    let date =
        calendar::parse_date(&body.parse::<SandboxDate>()?.today).map_err(|why| Refusal::invalid("today", why))?;
    caller.app.blocking(move |app| sandbox::move_date(app, date)).await?;
    Ok(Json(SandboxDate { today: date.to_string() }))
}

/// Say how a card answers from now on
#[utoipa::path(post, path = "/sandbox/cards", operation_id = "set_sandbox_card", tag = "Sandbox",
    request_body = SandboxCard, responses((status = 200, description = "The card", body = SandboxCard)))]
async fn set_card(caller: Caller, body: Body) -> Result<Json<SandboxCard>> {
    let card: SandboxCard = body.parse()?;
    caller.app.blocking(move |app| sandbox::set_card(app, &card.token, card.outcome).map(|()| Json(card))).await
}

/// Pass 3-D Secure for a card's waiting payments
#[utoipa::path(post, path = "/sandbox/authenticate", operation_id = "authenticate_sandbox_card", tag = "Sandbox",
    request_body = SandboxToken, responses((status = 200, description = "They have succeeded", body = Authenticated)))]
async fn authenticate(caller: Caller, body: Body) -> Result<Json<Authenticated>> {
    let SandboxToken { token } = body.parse()?;
    let payments = caller.app.blocking(move |app| sandbox::authenticate(app, &token)).await?;
    Ok(Json(Authenticated { payments }))
}
