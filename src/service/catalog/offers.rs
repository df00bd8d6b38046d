use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Document, check, read_from};
use crate::{
    calendar::{Interval, Unit},
    catalog::{Capture, Catalog, Offer, Policy, Price},
    error::Result,
    limits,
    money::Currency,
    refusal::{Refusal, Ruling},
    service::rework::{self, Touched},
    store::{self, Db, usage},
};

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Offer)]
pub struct OfferDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub name: String,
    /// Fixed once a subscription has the offer.
    #[schema(example = "EUR")]
    pub currency: String,
    pub interval: Unit,
    #[schema(default = 1)]
    pub interval_count: Option<i64>,
    #[serde(default)]
    pub prices: Vec<PriceDocument>,
    /// Whether a subscription that has ended can be brought back.
    #[schema(default = true)]
    pub reactivation: Option<bool>,
    #[schema(default = 7)]
    pub grace_days: Option<i64>,
    /// Null holds for ever.
    #[serde(default = "usual_hold_days")]
    pub hold_days: Option<i64>,
    /// Days after an invoice became overdue.
    #[schema(default = json!([1, 3, 7]))]
    pub retry_days: Option<Vec<i64>>,
    #[schema(default = 14)]
    pub payment_window_days: Option<i64>,
    pub capture: Option<Capture>,
    #[serde(default)]
    pub trial_days: i64,
    /// Null is open-ended.
    pub term_periods: Option<i64>,
    #[serde(default)]
    pub term_renews: bool,
    pub season_set: Option<String>,
    /// A change to a higher tier is an upgrade.
    #[serde(default)]
    pub tier: i64,
    #[serde(default)]
    pub retired: bool,
}

fn usual_hold_days() -> Option<i64> {
    Policy::default().hold_days
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Price)]
pub struct PriceDocument {
    pub product: String,
    #[schema(example = "30.00")]
    pub unit_price: String,
    /// Whether a new subscription has this line unless told otherwise.
    #[schema(default = true)]
    pub default: Option<bool>,
}

impl From<&Offer> for OfferDocument {
    fn from(offer: &Offer) -> Self {
        let Offer { code, name, currency, interval, prices, policy, retired } = offer.clone();
        let prices = prices.into_iter().map(|price| PriceDocument {
            product: price.product,
            unit_price: currency.plain(price.unit_price),
            default: Some(price.default),
        });
        Self {
            code,
            name,
            currency: currency.to_string(),
            interval: interval.unit,
            interval_count: Some(interval.count),
            prices: prices.collect(),
            reactivation: Some(policy.reactivation),
            grace_days: Some(policy.grace_days),
            hold_days: policy.hold_days,
            retry_days: Some(policy.retry_days),
            payment_window_days: Some(policy.payment_window_days),
            capture: Some(policy.capture),
            trial_days: policy.trial_days,
            term_periods: policy.term_periods,
            term_renews: policy.term_renews,
            season_set: policy.season_set,
            tier: policy.tier,
            retired,
        }
    }
}

impl Document for OfferDocument {
    const THING: &'static str = "offer";
    read_from!(offers);

    fn save(self, db: &mut Db, catalog: &Catalog, code: String) -> Result<()> {
        let before = catalog.offers.get(&code);
        let (name, currency) = (check::name(&self.name)?, check::parsed("currency", &self.currency)?);
        let count = self.interval_count.unwrap_or(1);
        let count = check::within("interval_count", count, 1..=units_in(limits::INTERVAL_YEARS, self.interval))?;
        let interval = Interval { unit: self.interval, count };
        let prices = self.checked_prices(catalog, currency)?;
        let policy = self.checked_policy(catalog, interval, before)?;
        let offer = Offer { code, name, currency, interval, prices, policy, retired: self.retired };
        if let Some(before) = before {
            spares_subscriptions(db, before, &offer)?;
            if before.policy != offer.policy {
                rework::enqueue(db, Touched::Offer(offer.code.clone()))?;
            }
        }
        store::catalog::save_offer(db, &offer)
    }
}

