use std::{
    thread,
    time::{Duration, Instant},
};

use serde_json::json;
use tenure::{
    calendar::add_days,
    service::{
        self,
        clock::{self, Halt, Tally},
    },
    store::{self, failures, installation, jobs},
};

use super::{Shop, by_invoice};
use crate::support::TestApp;

fn subscribe_many(shop: &Shop, count: usize) {
    let tasks = vec![shop.creation(json!({})); count];
    assert!(shop.write(|db| service::execute(&shop.app, db, &tasks, None)).iter().all(Result::is_ok));
    service::payments::run_all(&shop.app).unwrap();
}

#[test]
fn the_clock_run_on_several_threads_and_then_again_bills_each_period_once() {
    let shop = Shop::new();
    subscribe_many(&shop, 230);
    shop.skip_to("2027-03-01");
    thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(clock::run_due(&shop.app).unwrap().failed, 0));
        }
    });
    assert_eq!(clock::run_due(&shop.app).unwrap(), Tally::default());
    let checked = shop.read(|db| tenure::verify::run(db, &mut |fault| panic!("{fault}")));
    assert_eq!(checked.invoices, 3 * 230);
    assert_eq!(shop.invoices("S-100230", "date"), json!(["2027-01-01", "2027-02-01", "2027-03-01"]));
    assert_eq!(shop.invoices("S-100230", "status"), json!(["paid", "paid", "paid"]));
    assert!(shop.read(|db| jobs::in_trouble(db, 1)).is_empty());
}

#[test]
fn a_chain_that_fails_is_recorded_and_retried_and_holds_up_no_other() {
    let shop = Shop::new();
    subscribe_many(&shop, 7);
    // One cannot be read, one makes the rules panic, and one would bill its period twice.
    shop.run_sql(
        "UPDATE subscription_terms SET phase = 'lost' WHERE chain_id = 2;
         UPDATE lines SET quantity = 9000000000000000000 WHERE chain_id = 4;
         UPDATE invoices SET renews_from = '2027-02-01' WHERE chain_id = 5;
         UPDATE invoices SET in_play = FALSE WHERE chain_id = 5",
    );
    shop.skip_to("2027-02-01");
    assert_eq!(clock::run_due(&shop.app).unwrap().advanced, 4);
    assert_eq!(shop.invoices("S-100007", "number"), json!(["INV-000007", "INV-000011"]));
    let failed = shop.read(|db| failures::list(db, 10));
    let named: Vec<_> = failed.iter().map(|failure| failure.subscription.unwrap().0).collect();
    assert_eq!(named, [100_002, 100_004, 100_005]);
    assert!(failed[0].error.contains("phase") && failed[0].retry_at > failed[0].failed_at, "{failed:?}");

    shop.run_sql(
        "UPDATE subscription_terms SET phase = 'running';
         UPDATE lines SET quantity = 1;
         UPDATE invoices SET renews_from = '2027-01-01', in_play = TRUE WHERE chain_id = 5",
    );
    shop.move_to("2027-02-01");
    assert!(shop.read(|db| failures::list(db, 10)).is_empty());
    assert_eq!(shop.invoices("S-100002", "status"), json!(["paid", "paid"]));
    shop.assert_sound();
}

#[test]
fn a_sandbox_jump_numbers_invoices_in_order_of_date() {
    let shop = Shop::new();
    let first = shop.subscribe(json!({}));
    shop.move_to("2027-01-15");
    shop.subscribe(json!({}));
    shop.move_to("2027-03-01");
    assert_eq!(shop.invoices(&first, "number"), json!(["INV-000001", "INV-000003", "INV-000005"]));
}

#[test]
fn a_date_far_from_the_last_run_stops_work_until_it_is_confirmed() {
    let shop = Shop::on(TestApp::live());
    let number = shop.subscribe(by_invoice());
    let grant = || shop.act(&number, "grant_credit", json!({"amount": "1.00"}));
    let today = shop.read(installation::today);
    for days_since in [8, -30] {
        let last_run_on = add_days(today, -days_since);
        shop.write(|db| store::clock::set_last_run(db, last_run_on));
        assert_eq!(shop.read(clock::halt), Some(Halt::Unconfirmed { last_run_on, today }));
        assert!(clock::run_due(&shop.app).unwrap_err().to_string().contains("--confirm-date"));
        assert_eq!(grant().code(), "not_allowed");
        assert_eq!(shop.show(&number)["status"], "active");
        shop.write(|db| clock::confirm_date(db, None));
        grant().ok();
    }
    shop.write(|db| store::clock::set_last_run(db, add_days(today, -7)));
    clock::run_due(&shop.app).unwrap();
    assert_eq!(shop.read(store::clock::load).last_run_on, Some(today));
}

#[test]
fn the_workers_bill_and_collect_by_themselves_unless_the_clock_is_stopped() {
    let shop = Shop::new();
    let number = shop.subscribe(json!({}));
    shop.write(|db| store::clock::set_stopped(db, true));
    shop.skip_to("2027-02-01");
    assert!(clock::run_batch(&shop.app).is_err());
    assert_eq!(shop.act(&number, "pause", json!({})).code(), "not_allowed");
    assert_eq!(shop.invoices(&number, "status"), json!(["paid"]));

    shop.write(|db| store::clock::set_stopped(db, false));
    let (_workers, started) = (tenure::jobs::start(&shop.app).unwrap(), Instant::now());
    while shop.invoices(&number, "status") != json!(["paid", "paid"]) {
        assert!(started.elapsed() < Duration::from_secs(60), "the renewal was not collected");
        thread::sleep(Duration::from_millis(50));
    }
}

#[test]
fn a_change_of_policy_makes_only_the_chains_that_it_touches_due() {
    let shop = Shop::new();
    let (touched, other) = (shop.subscribe(by_invoice()), shop.subscribe(json!({"offer": "team"})));
    shop.move_to("2027-01-10");
    shop.write(|db| service::rework::enqueue(db, service::rework::Touched::Offer("basic".to_owned())));
    assert!(service::rework::JOBS.drain(&shop.app, None).unwrap());
    let ids = [shop.chain(&touched), shop.chain(&other)];
    let due: Vec<_> = shop.read(|db| store::chains::load(db, &ids)).iter().map(|chain| chain.due_on).collect();
    assert_eq!(json!(due), json!(["2027-01-10", "2027-02-01"]));
}
