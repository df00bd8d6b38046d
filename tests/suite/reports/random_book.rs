//! A book made by seeded random actions, through the real service and store.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::json;
use tenure::{
    actor::{Actor, Role},
    calendar::{Month, add_days},
    error::Error,
    gateway::CardOutcome,
    ids::ChainId,
    lifecycle::{self, Command, Subject, Target, action::creation_parameters},
    service::{self, Safeguards, Task, World, sandbox},
    store::{chains, users},
};

use super::{Shop, cents, checks, text};
use crate::simulation::{
    choosing::{CARDS, Chooser, weight},
    shop::{CAMPAIGNS, OFFERS, PRODUCTS, one_of},
};

const QUERY: &str = "currency=EUR&from=2027-01";

#[test]
fn every_month_of_a_random_book_reconciles_and_stays_as_it_closed() {
    let seed = std::env::var("TENURE_SIMULATION_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut play = Play::new(seed);
    let mut closed = Vec::new();
    for month in Month::of(play.shop.today()).through("2027-06".parse().unwrap()) {
        for day in [3, 10, 17, 24, 31] {
            play.shop.on(add_days(month.first_day(), day - 1).min(month.last_day()));
            play.take_a_day();
        }
        let held = checks::holdings(&play.shop.chains());
        play.shop.on(month.plus(1).first_day());
        let row = play.shop.report(&format!("month-end?{QUERY}&to={month}")).pop().unwrap();
        assert_eq!((cents(&row["closing_receivables"]), cents(&row["credit_balances"])), held, "{row}");
        assert_eq!(row["closed"], true);
        closed.push(row);
    }
    let (shop, chains) = (&play.shop, play.shop.chains());
    let months = shop.report(&format!("month-end?{QUERY}"));
    assert_eq!(months[..closed.len()], closed);
    checks::month_ends_reconcile(&months, &chains);
    checks::mrr_adds_up(shop, QUERY, &chains);
    checks::overdue_adds_up(shop, "EUR", &chains);

    let lines = months.iter().flat_map(|month| month["lines"].as_array().unwrap());
    let reached: BTreeSet<_> =
        lines.filter(|line| cents(&line["amount"]) != 0).map(|line| text(&line["line"])).collect();
    for kind in [
        "credited",
        "payment_reversed",
        "balance_applied",
        "voided",
        "written_off",
        "refunded",
        "charged_back",
        "granted",
    ] {
        assert!(reached.contains(kind), "no month had anything {kind}: {reached:?}");
    }
}

struct Play {
    shop: Shop,
    rng: ChaCha8Rng,
    actor: Actor,
}

impl Play {
    fn new(seed: u64) -> Self {
        let shop = Shop::new();
        shop.api.put("/products/support", json!({"name": "Support"})).ok();
        shop.api.put("/customers/globex", json!({"name": "Globex", "tax_rate": "7.7"})).ok();
        let kinds = [
            ("month", "10.03", "immediate"),
            ("month", "365.00", "batch"),
            ("week", "9.99", "immediate"),
            ("year", "1234.57", "batch"),
        ];
        for (code, (interval, price, capture)) in OFFERS.into_iter().zip(kinds) {
            let prices = PRODUCTS.map(|product| json!({"product": product, "unit_price": price}));
            let offer =
                json!({"name": code, "currency": "EUR", "interval": interval, "capture": capture, "prices": prices});
            shop.api.put(&format!("/offers/{code}"), offer).ok();
        }
        for code in CAMPAIGNS {
            shop.api
                .put(&format!("/campaigns/{code}"), json!({"name": code, "percent_off": "12.5", "periods": 2}))
                .ok();
        }
        let (admin, today) = (shop.app.user(Role::Admin), shop.today());
        Self { actor: shop.app.read(|db| users::actor(db, &admin, today)), shop, rng: ChaCha8Rng::seed_from_u64(seed) }
    }

    fn take_a_day(&mut self) {
        use CardOutcome::*;
        let outcome = one_of(&mut self.rng, &[Succeeded, Succeeded, Declined, CaptureFails]);
        sandbox::set_card(&self.shop.app.app, one_of(&mut self.rng, &CARDS), outcome).unwrap();
        while !self.create() {}
        let ids = self.shop.app.read(|db| chains::ids_after(db, ChainId(0), 1_000));
        for _ in 0..14 {
            let id = one_of(&mut self.rng, &ids);
            self.act(id);
        }
    }

    /// Whether the rules accepted it.
    fn perform(&self, task: &Task) -> bool {
        match service::perform(&self.shop.app.app, task, Safeguards::default()) {
            Ok(_) => true,
            Err(Error::Refused(_)) => false,
            Err(error) => panic!("{task:?}: {error}"),
        }
    }

    fn create(&mut self) -> bool {
        let mut chooser = Chooser { rng: &mut self.rng, today: self.shop.today(), entry: None, eagerness: 0.15 };
        let mut fields = chooser.fields(&creation_parameters());
        fields.insert("payment_method".into(), chooser.payment_method());
        fields.insert("offer".into(), json!(one_of(&mut self.rng, &OFFERS)));
        self.perform(&Task::Create { actor: self.actor.clone(), fields })
    }

    fn act(&mut self, id: ChainId) {
        let (chain, world) = self.shop.app.read(|db| {
            let chain = chains::load_whole(db, &[id])?.remove(0);
            Ok((chain.clone(), World::load(&self.shop.app.app, db, &[&chain])?))
        });
        let entry = chain.current();
        let (subject, target) = match chain.invoices.choose(&mut self.rng).filter(|_| self.rng.random_bool(0.45)) {
            Some(invoice) => (Subject::Invoice(invoice.id), Target::Invoice(invoice.id)),
            None => (Subject::Entry(entry.id), Target::Entry(entry.id)),
        };
        let mut choices = lifecycle::choices(&chain, world.ctx(&chain), &self.actor, subject);
        choices.retain(|(_, ruling)| ruling.is_ok());
        let Ok(&(action, _)) = choices.choose_weighted(&mut self.rng, |(action, _)| weight(*action)) else { return };
        for _ in 0..3 {
            let mut chooser = Chooser { rng: &mut self.rng, today: world.today, entry: Some(entry), eagerness: 0.3 };
            let command = Command { target, action, fields: chooser.fields(&action.parameters()) };
            if self.perform(&Task::Act { actor: self.actor.clone(), chain: id, command }) {
                return;
            }
        }
    }
}
