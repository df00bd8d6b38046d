use serde_json::json;
use tenure::{
    actor::Role,
    catalog::Reason,
    store::{Store, catalog},
};

use super::{fault, last_audited, offer, shop};

#[test]
fn what_is_read_can_be_put_back_and_changes_nothing() {
    let (app, admin) = shop();
    for (path, fields) in [
        ("/products/disk", json!({"name": "Disk", "required_attributes": ["region"], "discontinued": true})),
        ("/season-sets/league", json!({"name": "League", "seasons": [{"start": "2027-03-01", "end": "2027-06-01"}]})),
        (
            "/offers/pass",
            json!({"name": "Pass", "currency": "KWD", "interval": "week", "interval_count": 2,
            "prices": [{"product": "seat", "unit_price": "9.995", "default": false}], "reactivation": false,
            "grace_days": 0, "hold_days": null, "retry_days": [], "payment_window_days": 3, "capture": "batch",
            "trial_days": 14, "term_periods": 6, "term_renews": true, "season_set": "league", "tier": -1}),
        ),
        ("/campaigns/half", json!({"name": "Half", "percent_off": "12.5", "periods": 2, "retention": true})),
        ("/vouchers/Gift", json!({"offer": "basic", "campaign": "half"})),
        (
            "/user-statuses/legal",
            json!({"name": "Legal", "statuses": ["draft"], "next": ["legal"], "blocks": ["close"]}),
        ),
        (
            "/approval-rules/big",
            json!({"name": "Big", "on": "write_off", "offers": ["pass"], "currency": "JPY",
            "min_amount": "500", "min_discount_percent": "20", "steps": ["sales", "finance"], "retired": true}),
        ),
        ("/reasons/moved", json!({"name": "Moved away"})),
        ("/customers/zoe", json!({"name": "Zoë", "billing_address": "1 Quay\nCork", "tax_rate": "7.7"})),
        ("/settings/company", json!({"name": "Harbour", "bank_details": "IBAN 1\nBIC 2", "email": "a@b.example"})),
        ("/settings/reminders", json!({"trial_ending_days": 3})),
        ("/settings/invoice-numbers", json!({"prefix": "H-", "first_value": 700})),
    ] {
        let stored = admin.put(path, fields.clone()).ok();
        for (name, value) in fields.as_object().unwrap() {
            assert_eq!(&stored[name], value, "{path} {name}");
        }
        let audited = last_audited(&app);
        assert!(audited.starts_with("admin@example.com"), "{audited}");
        assert_eq!(admin.get(path).ok(), stored, "{path}");
        assert_eq!(admin.put(path, stored.clone()).ok(), stored, "{path}");
        assert_eq!(last_audited(&app), audited, "{path}");
    }
}

#[test]
fn an_offer_has_the_usual_policy_and_null_holds_for_ever() {
    let (_app, admin) = shop();
    let usual = admin.put("/offers/basic", offer(json!({"grace_days": null, "trial_days": null}))).ok();
    let policy =
        ["grace_days", "hold_days", "retry_days", "payment_window_days", "capture", "reactivation", "trial_days"];
    assert_eq!(json!(policy.map(|name| &usual[name])), json!([7, 30, [1, 3, 7], 14, "immediate", true, 0]));
    assert!(admin.put("/offers/basic", offer(json!({"hold_days": null}))).ok()["hold_days"].is_null());
}

