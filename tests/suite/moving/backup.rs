//! A backup and a copy hold everything.

use std::{collections::BTreeSet, fs};

use serde_json::json;
use tenure::{
    actor::Role,
    error::Result,
    store::{Store, copy, installation::Mode, tables},
};

use super::{Shop, sample, tenure, verify};
use crate::support::{Api, TestApp, TestDatabase};

fn busy_shop(database: TestDatabase) -> Shop {
    let shop = Shop::on(database);
    shop.imported(
        fs::read(sample("stripe")).unwrap(),
        &["--tokens", &shop.file("tokens.csv", "customer,token\ncus_Sample03,tok")],
    );
    shop.move_to("2027-04-01");
    let number = shop.find("sub_Sample03")["number"].as_str().unwrap().to_owned();
    shop.api.post(&format!("/subscriptions/{number}/notes"), json!({"text": "Ünï \"code\"\n\\ 🙂"})).ok();
    shop.act("sub_Sample03", "change_offer", json!({"offer": "premium"}));
    shop.api.post("/invoices/INV-000001/actions/refund", json!({"amount": "5"})).ok();
    shop
}

fn answers(api: &Api) -> Vec<String> {
    let mut paths = ["/subscriptions", "/subscriptions?q=grunhalde", "/customers", "/offers", "/events", "/imports"]
        .map(str::to_owned)
        .to_vec();
    for it in api.get("/subscriptions").ok()["data"].as_array().unwrap() {
        let lists = ["chain", "orders", "invoices", "emails", "events", "notes"];
        paths.extend(lists.map(|list| format!("/subscriptions/{}/{list}", it["number"].as_str().unwrap())));
    }
    paths.iter().map(|path| format!("{path} {}", api.get(path).ok())).collect()
}

fn serve(database: TestDatabase, key: &str) -> Shop {
    let app = TestApp::on(database, Mode::Sandbox, Default::default());
    Shop { api: Api::new(&app.url, key), app }
}

#[test]
fn a_copy_misses_no_table_of_any_migration() {
    let mut declared = BTreeSet::<String>::new();
    for folder in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/migrations/sqlite")).unwrap() {
        let sql = fs::read_to_string(folder.unwrap().path().join("up.sql")).unwrap();
        declared.extend(
            sql.lines().filter_map(|line| Some(line.strip_prefix("CREATE TABLE ")?.split(' ').next()?.to_owned())),
        );
        for gone in sql.lines().filter_map(|line| line.strip_prefix("DROP TABLE ")) {
            declared.remove(gone.trim_end_matches(';'));
        }
    }
    let (shop, target) = (busy_shop(TestDatabase::sqlite()), TestDatabase::create());
    let copied = Store::open(&target.location).unwrap();
    shop.app.read(|from| copied.write(|to| copy::everything(from, to, &|_, _| {})));
    for store in [&shop.app.app.store, &copied] {
        let found = store.read(tables::all).unwrap();
        assert_eq!(found.iter().map(|table| table.name.clone()).collect::<BTreeSet<_>>(), declared);
        // An empty table shows nothing, so the types that a copy can carry are checked too.
        let kinds = ["integer", "bigint", "boolean", "text", "date", "timestamp", "timestamp without time zone"];
        for (column, kind) in found.iter().flat_map(|table| &table.columns) {
            assert!(kinds.contains(&kind.as_str()), "{column} is of the type {kind}");
        }
    }
    let counts = |store: &Store| {
        store.read(|db| declared.iter().map(|name| tables::count(db, name)).collect::<Result<Vec<_>>>()).unwrap()
    };
    assert_eq!(counts(&copied), counts(&shop.app.app.store));
    assert!(shop.app.app.store.read(|from| copied.write(|to| copy::everything(from, to, &|_, _| {}))).is_err());
}

#[test]
fn the_command_moves_to_postgres_and_stops_the_old_database() {
    let (old, target) = (busy_shop(TestDatabase::sqlite()), TestDatabase::create());
    let (before, ran) = (answers(&old.api), old.run(&["copy", &target.location]));
    if !target.location.starts_with("postgres") {
        return assert!(ran.err.contains("into a postgres:// URL"), "{ran:?}");
    }
    assert!(ran.ok, "{ran:?}");
    let new = serve(target, &old.api.key);
    assert_eq!(answers(&new.api), before);
    assert_eq!(old.api.post("/sandbox/clock", json!({"today": "2027-05-01"})).code(), "not_allowed");
    new.imported(fs::read(sample("recurly")).unwrap(), &[]);
    new.move_to("2027-05-01");
    verify(&new.app.app.store);
}

#[test]
fn a_backup_comes_back_whole_and_stopped() {
    let (old, target) = (busy_shop(TestDatabase::create()), TestDatabase::create());
    let (before, file) = (answers(&old.api), format!("{}/backup.db", old.app.database.folder.path().display()));
    assert!(old.run(&["backup", &file]).ok);
    assert!(old.run(&["backup", &file]).err.contains("exists"));
    assert!(tenure(&format!("{file}.typo"), &["backup", &format!("{file}.2")]).err.contains("There is no database"));
    old.move_to("2027-04-02");
    assert!(!old.run(&["restore", &file]).ok);
    let cut = old.file("cut.db", &fs::read(&file).unwrap()[..50_000]);
    for wrong in [cut, sample("stripe").display().to_string(), old.file("empty.db", "")] {
        assert!(tenure(&target.location, &["restore", &wrong]).err.contains("not a whole file"), "{wrong}");
    }
    let restored = tenure(&target.location, &["restore", &file]);
    assert!(restored.ok, "{restored:?}");

    let new = serve(target, &old.api.key);
    assert_eq!(answers(&new.api), before);
    assert!(new.run(&["run-due"]).err.contains("The clock is stopped"));
    assert!(new.import("customer,offer,start_date\na,basic,2027-01-01", &[]).err.contains("The clock is stopped"));
    assert_eq!(new.api.post("/restore/resume", json!({"next_invoice": 50})).code(), "not_allowed");
    let mut portal = new.app.portal(Role::Admin);
    let page = portal.get("/settings/restore");
    let page = portal.submit(&page, "#match", &[]);
    assert_eq!(portal.submit(&page, "#resume", &[("next_invoice", "1")]).status, 422);
    assert!(!portal.submit(&page, "#resume", &[("next_invoice", "50")]).has("#resume"));
    new.move_to("2027-04-20");
    let numbers = new.run(&["export", "invoices"]).out;
    assert!(numbers.contains("INV-000050") && !numbers.contains("INV-000049"), "{numbers}");
    verify(&new.app.app.store);
}
