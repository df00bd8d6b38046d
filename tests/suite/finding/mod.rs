//! Lists, search, the lifecycle view and Today.

mod as_of;
mod lifecycle;
mod lists;
mod paging;
mod search;
mod today;

use serde_json::{Value, json};
use tenure::actor::Role;

use crate::support::{Api, TestApp};

/// A sandbox on 1 January 2027, with a small catalog and the customer `acme`.
pub struct Shop {
    pub app: TestApp,
    pub api: Api,
}

impl Shop {
    pub fn open() -> Self {
        Self::in_app(TestApp::sandbox())
    }

    pub fn in_app(app: TestApp) -> Self {
        let shop = Self { api: app.api(Role::Admin), app };
        for product in ["seat", "storage"] {
            shop.put(&format!("/products/{product}"), json!({ "name": tenure::words::label(product) }));
        }
        shop.offer("basic", "30.00", json!({}));
        shop.offer("pro", "90.00", json!({ "tier": 1 }));
        shop.offer("term", "50.00", json!({ "term_periods": 2, "currency": "USD" }));
        shop.customer("acme", "Acme Ltd");
        shop
    }

    #[track_caller]
    pub fn put(&self, path: &str, body: Value) {
        self.api.put(path, body).ok();
    }

    pub fn offer(&self, code: &str, price: &str, more: Value) {
        let prices = json!([{ "product": "seat", "unit_price": price }, { "product": "storage", "unit_price": "5.00", "default": false }]);
        let offer =
            json!({ "name": tenure::words::label(code), "currency": "EUR", "interval": "month", "prices": prices });
        self.put(&format!("/offers/{code}"), merged(offer, more));
    }

    pub fn customer(&self, code: &str, name: &str) {
        self.put(&format!("/customers/{code}"), json!({ "name": name, "email": format!("{code}@example.com") }));
    }

    /// Active, on `basic`, for `acme` and paid by card, unless `more` says otherwise. Gives its number.
    #[track_caller]
    pub fn subscribe(&self, more: Value) -> String {
        let card = json!({ "kind": "card", "token": "good" });
        let usual = json!({ "customer": "acme", "offer": "basic", "payment_method": card, "activate": true });
        text(&self.api.post("/subscriptions", merged(usual, more)).ok()["subscription"]["number"])
    }

    /// Gives the number of the entry that results.
    #[track_caller]
    pub fn act(&self, number: &str, action: &str, fields: Value) -> String {
        text(
            &self.api.post(&format!("/subscriptions/{number}/actions/{action}"), fields).ok()["subscription"]["number"],
        )
    }

    pub fn on(&self, day: &str) {
        self.api.post("/sandbox/clock", json!({ "today": day })).ok();
    }

    pub fn card(&self, token: &str, outcome: &str) {
        self.api.post("/sandbox/cards", json!({ "token": token, "outcome": outcome })).ok();
    }

    /// The numbers that the API lists for a query.
    #[track_caller]
    pub fn listed(&self, query: &str) -> Vec<String> {
        let page = self.api.get(&format!("/subscriptions?{query}")).ok();
        page["data"].as_array().unwrap().iter().map(|row| text(&row["number"])).collect()
    }
}

fn merged(mut usual: Value, more: Value) -> Value {
    usual.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    usual
}

#[track_caller]
pub fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

pub fn q(typed: &str) -> String {
    url::form_urlencoded::Serializer::new(String::new()).append_pair("q", typed).finish()
}
