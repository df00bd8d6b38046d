//! Counts and sums that each save keeps up to date, so that no page has to add up a million rows.

use std::collections::HashMap;

use super::{Db, chains::Saving, rows::Sql, schema::subscription_totals as totals};
use crate::{
    error::Result,
    ids::ChainId,
    lifecycle::Status,
    money::{Currency, Money},
    refusal::Refusal,
};

/// For one currency and status, so that the sum over the statuses fits in 64 bits.
const MOST_MRR: Money = Money(1_000_000_000_000_000_000);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Total {
    pub currency: Currency,
    pub status: Status,
    pub subscriptions: i64,
    pub mrr: Money,
}

/// For each currency and status that has a subscription.
pub fn totals(db: &mut Db) -> Result<Vec<Total>> {
    let sql = Sql::new("SELECT * FROM subscription_totals WHERE subscriptions <> 0 OR mrr <> 0 ORDER BY 1, 2");
    sql.load(db, |row| {
        let (currency, status) = (row.get(totals::currency)?, row.get(totals::status)?);
        Ok(Total { currency, status, subscriptions: row.get(totals::subscriptions)?, mrr: row.get(totals::mrr)? })
    })
}

/// The caller holds the counters, so no two transactions are here at once.
pub(super) fn update(db: &mut Db, batch: &[Saving]) -> Result<()> {
    let mut additions: HashMap<(Currency, Status), (i64, Money)> = HashMap::new();
    for Saving { before, chain, .. } in batch {
        let old = before.iter().flat_map(|before| &before.entries).map(|entry| (entry, -1));
        for (entry, sign) in old.chain(chain.entries.iter().map(|entry| (entry, 1))) {
            let total = additions.entry((chain.currency, entry.status)).or_default();
            *total = (total.0 + sign, total.1 + entry.mrr.times(sign));
        }
    }
    for ((currency, status), (count, mrr)) in additions.into_iter().filter(|(_, sum)| *sum != (0, Money::ZERO)) {
        let sql = Sql::new(
            "INSERT INTO subscription_totals AS t VALUES (?, ?, ?, ?) ON CONFLICT (currency, status) DO UPDATE \
             SET subscriptions = t.subscriptions + excluded.subscriptions, mrr = t.mrr + excluded.mrr RETURNING mrr",
        );
        let sql = sql.bind(&currency).bind(&status).bind(&count).bind(&mrr);
        if sql.optional(db, |row| row.get(totals::mrr))? > Some(MOST_MRR) {
            let limit = currency.show(MOST_MRR);
            return Err(Refusal::unfit(format!("The business's MRR would pass its limit of {limit}.")).into());
        }
    }
    Ok(())
}

/// Takes chains that are about to be deleted out of the totals. The caller holds the counters.
pub(super) fn forget(db: &mut Db, chains: &[ChainId]) -> Result<()> {
    let sql = Sql::new(
        "UPDATE subscription_totals AS t SET subscriptions = t.subscriptions - gone.count, mrr = t.mrr - gone.mrr \
         FROM (SELECT currency, status, COUNT(*) AS count, SUM(mrr) AS mrr FROM subscriptions WHERE",
    );
    let sql = sql.among("chain_id", chains.iter().map(|id| id.0)).push("GROUP BY currency, status) gone");
    sql.push("WHERE t.currency = gone.currency AND t.status = gone.status").execute(db)?;
    Ok(())
}
