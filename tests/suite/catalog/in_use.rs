//! Changes to what running subscriptions depend on.

use std::thread;

use serde_json::{Value, json};

use super::{fault, move_to, offer, shop, subscribe};
use crate::support::Api;

fn field(api: &Api, number: &str, name: &str) -> Value {
    api.get(&format!("/subscriptions/{number}")).ok()[name].clone()
}

fn invoices(api: &Api, number: &str, name: &str) -> Value {
    let list = api.get(&format!("/subscriptions/{number}/invoices")).ok();
    list["data"].as_array().unwrap().iter().map(|invoice| invoice[name].clone()).collect()
}

#[test]
fn an_offers_currency_is_fixed_once_it_is_had_or_scheduled() {
    let (_app, admin) = shop();
    for (code, currency) in [("next", "USD"), ("next", "EUR"), ("spare", "EUR")] {
        admin.put(&format!("/offers/{code}"), offer(json!({"currency": currency}))).ok();
    }
    let number = subscribe(&admin, json!({}));
    admin
        .post(&format!("/subscriptions/{number}/actions/change_offer"), json!({"offer": "next", "when": "period_end"}))
        .ok();
    for code in ["basic", "next"] {
        assert_eq!(
            fault(admin.put(&format!("/offers/{code}"), offer(json!({"currency": "USD"})))),
            "not_allowed currency"
        );
    }
    assert_eq!(fault(admin.put("/offers/next", offer(json!({"interval": "year"})))), "not_allowed interval");
    admin.put("/offers/spare", offer(json!({"currency": "USD"}))).ok();
}

#[test]
fn a_retired_offer_with_new_prices_and_interval_bills_its_subscribers_as_before() {
    let (_app, admin) = shop();
    let number = subscribe(&admin, json!({}));
    let prices = json!([{"product": "seat", "unit_price": "99"}]);
    admin.put("/offers/basic", offer(json!({"interval": "year", "prices": prices, "retired": true}))).ok();
    move_to(&admin, "2027-02-01");
    assert_eq!(invoices(&admin, &number, "total"), json!(["36.00", "36.00"]));
    assert_eq!(fault(admin.post("/subscriptions", json!({"customer": "acme", "offer": "basic"}))), "invalid offer");
    assert_eq!(fault(admin.put("/vouchers/late", json!({"offer": "basic"}))), "invalid offer");
    assert_eq!(admin.put("/reasons/other", json!({"name": "Other", "retired": true})).code(), "not_allowed");
}

#[test]
fn seasons_that_have_begun_stay_and_one_that_is_added_is_billed() {
    let (_app, admin) = shop();
    let seasons = |spans: &[(&str, &str)]| {
        let seasons: Vec<_> = spans.iter().map(|(start, end)| json!({"start": start, "end": end})).collect();
        admin.put("/season-sets/league", json!({"name": "League", "seasons": seasons}))
    };
    let winter = ("2027-01-01", "2027-03-01");
    seasons(&[("2027-01-01", "2027-02-01")]).ok();
    seasons(&[winter]).ok();
    admin.put("/offers/basic", offer(json!({"season_set": "league"}))).ok();
    let number = subscribe(&admin, json!({}));
    assert_eq!(fault(seasons(&[("2027-01-01", "2027-02-01")])), "not_allowed seasons");
    move_to(&admin, "2027-05-01");
    assert_eq!(fault(seasons(&[])), "not_allowed seasons");
    assert_eq!(fault(seasons(&[winter, ("2027-03-01", "2027-04-01")])), "not_allowed seasons[1].start");
    seasons(&[winter, ("2027-09-01", "2027-12-01")]).ok();
    seasons(&[("2027-06-01", "2027-08-01"), winter]).ok();
    move_to(&admin, "2027-06-02");
    assert_eq!(invoices(&admin, &number, "date"), json!(["2027-01-01", "2027-06-01"]));
}

