use serde_json::{Value, json};
use tenure::{
    actor::Role,
    documents::Paper,
    service::{self, Named},
};

use super::Shop;

impl Shop {
    fn paper(&self, number: &str) -> Paper {
        self.app.read(|db| {
            let (chain, invoice, document) = service::documents::address(db, number)?;
            let reading = service::read_named(&self.app.app, db, chain, Named::Invoice(invoice))?;
            Ok(service::documents::issue(db, &reading.chain, invoice)?.paper_of(document))
        })
    }

    fn pages(&self, number: &str) -> usize {
        let answer = self.admin.get(&format!("/invoices/{number}/pdf"));
        assert_eq!(answer.header("content-type"), "application/pdf", "{number}");
        String::from_utf8_lossy(&answer.bytes).matches("/MediaBox").count()
    }
}

fn totals(paper: &Paper) -> Vec<String> {
    paper.totals.iter().map(|total| format!("{} {}", total.label, total.amount)).collect()
}

#[test]
fn an_invoice_shows_its_arithmetic_and_what_caused_each_item() {
    let shop = Shop::new();
    let number = shop.subscribe(json!({"payment_method": {"kind": "invoice", "net_days": 60}}));
    shop.go_to("2027-01-17");
    shop.act(&number, "add_line", json!({"product": "seat", "quantity": 3, "activate": true}));
    shop.go_to("2027-02-01");
    shop.act(&number, "close_line", json!({"line": "seat"}));
    let mut portal = shop.app.portal(Role::Viewer);

    let page = portal.get("/invoices/inv-000002");
    assert_eq!(page.text("#items .sum"), "3 × €10.00 × 15 ÷ 31 days");
    assert_eq!(page.texts("#items td.amount"), ["€14.52", "€14.52", "€2.90", "€17.42"]);
    let order = portal.get(&page.attr("#items td a", "href"));
    assert_eq!(order.texts("#changes tbody tr > *"), ["Seat", "None", "3 × €10.00"]);
    assert_eq!(order.texts("#invoices a"), ["INV-000002"]);
    for page in [&page, &order] {
        assert!(page.has(&format!("a[href='/subscriptions/{number}/lifecycle']")));
    }
    assert_eq!(portal.get("/invoices/INV-000003").texts("#items td a"), ["Renewal", "Renewal"]);
    assert_eq!(portal.get("/invoices/CN-000001").texts("#items a"), ["INV-000003", "Line closed"]);
    assert!(shop.paper("CN-000001").facts.contains(&("Credits charges on", "INV-000003".to_owned())));
}

#[test]
fn an_invoice_has_the_buttons_that_the_api_permits() {
    let shop = Shop::new();
    shop.subscribe(json!({}));
    shop.subscribe(json!({"payment_method": {"kind": "card", "token": "visa"}}));
    for &role in Role::ALL {
        let (api, mut portal) = (shop.app.api(role), shop.app.portal(role));
        for path in ["/invoices/INV-000001", "/invoices/INV-000002"] {
            let page = portal.get(path);
            let mut buttons = page.attrs("[data-action]", "data-action");
            let mut actions: Vec<String> = serde_json::from_value(api.get(path).ok()["actions"].take()).unwrap();
            buttons.sort();
            actions.sort();
            assert_eq!(buttons, actions, "{path} as {role}");
            assert_eq!(buttons.is_empty(), role == Role::Viewer);
            assert!(page.has(".why-not dd"));
        }
    }
}

