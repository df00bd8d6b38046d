//! What a customer does by a link.

use serde_json::json;
use tenure::{
    actor::Role,
    service::{links, mail},
    store::{mail::outbox, rows::Sql},
    wall_clock,
};

use super::{Shop, column, stock};
use crate::support::{Page, TestApp, stripe::Fault};

const CARD_LINK: &str = "/subscriptions/S-100001/card-link";

impl Shop {
    /// The path of a new link.
    fn link(&self, route: &str) -> String {
        self.api.post(route, json!({})).ok()["url"].as_str().unwrap().replace(&self.app.url, "")
    }

    /// Follows a link as far as the hosted page, and gives that checkout's id.
    #[track_caller]
    fn leave_for_stripe(&self, link: &str) -> String {
        let mut customer = self.app.stranger();
        let page = customer.get(link);
        let left = customer.submit(&page, "form", &[]);
        assert_eq!(left.status, 303, "{}", left.text("main"));
        left.header("location").strip_prefix("https://checkout.invalid/").unwrap().to_owned()
    }

    fn finish_at_stripe(&self, checkout: &str, last4: &str) -> String {
        self.stripe.state().account.complete_checkout(checkout, last4).replace(&self.app.url, "")
    }

    fn finish_and_return(&self, checkout: &str) -> Page {
        self.app.stranger().get(&self.finish_at_stripe(checkout, "1111"))
    }
}

/// February's invoice, INV-000002, has failed with `code`. The card works again.
fn in_grace(code: &str) -> Shop {
    let shop = Shop::open();
    let card = shop.stripe.card();
    shop.subscribe(&card);
    shop.stripe.decline(&card, code);
    shop.go_to("2027-02-01");
    shop.stripe.state().account.declines.clear();
    shop
}

#[test]
fn a_draft_gets_its_card_by_link_and_is_then_activated() {
    let shop = Shop::open();
    shop.api.post("/subscriptions", json!({"customer": "acme", "offer": "basic"})).ok();
    let back = shop.finish_and_return(&shop.leave_for_stripe(&shop.link(CARD_LINK)));
    assert_eq!(back.text("h1"), "Your card is saved");
    assert_eq!(shop.subscription()["payment_method"]["last4"], "1111");
    shop.api.post("/subscriptions/S-100001/actions/activate", json!({})).ok();
    assert_eq!((shop.subscription()["status"].as_str(), shop.stripe.collected()), (Some("active"), vec![3000]));
}

#[test]
fn a_new_card_replaces_the_old_in_place_and_pays_what_is_open() {
    let shop = in_grace("expired_card");
    let link = shop.link(CARD_LINK);
    assert!(shop.app.stranger().get(&link).text("form").contains("€30.00"));
    shop.finish_at_stripe(&shop.leave_for_stripe(&link), "1111");
    shop.hear();
    let subscription = shop.subscription();
    assert_eq!([&subscription["standing"], &subscription["payment_method"]["last4"]], ["good", "1111"]);
    assert!(subscription["replaced_by"].is_null());
    assert_eq!((shop.stripe.collected().len(), shop.events("card_updated")), (2, 1));
}

#[test]
fn an_earlier_card_that_is_heard_of_later_does_not_come_back() {
    let shop = in_grace("expired_card");
    let link = shop.link(CARD_LINK);
    shop.finish_at_stripe(&shop.leave_for_stripe(&link), "9999");
    shop.finish_and_return(&shop.leave_for_stripe(&link));
    shop.hear();
    assert_eq!(shop.subscription()["payment_method"]["last4"], "1111");
}

#[test]
fn the_customer_passes_three_d_secure_by_link() {
    let shop = in_grace("authentication_required");
    shop.go_to("2027-02-05");
    shop.hear();
    assert_eq!(shop.payments(1), ["requires_action"]);
    assert!(shop.emails().contains(&"authenticate".to_owned()));
    let link = shop.link("/invoices/INV-000002/payment-link");
    assert_eq!(shop.app.stranger().get(&link).text("h1"), "Confirm your payment");
    assert_eq!(shop.finish_and_return(&shop.leave_for_stripe(&link)).text("h1"), "Invoice INV-000002 is paid");
    shop.hear();
    assert_eq!(shop.payments(1), ["failed", "captured"]);
    assert_eq!(column(&json!(shop.stripe.payments()), "status"), ["succeeded", "canceled", "succeeded"]);
    assert_eq!((shop.subscription()["standing"].as_str(), shop.troubles()), (Some("good"), vec![]));
}

