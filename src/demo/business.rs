//! The demo's company: its staff, its catalog, and how it approves things.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{
    actor::{Actor, Role},
    auth::{accounts, passwords},
    calendar::{Date, add_days},
    error::Result,
    service::catalog::{
        self, ApprovalRuleDocument, CampaignDocument, CompanyDocument, Document, OfferDocument, ProductDocument,
        SeasonSetDocument, UserStatusDocument, VoucherDocument,
    },
    store::{
        Db,
        users::{self, Profile},
    },
};

pub const PASSWORD: &str = "tenure-demo-password";

pub struct Person {
    pub email: &'static str,
    pub name: &'static str,
    pub role: Role,
    pub groups: &'static [&'static str],
}

pub const STAFF: &[Person] = &[
    Person { email: "agent@example.com", name: "Priya Nair", role: Role::Agent, groups: &[] },
    Person { email: "approver@example.com", name: "Maren Holt", role: Role::Approver, groups: &["sales", "finance"] },
    Person { email: "admin@example.com", name: "Tomas Lind", role: Role::Admin, groups: &["sales"] },
    Person { email: "viewer@example.com", name: "Ines Duarte", role: Role::Viewer, groups: &[] },
    Person { email: "finance@example.com", name: "Oskar Brandt", role: Role::Approver, groups: &["finance"] },
    Person { email: "jonas@example.com", name: "Jonas Reuter", role: Role::Agent, groups: &[] },
    Person { email: "elif@example.com", name: "Elif Demir", role: Role::Agent, groups: &[] },
];

/// Gives the staff, in the order of `STAFF`.
pub fn set_up(db: &mut Db, today: Date) -> Result<Vec<Actor>> {
    let hash = passwords::choose(PASSWORD, STAFF[0].email)?;
    let mut staff = Vec::new();
    for &Person { email, name, role, groups } in STAFF {
        let groups = groups.iter().map(|&group| group.to_owned()).collect();
        let user = accounts::add(
            db,
            None,
            &Profile { email: email.to_owned(), name: name.to_owned(), role, groups },
            Some(&hash),
        )?;
        staff.push(users::actor(db, &user, today)?);
    }
    let company = json!({
        "name": "Lanternfish Software B.V.", "address": "Havenkade 12\n3011 XX Rotterdam\nNetherlands",
        "tax_id": "NL000000000B01", "email": "billing@lanternfish.example",
        "bank_details": "IBAN NL00 DEMO 0000 0000 00\nBIC DEMONL2A",
    });
    catalog::set::<CompanyDocument>(db, None, serde_json::from_value(company)?)?;
    add_products(db, today)?;
    add_offers(db)?;
    add_workflow(db)?;
    Ok(staff)
}

fn put_all<D: Document + DeserializeOwned>(db: &mut Db, by_code: Value) -> Result<()> {
    let documents: serde_json::Map<String, Value> = serde_json::from_value(by_code)?;
    for (code, document) in documents {
        catalog::put::<D>(db, None, &code, serde_json::from_value(document)?)?;
    }
    Ok(())
}

fn add_products(db: &mut Db, today: Date) -> Result<()> {
    put_all::<ProductDocument>(
        db,
        json!({
            "starter": {"name": "Starter platform"},
            "team": {"name": "Team platform"},
            "business": {"name": "Business platform"},
            "seat": {"name": "Seat"},
            "support": {"name": "Priority support"},
            "storage": {"name": "Extra storage, 100 GB"},
            "archive": {"name": "Audit archive", "required_attributes": ["region"]},
            "events": {"name": "Events desk"},
        }),
    )?;
    // Today falls inside a season, and the next two are known.
    let season =
        |count: i64| json!({"start": add_days(today, count * 182 - 50), "end": add_days(today, count * 182 + 70)});
    let seasons: Vec<Value> = (-4..=2).map(season).collect();
    put_all::<SeasonSetDocument>(db, json!({"fairs": {"name": "Trade fair seasons", "seasons": seasons}}))
}

