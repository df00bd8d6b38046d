//! Chains whose due work failed. The clock passes over each until its time to be tried again.

use chrono::NaiveDateTime;

use super::{Db, rows::Sql, schema::chain_failures};
use crate::{
    error::Result,
    ids::{ChainId, SubscriptionNumber},
    wall_clock,
};

#[derive(Clone, Debug)]
pub struct ChainFailure {
    pub chain: ChainId,
    /// The chain's latest entry.
    pub subscription: Option<SubscriptionNumber>,
    pub error: String,
    pub attempts: i32,
    pub failed_at: NaiveDateTime,
    pub retry_at: NaiveDateTime,
}

pub fn list(db: &mut Db, limit: i64) -> Result<Vec<ChainFailure>> {
    let sql = Sql::new(
        "SELECT f.*, (SELECT number FROM subscriptions s WHERE s.chain_id = f.chain_id ORDER BY id DESC LIMIT 1) \
         AS subscription FROM chain_failures f ORDER BY chain_id LIMIT ?",
    );
    sql.bind(&limit).load(db, |row| {
        Ok(ChainFailure {
            chain: row.get(chain_failures::chain_id)?,
            error: row.get(chain_failures::error)?,
            attempts: row.get(chain_failures::attempts)?,
            failed_at: row.get(chain_failures::failed_at)?,
            retry_at: row.get(chain_failures::retry_at)?,
            subscription: row.named("subscription")?,
        })
    })
}

/// `retry_at` is told how many attempts have now failed.
pub fn record(db: &mut Db, chain: ChainId, error: &str, retry_at: fn(i32) -> NaiveDateTime) -> Result<()> {
    let earlier = Sql::new("DELETE FROM chain_failures WHERE chain_id = ? RETURNING attempts").bind(&chain);
    let attempts: i32 = earlier.optional(db, |row| row.get(chain_failures::attempts))?.map_or(1, |n: i32| n + 1);
    let sql = Sql::new("INSERT INTO chain_failures VALUES (?, ?, ?, ?, ?)").bind(&chain).bind(&error.replace('\0', ""));
    sql.bind(&attempts).bind(&wall_clock::now()).bind(&retry_at(attempts)).execute(db)?;
    Ok(())
}

/// Has the clock's next pass try them all again.
pub fn retry_all(db: &mut Db) -> Result<()> {
    Sql::new("UPDATE chain_failures SET retry_at = ?").bind(&wall_clock::now()).execute(db)?;
    Ok(())
}

pub(super) fn clear(db: &mut Db, chains: &[ChainId]) -> Result<()> {
    if !chains.is_empty() {
        Sql::new("DELETE FROM chain_failures WHERE").among("chain_id", chains.iter().map(|id| id.0)).execute(db)?;
    }
    Ok(())
}
