//! A JSON Schema, as the rows of a table.

use askama::Template;
use serde_json::Value;

use super::{members, text};
use crate::api::openapi::DOCUMENT;

/// A longer list of values is linked to.
const MOST_VALUES_IN_PLACE: usize = 8;

/// Text in which backticks mark code.
#[derive(Template)]
#[template(
    ext = "html",
    source = r#"{% for part in self.0.split('`') %}{% if loop.index0 % 2 == 1 %}<code>{{ part }}</code>{% else %}{{ part }}{% endif %}{% endfor %}"#
)]
pub struct Prose(pub &'static str);

#[derive(Default, Template)]
#[template(path = "reference/kind.html")]
pub struct Kind {
    words: String,
    object: Option<&'static str>,
    values: Vec<&'static str>,
    may_be_null: bool,
}

pub struct Field {
    pub name: String,
    pub kind: Kind,
    pub is_required: bool,
    pub is_read_only: bool,
    pub default: Option<String>,
    pub description: Prose,
}

fn name_of(schema: &'static Value) -> Option<&'static str> {
    schema["$ref"].as_str()?.rsplit('/').next()
}

fn resolve(schema: &'static Value) -> &'static Value {
    name_of(schema).map_or(schema, |name| &DOCUMENT["components"]["schemas"][name])
}

/// The schema itself, if it is only offered beside null, and whether null will do.
fn without_null(schema: &'static Value) -> (&'static Value, bool) {
    let choices = schema["oneOf"].as_array().or(schema["anyOf"].as_array()).map_or(&[][..], Vec::as_slice);
    match choices {
        [null, other] | [other, null] if null["type"] == "null" => (other, true),
        _ => (schema, schema["type"].as_array().is_some_and(|types| types.iter().any(|it| it == "null"))),
    }
}

pub fn values(schema: &'static Value) -> Vec<&'static str> {
    schema["enum"].as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

impl Kind {
    pub fn of(schema: &'static Value) -> Self {
        let (schema, may_be_null) = without_null(schema);
        let (name, values) = (name_of(schema), values(resolve(schema)));
        let plain = schema["type"].as_str().or(schema["type"][0].as_str()).unwrap_or("any");
        let kind = match name {
            Some(name) if name.starts_with("List_") => {
                let object =
                    name.strip_prefix("List_").filter(|row| DOCUMENT["components"]["schemas"][row].is_object());
                Self {
                    words: if object.is_some() { "a page of" } else { "a page" }.to_owned(),
                    object,
                    ..Self::default()
                }
            }
            _ if !values.is_empty() && (name.is_none() || values.len() <= MOST_VALUES_IN_PLACE) => {
                Self { values, ..Self::default() }
            }
            Some(_) => Self { object: name, ..Self::default() },
            None if plain == "array" => {
                let item = Self::of(&schema["items"]);
                Self { words: format!("list of {}", item.words), ..item }
            }
            None => {
                let format = schema["format"].as_str().filter(|_| plain == "string");
                Self { words: format.unwrap_or(plain).to_owned(), ..Self::default() }
            }
        };
        Self { may_be_null, ..kind }
    }
}

impl Field {
    fn new(name: String, schema: &'static Value, is_required: bool) -> Self {
        let description = schema["description"].as_str().unwrap_or(text(&without_null(schema).0["description"]));
        Self {
            name,
            kind: Kind::of(schema),
            is_required,
            is_read_only: schema["readOnly"] == true,
            default: schema.get("default").map(Value::to_string),
            description: Prose(description),
        }
    }

    pub fn parameter(given: &'static Value) -> Self {
        let name = match text(&given["in"]) {
            "query" => format!("?{}", text(&given["name"])),
            "path" => format!("{{{}}}", text(&given["name"])),
            _ => format!("{}:", text(&given["name"])),
        };
        Self {
            description: Prose(text(&given["description"])),
            ..Self::new(name, &given["schema"], given["required"] == true)
        }
    }
}

/// Those of an object that has no name of its own follow its row, as `parent.child`.
pub fn fields(schema: &'static Value, prefix: &str) -> Vec<Field> {
    let parts = schema["allOf"].as_array().into_iter().flatten();
    let mut rows: Vec<_> = parts.flat_map(|part| fields(resolve(part), prefix)).collect();
    for (name, field) in members(&schema["properties"]) {
        let is_required = schema["required"].as_array().is_some_and(|names| names.iter().any(|it| it == name));
        rows.push(Field::new(format!("{prefix}{name}"), field, is_required));
        let field = without_null(field).0;
        rows.extend(fields(field, &format!("{prefix}{name}.")));
        rows.extend(fields(&field["items"], &format!("{prefix}{name}[].")));
    }
    rows
}

pub fn request_fields(schema: &'static Value) -> Vec<Field> {
    fields(resolve(schema), "").into_iter().filter(|field| !field.is_read_only).collect()
}
