//! Counts and sums that each save keeps up to date, so that no page has to add up a million rows.

use std::collections::{BTreeMap, HashMap};

use chrono::Datelike;

use super::{
    Db,
    chains::Saving,
    rows::{self, Record, Sql, record},
    schema::{chain_months, subscription_totals as totals},
};
use crate::{
    calendar::Date,
    error::Result,
    ids::{ChainId, EntryId},
    lifecycle::Status,
    money::{Currency, Money},
    refusal::Refusal,
    words::words,
};

/// For one currency and status, so that the sum over the statuses fits in 64 bits.
const MOST_MRR: Money = Money(1_000_000_000_000_000_000);

words! {
    Movement { New, Expansion, Contraction, Churn, Reactivation }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Total {
    pub currency: Currency,
    pub status: Status,
    pub subscriptions: i64,
    pub mrr: Money,
}

/// A month that a chain closed with another MRR than it opened with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ChainMonth {
    /// Its first day.
    pub month: Date,
    pub opening: Money,
    pub closing: Money,
    pub movement: Movement,
}

/// For each currency and status that has a subscription.
pub fn totals(db: &mut Db) -> Result<Vec<Total>> {
    let sql = Sql::new("SELECT * FROM subscription_totals WHERE subscriptions <> 0 OR mrr <> 0 ORDER BY 1, 2");
    sql.load(db, |row| {
        let (currency, status) = (row.get(totals::currency)?, row.get(totals::status)?);
        Ok(Total { currency, status, subscriptions: row.get(totals::subscriptions)?, mrr: row.get(totals::mrr)? })
    })
}

/// Each chain's, in order.
pub fn months_of(db: &mut Db, chains: &[ChainId]) -> Result<HashMap<ChainId, Vec<ChainMonth>>> {
    let mut found: HashMap<ChainId, Vec<ChainMonth>> = HashMap::new();
    let sql = Sql::new("SELECT * FROM chain_months WHERE").among("chain_id", chains.iter().map(|id| id.0));
    sql.push("ORDER BY chain_id, month").each(db, &mut |row| {
        found.entry(row.get(chain_months::chain_id)?).or_default().push(ChainMonth {
            month: row.get(chain_months::month)?,
            opening: row.get(chain_months::opening_mrr)?,
            closing: row.get(chain_months::closing_mrr)?,
            movement: row.get(chain_months::movement)?,
        });
        Ok(())
    })?;
    Ok(found)
}

pub fn month_of(day: Date) -> Date {
    day.with_day(1).unwrap_or(day)
}

/// What a batch adds to each sum.
#[derive(Default)]
struct Additions {
    totals: HashMap<(Currency, Status), (i64, Money)>,
    statuses: HashMap<(Currency, Date, Status), i64>,
    movements: HashMap<(Currency, Date, Movement), (i64, Money)>,
}

/// The caller holds the counters, so no two transactions are here at once.
pub(super) fn update(db: &mut Db, batch: &[Saving]) -> Result<()> {
    let mut additions = Additions::default();
    let mut moved = Vec::new();
    for saving in batch {
        let changes = additions.follow(saving);
        if changes.values().any(|change| !change.is_zero()) {
            moved.push((saving.chain.id.unwrap_or_default(), saving.chain.currency, changes));
        }
    }
    if !moved.is_empty() {
        let mut stored = months_of(db, &moved.iter().map(|(chain, ..)| *chain).collect::<Vec<_>>())?;
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (chain, currency, mut changes) in moved {
            for month in stored.remove(&chain).unwrap_or_default() {
                *changes.entry(month.month).or_default() += month.closing - month.opening;
                before.push(additions.count_month(chain, currency, month, -1));
            }
            after.extend(months(&changes).into_iter().map(|month| additions.count_month(chain, currency, month, 1)));
        }
        rows::replace(db, &before, &after, &[])?;
    }
    additions.write(db)
}