fn spares_subscriptions(db: &mut Db, before: &Offer, after: &Offer) -> Result<()> {
    if before.currency != after.currency && usage::offer_is_used(db, &before.code)? {
        let detail = format!(
            "Subscriptions have this offer in {}, so its currency cannot change. Make another offer in {}, and retire \
             this one.",
            before.currency, after.currency
        );
        return Err(check::conflict("currency", detail).into());
    }
    // A scheduled change has its prices already, and takes the offer's periods on its day.
    let field = if before.interval == after.interval { "season_set" } else { "interval" };
    if (before.interval, &before.policy.season_set) != (after.interval, &after.policy.season_set)
        && usage::offer_is_scheduled(db, &before.code)?
    {
        let detail = "A subscription is scheduled to change to this offer, at prices for its present periods. Unschedule \
                      that first, or make another offer.";
        return Err(check::conflict(field, detail.to_owned()).into());
    }
    Ok(())
}

impl OfferDocument {
    fn checked_prices(&self, catalog: &Catalog, currency: Currency) -> Ruling<Vec<Price>> {
        check::at_most("prices", self.prices.len(), limits::PRICES)?;
        let mut prices: Vec<Price> = Vec::new();
        for (index, price) in self.prices.iter().enumerate() {
            let field = |name: &str| format!("prices[{index}].{name}");
            let product = check::known(&field("product"), "product", &catalog.products, &price.product)?;
            if prices.iter().any(|earlier| earlier.product == product.code) {
                return Err(Refusal::invalid(field("product"), format!("{} is priced twice.", product.name)));
            }
            let unit_price =
                currency.parse(&price.unit_price).map_err(|cause| Refusal::invalid(field("unit_price"), cause))?;
            prices.push(Price { product: product.code.clone(), unit_price, default: price.default.unwrap_or(true) });
        }
        if prices.iter().filter(|price| price.default).count() > limits::LINES {
            return Err(Refusal::invalid("prices", format!("At most {} prices can be default lines.", limits::LINES)));
        }
        Ok(prices)
    }

    fn checked_policy(&self, catalog: &Catalog, interval: Interval, before: Option<&Offer>) -> Ruling<Policy> {
        let usual = Policy::default();
        let days = |field: &str, days: i64| check::within(field, days, 0..=limits::DAYS);
        let retry_days = self.retry_days.as_ref().unwrap_or(&usual.retry_days);
        let mut retry_days = check::list("retry_days", retry_days, limits::RETRIES, |field, day| {
            check::within(field, *day, 1..=limits::DAYS)
        })?;
        retry_days.sort_unstable();
        let terms = 1..=units_in(limits::TERM_YEARS, interval.unit) / interval.count;
        let season_set = check::optional(&self.season_set, |code| {
            let set = check::known("season_set", "season set", &catalog.season_sets, code)?;
            let before = before.and_then(|before| before.policy.season_set.as_deref());
            check::not_newly_retired("season_set", &set.code, set.retired, before)?;
            Ok(set.code.clone())
        })?;
        let payment_window_days = self.payment_window_days.unwrap_or(usual.payment_window_days);
        Ok(Policy {
            reactivation: self.reactivation.unwrap_or(usual.reactivation),
            grace_days: days("grace_days", self.grace_days.unwrap_or(usual.grace_days))?,
            hold_days: self.hold_days.map(|hold| days("hold_days", hold)).transpose()?,
            retry_days,
            payment_window_days: days("payment_window_days", payment_window_days)?,
            capture: self.capture.unwrap_or(usual.capture),
            trial_days: days("trial_days", self.trial_days)?,
            term_periods: self.term_periods.map(|periods| check::within("term_periods", periods, terms)).transpose()?,
            term_renews: self.term_renews,
            season_set,
            tier: check::within("tier", self.tier, -limits::TIER..=limits::TIER)?,
        })
    }
}

fn units_in(years: i64, unit: Unit) -> i64 {
    years * Interval { unit, count: 1 }.per_year().0
}
