//! How one currency's book moved, month by month.

use std::collections::BTreeMap;

use crate::{
    calendar::{self, Date},
    error::Result,
    lifecycle::{Family, Status},
    money::{Currency, Money},
    store::{
        self, Db,
        figures::{self, Measure, Movement},
    },
};

#[derive(Clone, Copy, Default)]
pub struct Month {
    pub mrr_change: Money,
    /// Chains that began to pay, for the first time or again, and those that stopped.
    pub gained: i64,
    pub churned: i64,
    pub in_service_change: i64,
}

/// By each month's first day, for every month up to `today` in which something moved.
pub fn months(db: &mut Db, currency: Currency, today: Date) -> Result<BTreeMap<Date, Month>> {
    let mut months: BTreeMap<Date, Month> = BTreeMap::new();
    let ever = (calendar::Month::FIRST, calendar::Month::of(today));
    for sum in figures::sums(db, (currency, None), Measure::Movement, ever)? {
        let month = months.entry(sum.month.first_day()).or_default();
        month.mrr_change += sum.tally.amount;
        match store::parse(&sum.detail)? {
            Movement::New | Movement::Reactivation => month.gained += sum.tally.count,
            Movement::Churn => month.churned += sum.tally.count,
            Movement::Expansion | Movement::Contraction => {}
        }
    }
    for sum in figures::sums(db, (currency, None), Measure::Status, ever)? {
        if store::parse::<Status>(&sum.detail)?.family() == Family::InService {
            months.entry(sum.month.first_day()).or_default().in_service_change += sum.tally.count;
        }
    }
    Ok(months)
}
