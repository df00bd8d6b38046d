//! The routes that create a subscription, or act on one, on an invoice or on a request.

mod answer;
mod bodies;
mod call;

use actix_web::{HttpRequest, HttpResponse, web::Path};
use answer::Answer;
use bodies::{Creation, EachAction};
use call::{Aim, Headers, Query, carry_out};
use utoipa::OpenApi;

use super::{Body, Caller, Params};
use crate::{actor::Role, error::Result, http::Routes};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.post("/subscriptions", Role::Agent, create);
    // The rules check the role for each action, once the address is known to exist.
    routes.post("/subscriptions/{number}/actions/{action}", Role::Viewer, on_subscription);
    routes.post("/invoices/{number}/actions/{action}", Role::Viewer, on_invoice);
    routes.post("/approvals/{id}/actions/{action}", Role::Viewer, on_request);
}

#[derive(OpenApi)]
#[openapi(paths(create, on_subscription, on_invoice, on_request), modifiers(&EachAction))]
struct Doc;

type Address = Path<(String, String)>;

/// Create a subscription
///
/// It is a draft unless `activate` is true.
#[utoipa::path(post, path = "/subscriptions", operation_id = "create_subscription", tag = "Subscriptions",
    params(Query, Headers), request_body = Creation,
    responses((status = 200, description = "The new subscription", body = Answer)))]
async fn create(caller: Caller, request: HttpRequest, params: Params, body: Body) -> Result<HttpResponse> {
    carry_out(caller, Aim::New, &request, params, body).await
}

/// Act on a subscription or on one of its lines
#[utoipa::path(post, path = "/subscriptions/{number}/actions/{action}", operation_id = "act_on_subscription",
    tag = "Subscriptions",
    params(("number" = String, Path, example = "S-100001"), ("action" = String, Path), Query, Headers),
    responses((status = 200, description = "What came of it", body = Answer)))]
async fn on_subscription(
    caller: Caller,
    at: Address,
    request: HttpRequest,
    params: Params,
    body: Body,
) -> Result<HttpResponse> {
    let (number, action) = at.into_inner();
    carry_out(caller, Aim::Subscription { number, action }, &request, params, body).await
}

/// Act on an invoice
#[utoipa::path(post, path = "/invoices/{number}/actions/{action}", operation_id = "act_on_invoice",
    tag = "Invoices",
    params(("number" = String, Path, example = "INV-000001"), ("action" = String, Path), Query, Headers),
    responses((status = 200, description = "What came of it", body = Answer)))]
async fn on_invoice(
    caller: Caller,
    at: Address,
    request: HttpRequest,
    params: Params,
    body: Body,
) -> Result<HttpResponse> {
    let (number, action) = at.into_inner();
    carry_out(caller, Aim::Invoice { number, action }, &request, params, body).await
}

/// Approve, reject or withdraw a request
#[utoipa::path(post, path = "/approvals/{id}/actions/{action}", operation_id = "act_on_approval",
    tag = "Approvals",
    params(("id" = String, Path, example = "R-1001"), ("action" = String, Path), Query, Headers),
    responses((status = 200, description = "What came of it", body = Answer)))]
async fn on_request(
    caller: Caller,
    at: Address,
    request: HttpRequest,
    params: Params,
    body: Body,
) -> Result<HttpResponse> {
    let (number, action) = at.into_inner();
    carry_out(caller, Aim::Request { number, action }, &request, params, body).await
}
