use serde_json::json;
use tenure::{
    actor::Role,
    calendar::add_days,
    ids::{AdjustmentId, ChainId, InvoiceId},
    lifecycle::News,
    money::Money,
    service::{self, Safeguards, Task},
    store::{clock, failures, installation},
    wall_clock,
};

use super::Shop;
use crate::support::TestApp;

fn lists(shop: &Shop, role: Role) -> Vec<String> {
    shop.app.portal(role).get("/").attrs(".worklist", "id")
}

#[test]
fn an_empty_installation_leads_to_the_first_subscription() {
    let app = TestApp::sandbox();
    let page = app.portal(Role::Admin).get("/");
    assert!(page.has("a[href='/catalog/new/products']") && !page.has(".kpis"));
    assert_eq!(app.portal(Role::Viewer).get("/").text(".empty h2"), "No subscriptions yet");
}

#[test]
fn the_key_figures_are_for_one_currency_at_a_time() {
    let shop = Shop::open();
    let numbers = [(); 4].map(|()| shop.subscribe(json!({})));
    shop.subscribe(json!({ "offer": "term" }));
    shop.on("2027-02-10");
    shop.act(&numbers[0], "cancel", json!({ "when": "now" }));
    shop.act(&numbers[1], "change_offer", json!({ "offer": "pro" }));
    let mut portal = shop.app.portal(Role::Viewer);
    let page = portal.get("/");
    assert_eq!(page.texts(".currencies a"), ["EUR €150.00", "USD $50.00"]);
    assert_eq!(page.texts(".kpi-value"), ["€150.00", "3", "0", "25.0%"]);
    assert_eq!(
        page.texts(".kpi-note"),
        ["+€30.00 (25.0%) this month", "−1 this month", "0 in grace, 0 on hold", "1 of 4 that paid"]
    );
    assert_eq!(portal.get("/?currency=USD").texts(".kpi-value"), ["$50.00", "1", "0", "0.0%"]);
    assert_eq!(page.texts(".renewals li > *"), ["28 Feb", "Acme Ltd", "$50.00"]);
}

#[test]
fn a_request_waits_for_those_who_may_decide_it() {
    let shop = Shop::open();
    let number = shop.subscribe(json!({ "activate": false }));
    shop.act(&number, "submit", json!({}));
    assert_eq!([Role::Agent, Role::Approver, Role::Admin].map(|role| lists(&shop, role).len()), [0, 1, 0]);
    assert_eq!(shop.app.portal(Role::Approver).get("/").attr("#approvals .button", "href"), "/approvals/R-1001");
    shop.app.api(Role::Approver).post("/approvals/R-1001/actions/approve", json!({})).ok();
    assert!(lists(&shop, Role::Approver).is_empty());
}

#[test]
fn a_failed_or_late_payment_stays_until_it_is_paid() {
    let shop = Shop::open();
    shop.subscribe(json!({}));
    let by_invoice = shop.subscribe(json!({ "payment_method": { "kind": "invoice", "net_days": 31 } }));
    shop.act(&by_invoice, "cancel", json!({ "when": "now" }));
    shop.card("good", "declined");
    shop.on("2027-02-01");
    let details = || shop.app.portal(Role::Agent).get("/").texts("#payments small");
    assert_eq!(details(), ["INV-000003 · Card failed: declined · Card retried 2 Feb 2027"]);
    shop.on("2027-02-02");
    assert_eq!(details()[1], "INV-000002 · Not paid · collect it or write it off");
    for invoice in ["INV-000002", "INV-000003"] {
        shop.api.post(&format!("/invoices/{invoice}/actions/record_payment"), json!({})).ok();
    }
    assert!(details().is_empty());
}

#[test]
fn a_failed_scheduled_change_goes_when_it_is_made_again_or_dealt_with() {
    let shop = Shop::open();
    let numbers = [(); 2].map(|()| {
        let number = shop.subscribe(json!({ "lines": [{ "product": "seat" }, { "product": "storage" }] }));
        shop.act(
            &number,
            "amend_line",
            json!({ "line": "storage", "quantity": 9, "activate": true, "effective": "2027-01-20" }),
        );
        shop.act(&number, "finish_line", json!({ "line": "storage" }))
    });
    shop.on("2027-01-20");
    assert!(!shop.app.portal(Role::Viewer).get("/").has("#changes form"));
    let mut agent = shop.app.portal(Role::Agent);
    assert_eq!(agent.get("/").texts("#changes .ref"), ["O-100002", "O-100004"]);
    shop.act(&numbers[0], "add_line", json!({ "product": "storage", "quantity": 9, "activate": true }));
    let page = agent.get("/");
    assert_eq!(page.texts("#changes .ref"), ["O-100004"]);
    assert!(!agent.submit(&page, "#changes form", &[]).has("#changes"));
    assert_eq!(agent.submit(&page, "#changes form", &[]).status, 200);
}

