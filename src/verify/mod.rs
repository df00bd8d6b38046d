//! Checks a stored database against the invariants. The sums here are worked out afresh, in plain integers, and share
//! no code with the billing that they check.

mod days;
mod invoices;
mod ledger;
mod numbers;
mod states;
mod sums;

use std::{collections::HashMap, fmt};

use crate::{
    billing::{Invoice, Posting},
    calendar::Date,
    error::{Error, Result},
    ids::{ChainId, EntryId, SubscriptionNumber},
    lifecycle::{Chain, Snapshot},
    money::Money,
    service::contain,
    store::{self, Db, chains, history, inspection, installation},
};

const CHAINS_AT_ONCE: i64 = 200;

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// `None` for a fault of the database as a whole.
    pub subscription: Option<SubscriptionNumber>,
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.subscription {
            Some(number) => write!(f, "{number}: {}", self.detail),
            None => f.write_str(&self.detail),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Checked {
    pub subscriptions: usize,
    pub invoices: usize,
}

/// All that is stored of one chain.
struct Case {
    chain: Chain,
    /// As a command would load it.
    in_play: Chain,
    postings: Vec<Posting>,
    states: Vec<(EntryId, Date, Snapshot)>,
    has_stale_figures: bool,
    events: i64,
    imported_on: Option<Date>,
}

/// Collects what is wrong with one chain.
struct Findings<'a> {
    chain: &'a Chain,
    faults: Vec<Fault>,
}

impl Findings<'_> {
    fn add(&mut self, entry: EntryId, detail: String) {
        let entry = self.chain.entry(entry).or(self.chain.entries.last());
        self.faults.push(Fault { subscription: entry.and_then(|entry| entry.number), detail });
    }

    fn add_on(&mut self, invoice: &Invoice, detail: &str) {
        self.add(invoice.entry, format!("{}: {detail}", invoice.number.as_deref().unwrap_or("its opening invoice")));
    }

    /// Finds a fault unless an invoice's figure is what it should be.
    fn expect(&mut self, invoice: &Invoice, figure: &str, is: i128, source: &str, should_be: i128) {
        if is != should_be {
            self.add_on(invoice, &format!("{figure} is {}, but {} by {source}", self.show(is), self.show(should_be)));
        }
    }

    fn show(&self, amount: i128) -> String {
        i64::try_from(amount).map_or(amount.to_string(), |amount| self.chain.currency.plain(Money(amount)))
    }
}

fn units(amount: Money) -> i128 {
    amount.0.into()
}

/// To the nearest whole number, and a half away from zero.
fn divide(numerator: i128, denominator: i128) -> i128 {
    let (whole, rest) = (numerator / denominator.max(1), numerator % denominator.max(1));
    if 2 * rest.abs() >= denominator.max(1) { whole + numerator.signum() } else { whole }
}

const MILLION: i128 = 1_000_000;

/// Reads a batch of chains at a time, and reports each fault as it is found. `db` should be one snapshot.
pub fn run(db: &mut Db, report: &mut dyn FnMut(Fault)) -> Result<Checked> {
    let today = installation::today(db)?;
    let (mut numbers, mut sums) = (numbers::Seen::load(db)?, sums::Sums::default());
    let (mut checked, mut after) = (Checked::default(), ChainId(0));
    loop {
        let ids = chains::ids_after(db, after, CHAINS_AT_ONCE)?;
        let Some(&last) = ids.last() else { break };
        for case in load_readable(db, &ids, report)? {
            let mut findings = Findings { chain: &case.chain, faults: Vec::new() };
            let finished = contain(|| {
                numbers.note(&case.chain, &mut findings);
                sums.add(&case, &mut findings);
                invoices::check(&case.chain, &mut findings);
                ledger::check(&case, &mut findings);
                days::check(&case, today, &mut findings);
                states::check(&case, &mut findings);
                Ok(())
            });
            if let Err(error) = finished {
                findings.add(EntryId(0), format!("it cannot be checked: {error}"));
            }
            findings.faults.into_iter().for_each(&mut *report);
            checked.subscriptions += case.chain.entries.len();
            checked.invoices += case.chain.invoices.len();
        }
        after = last;
    }
    let of_the_whole = numbers.gaps().into_iter().chain(sums.differences(db)?);
    of_the_whole.for_each(|detail| report(Fault { subscription: None, detail }));
    Ok(checked)
}

pub fn faults(db: &mut Db) -> Result<Vec<Fault>> {
    let mut faults = Vec::new();
    run(db, &mut |fault| faults.push(fault))?;
    Ok(faults)
}

/// Reports the chains that cannot be read, and gives the others.
fn load_readable(db: &mut Db, ids: &[ChainId], report: &mut dyn FnMut(Fault)) -> Result<Vec<Case>> {
    match (load(db, ids), ids) {
        (Err(Error::Internal(cause)), &[id]) => {
            let detail = format!("chain {} cannot be read: {cause}", id.0);
            report(Fault { subscription: inspection::latest_number(db, id)?, detail });
            Ok(Vec::new())
        }
        (Err(Error::Internal(_)), _) => {
            let (first, second) = ids.split_at(ids.len() / 2);
            let mut cases = load_readable(db, first, report)?;
            cases.extend(load_readable(db, second, report)?);
            Ok(cases)
        }
        (outcome, _) => outcome,
    }
}

fn load(db: &mut Db, ids: &[ChainId]) -> Result<Vec<Case>> {
    let mut postings = by_chain(history::postings(db, ids)?);
    let dated = history::states(db, ids)?.into_iter();
    let mut states = by_chain(dated.map(|(chain, entry, date, state)| (chain, (entry, date, state))));
    let (stale, events) = (store::figures::stale(db, ids)?, inspection::event_counts(db, ids)?);
    let imported = store::imports::made::days(db, ids)?;
    let case = |((id, chain), in_play): ((&ChainId, Chain), Chain)| Case {
        chain,
        in_play,
        postings: postings.remove(id).unwrap_or_default(),
        states: states.remove(id).unwrap_or_default(),
        has_stale_figures: stale.contains(id),
        events: events.get(id).copied().unwrap_or(0),
        imported_on: imported.get(id).copied(),
    };
    Ok(ids.iter().zip(chains::load_whole(db, ids)?).zip(chains::load(db, ids)?).map(case).collect())
}

fn by_chain<T>(rows: impl IntoIterator<Item = (ChainId, T)>) -> HashMap<ChainId, Vec<T>> {
    let mut groups: HashMap<_, Vec<T>> = HashMap::new();
    for (chain, row) in rows {
        groups.entry(chain).or_default().push(row);
    }
    groups
}
