//! Comments on requests, and delegations.

use actix_web::{
    HttpResponse,
    web::{Json, Path},
};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Body, Caller, List, Paging, Params};
use crate::{
    actor::Role,
    calendar::{Date, parse_date},
    error::Result,
    http::Routes,
    ids::UserId,
    refusal::Refusal,
    service::approvals::{self, NewDelegation},
    store::{
        addresses,
        delegations::{self, Delegation},
        queue,
        users::{self, User},
    },
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/approvals/{id}/comments", Role::Viewer, list_comments);
    routes.post("/approvals/{id}/comments", Role::Agent, add_comment);
    routes.get("/delegations", Role::Viewer, list_delegations);
    routes.post("/delegations", Role::Approver, add_delegation);
    routes.delete("/delegations/{id}", Role::Approver, end_delegation);
}

#[derive(OpenApi)]
#[openapi(paths(list_comments, add_comment, list_delegations, add_delegation, end_delegation))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct ApprovalComment {
    /// An email.
    author: String,
    #[schema(value_type = String, format = Date)]
    date: Date,
    comment: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewApprovalComment {
    comment: String,
}

/// List what has been said about a request, oldest first
#[utoipa::path(get, path = "/approvals/{id}/comments", operation_id = "list_approval_comments", tag = "Approvals",
    params(("id" = String, Path, example = "R-1001"), Paging),
    responses((status = 200, description = "With the comments of its decisions", body = List<ApprovalComment>)))]
async fn list_comments(caller: Caller, id: Path<String>, params: Params) -> Result<Json<List<ApprovalComment>>> {
    let comments = caller
        .app
        .read(move |db| addresses::request(db, &id).and_then(|(chain, id)| queue::comments(db, chain, id)))
        .await?;
    let shown =
        |said: queue::Comment| ApprovalComment { author: said.author_email, date: said.date, comment: said.text };
    Ok(Json(params.paging(&[])?.slice(comments)?.map(shown)))
}

/// Comment on a request without deciding it
#[utoipa::path(post, path = "/approvals/{id}/comments", operation_id = "add_approval_comment", tag = "Approvals",
    params(("id" = String, Path, example = "R-1001")), request_body = NewApprovalComment,
    responses((status = 200, description = "The comment", body = ApprovalComment)))]
async fn add_comment(caller: Caller, id: Path<String>, params: Params, body: Body) -> Result<Json<ApprovalComment>> {
    let author = caller.user.id;
    let comment = caller
        .app
        .write(move |db| {
            addresses::request(db, &id)?;
            params.only(&[])?;
            let NewApprovalComment { comment } = body.parse()?;
            approvals::comment(db, author, &id, &comment)?;
            Ok(comment.trim().to_owned())
        })
        .await?;
    Ok(Json(ApprovalComment { author: caller.user.email, date: caller.today, comment }))
}

/// People are named by email.
#[derive(Serialize, ToSchema)]
#[schema(as = Delegation)]
struct DelegationJson {
    id: i64,
    delegator: String,
    delegate: String,
    #[schema(value_type = String, format = Date)]
    start: Date,
    /// The first day not covered.
    #[schema(value_type = String, format = Date)]
    end: Date,
}

impl DelegationJson {
    fn new(Delegation { id, delegator, delegate, days }: Delegation, staff: &[User]) -> Self {
        let email =
            |id: UserId| staff.iter().find(|user| user.id == id).map(|user| user.email.clone()).unwrap_or_default();
        Self { id, delegator: email(delegator), delegate: email(delegate), start: days.start, end: days.end }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = NewDelegation)]
struct NewDelegationJson {
    /// Only an admin may name someone other than themselves.
    delegator: Option<String>,
    /// The email of an approver or an admin.
    delegate: String,
    /// Today by default.
    #[schema(format = Date)]
    start: Option<String>,
    /// The first day not covered.
    #[schema(format = Date)]
    end: String,
}

/// List the delegations that are in force or still to come
#[utoipa::path(get, path = "/delegations", operation_id = "list_delegations", tag = "Approvals", params(Paging),
    responses((status = 200, description = "In order of start", body = List<DelegationJson>)))]
async fn list_delegations(caller: Caller, params: Params) -> Result<Json<List<DelegationJson>>> {
    let (paging, today) = (params.paging(&[])?, caller.today);
    let (current, staff) = caller.app.read(move |db| Ok((delegations::current(db, today)?, users::all(db)?))).await?;
    Ok(Json(paging.slice(current)?.map(|delegation| DelegationJson::new(delegation, &staff))))
}

/// Let another approver decide for one's groups, for a span of days
#[utoipa::path(post, path = "/delegations", operation_id = "add_delegation", tag = "Approvals",
    request_body = NewDelegationJson, responses((status = 200, description = "The delegation", body = DelegationJson)))]
async fn add_delegation(caller: Caller, params: Params, body: Body) -> Result<Json<DelegationJson>> {
    params.only(&[])?;
    let NewDelegationJson { delegator, delegate, start, end } = body.parse()?;
    let date = |field: &str, text: &str| parse_date(text).map_err(|cause| Refusal::invalid(field, cause));
    let start = start.map(|start| date("start", &start)).transpose()?;
    let new = NewDelegation { delegator, delegate, start, end: date("end", &end)? };
    let Caller { app, user, .. } = caller;
    let added = app.write(move |db| Ok(DelegationJson::new(approvals::delegate(db, &user, &new)?, &users::all(db)?)));
    Ok(Json(added.await?))
}

/// End a delegation now
#[utoipa::path(delete, path = "/delegations/{id}", operation_id = "end_delegation", tag = "Approvals",
    params(("id" = i64, Path)), responses((status = 204, description = "It has ended")))]
async fn end_delegation(caller: Caller, id: Path<String>, params: Params) -> Result<HttpResponse> {
    params.only(&[])?;
    let Caller { app, user, .. } = caller;
    app.write(move |db| approvals::end_delegation(db, &user, &id)).await?;
    Ok(HttpResponse::NoContent().finish())
}
