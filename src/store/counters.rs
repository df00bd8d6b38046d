//! Numbers without gaps. A counter is a row that a transaction holds until it commits, so a rollback returns its
//! numbers, and numbers become visible in order.

use std::collections::BTreeMap;

use super::{
    Db,
    rows::{self, Record, Row, Sql, record},
    schema::counters,
};
use crate::{error::Result, refusal::Refusal, words::words};

const LONGEST_PREFIX: usize = 20;
const HIGHEST_START: i64 = 1_000_000_000_000;

words! {
    Counter { Chain, Subscription, Order, Request, Event, InvoiceSerial, Invoice, CreditNote, Adjustment }
}

/// The numbers from `first` up to, but not including, `next` have been given out.
#[derive(Clone, Debug, PartialEq)]
pub struct Numbering {
    pub prefix: String,
    pub first: i64,
    pub next: i64,
}

/// A document's number.
pub fn show(prefix: &str, value: i64) -> String {
    format!("{prefix}{value:06}")
}

impl Numbering {
    /// `INV-000042`
    pub fn show(&self, value: i64) -> String {
        show(&self.prefix, value)
    }

    fn record(&self, counter: Counter) -> Record {
        record!(counters [name: counter] { prefix: self.prefix, first_value: self.first, next_value: self.next })
    }
}

fn read(row: &Row) -> Result<(Counter, Numbering)> {
    let (counter, prefix) = (row.get(counters::name)?, row.get(counters::prefix)?);
    Ok((counter, Numbering { prefix, first: row.get(counters::first_value)?, next: row.get(counters::next_value)? }))
}

pub(super) struct Counters {
    before: Vec<Record>,
    now: BTreeMap<Counter, Numbering>,
}

impl Counters {
    pub fn hold(db: &mut Db) -> Result<Self> {
        let now = Sql::new("SELECT * FROM counters ORDER BY name").locking(db).load(db, read)?.into_iter().collect();
        Ok(Self { before: records(&now), now })
    }

    fn get(&mut self, counter: Counter) -> &mut Numbering {
        self.now.get_mut(&counter).expect("the migration makes every counter")
    }

    pub fn take(&mut self, counter: Counter) -> i64 {
        let numbering = self.get(counter);
        numbering.next += 1;
        numbering.next - 1
    }

    pub fn take_number(&mut self, counter: Counter) -> String {
        let value = self.take(counter);
        self.get(counter).show(value)
    }

    pub fn save(self, db: &mut Db) -> Result<()> {
        rows::replace(db, &self.before, &records(&self.now), &[])
    }
}

fn records(counters: &BTreeMap<Counter, Numbering>) -> Vec<Record> {
    counters.iter().map(|(counter, numbering)| numbering.record(*counter)).collect()
}

pub fn numbering(db: &mut Db, counter: Counter) -> Result<Numbering> {
    let found = Sql::new("SELECT * FROM counters WHERE name = ?").bind(&counter).optional(db, read)?;
    Ok(found.ok_or(diesel::NotFound)?.1)
}

/// Every run of numbers, past and present, of every counter.
pub fn runs(db: &mut Db) -> Result<Vec<(Counter, Numbering)>> {
    Sql::new("SELECT * FROM counters UNION ALL SELECT * FROM past_counters").load(db, read)
}

/// Has a kind of document numbered on from `next`, unless a number could then be given twice.
pub fn set_numbering(db: &mut Db, counter: Counter, prefix: &str, next: i64) -> Result<()> {
    let mut counters = Counters::hold(db)?;
    let present = counters.get(counter).clone();
    if present.prefix == prefix && present.next == next {
        return Ok(());
    }
    check_form(prefix, next)?;
    for (owner, run) in runs(db)?.iter().filter(|(_, run)| run.prefix.eq_ignore_ascii_case(prefix)) {
        if *owner != counter && !run.prefix.is_empty() {
            return Err(Refusal::invalid("prefix", "Another kind of document has this prefix.").into());
        }
        if *owner == counter && run.first < run.next && next < run.next {
            let detail = format!("{} has been issued, so the next is {} at least.", run.show(run.next - 1), run.next);
            return Err(Refusal::invalid("next", detail).into());
        }
    }
    if present.first < present.next {
        let past = record!(past_counters [prefix: present.prefix, first_value: present.first] {
            name: counter,
            next_value: present.next,
        });
        rows::insert(db, &[past])?;
    }
    *counters.get(counter) = Numbering { prefix: prefix.to_owned(), first: next, next };
    counters.save(db)
}

fn check_form(prefix: &str, next: i64) -> Result<()> {
    let is_plain = prefix.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_".contains(letter));
    if !is_plain || prefix.len() > LONGEST_PREFIX || prefix.ends_with(|letter: char| letter.is_ascii_digit()) {
        let detail = format!("A prefix is up to {LONGEST_PREFIX} letters, digits, - and _, and cannot end in a digit.");
        return Err(Refusal::invalid("prefix", detail).into());
    }
    if !(1..=HIGHEST_START).contains(&next) {
        return Err(Refusal::invalid("next", format!("A number is from 1 to {HIGHEST_START}.")).into());
    }
    Ok(())
}