#[test]
fn a_season_that_is_added_late_is_billed_only_from_today() {
    let (_app, admin) = shop();
    let winter = json!({"start": "2027-01-01", "end": "2027-03-01"});
    admin.put("/season-sets/league", json!({"name": "League", "seasons": [winter]})).ok();
    admin.put("/offers/basic", offer(json!({"season_set": "league"}))).ok();
    let number = subscribe(&admin, json!({}));
    move_to(&admin, "2027-04-21");
    let april = json!({"start": "2027-04-01", "end": "2027-05-01"});
    admin.put("/season-sets/league", json!({"name": "League", "seasons": [winter, april]})).ok();
    move_to(&admin, "2027-04-21");
    assert_eq!(invoices(&admin, &number, "subtotal"), json!(["30.00", "10.00"]));
}

#[test]
fn a_change_of_policy_user_status_or_reminder_reaches_running_subscriptions() {
    let (_app, admin) = shop();
    admin.put("/user-statuses/vip", json!({"name": "VIP", "statuses": ["active"]})).ok();
    let late = subscribe(&admin, json!({"payment_method": {"kind": "invoice", "net_days": 0}}));
    let paying = subscribe(&admin, json!({}));
    admin.post(&format!("/subscriptions/{paying}/actions/set_user_status"), json!({"user_status": "vip"})).ok();
    move_to(&admin, "2027-01-03");
    assert_eq!(field(&admin, &late, "status"), "grace");

    admin.put("/offers/basic", offer(json!({"grace_days": 2}))).ok();
    move_to(&admin, "2027-01-04");
    assert_eq!(field(&admin, &late, "status"), "hold");

    admin.put("/user-statuses/vip", json!({"name": "VIP", "statuses": ["draft"]})).ok();
    move_to(&admin, "2027-01-05");
    assert_eq!(field(&admin, &paying, "user_status"), Value::Null);

    admin.put("/settings/reminders", json!({"renewal_due_days": 5})).ok();
    move_to(&admin, "2027-01-28");
    let emails = admin.get(&format!("/subscriptions/{paying}/emails")).ok();
    assert_eq!((&emails["data"][1]["kind"], &emails["data"][1]["date"]), (&json!("renewal_due"), &json!("2027-01-27")));
}

#[test]
fn of_drafts_that_race_for_a_voucher_one_gets_it() {
    let (_app, admin) = shop();
    admin.put("/vouchers/Gift", json!({"offer": "basic"})).ok();
    let draft = || admin.post("/subscriptions", json!({"customer": "acme", "voucher": "gIFT"})).status;
    let mut statuses = thread::scope(|scope| [(); 6].map(|()| scope.spawn(draft)).map(|racer| racer.join().unwrap()));
    statuses.sort_unstable();
    assert!(statuses[0] < 300 && statuses[1..] == [422; 5], "{statuses:?}");
    assert_eq!(admin.put("/vouchers/gift", json!({"offer": "basic"})).ok()["used"], true);
    admin.put("/offers/other", offer(json!({}))).ok();
    assert_eq!(admin.put("/vouchers/gift", json!({"offer": "other"})).code(), "not_allowed");
}

#[test]
fn invoice_numbers_never_gap_or_repeat() {
    let (_app, admin) = shop();
    let set = |prefix: &str, first: i64| {
        admin.put("/settings/invoice-numbers", json!({"prefix": prefix, "first_value": first}))
    };
    let issue = || invoices(&admin, &subscribe(&admin, json!({})), "number")[0].clone();
    set("A-", 900).ok();
    assert_eq!(set("A-", 500).ok()["next_number"], "A-000500");
    assert_eq!(issue(), "A-000500");
    for (prefix, first) in [("A-", 499), ("A-", 502), ("a-", 500), ("B-", 0)] {
        assert_eq!(fault(set(prefix, first)), "invalid first_value", "{prefix}{first}");
    }
    assert_eq!((fault(set("A1", 1)), fault(set("CN-", 1))), ("invalid prefix".into(), "invalid prefix".into()));
    set("A-", 500).ok();
    assert_eq!(issue(), "A-000501");
    set("B-", 1).ok();
    assert_eq!(issue(), "B-000001");
    assert_eq!(fault(set("A-", 503)), "invalid first_value");
    set("A-", 502).ok();
    assert_eq!(issue(), "A-000502");
}
