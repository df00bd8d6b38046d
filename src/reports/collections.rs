//! Money that is overdue today, by age; and what became of the money that fell overdue in each month.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Amount, Scope, subscriptions::within};
use crate::{
    calendar::{Date, Month, add_days},
    error::Result,
    store::{
        Db,
        figures::{self, Measure, Recovery, Tally},
        reporting,
    },
};

/// The first day of each band. An invoice is one day overdue on the day that it falls overdue.
const AGES: [i64; 5] = [1, 8, 31, 61, 91];

#[derive(Serialize, ToSchema)]
pub struct OverdueBand {
    pub days_from: i64,
    /// Included; null for the last band.
    pub days_to: Option<i64>,
    pub currency: &'static str,
    pub invoices: i64,
    pub due: Amount,
}

#[derive(Serialize, ToSchema)]
pub struct CollectionsMonth {
    #[schema(value_type = String, example = "2027-01")]
    pub month: Month,
    pub currency: &'static str,
    /// The sum of the rest.
    pub fell_overdue: Amount,
    pub recovered_in_grace: Amount,
    pub recovered_from_hold: Amount,
    pub recovered_after_ending: Amount,
    /// Written off, or voided.
    pub given_up: Amount,
    pub still_due: Amount,
}

impl CollectionsMonth {
    pub fn outcome(&self, outcome: Recovery) -> Amount {
        match outcome {
            Recovery::InGrace => self.recovered_in_grace,
            Recovery::FromHold => self.recovered_from_hold,
            Recovery::AfterEnding => self.recovered_after_ending,
            Recovery::GivenUp => self.given_up,
            Recovery::StillDue => self.still_due,
        }
    }
}

fn last_age(first: i64) -> Option<i64> {
    AGES.iter().find(|&&next| next > first).map(|next| next - 1)
}

/// The first and last day on which the invoices of a band fell overdue; of every band, for `None`.
pub(super) fn days_of(today: Date, band: Option<i64>) -> Option<(Date, Date)> {
    let earliest = Month::FIRST.first_day();
    let Some(first) = band else { return Some((earliest, today)) };
    AGES.contains(&first)
        .then(|| (last_age(first).map_or(earliest, |last| add_days(today, 1 - last)), add_days(today, 1 - first)))
}

pub fn overdue(db: &mut Db, scope: &Scope) -> Result<Vec<OverdueBand>> {
    let (today, mut bands) = (scope.book.today, [Tally::default(); AGES.len()]);
    for (day, tally) in reporting::overdue(db, scope.part(), (Month::FIRST.first_day(), today))? {
        let age = (today - day).num_days() + 1;
        bands[AGES.iter().rposition(|&first| first <= age).unwrap_or_default()] += tally;
    }
    let band = |(days_from, tally): (i64, Tally)| OverdueBand {
        days_from,
        days_to: last_age(days_from),
        currency: scope.currency.code(),
        invoices: tally.count,
        due: scope.amount(tally.amount),
    };
    Ok(AGES.into_iter().zip(bands).map(band).collect())
}

pub fn rows(db: &mut Db, scope: &Scope) -> Result<Vec<CollectionsMonth>> {
    let sums = figures::sums(db, scope.part(), Measure::Recovery, (scope.from, scope.to))?;
    let row = |month: Month| {
        let total = |outcome: Option<Recovery>| {
            let sums = within(&sums, month).iter().filter(|sum| outcome.is_none_or(|it| it.as_str() == sum.detail));
            scope.amount(sums.map(|sum| sum.tally.amount).sum())
        };
        CollectionsMonth {
            month,
            currency: scope.currency.code(),
            fell_overdue: total(None),
            recovered_in_grace: total(Some(Recovery::InGrace)),
            recovered_from_hold: total(Some(Recovery::FromHold)),
            recovered_after_ending: total(Some(Recovery::AfterEnding)),
            given_up: total(Some(Recovery::GivenUp)),
            still_due: total(Some(Recovery::StillDue)),
        }
    };
    Ok(scope.past_months().map(row).collect())
}
