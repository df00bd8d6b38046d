use serde_json::json;
use tenure::{
    actor::Role,
    store::audit::{self, AuditFilter},
};

use super::Shop;

const NUMBERS: &str = "tbody th";

/// S-100001 to S-100005: active, paused with a label, a draft, a term in dollars, and one that has ended.
fn mixed() -> Shop {
    let shop = Shop::open();
    shop.customer("zed", "Éclair & Zed");
    shop.put("/user-statuses/key", json!({ "name": "Key account", "statuses": ["active", "paused"] }));
    shop.subscribe(json!({ "lines": [{ "product": "seat", "quantity": 3 }, { "product": "storage" }] }));
    shop.on("2027-01-10");
    let paused = shop.subscribe(json!({ "customer": "zed", "offer": "pro", "created_from": "third_party" }));
    shop.act(&paused, "set_user_status", json!({ "user_status": "key" }));
    shop.act(&paused, "pause", json!({ "when": "now", "resume_on": "2027-03-01" }));
    shop.subscribe(json!({ "activate": false }));
    shop.subscribe(json!({ "offer": "term", "payment_method": { "kind": "invoice" } }));
    let ended = shop.subscribe(json!({}));
    shop.on("2027-01-15");
    shop.act(&ended, "cancel", json!({ "when": "now", "reason": "too_expensive" }));
    shop
}

#[test]
fn each_filter_and_sort_gives_the_same_rows_in_the_portal_and_the_api() {
    let shop = mixed();
    let mut portal = shop.app.portal(Role::Viewer);
    let cases: &[(&str, &[i32])] = &[
        ("status=&q=", &[5, 4, 3, 2, 1]),
        ("status=active", &[4, 1]),
        ("status=Draft,paused", &[3, 2]),
        ("status=hold", &[]),
        ("family=ended", &[5]),
        ("family=in_service&offer=BASIC", &[1]),
        ("user_status=key", &[2]),
        ("customer=ZED", &[2]),
        ("customer=nobody", &[]),
        ("offer=%00", &[]),
        ("product=storage", &[1]),
        ("product=seat&family=ended", &[5]),
        ("origin=third_party", &[2]),
        ("payment_method=invoice", &[4]),
        ("currency=usd", &[4]),
        ("end_reason=too_expensive", &[5]),
        ("start_to=2027-01-09", &[1]),
        ("start_from=2027-01-10&start_to=2027-01-10", &[5, 4, 2]),
        ("next_from=2027-02-01", &[1, 4, 2]),
        ("end_from=2027-03-09&end_to=2027-03-09", &[4]),
        ("end_from=2027-03-10", &[]),
        ("ended_from=2027-01-15", &[5]),
        ("changed_from=2020-01-01&sort=number", &[1, 2, 3, 4, 5]),
        ("changed_to=2020-01-01", &[]),
        ("sort=-mrr", &[1, 4, 5, 3, 2]),
        ("sort=-customer", &[2, 5, 4, 3, 1]),
        ("sort=status", &[1, 4, 5, 3, 2]),
        ("sort=offer", &[1, 3, 5, 2, 4]),
        ("q=eclair", &[2]),
    ];
    for (query, expected) in cases {
        let expected: Vec<String> = expected.iter().map(|last| format!("S-10000{last}")).collect();
        assert_eq!(shop.listed(query), expected, "{query}");
        assert_eq!(portal.get(&format!("/subscriptions?{query}")).texts(NUMBERS), expected, "{query}");
    }
}

#[test]
fn tabs_count_what_passes_the_other_filters_and_a_chip_takes_its_filter_off() {
    let shop = mixed();
    let mut portal = shop.app.portal(Role::Viewer);
    assert_eq!(portal.get("/subscriptions").texts(".tabs .count"), ["5", "1", "2", "0", "1", "1"]);
    let page = portal.get("/subscriptions?status=active");
    let page = portal.submit(&page, ".filter-panel", &[("offer", "basic")]);
    assert_eq!(page.texts(".tabs .count"), ["3", "1", "1", "0", "0", "1"]);
    assert_eq!(page.text(".tabs [aria-current]"), "In service 1");
    assert_eq!(page.texts(".chip"), ["Status is Active", "Offer is Basic"]);
    assert_eq!(page.attrs(".chip a", "href"), ["/subscriptions?offer=basic", "/subscriptions?status=active"]);
}

#[test]
fn what_cannot_be_read_is_refused_by_name_and_kept_in_the_form() {
    let shop = mixed();
    let mut portal = shop.app.portal(Role::Viewer);
    for (query, words) in [
        ("status=sleeping", "no status “sleeping”"),
        ("start_from=soon", "not a date"),
        ("end_from=2027-02-01&end_to=2027-01-01", "before its first"),
        ("sort=colour", "cannot be sorted by “colour”"),
        ("after=%2A", "page"),
        ("sort=mrr&after=100002", "page"),
    ] {
        let (page, answer) =
            (portal.get(&format!("/subscriptions?q=acme&{query}")), shop.api.get(&format!("/subscriptions?{query}")));
        assert_eq!((page.status, answer.status), (422, 422), "{query}");
        assert!(page.text("[role=alert]").contains(words) && answer.body.contains(words), "{query}: {}", answer.body);
        assert_eq!(page.attr(".toolbar [type=search]", "value"), "acme");
    }
}

