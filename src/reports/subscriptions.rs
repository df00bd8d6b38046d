//! MRR from opening to closing, starts and endings, and counts by status.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Scope};
use crate::{
    calendar::Month,
    error::Result,
    money::Money,
    store::{
        Db,
        figures::{self, Measure, Movement, Sum},
    },
};

#[derive(Serialize, ToSchema)]
pub struct SubscriptionsMonth {
    #[schema(value_type = String, example = "2027-01")]
    pub month: Month,
    pub currency: &'static str,
    pub opening_mrr: Amount,
    pub new: Amount,
    pub expansion: Amount,
    pub contraction: Amount,
    pub churn: Amount,
    pub reactivation: Amount,
    /// Only with `offer`: MRR that came from other offers, less what went to them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offer_changes: Option<Amount>,
    pub closing_mrr: Amount,
    /// Chains that gave service for the first time.
    pub started: i64,
    /// Chains that had ended, and came back.
    pub returned: i64,
    pub ended: i64,
    /// How many of those ended for each reason.
    pub end_reasons: BTreeMap<String, i64>,
    /// How many subscriptions had each status at the end of the month, or have it today.
    pub statuses: BTreeMap<String, i64>,
}

impl SubscriptionsMonth {
    pub fn movement(&self, movement: Movement) -> Amount {
        match movement {
            Movement::New => self.new,
            Movement::Expansion => self.expansion,
            Movement::Contraction => self.contraction,
            Movement::Churn => self.churn,
            Movement::Reactivation => self.reactivation,
        }
    }
}

pub fn rows(db: &mut Db, scope: &Scope) -> Result<Vec<SubscriptionsMonth>> {
    let statuses = figures::sums(db, scope.part(), Measure::Status, (Month::FIRST, scope.to))?;
    let mut in_period = |measure| figures::sums(db, scope.part(), measure, (scope.from, scope.to));
    let (movements, endings) = (in_period(Measure::Movement)?, in_period(Measure::Ended)?);
    let (starts, returns) = (in_period(Measure::Started)?, in_period(Measure::Returned)?);
    let row = |month: Month| {
        let moved = |movement: Movement| {
            scope.amount(total(within(&movements, month).iter().filter(|sum| sum.detail == movement.as_str())))
        };
        let (opening, closing) = (total(up_to(&statuses, month.plus(-1))), total(up_to(&statuses, month)));
        let count = |sums: &[Sum]| within(sums, month).iter().map(|sum| sum.tally.count).sum();
        let unexplained = closing - opening - total(within(&movements, month));
        SubscriptionsMonth {
            month,
            currency: scope.currency.code(),
            opening_mrr: scope.amount(opening),
            new: moved(Movement::New),
            expansion: moved(Movement::Expansion),
            contraction: moved(Movement::Contraction),
            churn: moved(Movement::Churn),
            reactivation: moved(Movement::Reactivation),
            offer_changes: scope.offer.is_some().then(|| scope.amount(unexplained)),
            closing_mrr: scope.amount(closing),
            started: count(&starts),
            returned: count(&returns),
            ended: count(&endings),
            end_reasons: counts(within(&endings, month)),
            statuses: counts(up_to(&statuses, month)),
        }
    };
    Ok(scope.past_months().map(row).collect())
}

fn up_to(sums: &[Sum], month: Month) -> &[Sum] {
    &sums[..sums.partition_point(|sum| sum.month <= month)]
}

pub(super) fn within(sums: &[Sum], month: Month) -> &[Sum] {
    &up_to(sums, month)[up_to(sums, month.plus(-1)).len()..]
}

fn total<'a>(sums: impl IntoIterator<Item = &'a Sum>) -> Money {
    sums.into_iter().map(|sum| sum.tally.amount).sum()
}

fn counts(sums: &[Sum]) -> BTreeMap<String, i64> {
    let mut counts: BTreeMap<&str, i64> = BTreeMap::new();
    for sum in sums {
        *counts.entry(&sum.detail).or_default() += sum.tally.count;
    }
    counts.into_iter().filter(|(_, count)| *count != 0).map(|(detail, count)| (detail.to_owned(), count)).collect()
}
