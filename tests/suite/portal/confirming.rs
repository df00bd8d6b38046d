//! Nothing is done unseen, twice, or without the right.

use serde_json::json;
use tenure::{
    actor::Role,
    lifecycle::{EmailKind, Status},
    mail::Topic,
    store::mail::kinds,
};

use super::shop::{Shop, confirm, dialog, preview};

#[test]
fn an_upgrade_shows_its_arithmetic_and_bills_exactly_that() {
    let shop = Shop::open();
    let number = shop.subscribe(json!({}));
    shop.move_to("2027-01-11");
    let mut portal = shop.app.portal(Role::Agent);
    let page = dialog(&mut portal, &number, "change_offer");

    assert_eq!(
        page.texts(".calculation tr"),
        [
            "Credit for unused Platform 11 Jan – 31 Jan 2027 · €30.00 × 21 ÷ 31 days −€20.32",
            "Credit for unused Seat 11 Jan – 31 Jan 2027 · €20.00 × 21 ÷ 31 days −€13.55",
            "Charge for Platform 11 Jan – 31 Jan 2027 · 1 × €90.00 × 21 ÷ 31 days €60.97",
            "Charge for Seat 11 Jan – 31 Jan 2027 · 2 × €15.00 × 21 ÷ 31 days €20.32",
            "Subtotal €47.42",
            "Tax 20% €9.48",
            "Total due Card, charged now €56.90",
        ]
    );
    assert_eq!(page.texts(".transitions .badge"), ["Active", "Replaced", "Active"]);
    assert_eq!(
        page.texts(".outlook dd")[..3],
        [
            "€144.00 on 1 Feb 2027, up from €60.00",
            "€50.00 to €120.00 +€70.00",
            "“Receipt” to ap@acme.example Email is off here, so it is kept on file and not sent."
        ]
    );
    assert_eq!(page.text("#confirm"), "Change offer and charge €56.90");
    assert_eq!(shop.get(&number)["status"], "active", "a preview saves nothing");

    let after = confirm(&mut portal, &page);
    assert!(after.text(".flash").ends_with("for €56.90 is paid."), "{}", after.text(".flash"));
    assert_eq!(after.path, format!("/subscriptions/{}", shop.get(&number)["replaced_by"].as_str().unwrap()));
    assert_eq!(shop.list(&number, "invoices")[1]["total"], "56.90");
}

#[test]
fn a_preview_that_no_longer_holds_is_shown_again_instead_of_acting() {
    let shop = Shop::open();
    let mut portal = shop.app.portal(Role::Agent);
    type Cause<'a> = (&'a dyn Fn(&str), &'a str);
    let causes: [Cause; 3] = [
        (&|number| drop(shop.act(number, "edit", json!({"name": "Other"}))), "the subscription changed"),
        (&|_| shop.move_to("2027-01-05"), "not what the last preview showed"),
        (
            &|_| drop(shop.admin.put("/customers/acme", json!({"name": "Acme", "tax_rate": "7"})).ok()),
            "not what the last",
        ),
    ];
    for (cause, why) in causes {
        let number = shop.subscribe(json!({}));
        let page = dialog(&mut portal, &number, "change_offer");
        cause(&number);
        let again = portal.submit(&page, "#action", &[("note", "Asked by phone")]);
        assert!(again.text(".dialog-notices").contains(why), "{}", again.text(".dialog-notices"));
        assert_eq!(again.text("[name=note]"), "Asked by phone");
        assert_eq!(shop.get(&number)["status"], "active");
        confirm(&mut portal, &again);
        assert_eq!(shop.get(&number)["status"], "replaced");
    }
}

#[test]
fn what_was_typed_after_the_preview_is_not_confirmed_unseen() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    let page = dialog(&mut portal, &number, "grant_credit");
    let five = portal.submit(&page, "#action", &[("amount", "5")]);
    let fifty = portal.submit(&five, "#action", &[("amount", "50")]);
    assert_eq!([five.text("#confirm"), fifty.text("#confirm")], ["Add €5.00 of credit", "Add €50.00 of credit"]);
    assert_eq!(shop.get(&number)["credit_balance"], "0.00");
    confirm(&mut portal, &fifty);
    assert_eq!(shop.get(&number)["credit_balance"], "50.00");
}

#[test]
fn a_double_click_acts_once_and_both_clicks_arrive_at_the_result() {
    let shop = Shop::open();
    let mut portal = shop.app.portal(Role::Agent);
    for action in ["change_offer", "close", "duplicate", "email"] {
        let number = shop.subscribe(json!({}));
        let page = dialog(&mut portal, &number, action);
        let first = confirm(&mut portal, &page);
        let events = shop.list(&number, "events").len();
        assert_eq!(confirm(&mut portal, &page).path, first.path, "{action}");
        assert_eq!(shop.list(&number, "events").len(), events, "{action}");
    }
}

