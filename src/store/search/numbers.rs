//! Our own numbers, as people type them: `S-100482`, `s100482`, `#100482`, `inv 42`.

use super::{Term, fold};
use crate::{
    error::Result,
    ids::ChainId,
    store::{
        Db, counters,
        rows::{Clause, Sql},
    },
};

/// What has the number. Digits alone may name one of each kind.
#[derive(Clone, Debug, Default)]
pub struct Numbered {
    pub subscriptions: Vec<i64>,
    pub orders: Vec<i64>,
    pub requests: Vec<i64>,
    /// By serial. A refund's or write-off's number leads to its invoice.
    pub invoices: Vec<i64>,
    /// The chains of `subscriptions`.
    pub chains: Vec<i64>,
    /// The subscriptions that all of these belong to and, for one that was replaced, its chain's latest.
    pub owners: Vec<i64>,
}

pub fn numbered(db: &mut Db, term: &Term) -> Result<Numbered> {
    let typed = term.compact();
    let start = typed.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let (mut found, Ok(value)) = (Numbered::default(), typed[start.len()..].parse::<i64>()) else {
        return Ok(Numbered::default());
    };
    let fits = |prefix: &str| matches!(start, "" | "#") || bare(start) == bare(prefix);
    let mut owners = Vec::new();
    let mut look_up = |db: &mut Db, table: &str, key: &str, entry: &str, condition: Clause| {
        let query = Clause::new(format!("SELECT {key} AS found, chain_id, {entry} AS entry FROM {table} WHERE"));
        query.then(condition).once().load(db, |row| {
            owners.push((row.named::<ChainId>("chain_id")?, row.named::<i32>("entry")?));
            row.named::<i64>("found")
        })
    };
    for (prefix, table, entry, place) in [
        ("s", "subscriptions", "id", &mut found.subscriptions),
        ("o", "orders", "entry_id", &mut found.orders),
        ("r", "requests", "entry_id", &mut found.requests),
    ] {
        if fits(prefix) {
            *place = look_up(db, table, "number", entry, Clause::new("number = ?").bind(&value))?;
        }
    }
    let documents =
        prefixes(db)?.into_iter().filter(|prefix| fits(prefix)).map(|prefix| counters::show(&prefix, value));
    for number in documents.chain(typed.starts_with("opening-").then(|| typed.to_ascii_uppercase())) {
        let own = Clause::new("number = ?").bind(&number);
        let adjusted = Clause::new(
            "serial IS NOT NULL AND (chain_id, id) IN (SELECT chain_id, invoice_id FROM adjustments WHERE number = ?)",
        );
        for condition in [own, adjusted.bind(&number)] {
            found.invoices.extend(look_up(db, "invoices", "serial", "entry_id", condition)?);
        }
    }
    found.chains = owners.iter().take(found.subscriptions.len()).map(|(chain, _)| chain.0).collect();
    for (chain, entry) in owners {
        found.owners.extend(with_its_heir(db, chain, entry)?);
    }
    Ok(found)
}

fn bare(prefix: &str) -> String {
    fold(prefix).chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// Every one that a document has ever been numbered with.
fn prefixes(db: &mut Db) -> Result<Vec<String>> {
    let sql = Sql::new(
        "SELECT prefix FROM counters WHERE name IN ('invoice', 'credit_note', 'adjustment') \
         UNION SELECT prefix FROM past_counters",
    );
    sql.load(db, |row| row.named("prefix"))
}

fn with_its_heir(db: &mut Db, chain: ChainId, entry: i32) -> Result<Vec<i64>> {
    let sql = Sql::new(
        "SELECT s.number, t.replaced_by, s.id FROM subscriptions s JOIN subscription_terms t USING (chain_id, id) \
         WHERE s.chain_id = ?",
    );
    let entries: Vec<(i64, Option<i32>, i32)> =
        sql.bind(&chain).load(db, |row| Ok((row.named("number")?, row.named("replaced_by")?, row.named("id")?)))?;
    let find = |id: i32| entries.iter().find(|entry| entry.2 == id);
    let heir = std::iter::successors(find(entry), |entry| find(entry.1?)).take(entries.len()).last();
    Ok(find(entry).into_iter().chain(heir).map(|entry| entry.0).collect())
}