#[test]
fn a_bad_field_is_named_and_nothing_is_saved() {
    let (_app, admin) = shop();
    let price = |product: &str, price: &str| json!({"product": product, "unit_price": price});
    let season = |start: &str, end: &str| json!({"start": start, "end": end});
    for (kind, fields, field) in [
        ("products", json!({"name": " "}), "name"),
        ("products", json!({"name": "x".repeat(251)}), "name"),
        ("products", json!({"name": "A", "colour": "red"}), "colour"),
        ("products", json!({"name": "A", "code": "other"}), "code"),
        ("offers", offer(json!({"currency": "XXX"})), "currency"),
        ("offers", offer(json!({"interval": "decade"})), "interval"),
        ("offers", offer(json!({"interval_count": 0})), "interval_count"),
        ("offers", offer(json!({"interval_count": 121})), "interval_count"),
        ("offers", offer(json!({"term_periods": 1201})), "term_periods"),
        ("offers", offer(json!({"grace_days": -1})), "grace_days"),
        ("offers", offer(json!({"hold_days": i64::MAX})), "hold_days"),
        ("offers", offer(json!({"retry_days": [1, 0]})), "retry_days[1]"),
        ("offers", offer(json!({"season_set": "none"})), "season_set"),
        ("offers", offer(json!({"prices": [price("none", "1")]})), "prices[0].product"),
        ("offers", offer(json!({"prices": [price("seat", "1"), price("SEAT", "2")]})), "prices[1].product"),
        ("offers", offer(json!({"prices": [price("seat", "1.001")]})), "prices[0].unit_price"),
        ("offers", offer(json!({"prices": [price("seat", "100000000000.01")]})), "prices[0].unit_price"),
        ("campaigns", json!({"name": "A", "percent_off": "100.1"}), "percent_off"),
        ("campaigns", json!({"name": "A", "percent_off": "5", "periods": 0}), "periods"),
        ("vouchers", json!({"offer": "none"}), "offer"),
        ("vouchers", json!({"offer": "basic", "used": true}), "used"),
        ("season-sets", json!({"name": "A", "seasons": [season("2027-03-01", "2027-03-01")]}), "seasons[0].end"),
        ("season-sets", json!({"name": "A", "seasons": [season("2027-03-01", "9999-01-01")]}), "seasons[0].end"),
        (
            "season-sets",
            json!({"name": "A", "seasons": [season("2027-03-01", "2027-05-01"), season("2027-01-01", "2027-03-02")]}),
            "seasons[1].start",
        ),
        ("user-statuses", json!({"name": "A", "statuses": []}), "statuses"),
        ("user-statuses", json!({"name": "A", "statuses": ["draft"], "next": ["none"]}), "next[0]"),
        ("user-statuses", json!({"name": "A", "statuses": ["draft"], "blocks": ["fly"]}), "blocks[0]"),
        ("approval-rules", json!({"name": "A", "on": "new", "offers": ["none"]}), "offers[0]"),
        ("approval-rules", json!({"name": "A", "on": "new", "currency": "JPY", "min_amount": "1.5"}), "min_amount"),
        ("customers", json!({"name": "A", "email": "a@b.example, c@d.example"}), "email"),
        ("customers", json!({"name": "A\nBcc: x"}), "name"),
    ] {
        assert_eq!(fault(admin.put(&format!("/{kind}/bad"), fields.clone())), format!("invalid {field}"), "{fields}");
        assert_eq!(admin.get(&format!("/{kind}/bad")).code(), "not_found");
    }
    for code in ["a%20b", "-a", &"a".repeat(101), "new"] {
        assert_eq!(fault(admin.put(&format!("/customers/{code}"), json!({"name": "A"}))), "invalid code", "{code}");
    }
}

#[test]
fn codes_are_one_in_any_letter_case_and_lists_page() {
    let (app, admin) = shop();
    assert_eq!(admin.put("/products/SEAT", json!({"name": "Chair"})).ok()["code"], "seat");
    assert_eq!(app.api(Role::Agent).put("/customers/ACME", json!({"name": "Acme 2"})).ok()["code"], "acme");
    for code in ["B-2", "a_1", "c.3"] {
        admin.put(&format!("/customers/{code}"), json!({"name": code})).ok();
    }
    for (kind, expected) in
        [("customers", json!(["a_1", "acme", "B-2", "c.3"])), ("products", json!(["basic", "seat"]))]
    {
        let (mut codes, mut after) = (Vec::new(), Some(String::new()));
        while let Some(cursor) = after {
            let page = admin.get(&format!("/{kind}?limit=1&after={cursor}")).ok();
            codes.push(page["data"][0]["code"].clone());
            after = page["next"].as_str().map(str::to_owned);
        }
        assert_eq!(json!(codes), expected);
    }
    assert_eq!(admin.get("/reasons").ok()["data"].as_array().unwrap().len(), 8);
}

#[test]
fn the_audit_log_says_who_changed_what_and_keeps_no_personal_data() {
    let (app, admin) = shop();
    let mut dearer = offer(json!({"grace_days": 3}));
    dearer["prices"][1]["unit_price"] = json!("12");
    admin.put("/offers/basic", dearer).ok();
    assert_eq!(
        last_audited(&app),
        "admin@example.com offer.changed basic: Prices: seat 10.00 → seat 12.00; Grace days: 7 → 3"
    );
    admin.put("/customers/acme", json!({"name": "Acme", "email": "new@acme.example", "tax_rate": "19"})).ok();
    assert_eq!(last_audited(&app), "admin@example.com customer.changed acme: Email changed; Tax rate: 20 → 19");
}

#[test]
fn another_server_sees_a_change_at_once_and_never_one_that_was_rolled_back() {
    let (app, admin) = shop();
    let other = Store::open(&app.database.location).unwrap();
    assert_eq!(other.read(catalog::load).unwrap().product_name("seat"), "Seat");
    let undone = other.rehearse(|db| {
        catalog::save_reason(db, &Reason { code: "ghost".into(), name: "Ghost".into(), retired: false })?;
        catalog::load(db)
    });
    assert!(undone.unwrap().reasons.contains_key("ghost"));
    admin.put("/products/seat", json!({"name": "Chair"})).ok();
    let seen = other.read(catalog::load).unwrap();
    assert_eq!((seen.product_name("seat"), seen.reasons.contains_key("ghost")), ("Chair", false));
}

#[test]
fn the_companys_font_file_must_be_a_font() {
    let (_app, admin) = shop();
    let set = |file: &str| {
        let path = format!("{}/{file}", env!("CARGO_MANIFEST_DIR"));
        admin.put("/settings/company", json!({"name": "Harbour", "font_file": path}))
    };
    for file in ["absent.ttf", "src", "Cargo.toml"] {
        assert_eq!(fault(set(file)), "invalid font_file", "{file}");
    }
    set("src/documents/fonts/Inter-Regular.otf").ok();
}
