//! The four systems' exports, row by row.

use std::fs;

use serde_json::json;
use tenure::store::tables;

use super::{Shop, sample, verify};

const SYSTEMS: [&str; 4] = ["stripe", "chargebee", "recurly", "woocommerce"];

/// The row, its status, quantity and unit price, its next billing date, and one more field.
const EXPECTED: &str = "\
sub_Sample01 active 1 365.00 2027-06-10 start_date=2025-06-10
sub_Sample02 active 1 60.00 2027-03-31 mrr=60.00
sub_Sample03 active 1 24.00 2027-03-20 customer=cus_Sample03
sub_Sample04 active 1 60.00 2027-03-22 trial_end=2027-03-22
sub_Sample05 pending_cancel 1 30.00 - cancel_on=2027-04-01
sub_Sample06 grace 1 30.00 2027-04-12 standing=grace
sub_Sample07 hold 1 60.00 - billed_until=2027-04-03
sub_Sample08 canceled 1 30.00 - ended_on=2027-01-05
cb-sub-01 active 3 30.00 2027-03-31 mrr=90.00
cb-sub-02 active 1 300.00 2027-11-04 mrr=25.00
cb-sub-03 active 1 60.00 2027-03-24 mrr=0.00
cb-sub-04 pending_activation 1 60.00 2027-04-01 start_date=2027-04-01
cb-sub-05 non_renewing 1 30.00 - billed_until=2027-03-18
cb-sub-06 paused 1 60.00 - resume_on=2027-04-25
cb-sub-07 canceled 1 30.00 - ended_on=2027-02-07
pellworth active 2 30.00 2027-03-31 offer=basic
quillmere active 1 49.50 2027-04-14 offer=premium
rookhaven active 1 30.00 2027-03-19 trial_end=2027-03-19
saltmarrow non_renewing 1 365.00 - billed_until=2027-07-01
thornquay pending_cancel 1 60.00 - cancel_on=2027-03-23
ulverdene paused 1 30.00 - billed_until=2027-04-06
vantrell pending_activation 1 60.00 2027-04-05 start_date=2027-04-05
wexmoor expired 1 30.00 - ended_on=2027-01-16
5001 active 2 30.00 2027-03-31 mrr=60.00
5002 active 1 290.00 2027-10-09 offer=annual
5003 active 1 60.00 2027-03-26 trial_end=2027-03-26
5004 hold 1 30.00 - billed_until=2027-04-09
5005 pending_cancel 1 60.00 - cancel_on=2027-03-21
5006 canceled 1 30.00 - ended_on=2027-02-02
5007 expired 1 365.00 - ended_on=2027-01-11";

fn with_samples() -> Shop {
    let shop = Shop::new();
    for system in SYSTEMS {
        let file = fs::read(sample(system)).unwrap();
        let before = shop.subscriptions().len();
        let dry_run = shop.imported(&file, &["--dry-run"]);
        assert_eq!(shop.subscriptions().len(), before);
        assert_eq!(shop.imported(&file, &[]), dry_run);
    }
    shop
}

#[test]
fn each_row_arrives_as_it_stood_and_only_once() {
    let shop = with_samples();
    for expected in EXPECTED.lines() {
        let (name, field) = (expected.split(' ').next().unwrap(), expected.split([' ', '=']).nth(5).unwrap());
        let it = shop.find(name);
        let text = |value: &serde_json::Value| value.as_str().unwrap_or("-").to_owned();
        let (line, next) = (&it["lines"][0], text(&it["next_billing_date"]));
        let found = format!("{name} {} {} {} {next}", text(&it["status"]), line["quantity"], text(&line["unit_price"]));
        assert_eq!(format!("{found} {field}={}", text(&it[field])), expected);
        assert_eq!(it["created_from"], "migration");
    }
    assert_eq!(shop.app.read(|db| Ok([tables::count(db, "emails")?, tables::count(db, "jobs")?])), [0, 0]);
    assert_eq!(shop.api.get("/customers/cus_Sample07").ok()["name"], "Grünhalde Gärten");
    assert_eq!(shop.api.get("/subscriptions?q=sub_Sample03").ok()["data"][0]["customer"], "cus_Sample03");
    for system in SYSTEMS {
        assert!(shop.imported(fs::read(sample(system)).unwrap(), &[]).contains("Rows: 0 created"));
    }
    assert_eq!(shop.subscriptions().len(), 30);
}