#[test]
fn a_payment_by_link_is_released_if_the_clock_was_first() {
    let shop = in_grace("insufficient_funds");
    let checkout = shop.leave_for_stripe(&shop.link("/invoices/INV-000002/payment-link"));
    shop.go_to("2027-02-07");
    assert_eq!(shop.finish_and_return(&checkout).text("h1"), "Invoice INV-000002 is paid");
    shop.hear();
    assert_eq!(shop.stripe.payments().pop().unwrap()["status"], "canceled");
    assert_eq!((shop.stripe.collected().len(), shop.subscription()["credit_balance"].as_str()), (2, Some("0.00")));
}

#[test]
fn a_payment_by_link_waits_for_a_try_in_flight_and_is_taken_only_if_that_fails() {
    for other_try_succeeds in [true, false] {
        let shop = in_grace("insufficient_funds");
        let checkout = shop.leave_for_stripe(&shop.link("/invoices/INV-000002/payment-link"));
        let other = shop.stripe.card();
        if !other_try_succeeds {
            shop.stripe.decline(&other, "insufficient_funds");
        }
        shop.stripe.state().faults.push_back(Fault::AnswerLost);
        shop.api.post("/invoices/INV-000002/actions/pay", json!({"token": other})).ok();
        assert_eq!(shop.finish_and_return(&checkout).text("h1"), "Waiting for the bank");
        shop.work();
        shop.hear();
        assert_eq!((shop.invoice(1)["status"].as_str(), shop.stripe.collected().len()), (Some("paid"), 2));
        assert_eq!(shop.payments(1)[2], if other_try_succeeds { "failed" } else { "captured" });
    }
}

#[test]
fn two_tabs_pay_once_though_no_webhook_comes_and_nobody_returns() {
    let shop = Shop::open();
    shop.subscribe_by(json!({"kind": "transfer"}));
    let link = shop.link("/invoices/INV-000001/payment-link");
    for checkout in [shop.leave_for_stripe(&link), shop.leave_for_stripe(&link)] {
        shop.finish_at_stripe(&checkout, "1111");
    }
    shop.work();
    shop.work();
    assert_eq!(column(&json!(shop.stripe.payments()), "status"), ["succeeded", "canceled"]);
    let subscription = shop.subscription();
    assert_eq!([&subscription["status"], &subscription["payment_method"]["kind"]], ["active", "transfer"]);
    assert_eq!(shop.stripe.state().account.all("customer").len(), 1);
    shop.api.post("/invoices/INV-000001/actions/refund", json!({})).ok();
    assert_eq!(shop.invoice(0)["adjustments"][0]["state"], "done");
}

#[test]
fn a_customer_who_pays_on_invoice_can_choose_to_keep_the_card() {
    let shop = Shop::open();
    shop.subscribe_by(json!({"kind": "invoice"}));
    let (link, mut customer) = (shop.link("/invoices/INV-000001/payment-link"), shop.app.stranger());
    shop.api.post("/invoices/INV-000001/actions/reissue", json!({})).ok();
    let page = customer.get(&link);
    assert_eq!(page.text("h1"), "Pay invoice INV-000002");
    let left = customer.submit(&page, "form", &[("keep_card", "true")]);
    shop.finish_and_return(left.header("location").rsplit('/').next().unwrap());
    shop.go_to("2027-02-01");
    assert_eq!(shop.stripe.collected(), [3000, 3000]);
}

#[test]
fn a_link_never_reaches_a_new_owner() {
    let shop = Shop::open();
    shop.subscribe(&shop.stripe.card());
    let link = shop.link(CARD_LINK);
    let checkout = shop.leave_for_stripe(&link);
    shop.api.put("/customers/other", json!({"name": "Other"})).ok();
    let transfer = json!({"customer": "other", "payment_method": {"kind": "invoice"}});
    shop.api.post("/subscriptions/S-100001/actions/transfer", transfer).ok();
    assert_eq!(shop.finish_and_return(&checkout).text("h1"), "Nothing to do here");
    assert_eq!(shop.api.get("/subscriptions/S-100002").ok()["payment_method"]["kind"], "invoice");
}

