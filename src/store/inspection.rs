//! What only `tenure verify` asks.

use std::collections::HashMap;

use super::{Db, rows::Sql};
use crate::{
    calendar::Date,
    error::Result,
    ids::{ChainId, SubscriptionNumber},
    money::Money,
};

pub struct MaintainedSum {
    pub table: &'static str,
    /// The currency, the month if there is one, and the status or movement, with spaces between.
    pub key: String,
    pub count: i64,
    pub amount: Money,
}

pub fn maintained_sums(db: &mut Db) -> Result<Vec<MaintainedSum>> {
    let mut sums = Vec::new();
    for (table, columns) in [
        ("subscription_totals", "CAST(NULL AS DATE) AS month, status AS word, subscriptions AS count, mrr"),
        ("monthly_movements", "month, movement AS word, chains AS count, mrr"),
        ("monthly_statuses", "month, status AS word, change AS count, CAST(0 AS BIGINT) AS mrr"),
    ] {
        sums.extend(Sql::new(format!("SELECT currency, {columns} FROM {table}")).load(db, |row| {
            let month = row.named::<Option<Date>>("month")?.map_or(String::new(), |month| format!("{month} "));
            let key = format!("{} {month}{}", row.named::<String>("currency")?, row.named::<String>("word")?);
            Ok(MaintainedSum { table, key, count: row.named("count")?, amount: row.named("mrr")? })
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
