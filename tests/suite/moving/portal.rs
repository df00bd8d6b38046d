//! An import through the pages and the API, and the exports.

use std::{thread, time::Duration};

use serde_json::{Value, json};
use tenure::{
    actor::Role,
    import::background,
    store::{imports, rows::Sql, tables},
};

use super::{Shop, verify};
use crate::support::{Page, Portal};

const BOOK: &str = "Who,Email,Plan,Price,State,Joined\n\
    Ann,ann@example.com,Gold Plan,45,Live,01/02/2027\n<b>Bob</b>,bob@example.com,basic,30,Resting,03/02/2027\n\
    =Cy,cy@example.com,basic,many,Live,04/02/2027\n";

fn settled(portal: &mut Portal, mut page: Page) -> Page {
    while page.has("#progress") {
        thread::sleep(Duration::from_millis(100));
        page = portal.get(&page.path.clone());
    }
    page
}

fn upload(portal: &mut Portal, page: &Page, form: &str, contents: &str) -> Page {
    let csrf = page.attr(&format!("{form} [name=csrf]"), "value");
    let part = "--edge\r\nContent-Disposition: form-data; name=";
    let body = format!(
        "{part}\"csrf\"\r\n\r\n{csrf}\r\n{part}\"file\"; filename=\"book.csv\"\r\n\r\n{contents}\r\n--edge--\r\n"
    );
    let page = portal.post_body(&page.attr(form, "action"), "multipart/form-data; boundary=edge", body.as_bytes());
    settled(portal, page)
}

fn submit(portal: &mut Portal, page: &Page, form: &str, changes: &[(&str, &str)]) -> Page {
    let page = portal.submit(page, form, changes);
    settled(portal, page)
}

#[test]
fn an_admin_maps_checks_imports_and_undoes() {
    let shop = Shop::new();
    let portal = &mut shop.app.portal(Role::Admin);
    let start = portal.get("/data");
    assert_eq!(upload(portal, &start, "#upload", "").status, 422);
    let page = upload(portal, &start, "#upload", BOOK);
    assert!(page.text("#problem").contains("day or the month first") && !page.has("#start"));
    let page = submit(portal, &page, "#choices", &[("date_order", "dmy"), ("column-0", "customer_name")]);
    assert_eq!(page.texts(".import-counts dd")[..3], ["0", "0", "3"]);
    assert_eq!(page.attr("[name=unit_price-0]", "value"), "45.00");

    let refused = submit(portal, &page, "#choices", &[("plan-0", "+"), ("currency-0", "EUR"), ("status-1", "paused")]);
    assert_eq!((refused.status, refused.attr("[name=currency-0]", "value").as_str()), (422, "EUR"));
    let checked = submit(portal, &refused, "#choices", &[("interval-0", "month")]);
    assert_eq!(checked.texts(".import-counts dd")[..3], ["2", "0", "1"]);
    assert_eq!(checked.texts("#totals td")[..2], ["€45.00", "€45.00"]);
    assert_eq!(shop.api.get("/offers/gold-plan").ok()["prices"][0]["unit_price"], "45.00");
    assert!(shop.subscriptions().is_empty());
    let download = portal.send("GET", "/data/imports/1/refused", &[], b"").body;
    assert!(download.contains("'=Cy,cy@example.com,basic,many,Live,04/02/2027,\"Line 4, column Price: "), "{download}");

    let page = upload(portal, &checked, "#tokens", "email,token\nann@example.com,tok_ann");
    assert!(submit(portal, &checked, "#start", &[]).text(".notice.is-bad").contains("another dry run"));
    let done = submit(portal, &page, "#start", &[]);
    assert_eq!(
        (done.text(".page-title .badge"), done.texts("#totals td")),
        ("Imported".into(), page.texts("#totals td"))
    );
    assert_eq!(shop.find("ann@example.com")["payment_method"]["kind"], "card");
    assert_eq!(submit(portal, &page, "#start", &[]).status, 422);
    assert!(
        upload(portal, &done, "#tokens", "email,token\nbob@example.com,tok_bob")
            .text(".flash")
            .contains("1 subscription got")
    );
    assert!(portal.get("/settings/audit").text("table").contains("Import 1"));
    verify(&shop.app.app.store);

    assert_eq!(submit(portal, &done, "#undo", &[]).text(".page-title .badge"), "Undone");
    submit(portal, &done, "#delete", &[]);
    for table in ["subscriptions", "customers", "import_files", "import_rows"] {
        assert_eq!(shop.app.read(|db| tables::count(db, table)), 0, "{table}");
    }
    verify(&shop.app.app.store);
}

