use serde_json::json;
use tenure::{actor::Role, lifecycle::Status};

use super::shop::{Shop, confirm, dialog, preview};

#[test]
fn the_sentence_says_where_it_stands_and_what_comes_next() {
    let shop = Shop::open();
    let mut portal = shop.app.portal(Role::Viewer);
    let sentences = [
        (Status::Active, "Active. Renews on 1 Feb 2027 for €60.00."),
        (Status::PendingCancel, "Active. Cancels on 1 Feb 2027."),
        (Status::PendingActivation, "Not started yet. Starts on 1 Mar 2027, with an invoice for €60.00."),
        (Status::Grace, "In grace: €6.00 is unpaid, and service goes on. The card is tried again on 2 Jan 2027."),
        (Status::Deactivated, "Deactivated on 1 Jan 2027. Reason: Other."),
    ];
    for (status, sentence) in sentences {
        assert_eq!(portal.get(&format!("/subscriptions/{}", shop.one_in(status))).text(".page-lede"), sentence);
    }
}

#[test]
fn an_open_amendment_shows_as_before_and_after_and_a_scheduled_one_can_be_taken_back() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    let address = format!("/subscriptions/{number}");
    shop.act(&number, "amend_line", json!({"line": "seat", "quantity": 5}));
    assert_eq!(portal.get(&address).texts(".amendment tbody :is(th, td)"), ["Seat, quantity", "2", "5"]);
    shop.act(&number, "activate", json!({"effective": "2027-03-01"}));
    let page = portal.get(&address);
    assert_eq!(page.text(".scheduled a b"), "Seat, quantity: 2 → 5");
    assert_eq!(page.texts("[aria-labelledby=upcoming] td.amount"), ["€60.00", "€96.00", "€96.00"]);
    let undo = portal.get(&page.attr(".scheduled .button", "href"));
    assert!(!confirm(&mut portal, &undo).has(".scheduled"));
}

#[test]
fn an_old_subscription_shows_its_latest_invoices_and_leads_to_all_the_rest() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({"start_date": "2022-01-01"})), shop.app.portal(Role::Viewer));
    let mut all: Vec<String> =
        shop.list(&number, "invoices").iter().map(|it| it["number"].as_str().unwrap().into()).collect();
    all.reverse();
    let page = portal.get(&format!("/subscriptions/{number}"));
    assert_eq!((page.attrs("[data-invoice]", "data-invoice"), all.len()), (all[..5].to_vec(), 61));
    let first = portal.get(&page.attr("[aria-labelledby=invoices] .link", "href"));
    let second = portal.get(&first.attr("[rel=next]", "href"));
    assert!(!second.has("[rel=next]"));
    assert_eq!([first, second].map(|page| page.attrs("[data-invoice]", "data-invoice")).concat(), all);
    for list in ["history", "emails"] {
        let rest = portal.get(&page.attr(&format!("[aria-labelledby={list}] .link"), "href"));
        assert_eq!(rest.texts(".chain-list li").len(), 50);
    }
}

#[test]
fn notes_follow_the_chain_and_only_their_author_or_an_admin_deletes_them() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    let page = portal.get(&format!("/subscriptions/{number}"));
    for _ in 0..2 {
        portal.submit(&page, ".note-form", &[("text", "Call after 10")]);
    }
    let long = "x".repeat(4001);
    assert_eq!(portal.submit(&page, ".note-form", &[("text", &long)]).text("[name=text]"), long);
    let later = super::shop::number(&shop.act(&number, "change_offer", json!({"offer": "pro"})));
    let theirs = shop.admin.post(&format!("/subscriptions/{later}/notes"), json!({"text": " Big account "})).ok();
    let page = portal.get(&format!("/subscriptions/{later}"));
    assert_eq!(page.texts(".notes p"), ["Big account", "Call after 10"]);

    let path = format!("/subscriptions/{later}/notes/{}", theirs["id"]);
    assert_eq!(shop.agent.send("DELETE", &path, &[], "").code(), "not_allowed");
    let elsewhere = path.replace(&later, &shop.subscribe(json!({})));
    assert_eq!(shop.admin.send("DELETE", &elsewhere, &[], "").code(), "not_found");
    assert_eq!(portal.submit(&page, ".notes form", &[]).texts(".notes p"), ["Big account"]);
    assert_eq!(shop.list(&number, "notes")[0]["author"], "admin@example.com");
    assert_eq!(shop.admin.send("DELETE", &path, &[], "").status, 204);
    assert!(shop.list(&number, "notes").is_empty());
}

#[test]
fn text_stays_text() {
    const MARKUP: &str = r#""'><marquee id=x>{} [{order}] 🦀"#;
    let shop = Shop::open();
    shop.admin.put("/customers/acme", json!({"name": MARKUP})).ok();
    shop.admin.put("/products/seat", json!({"name": MARKUP, "required_attributes": [MARKUP]})).ok();
    shop.admin.put("/reasons/other", json!({"name": MARKUP})).ok();
    let lines = json!([{"product": "seat", "attributes": {MARKUP: MARKUP}}]);
    let number =
        shop.subscribe(json!({"name": MARKUP, "po_number": MARKUP, "access_points": [MARKUP], "lines": lines}));
    shop.agent.post(&format!("/subscriptions/{number}/notes"), json!({"text": MARKUP})).ok();
    let mut portal = shop.app.portal(Role::Agent);
    let page = dialog(&mut portal, &number, "add_charge");
    let page = preview(&mut portal, &page, &[("amount", "1"), ("description", MARKUP)]);
    let mut pages = vec![confirm(&mut portal, &page), page, portal.get("/subscriptions/new")];
    pages.extend(
        ["edit", "amend_line", "change_offer", "cancel", "preview"].map(|action| dialog(&mut portal, &number, action)),
    );
    for page in &pages {
        assert!(!page.has("marquee") && page.text("body").contains(MARKUP), "{}", page.path);
    }
    let amend = preview(&mut portal, &pages[4], &[(&format!("attributes.{MARKUP}"), "new")]);
    confirm(&mut portal, &amend);
    assert_eq!(shop.get(&number)["lines"][0]["attributes"], json!({MARKUP: "new"}));
    let nul = portal.submit(&pages[3], "#action", &[("name", "a\u{7}b")]);
    assert_eq!(nul.attrs("[aria-invalid]", "name"), ["name"]);
}

#[test]
fn the_banner_moves_the_date_and_says_what_was_billed() {
    let shop = Shop::open();
    let (number, mut portal) = (shop.subscribe(json!({})), shop.app.portal(Role::Agent));
    shop.subscribe(json!({"payment_method": {"kind": "invoice", "net_days": 90}}));
    let page = portal.get(&format!("/subscriptions/{number}"));
    let after = portal.submit(&page, ".sandbox form", &[("today", "2027-03-01")]);
    assert_eq!(after.text(".flash"), "Today is 1 Mar 2027. Billed 4 invoices for €240.00; 2 not yet paid.");
    assert_eq!(after.path, page.path);
    assert_eq!(portal.submit(&after, ".sandbox form", &[]).text(".flash"), "Today is 1 Mar 2027. Nothing was billed.");
    let back = portal.submit(&page, ".sandbox form", &[("today", "2027-01-01")]);
    assert!(back.status == 422 && back.text("main").contains("only moves forward"));
}
