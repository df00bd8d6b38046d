//! The objects of a Stripe account, and what each request does to them.

use std::collections::HashMap;

use serde_json::{Map, Value, json};
use tenure::wall_clock;

pub type Form = HashMap<String, String>;
pub type Reply = (u16, Value);

#[derive(Default)]
pub struct Account {
    /// Oldest first.
    pub objects: Vec<Value>,
    /// Each has its object as it then was.
    pub events: Vec<Value>,
    /// A card's `decline_code`, or `authentication_required`. Any other card pays.
    pub declines: HashMap<String, String>,
    pub refunds_stay_pending: bool,
    pub least_amount: i64,
}

pub fn error(status: u16, kind: &str, code: &str) -> Reply {
    (status, json!({"error": {"type": kind, "code": code, "message": code.replace('_', " ")}}))
}

fn invalid(code: &str) -> Reply {
    error(if code == "resource_missing" { 404 } else { 400 }, "invalid_request_error", code)
}

pub fn metadata(form: &Form, prefix: &str) -> Map<String, Value> {
    let named = |name: &str| Some(name.strip_prefix(prefix)?.strip_prefix('[')?.strip_suffix(']')?.to_owned());
    form.iter().filter_map(|(name, value)| Some((named(name)?, json!(value)))).collect()
}

impl Account {
    pub fn add(&mut self, kind: &str, prefix: &str, mut object: Value) -> String {
        let id = format!("{prefix}_{}", self.objects.len());
        (object["id"], object["object"]) = (json!(id), json!(kind));
        object["created"] = json!(wall_clock::now().and_utc().timestamp());
        self.objects.push(object);
        id
    }

    fn position(&self, id: &str) -> Option<usize> {
        let position = id.rsplit('_').next()?.parse().ok()?;
        self.objects.get::<usize>(position).filter(|object| object["id"] == id).map(|_| position)
    }

    pub fn get(&mut self, id: &str) -> &mut Value {
        let position = self.position(id).unwrap();
        &mut self.objects[position]
    }

    pub fn all(&self, kind: &str) -> Vec<Value> {
        self.objects.iter().filter(|object| object["object"] == kind).cloned().collect()
    }

    /// Also records the event, and gives the object.
    pub fn set_status(&mut self, id: &str, status: &str) -> Value {
        self.get(id)["status"] = json!(status);
        let object = self.get(id).clone();
        self.events.push(json!({"id": format!("evt_{}", self.events.len()), "data": {"object": object}}));
        object
    }

    pub fn add_card(&mut self, customer: Value, last4: &str) -> String {
        let card = json!({"brand": "visa", "last4": last4, "exp_month": 12, "exp_year": 2031});
        self.add("payment_method", "pm", json!({"customer": customer, "card": card}))
    }

    pub fn answer(&mut self, method: &str, path: &str, form: &Form) -> Reply {
        match (method, &path.split('/').skip(2).collect::<Vec<_>>()[..]) {
            ("GET", ["payment_intents", "search"]) => {
                let is_found = |it: &Value| {
                    form["query"].contains(&format!("'{}'", it["metadata"]["tenure_key"].as_str().unwrap_or("none")))
                };
                let found: Vec<_> = self.all("payment_intent").into_iter().filter(is_found).collect();
                (200, json!({"data": found, "has_more": false}))
            }
            ("GET", [collection]) => self.list(collection.trim_end_matches('s'), form),
            ("GET", [.., id]) if self.position(id).is_some() => (200, self.get(id).clone()),
            ("POST", ["customers"]) => {
                let id = self.add("customer", "cus", json!({"name": form["name"]}));
                (200, self.get(&id).clone())
            }
            ("POST", ["payment_intents"]) => self.charge(form),
            ("POST", ["payment_intents", id, verb]) => match (*verb, self.get(id)["status"].as_str().unwrap()) {
                ("capture", "requires_capture") => (200, self.set_status(id, "succeeded")),
                ("cancel", status) if status.starts_with("requires_") => (200, self.set_status(id, "canceled")),
                _ => invalid("payment_intent_unexpected_state"),
            },
            ("POST", ["refunds"]) => self.refund(form),
            ("POST", ["checkout", "sessions"]) => {
                let id = self.add("checkout.session", "cs", json!({"status": "open", "form": form}));
                self.get(&id)["url"] = json!(format!("https://checkout.invalid/{id}"));
                (200, self.get(&id).clone())
            }
            _ => invalid("resource_missing"),
        }
    }

