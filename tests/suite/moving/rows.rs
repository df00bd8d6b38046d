//! What rows in Tenure's own columns come to.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

use serde_json::json;

use super::{Shop, verify};

#[test]
fn a_customer_an_offer_and_a_start_are_enough() {
    let shop = Shop::new();
    shop.api.put("/customers/ida", json!({"name": "Ida", "email": "ida@example.com", "tax_rate": "20"})).ok();
    let book = "customer,offer,start_date\nAcme Ltd,Basic,2026-10-31\nIDA@example.com,annual,2027-03-15\n";
    assert!(shop.imported(book, &[]).contains("New customers: 1"));
    let acme = shop.find("acme-ltd");
    assert_eq!(
        [&acme["status"], &acme["billed_until"], &acme["payment_method"]["kind"]],
        ["active", "2027-03-31", "invoice"]
    );
    assert_eq!(shop.find("ida")["billed_until"], "2028-03-15");
    assert!(shop.imported(book, &[]).contains("0 created, 2 already there"));
    assert_eq!(shop.act("ida", "close", json!({}))["invoices"][0]["total"], "-438.00");
}

#[test]
fn rows_that_share_an_id_are_one_subscription_wherever_they_stand() {
    let shop = Shop::new();
    let book = "external_id,customer,offer,product,quantity,unit_price,start_date\n\
                a,acme,basic,basic,2,25,2027-01-10\nb,acme,basic,,,,2027-01-10\na,,,premium,1,5,\n";
    assert!(shop.imported(book, &[]).contains("line 4: created: with line 2"));
    assert_eq!((shop.find("a")["mrr"].as_str(), shop.subscriptions().len()), (Some("55.00"), 2));
}

#[test]
fn periods_before_the_cut_over_are_the_old_systems() {
    let shop = Shop::new();
    let book = |tag: &str| {
        format!(
            "customer,offer,start_date,billed_until\n{tag}-due,basic,2027-01-15,2027-03-15\n\
             {tag}-stale,basic,2026-01-10,2026-12-10\n{tag}-future,basic,2027-03-20,\n"
        )
    };
    shop.imported(book("now"), &[]);
    shop.imported(book("later"), &["--cut-over", "2027-04-12"]);
    shop.imported(book("old"), &["--today", "2027-03-01"]);
    shop.move_to("2027-04-20");
    for (name, first) in [
        ("now-due", Some("2027-03-15")),
        ("now-stale", Some("2027-04-10")),
        ("now-future", Some("2027-03-20")),
        ("later-due", Some("2027-04-15")),
        ("later-stale", None),
        ("later-future", Some("2027-04-20")),
        ("old-stale", Some("2027-04-10")),
    ] {
        assert_eq!(shop.invoices(name).first().cloned(), first.map(|day| format!("{day} 30.00")), "{name}");
    }
    verify(&shop.app.app.store);
}

#[test]
fn a_debt_is_not_tried_on_a_card_until_someone_says_so() {
    let shop = Shop::new();
    let book = "external_id,customer,customer_email,offer,status,start_date,payment_method\n\
                a,ann,,basic,grace,2026-01-01,card\nb,bob,bob@example.com,basic,grace,2026-01-13,card\n\
                c,cy,,basic,active,2026-01-20,card\nd,di,,basic,active,2026-01-20,transfer\n";
    let first = shop.file("tokens.csv", "external_id;token\na;tok_a\nd;tok_d\n");
    assert!(shop.imported(book, &["--tokens", &first]).contains("until they have one: 2"));
    let second = shop.file("more.csv", "Email,Token\nBOB@example.com,tok_b\n");
    assert_eq!(shop.run(&["import", "--tokens", &second]).out, "1 subscription got a card.\n");
    let kinds = ["a", "b", "c", "d"].map(|name| shop.find(name)["payment_method"]["kind"].clone());
    assert_eq!(kinds, ["card", "card", "invoice", "transfer"]);
    let number = shop.file("numbers.csv", "customer,token\ncy,4242 4242 4242 4242\n");
    assert!(shop.run(&["import", "--tokens", &number]).err.contains("Line 2 has a card number"));

    shop.move_to("2027-03-21");
    assert_eq!([&shop.find("a")["status"], &shop.find("b")["status"]], ["grace", "hold"]);
    let debt = shop.list("b", "invoices").remove(0);
    assert_eq!((&debt["payments"], &debt["due"]), (&json!([]), &json!("30.00")));
    let paid = shop.api.post(&format!("/invoices/{}/actions/pay", debt["number"].as_str().unwrap()), json!({})).ok();
    assert_eq!(paid["subscription"]["status"], "active");
    assert_eq!(shop.list("c", "invoices")[0]["number"], "INV-000001");
    verify(&shop.app.app.store);
}

