//! The stories that are always told: between them every status, every origin, each kind of change still to come,
//! and a queue to clear.

use chrono::Months;
use serde_json::json;

use super::{customers, story::Story};
use crate::{
    calendar::{Anchor, Date, Interval, Unit, add_days},
    gateway::CardOutcome,
    lifecycle::Action::*,
};

/// Days by how long ago they were.
#[derive(Clone, Copy)]
struct Ago(Date);

impl Ago {
    fn days(self, days: i64) -> Date {
        add_days(self.0, -days)
    }

    /// So that a monthly subscription made then last renewed about `days` ago.
    fn months(self, months: u32, days: i64) -> Date {
        self.days(days) - Months::new(months)
    }

    fn ahead(self, days: i64) -> Date {
        add_days(self.0, days)
    }
}

pub fn stories(today: Date) -> Vec<Story> {
    [long_chains, origins, not_started, still_to_come, in_trouble, resting_or_ended, queue]
        .iter()
        .flat_map(|tell| tell(Ago(today)))
        .collect()
}

fn lines(platform: &str, seats: i64) -> serde_json::Value {
    json!([{"product": platform}, {"product": "seat", "quantity": seats}])
}

fn long_chains(ago: Ago) -> Vec<Story> {
    vec![
        Story::new(ago.months(14, 20), "team", 12)
            .with("campaign", "welcome")
            .with("po_number", "PO-48210")
            .with("access_points", ["veldmark.example.com", "api.veldmark.example.com"])
            .then(ago.months(9, 20), Pause, json!({"when": "now", "resume_on": ago.months(8, 20), "reason": "seasonal", "note": "Moving office."}))
            .then(ago.months(5, 8), ChangeOffer, json!({"offer": "business", "lines": lines("business", 20), "note": "They need single sign-on."}))
            .card(ago.months(2, 26), CardOutcome::Declined)
            .then(ago.months(2, 16), ChangePaymentMethod, json!({"payment_method": {"kind": "invoice"}, "note": "They no longer use company cards."}))
            .then(ago.days(33), GrantCredit, json!({"amount": "50.00", "note": "Our reminder went to an old address."}))
            .then(ago.days(12), AddLine, json!({"product": "support", "activate": true, "comment": "Asked for by phone, ahead of their peak season."}))
            .then(ago.days(7), SetUserStatus, json!({"user_status": "key-account"}))
            .then(ago.days(7), AmendLine, json!({"line": "seat", "quantity": 25, "activate": true, "effective": ago.ahead(70), "comment": "The new depot opens then."})),
        Story::new(ago.months(22, 4), "business", 30)
            .then(ago.months(15, 12), ChangeOffer, json!({"offer": "team", "lines": lines("team", 18)}))
            .then(ago.months(7, 2), Cancel, json!({"reason": "too_expensive"}))
            .then(ago.months(7, 0), ChangeOffer, json!({"offer": "team", "lines": lines("team", 18), "campaign": "stay"})),
        Story::new(ago.months(15, 9), "pilot", 8)
            .paying_by("invoice")
            .then(ago.months(9, 25), Renew, json!({}))
            .then(ago.months(9, 24), Activate, json!({}))
            .then(ago.months(3, 25), Renew, json!({}))
            .then(ago.months(3, 24), Activate, json!({})),
    ]
}

fn origins(ago: Ago) -> Vec<Story> {
    let new_owner =
        json!({"customer": customers::code(1), "payment_method": {"kind": "transfer"}, "note": "The firm was bought."});
    let voucher = Story::new(ago.days(45), "team", 5).with("voucher", "FAIR-2041");
    vec![
        voucher,
        Story::new(ago.months(23, 11), "business-annual", 40).with("created_from", "migration").paying_by("invoice"),
        Story::new(ago.months(19, 2), "team-usd", 9).with("created_from", "third_party"),
        Story::new(ago.months(12, 15), "starter", 2).with("created_from", "subscription_system"),
        Story::new(ago.months(11, 6), "team", 7).then(ago.months(4, 1), Transfer, new_owner),
        Story::new(ago.months(10, 18), "team", 10).then(ago.months(6, 3), ChangeOffer, json!({"offer": "team-quarterly", "lines": lines("team", 10)})),
        Story::new(ago.months(8, 5), "starter", 14)
            .then(ago.months(6, 9), ChangeOffer, json!({"offer": "team", "lines": lines("team", 14), "validation": true, "note": "Starter is for ten seats at most."})),
    ]
}

fn not_started(ago: Ago) -> Vec<Story> {
    vec![
        Story::new(ago.days(1), "team-quarterly", 6).with("activate", false).with("created_from", "admin"),
        Story::new(ago.days(2), "team-quarterly", 11).paying_by("transfer").unpaid_from(ago.days(2)),
        Story::new(ago.days(4), "business-annual", 35).with("start_date", ago.ahead(11)).paying_by("invoice").then(
            ago.days(4),
            SetUserStatus,
            json!({"user_status": "onboarding"}),
        ),
    ]
}

