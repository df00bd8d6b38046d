//! Plays the steps of one scenario against one server.

use std::{collections::HashMap, fmt};

use serde_json::{Map, Value, json};
use tenure::{
    ids::ChainId,
    lifecycle::Chain,
    store::{
        Store, chains,
        counters::{self, Counter, Numbering},
    },
};

use super::{
    compare::{adds_up, by_position, differences, items, text, view},
    script::{parse, with_nulls},
};
use crate::support::{Api, TestApp};

/// Each of a chain's lists, with the fields of `expect` that read it.
const CHAIN_LISTS: &[(&str, &[&str])] = &[
    ("chain", &["chain", "entry"]),
    ("orders", &["orders", "order"]),
    ("approvals", &["approval"]),
    ("emails", &["emails"]),
];
const STATUSES: &[(&str, u16)] =
    &[("not_found", 404), ("forbidden", 403), ("not_allowed", 409), ("stale", 409), ("invalid", 422)];

#[derive(Debug)]
pub enum Failure {
    Refused(u16, Value),
    Wrong(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(status, body) => write!(f, "answered {status}: {body}"),
            Self::Wrong(why) => f.write_str(why),
        }
    }
}

type Played<T = ()> = Result<T, Failure>;

fn wrong<T>(why: impl Into<String>) -> Played<T> {
    Err(Failure::Wrong(why.into()))
}

pub struct Player {
    clients: HashMap<&'static str, Api>,
    user: String,
    /// The current entry's.
    number: Option<String>,
    answer: Value,
    cards_all_succeed: bool,
    store: Store,
}

impl Player {
    pub fn new(app: &TestApp, keys: &HashMap<&'static str, String>) -> Self {
        Self {
            clients: keys.iter().map(|(name, key)| (*name, Api::new(&app.url, key))).collect(),
            user: "agent".to_owned(),
            number: None,
            answer: Value::Null,
            cards_all_succeed: true,
            store: app.app.store.clone(),
        }
    }

    pub fn play(&mut self, step: &str) -> Played {
        let (words, fields) = parse(step);
        self.play_words(&words, fields)
    }

    fn play_words(&mut self, words: &[&str], fields: Map<String, Value>) -> Played {
        let with =
            |defaults: Value| Value::from_iter(defaults.as_object().unwrap().clone().into_iter().chain(fields.clone()));
        match *words {
            ["on", day] => self.move_clock(day)?,
            ["as", user] if self.clients.contains_key(user) => self.user = user.to_owned(),
            ["put", kind, code] => self.administer("PUT", &format!("/{kind}/{code}"), with_nulls(&json!(fields)))?,
            ["card"] => {
                self.cards_all_succeed &= fields["outcome"] == "succeeded";
                self.administer("POST", "/sandbox/cards", with(json!({"token": "tok"})))?;
            }
            ["authenticate"] => self.administer("POST", "/sandbox/authenticate", with(json!({"token": "tok"})))?,
            ["create"] => self.create(with(json!({})))?,
            ["subscribe"] => self.create(with(json!({"activate": true})))?,
            ["entry", position] => self.number = Some(text(&self.nth("chain", position)?["number"])),
            ["invoice", position, action] => {
                let invoice = self.nth("invoices", position)?;
                let path = format!("/invoices/{}/actions/{action}", text(&invoice["number"]));
                self.act(&path, json!(fields), offers(&invoice, action))?;
            }
            ["request", action] => {
                let path = format!("/approvals/{}/actions/{action}", text(&self.nth("approvals", "last")?["id"]));
                self.act(&path, json!(fields), true)?;
            }
            ["refused", code, ref rest @ ..] => self.expect_refusal(code, rest, fields)?,
            ["expect"] if !fields.is_empty() => self.expect(&json!(fields))?,
            [action] if action != "expect" => self.act_on_entry(action, json!(fields))?,
            _ => return wrong("not a step"),
        }
        Ok(())
    }

    fn call(&self, user: &str, method: &str, path: &str, body: &str) -> Played<Value> {
        let answer = self.clients[user].send(method, path, &[], body);
        if answer.status < 300 { Ok(answer.json()) } else { Err(Failure::Refused(answer.status, answer.json())) }
    }

    fn get(&self, path: &str) -> Played<Value> {
        self.call(&self.user, "GET", path, "")
    }

    fn administer(&self, method: &str, path: &str, body: Value) -> Played {
        self.call("admin", method, path, &body.to_string()).map(drop)
    }

    fn entry_path(&self) -> String {
        format!("/subscriptions/{}", self.number.as_deref().unwrap_or_default())
    }

    fn list(&self, name: &str) -> Played<Value> {
        Ok(self.get(&format!("{}/{name}?limit=500", self.entry_path()))?["data"].take())
    }

    fn nth(&self, list: &str, position: &str) -> Played<Value> {
        match by_position(&self.list(list)?)[position].take() {
            Value::Null => wrong(format!("`{list}` has no item {position}")),
            item => Ok(item),
        }
    }

