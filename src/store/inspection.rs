//! What only `tenure verify` asks.

use std::collections::HashMap;

use super::{Db, rows::Sql};
use crate::{
    calendar::Month,
    error::Result,
    ids::{ChainId, SubscriptionNumber},
    money::Money,
};

pub struct MaintainedSum {
    pub table: &'static str,
    /// The currency, the month if there is one, and what is summed, with spaces between. Several may share one.
    pub key: String,
    pub count: i64,
    pub amount: Money,
}

pub fn maintained_sums(db: &mut Db) -> Result<Vec<MaintainedSum>> {
    let mut sums = Vec::new();
    let (no_month, no_count) = ("CAST(NULL AS DATE) AS month", "CAST(0 AS BIGINT) AS count");
    let figures = |measure: &str| {
        format!("month, detail AS word, tally AS count, amount FROM monthly_figures WHERE measure = '{measure}'")
    };
    let postings =
        |column: &str| format!("{no_month}, '{column}' AS word, {no_count}, {column} AS amount FROM monthly_postings");
    for (table, rest) in [
        (
            "subscription_totals",
            format!("{no_month}, status AS word, subscriptions AS count, mrr AS amount FROM subscription_totals"),
        ),
        ("monthly_figures", figures("movement")),
        ("monthly_figures", figures("status")),
        ("monthly_postings", postings("receivable")),
        ("monthly_postings", postings("balance")),
    ] {
        sums.extend(Sql::new(format!("SELECT currency, {rest}")).load(db, |row| {
            let month = row.named::<Option<Month>>("month")?.map_or(String::new(), |month| format!("{month} "));
            let key = format!("{} {month}{}", row.named::<String>("currency")?, row.named::<String>("word")?);
            Ok(MaintainedSum { table, key, count: row.named("count")?, amount: row.named("amount")? })
        })?);
    }
    Ok(sums)
}

pub fn event_counts(db: &mut Db, chains: &[ChainId]) -> Result<HashMap<ChainId, i64>> {
    let sql = Sql::new("SELECT chain_id, COUNT(*) AS count FROM events WHERE");
    let sql = sql.among("chain_id", chains.iter().map(|id| id.0)).push("GROUP BY chain_id");
    Ok(sql.load(db, |row| Ok((row.named("chain_id")?, row.named("count")?)))?.into_iter().collect())
}

pub fn latest_number(db: &mut Db, chain: ChainId) -> Result<Option<SubscriptionNumber>> {
    let sql = Sql::new("SELECT number FROM subscriptions WHERE chain_id = ? ORDER BY id DESC LIMIT 1").bind(&chain);
    sql.optional(db, |row| row.named("number"))
}
