//! When the clock last ran, and which chains it has work on.

use serde::{Deserialize, Serialize};

use super::{
    Db,
    rows::Sql,
    schema::{chains, clock},
};
use crate::{calendar::Date, error::Result, ids::ChainId, wall_clock};

#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub last_run_on: Option<Date>,
    /// Due work, jobs and actions wait until an admin resumes them.
    pub stopped: bool,
}

pub fn load(db: &mut Db) -> Result<Clock> {
    let found = Sql::new("SELECT * FROM clock")
        .optional(db, |row| Ok(Clock { last_run_on: row.get(clock::last_run_on)?, stopped: row.get(clock::stopped)? }));
    Ok(found?.ok_or(diesel::NotFound)?)
}

pub fn set_last_run(db: &mut Db, day: Date) -> Result<()> {
    Sql::new("UPDATE clock SET last_run_on = ?").bind(&day).execute(db)?;
    Ok(())
}

pub fn set_stopped(db: &mut Db, stopped: bool) -> Result<()> {
    Sql::new("UPDATE clock SET stopped = ?").bind(&stopped).execute(db)?;
    Ok(())
}

fn due(today: Date) -> Sql {
    let sql = Sql::new(
        "SELECT id FROM chains WHERE due_on <= ? \
         AND NOT EXISTS (SELECT 1 FROM chain_failures f WHERE f.chain_id = chains.id AND f.retry_at > ?) \
         ORDER BY due_on, id",
    );
    sql.bind(&today).bind(&wall_clock::now())
}

pub fn is_any_due(db: &mut Db, today: Date) -> Result<bool> {
    due(today).exists(db)
}

/// Locks the longest overdue chains that no other transaction holds.
pub fn take_due(db: &mut Db, today: Date, limit: i64) -> Result<Vec<ChainId>> {
    due(today).push("LIMIT ?").bind(&limit).locking_free_rows(db).load(db, |row| row.get(chains::id))
}

/// The first day on which any chain has work, or the first such day after `after`.
pub fn first_due_day(db: &mut Db, after: Option<Date>) -> Result<Option<Date>> {
    let sql = Sql::new("SELECT due_on FROM chains WHERE due_on IS NOT NULL").push_if("AND due_on > ?", after.as_ref());
    sql.push("ORDER BY due_on LIMIT 1").optional(db, |row| row.named("due_on"))
}

/// The subscriptions that a change to the catalog bears on. Jobs store this as JSON, so it is a released format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Touched {
    Offer(String),
    SeasonSet(String),
    UserStatus(String),
    All,
}

/// Makes those of `ids` that are touched due by `day`. A held chain is worked out anew when its payment is answered.
pub fn make_due(db: &mut Db, ids: &[ChainId], touched: &Touched, day: Date) -> Result<()> {
    let sql = Sql::new("UPDATE chains SET due_on = CASE WHEN day > ? THEN day ELSE ? END WHERE").bind(&day).bind(&day);
    let sql = sql.among("id", ids.iter().map(|id| id.0)).push("AND NOT held AND (due_on IS NULL OR due_on > ?)");
    let sql = sql.bind(&day).push(
        "AND EXISTS (SELECT 1 FROM subscriptions s JOIN subscription_billing b USING (chain_id, id) \
         WHERE s.chain_id = chains.id AND s.status NOT IN ('replaced', 'closed', 'canceled')",
    );
    // `|| ''` keeps the planners from starting at the index of offers, which would be read whole for each chain.
    let sql = match touched {
        Touched::Offer(code) => sql.push("AND s.offer || '' = ?").bind(code),
        Touched::SeasonSet(code) => sql.push("AND b.season_set = ?").bind(code),
        Touched::UserStatus(code) => sql.push("AND s.user_status || '' = ?").bind(code),
        Touched::All => sql,
    };
    sql.push(")").execute(db)?;
    Ok(())
}