#[test]
fn posts_at_the_same_moment_make_one_subscription() {
    let shop = Shop::open();
    let mut portal = shop.app.portal(Role::Agent);
    let page = portal.get("/subscriptions/new?customer=acme");
    let page = preview(&mut portal, &page, &[("activate", "true")]);
    let (nonce, seen) = (page.attr("[name=nonce]", "value"), page.attr("[name=seen]", "value"));
    let fields = [("customer", "acme"), ("activate", "true"), ("nonce", &nonce), ("seen", &seen)];
    let paths: Vec<String> = std::thread::scope(|scope| {
        let posts: Vec<_> =
            (0..4).map(|_| scope.spawn(|| portal.clone().post("/subscriptions/new", &fields).path)).collect();
        posts.into_iter().map(|post| post.join().unwrap()).collect()
    });
    let made = shop.admin.get("/subscriptions").ok();
    assert_eq!(made["data"].as_array().unwrap().len(), 1);
    assert_eq!(paths, vec![format!("/subscriptions/{}", made["data"][0]["number"].as_str().unwrap()); 4]);
}

#[test]
fn a_forged_post_is_refused() {
    let shop = Shop::open();
    let (active, paused) = (shop.subscribe(json!({})), shop.one_in(Status::Paused));
    let (mut agent, mut viewer) = (shop.app.portal(Role::Agent), shop.app.portal(Role::Viewer));
    let real = dialog(&mut agent, &active, "close");
    let (nonce, seen) = (real.attr("[name=nonce]", "value"), real.attr("[name=seen]", "value"));
    let stolen = [("nonce", nonce.as_str()), ("seen", &seen)];
    let close = |number| format!("/subscriptions/{number}/actions/close");

    assert_eq!(agent.post(&close(&paused), &[]).status, 409);
    assert_eq!(agent.post(&close(&paused), &stolen).status, 409);
    assert_eq!(agent.get(&close(&paused)).status, 409);
    assert_eq!(viewer.post(&close(&active), &stolen).status, 403);
    assert_eq!(agent.post(&close(&active), &[]).status, 422, "permitted, but never previewed");
    assert_eq!(agent.submit(&real, "#action", &[("csrf", "wrong")]).status, 403);
    assert_eq!(dialog(&mut agent, &active, "refund").status, 404);
    assert_eq!([&shop.get(&active)["status"], &shop.get(&paused)["status"]], ["active", "paused"]);

    let edit = dialog(&mut agent, &active, "edit");
    assert!(edit.text(".is-locked").contains("Locked: it can only change in a draft."));
    agent.submit(&edit, "#action", &[("tax_control", "exempt")]);
    assert_eq!(shop.get(&active)["tax_control"], "standard");
}

#[test]
fn an_action_that_needs_approval_says_so_and_shows_what_approval_would_do() {
    let shop = Shop::open();
    shop.admin.put("/approval-rules/exits", json!({"name": "Exits", "on": "close", "steps": ["finance"]})).ok();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    let page = dialog(&mut portal, &number, "close");
    assert_eq!(page.text("#confirm"), "Ask for approval to close subscription and credit €60.00");
    assert_eq!(page.texts(".transitions .badge"), ["Active", "Closed"]);
    assert!(page.text(".outlook").contains("Needed from finance Exits"));
    let after = confirm(&mut portal, &page);
    assert_eq!(after.text("[aria-labelledby=waiting] b"), "Close subscription waits for finance");
    assert_eq!(shop.get(&number)["status"], "active");
}

#[test]
fn the_preview_says_what_becomes_of_scheduled_changes() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    for (field, value) in [("quantity", json!(5)), ("unit_price", json!("12.00"))] {
        shop.act(
            &number,
            "amend_line",
            json!({"line": "seat", field: value, "activate": true, "effective": "2027-05-01"}),
        );
    }
    let upgrade = dialog(&mut portal, &number, "change_offer").texts("#preview .notice");
    assert!(upgrade[0].ends_with("moves to the new entry, and still applies on 1 May 2027."), "{upgrade:?}");
    assert!(upgrade[1].contains("will fail on 1 May 2027. Its prices were set for Basic"), "{upgrade:?}");
    let close = dialog(&mut portal, &number, "close").texts("#preview .notice");
    assert_eq!(close.iter().filter(|text| text.ends_with("scheduled for 1 May 2027, is canceled.")).count(), 2);
}

#[test]
fn the_preview_promises_no_email_that_is_switched_off() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    assert!(dialog(&mut portal, &number, "cancel").text(".outlook").contains("Emails “Cancellation”"));
    shop.app.write(|db| kinds::set_switches(db, Topic::Customer(EmailKind::Cancel), false, &[]));
    assert!(dialog(&mut portal, &number, "cancel").text(".outlook").contains("Emails None"));
}