#[test]
fn a_document_keeps_the_seller_and_buyer_of_its_day_until_it_is_reissued() {
    let shop = Shop::new();
    shop.subscribe(json!({"po_number": "PO 7", "shipping_address": "Dock 4"}));
    shop.act("INV-000001", "record_payment", json!({"amount": "6.00"}));
    shop.admin.put("/settings/company", json!({"name": "Südwind AG", "bank_details": "IBAN CH93"})).ok();
    shop.admin.put("/customers/acme", json!({"name": "Acme Ltd", "tax_id": "GB9", "tax_note": "Reverse charge"})).ok();
    let texts = |paper: &Paper| paper.parties.iter().chain(&paper.notes).map(|it| it.text.clone()).collect::<Vec<_>>();

    let first = shop.paper("INV-000001");
    let how = "Please transfer €30.00 by 31 Jan 2027 to:\nIBAN DE02 1203\nPayment reference: INV-000001";
    assert_eq!(texts(&first), ["Nordlicht GmbH\nTax ID DE1", "Acme", "Dock 4", how]);
    assert_eq!(
        totals(&first),
        ["Subtotal €30.00", "Tax at 20% €6.00", "Total €36.00", "Paid −€6.00", "Amount due €30.00"]
    );
    assert!(first.facts.contains(&("PO number", "PO 7".to_owned())));

    shop.act("INV-000001", "reissue", json!({}));
    let how = "Please transfer €30.00 by 31 Jan 2027 to:\nIBAN CH93\nPayment reference: INV-000002";
    assert_eq!(
        texts(&shop.paper("INV-000002")),
        ["Südwind AG", "Acme Ltd\nTax ID GB9", "Dock 4", how, "Reverse charge"]
    );
    assert_eq!(shop.paper("INV-000001").headline, "Replaced by INV-000002");
    let mut portal = shop.app.portal(Role::Viewer);
    assert_eq!(portal.get("/invoices/INV-000001").attr(".notice a", "href"), "/invoices/INV-000002");
    assert_eq!(portal.get("/invoices/INV-000002").attr(".notice a", "href"), "/invoices/INV-000001");
}

#[test]
fn refunds_and_write_offs_have_pdfs_of_their_own_without_staff_notes() {
    let shop = Shop::new();
    shop.subscribe(json!({"payment_method": {"kind": "card", "token": "visa"}}));
    shop.subscribe(json!({}));
    shop.act("INV-000001", "refund", json!({"amount": "12.00", "note": "a nuisance"}));
    shop.act("INV-000002", "write_off", json!({}));
    let refund = shop.paper("ADJ-000001");
    assert_eq!((refund.title, shop.paper("ADJ-000002").title), ("Refund", "Write-off"));
    assert_eq!(totals(&refund), ["Subtotal €10.00", "Tax at 20% €2.00", "Total €12.00"]);
    assert!(!format!("{refund:?}").contains("nuisance"));
    assert_eq!(totals(&shop.paper("INV-000002"))[3..], ["Written off −€36.00", "Amount due €0.00"]);
    assert_eq!([shop.pages("ADJ-000001"), shop.pages("ADJ-000002")], [1, 1]);
    let mut portal = shop.app.portal(Role::Viewer);
    assert_eq!(portal.get("/invoices/ADJ-000001").attr("#documents a", "href"), "/invoices/ADJ-000001/pdf");
    assert_eq!(portal.get("/invoices/ADJ-000009/pdf").status, 404);
}

#[test]
fn a_long_invoice_runs_over_pages_unless_it_is_a_summary() {
    let shop = Shop::new();
    let lines: Value = vec![json!({"product": "seat"}); 60].into();
    shop.subscribe(json!({"lines": lines}));
    shop.subscribe(json!({"lines": lines, "invoice_format": "summary"}));
    shop.subscribe(json!({"shipping_address": "x\n".repeat(100)}));
    assert_eq!([shop.pages("INV-000001"), shop.pages("INV-000002"), shop.pages("INV-000003")], [4, 1, 3]);
    let summary = shop.paper("INV-000002").rows;
    assert_eq!((summary.len(), &*summary[0].title, &*summary[0].amount), (1, "Seat and 59 more items", "€600.00"));
}

#[test]
fn staff_are_warned_of_characters_that_no_font_has() {
    let shop = Shop::new();
    shop.admin.put("/customers/acme", json!({"name": "Ωμέγα Жук <b>東京</b>"})).ok();
    shop.subscribe(json!({}));
    assert!(shop.app.portal(Role::Agent).get("/invoices/INV-000001").text("#unprintable").contains("“京東”"));
    assert_eq!(shop.pages("INV-000001"), 1);
}

#[test]
fn only_a_font_is_taken_as_the_font_for_other_scripts() {
    let shop = Shop::new();
    for (file, status) in
        [("Cargo.toml", 422), ("src", 422), ("absent.ttf", 422), ("src/documents/fonts/Inter-Regular.otf", 200)]
    {
        let company = json!({"name": "N", "font_file": format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))});
        assert_eq!(shop.admin.put("/settings/company", company).status, status, "{file}");
    }
}

