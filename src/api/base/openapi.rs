//! The OpenAPI document: each module's own paths, with the key and the errors that they all share.

use std::sync::LazyLock;

use actix_web::{HttpResponse, http::header::ContentType};
use serde_json::{Value, json};
use utoipa::OpenApi;

use super::problem::{MEDIA_TYPE, Problem};
use crate::{
    api,
    http::{Access, Routes},
};

#[derive(OpenApi)]
#[openapi(
    info(title = "Tenure", description = "Dates are ISO 8601. Money and percentages are decimal strings."),
    servers((url = "/api/v1")),
    paths(show),
    components(schemas(Problem))
)]
struct Root;

pub static DOCUMENT: LazyLock<Value> = LazyLock::new(assemble);

pub fn routes(routes: &mut Routes) {
    routes.get("/openapi.json", Access::Public, show);
}

/// This document
#[utoipa::path(get, path = "/openapi.json", operation_id = "get_openapi", tag = "API", security(()), responses((status = 200, description = "An OpenAPI document", body = Object)))]
async fn show() -> HttpResponse {
    HttpResponse::Ok().content_type(ContentType::json()).body(DOCUMENT.to_string())
}

fn assemble() -> Value {
    let merged = api::routes().documents.iter().fold(Root::openapi(), |whole, part| whole.merge_from(part()));
    let mut document = json!(merged);
    document["components"]["securitySchemes"]["key"] = json!({"type": "http", "scheme": "bearer"});
    document["security"] = json!([{"key": []}]);
    let paths = document["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut());
    for operation in paths.filter_map(Value::as_object_mut).flat_map(|path| path.values_mut()) {
        if let Some(responses) = operation.get_mut("responses") {
            for (statuses, description) in [("4XX", "Refused; nothing has changed"), ("5XX", "A fault, or busy")] {
                let schema = json!({"$ref": "#/components/schemas/ProblemDocument"});
                responses[statuses] = json!({"description": description, "content": {MEDIA_TYPE: {"schema": schema}}});
            }
        }
    }
    document
}
