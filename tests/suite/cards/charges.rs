//! Charges and captures, and every way in which their answers can go astray.

use chrono::TimeDelta;
use serde_json::json;
use tenure::{gateway::Gateway, wall_clock};

use super::Shop;
use crate::support::stripe::{Fault, KEY};

const CHARGE: &str = "POST /v1/payment_intents";

/// Paid for January, with February's invoice next.
fn subscribed() -> (Shop, String) {
    let shop = Shop::open();
    let card = shop.stripe.card();
    shop.subscribe(&card);
    (shop, card)
}

#[test]
fn a_card_is_charged_each_period_and_staff_see_which() {
    let (shop, _) = subscribed();
    shop.go_to("2027-02-01");
    assert_eq!(shop.stripe.collected(), [3000, 3000]);
    let method = &shop.subscription()["payment_method"];
    assert_eq!([&method["brand"], &method["last4"], &method["expires_on"]], ["visa", "4242", "2032-01-01"]);
    assert_eq!(shop.invoice(1)["payments"][0]["reference"], shop.stripe.payments()[1]["id"]);
    shop.hear();
    assert_eq!((shop.events("payment_captured"), shop.troubles()), (2, vec![]));
}

#[test]
fn a_token_may_name_the_customer_the_card_or_both() {
    let shop = Shop::open();
    let card = shop.stripe.card();
    let customer = shop.stripe.state().account.get(&card)["customer"].as_str().unwrap().to_owned();
    for token in [customer.clone(), format!("{customer}/{card}")] {
        assert_eq!(shop.subscribe(&token)["status"], "active");
    }
    for token in ["pm_unknown", "cus_unknown", "../../v1/refunds?x=1"] {
        assert_ne!(shop.subscribe(token)["status"], "active");
    }
    assert_eq!((shop.stripe.collected().len(), shop.troubles()), (2, vec![]));
}

#[test]
fn amounts_go_in_stripes_units() {
    for (currency, price, sent) in [("JPY", "500", 500), ("ISK", "900", 90_000), ("UGX", "4000", 400_000)] {
        let shop = Shop::selling(json!({"currency": currency, "price": price}));
        shop.subscribe(&shop.stripe.card());
        shop.api.post("/invoices/INV-000001/actions/refund", json!({})).ok();
        assert_eq!(shop.stripe.collected(), [sent]);
        assert_eq!(shop.stripe.state().account.all("refund")[0]["amount"], sent);
    }
}

#[test]
fn a_decline_is_retried_unless_the_card_is_stolen() {
    for (code, decline, is_retried) in [("insufficient_funds", "declined", true), ("stolen_card", "fraud", false)] {
        let (shop, card) = subscribed();
        shop.stripe.decline(&card, code);
        shop.go_to("2027-02-01");
        assert_eq!(shop.invoice(1)["payments"][0]["decline"], decline);
        assert_eq!(shop.subscription()["standing"], "grace");
        shop.stripe.state().account.declines.clear();
        shop.go_to("2027-02-07");
        shop.hear();
        assert_eq!(shop.invoice(1)["status"] == "paid", is_retried);
    }
}

#[test]
fn an_unknown_outcome_is_no_decline_and_is_charged_once() {
    for fault in [Fault::RequestLost, Fault::AnswerLost, Fault::ErrorAfterActing] {
        let (shop, _) = subscribed();
        shop.stripe.state().faults.push_back(fault);
        shop.go_to("2027-02-01");
        assert_eq!(shop.payments(1), ["pending"], "{fault:?}");
        assert_eq!(shop.subscription()["standing"], "good");
        for action in ["pay", "void", "record_payment"] {
            assert_eq!(
                shop.api.post(&format!("/invoices/INV-000002/actions/{action}"), json!({})).code(),
                "not_allowed"
            );
        }
        shop.work();
        assert_eq!(shop.payments(1), ["captured"], "{fault:?}");
        assert_eq!((shop.stripe.collected().len(), shop.troubles()), (2, vec![]));
    }
}

#[test]
fn a_payment_in_flight_holds_the_day_and_its_answer_resumes_it() {
    let (shop, _) = subscribed();
    shop.stripe.state().faults.push_back(Fault::AnswerLost);
    shop.go_to("2027-02-01");
    shop.set_date("2027-03-05".parse().unwrap());
    assert!(shop.invoice(2).is_null());
    shop.work();
    assert_eq!([&shop.invoice(1)["payments"][0]["date"], &shop.invoice(2)["date"]], ["2027-02-01", "2027-03-01"]);
    assert_eq!(shop.stripe.collected().len(), 3);
}

#[test]
fn after_a_day_a_charge_is_looked_up_and_never_sent_again() {
    for is_detached in [false, true] {
        let (shop, card) = subscribed();
        shop.stripe.state().faults.push_back(Fault::AnswerLost);
        shop.go_to("2027-02-01");
        shop.age_jobs(TimeDelta::hours(30));
        shop.stripe.state().answers.clear();
        if is_detached {
            shop.stripe.state().account.get(&card)["customer"].take();
        }
        shop.work();
        assert_eq!(shop.payments(1), ["captured"]);
        assert_eq!(shop.stripe.count(CHARGE), 2);
    }
}