#[test]
fn a_link_is_kept_only_as_a_hash_and_ends_when_it_expires_or_is_revoked() {
    let shop = in_grace("expired_card");
    let status = |link: &str| shop.app.stranger().get(link).status;
    let link = shop.link(CARD_LINK);
    let kept =
        shop.app.read(|db| Sql::new("SELECT * FROM customer_links").load(db, |row| row.named::<String>("token_hash")));
    assert!(!link.contains(&kept[0]));
    assert_eq!((status(&link), status(&format!("{link}x")), status(&format!("/pay/{}", kept[0]))), (200, 404, 404));
    shop.app.write(|db| Sql::new("UPDATE customer_links SET expires_at = ?").bind(&wall_clock::now()).execute(db));
    assert_eq!(status(&link), 404);
    assert!(links::forget_expired(&shop.app.app).unwrap() && !links::forget_expired(&shop.app.app).unwrap());

    let link = shop.link("/invoices/INV-000002/payment-link");
    assert_eq!(shop.api.send("DELETE", "/subscriptions/S-100001/links", &[], "").status, 204);
    assert_eq!(status(&link), 404);
    assert_eq!(shop.api.post("/invoices/INV-000001/payment-link", json!({})).code(), "not_allowed");
}

#[test]
fn the_customer_is_told_when_the_hosted_page_cannot_be_opened() {
    let shop = in_grace("expired_card");
    let (link, mut customer) = (shop.link(CARD_LINK), shop.app.stranger());
    let page = customer.get(&link);
    shop.stripe.state().faults.push_back(Fault::RequestLost);
    assert!(customer.submit(&page, "form", &[]).text(".notice").contains("Nothing was charged"));
    (0..10).for_each(|_| drop(shop.leave_for_stripe(&link)));
    assert!(customer.submit(&page, "form", &[]).text(".notice").contains("too often"));
}

#[test]
fn an_agent_copies_a_link_in_the_portal_and_a_sandbox_plays_the_hosted_page() {
    let app = TestApp::sandbox();
    let api = app.api(Role::Admin);
    stock(&api, json!({}));
    let fields =
        json!({"customer": "acme", "offer": "basic", "payment_method": {"kind": "transfer"}, "activate": true});
    api.post("/subscriptions", fields).ok();
    let (mut agent, mut customer) = (app.portal(Role::Agent), app.stranger());
    assert!(agent.get("/subscriptions/S-100001").has(&format!("a[href='{CARD_LINK}']")));
    for (path, outcome) in
        [("/invoices/INV-000001/payment-link", "Invoice INV-000001 is paid"), (CARD_LINK, "Your card is saved")]
    {
        let page = agent.get(path);
        let link = agent.submit(&page, "#make", &[]).text("#link").replace(&app.url, "");
        let page = customer.get(&link);
        assert_eq!(customer.submit(&page, "form", &[]).text("h1"), outcome);
    }
    let page = agent.get(CARD_LINK);
    assert_eq!(agent.submit(&page, "#revoke", &[]).path, "/subscriptions/S-100001");
    assert!(!agent.get(CARD_LINK).has("#revoke"));
}

#[test]
fn an_email_that_asks_for_money_has_a_link_while_it_is_owed() {
    let shop = in_grace("authentication_required");
    let buttons = || -> Vec<_> {
        let queued = shop.app.read(|db| outbox::list(db, None, None, 10));
        queued.iter().rev().filter_map(|it| mail::letter(&shop.app.app, &it.mail).unwrap().button).collect()
    };
    assert_eq!(shop.emails(), ["receipt", "authenticate", "grace"]);
    let [confirm, pay] = &buttons()[..] else { panic!("two of them ask for money") };
    assert_eq!([&confirm.label, &pay.label], ["Confirm the payment", "Pay by card"]);
    shop.finish_and_return(&shop.leave_for_stripe(&confirm.url.replace(&shop.app.url, "")));
    assert_eq!((shop.invoice(1)["status"].as_str(), buttons()), (Some("paid"), vec![]));
}
