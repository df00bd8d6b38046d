mod api;
mod in_use;
mod pages;

use serde_json::{Value, json};
use tenure::{actor::Role, store::audit};

use crate::support::{Answer, Api, TestApp};

pub fn offer(more: Value) -> Value {
    let prices = json!([{"product": "basic", "unit_price": "30.00"}, {"product": "seat", "unit_price": "10.00", "default": false}]);
    merged(json!({"name": "Basic", "currency": "EUR", "interval": "month", "prices": prices}), more)
}

fn merged(mut fields: Value, more: Value) -> Value {
    fields.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    fields
}

/// The products `basic` and `seat`, the offer `basic` and the customer `acme`; and an admin's key.
pub fn shop() -> (TestApp, Api) {
    let app = TestApp::sandbox();
    let admin = app.api(Role::Admin);
    admin.put("/products/basic", json!({"name": "Basic"})).ok();
    admin.put("/products/seat", json!({"name": "Seat"})).ok();
    admin.put("/offers/basic", offer(json!({}))).ok();
    admin.put("/customers/acme", json!({"name": "Acme", "email": "billing@acme.example", "tax_rate": "20"})).ok();
    (app, admin)
}

/// Activates a subscription of Acme's that pays by card, and gives its number.
#[track_caller]
pub fn subscribe(api: &Api, more: Value) -> String {
    let card = json!({"kind": "card", "token": "tok"});
    let fields = merged(json!({"customer": "acme", "offer": "basic", "payment_method": card, "activate": true}), more);
    api.post("/subscriptions", fields).ok()["subscription"]["number"].as_str().unwrap().to_owned()
}

pub fn move_to(admin: &Api, today: &str) {
    admin.post("/sandbox/clock", json!({"today": today})).ok();
}

/// The code of a refusal, and the field that it names.
#[track_caller]
pub fn fault(answer: Answer) -> String {
    let fields = &answer.json()["fields"];
    let field = fields.as_object().and_then(|fields| fields.keys().next().cloned()).unwrap_or_default();
    format!("{} {field}", answer.code()).trim().to_owned()
}

pub fn last_audited(app: &TestApp) -> String {
    let entry = app.read(|db| audit::list(db, &audit::AuditFilter::default(), 1)).remove(0);
    format!("{} {} {}: {}", entry.user_email.unwrap_or_default(), entry.action, entry.subject, entry.detail)
}
