use serde_json::json;
use tenure::actor::Role;

use super::Shop;

/// A start, a pause of 30 days, 4 days of grace, an upgrade, and a change and a cancel still to come.
fn story() -> Shop {
    let shop = Shop::open();
    let first = shop.subscribe(json!({ "lines": [{ "product": "seat", "quantity": 2 }] }));
    shop.on("2027-04-11");
    shop.act(&first, "pause", json!({ "when": "now", "reason": "seasonal", "note": "Office <move>" }));
    shop.on("2027-05-11");
    shop.act(&first, "resume", json!({}));
    shop.card("good", "declined");
    shop.on("2027-06-05");
    shop.act(&first, "change_payment_method", json!({ "payment_method": { "kind": "card", "token": "new" } }));
    shop.on("2027-07-16");
    let third = shop.act("S-100002", "change_offer", json!({ "offer": "pro" }));
    shop.act(
        &third,
        "amend_line",
        json!({ "line": "seat", "quantity": 5, "activate": true, "effective": "2027-09-01" }),
    );
    shop.act(&third, "cancel", json!({ "when": "2027-10-01" }));
    shop
}

fn share(place: &str) -> f64 {
    place.trim_end_matches('%').parse().unwrap()
}

#[test]
fn any_entry_shows_the_whole_chain_and_why_each_entry_ended() {
    let shop = story();
    let page = shop.app.portal(Role::Viewer).get("/subscriptions/s-100001/lifecycle");
    assert_eq!(
        page.text(".page-lede"),
        "Acme Ltd has had 3 entries since 1 Jan 2027, with one pause and one grace spell."
    );
    assert_eq!(page.texts(".entries h2"), ["Purchase", "Payment method change", "Upgrade"]);
    assert_eq!(
        page.texts("#entry-2 .entry-facts dd"),
        [
            "5 Jun 2027",
            "15 Jul 2027",
            "Basic",
            "O-100002",
            "S-100001",
            "Card",
            "2 × Seat seat",
            "Replaced: the customer kept access. Upgrade. It continues as S-100003."
        ]
    );
    assert_eq!(page.attr(".entry[aria-current]", "id"), "entry-3");
    let paused = page.texts("#entry-1 .events li[data-family=resting] small").join(" ");
    assert!(paused.starts_with("Why: Seasonal · Active → Paused") && paused.contains("Office <move>"), "{paused}");
    assert_eq!(
        page.texts(".is-coming div"),
        [
            "To come: Renews for €90.00",
            "To come: Changes with O-100004 Seat, quantity: 1 → 5",
            "To come: Cancels Other"
        ]
    );
}

#[test]
fn the_band_is_to_scale() {
    let shop = story();
    let page = shop.app.portal(Role::Viewer).get("/subscriptions/S-100003/lifecycle");
    assert_eq!(page.texts(".band-spell title"), ["Paused, 11 Apr – 10 May 2027", "Grace, 1 Jun – 4 Jun 2027"]);
    let day = share(&page.attr(".band-today line", "x1")) / 196.0;
    let days = |selector, name| {
        page.attrs(selector, name).iter().map(|it| (share(it) / day).round() as i64).collect::<Vec<_>>()
    };
    assert_eq!((days(".band-spell rect", "x"), days(".band-spell rect", "width")), (vec![100, 151], vec![30, 4]));
    assert_eq!((days(".band-served", "x"), days(".band-served", "width")), (vec![0, 130, 155], vec![100, 21, 41]));
    assert_eq!((days(".band-entry rect", "width"), days(".band-ahead", "x2")), (vec![155, 41, 77], vec![273]));
}

#[test]
fn every_invoice_item_leads_to_its_cause() {
    let shop = story();
    let page = shop.app.portal(Role::Viewer).get("/subscriptions/S-100003/lifecycle");
    let renewals =
        |months: &[&str]| months.iter().map(|month| format!("Renewal of 1 {month} 2027")).collect::<Vec<_>>();
    let others = |causes: &[&str]| causes.iter().map(ToString::to_string).collect::<Vec<_>>();
    let expected = [
        others(&["O-100001"]),
        renewals(&["Feb", "Mar", "Apr"]),
        others(&["Paused", "Resumed"]),
        renewals(&["Jun", "Jul"]),
        others(&["O-100003", "O-100003"]),
    ];
    assert_eq!(page.texts(".event-item a"), expected.concat());
    for address in page.attrs(".event-item a", "href") {
        assert!(address.starts_with("/orders/O-") || page.has(&address), "{address}");
    }
}

#[test]
fn as_of_shows_a_past_day_and_refuses_one_to_come() {
    let shop = story();
    shop.offer("basic", "99.00", json!({}));
    let mut portal = shop.app.portal(Role::Viewer);
    let page = portal.get("/subscriptions/S-100003/lifecycle");
    let paused = portal.submit(&page, ".as-of", &[("as_of", "2027-04-11")]);
    assert_eq!((paused.text(".then .badge"), paused.text(".then .mark")), ("Paused".to_owned(), "Off".to_owned()));
    assert_eq!(paused.texts(".then tbody tr > *"), ["Seat", "Active", "2", "€30.00"]);
    assert_eq!(paused.attr(".entry[aria-current]", "id"), "entry-1");
    assert!(
        portal
            .submit(&page, ".as-of", &[("as_of", "2026-12-31")])
            .text("figcaption")
            .contains("nothing had been recorded")
    );
    let ahead = portal.submit(&page, ".as-of", &[("as_of", "2027-07-17")]);
    assert_eq!((ahead.status, ahead.attr("#as-of", "value")), (422, "2027-07-17".to_owned()));

    let then = shop.api.get("/subscriptions/S-100001/as-of?date=2027-06-05").ok();
    assert_eq!((&then["current"], &then["entries"][0]["status"]), (&json!("S-100002"), &json!("replaced")));
    assert_eq!((&then["entries"][1]["entitled"], &then["entries"][1]["mrr"]), (&json!(true), &json!("60.00")));
    for (path, code) in [
        ("S-100001/as-of?date=2027-07-17", "invalid"),
        ("S-100001/as-of?date=x", "invalid"),
        ("S-9/as-of", "not_found"),
    ] {
        assert_eq!(shop.api.get(&format!("/subscriptions/{path}")).code(), code);
    }
}
