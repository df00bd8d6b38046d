//! What each chain adds to the reports, month by month, and the sums of that. A save works a chain's rows out again
//! only if its state or an overdue invoice changed, so a renewal that is paid costs nothing here.

mod derive;
mod past;

use std::{
    collections::{BTreeMap, HashMap},
    ops::AddAssign,
};

use super::{
    Db,
    chains::Saving,
    rows::{self, Record, Sql, record},
    schema::{chain_figures, monthly_figures},
};
use crate::{
    billing::Invoice,
    calendar::Month,
    error::Result,
    ids::ChainId,
    money::{Currency, Money},
    words::words,
};

words! {
    Measure {
        /// How many more subscriptions, with how much more MRR, had a status at the month's end than at its start.
        Status,
        /// Chains whose MRR made one kind of `Movement`.
        Movement,
        /// Chains that gave service for the first time.
        Started,
        /// Chains that had ended, and came back.
        Returned,
        /// By reason.
        Ended,
        /// The change in chains under way and in their MRR, by the month and the offer that they started with.
        Retained,
        /// Invoices that fell overdue in the month, by what became of the money.
        Recovery,
    }
}

words! {
    Movement { New, Expansion, Contraction, Churn, Reactivation }
}

words! {
    Recovery { InGrace, FromHold, AfterEnding, GivenUp, StillDue }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub count: i64,
    pub amount: Money,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        *self = Self { count: self.count + other.count, amount: self.amount + other.amount };
    }
}

/// One detail of a measure in one month.
pub struct Sum {
    pub month: Month,
    pub detail: String,
    pub tally: Tally,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Key {
    measure: Measure,
    detail: String,
    month: Month,
    offer: String,
}

type Rows = HashMap<ChainId, (Currency, BTreeMap<Key, Tally>)>;

/// In order of month, from `first` to `last`.
pub fn sums(
    db: &mut Db,
    (currency, offer): (Currency, Option<&String>),
    measure: Measure,
    (first, last): (Month, Month),
) -> Result<Vec<Sum>> {
    let sql = Sql::new(
        "SELECT month, detail, CAST(SUM(tally) AS BIGINT) AS tally, CAST(SUM(amount) AS BIGINT) AS amount \
         FROM monthly_figures WHERE currency = ? AND measure = ? AND month BETWEEN ? AND ?",
    );
    let sql = sql.bind(&currency).bind(&measure).bind(&first).bind(&last).push_if("AND offer = ?", offer);
    let sql = sql.push("GROUP BY month, detail HAVING SUM(tally) <> 0 OR SUM(amount) <> 0");
    sql.push("ORDER BY month, detail").load(db, |row| {
        let (month, detail) = (row.get(monthly_figures::month)?, row.get(monthly_figures::detail)?);
        let tally = Tally { count: row.get(monthly_figures::tally)?, amount: row.get(monthly_figures::amount)? };
        Ok(Sum { month, detail, tally })
    })
}

/// Runs once the chains' rows are written. The caller holds the counters, so no two transactions are here at once.
pub(super) fn update(db: &mut Db, batch: &[Saving]) -> Result<()> {
    let chains: Vec<_> = batch.iter().filter(|saving| bears_on_figures(saving)).filter_map(|it| it.chain.id).collect();
    if chains.is_empty() {
        return Ok(());
    }
    let (before, after) = (stored(db, &chains)?, derived(db, &chains)?);
    replace(db, &before, &after)
}

/// Takes chains out of the reports, before they are deleted.
pub fn forget(db: &mut Db, chains: &[ChainId]) -> Result<()> {
    super::counters::Counters::hold(db)?;
    let before = stored(db, chains)?;
    replace(db, &before, &Rows::new())
}

/// Those of `chains` whose stored figures do not follow from their past.
pub fn stale(db: &mut Db, chains: &[ChainId]) -> Result<Vec<ChainId>> {
    let (stored, derived) = (stored(db, chains)?, derived(db, chains)?);
    Ok(chains.iter().copied().filter(|chain| stored.get(chain) != derived.get(chain)).collect())
}

fn bears_on_figures(Saving { before, chain, effects }: &Saving) -> bool {
    let is_changed_debt = |invoice: &Invoice| {
        let old = before.and_then(|before| before.invoice(invoice.id));
        invoice.overdue_from.or(old.and_then(|old| old.overdue_from)).is_some() && old != Some(invoice)
    };
    effects.events.iter().any(|event| event.snapshot.is_some()) || chain.invoices.iter().any(is_changed_debt)
}

fn derived(db: &mut Db, chains: &[ChainId]) -> Result<Rows> {
    Ok(past::load(db, chains)?.iter().map(|(&chain, past)| (chain, (past.currency, derive::figures(past)))).collect())
}

fn stored(db: &mut Db, chains: &[ChainId]) -> Result<Rows> {
    use chain_figures as f;
    let mut found = Rows::new();
    let sql = Sql::new("SELECT * FROM chain_figures WHERE").among("chain_id", chains.iter().map(|id| id.0));
    sql.each(db, &mut |row| {
        let (chain, measure, detail) = (row.get(f::chain_id)?, row.get(f::measure)?, row.get(f::detail)?);
        let key = Key { measure, detail, month: row.get(f::month)?, offer: row.get(f::offer)? };
        let (_, figures) = found.entry(chain).or_insert((row.get(f::currency)?, BTreeMap::new()));
        figures.insert(key, Tally { count: row.get(f::tally)?, amount: row.get(f::amount)? });
        Ok(())
    })?;
    Ok(found)
}

fn replace(db: &mut Db, before: &Rows, after: &Rows) -> Result<()> {
    rows::replace(db, &records(before), &records(after), &[])?;
    let mut additions: HashMap<(Currency, &Key), Tally> = HashMap::new();
    for (rows, sign) in [(before, -1), (after, 1)] {
        for (currency, figures) in rows.values() {
            for (key, tally) in figures {
                let signed = Tally { count: tally.count * sign, amount: tally.amount.times(sign) };
                *additions.entry((*currency, key)).or_default() += signed;
            }
        }
    }
    for ((currency, key), tally) in additions.into_iter().filter(|(_, tally)| *tally != Tally::default()) {
        let sql = Sql::new(
            "INSERT INTO monthly_figures AS t VALUES (?, ?, ?, ?, ?, ?, ?) \
             ON CONFLICT (currency, measure, month, detail, offer) \
             DO UPDATE SET tally = t.tally + excluded.tally, amount = t.amount + excluded.amount",
        );
        let sql = sql.bind(&currency).bind(&key.measure).bind(&key.month).bind(&key.detail).bind(&key.offer);
        sql.bind(&tally.count).bind(&tally.amount).execute(db)?;
    }
    Ok(())
}

/// In order of chain, which keeps the writes to each index close together.
fn records(rows: &Rows) -> Vec<Record> {
    let mut records = Vec::new();
    for (chain, (currency, figures)) in rows.iter().collect::<BTreeMap<_, _>>() {
        records.extend(figures.iter().map(|(key, tally)| {
            record!(chain_figures [
                chain_id: *chain, measure: key.measure, detail: key.detail, month: key.month, offer: key.offer
            ] { currency: *currency, tally: tally.count, amount: tally.amount })
        }));
    }
    records
}