#[test]
fn next_and_previous_walk_the_pages_and_keep_the_filters() {
    let shop = Shop::open();
    for _ in 0..55 {
        shop.subscribe(json!({ "activate": false }));
    }
    let mut portal = shop.app.portal(Role::Viewer);
    let first = portal.get("/subscriptions?status=draft&sort=mrr");
    assert_eq!((first.text(".list-count"), first.has("[rel=prev]")), ("50 of 55 subscriptions".to_owned(), false));
    let second = portal.get(&first.attr("[rel=next]", "href"));
    assert_eq!(second.texts(NUMBERS), (100_051..=100_055).map(|number| format!("S-{number}")).collect::<Vec<_>>());
    assert!(!second.has("[rel=next]") && second.has(".chip"));
    let back = portal.get(&second.attr("[rel=prev]", "href"));
    assert_eq!((back.texts(NUMBERS), back.has("[rel=prev]")), (first.texts(NUMBERS), false));
}

#[test]
fn a_saved_view_is_its_owners_alone() {
    let shop = mixed();
    let (mut viewer, mut agent) = (shop.app.portal(Role::Viewer), shop.app.portal(Role::Agent));
    let list = viewer.get("/subscriptions?sort=mrr&status=active");
    let form = viewer.get(&list.attr(".view-menu a:last-child", "href"));
    assert_eq!(viewer.submit(&form, "form.form", &[("name", " ")]).text(".field-error"), "Give the view a name.");
    let saved = viewer.submit(&form, "form.form", &[("name", "<b>Mine</b>")]);
    assert_eq!(
        (saved.text(".view-menu summary"), saved.texts(NUMBERS)),
        ("View <b>Mine</b>".to_owned(), list.texts(NUMBERS))
    );
    assert!(!agent.get("/subscriptions").body.contains("Mine"));
    let views = viewer.get("/views/subscriptions");
    assert_eq!(agent.post(&views.attr(".saved-views form", "action"), &[]).status, 404);
    assert!(!viewer.submit(&views, ".saved-views form", &[]).has(".saved-views"));
}

#[test]
fn an_export_has_what_matches_runs_no_formula_and_is_audited() {
    let shop = mixed();
    shop.customer("acme", "=HYPERLINK(1), \"Ü\"");
    assert_eq!(shop.app.portal(Role::Viewer).get("/subscriptions.csv").status, 403);
    let mut agent = shop.app.portal(Role::Agent);
    let links = agent.get("/subscriptions?status=active&sort=-mrr&q=hyperlink").attrs("a[href*='.csv']", "href");
    let mut columns = |link: &str, wanted: &[&str]| -> Vec<String> {
        let file = agent.get(link);
        assert!(file.bytes.starts_with(b"\xef\xbb\xbfnumber,") && file.header("content-type").starts_with("text/csv"));
        let rows =
            csv::Reader::from_reader(&file.bytes[3..]).into_deserialize::<std::collections::HashMap<String, String>>();
        rows.map(Result::unwrap)
            .map(|row| wanted.iter().map(|name| row[*name].as_str()).collect::<Vec<_>>().join("|"))
            .collect()
    };
    assert_eq!(
        columns(&links[0], &["number", "customer_name", "mrr"]),
        ["S-100001|'=HYPERLINK(1), \"Ü\"|95.00", "S-100004|'=HYPERLINK(1), \"Ü\"|50.00"]
    );
    assert_eq!(columns(&links[1], &["line", "quantity", "mrr"]), ["seat|3|95.00", "storage|1|", "seat|1|50.00"]);
    let filter = AuditFilter { action: Some("list.exported".to_owned()), ..AuditFilter::default() };
    let details: Vec<_> =
        shop.app.read(|db| audit::list(db, &filter, 9)).into_iter().map(|entry| entry.detail).collect();
    assert_eq!(details, ["Filtered by a search, status active"; 2]);
}

#[test]
fn customers_are_searched_sorted_and_exported() {
    let shop = mixed();
    shop.customer("b1", "bravo");
    let mut agent = shop.app.portal(Role::Agent);
    assert_eq!(agent.get("/customers").texts(NUMBERS), ["bravo", "Éclair & Zed", "Acme Ltd"]);
    assert_eq!(agent.get("/customers?sort=name").texts(NUMBERS), ["Acme Ltd", "bravo", "Éclair & Zed"]);
    assert_eq!(agent.get("/customers?sort=-code&q=CL").texts(NUMBERS), ["Éclair & Zed"]);
    assert!(agent.get("/customers.csv?q=rav").body.ends_with("billing_address\r\nb1,bravo,b1@example.com,0,,\r\n"));
}
