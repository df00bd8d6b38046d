//! A small business, and a subscription in any status.

use std::cell::Cell;

use serde_json::{Value, json};
use tenure::{actor::Role, lifecycle::Status};

use crate::support::{Api, Page, Portal, TestApp};

pub struct Shop {
    pub app: TestApp,
    pub admin: Api,
    pub agent: Api,
    cards: Cell<u32>,
}

impl Shop {
    /// Acme pays 20% tax. Basic is €30 a month and €10 a seat; Pro is €90 and €15.
    pub fn open() -> Self {
        let app = TestApp::sandbox();
        let (admin, agent) = (app.api(Role::Admin), app.api(Role::Agent));
        let offer = |name: &str, base: &str, seat: &str, policy: Value| {
            let prices = [
                json!({"product": "base", "unit_price": base}),
                json!({"product": "seat", "unit_price": seat, "default": false}),
            ];
            merged(json!({"name": name, "currency": "EUR", "interval": "month", "prices": prices}), policy)
        };
        let things = [
            ("products/base", json!({"name": "Platform"})),
            ("products/seat", json!({"name": "Seat"})),
            ("offers/basic", offer("Basic", "30.00", "10.00", json!({}))),
            ("offers/pro", offer("Pro", "90.00", "15.00", json!({"tier": 1}))),
            ("offers/strict", offer("Strict", "30.00", "10.00", json!({"grace_days": 0}))),
            ("campaigns/half", json!({"name": "Half price", "percent_off": "50", "periods": 2})),
            ("user-statuses/key", json!({"name": "Key account", "statuses": ["active", "draft"]})),
            ("customers/acme", json!({"name": "Acme", "email": "ap@acme.example", "tax_rate": "20"})),
            ("customers/zenith", json!({"name": "Zenith"})),
        ];
        for (path, body) in things {
            admin.put(&format!("/{path}"), body).ok();
        }
        Self { app, admin, agent, cards: Cell::new(0) }
    }

    /// Active on Basic with two seats, paid by card, unless `changes` says otherwise.
    pub fn subscribe(&self, changes: Value) -> String {
        let lines = json!([{"product": "base"}, {"product": "seat", "quantity": 2}]);
        let usual = json!({"customer": "acme", "offer": "basic", "lines": lines, "payment_method": card("good"), "activate": true});
        number(&self.agent.post("/subscriptions", merged(usual, changes)).ok())
    }

    #[track_caller]
    pub fn act(&self, number: &str, action: &str, body: Value) -> Value {
        self.agent.post(&format!("/subscriptions/{number}/actions/{action}"), body).ok()
    }

    pub fn get(&self, number: &str) -> Value {
        self.admin.get(&format!("/subscriptions/{number}")).ok()
    }

    pub fn list(&self, number: &str, list: &str) -> Vec<Value> {
        self.admin.get(&format!("/subscriptions/{number}/{list}?limit=500")).ok()["data"].as_array().unwrap().clone()
    }

    pub fn move_to(&self, today: &str) {
        self.admin.post("/sandbox/clock", json!({"today": today})).ok();
    }

    /// One whose first invoice was paid, and whose second, for a one-off charge, was declined.
    pub fn overdue(&self, offer: &str) -> String {
        let token = format!("card-{}", self.cards.replace(self.cards.get() + 1));
        let number = self.subscribe(json!({"offer": offer, "payment_method": card(&token)}));
        self.admin.post("/sandbox/cards", json!({"token": token, "outcome": "declined"})).ok();
        self.act(&number, "add_charge", json!({"amount": "5.00", "description": "Set-up"}));
        number
    }

    /// In that status today; `Expired` only from 2 January.
    pub fn one_in(&self, status: Status) -> String {
        let then = |first: Value, action: &str, body: Value| {
            let number = self.subscribe(first);
            self.act(&number, action, body);
            number
        };
        let (active, draft) = (json!({}), json!({"activate": false}));
        match status {
            Status::Active => self.subscribe(active),
            Status::Draft => self.subscribe(draft),
            Status::PendingApproval => then(draft, "submit", json!({})),
            Status::UnderAmendment => then(active, "add_line", json!({"product": "seat"})),
            Status::AwaitingPayment => self.subscribe(json!({"payment_method": {"kind": "transfer"}})),
            Status::PendingActivation => self.subscribe(json!({"start_date": "2027-03-01"})),
            Status::NonRenewing => self.subscribe(json!({"renewal": "manual"})),
            Status::PendingPause => then(active, "pause", json!({})),
            Status::PendingCancel => then(active, "cancel", json!({})),
            Status::Grace => self.overdue("basic"),
            Status::Hold => self.overdue("strict"),
            Status::Paused => then(active, "pause", json!({"when": "now"})),
            Status::Suspended => then(active, "suspend", json!({})),
            Status::Deactivated => then(active, "cancel", json!({"when": "now"})),
            Status::Expired => self.subscribe(json!({"end_date": "2027-01-02"})),
            Status::Canceled => then(draft, "cancel", json!({})),
            Status::Closed => then(active, "close", json!({})),
            Status::Replaced => then(active, "change_offer", json!({"offer": "pro"})),
        }
    }
}

pub fn card(token: &str) -> Value {
    json!({"kind": "card", "token": token})
}

pub fn number(answer: &Value) -> String {
    answer["subscription"]["number"].as_str().unwrap().to_owned()
}

fn merged(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

pub fn dialog(portal: &mut Portal, number: &str, action: &str) -> Page {
    portal.get(&format!("/subscriptions/{number}/actions/{action}"))
}

/// Types into the dialog, and presses "Update preview".
pub fn preview(portal: &mut Portal, page: &Page, typed: &[(&str, &str)]) -> Page {
    portal.submit(page, "#action", &[typed, &[("preview", "true")]].concat())
}

/// Presses the confirm button, which must act.
#[track_caller]
pub fn confirm(portal: &mut Portal, page: &Page) -> Page {
    let after = portal.submit(page, "#action", &[]);
    assert!(
        after.has(".flash"),
        "{} ({}): {:?}",
        page.path,
        after.status,
        after.texts("dialog .notice, .field-error, main p")
    );
    after
}
