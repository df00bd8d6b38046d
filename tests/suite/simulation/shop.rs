//! A random catalog, and the scenario lines that would set it up.

use rand::{RngExt, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tenure::{
    actor::{Actor, Role},
    calendar::{Date, Days, Interval, Unit, add_days},
    catalog::*,
    ids::{CustomerId, UserId},
    money::{Money, Percent},
};

pub const PRODUCTS: [&str; 3] = ["basic", "seat", "support"];
pub const OFFERS: [&str; 4] = ["one", "two", "three", "four"];
pub const CAMPAIGNS: [&str; 3] = ["half", "stay", "free"];
pub const CUSTOMERS: [&str; 3] = ["acme", "globex", "taxed"];

pub struct Shop {
    pub catalog: Catalog,
    pub customers: Vec<Customer>,
    pub voucher: Voucher,
    pub script: Vec<String>,
}

pub fn one_of<T: Clone>(rng: &mut ChaCha8Rng, choices: &[T]) -> T {
    choices.choose(rng).unwrap().clone()
}

/// The scenario language's users.
pub fn staff() -> Vec<(&'static str, Actor)> {
    let people = [
        ("agent", Role::Agent, None),
        ("admin", Role::Admin, None),
        ("viewer", Role::Viewer, None),
        ("sales", Role::Approver, Some("sales")),
        ("sales2", Role::Approver, Some("sales")),
        ("finance", Role::Approver, Some("finance")),
    ];
    let actor = |(id, (name, role, group)): (i64, (_, _, Option<&str>))| {
        (
            name,
            Actor {
                id: UserId(id),
                role,
                groups: group.into_iter().map(String::from).collect(),
                stands_in_for: vec![],
            },
        )
    };
    (1..).zip(people).map(actor).collect()
}

/// The inside of a TOML inline table.
pub fn written(fields: &Value) -> String {
    fn value(given: &Value) -> String {
        match given {
            Value::Null => "\"\"".into(),
            Value::Array(members) => format!("[{}]", members.iter().map(value).collect::<Vec<_>>().join(", ")),
            Value::Object(_) => format!("{{{}}}", written(given)),
            plain => plain.to_string(),
        }
    }
    let members = fields.as_object().unwrap().iter();
    members.map(|(name, member)| format!("{name}={}", value(member))).collect::<Vec<_>>().join(", ")
}

impl Shop {
    pub fn new(rng: &mut ChaCha8Rng, today: Date) -> Self {
        let voucher = Voucher {
            code: "gift".into(),
            offer: "one".into(),
            campaign: Some("half".into()),
            used: false,
            retired: false,
        };
        let mut shop = Self { catalog: Catalog::default(), customers: vec![], voucher, script: vec![] };
        for code in PRODUCTS {
            let product =
                Product { code: code.into(), name: code.into(), required_attributes: vec![], discontinued: false };
            shop.catalog.products.insert(code.into(), product);
        }
        for code in ["other", "switched"] {
            shop.catalog.reasons.insert(code.into(), Reason { code: code.into(), name: code.into(), retired: false });
        }
        shop.add_seasons(rng, today);
        for code in OFFERS {
            shop.add_offer(rng, code);
        }
        for (code, percent, periods) in
            [("half", 500_000, Some(2)), ("stay", 125_000, None), ("free", 1_000_000, Some(1))]
        {
            let (percent_off, retention) = (Percent(percent), code == "stay");
            let campaign =
                Campaign { code: code.into(), name: code.into(), percent_off, periods, retention, retired: false };
            shop.catalog.campaigns.insert(code.into(), campaign);
            shop.put(
                "campaigns",
                code,
                json!({"percent_off": percent_off.to_string(), "periods": periods, "retention": retention}),
            );
        }
        shop.script.push(r#"put vouchers gift offer="one", campaign="half""#.into());
        for (id, code) in (1..).zip(CUSTOMERS) {
            let (code, name, email) = (code.into(), code.into(), Some(format!("billing@{code}.example")));
            let (id, tax_rate) = (CustomerId(id), Percent::ZERO);
            shop.customers.push(Customer {
                id,
                code,
                name,
                email,
                tax_rate,
                billing_address: None,
                tax_id: None,
                tax_note: None,
            });
            shop.change_tax_rate(rng, shop.customers.len() - 1);
        }
        shop.add_workflow(rng);
        shop
    }

    fn put(&mut self, kind: &str, code: &str, fields: Value) {
        self.script.push(format!("put {kind} {code} name=\"{code}\", {}", written(&fields)));
    }

    pub fn change_tax_rate(&mut self, rng: &mut ChaCha8Rng, customer: usize) {
        let customer = &mut self.customers[customer];
        customer.tax_rate = Percent(one_of(rng, &[0, 200_000, 77_000, 255_000]));
        let (code, fields) =
            (customer.code.clone(), json!({"email": customer.email, "tax_rate": customer.tax_rate.to_string()}));
        self.put("customers", &code, fields);
    }

    fn add_seasons(&mut self, rng: &mut ChaCha8Rng, today: Date) {
        let (mut seasons, mut start) = (vec![], add_days(today, rng.random_range(-60..20)));
        for _ in 0..rng.random_range(2..14) {
            seasons.push(Days::new(start, add_days(start, rng.random_range(20..100))));
            start = add_days(seasons.last().unwrap().end, one_of(rng, &[0, 10, 45]));
        }
        let listed: Vec<_> = seasons.iter().map(|season| json!({"start": season.start, "end": season.end})).collect();
        self.put("season-sets", "league", json!({"seasons": listed}));
        let set = SeasonSet { code: "league".into(), name: "league".into(), seasons, retired: false };
        self.catalog.season_sets.insert("league".into(), set);
    }

    fn add_offer(&mut self, rng: &mut ChaCha8Rng, code: &str) {
        use Unit::*;
        let (unit, count) =
            one_of(rng, &[(Month, 1), (Month, 1), (Month, 1), (Month, 3), (Year, 1), (Week, 2), (Day, 10)]);
        let price = |product: &str| {
            let unit_price = Money(one_of(rng, &[3000, 1003, 999, 36_500, 1, 40, 123_457]));
            Price { product: product.into(), unit_price, default: product == "basic" || rng.random_bool(0.4) }
        };
        let prices = PRODUCTS.into_iter().map(price).collect();
        let policy = Policy {
            season_set: (rng.random_bool(0.1) && code != "one").then(|| "league".into()),
            ..Policy::default()
        };
        let (currency, interval) = ("EUR".parse().unwrap(), Interval { unit, count });
        let offer = Offer { code: code.into(), name: code.into(), currency, interval, prices, policy, retired: false };
        self.catalog.offers.insert(code.into(), offer);
        self.change_policy(rng, code);
    }

    pub fn change_policy(&mut self, rng: &mut ChaCha8Rng, code: &str) {
        let offer = self.catalog.offers.get_mut(code).unwrap();
        offer.policy = Policy {
            reactivation: rng.random_bool(0.9),
            grace_days: one_of(rng, &[7, 7, 0, 20]),
            hold_days: one_of(rng, &[Some(30), Some(45), Some(0), None]),
            retry_days: one_of(rng, &[vec![1, 3, 7], vec![], vec![2, 25]]),
            payment_window_days: one_of(rng, &[14, 40]),
            capture: one_of(rng, &[Capture::Immediate, Capture::Immediate, Capture::Batch]),
            trial_days: one_of(rng, &[0, 0, 0, 14]),
            term_periods: one_of(rng, &[None, None, Some(2), Some(6)]),
            term_renews: rng.random_bool(0.5),
            season_set: offer.policy.season_set.take(),
            tier: rng.random_range(0..3),
        };
        let Offer { prices, policy, interval, currency, .. } = offer.clone();
        let price = |price: &Price| json!({"product": price.product, "unit_price": currency.plain(price.unit_price), "default": price.default});
        let fields = json!({
            "currency": "EUR", "interval": interval.unit, "interval_count": interval.count,
            "prices": prices.iter().map(price).collect::<Vec<_>>(), "reactivation": policy.reactivation,
            "grace_days": policy.grace_days, "hold_days": policy.hold_days, "retry_days": policy.retry_days,
            "payment_window_days": policy.payment_window_days, "capture": policy.capture, "trial_days": policy.trial_days,
            "term_periods": policy.term_periods, "term_renews": policy.term_renews, "season_set": policy.season_set,
            "tier": policy.tier,
        });
        self.put("offers", code, fields);
    }

    fn add_workflow(&mut self, rng: &mut ChaCha8Rng) {
        let share_with_rules = one_of(rng, &[0.0, 0.0, 0.3]);
        for &on in ApprovalOn::ALL {
            if !rng.random_bool(share_with_rules) {
                continue;
            }
            let steps = one_of(rng, &[vec!["sales".to_owned()], vec!["sales".into(), "finance".into()]]);
            let (code, minimum) = (on.to_string(), one_of(rng, &[None, Some("20.00")]));
            self.put(
                "approval-rules",
                &code,
                json!({"on": on, "currency": "EUR", "min_amount": minimum, "steps": steps}),
            );
            let (currency, min_amount) = ("EUR".parse().ok(), minimum.map(|text| text.parse().unwrap()));
            let name = code.clone();
            let rule = ApprovalRule {
                code,
                name,
                on,
                offers: vec![],
                currency,
                min_amount,
                min_discount_percent: None,
                steps,
                retired: false,
            };
            self.catalog.approval_rules.insert(rule.code.clone(), rule);
        }
        let (statuses, blocks) =
            (vec!["active".to_owned(), "grace".into(), "draft".into()], vec!["close".to_owned(), "refund".into()]);
        self.put("user-statuses", "disputed", json!({"statuses": statuses, "blocks": blocks}));
        let label = UserStatus {
            code: "disputed".into(),
            name: "disputed".into(),
            statuses,
            next: vec![],
            blocks,
            retired: false,
        };
        self.catalog.user_statuses.insert(label.code.clone(), label);
        if rng.random_bool(0.2) {
            self.catalog.reminders = Reminders { trial_ending: Some(3), renewal_due: Some(5), card_expiring: None };
            self.script.push("# Reminders go out 3 days before a trial ends, and 5 before a renewal.".into());
        }
    }
}
