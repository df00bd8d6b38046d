use serde_json::json;
use tenure::actor::Role;

use super::{Office, decide, listed};
use crate::catalog::move_to;

#[test]
fn a_decision_opens_the_next_request_and_the_requester_sees_how_each_ended() {
    let mut office = Office::open();
    office.rule("new", &["sales"]);
    let numbers = [(); 3].map(|()| office.subscribe());
    let page = office.sam.get("/approvals");
    assert_eq!(
        (listed(&page), page.text(".nav .count")),
        (["R-1001", "R-1002", "R-1003"].map(String::from).to_vec(), "3 waiting".into())
    );

    let second = office.sam.get(&page.attr("[aria-keyshortcuts=j]", "href"));
    let third = decide(&mut office.sam, &second, "approve", "");
    assert_eq!((third.path.as_str(), third.text(".flash").as_str()), ("/approvals/R-1003", "R-1002 is approved."));
    assert_eq!(decide(&mut office.sam, &second, "approve", "").text(".flash"), "R-1002 is approved.");
    assert_eq!(
        office.admin.get(&format!("/subscriptions/{}/invoices", numbers[1])).ok()["data"].as_array().unwrap().len(),
        1
    );

    let refused = decide(&mut office.sam, &third, "reject", " ");
    assert!(refused.status == 422 && refused.has("#comment[aria-invalid]"));
    let third = decide(&mut office.sam, &refused, "comment", "Why so few?");
    assert_eq!(listed(&decide(&mut office.sam, &third, "reject", "Too few")), ["R-1001"]);
    assert_eq!(numbers.map(|number| office.field(&number, "status")), ["pending_approval", "active", "draft"]);

    let mut agent = office.app.portal(Role::Agent);
    let own = agent.get("/approvals");
    assert_eq!(own.texts(".queue-item .mark"), ["Rejected", "Approved"]);
    assert_eq!(own.texts(".comments p"), ["Why so few?", "Too few"]);
    assert_eq!(office.agent.get("/approvals/R-1003/comments").ok()["data"][1]["author"], "sam@example.com");
    let waiting = agent.get("/approvals/R-1001");
    assert_eq!(waiting.attrs(".request button", "value"), ["comment", "withdraw"]);
    assert_eq!(decide(&mut agent, &waiting, "approve", "").status, 403);
    assert_eq!(decide(&mut agent, &waiting, "withdraw", "").text(".flash"), "R-1001 is withdrawn.");
    assert!(!office.app.portal(Role::Viewer).get("/approvals?view=all").has(".request button"));
}

#[test]
fn a_request_that_was_withdrawn_and_changed_is_shown_again() {
    let mut office = Office::open();
    office.rule("new", &["sales"]);
    let number = office.subscribe();
    let seen = office.sam.get("/approvals");
    office.act(&number, "withdraw", json!({}));
    office.act(&number, "update_line", json!({"line": "basic", "unit_price": "1.00"}));
    office.act(&number, "submit", json!({}));

    let again = decide(&mut office.sam, &seen, "approve", "Fine");
    assert!(again.text(".request [role=alert]").ends_with("It is back as R-1002."));
    assert_eq!((again.text(".kpi-value"), again.attr("#comment", "value")), ("+€1.00".into(), "Fine".into()));
    assert_eq!(office.field(&number, "status"), "pending_approval");
    decide(&mut office.sam, &again, "approve", "");
    assert_eq!(office.field(&number, "status"), "active");
}

#[test]
fn a_request_whose_money_has_changed_is_shown_again() {
    let mut office = Office::open();
    office.rule("close", &["sales"]);
    let number = office.subscribe();
    let seen = office.sam.get(&office.act(&number, "close", json!({})));
    assert_eq!(seen.texts(".kpi-value")[1], "€36.00");
    move_to(&office.admin, "2027-01-17");

    let again = decide(&mut office.sam, &seen, "approve", "");
    assert_eq!((again.status, again.texts(".kpi-value")[1].as_str()), (422, "€17.42"));
    assert_eq!(office.field(&number, "status"), "active");
    decide(&mut office.sam, &again, "approve", "");
    assert_eq!(office.field(&number, "credit_balance"), "17.42");
}

#[test]
fn several_are_approved_at_once_and_each_has_its_outcome() {
    let mut office = Office::open();
    office.rule("grant_credit", &["sales"]);
    office.rule("cancel", &["sales", "finance"]);
    let numbers = [(); 4].map(|()| office.subscribe());
    for number in &numbers[..3] {
        office.act(number, "grant_credit", json!({"amount": "5.00"}));
    }
    office.act(&numbers[3], "cancel", json!({}));
    let queue = office.sam.get("/approvals");
    let ticked = ["R-1001", "R-1002", "R-1003", "R-1004"].map(|id| ("id", id));
    let confirm = office.sam.submit(&queue, ".queue-form", &ticked);
    assert_eq!(confirm.text(".several .is-primary"), "Approve 4 requests");

    office.agent.post("/approvals/R-1002/actions/withdraw", json!({})).ok();
    office.act(&numbers[2], "amend_line", json!({"line": "basic", "quantity": 2, "activate": true}));
    let page = office.sam.submit(&confirm, "form.several", &[]);
    assert_eq!(page.text("h1"), "2 of 4 approved");
    let expected = ["It is approved.", "withdrawn", "has changed since you opened it", "now waits for finance"];
    for (outcome, words) in page.texts("tbody td").iter().zip(expected) {
        assert!(outcome.contains(words), "{outcome}");
    }
    assert_eq!(numbers.map(|number| office.field(&number, "credit_balance")), ["5.00", "0.00", "0.00", "0.00"]);
    assert_eq!(page.text(".nav .count"), "1 waiting");
}
