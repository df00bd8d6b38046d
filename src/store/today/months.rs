//! How one currency's book moved, month by month.

use std::collections::BTreeMap;

use crate::{
    calendar::Date,
    error::Result,
    lifecycle::{Family, Status},
    money::{Currency, Money},
    store::{Db, rows::Sql, sums::Movement},
};

#[derive(Clone, Copy, Default)]
pub struct Month {
    pub mrr_change: Money,
    /// Chains that began to pay, for the first time or again, and those that stopped.
    pub gained: i64,
    pub churned: i64,
    pub in_service_change: i64,
}

/// By each month's first day, for every month in which something moved.
pub fn months(db: &mut Db, currency: Currency) -> Result<BTreeMap<Date, Month>> {
    let mut months: BTreeMap<Date, Month> = BTreeMap::new();
    Sql::new("SELECT * FROM monthly_movements WHERE currency = ?").bind(&currency).each(db, &mut |row| {
        let (month, chains) = (months.entry(row.named("month")?).or_default(), row.named::<i64>("chains")?);
        month.mrr_change += row.named::<Money>("mrr")?;
        match row.named("movement")? {
            Movement::New | Movement::Reactivation => month.gained += chains,
            Movement::Churn => month.churned += chains,
            Movement::Expansion | Movement::Contraction => {}
        }
        Ok(())
    })?;
    Sql::new("SELECT * FROM monthly_statuses WHERE currency = ?").bind(&currency).each(db, &mut |row| {
        if row.named::<Status>("status")?.family() == Family::InService {
            months.entry(row.named("month")?).or_default().in_service_change += row.named::<i64>("change")?;
        }
        Ok(())
    })?;
    Ok(months)
}
