use serde_json::json;
use tenure::{
    actor::Role,
    lifecycle, service,
    store::{
        queue::{self, Tray},
        users,
    },
};

use super::{Office, decide, listed};
use crate::catalog::{fault, last_audited, move_to, subscribe};

#[test]
fn a_stand_in_decides_on_the_days_given_and_the_step_says_for_whom() {
    let mut office = Office::open();
    office.rule("new", &["sales"]);
    let mut dee = office.app.portal_as(&office.app.add_user("dee", Role::Approver, &[]));
    let (first, _second) = (office.subscribe(), office.subscribe());
    let page = office.sam.get("/approvals/delegations");
    let typed = [("delegate", "dee@example.com"), ("start", "2027-01-02"), ("end", "2027-01-03")];
    office.sam.submit(&page, "form.form", &typed);
    assert_eq!(
        last_audited(&office.app),
        "sam@example.com delegation.added sam@example.com: To dee@example.com, 2 Jan – 3 Jan 2027"
    );
    assert!(listed(&dee.get("/approvals")).is_empty());

    move_to(&office.admin, "2027-01-03");
    let page = dee.get("/approvals");
    let second = decide(&mut dee, &page, "approve", "");
    assert_eq!(office.field(&first, "status"), "active");
    assert_eq!(dee.get("/approvals/R-1001").text(".steps small"), "dee for sam, 3 Jan 2027");

    move_to(&office.admin, "2027-01-04");
    assert!(
        decide(&mut dee, &second, "approve", "").text("[role=alert].notice").contains("waits for someone in the group")
    );
}

#[test]
fn a_delegation_is_checked_and_only_its_giver_or_an_admin_ends_it() {
    let office = Office::open();
    let dee = office.app.api_as(&office.app.add_user("dee", Role::Approver, &[]));
    for (fields, expected) in [
        (json!({"delegate": "dee@example.com", "end": "2027-01-05"}), "invalid delegate"),
        (json!({"delegate": "agent@example.com", "end": "2027-01-05"}), "invalid delegate"),
        (json!({"delegate": "sam@example.com", "end": "2027-01-01"}), "invalid end"),
        (json!({"delegate": "sam@example.com", "end": "2029-01-01"}), "invalid end"),
        (json!({"delegate": "sam@example.com", "start": "2026-12-31", "end": "2027-01-05"}), "invalid start"),
        (json!({"delegator": "sam@example.com", "delegate": "dee@example.com", "end": "2027-01-05"}), "not_allowed"),
    ] {
        assert_eq!(fault(dee.post("/delegations", fields.clone())), expected, "{fields}");
    }
    let fields = json!({"delegator": "Sam@example.com", "delegate": "dee@example.com", "end": "2027-01-05"});
    let given = office.admin.post("/delegations", fields.clone()).ok();
    assert_eq!(fault(office.admin.post("/delegations", fields)), "invalid start");
    assert_eq!(dee.get("/delegations").ok()["data"], json!([given]));
    move_to(&office.admin, "2027-01-02");
    let address = format!("/delegations/{}", given["id"]);
    assert_eq!(dee.send("DELETE", &address, &[], "").code(), "not_allowed");
    assert_eq!(office.admin.send("DELETE", &address, &[], "").status, 204);
    assert_eq!(dee.get("/delegations").ok()["data"], json!([]));
}

#[test]
fn each_persons_queue_is_what_the_rules_let_them_decide_and_delegation_never_gets_round_four_eyes() {
    let office = Office::open();
    let api = |name: &str, groups: &[&str]| office.app.api_as(&office.app.add_user(name, Role::Approver, groups));
    let (both, dee, _) = (api("both", &["sales", "finance"]), api("dee", &[]), api("fay", &["finance"]));
    both.post("/delegations", json!({"delegate": "dee@example.com", "end": "2027-02-01"})).ok();
    dee.post("/delegations", json!({"delegate": "fay@example.com", "end": "2027-02-01"})).ok();
    office.act(&subscribe(&office.agent, json!({"activate": false})), "submit", json!({}));
    office.rule("new", &["sales", "finance"]);
    // R-1002 to R-1005, by requester; then R-1006, which `both` edited.
    for requester in [&office.agent, &office.agent, &both, &dee] {
        subscribe(requester, json!({}));
    }
    let edited = subscribe(&office.agent, json!({"activate": false}));
    both.post(&format!("/subscriptions/{edited}/actions/add_line"), json!({"product": "seat"})).ok();
    office.act(&edited, "submit", json!({}));
    dee.post("/approvals/R-1003/actions/approve", json!({})).ok();

    let queues = office.app.read(|db| {
        let mut queues = Vec::new();
        for user in users::all(db)? {
            let actor = users::actor(db, &user, "2027-01-01".parse().unwrap())?;
            let mut permitted = Vec::new();
            for row in queue::list(db, Tray::Waiting, &actor, None, 100)? {
                let chain = service::read(&office.app.app, db, row.chain)?.chain;
                permitted
                    .extend(lifecycle::may_decide(&chain, &actor, chain.request(row.id).unwrap()).map(|_| row.number));
            }
            assert_eq!(queue::numbers(db, Tray::ForMe, &actor, None, 100)?, permitted, "{}", user.name);
            queues.push(format!(
                "{} {:?}",
                user.name,
                permitted.iter().map(|number| number.0 - 1000).collect::<Vec<_>>()
            ));
        }
        Ok(queues)
    });
    assert_eq!(queues, ["admin [1]", "agent []", "both [1, 2, 5]", "dee [1, 2]", "fay [1, 3]", "sam [1, 2, 4, 5, 6]"]);
}
