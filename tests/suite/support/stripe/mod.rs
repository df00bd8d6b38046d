//! A stand-in for Stripe on loopback, with idempotency keys, and the faults that a network and Stripe can have.

mod account;
mod wire;

use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
    thread,
    time::Duration,
};

use account::{Account, Form, Reply, error};
use hmac::{Hmac, KeyInit, Mac};
use parking_lot::{Mutex, MutexGuard};
use serde_json::{Value, json};
use sha2::Sha256;
use tenure::{gateway::stripe::StripeSettings, settings::Settings, wall_clock};
pub use wire::Listener;

use super::{Answer, http};

pub const KEY: &str = "sk_test_stand_in";
pub const WEBHOOK_SECRET: &str = "whsec_stand_in";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    RequestLost,
    AnswerLost,
    TooManyRequests,
    /// Stripe keeps a 500 under the idempotency key, as it does any answer.
    ErrorBeforeActing,
    ErrorAfterActing,
}

#[derive(Default)]
pub struct State {
    pub account: Account,
    /// Each befalls one POST, in turn.
    pub faults: VecDeque<Fault>,
    /// Asked about a POST when `faults` is empty.
    pub chance: Option<Box<dyn FnMut() -> Option<Fault> + Send>>,
    /// Before acting, and again before answering.
    pub delay: Duration,
    pub key_is_revoked: bool,
    /// Each request's method and path.
    pub requests: Vec<String>,
    /// By idempotency key. Clear it to let 24 hours pass.
    pub answers: HashMap<String, (Form, Reply)>,
}

pub struct FakeStripe {
    pub url: String,
    state: Arc<Mutex<State>>,
    _listener: Listener,
}

impl FakeStripe {
    pub fn start() -> Self {
        let state = Arc::new(Mutex::new(State::default()));
        let shared = state.clone();
        let listener = Listener::http(move |request| {
            let delay = shared.lock().delay;
            thread::sleep(delay);
            let reply = shared.lock().serve(&request);
            thread::sleep(delay);
            reply.map(|(status, body)| (status, body.to_string()))
        });
        Self { url: format!("http://{}", listener.address), state, _listener: listener }
    }

    pub fn settings(&self) -> Settings {
        let stripe = StripeSettings {
            stripe_key: Some(KEY.to_owned()),
            stripe_webhook_secret: Some(WEBHOOK_SECRET.to_owned()),
            stripe_url: self.url.parse().ok(),
        };
        Settings { stripe, ..Settings::default() }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// A new customer's card, which ends in 4242.
    pub fn card(&self) -> String {
        let account = &mut self.state().account;
        let customer = account.add("customer", "cus", json!({}));
        let card = account.add_card(json!(customer), "4242");
        account.get(&customer)["invoice_settings"] = json!({"default_payment_method": card});
        card
    }

    pub fn decline(&self, card: &str, code: &str) {
        self.state().account.declines.insert(card.to_owned(), code.to_owned());
    }

    pub fn payments(&self) -> Vec<Value> {
        self.state().account.all("payment_intent")
    }

    /// The amount of each payment that has been captured.
    pub fn collected(&self) -> Vec<i64> {
        let captured = self.payments().into_iter().filter(|payment| payment["status"] == "succeeded");
        captured.map(|payment| payment["amount"].as_i64().unwrap()).collect()
    }

    pub fn count(&self, request: &str) -> usize {
        self.state().requests.iter().filter(|made| *made == request).count()
    }

    /// Sends every event that there has ever been to the Tenure at `url`: newest first, and then oldest first.
    pub fn send_events(&self, url: &str) {
        let events = self.state().account.events.clone();
        for event in events.iter().rev().chain(&events) {
            assert_eq!(send_event(url, event, WEBHOOK_SECRET, 0).status, 204);
        }
    }
}

pub fn send_event(url: &str, event: &Value, secret: &str, seconds_old: i64) -> Answer {
    let (time, body) = (wall_clock::now().and_utc().timestamp() - seconds_old, event.to_string());
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).unwrap().chain_update(format!("{time}.{body}"));
    let signature = format!("t={time},v1={}", hex::encode(mac.finalize().into_bytes()));
    let address = format!("{url}/api/v1/stripe/events");
    http::send(&http::agent(), "POST", &address, &[("stripe-signature", &signature)], body.as_bytes())
}

impl State {
    fn serve(&mut self, request: &wire::Request) -> Option<Reply> {
        let (path, query) = request.target.split_once('?').unwrap_or((&request.target, &request.body));
        let form: Form = url::form_urlencoded::parse(query.as_bytes()).into_owned().collect();
        self.requests.push(format!("{} {path}", request.method));
        if self.key_is_revoked || request.headers.get("authorization") != Some(&format!("Bearer {KEY}")) {
            return Some((401, json!({"error": {"message": format!("Invalid API Key provided: {KEY}")}})));
        }
        if request.method == "GET" {
            return Some(self.account.answer("GET", path, &form));
        }
        match self.faults.pop_front().or_else(|| self.chance.as_mut()?()) {
            Some(Fault::RequestLost) => None,
            Some(Fault::TooManyRequests) => Some(error(429, "invalid_request_error", "rate_limit")),
            fault => {
                let reply = self.post(path, request.headers.get("idempotency-key"), form, fault);
                (fault != Some(Fault::AnswerLost)).then_some(reply)
            }
        }
    }

    fn post(&mut self, path: &str, key: Option<&String>, form: Form, fault: Option<Fault>) -> Reply {
        if let Some((first, reply)) = key.and_then(|key| self.answers.get(key)) {
            return if *first == form { reply.clone() } else { error(400, "idempotency_error", "other_parameters") };
        }
        let acted = (fault != Some(Fault::ErrorBeforeActing)).then(|| self.account.answer("POST", path, &form));
        let reply = acted.filter(|_| fault != Some(Fault::ErrorAfterActing));
        let reply = reply.unwrap_or_else(|| error(500, "api_error", "internal"));
        self.answers.extend(key.map(|key| (key.clone(), (form, reply.clone()))));
        reply
    }
}
