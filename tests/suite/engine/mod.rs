//! What lies between the rules and the API: the store, the one way in, the clock, jobs and `verify`.

mod api;
mod bulk;
mod clock;
mod idempotency;
mod payments;
mod races;
mod storage;
mod verify;

use std::ops::Deref;

use diesel::connection::SimpleConnection;
use serde_json::{Value, json};
use tenure::{
    actor::{Actor, Role},
    ids::ChainId,
    lifecycle::{Command, Fields, Target},
    service::Task,
    store::{addresses, installation, users},
};

use crate::{
    scenarios,
    support::{Answer, Api, TestApp},
};

/// An installation with the scenarios' users and catalog.
struct Shop {
    server: TestApp,
    agent: Api,
    admin: Api,
}

impl Deref for Shop {
    type Target = TestApp;

    fn deref(&self) -> &TestApp {
        &self.server
    }
}

impl Shop {
    fn new() -> Self {
        Self::on(TestApp::sandbox())
    }

    fn on(server: TestApp) -> Self {
        let keys = scenarios::furnish(&server);
        Self { agent: Api::new(&server.url, &keys["agent"]), admin: Api::new(&server.url, &keys["admin"]), server }
    }

    /// Gives the new subscription's number.
    fn subscribe(&self, changes: Value) -> String {
        self.agent.post("/subscriptions", order(changes)).ok()["subscription"]["number"].as_str().unwrap().to_owned()
    }

    fn act(&self, number: &str, action: &str, fields: Value) -> Answer {
        self.agent.post(&format!("/subscriptions/{number}/actions/{action}"), fields)
    }

    fn show(&self, number: &str) -> Value {
        self.agent.get(&format!("/subscriptions/{number}")).ok()
    }

    /// One field of each row of a list.
    fn column(&self, path: &str, field: &str) -> Value {
        self.agent.get(path).ok()["data"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
    }

    fn invoices(&self, number: &str, field: &str) -> Value {
        self.column(&format!("/subscriptions/{number}/invoices"), field)
    }

    fn move_to(&self, day: &str) {
        self.admin.post("/sandbox/clock", json!({"today": day})).ok();
    }

    /// Sets the date, and leaves the due work undone.
    fn skip_to(&self, day: &str) {
        self.write(|db| installation::set_sandbox_date(db, day.parse().unwrap()));
    }

    fn run_sql(&self, sql: &str) {
        self.write(|db| Ok(db.batch_execute(sql)?));
    }

    fn chain(&self, number: &str) -> ChainId {
        self.read(|db| addresses::subscription(db, number)).0
    }

    fn actor(&self, role: Role) -> Actor {
        let user = self.user(role);
        self.read(|db| installation::today(db).and_then(|today| users::actor(db, &user, today)))
    }

    fn creation(&self, changes: Value) -> Task {
        Task::Create { actor: self.actor(Role::Agent), fields: fields(order(changes)) }
    }

    fn task(&self, number: &str, action: &str, given: Value) -> Task {
        let (chain, entry) = self.read(|db| addresses::subscription(db, number));
        let command = Command { target: Target::Entry(entry), action: action.parse().unwrap(), fields: fields(given) };
        Task::Act { actor: self.actor(Role::Agent), chain, command }
    }

    #[track_caller]
    fn assert_sound(&self) {
        assert_eq!(self.read(tenure::verify::faults), []);
    }
}

fn fields(object: Value) -> Fields {
    object.as_object().unwrap().clone()
}

/// The body that activates a subscription paid by card, with `changes` in place of its fields.
fn order(changes: Value) -> Value {
    let card = json!({"kind": "card", "token": "tok"});
    let usual = json!({"customer": "acme", "offer": "basic", "payment_method": card, "activate": true});
    fields(usual).into_iter().chain(fields(changes)).collect()
}

fn by_invoice() -> Value {
    json!({"payment_method": {"kind": "invoice"}})
}
