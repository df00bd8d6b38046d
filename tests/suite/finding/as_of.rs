//! "As of" against what the API said at the end of each day, on the demo's data.

use std::collections::BTreeMap;

use rand::{SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tenure::{
    actor::Role,
    calendar::add_days,
    demo,
    store::{self, installation},
};

use super::text;
use crate::support::{Api, TestApp};

/// Days from the demo's today. Its scheduled changes, trials, retries and terms fall among them.
const DAYS: [i64; 9] = [0, 1, 2, 6, 13, 31, 32, 60, 100];

fn only(view: &Value, fields: &[&str]) -> Value {
    fields.iter().map(|field| (*field, view[field].clone())).collect()
}

fn state(view: &Value) -> (String, Value) {
    let line = |line| only(line, &["key", "product", "status", "quantity", "unit_price"]);
    let lines: Vec<Value> = view["lines"].as_array().unwrap().iter().map(line).collect();
    (text(&view["number"]), json!([only(view, &["status", "entitled", "standing", "mrr", "offer", "customer"]), lines]))
}

fn everything(api: &Api) -> Vec<Value> {
    let mut page = api.get("/subscriptions?limit=500").ok();
    assert!(page["next"].is_null());
    serde_json::from_value(page["data"].take()).unwrap()
}

/// Gives how many were accepted.
fn meddle(api: &Api, random: &mut ChaCha8Rng) -> usize {
    let all = everything(api);
    let attempt = |_: &usize| {
        let view = all.choose(random).unwrap();
        let line = &view["lines"][0]["key"];
        let actions = [
            ("amend_line", json!({ "line": line, "quantity": 7, "activate": true })),
            ("amend_line", json!({ "line": line, "unit_price": "11" })),
            ("pause", json!({ "when": "now" })),
            ("suspend", json!({})),
            ("resume", json!({})),
            ("reactivate", json!({})),
            ("set_renewal", json!({ "renewal": "manual" })),
            ("change_payment_method", json!({ "payment_method": { "kind": "transfer" } })),
        ];
        let (action, fields) = actions.choose(random).unwrap().clone();
        api.post(&format!("/subscriptions/{}/actions/{action}", text(&view["number"])), fields).status == 200
    };
    (0..8).filter(attempt).count()
}

fn change_every_offer(app: &TestApp, api: &Api) {
    for code in app.read(store::catalog::load).offers.keys() {
        let mut offer = api.get(&format!("/offers/{code}")).ok();
        offer["prices"].as_array_mut().unwrap().iter_mut().for_each(|price| price["unit_price"] = json!("777"));
        (offer["grace_days"], offer["hold_days"]) = (json!(1), json!(2));
        api.put(&format!("/offers/{code}"), offer).ok();
    }
}

#[test]
fn as_of_a_day_is_what_the_api_said_at_its_end_even_after_the_catalog_has_changed() {
    let app = TestApp::sandbox();
    demo::fill(&app.app, 0).unwrap();
    let (api, mut random) = (app.api_as(&app.add_user("meddler", Role::Admin, &[])), ChaCha8Rng::seed_from_u64(5));
    let (first, mut said, mut accepted) = (app.read(installation::today), Vec::new(), 0);
    for (position, day) in DAYS.map(|days| add_days(first, days)).into_iter().enumerate() {
        api.post("/sandbox/clock", json!({ "today": day })).ok();
        accepted += meddle(&api, &mut random);
        if position == DAYS.len() / 2 {
            change_every_offer(&app, &api);
        }
        api.post("/sandbox/clock", json!({ "today": day })).ok();
        said.push((day, everything(&api).iter().map(state).collect::<BTreeMap<_, _>>()));
    }
    assert!(accepted > 10 && said.windows(2).all(|days| days[0].1 != days[1].1), "too little happened: {accepted}");
    for (day, expected) in &said {
        let mut then = BTreeMap::new();
        for number in expected.keys() {
            if !then.contains_key(number) {
                let chain = api.get(&format!("/subscriptions/{number}/as-of?date={day}")).ok();
                then.extend(chain["entries"].as_array().unwrap().iter().map(state));
            }
            assert_eq!(then.get(number), expected.get(number), "{number} on {day}");
        }
        assert_eq!(then.len(), expected.len(), "an entry shows on {day}, before it was made");
    }
    let mut portal = app.portal_as(&app.add_user("reader", Role::Viewer, &[]));
    for number in said[0].1.keys() {
        let page = portal.get(&format!("/subscriptions/{number}/lifecycle?as_of={first}"));
        assert!(page.has(".then") && page.texts(".entries .entry-head a").contains(number), "{number}");
    }
}
