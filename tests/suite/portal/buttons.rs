//! For every status and role, the buttons are exactly the API's `actions`, and each leads to a form that works.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use tenure::{
    actor::Role,
    lifecycle::{Action, Status},
};

use super::shop::{Shop, confirm, preview};
use crate::support::{Page, Portal};

/// Makes a subscription, on 1 January, that is in the state under test on the 2nd.
type Make<'a> = &'a dyn Fn(&Shop) -> String;

fn words(list: &Value) -> BTreeSet<String> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap().to_owned()).collect()
}

fn buttons(page: &Page, within: &str) -> BTreeSet<String> {
    page.attrs(&format!("{within} [data-action]"), "data-action").into_iter().collect()
}

/// Compares the page with the API, and gives a selector for each button.
fn compare(shop: &Shop, number: &str, role: Role, portal: &mut Portal) -> Vec<(Action, String)> {
    let (page, api) = (portal.get(&format!("/subscriptions/{number}")), shop.app.api(role));
    let subscription = api.get(&format!("/subscriptions/{number}")).ok();
    let invoices = api.get(&format!("/subscriptions/{number}/invoices")).ok();
    let mut places = vec![(".page-head".to_owned(), words(&subscription["actions"]))];
    for line in subscription["lines"].as_array().unwrap() {
        places.push((format!("[data-line={}]", line["key"]), words(&line["actions"])));
    }
    for (nth, invoice) in invoices["data"].as_array().unwrap().iter().rev().enumerate() {
        assert_eq!(page.attrs("[data-invoice]", "data-invoice")[nth], invoice["number"]);
        places.push((format!("[data-invoice]{}", " ~ [data-invoice]".repeat(nth)), words(&invoice["actions"])));
        assert_eq!(buttons(&page, &format!("[data-invoice={}]", invoice["number"])), words(&invoice["actions"]));
    }
    let can_amend = places.iter().any(|(_, actions)| actions.contains("amend_line"));
    for (within, actions) in places.iter().filter(|(within, _)| !within.starts_with("[data-invoice]")) {
        let mut shown = buttons(&page, within);
        // The heading's "Amend" is a short cut to a line's.
        if within == ".page-head" && shown.remove("amend_line") {
            assert!(can_amend);
        }
        assert_eq!(&shown, actions, "{within} of a {} as {role}", subscription["status"]);
    }
    let reasons = page.texts(".why-not dd");
    for blocked in subscription["blocked"].as_array().unwrap() {
        assert!(reasons.iter().any(|reason| *reason == blocked["reason"]), "{blocked}");
    }
    let selectors = |(within, actions): (String, BTreeSet<String>)| {
        actions.into_iter().map(move |action| (action.parse().unwrap(), format!("{within} [data-action={action}]")))
    };
    places.into_iter().flat_map(selectors).collect()
}

/// What a person must type, where the form has no default.
fn typing(action: Action, status: &Value) -> &'static [(&'static str, &'static str)] {
    match action {
        Action::AddLine if status == "expired" => &[("end_date", "2027-06-01")],
        Action::AmendLine | Action::UpdateLine => &[("quantity", "7")],
        Action::Edit => &[("po_number", "PO-1")],
        Action::Reject => &[("comment", "Too cheap")],
        Action::Transfer => &[("customer", "zenith")],
        Action::ChangeBillingDay => &[("billing_day", "15")],
        Action::SetEndDate => &[("end_date", "2027-09-01")],
        Action::AddCharge => &[("amount", "12,50"), ("description", "Cable")],
        Action::GrantCredit => &[("amount", "€5")],
        _ => &[],
    }
}