#[test]
fn unexpected_money_and_a_failed_refund_wait_until_the_money_is_returned() {
    let shop = Shop::open();
    shop.subscribe(json!({}));
    let hear =
        |news| service::perform(&shop.app.app, &Task::Hear { chain: ChainId(1), news }, Safeguards::default()).unwrap();
    let refund = |fields| shop.api.post("/invoices/INV-000001/actions/refund", fields).ok();
    refund(json!({ "amount": "10.00" }));
    hear(News::Refunded { adjustment: AdjustmentId(1), succeeded: false });
    hear(News::PaidByCustomer {
        invoice: InvoiceId(1),
        amount: Money(3000),
        token: "good".into(),
        reference: "late".into(),
    });
    assert_eq!(shop.app.portal(Role::Agent).get("/").texts(".worklist .amount"), ["€30.00", "€10.00"]);
    refund(json!({ "amount": "10.00" }));
    assert_eq!(lists(&shop, Role::Agent), ["unexpected"]);
    refund(json!({ "amount": "30.00", "from_credit": true }));
    assert!(lists(&shop, Role::Agent).is_empty());
}

#[test]
fn an_expiry_goes_when_it_is_renewed_or_accepted_and_an_old_amendment_when_it_is_closed() {
    let shop = Shop::open();
    let terms = [(); 2].map(|()| shop.subscribe(json!({ "offer": "term" })));
    let amended = shop.subscribe(json!({}));
    shop.on("2027-01-29");
    shop.act(&amended, "amend_line", json!({ "line": "seat", "quantity": 2 }));
    shop.on("2027-01-31");
    assert!(lists(&shop, Role::Agent).is_empty());
    shop.on("2027-02-01");
    assert_eq!(lists(&shop, Role::Agent), ["expiring", "amendments"]);
    shop.act(&terms[0], "renew", json!({}));
    shop.act(&amended, "discard", json!({}));
    let mut agent = shop.app.portal(Role::Agent);
    let page = agent.get("/");
    assert_eq!(page.texts(".worklist .ref"), [terms[1].as_str()]);
    assert_eq!(agent.submit(&page, "#expiring form", &[]).text(".worklists h2"), "Nothing is waiting");
}

#[test]
fn an_admin_sees_why_due_work_failed_and_which_seasons_run_out() {
    let shop = Shop::open();
    shop.subscribe(json!({}));
    shop.put("/season-sets/ski", json!({ "name": "Ski", "seasons": [{ "start": "2026-12-01", "end": "2027-02-01" }] }));
    shop.app
        .write(|db| failures::record(db, ChainId(1), "a bad row", |_| wall_clock::now() + chrono::TimeDelta::days(1)));
    assert!(!shop.app.portal(Role::Agent).get("/").text("#clock").contains("a bad row"));
    let mut admin = shop.app.portal(Role::Admin);
    let page = admin.get("/");
    assert_eq!(page.text("#clock small"), "Failed 1 time: a bad row");
    assert_eq!(page.attr("#seasons .button", "href"), "/catalog/season-sets/ski");
    admin.submit(&page, "#clock form", &[]);
    assert!(shop.app.read(|db| failures::list(db, 1))[0].retry_at <= wall_clock::now());
}

#[test]
fn only_an_admin_confirms_a_date_that_has_jumped_and_only_the_one_shown() {
    let shop = Shop::in_app(TestApp::live());
    shop.subscribe(json!({ "payment_method": { "kind": "invoice" } }));
    let today = shop.app.read(installation::today);
    shop.app.write(|db| clock::set_last_run(db, add_days(today, -8)));
    let seen_by_agent = shop.app.portal(Role::Agent).get("/");
    assert!(seen_by_agent.has("#halt") && !seen_by_agent.has("#halt form"));
    let mut admin = shop.app.portal(Role::Admin);
    let page = admin.get("/");
    assert_eq!(admin.submit(&page, "#halt form", &[("today", "2020-01-01")]).status, 409);
    assert!(!admin.submit(&page, "#halt form", &[]).has("#halt"));
}
