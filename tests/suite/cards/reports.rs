//! Refunds, disputes and late money, which Stripe reports by webhooks that come twice and out of order.

use chrono::TimeDelta;
use serde_json::json;

use super::{Shop, column};
use crate::support::stripe::{Fault, WEBHOOK_SECRET, send_event};

/// With the id of the payment of its first invoice.
fn paid() -> (Shop, String) {
    let shop = Shop::open();
    shop.subscribe(&shop.stripe.card());
    let payment = shop.stripe.payments()[0]["id"].as_str().unwrap().to_owned();
    (shop, payment)
}

fn documents(shop: &Shop, field: &str) -> Vec<String> {
    column(&shop.invoice(0)["adjustments"], field)
}

fn end_refund(shop: &Shop, status: &str) {
    let refund = shop.stripe.state().account.all("refund").remove(0);
    shop.stripe.state().account.set_status(refund["id"].as_str().unwrap(), status);
}

#[test]
fn a_refund_is_made_once_however_late_its_answer() {
    for hours in [0, 30] {
        let (shop, _) = paid();
        shop.stripe.state().faults.push_back(Fault::AnswerLost);
        shop.api.post("/invoices/INV-000001/actions/refund", json!({"amount": "10.00"})).ok();
        assert_eq!(documents(&shop, "state"), ["pending"]);
        shop.age_jobs(TimeDelta::hours(hours));
        shop.stripe.state().answers.clear();
        shop.work();
        assert_eq!(documents(&shop, "state"), ["done"]);
        assert_eq!(shop.stripe.state().account.all("refund").len(), 1);
    }
}

#[test]
fn a_pending_refund_counts_and_is_reversed_once_if_it_fails() {
    let (shop, _) = paid();
    shop.stripe.state().account.refunds_stay_pending = true;
    shop.api.post("/invoices/INV-000001/actions/refund", json!({"amount": "20.00"})).ok();
    shop.hear();
    assert_eq!(documents(&shop, "state"), ["pending"]);
    assert_eq!(shop.api.post("/invoices/INV-000001/actions/refund", json!({"amount": "20.00"})).code(), "invalid");
    end_refund(&shop, "failed");
    // Its last webhook is lost.
    shop.work();
    assert_eq!(documents(&shop, "kind"), ["refund", "refund_reversal"]);
    shop.hear();
    assert_eq!((shop.invoice(0)["refunded"].as_str(), shop.events("refund_failed")), (Some("0.00"), 1));
    shop.api.post("/invoices/INV-000001/actions/refund", json!({"amount": "30.00"})).ok();
}

#[test]
fn a_refund_that_had_succeeded_can_fail() {
    let (shop, _) = paid();
    shop.api.post("/invoices/INV-000001/actions/refund", json!({})).ok();
    end_refund(&shop, "failed");
    shop.hear();
    assert_eq!(documents(&shop, "kind"), ["refund", "refund_reversal"]);
}

#[test]
fn a_dispute_is_a_chargeback_that_waits_for_nobody_and_a_win_revives_nothing() {
    let (shop, payment) = paid();
    shop.api.put("/approval-rules/all", json!({"name": "All", "on": "chargeback", "steps": ["finance"]})).ok();
    let dispute = shop.stripe.state().account.dispute(&payment, "warning_needs_response");
    shop.hear();
    assert_eq!(shop.payments(0), ["captured"]);
    shop.stripe.state().account.set_status(&dispute, "needs_response");
    shop.hear();
    assert_eq!(shop.payments(0), ["charged_back"]);
    assert_eq!(shop.subscription()["end_reason"], "chargeback");
    shop.stripe.state().account.set_status(&dispute, "won");
    shop.hear();
    shop.hear();
    assert_eq!(shop.payments(0), ["captured"]);
    assert_eq!(shop.subscription()["end_reason"], "chargeback");
    assert_eq!((shop.events("charged_back"), shop.events("dispute_won")), (1, 1));
}

#[test]
fn a_dispute_may_be_heard_of_before_its_payment() {
    let shop = Shop::open();
    shop.stripe.state().faults.push_back(Fault::AnswerLost);
    shop.subscribe(&shop.stripe.card());
    let payment = shop.stripe.payments().remove(0);
    shop.stripe.state().account.events.clear();
    shop.stripe.state().account.dispute(payment["id"].as_str().unwrap(), "lost");
    shop.hear();
    assert_eq!((shop.payments(0), shop.troubles()), (vec!["charged_back".to_owned()], vec![]));
}

#[test]
fn money_for_an_invoice_that_is_no_longer_open_goes_to_the_balance() {
    let shop = Shop::open();
    let card = shop.stripe.card();
    shop.stripe.decline(&card, "generic_decline");
    shop.subscribe(&card);
    shop.api.post("/invoices/INV-000001/actions/record_payment", json!({})).ok();
    let payment = shop.stripe.payments().remove(0);
    shop.stripe.state().account.set_status(payment["id"].as_str().unwrap(), "succeeded");
    shop.hear();
    assert_eq!((shop.subscription()["credit_balance"].as_str(), shop.events("unexpected_payment")), (Some("30.00"), 1));
}

#[test]
fn another_installations_payment_is_left_alone() {
    let shop = Shop::open();
    shop.stripe.state().faults.push_back(Fault::ErrorBeforeActing);
    shop.subscribe(&shop.stripe.card());
    let metadata = json!({"tenure_installation": "other", "tenure_chain": "1", "tenure_attempt": "1"});
    let theirs = json!({"amount": 3000, "currency": "eur", "metadata": metadata});
    let id = shop.stripe.state().account.add("payment_intent", "pi", theirs);
    shop.stripe.state().account.set_status(&id, "succeeded");
    shop.hear();
    assert_eq!(shop.payments(0), ["pending"]);
}

#[test]
fn an_event_needs_a_fresh_signature_and_is_never_taken_at_its_word() {
    let (shop, payment) = paid();
    let dispute = shop.stripe.state().account.dispute(&payment, "lost");
    let event = shop.stripe.state().account.events.pop().unwrap();
    assert_eq!(send_event(&shop.app.url, &event, "whsec_other", 0).code(), "forbidden");
    assert_eq!(send_event(&shop.app.url, &event, WEBHOOK_SECRET, 400).code(), "forbidden");
    assert_eq!(shop.api.post("/stripe/events", event.clone()).code(), "forbidden");
    shop.work();
    shop.stripe.state().account.set_status(&dispute, "warning_closed");
    for event in [event, json!({"data": {"object": {"object": "payout", "id": "po_1"}}}), json!([])] {
        assert_eq!(send_event(&shop.app.url, &event, WEBHOOK_SECRET, 0).status, 204);
    }
    shop.work();
    assert_eq!((shop.payments(0), shop.troubles()), (vec!["captured".to_owned()], vec![]));
}