/// The platform's price, a seat's, and the add-ons', each for this many months.
fn prices(platform: &str, monthly: [i64; 2], months: i64) -> Value {
    let price = |product: &str, each: i64, default: bool| json!({"product": product, "unit_price": format!("{}.00", each * months), "default": default});
    let add_ons = [("support", 30), ("storage", 8), ("archive", 45)].map(|(product, each)| price(product, each, false));
    [price(platform, monthly[0], true), price("seat", monthly[1], true)].into_iter().chain(add_ons).collect()
}

fn add_offers(db: &mut Db) -> Result<()> {
    put_all::<OfferDocument>(
        db,
        json!({
            "starter": {"name": "Starter Monthly", "currency": "EUR", "interval": "month", "tier": 1, "trial_days": 14,
                "prices": prices("starter", [29, 9], 1)},
            "team": {"name": "Team Monthly", "currency": "EUR", "interval": "month", "tier": 2,
                "prices": prices("team", [99, 14], 1)},
            "team-quarterly": {"name": "Team Quarterly", "currency": "EUR", "interval": "month", "interval_count": 3,
                "tier": 2, "capture": "batch", "prices": prices("team", [95, 12], 3)},
            "business": {"name": "Business Monthly", "currency": "EUR", "interval": "month", "tier": 3,
                "prices": prices("business", [240, 18], 1)},
            "business-annual": {"name": "Business Annual", "currency": "EUR", "interval": "year", "tier": 3,
                "term_periods": 1, "term_renews": true, "prices": prices("business", [240, 18], 10)},
            "pilot": {"name": "Six-month pilot", "currency": "EUR", "interval": "month", "tier": 2, "term_periods": 6,
                "reactivation": false, "prices": prices("team", [79, 11], 1)},
            "team-usd": {"name": "Team Monthly (US)", "currency": "USD", "interval": "month", "tier": 2,
                "prices": prices("team", [109, 15], 1)},
            "events": {"name": "Events season pass", "currency": "EUR", "interval": "month", "interval_count": 4,
                "tier": 1, "season_set": "fairs", "prices": [{"product": "events", "unit_price": "480.00"}]},
        }),
    )?;
    put_all::<CampaignDocument>(
        db,
        json!({
            "welcome": {"name": "Welcome: 25% off three periods", "percent_off": "25", "periods": 3},
            "stay": {"name": "Stay with us: 20% off six periods", "percent_off": "20", "periods": 6, "retention": true},
            "nonprofit": {"name": "Nonprofit rate", "percent_off": "15"},
        }),
    )?;
    let voucher = json!({"offer": "team", "campaign": "welcome"});
    put_all::<VoucherDocument>(db, json!({"FAIR-2041": voucher, "FAIR-5873": voucher, "FAIR-9126": voucher}))
}

fn add_workflow(db: &mut Db) -> Result<()> {
    put_all::<UserStatusDocument>(
        db,
        json!({
            "key-account": {"name": "Key account", "statuses": ["active", "grace", "pending_pause", "non_renewing"]},
            "onboarding": {"name": "Onboarding", "statuses": ["pending_activation", "active"], "next": ["key-account"]},
            "promised": {"name": "Promised to pay", "statuses": ["grace", "hold"]},
            "win-back": {"name": "Win-back", "statuses": ["pending_cancel", "non_renewing", "deactivated"]},
            "legal": {"name": "Legal review", "statuses": ["active", "suspended"], "blocks": ["close", "transfer"]},
        }),
    )?;
    let above = |name: &str, on: &str, amount: &str, steps: &[&str]| json!({"name": name, "on": on, "currency": "EUR", "min_amount": amount, "steps": steps});
    let discounted =
        |name: &str, on: &str| json!({"name": name, "on": on, "min_discount_percent": "30", "steps": ["sales"]});
    put_all::<ApprovalRuleDocument>(
        db,
        json!({
            "big-deal": above("New deal from €2,500 a month", "new", "2500.00", &["sales", "finance"]),
            "big-loss": above("Losing €1,500 a month or more", "cancel", "1500.00", &["sales"]),
            "credit": above("Credit from €200", "grant_credit", "200.00", &["finance"]),
            "discount-amendment": discounted("Amendment with 30% off or more", "amendment"),
            "discount-new": discounted("New deal with 30% off or more", "new"),
            "refund": above("Refund from €250", "refund", "250.00", &["finance"]),
        }),
    )
}