    /// Its pages are short, so that paging is tried.
    fn list(&self, kind: &str, query: &Form) -> Reply {
        let end = query.get("starting_after").map_or(self.objects.len(), |id| self.position(id).unwrap());
        let since = query.get("created[gte]").map(|time| time.parse().unwrap());
        let fits = |object: &&Value| {
            let has = |field: &str| query.get(field).is_none_or(|value| object[field] == *value);
            object["object"] == kind && has("customer") && has("payment_intent") && object["created"].as_i64() >= since
        };
        let mut found = self.objects[..end].iter().rev().filter(fits);
        let page: Vec<_> = found.by_ref().take(if query.contains_key("customer") { 20 } else { 2 }).collect();
        (200, json!({"data": page, "has_more": found.next().is_some()}))
    }

    fn charge(&mut self, form: &Form) -> Reply {
        let (card, amount) = (&form["payment_method"], form["amount"].parse::<i64>().unwrap());
        assert_eq!((&*form["confirm"], &*form["off_session"]), ("true", "true"));
        if amount < self.least_amount.max(50) {
            return invalid("amount_too_small");
        }
        if self.get(card)["customer"]
            .as_str()
            .is_none_or(|owner| Some(owner) != form.get("customer").map(String::as_str))
        {
            return invalid("payment_method_unexpected_state");
        }
        let intent = json!({
            "amount": amount, "currency": form["currency"], "customer": form["customer"], "payment_method": card,
            "capture_method": form["capture_method"], "metadata": metadata(form, "metadata"),
        });
        let id = self.add("payment_intent", "pi", intent);
        let Some(decline) = self.declines.get(card).cloned() else {
            let status = if form["capture_method"] == "manual" { "requires_capture" } else { "succeeded" };
            return (200, self.set_status(&id, status));
        };
        let code = if decline == "authentication_required" { &decline } else { "card_declined" };
        let (status, mut refusal) = error(402, "card_error", code);
        refusal["error"]["decline_code"] = json!(decline);
        self.get(&id)["last_payment_error"] = refusal["error"].clone();
        self.get(&id)["payment_method"] = Value::Null;
        refusal["error"]["payment_intent"] = self.set_status(&id, "requires_payment_method");
        (status, refusal)
    }

    fn refund(&mut self, form: &Form) -> Reply {
        let (payment, amount) = (self.get(&form["payment_intent"]).clone(), form["amount"].parse::<i64>().unwrap());
        let earlier = self
            .all("refund")
            .into_iter()
            .filter(|it| it["payment_intent"] == payment["id"] && it["status"] != "failed");
        let refunded: i64 = earlier.map(|refund| refund["amount"].as_i64().unwrap()).sum();
        if payment["status"] != "succeeded" || Some(refunded + amount) > payment["amount"].as_i64() {
            return invalid("charge_already_refunded");
        }
        let refund = json!({"payment_intent": payment["id"], "amount": amount, "metadata": metadata(form, "metadata")});
        let id = self.add("refund", "re", refund);
        (200, self.set_status(&id, if self.refunds_stay_pending { "pending" } else { "succeeded" }))
    }

    /// The customer enters a card on the hosted page, and passes 3-D Secure. Gives the address that they go back to.
    pub fn complete_checkout(&mut self, id: &str, last4: &str) -> String {
        let form: Form = serde_json::from_value(self.get(id)["form"].clone()).unwrap();
        let is_kept = form["mode"] == "setup" || form.contains_key("payment_intent_data[setup_future_usage]");
        let card = self.add_card(json!(is_kept.then_some(&form["customer"])), last4);
        if form["mode"] == "setup" {
            let setup = self.add("setup_intent", "seti", json!({"status": "succeeded", "payment_method": card}));
            self.get(id)["setup_intent"] = json!(setup);
        } else {
            let capture = form.get("payment_intent_data[capture_method]").map_or("automatic", String::as_str);
            let intent = json!({
                "amount": form["line_items[0][price_data][unit_amount]"].parse::<i64>().unwrap(),
                "currency": form["line_items[0][price_data][currency]"], "customer": form["customer"],
                "payment_method": card, "capture_method": capture,
                "metadata": metadata(&form, "payment_intent_data[metadata]"),
            });
            let payment = self.add("payment_intent", "pi", intent);
            self.set_status(&payment, if capture == "manual" { "requires_capture" } else { "succeeded" });
            self.get(id)["payment_intent"] = json!(payment);
        }
        self.set_status(id, "complete");
        form["success_url"].replace("{CHECKOUT_SESSION_ID}", id)
    }

    pub fn dispute(&mut self, payment: &str, status: &str) -> String {
        let payment = self.get(payment).clone();
        let dispute =
            json!({"payment_intent": payment["id"], "amount": payment["amount"], "currency": payment["currency"]});
        let id = self.add("dispute", "dp", dispute);
        self.set_status(&id, status);
        id
    }
}