#[test]
fn a_replayed_error_is_waited_out_and_then_a_new_attempt_is_made_with_no_grace() {
    let (shop, _) = subscribed();
    shop.stripe.state().faults.push_back(Fault::ErrorBeforeActing);
    shop.go_to("2027-02-01");
    shop.work();
    assert_eq!(shop.payments(1), ["pending"]);
    let sent = shop.stripe.count(CHARGE);
    shop.age_jobs(TimeDelta::minutes(23 * 60 + 30));
    shop.work();
    assert_eq!((shop.payments(1), shop.stripe.count(CHARGE)), (vec!["pending".to_owned()], sent));
    shop.age_jobs(TimeDelta::hours(25));
    shop.set_date("2027-02-02".parse().unwrap());
    shop.work();
    assert_eq!(shop.payments(1), ["failed", "captured"]);
    assert_eq!(shop.invoice(1)["payments"][0]["decline"], "never_made");
    assert_eq!((shop.stripe.collected().len(), shop.events("grace_began")), (2, 0));
}

#[test]
fn too_many_requests_is_waited_out() {
    let shop = Shop::open();
    shop.stripe.state().faults.extend([Fault::TooManyRequests; 2]);
    assert_eq!(shop.subscribe(&shop.stripe.card())["status"], "active");
    assert_eq!((shop.stripe.count(CHARGE), shop.stripe.collected()), (3, vec![3000]));
}

#[test]
fn a_revoked_key_declines_nobody_and_is_not_quoted() {
    let (shop, _) = subscribed();
    shop.stripe.state().key_is_revoked = true;
    shop.go_to("2027-02-01");
    assert_eq!(shop.payments(1), ["pending"]);
    let trouble = shop.troubles().remove(0);
    assert!(trouble.contains("the key is wrong") && !trouble.contains(KEY), "{trouble}");
    shop.stripe.state().key_is_revoked = false;
    shop.work();
    assert_eq!(shop.payments(1), ["captured"]);
}

#[test]
fn an_authorization_is_captured_the_next_day_though_the_answer_is_lost() {
    let shop = Shop::selling(json!({"capture": "batch"}));
    shop.subscribe(&shop.stripe.card());
    shop.hear();
    assert_eq!((shop.payments(0), shop.stripe.collected()), (vec!["authorized".to_owned()], vec![]));
    shop.stripe.state().faults.push_back(Fault::AnswerLost);
    shop.go_to("2027-01-02");
    shop.work();
    shop.hear();
    assert_eq!((shop.payments(0), shop.stripe.collected()), (vec!["captured".to_owned()], vec![3000]));
}

#[test]
fn a_lapsed_authorization_opens_the_invoice_and_is_charged_afresh() {
    for is_reported in [false, true] {
        let shop = Shop::selling(json!({"capture": "batch"}));
        shop.subscribe(&shop.stripe.card());
        let payment = shop.stripe.payments().remove(0);
        shop.stripe.state().account.set_status(payment["id"].as_str().unwrap(), "canceled");
        if is_reported {
            shop.hear();
            assert_eq!(shop.invoice(0)["status"], "open");
        }
        shop.go_to("2027-01-08");
        shop.hear();
        assert_eq!(shop.payments(0), ["failed", "captured"]);
        assert_eq!((shop.stripe.collected(), shop.events("capture_failed")), (vec![3000], 1));
    }
}

#[test]
fn an_amount_under_the_minimum_waits_for_the_next_invoice() {
    // In the second, the account settles in a currency whose minimum is higher.
    for (price, least, collected) in [("0.30", 50, 60), ("0.60", 100, 120)] {
        let shop = Shop::selling(json!({"price": price}));
        shop.stripe.state().account.least_amount = least;
        assert_eq!(shop.subscribe(&shop.stripe.card())["status"], "active");
        shop.go_to("2027-01-31");
        assert_eq!([&shop.subscription()["standing"], &shop.invoice(0)["status"]], ["good", "open"]);
        shop.go_to("2027-02-01");
        assert_eq!([&shop.invoice(0)["status"], &shop.invoice(1)["status"]], ["paid", "paid"]);
        assert_eq!((shop.stripe.collected(), shop.events("grace_began")), (vec![collected], 0));
        assert_eq!(shop.emails(), ["receipt", "receipt"]);
    }
}

#[test]
fn a_billing_run_charges_each_of_many_once() {
    let shop = Shop::open();
    (0..20).for_each(|_| drop(shop.subscribe(&shop.stripe.card())));
    shop.stripe.state().faults.extend([Fault::AnswerLost, Fault::RequestLost, Fault::TooManyRequests].repeat(3));
    shop.go_to("2027-02-01");
    shop.work();
    shop.work();
    let since = wall_clock::now() - TimeDelta::hours(1);
    let listed = shop.app.app.stripe.as_ref().unwrap().payments_since(since).unwrap();
    let invoices: std::collections::HashSet<_> = listed.iter().map(|payment| &payment.invoice_number).collect();
    assert_eq!((listed.len(), invoices.len(), shop.troubles()), (40, 40, vec![]));
}