#[test]
fn the_totals_are_those_worked_out_by_hand() {
    let out = Shop::new().imported(fs::read(sample("stripe")).unwrap(), &["--dry-run"]);
    // MRR: 365 ÷ 12 + 60 + 24 + 30 + 30. To come by 13 April, if the debts are paid: 60 + 24 + 60 + 30 + 60.
    assert!(out.contains("EUR: MRR 174.42, next 30 days' billing 234.00, opening debts 90.00"), "{out}");
    assert!(out.contains("invoiced until they have one: 7") && out.contains("New customers: 8"), "{out}");
}

#[test]
fn billing_goes_on_where_the_old_system_stopped() {
    let shop = with_samples();
    let upgrade = shop.act("sub_Sample03", "change_offer", json!({"offer": "premium"}));
    // 5 of the 28 days from 20 February.
    let amounts = upgrade["invoices"][0]["items"].as_array().unwrap().iter().map(|item| item["amount"].clone());
    assert_eq!(amounts.collect::<Vec<_>>(), ["-4.29", "10.71"]);
    assert_eq!(upgrade["invoices"][0]["number"], "INV-000001");
    assert_eq!(shop.act("sub_Sample01", "close", json!({}))["invoices"][0]["total"], "-87.00");
    assert_eq!(shop.act("ulverdene", "resume", json!({}))["invoices"], json!([]));
    let debt = shop.list("5004", "invoices").remove(0);
    let paid = shop
        .api
        .post(&format!("/invoices/{}/actions/record_payment", debt["number"].as_str().unwrap()), json!({}))
        .ok();
    assert_eq!((&paid["subscription"]["status"], &paid["invoices"]), (&json!("active"), &json!([])));

    shop.move_to("2027-05-01");
    assert_eq!(shop.invoices("sub_Sample02"), ["2027-03-31 60.00", "2027-04-30 60.00"]);
    assert_eq!(shop.find("sub_Sample02")["billed_until"], "2027-05-31");
    assert_eq!(shop.invoices("cb-sub-06"), ["2027-04-25 60.00"]);
    assert_eq!(shop.invoices("cb-sub-04")[0], "2027-04-01 60.00");
    assert_eq!(shop.invoices("ulverdene"), ["2027-04-06 30.00"]);
    assert_eq!(shop.invoices("5004"), ["2027-03-08 30.00", "2027-04-09 30.00"]);
    for (name, ended_on) in [("sub_Sample05", "2027-04-01"), ("cb-sub-05", "2027-03-18"), ("5005", "2027-03-21")] {
        assert_eq!((shop.find(name)["ended_on"].as_str(), shop.invoices(name).len()), (Some(ended_on), 0));
    }
    verify(&shop.app.app.store);
}

#[test]
fn an_undo_leaves_no_trace_until_something_has_changed() {
    let shop = Shop::new();
    let counts = || {
        shop.app.read(|db| {
            tables::all(db)?
                .into_iter()
                .map(|it| Ok((tables::count(db, &it.name)?, it.name)))
                .collect::<tenure::error::Result<Vec<_>>>()
        })
    };
    let (before, stripe) = (counts(), fs::read(sample("stripe")).unwrap());
    shop.imported(&stripe, &[]);
    let undone = shop.run(&["import", "--undo", "1"]);
    assert!(undone.ok, "{undone:?}");
    verify(&shop.app.app.store);
    // Sums stay as rows of zeros, which `verify` has checked.
    let stays =
        |name: &str| ["audit_log", "imports", "subscription_totals"].contains(&name) || name.starts_with("monthly_");
    let left: Vec<_> = counts().into_iter().filter(|table| !before.contains(table) && !stays(&table.1)).collect();
    assert_eq!(left, []);

    assert!(shop.imported(&stripe, &[]).contains("Rows: 8 created"));
    shop.move_to("2027-03-20");
    assert!(shop.run(&["import", "--undo", "2"]).err.contains("has been billed or changed since"));
    assert_eq!(shop.subscriptions().len(), 8);
}

#[test]
fn starts_and_endings_are_in_the_reports_of_their_own_months() {
    let shop = Shop::new();
    shop.imported(fs::read(sample("stripe")).unwrap(), &[]);
    let report = shop.api.get("/reports/subscriptions?currency=EUR&from=2026-10&to=2027-03").ok();
    assert_eq!((&report["data"][0]["new"], &report["data"][0]["started"]), (&json!("60.00"), &json!(1)));
    assert_eq!((&report["data"][3]["churn"], &report["data"][3]["ended"]), (&json!("-30.00"), &json!(1)));
    assert_eq!(report["data"][5]["closing_mrr"], "174.42");
}
