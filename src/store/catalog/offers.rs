//! Offers, with their prices and policy.

use std::collections::BTreeMap;

use diesel::prelude::*;

use super::{put, revise};
use crate::{
    calendar::Interval,
    catalog::{Offer, Policy, Price},
    error::Result,
    money::Money,
    store::{
        Db, parse,
        schema::{offer_prices, offers},
    },
};

#[derive(Queryable)]
struct Row {
    code: String,
    name: String,
    currency: String,
    interval_unit: String,
    interval_count: i64,
    reactivation: bool,
    grace_days: i64,
    hold_days: Option<i64>,
    retry_days: String,
    payment_window_days: i64,
    capture: String,
    trial_days: i64,
    term_periods: Option<i64>,
    term_renews: bool,
    season_set: Option<String>,
    tier: i64,
    retired: bool,
}

impl Row {
    fn without_prices(self) -> Result<Offer> {
        Ok(Offer {
            code: self.code,
            name: self.name,
            currency: parse(&self.currency)?,
            interval: Interval { unit: parse(&self.interval_unit)?, count: self.interval_count },
            prices: Vec::new(),
            policy: Policy {
                reactivation: self.reactivation,
                grace_days: self.grace_days,
                hold_days: self.hold_days,
                retry_days: serde_json::from_str(&self.retry_days)?,
                payment_window_days: self.payment_window_days,
                capture: parse(&self.capture)?,
                trial_days: self.trial_days,
                term_periods: self.term_periods,
                term_renews: self.term_renews,
                season_set: self.season_set,
                tier: self.tier,
            },
            retired: self.retired,
        })
    }
}

pub(super) fn offers(db: &mut Db) -> Result<BTreeMap<String, Offer>> {
    let mut found = BTreeMap::new();
    for row in offers::table.load::<Row>(db)? {
        found.insert(row.code.clone(), row.without_prices()?);
    }
    let prices: Vec<(String, String, i32, i64, bool)> = offer_prices::table.order(offer_prices::position).load(db)?;
    for (offer, product, _, unit_price, default) in prices {
        if let Some(offer) = found.get_mut(&offer) {
            offer.prices.push(Price { product, unit_price: Money(unit_price), default });
        }
    }
    Ok(found)
}

pub fn save_offer(db: &mut Db, offer: &Offer) -> Result<()> {
    let policy = &offer.policy;
    put!(
        db,
        offers,
        &offer.code,
        name = &offer.name,
        currency = offer.currency.code(),
        interval_unit = offer.interval.unit.as_str(),
        interval_count = offer.interval.count,
        reactivation = policy.reactivation,
        grace_days = policy.grace_days,
        hold_days = policy.hold_days,
        retry_days = serde_json::to_string(&policy.retry_days)?,
        payment_window_days = policy.payment_window_days,
        capture = policy.capture.as_str(),
        trial_days = policy.trial_days,
        term_periods = policy.term_periods,
        term_renews = policy.term_renews,
        season_set = &policy.season_set,
        tier = policy.tier,
        retired = offer.retired,
    );
    diesel::delete(offer_prices::table.filter(offer_prices::offer.eq(&offer.code))).execute(db)?;
    for (position, price) in (0_i32..).zip(&offer.prices) {
        let row = (
            offer_prices::offer.eq(&offer.code),
            offer_prices::product.eq(&price.product),
            offer_prices::position.eq(position),
            offer_prices::unit_price.eq(price.unit_price.0),
            offer_prices::is_default.eq(price.default),
        );
        diesel::insert_into(offer_prices::table).values(row).execute(db)?;
    }
    revise(db)
}
