//! A restored backup charges no card again for what was collected after it was made.

use serde_json::json;
use tenure::{
    calendar::add_days,
    service::{clock, payments},
    store::installation::{self, Mode},
};

use super::{Shop, tenure, verify};
use crate::support::{Api, TestApp, TestDatabase, stripe::FakeStripe};

#[test]
fn the_gateways_later_payments_stand_in_for_the_charges() {
    let stripe = FakeStripe::start();
    let old = Shop::of(TestApp::with(Mode::Live, stripe.settings()));
    let today = old.app.read(installation::today);
    let start = add_days(today, -100);
    let rows = [("renews", "active", today), ("changes", "active", today), ("owes", "grace", add_days(today, 20))];
    let rows = rows.map(|(name, status, until)| format!("\n{name},basic,{status},{start},{until},{}", stripe.card()));
    old.imported(format!("customer,offer,status,start_date,billed_until,token{}", rows.concat()), &[]);
    let file = format!("{}/backup.db", old.app.database.folder.path().display());
    assert!(old.run(&["backup", &file]).ok);

    // All of this is lost.
    clock::run_due(&old.app.app).unwrap();
    let debt = old.list("owes", "invoices")[0]["number"].as_str().unwrap().to_owned();
    old.api.post(&format!("/invoices/{debt}/actions/pay"), json!({})).ok();
    old.act("changes", "add_charge", json!({"amount": "12", "description": "Set-up", "when": "now"}));
    let card = json!({"kind": "card", "token": stripe.card()});
    old.api
        .post(
            "/subscriptions",
            json!({"customer": "owes", "offer": "premium", "payment_method": card, "activate": true}),
        )
        .ok();
    let collected = stripe.collected();
    assert_eq!(collected.len(), 5);

    let target = TestDatabase::create();
    assert!(tenure(&target.location, &["restore", &file]).ok);
    assert!(tenure(&target.location, &["resume", "--next-invoice", "9"]).err.contains("without the gateway's key"));
    let app = TestApp::on(target, Mode::Live, stripe.settings());
    let new = Shop { api: Api::new(&app.url, &old.api.key), app };
    assert!(clock::run_due(&new.app.app).is_err());
    for _ in 0..2 {
        assert_eq!(new.api.post("/restore/match", json!({})).ok()["least_next_invoice"], 5);
    }
    assert_eq!(new.find("owes")["status"], "active");
    assert_eq!(new.api.post("/restore/resume", json!({"next_invoice": 4})).code(), "invalid");
    new.api.post("/restore/resume", json!({"next_invoice": 5})).ok();
    clock::run_due(&new.app.app).unwrap();
    for name in ["renews", "changes", "owes"] {
        let invoices = new.list(name, "invoices");
        assert_eq!(
            (invoices.len(), &invoices[0]["status"], &invoices[0]["paid"]),
            (1, &json!("paid"), &json!("30.00")),
            "{name}"
        );
    }
    assert_eq!(stripe.collected(), collected);

    // A payment that no charge matches holds the card back, until an admin has dealt with it.
    let waiting = new.api.get("/restore/payments").ok()["data"].as_array().unwrap().clone();
    let left = |amount: &str| waiting.iter().find(|it| it["amount"] == amount).unwrap();
    assert_eq!((waiting.len(), &left("60.00")["subscription"]), (2, &json!(null)));
    new.act("changes", "add_charge", json!({"amount": "13", "description": "Set-up", "when": "now"}));
    assert_eq!(stripe.collected(), collected);
    new.api
        .post(&format!("/restore/payments/{}/dismiss", left("12.00")["reference"].as_str().unwrap()), json!({}))
        .ok();
    payments::run_all(&new.app.app).unwrap();
    assert_eq!(stripe.collected(), [&collected[..], &[1300]].concat());
    verify(&new.app.app.store);
}
