//! Links for customers, and Stripe's webhooks.

use actix_web::{
    HttpRequest, HttpResponse,
    web::{Data, Json, Path},
};
use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller};
use crate::{
    actor::Role,
    app::App,
    error::Result,
    http::{Access, Routes},
    service::{links::Destination, stripe},
    store::Db,
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.post("/subscriptions/{number}/card-link", Role::Agent, card_link);
    routes.delete("/subscriptions/{number}/links", Role::Agent, revoke);
    routes.post("/invoices/{number}/payment-link", Role::Agent, payment_link);
    routes.post("/stripe/events", Access::Public, event);
}

#[derive(OpenApi)]
#[openapi(paths(card_link, payment_link, revoke, event))]
struct Doc;

/// Anyone who has the address can use it. It is shown only this once.
#[derive(Serialize, ToSchema)]
struct CustomerLink {
    url: String,
    expires_at: DateTime<Utc>,
}

type Find = fn(&App, &mut Db, &str) -> Result<Destination>;

async fn make(caller: Caller, number: Path<String>, find: Find) -> Result<Json<CustomerLink>> {
    let by = Some(caller.user.id);
    let made = caller.app.blocking(move |app| app.store.write(|db| find(app, db, &number)?.make_link(app, db, by)));
    made.await.map(|link| Json(CustomerLink { url: link.url, expires_at: link.expires_at.and_utc() }))
}

/// Make a link at which the customer enters a card
///
/// The card becomes the payment method, in place, and is tried on the open invoices. A draft can take one too.
#[utoipa::path(
    post, path = "/subscriptions/{number}/card-link", operation_id = "make_card_link", tag = "Cards",
    params(("number" = String, Path, example = "S-100001")),
    responses((status = 200, description = "It works for 30 days.", body = CustomerLink))
)]
async fn card_link(caller: Caller, number: Path<String>) -> Result<Json<CustomerLink>> {
    make(caller, number, Destination::of_subscription).await
}

/// Make a link at which the customer pays an open invoice
///
/// It is also where they pass 3-D Secure.
#[utoipa::path(
    post, path = "/invoices/{number}/payment-link", operation_id = "make_payment_link", tag = "Cards",
    params(("number" = String, Path, example = "INV-000001")),
    responses((status = 200, description = "It works for 30 days from today or the due date, whichever is later.", body = CustomerLink))
)]
async fn payment_link(caller: Caller, number: Path<String>) -> Result<Json<CustomerLink>> {
    make(caller, number, Destination::of_invoice).await
}

/// Revoke every link of a subscription and its invoices
#[utoipa::path(
    delete, path = "/subscriptions/{number}/links", operation_id = "revoke_links", tag = "Cards",
    params(("number" = String, Path, example = "S-100001")),
    responses((status = 204, description = "None of them works any more, emailed ones included."))
)]
async fn revoke(caller: Caller, number: Path<String>) -> Result<HttpResponse> {
    let by = caller.user.id;
    let revoke =
        move |app: &App| app.store.write(|db| Destination::of_subscription(app, db, &number)?.revoke_links(db, by));
    caller.app.blocking(revoke).await?;
    Ok(HttpResponse::NoContent().finish())
}

/// Take an event from Stripe
///
/// For Stripe's webhook endpoint. The signature stands in for an API key.
#[utoipa::path(
    post, path = "/stripe/events", operation_id = "take_stripe_event", tag = "Cards", security(()),
    params(("Stripe-Signature" = String, Header)),
    request_body = Object,
    responses((status = 204, description = "It is stored, or needs nothing done."))
)]
async fn event(app: Data<App>, request: HttpRequest, body: Body) -> Result<HttpResponse> {
    let signature = request.headers().get("stripe-signature").and_then(|header| header.to_str().ok());
    let signature = signature.unwrap_or_default().to_owned();
    app.blocking(move |app| stripe::receive(app, &signature, &body.0)).await?;
    Ok(HttpResponse::NoContent().finish())
}