    /// Every chain, whole, and every counter. Reading the store is much quicker than asking the API for all of it.
    fn state(&self) -> (Vec<Chain>, Vec<(Counter, Numbering)>) {
        let state = self.store.read(|db| {
            let ids = chains::ids_after(db, ChainId(0), i64::MAX)?;
            Ok((chains::load_whole(db, &ids)?, counters::runs(db)?))
        });
        state.unwrap()
    }

    fn post(&self, path: &str, body: &Value) -> Played<Value> {
        self.call(&self.user, "POST", path, &body.to_string())
    }

    /// Takes an action, after its dry run.
    fn act(&mut self, path: &str, body: Value, is_offered: bool) -> Played {
        let before = self.state();
        let foretold = self.post(&format!("{path}?dry_run=true"), &body);
        if self.state() != before {
            return wrong("the dry run changed something");
        }
        match (foretold, self.post(path, &body)) {
            (_, Err(refusal)) if self.state() != before => wrong(format!("a refusal changed something: {refusal}")),
            (Err(foretold), Err(refusal)) if kind(&foretold) == kind(&refusal) => Err(refusal),
            (_, Err(refusal)) => wrong(format!("the dry run did not foretell this: {refusal}")),
            (Err(foretold), Ok(_)) => wrong(format!("accepted, but its dry run {foretold}")),
            _ if !is_offered => wrong("accepted, but `actions` did not offer it"),
            (Ok(foretold), Ok(answer)) if self.cards_all_succeed && outcome(&foretold) != outcome(&answer) => {
                wrong(format!("the dry run foretold {}, but the result was {}", outcome(&foretold), outcome(&answer)))
            }
            (_, Ok(answer)) => {
                (self.number, self.answer) = (Some(text(&answer["subscription"]["number"])), answer);
                Ok(())
            }
        }
    }

    fn create(&mut self, fields: Value) -> Played {
        let offer = if fields["voucher"].is_null() { "basic" } else { "" };
        let mut body = json!({"customer": "acme", "payment_method": {"kind": "card", "token": "tok"}, "offer": offer});
        let all = body.as_object_mut().unwrap();
        all.extend(fields.as_object().unwrap().clone());
        all.retain(|_, value| value != "");
        self.act("/subscriptions", body, true)
    }

    fn act_on_entry(&mut self, action: &str, fields: Value) -> Played {
        let entry = self.get(&self.entry_path())?;
        let line = items(&entry["lines"]).iter().find(|line| line["key"] == fields["line"]);
        let is_offered = offers(&entry, action) || line.is_some_and(|line| offers(line, action));
        self.act(&format!("{}/actions/{action}", self.entry_path()), fields, is_offered)
    }

    fn move_clock(&mut self, day: &str) -> Played {
        let successor =
            |player: &Self| Ok(player.get(&player.entry_path())?["replaced_by"].as_str().map(str::to_owned));
        let is_following = self.number.is_some() && successor(self)?.is_none();
        self.administer("POST", "/sandbox/clock", json!({"today": day}))?;
        while is_following && let Some(next) = successor(self)? {
            self.number = Some(next);
        }
        Ok(())
    }

    fn expect(&self, wanted: &Value) -> Played {
        let mut state = json!({"entry": self.get(&self.entry_path())?, "invoices": self.list("invoices")?});
        for (name, _) in CHAIN_LISTS.iter().filter(|(_, fields)| fields.iter().any(|field| wanted.get(field).is_some()))
        {
            state[name] = self.list(name)?;
        }
        if let Some(invoice) = items(&state["invoices"]).iter().find(|invoice| !adds_up(invoice)) {
            return wrong(format!("an invoice does not add up: {invoice}"));
        }
        let entitlements = match wanted.get("entitlements") {
            Some(_) => self.get(&format!("/entitlements?customer={}", text(&state["entry"]["customer"])))?,
            None => Value::Null,
        };
        let found = differences(wanted, &view(&state, &self.answer, &entitlements["data"]), "");
        if found.is_empty() { Ok(()) } else { wrong(found.join("\n      ")) }
    }

    fn expect_refusal(&mut self, code: &str, words: &[&str], fields: Map<String, Value>) -> Played {
        match self.play_words(words, fields) {
            Ok(()) => wrong(format!("wanted {code}, but it was accepted")),
            Err(Failure::Refused(status, body)) => {
                let has_detail = body["detail"].as_str().is_some_and(|detail| !detail.is_empty());
                let fits = body["code"] == code && STATUSES.contains(&(code, status)) && has_detail;
                if fits {
                    Ok(())
                } else {
                    wrong(format!("wanted {code} with a detail, but it answered {status}: {body}"))
                }
            }
            Err(other) => Err(other),
        }
    }
}

fn offers(holder: &Value, action: &str) -> bool {
    items(&holder["actions"]).iter().any(|offered| offered == action)
}

fn kind(failure: &Failure) -> Option<(u16, &Value)> {
    match failure {
        Failure::Refused(status, body) => Some((*status, &body["code"])),
        Failure::Wrong(_) => None,
    }
}

/// What a dry run must foretell when every card succeeds.
fn outcome(answer: &Value) -> Value {
    let totals: Vec<_> = items(&answer["invoices"]).iter().map(|invoice| &invoice["total"]).collect();
    json!({"status": answer["subscription"]["status"], "totals": totals})
}
