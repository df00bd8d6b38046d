//! The API's reference, read from the OpenAPI document: a page for each tag, and one for the objects.

mod schema;

use actix_web::web::Path;
use askama::Template;
use schema::{Field, Kind, Prose};
use serde_json::Value;

use super::{Page, Visit, render};
use crate::{actor::Role, api::openapi::DOCUMENT, http::Routes, refusal::Refusal};

const OBJECTS: &str = "objects";

pub fn routes(routes: &mut Routes) {
    routes.get("/api-reference", Role::Viewer, |visit| show(visit, "subscriptions".to_owned()));
    routes.get("/api-reference/{topic}", Role::Viewer, |visit, topic: Path<String>| show(visit, topic.into_inner()));
}

#[derive(Template)]
#[template(path = "reference/page.html")]
struct ReferencePage<'a> {
    visit: &'a Visit,
    topic: String,
    /// Each one's part of the address, and its name.
    topics: Vec<(String, &'static str)>,
    operations: Vec<Operation>,
    objects: Vec<Object>,
}

struct Operation {
    id: &'static str,
    method: String,
    path: &'static str,
    summary: Prose,
    description: Prose,
    parameters: Vec<Field>,
    body: Vec<Field>,
    /// The status, its meaning, and what it carries.
    answers: Vec<(&'static str, Prose, Option<Kind>)>,
}

struct Object {
    name: &'static str,
    description: Prose,
    values: Vec<&'static str>,
    fields: Vec<Field>,
}

fn members(object: &'static Value) -> impl Iterator<Item = (&'static str, &'static Value)> {
    object.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
}

fn text(value: &'static Value) -> &'static str {
    value.as_str().unwrap_or_default()
}

fn topic_of(operation: &'static Value) -> (String, &'static str) {
    let tag = operation["tags"][0].as_str().unwrap_or("Other");
    (tag.to_lowercase().replace(' ', "-"), tag)
}

/// The schema of a request's or an answer's body.
fn content(message: &'static Value) -> Option<&'static Value> {
    members(&message["content"]).next().map(|(_, media)| &media["schema"])
}

fn operation(path: &'static str, method: &str, given: &'static Value) -> Operation {
    let successes = members(&given["responses"]).filter(|(status, _)| !status.ends_with("XX"));
    Operation {
        id: text(&given["operationId"]),
        method: method.to_uppercase(),
        path,
        summary: Prose(text(&given["summary"])),
        description: Prose(text(&given["description"])),
        parameters: given["parameters"].as_array().into_iter().flatten().map(Field::parameter).collect(),
        body: content(&given["requestBody"]).map(schema::request_fields).unwrap_or_default(),
        answers: successes
            .map(|(status, it)| (status, Prose(text(&it["description"])), content(it).map(Kind::of)))
            .collect(),
    }
}

fn objects() -> Vec<Object> {
    let named = members(&DOCUMENT["components"]["schemas"]).filter(|(name, _)| !name.starts_with("List_"));
    let object = |(name, given): (&'static str, &'static Value)| Object {
        name,
        description: Prose(text(&given["description"])),
        values: schema::values(given),
        fields: schema::fields(given, ""),
    };
    named.map(object).collect()
}

async fn show(visit: Visit, topic: String) -> Page {
    let all = || members(&DOCUMENT["paths"]).flat_map(|(path, item)| members(item).map(move |it| (path, it.0, it.1)));
    let mut topics: Vec<_> = all().map(|(.., given)| topic_of(given)).collect();
    topics.sort_by_key(|(slug, _)| (slug != "subscriptions", slug.clone()));
    topics.dedup();
    topics.push((OBJECTS.to_owned(), "Objects"));
    if topics.iter().all(|(slug, _)| *slug != topic) {
        return Err(Refusal::not_found("The API has no such topic.").into());
    }
    let chosen = all().filter(|(.., given)| topic_of(given).0 == topic);
    let operations = chosen.map(|(path, method, given)| operation(path, method, given)).collect();
    let objects = if topic == OBJECTS { objects() } else { Vec::new() };
    render(&ReferencePage { visit: &visit, topic, topics, operations, objects })
}
