//! Which actions each address takes, and their bodies in OpenAPI, read from the rules' own list of parameters.

use utoipa::{
    Modify, PartialSchema, ToSchema,
    openapi::{
        Content, HttpMethod, OpenApi, PathItem, RefOr,
        path::Operation,
        request_body::RequestBodyBuilder,
        schema::{
            AdditionalProperties, ArrayBuilder, KnownFormat, ObjectBuilder, Schema, SchemaFormat, SchemaType, Type,
        },
    },
};

use crate::lifecycle::{
    Action, Scope,
    action::{Kind, Parameter, creation_parameters},
};

const VERSION: Parameter = Parameter { name: "version", kind: Kind::Count, required: false };

pub fn subscription_actions() -> Vec<Action> {
    Action::within(Scope::Subscription).chain(Action::within(Scope::Line)).collect()
}

pub fn invoice_actions() -> Vec<Action> {
    Action::within(Scope::Invoice).collect()
}

pub fn request_actions() -> Vec<Action> {
    vec![Action::Approve, Action::Reject, Action::Withdraw]
}

pub struct Creation;

impl ToSchema for Creation {}

impl PartialSchema for Creation {
    fn schema() -> RefOr<Schema> {
        object(&creation_parameters()).into()
    }
}

/// Describes each path that ends in `{action}` as one path for each action, with that action's own body.
pub struct EachAction;

impl Modify for EachAction {
    fn modify(&self, document: &mut OpenApi) {
        for (template, subject, actions) in [
            ("/subscriptions/{number}/actions/{action}", "subscription", subscription_actions()),
            ("/invoices/{number}/actions/{action}", "invoice", invoice_actions()),
            ("/approvals/{id}/actions/{action}", "approval", request_actions()),
        ] {
            let Some(general) = document.paths.paths.remove(template).and_then(|item| item.post) else { continue };
            for action in actions {
                let item = PathItem::new(HttpMethod::Post, operation(general.clone(), subject, action));
                document.paths.paths.insert(template.replace("{action}", action.as_str()), item);
            }
        }
    }
}

fn operation(mut operation: Operation, subject: &str, action: Action) -> Operation {
    let body = object(&[action.parameters(), vec![VERSION]].concat());
    let body = RequestBodyBuilder::new().content("application/json", Content::new(Some(body))).build();
    operation.request_body = Some(body.into());
    operation.operation_id = Some(format!("{subject}_{action}"));
    operation.description =
        operation.summary.take().map(|summary| format!("{summary}. Needs the {} role.", action.least_role()));
    operation.summary = Some(action.label());
    if let Some(parameters) = &mut operation.parameters {
        parameters.retain(|parameter| !matches!(parameter, RefOr::T(parameter) if parameter.name == "action"));
    }
    operation
}

fn of(kind: impl Into<SchemaType>) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(kind)
}

fn object(parameters: &[Parameter]) -> ObjectBuilder {
    let closed = of(Type::Object).additional_properties(Some(AdditionalProperties::FreeForm(false)));
    parameters.iter().fold(closed, |object, parameter| {
        let object = object.property(parameter.name, schema(parameter));
        if parameter.required { object.required(parameter.name) } else { object }
    })
}

fn schema(parameter: &Parameter) -> RefOr<Schema> {
    let text =
        || of(if parameter.required { Type::String.into() } else { SchemaType::from_iter([Type::String, Type::Null]) });
    let list = |item: ObjectBuilder| RefOr::T(Schema::Array(ArrayBuilder::new().items(item).build()));
    let single = match parameter.kind {
        Kind::Text | Kind::Note | Kind::Code(_) => text(),
        Kind::Email => text().format(Some(SchemaFormat::KnownFormat(KnownFormat::Email))),
        Kind::Date => text().format(Some(SchemaFormat::KnownFormat(KnownFormat::Date))),
        Kind::Money => text().pattern(Some(r"^[0-9]+(\.[0-9]+)?$")),
        Kind::Flag => of(Type::Boolean),
        Kind::Count => of(Type::Integer).minimum(Some(0)),
        Kind::Choice(words) => of(Type::String).enum_values(Some(words.iter().copied())),
        Kind::DateOr(words) => {
            text().pattern(Some(format!("^({}|[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}})$", words.join("|"))))
        }
        Kind::Attributes => of(Type::Object).additional_properties(Some(of(Type::String))),
        Kind::Object(parameters) => object(parameters),
        Kind::Codes => return list(of(Type::String)),
        Kind::List(parameters) => return list(object(parameters)),
    };
    single.into()
}