/// Gives the actions that were carried out, each on a subscription of its own, by the lowest role that has its button.
fn check(make: Make, status: Status) -> BTreeSet<Action> {
    let shop = Shop::open();
    let mut portals: Vec<_> = Role::ALL.iter().map(|&role| (role, shop.app.portal(role))).collect();
    // A subscription expires only as time passes, so those are made beforehand.
    let mut stock: Vec<String> = (0..if status == Status::Expired { 16 } else { 0 }).map(|_| make(&shop)).collect();
    shop.move_to("2027-01-02");
    let mut fresh = || if status == Status::Expired { stock.pop().unwrap() } else { make(&shop) };
    let sample = fresh();
    assert_eq!(shop.get(&sample)["status"], status.as_str());
    let mut done = BTreeSet::new();
    for (role, portal) in &mut portals {
        for (action, selector) in compare(&shop, &sample, *role, portal) {
            if done.insert(action) {
                work(&shop, portal, &if action.only_reads() { sample.clone() } else { fresh() }, action, &selector);
            }
        }
    }
    done
}

fn work(shop: &Shop, portal: &mut Portal, number: &str, action: Action, selector: &str) {
    let href = portal.get(&format!("/subscriptions/{number}")).attr(selector, "href");
    let mut page = portal.get(&href);
    assert_eq!(page.status, 200, "{href}");
    if action.only_reads() {
        return assert!(page.has("dialog .calculation, dialog .notice"), "{href}");
    }
    let (typed, events) = (typing(action, &shop.get(number)["status"]), shop.list(number, "events").len());
    if !typed.is_empty() {
        page = preview(portal, &page, typed);
    }
    assert!(page.has("[name=seen]"), "{href}: {}", page.text("#preview"));
    let after = confirm(portal, &page);
    let is_elsewhere = action == Action::Duplicate && !after.path.ends_with(number);
    assert!(is_elsewhere || shop.list(number, "events").len() > events, "{href} did nothing");
}

macro_rules! statuses {
    ($($name:ident: $status:ident),+ $(,)?) => {
        $(#[test]
        fn $name() {
            assert!(!check(&|shop| shop.one_in(Status::$status), Status::$status).is_empty());
        })+

        #[test]
        fn every_status_is_checked() {
            assert_eq!([$(Status::$status),+], Status::ALL);
        }
    };
}

statuses! {
    replaced: Replaced, closed: Closed, canceled: Canceled, deactivated: Deactivated, pending_approval: PendingApproval,
    draft: Draft, under_amendment: UnderAmendment, awaiting_payment: AwaitingPayment,
    pending_activation: PendingActivation, suspended: Suspended, paused: Paused, expired: Expired, hold: Hold,
    grace: Grace, pending_cancel: PendingCancel, pending_pause: PendingPause, non_renewing: NonRenewing, active: Active,
}

#[test]
fn so_do_the_buttons_that_need_more_than_a_status() {
    let shop = Shop::open();
    let mut portal = shop.app.portal(Role::Agent);
    let first_invoice = |number: &str| shop.list(number, "invoices")[0]["number"].as_str().unwrap().to_owned();
    for action in [Action::ExtendTrial, Action::Renew, Action::RevokeCredit, Action::Unschedule, Action::ReversePayment]
    {
        let number = shop.subscribe(match action {
            Action::ExtendTrial => json!({"trial_days": 10}),
            Action::ReversePayment => json!({"payment_method": {"kind": "invoice"}}),
            _ => json!({"end_date": "2028-01-01"}),
        });
        let later = json!({"line": "seat", "quantity": 3, "activate": true, "effective": "period_end"});
        match action {
            Action::RevokeCredit => shop.act(&number, "grant_credit", json!({"amount": "5.00"})),
            Action::ReversePayment => {
                shop.agent.post(&format!("/invoices/{}/actions/record_payment", first_invoice(&number)), json!({})).ok()
            }
            _ => shop.act(&number, "amend_line", later),
        };
        let offered = compare(&shop, &number, Role::Agent, &mut portal);
        let (_, selector) =
            offered.iter().find(|(offered, _)| *offered == action).unwrap_or_else(|| panic!("{action} is not offered"));
        work(&shop, &mut portal, &number, action, selector);
    }
}