#[test]
fn an_order_shows_what_it_changes_and_leads_to_its_actions() {
    let shop = Shop::new();
    shop.admin.put("/customers/zed", json!({"name": "Zed"})).ok();
    shop.subscribe(json!({"trial_days": 30}));
    shop.act("S-100001", "change_payment_method", json!({"payment_method": {"kind": "transfer"}}));
    shop.act("S-100002", "transfer", json!({"customer": "zed"}));
    shop.act("S-100003", "add_line", json!({"product": "seat", "activate": true, "effective": "2027-03-01"}));
    let mut portal = shop.app.portal(Role::Agent);
    for (order, cells) in [
        ("O-100001", ["Basic plan", "None", "1 × €30.00"]),
        ("O-100002", ["Payment method", "Invoice, due in 30 days", "Bank transfer, due in 14 days"]),
        ("O-100003", ["Customer", "Acme", "Zed"]),
        ("O-100004", ["Seat", "None", "1 × €10.00"]),
    ] {
        assert_eq!(portal.get(&format!("/orders/{order}")).texts("#changes tbody tr > *"), cells);
    }
    let link = portal.get("/orders/O-100004").attr("[data-action]", "href");
    assert_eq!((&*link, portal.get(&link).status), ("/subscriptions/S-100003/actions/unschedule?order=O-100004", 200));
}

#[test]
fn the_lists_filter_and_page() {
    let shop = Shop::new();
    shop.admin.put("/customers/zed", json!({"name": "Zed"})).ok();
    let first = shop.subscribe(json!({"payment_method": {"kind": "invoice", "net_days": 5}}));
    shop.subscribe(json!({"customer": "zed", "payment_method": {"kind": "invoice", "net_days": 2}}));
    shop.subscribe(json!({}));
    shop.subscribe(json!({"customer": "zed", "payment_method": {"kind": "card", "token": "visa"}}));
    shop.act(&first, "add_line", json!({"product": "seat"}));
    shop.go_to("2027-01-07");
    for (query, expected) in [
        ("", "INV-000004 INV-000003 INV-000002 INV-000001"),
        ("status=overdue", "INV-000002 INV-000001"),
        ("status=overdue&sort=-due", "INV-000001 INV-000002"),
        ("sort=date&date_to=2027-01-01&q=ZE", "INV-000002 INV-000004"),
        ("q=inv-3&sort=-total", "INV-000003"),
        ("q=S-100002", "INV-000002"),
        ("date_from=2027-01-02", ""),
        ("status=open&after=3", "INV-000002 INV-000001"),
        ("status=paid&customer=ZED", "INV-000004"),
        ("status=overdue&customer=acme", "INV-000001"),
    ] {
        assert_eq!(shop.column(&format!("/invoices?{query}"), "number").join(" "), expected, "{query}");
    }
    assert_eq!(shop.column("/orders?state=open&type=amendment&customer=acme", "number"), ["O-100005"]);
    assert_eq!(shop.column("/orders?type=new&after=100003", "number"), ["O-100002", "O-100001"]);
    let mut portal = shop.app.portal(Role::Viewer);
    assert_eq!(portal.get("/invoices?status=overdue").texts("#invoices th a b"), ["INV-000002", "INV-000001"]);
    assert_eq!(portal.get("/orders?customer=zed").texts("#orders th a b"), ["O-100004", "O-100002"]);
    assert_eq!(shop.column("/orders?q=s-100001&sort=made&made_from=2027-01-01", "number"), ["O-100001", "O-100005"]);
    let next = shop.admin.get("/invoices?status=overdue&limit=1").ok()["next"].as_str().unwrap().to_owned();
    assert_eq!(shop.column(&format!("/invoices?status=overdue&after={next}"), "number"), ["INV-000001"]);
    assert_eq!(shop.admin.get("/invoices?sort=due").code(), "invalid");
    let mut agent = shop.app.portal(Role::Agent);
    for (path, start) in
        [("/invoices.csv?q=zed&status=open", "INV-000002,zed,Zed,"), ("/orders.csv?state=open", "O-100005,acme,")]
    {
        let file = agent.get(path);
        assert!(
            matches!(file.body.lines().collect::<Vec<_>>()[..], [_, row] if row.starts_with(start)),
            "{}",
            file.body
        );
    }
}
