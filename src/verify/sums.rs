//! The maintained counts and sums equal what the subscriptions and their history add up to.

use std::collections::{BTreeMap, HashMap};

use super::{Case, Findings, units};
use crate::{
    calendar::Month,
    error::Result,
    store::{Db, figures::Movement, inspection},
};

/// A count and an amount, by table and key.
#[derive(Default)]
pub(super) struct Sums(BTreeMap<(&'static str, String), (i128, i128)>);

impl Sums {
    fn count(&mut self, table: &'static str, key: String, count: i128, amount: i128) {
        let sum = self.0.entry((table, key)).or_default();
        *sum = (sum.0 + count, sum.1 + amount);
    }

    pub fn add(&mut self, case: &Case, findings: &mut Findings) {
        let currency = case.chain.currency;
        for entry in &case.chain.entries {
            self.count("subscription_totals", format!("{currency} {}", entry.status), 1, units(entry.mrr));
        }
        let (mut latest, mut closings) = (HashMap::new(), BTreeMap::new());
        for (entry, day, state) in &case.states {
            let month = Month::of(*day);
            if let Some((status, mrr)) = latest.insert(*entry, (state.status, units(state.mrr))) {
                self.count("monthly_figures", format!("{currency} {month} {status}"), -1, -mrr);
            }
            self.count("monthly_figures", format!("{currency} {month} {}", state.status), 1, units(state.mrr));
            closings.insert(month, latest.values().map(|(_, mrr)| mrr).sum());
        }
        for (month, opening, closing, movement) in movements(closings) {
            self.count("monthly_figures", format!("{currency} {month} {movement}"), 1, closing - opening);
        }
        for posting in &case.postings {
            self.count("monthly_postings", format!("{currency} receivable"), 0, units(posting.receivable));
            self.count("monthly_postings", format!("{currency} balance"), 0, units(posting.balance));
        }
        if case.has_stale_figures {
            findings
                .add(case.chain.current().id, "its chain's part in the reports does not follow its history".to_owned());
        }
    }

    pub fn differences(mut self, db: &mut Db) -> Result<Vec<String>> {
        for sum in inspection::maintained_sums(db)? {
            self.count(sum.table, sum.key, -i128::from(sum.count), -units(sum.amount));
        }
        let wrong = self.0.into_iter().filter(|(_, difference)| *difference != (0, 0));
        let describe = |((table, key), (count, amount)): (_, (i128, i128))| {
            format!("{table} for {key} is off by {} in its count and {} in minor units", -count, -amount)
        };
        Ok(wrong.map(describe).collect())
    }
}

fn movements(closings: BTreeMap<Month, i128>) -> Vec<(Month, i128, i128, Movement)> {
    let (mut months, mut opening) = (Vec::new(), 0);
    for (month, closing) in closings {
        let movement = match (opening, closing) {
            _ if opening == closing => continue,
            (0, _) if months.is_empty() => Movement::New,
            (0, _) => Movement::Reactivation,
            (_, 0) => Movement::Churn,
            _ if closing > opening => Movement::Expansion,
            _ => Movement::Contraction,
        };
        months.push((month, opening, closing, movement));
        opening = closing;
    }
    months
}
