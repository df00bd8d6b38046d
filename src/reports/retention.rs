//! Of the chains that started in each month, how many were still under way at the end of each month since.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Scope};
use crate::{
    calendar::Month,
    error::Result,
    limits,
    store::{
        Db,
        figures::{self, Measure, Tally},
    },
};

#[derive(Serialize, ToSchema)]
pub struct RetentionMonth {
    #[schema(value_type = String, example = "2027-01")]
    pub starting_month: Month,
    #[schema(value_type = String, example = "2027-04")]
    pub month: Month,
    pub months_since: i64,
    pub currency: &'static str,
    /// How many started in the starting month.
    pub started: i64,
    /// How many of them had not ended at the end of `month`, or have not today.
    pub retained: i64,
    /// Their MRR then.
    pub mrr: Amount,
}

pub fn rows(db: &mut Db, scope: &Scope) -> Result<Vec<RetentionMonth>> {
    let starts = figures::sums(db, scope.part(), Measure::Started, (scope.from, scope.to))?;
    let changes = figures::sums(db, scope.part(), Measure::Retained, (scope.from, scope.present()))?;
    let changes: HashMap<_, _> = changes.iter().map(|sum| ((sum.detail.as_str(), sum.month), sum.tally)).collect();
    let mut rows = Vec::new();
    for start in starts.iter().filter(|start| start.tally.count > 0) {
        let (cohort, mut left) = (start.month.to_string(), Tally::default());
        for month in start.month.through(scope.present().min(start.month.plus(limits::REPORT_MONTHS))) {
            left += changes.get(&(cohort.as_str(), month)).copied().unwrap_or_default();
            rows.push(RetentionMonth {
                starting_month: start.month,
                month,
                months_since: month.since(start.month),
                currency: scope.currency.code(),
                started: start.tally.count,
                retained: left.count,
                mrr: scope.amount(left.amount),
            });
        }
    }
    Ok(rows)
}