fn still_to_come(ago: Ago) -> Vec<Story> {
    let (ramp_start, monthly) = (ago.days(20), Interval { unit: Unit::Month, count: 1 });
    let step = |(period, amount)| json!({"start": Anchor::on(ramp_start).boundary(monthly, period), "amount": amount});
    let ramp: Vec<_> = (0..).zip(["400.00", "440.00", "480.00", "510.00"]).map(step).collect();
    vec![
        Story::new(ago.days(5), "starter", 3),
        Story::new(ramp_start, "business", 30)
            .with("activate", false)
            .then(ramp_start, UpdateLine, json!({"line": "seat", "schedule": ramp}))
            .then(ramp_start, Activate, json!({})),
        Story::new(ago.months(13, 0), "events", 0),
        Story::new(ago.months(6, 9), "team", 9).then(
            ago.days(3),
            Pause,
            json!({"resume_on": ago.ahead(95), "reason": "seasonal"}),
        ),
        Story::new(ago.months(16, 12), "team", 4)
            .then(ago.days(6), Cancel, json!({"reason": "switched", "note": "Moving to their parent company's tools."}))
            .then(ago.days(6), SetUserStatus, json!({"user_status": "win-back"})),
        Story::new(ago.months(9, 14), "business", 16).then(
            ago.days(2),
            ChangeOffer,
            json!({"offer": "team", "lines": lines("team", 16), "when": "period_end"}),
        ),
        Story::new(ago.months(11, 8), "business-annual", 22).paying_by("invoice").then(
            ago.days(30),
            SetRenewal,
            json!({"renewal": "manual"}),
        ),
        Story::new(ago.months(5, 12), "pilot", 5),
        Story::new(ago.months(7, 17), "team", 8).then(ago.days(9), AmendLine, json!({"line": "seat", "quantity": 13})),
    ]
}

fn in_trouble(ago: Ago) -> Vec<Story> {
    vec![
        Story::new(ago.months(8, 2), "team", 25).card(ago.days(12), CardOutcome::Declined).then(
            ago.days(1),
            SetUserStatus,
            json!({"user_status": "promised"}),
        ),
        Story::new(ago.months(5, 1), "team", 6).card(ago.days(12), CardOutcome::RequiresAction),
        Story::new(ago.months(13, 14), "business", 45).card(ago.days(24), CardOutcome::Declined),
        Story::new(ago.months(10, 17), "team", 15).paying_by("transfer").unpaid_from(ago.days(24)),
        Story::new(ago.months(6, 22), "team", 10)
            .then(ago.days(40), AddLine, json!({"product": "storage", "quantity": 4, "activate": true}))
            .then(
                ago.days(30),
                AmendLine,
                json!({"line": "storage", "quantity": 8, "activate": true, "effective": ago.days(1)}),
            )
            .then(ago.days(10), RemoveLine, json!({"line": "storage", "credit": "prorated"})),
    ]
}

fn resting_or_ended(ago: Ago) -> Vec<Story> {
    vec![
        Story::new(ago.months(18, 7), "team", 4).then(
            ago.days(25),
            Pause,
            json!({"when": "now", "resume_on": ago.ahead(68), "reason": "seasonal", "note": "Closed for the winter."}),
        ),
        Story::new(ago.months(9, 21), "business", 12)
            .then(ago.days(6), SetUserStatus, json!({"user_status": "legal"}))
            .then(ago.days(5), Suspend, json!({"reason": "fraud", "note": "Sign-ins from a shared account."})),
        Story::new(ago.months(12, 3), "starter", 2).then(ago.days(50), Cancel, json!({"reason": "too_expensive"})),
        Story::new(ago.months(14, 13), "team", 6).card(ago.months(4, 20), CardOutcome::Declined),
        Story::new(ago.months(6, 4), "pilot", 7),
        Story::new(ago.months(4, 19), "pilot", 3).then(
            ago.days(12),
            Cancel,
            json!({"when": "now", "reason": "customer_request"}),
        ),
        Story::new(ago.months(17, 10), "business", 9).then(ago.days(64), Close, json!({"reason": "discontinued"})),
        Story::new(ago.months(7, 5), "starter", 3).then(ago.days(70), Chargeback, json!({})),
        Story::new(ago.months(10, 9), "team", 8).then(
            ago.days(37),
            Refund,
            json!({"amount": "40.00", "note": "Two days of outage."}),
        ),
    ]
}

fn queue(ago: Ago) -> Vec<Story> {
    let discount = json!({"line": "seat", "quantity": 70, "unit_price": "12.00", "activate": true, "effective": "period_end",
        "comment": "They have a competing quote, and will sign if we confirm this month."});
    vec![
        Story::new(ago.months(9, 6), "business", 24).then(
            ago.days(3),
            Refund,
            json!({"note": "They were billed after asking to pause."}),
        ),
        Story::new(ago.months(20, 16), "business", 40).then(ago.days(3), AmendLine, discount),
        Story::new(ago.months(15, 24), "business", 80).then(
            ago.days(2),
            Cancel,
            json!({"reason": "switched", "note": "Their new owner has its own system."}),
        ),
        Story::new(ago.days(2), "business-annual", 190).paying_by("invoice").then(
            ago.days(1),
            Approve,
            json!({"comment": "A good fit. Over to Finance."}),
        ),
        Story::new(ago.days(1), "team", 20)
            .with("lines", json!([{"product": "team", "unit_price": "59.00"}, {"product": "seat", "quantity": 20}])),
        Story::new(ago.months(4, 11), "business", 18).then(
            ago.days(0),
            GrantCredit,
            json!({"amount": "320.00", "note": "Agreed after the migration ran late."}),
        ),
        Story::new(ago.months(13, 2), "business", 28)
            .then(ago.months(3, 6), GrantCredit, json!({"amount": "900.00", "note": "They ask for a free month."}))
            .then(ago.months(3, 4), Reject, json!({"comment": "Offer the retention campaign instead."})),
    ]
}
