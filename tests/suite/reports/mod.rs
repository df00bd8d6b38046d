//! The reports, held against the subscriptions and invoices themselves.

mod by_hand;
mod checks;
mod closing;
mod demo;
mod pages;
mod random_book;

use serde_json::{Value, json};
use tenure::{
    actor::Role,
    calendar::Date,
    ids::ChainId,
    lifecycle::Chain,
    service::sandbox,
    store::{chains, installation},
};

use crate::support::{Api, TestApp};

struct Shop {
    app: TestApp,
    api: Api,
}

impl Shop {
    fn around(app: TestApp) -> Self {
        Self { api: app.api(Role::Admin), app }
    }

    /// On 1 January 2027, with `basic` at €30 a month and `pro` at €90; seats are €10 on both. `taxed` pays 20%.
    fn new() -> Self {
        let shop = Self::around(TestApp::sandbox());
        for product in ["basic", "pro", "seat"] {
            shop.api.put(&format!("/products/{product}"), json!({"name": product})).ok();
        }
        for (offer, price, tier) in [("basic", "30.00", 1), ("pro", "90.00", 2)] {
            let seat = json!({"product": "seat", "unit_price": "10.00", "default": false});
            let prices = json!([{"product": offer, "unit_price": price}, seat]);
            let fields = json!({"name": offer, "currency": "EUR", "interval": "month", "tier": tier, "prices": prices});
            shop.api.put(&format!("/offers/{offer}"), fields).ok();
        }
        shop.api.put("/customers/acme", json!({"name": "=Acme <b>"})).ok();
        shop.api.put("/customers/taxed", json!({"name": "Taxed", "tax_rate": "20"})).ok();
        shop
    }

    /// An active `basic` for `acme`, paid by card, with these changes. Gives its number.
    fn subscribe(&self, changes: Value) -> String {
        let card = json!({"kind": "card", "token": "tok"});
        let mut fields = json!({"customer": "acme", "offer": "basic", "payment_method": card, "activate": true});
        fields.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        text(&self.api.post("/subscriptions", fields).ok()["subscription"]["number"])
    }

    fn act(&self, number: &str, action: &str, fields: Value) -> String {
        let kind = if number.starts_with("S-") { "subscriptions" } else { "invoices" };
        text(&self.api.post(&format!("/{kind}/{number}/actions/{action}"), fields).ok()["subscription"]["number"])
    }

    fn on(&self, day: impl ToString) {
        sandbox::move_date(&self.app.app, day.to_string().parse().unwrap()).unwrap();
    }

    fn today(&self) -> Date {
        self.app.read(installation::today)
    }

    /// Every page of `/reports/{address}`, which has a query.
    fn report(&self, address: &str) -> Vec<Value> {
        let (mut rows, mut after) = (Vec::new(), String::new());
        loop {
            let page = self.api.get(&format!("/reports/{address}&after={after}")).ok();
            rows.extend(page["data"].as_array().unwrap().clone());
            let Some(next) = page["next"].as_str() else { return rows };
            after = next.to_owned();
        }
    }

    fn chains(&self) -> Vec<Chain> {
        self.app.read(|db| chains::ids_after(db, ChainId(0), 10_000).and_then(|ids| chains::load_whole(db, &ids)))
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Each row's `fields`, with spaces between them.
fn columns(rows: &[Value], fields: &str) -> Vec<String> {
    rows.iter().map(|row| fields.split(' ').map(|field| text(&row[field])).collect::<Vec<_>>().join(" ")).collect()
}

#[track_caller]
fn cents(amount: &Value) -> i64 {
    amount.as_str().unwrap().replace('.', "").parse().unwrap()
}
