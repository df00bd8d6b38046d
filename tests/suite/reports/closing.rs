//! When a month's figures stop changing.

use serde_json::json;
use tenure::{
    actor::Role,
    lifecycle,
    service::{self, Change, World, clock},
    store::{installation, ledger, users},
};

use super::{Shop, checks, columns};

const MONTHS: &str = "month-end?from=2027-01";

#[test]
fn a_month_stays_open_and_says_so_until_the_clock_has_caught_up() {
    let shop = Shop::new();
    shop.subscribe(json!({"start_date": "2027-01-30", "customer": "taxed"}));
    shop.app.write(|db| installation::set_sandbox_date(db, "2027-02-02".parse().unwrap()));
    let seen = || columns(&shop.report(MONTHS), "closed invoiced collected closing_receivables");
    let notices = || shop.app.portal(Role::Viewer).get("/insights/month-end?from=2027-01").texts("#report .notice");
    assert_eq!(seen()[0], "false 0.00 0.00 0.00");
    assert!(notices()[0].starts_with("Jan 2027 is over but still open, because due work or a payment from 30 Jan"));

    // The invoice is issued, and its payment is in flight.
    for _ in 0..2 {
        clock::run_batch(&shop.app.app).unwrap();
    }
    assert_eq!(seen()[0], "false 36.00 0.00 36.00");
    clock::run_due(&shop.app.app).unwrap();
    assert_eq!(seen(), ["true 36.00 36.00 0.00", "false 0.00 0.00 0.00"]);
    assert!(notices().is_empty());
}

#[test]
fn what_is_dated_in_a_closed_month_counts_in_the_first_open_one() {
    let shop = Shop::new();
    shop.subscribe(json!({}));
    shop.on("2027-02-10");
    let (app, admin, january) = (&shop.app.app, shop.app.user(Role::Admin), shop.report(MONTHS).remove(0));
    let fields = json!({"customer": "acme", "offer": "pro", "payment_method": {"kind": "invoice"}, "activate": true});
    let late = shop.app.write(|db| {
        let (fields, today) = (fields.as_object().unwrap(), "2027-01-20".parse().unwrap());
        let world = World { today, ..World::load_with(app, db, &[], &[fields])? };
        let outcome = lifecycle::create(world.ctx_for_new(fields), &users::actor(db, &admin, today)?, fields)?;
        let mut changes = [Change { before: None, outcome }];
        service::save(app, db, &mut changes)?;
        Ok(changes[0].outcome.chain.id.unwrap())
    });
    let months = shop.report(MONTHS);
    assert_eq!(months[0], january);
    assert_eq!(columns(&months[1..], "invoiced closing_receivables"), ["120.00 90.00"]);
    assert_eq!(checks::holdings(&shop.chains()), (9_000, 0));
    let behind = "/insights/month-end/behind?figure=receivables&detail=invoiced&from=2027-02&to=2027-02";
    assert_eq!(shop.app.portal(Role::Viewer).get(behind).texts("td.amount"), ["€30.00", "€90.00"]);

    // Taking it out again, after its month has closed too, changes only the open month.
    shop.on("2027-03-02");
    let before = shop.report(MONTHS);
    shop.app.write(|db| ledger::forget(db, &[late]));
    let after = shop.report(MONTHS);
    assert_eq!(after[..2], before[..2]);
    assert_eq!(after[2]["closing_receivables"], "0.00");
}
