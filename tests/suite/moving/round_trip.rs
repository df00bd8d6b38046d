//! The whole demo, exported and imported into an empty installation, bills the same for a year.

use std::collections::BTreeSet;

use serde_json::json;
use tenure::{
    actor::Role,
    billing::InvoiceKind,
    calendar::{Date, add_days},
    demo,
    gateway::CardOutcome,
    ids::ChainId,
    lifecycle::Chain,
    service::sandbox,
    store::{chains, customers, installation, rows::Sql},
};

use super::{tenure, verify};
use crate::support::{Api, TestApp};

fn all(app: &TestApp) -> Vec<Chain> {
    app.read(|db| chains::ids_after(db, ChainId(0), 10_000).and_then(|ids| chains::load_whole(db, &ids)))
}

fn copy_catalog(from: &Api, to: &Api) {
    for kind in ["products", "season-sets", "offers", "campaigns", "reasons"] {
        for thing in from.get(&format!("/{kind}")).ok()["data"].as_array().unwrap() {
            to.put(&format!("/{kind}/{}", thing["code"].as_str().unwrap()), thing.clone()).ok();
        }
    }
    for label in from.get("/user-statuses").ok()["data"].as_array().unwrap() {
        let alone = json!({"name": label["name"], "statuses": label["statuses"]});
        to.put(&format!("/user-statuses/{}", label["code"].as_str().unwrap()), alone).ok();
    }
}

/// Every invoice after `day`, with all of its figures.
fn billed_after(app: &TestApp, day: Date) -> Vec<String> {
    let mut billed = Vec::new();
    for invoice in all(app).iter().flat_map(|chain| &chain.invoices).filter(|invoice| invoice.date > day) {
        let customer = app.read(|db| customers::get(db, invoice.customer)).code;
        let items =
            invoice.items.iter().map(|it| format!("{:?} {} {} {}%", it.line_key, it.days, it.amount.0, it.tax_rate));
        let (sums, items) =
            ([invoice.subtotal, invoice.tax, invoice.credit_applied, invoice.paid], items.collect::<Vec<_>>());
        billed.push(format!(
            "{} {customer} due {} {} {sums:?} {items:?}",
            invoice.date, invoice.due_date, invoice.status
        ));
    }
    billed.sort();
    billed
}

/// Those who pay by hand do so every fortnight, except for what they owed at the export.
fn run_a_year(app: &TestApp, api: &Api, day: Date) {
    for fortnight in 1..=27 {
        sandbox::move_date(&app.app, add_days(day, 14 * fortnight)).unwrap();
        let chains = app.read(|db| chains::ids_after(db, ChainId(0), 10_000).and_then(|ids| chains::load(db, &ids)));
        for invoice in chains.iter().flat_map(|chain| &chain.invoices) {
            if invoice.is_open()
                && invoice.kind == InvoiceKind::Issued
                && invoice.date > day
                && invoice.payments.is_empty()
            {
                api.post(&format!("/invoices/{}/actions/record_payment", invoice.number.as_ref().unwrap()), json!({}))
                    .ok();
            }
        }
    }
    verify(&app.app.store);
}

#[test]
fn the_demo_bills_the_same_after_an_export_and_an_import() {
    // The stories alone are quick, and hold every feature. Set this for the crowd too.
    let size = std::env::var("TENURE_TEST_DEMO_SIZE").map_or(0, |size| size.parse().unwrap());
    let (old, new) = (TestApp::sandbox(), TestApp::sandbox());
    demo::fill(&old.app, size).unwrap();
    let [old_api, new_api] = [&old, &new].map(|app| app.api_as(&app.add_user("mover", Role::Admin, &[])));
    copy_catalog(&old_api, &new_api);
    let (day, book) = (old.read(installation::today), all(&old));

    let folder = old.database.folder.path().display().to_string();
    assert_eq!(tenure(&old.database.location, &["export", "--to", &folder]).out.lines().count(), 6);
    let file = format!("{folder}/subscriptions.csv");
    let exported = std::fs::read_to_string(&file).unwrap();
    let mut reader = csv::Reader::from_reader(exported.as_bytes());
    let header = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    for column in
        ["customer_tax_rate", "campaign", "schedule", "credit_balance", "cancel_on", "pause_on", "end_date", "renews"]
    {
        let at = header.iter().position(|name| name == column).unwrap();
        assert!(rows.iter().map(|row| &row[at]).collect::<BTreeSet<_>>().len() > 1, "the demo has no {column}");
    }
    assert!(exported.contains("offer_change") && exported.contains("amendment"));
    let imported = tenure(&new.database.location, &["import", &file]);
    assert!(imported.ok, "{}{}", imported.out, imported.err);
    verify(&new.app.store);
    assert!(tenure(&old.database.location, &["import", &file]).out.contains("Rows: 0 created"));

    // No card is tried for an imported debt, so in both a card that owes goes on declining, and every other pays.
    old.write(|db| Sql::new("DELETE FROM sandbox_cards").execute(db));
    let owing = book.iter().filter(|chain| chain.invoices.iter().any(|invoice| invoice.is_open()));
    for token in owing.filter_map(|chain| chain.current().card_token()) {
        [&old, &new].iter().for_each(|app| sandbox::set_card(&app.app, token, CardOutcome::Declined).unwrap());
    }
    std::thread::scope(|scope| {
        scope.spawn(|| run_a_year(&old, &old_api, day));
        run_a_year(&new, &new_api, day);
    });
    let (expected, found) = (billed_after(&old, day), billed_after(&new, day));
    let lone =
        |these: &[String], those: &[String]| these.iter().filter(|it| !those.contains(it)).cloned().collect::<Vec<_>>();
    assert!(
        expected == found,
        "only before: {:#?}\nonly after: {:#?}",
        lone(&expected, &found),
        lone(&found, &expected)
    );
    println!("{} chains, {} invoices", book.len(), expected.len());
    assert!(expected.len() > 200);
}