/// Classifies a chain's change of MRR in each month.
fn months(changes: &BTreeMap<Date, Money>) -> Vec<ChainMonth> {
    let mut months: Vec<ChainMonth> = Vec::new();
    for (&month, &change) in changes.iter().filter(|(_, change)| !change.is_zero()) {
        let opening = months.last().map_or(Money::ZERO, |last| last.closing);
        let closing = opening + change;
        let movement = match () {
            () if months.is_empty() => Movement::New,
            () if opening.is_zero() => Movement::Reactivation,
            () if closing.is_zero() => Movement::Churn,
            () if change.is_positive() => Movement::Expansion,
            () => Movement::Contraction,
        };
        months.push(ChainMonth { month, opening, closing, movement });
    }
    months
}

impl Additions {
    /// Follows each entry through its dated states, and gives the chain's change of MRR by month.
    fn follow(&mut self, Saving { before, chain, effects }: &Saving) -> BTreeMap<Date, Money> {
        let entries = before.iter().flat_map(|before| &before.entries);
        let mut last: HashMap<EntryId, _> = entries.map(|entry| (entry.id, (entry.status, entry.mrr))).collect();
        let dated = effects.events.iter().filter_map(|event| {
            event.snapshot.as_ref().map(|state| (event.entry, event.date, (state.status, state.mrr)))
        });
        let present = chain.entries.iter().map(|entry| (entry.id, chain.day, (entry.status, entry.mrr)));
        let mut changes = BTreeMap::new();
        for (entry, day, state) in dated.chain(present) {
            let (old, month) = (last.insert(entry, state), month_of(day));
            if old == Some(state) {
                continue;
            }
            for ((status, mrr), sign) in old.map(|old| (old, -1)).into_iter().chain([(state, 1)]) {
                let total = self.totals.entry((chain.currency, status)).or_default();
                *total = (total.0 + sign, total.1 + mrr.times(sign));
                *self.statuses.entry((chain.currency, month, status)).or_default() += sign;
                *changes.entry(month).or_default() += mrr.times(sign);
            }
        }
        changes
    }

    /// Counts a chain's month in or out of the monthly sums, and gives its row.
    fn count_month(&mut self, chain: ChainId, currency: Currency, month: ChainMonth, sign: i64) -> Record {
        let sum = self.movements.entry((currency, month.month, month.movement)).or_default();
        *sum = (sum.0 + sign, sum.1 + (month.closing - month.opening).times(sign));
        record!(chain_months [chain_id: chain, month: month.month] {
            currency: currency,
            opening_mrr: month.opening,
            closing_mrr: month.closing,
            movement: month.movement,
        })
    }

    fn write(self, db: &mut Db) -> Result<()> {
        for ((currency, status), (count, mrr)) in self.totals.into_iter().filter(|(_, sum)| *sum != (0, Money::ZERO)) {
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
        for ((currency, month, status), change) in self.statuses.into_iter().filter(|(_, change)| *change != 0) {
            let sql = Sql::new(
                "INSERT INTO monthly_statuses AS t VALUES (?, ?, ?, ?) ON CONFLICT (currency, month, status) \
                 DO UPDATE SET change = t.change + excluded.change",
            );
            sql.bind(&currency).bind(&month).bind(&status).bind(&change).execute(db)?;
        }
        let movements = self.movements.into_iter().filter(|(_, sum)| *sum != (0, Money::ZERO));
        for ((currency, month, movement), (chains, mrr)) in movements {
            let sql = Sql::new(
                "INSERT INTO monthly_movements AS t VALUES (?, ?, ?, ?, ?) ON CONFLICT (currency, month, movement) \
                 DO UPDATE SET chains = t.chains + excluded.chains, mrr = t.mrr + excluded.mrr",
            );
            sql.bind(&currency).bind(&month).bind(&movement).bind(&chains).bind(&mrr).execute(db)?;
        }
        Ok(())
    }
}