#[test]
fn a_refused_row_names_its_line_column_and_cause_and_can_be_mended() {
    let shop = Shop::new();
    let header = "ID,Client,Plan,Seats,Price,Status,Start,Currency,Frequency,Token";
    let rows = [
        ("1,a,gold,1,30,active,2027-01-01,,,", "“Plan”: No offer matches the plan “gold”"),
        ("2,a,basic,0,30,active,2027-01-01,,,", "“Seats”: It must be from 1"),
        ("3,a,basic,3,75,active,2027-01-01,,,", "“Price”: 75.00 could be for each of the 3, or for all"),
        ("4,a,basic,1,$30,active,2027-01-01,,,", "“Price”: This is an amount in EUR"),
        ("5,a,basic,1,\"1,200\",active,2027-01-01,,,", "--decimal-mark"),
        ("6,a,basic,1,30,sleeping,2027-01-01,,,", "“Status”: “sleeping” is not a known status"),
        ("7,a,basic,1,30,active,2027-02-30,,,", "“Start”: “2027-02-30” is not a date"),
        ("8,a,basic,1,30,canceled,2027-01-01,,,", "“ended_on”: It has ended, so give the day"),
        ("9,a,basic,1,30,active,2027-01-01,USD,,", "“Currency”: It is in USD"),
        ("10,a,basic,1,30,active,2027-01-01,,yearly,", "“Frequency”: It is billed per year"),
        ("11,a,basic,1,30,active,2027-01-01,,,4242424242424242", "“Token”: That looks like a card number"),
        (
            "1.23457E+15,a,basic,1,30,active,2027-01-01,,,",
            "“ID”: “1.23457E+15” is an id that a spreadsheet has rounded",
        ),
        ("12,a,basic,1,30,active,2027-01-01,,,,more", "It has 11 cells"),
        ("13,a,basic,1,30,active,2027-01-01,,,", "Line 16 of the same subscription is refused"),
        ("13,a,basic,1,30,active,2027-01-01,,,", "Line 15 has the same id and the same line"),
    ];
    let good = "14,a,basic,3,90,active,2027-01-01,eur,Monthly,";
    let book = [&[header][..], &rows.map(|(row, _)| row), &[good]].concat().join("\n");
    let refused = shop.app.database.folder.path().join("refused.csv").display().to_string();
    let ran = shop.import(book, &["--refused", &refused]);
    assert!(!ran.ok && ran.out.contains("1 created, 0 already there, 15 refused"), "{ran:?}");
    for ((line, told), (_, cause)) in (2..).zip(ran.out.lines()).zip(rows) {
        assert!(told.starts_with(&format!("line {line}: refused: ")) && told.contains(cause), "{told}");
    }
    let refused = std::fs::read_to_string(refused).unwrap();
    assert!(refused.lines().count() == 16 && !refused.contains("4242"), "{refused}");
    let flags = [
        "--plan",
        "gold=premium",
        "--status",
        "sleeping=paused",
        "--map",
        "price=line_total",
        "--decimal-mark",
        "point",
    ];
    shop.import(refused, &flags);
    let mrr = ["1", "3", "5", "6", "14"].map(|id| shop.find(id)["mrr"].clone());
    assert_eq!(mrr, ["30.00", "75.00", "1200.00", "0.00", "90.00"]);
}

#[test]
fn an_id_or_a_code_that_is_someone_elses_is_refused() {
    let shop = Shop::new();
    let header = "external_id,customer,customer_name,customer_email,offer,start_date\n";
    shop.imported(format!("{header}1,41,Ann,ann@example.com,basic,2027-01-01"), &[]);
    assert!(shop.imported(format!("{header}1.0,41.0,,,basic,2027-01-01"), &[]).contains("1 already there"));
    let out = shop
        .import(
            format!("{header}1,42,Bob,bob@example.com,basic,2027-01-01\n2,41,Cy,cy@example.com,basic,2027-01-01"),
            &[],
        )
        .out;
    assert!(out.contains("was imported for the customer “41”") && out.contains("“41” is the code of Ann"), "{out}");
}

#[test]
fn an_import_that_is_killed_half_way_is_finished_by_the_same_command() {
    let shop = Shop::new();
    // Ids so long that the outcomes fill the pipe, and the command waits there to be killed.
    let rows = (0..750).map(|row| format!("{row:0200},c{},basic,2027-01-01\n", row % 300));
    let book = "external_id,customer,offer,start_date\n".to_owned() + &rows.collect::<String>();
    let words = ["import", &shop.file("book.csv", &book), "--database", &shop.app.database.location];
    let mut child = Command::new(env!("CARGO_BIN_EXE_tenure"))
        .args(words)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap());
    out.read_line(&mut String::new()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    let count = |table| shop.app.read(|db| tenure::store::tables::count(db, table));
    let first = count("subscriptions");
    assert!(first > 0 && first < 750, "{first}");
    assert!(shop.imported(&book, &[]).contains(&format!("{} created, {first} already there", 750 - first)));
    assert_eq!([count("subscriptions"), count("customers")], [750, 300]);
}