fn finished(shop: &Shop) -> Value {
    loop {
        let import = shop.api.get("/imports/1").ok();
        if !import["state"].as_str().unwrap().ends_with("ing") {
            return import;
        }
        thread::sleep(Duration::from_millis(100));
    }
}

#[test]
fn a_program_imports_and_another_server_takes_up_work_that_was_left() {
    let shop = Shop::new();
    let rows = (0..300).map(|row| format!("{row},c{row},{},2027-01-20\n", if row == 7 { "none" } else { "old" }));
    let book = "external_id,customer,offer,start_date\n".to_owned() + &rows.collect::<String>();
    shop.api.send("POST", "/imports?name=book.csv", &[], &book).ok();
    assert_eq!(finished(&shop)["plans"], json!({"none": null, "old": null}));
    assert_eq!(shop.api.post("/imports/1/actions/import", json!({})).code(), "not_allowed");
    shop.api.put("/imports/1/options", json!({"plans": {"old": "basic"}})).ok();
    let dry_run = finished(&shop);
    assert_eq!(dry_run["totals"][0]["mrr"], "8970.00");
    assert_eq!(shop.api.get("/imports/1/rows?outcome=refused").ok()["data"][0]["line"], 9);

    // A row in the way of the second batch's outcomes makes that batch fail, as a crash would end it.
    let block = "CREATE UNIQUE INDEX in_the_way ON import_chains (import_id) WHERE row_key IN ('id:0', 'id:299')";
    shop.app.write(|db| Sql::new(block).execute(db));
    shop.api.post("/imports/1/actions/import", json!({})).ok();
    let stopped = finished(&shop);
    assert_eq!((&stopped["state"], &stopped["created"]), (&json!("stopped"), &json!(249)));
    shop.app.write(|db| {
        Sql::new("DROP INDEX in_the_way").execute(db)?;
        let mut import = imports::Import { state: imports::State::Importing, problem: None, ..imports::lock(db, 1)? };
        imports::hand_over(db, &mut import)
    });
    background::tend(&shop.app.app).unwrap();
    let done = finished(&shop);
    for field in ["created", "already_there", "refused", "new_customers", "totals", "subscriptions"] {
        assert_eq!(done[field], dry_run[field], "{field}");
    }
    assert_eq!((done["state"].as_str(), shop.subscriptions().len()), (Some("imported"), 299));
    verify(&shop.app.app.store);
}

#[test]
fn exports_are_whole_and_no_cell_runs() {
    let shop = Shop::new();
    shop.api.put("/customers/eve", json!({"name": "=cmd|' /C calc'!A0"})).ok();
    let card = json!({"kind": "card", "token": "tok"});
    shop.api
        .post("/subscriptions", json!({"customer": "eve", "offer": "basic", "payment_method": card, "activate": true}))
        .ok();
    let agent = shop.app.api(Role::Agent);
    for (kind, row) in [
        ("customers", "eve,'=cmd|' /C calc'!A0,,0,"),
        (
            "subscriptions",
            "S-100001,eve,'=cmd|' /C calc'!A0,,basic,basic,1,30.00,active,2027-03-15,,2027-04-15,,,,,card,tok,",
        ),
        (
            "invoices",
            "INV-000001,issued,S-100001,eve,'=cmd|' /C calc'!A0,2027-03-15,2027-03-15,paid,EUR,30.00,0.00,30.00,",
        ),
        (
            "invoice_items",
            "INV-000001,S-100001,2027-03-15,charge,basic,basic,basic,2027-03-15,2027-04-15,1,30.00,0,30.00,0,EUR",
        ),
        ("payments", "INV-000001,S-100001,eve,2027-03-15,card,captured,30.00,EUR,"),
        ("events", "1,S-100001,created,2027-03-15,"),
    ] {
        let file = agent.get(&format!("/exports/{kind}")).body;
        assert!(file.starts_with('\u{feff}') && file.split("\r\n").nth(1).unwrap().starts_with(row), "{file}");
        assert!(csv::Reader::from_reader(file.as_bytes()).records().all(|record| record.is_ok()), "{file}");
        assert_eq!(shop.run(&["export", kind]).out, file);
        assert_eq!(shop.app.portal(Role::Agent).send("GET", &format!("/data/exports/{kind}"), &[], b"").body, file);
    }
    assert!(shop.imported(shop.run(&["export"]).out, &[]).contains("0 created, 1 already there"));
}
