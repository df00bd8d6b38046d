//! The postings' sums by month, and which months are closed. Nothing is ever added to a closed month: a posting dated
//! in one counts in the first month that is open.

use std::{collections::HashMap, ops::AddAssign};

use super::{
    Db,
    chains::Saving,
    counters::Counters,
    rows::{Row, Sql},
    schema::{books, monthly_postings},
};
use crate::{
    billing::{Posting, PostingKind},
    calendar::{Date, Month},
    error::Result,
    ids::ChainId,
    money::{Currency, Money, Percent},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Heading {
    pub month: Month,
    pub kind: PostingKind,
    pub tax_rate: Percent,
}

/// Sums of the fields of [`Posting`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    pub amount: Money,
    pub tax: Money,
    pub receivable: Money,
    pub balance: Money,
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.amount += other.amount;
        self.tax += other.tax;
        self.receivable += other.receivable;
        self.balance += other.balance;
    }
}

/// Of every month up to and including `last`, in order.
pub fn sums(db: &mut Db, currency: Currency, last: Month) -> Result<Vec<(Heading, Sums)>> {
    let sql = Sql::new("SELECT * FROM monthly_postings WHERE currency = ? AND month <= ? ORDER BY month");
    sql.bind(&currency).bind(&last).load(db, |row| read(row, row.get(monthly_postings::month)?))
}

fn read(row: &Row, month: Month) -> Result<(Heading, Sums)> {
    use monthly_postings as p;
    let heading = Heading { month, kind: row.get(p::kind)?, tax_rate: row.get(p::tax_rate)? };
    let (amount, tax) = (row.get(p::amount)?, row.get(p::tax)?);
    Ok((heading, Sums { amount, tax, receivable: row.get(p::receivable)?, balance: row.get(p::balance)? }))
}

/// The first month that is not closed, if any is.
pub fn open_from(db: &mut Db) -> Result<Option<Month>> {
    Ok(Sql::new("SELECT open_from FROM books").optional(db, |row| row.get(books::open_from))?.flatten())
}

/// The first day on which the clock has work left, or a payment in flight holds a chain.
pub fn first_unfinished_day(db: &mut Db) -> Result<Option<Date>> {
    let held = Sql::new("SELECT day FROM chains WHERE held ORDER BY day LIMIT 1");
    let held = held.optional(db, |row| row.named("day"))?;
    Ok(super::clock::first_due_day(db, None)?.into_iter().chain(held).min())
}

/// The month that [`close`] would leave as the first open one, if that is a change.
pub fn closable(db: &mut Db, today: Date) -> Result<Option<Month>> {
    let (open_from, present) = (open_from(db)?, Month::of(today));
    if open_from == Some(present) {
        return Ok(None);
    }
    if !super::chains::any(db)? {
        // An empty sandbox's date can go back.
        return Ok((open_from > Some(present)).then_some(present));
    }
    let unfinished = first_unfinished_day(db)?.map_or(present, |day| Month::of(day).min(present));
    Ok((Some(unfinished) > open_from).then_some(unfinished))
}

/// Closes every month before `today`'s whose work is all done.
pub fn close(db: &mut Db, today: Date) -> Result<()> {
    // Every save holds them, so none is half way through.
    Counters::hold(db)?;
    match closable(db, today)? {
        Some(month) => set_open_from(db, Some(month)),
        None => Ok(()),
    }
}

/// Only for a demo that is still writing its past.
pub fn reopen(db: &mut Db) -> Result<()> {
    set_open_from(db, None)
}

fn set_open_from(db: &mut Db, month: Option<Month>) -> Result<()> {
    Sql::new("UPDATE books SET open_from = ?").bind(&month).execute(db).map(drop)
}

type Additions = HashMap<(Currency, Heading), Sums>;

/// Runs once the postings are written, with the counters held.
pub(super) fn update(db: &mut Db, batch: &[Saving]) -> Result<()> {
    if batch.iter().all(|saving| saving.effects.postings.is_empty()) {
        return Ok(());
    }
    let (open_from, mut additions) = (open_from(db)?.unwrap_or(Month::FIRST), Additions::new());
    for Saving { chain, effects, .. } in batch {
        for &Posting { kind, date, amount, tax, tax_rate, receivable, balance, .. } in &effects.postings {
            let heading = Heading { month: Month::of(date).max(open_from), kind, tax_rate };
            *additions.entry((chain.currency, heading)).or_default() += Sums { amount, tax, receivable, balance };
        }
        if effects.postings.iter().any(|posting| Month::of(posting.date) < open_from) {
            let earlier = chain.counters.posting - effects.postings.len() as i32;
            let sql = Sql::new("UPDATE postings SET booked_on = ? WHERE chain_id = ? AND id > ? AND date < ?");
            sql.bind(&open_from).bind(&chain.id).bind(&earlier).bind(&open_from).execute(db)?;
        }
    }
    add(db, additions)
}

/// Takes chains' postings out of the sums, before they are deleted. A closed month keeps them, and the first open
/// month takes them back.
pub fn forget(db: &mut Db, chains: &[ChainId]) -> Result<()> {
    Counters::hold(db)?;
    let (open_from, mut additions) = (open_from(db)?.unwrap_or(Month::FIRST), Additions::new());
    let sql = Sql::new(
        "SELECT currency, COALESCE(booked_on, date) AS day, kind, tax_rate, -amount AS amount, -tax AS tax, \
         -receivable AS receivable, -balance AS balance FROM postings WHERE",
    );
    sql.among("chain_id", chains.iter().map(|id| id.0)).each(db, &mut |row| {
        let (heading, sums) = read(row, Month::of(row.named("day")?).max(open_from))?;
        *additions.entry((row.named("currency")?, heading)).or_default() += sums;
        Ok(())
    })?;
    add(db, additions)
}

fn add(db: &mut Db, additions: Additions) -> Result<()> {
    for ((currency, Heading { month, kind, tax_rate }), sums) in additions {
        let sql = Sql::new(
            "INSERT INTO monthly_postings AS t VALUES (?, ?, ?, ?, ?, ?, ?, ?) \
             ON CONFLICT (currency, month, kind, tax_rate) DO UPDATE SET amount = t.amount + excluded.amount, \
             tax = t.tax + excluded.tax, receivable = t.receivable + excluded.receivable, \
             balance = t.balance + excluded.balance",
        );
        let sql = sql.bind(&currency).bind(&month).bind(&kind).bind(&tax_rate);
        sql.bind(&sums.amount).bind(&sums.tax).bind(&sums.receivable).bind(&sums.balance).execute(db)?;
    }
    Ok(())
}
