//! Imports, and whose turn it is to work on one.

pub mod kept;
pub mod made;

use chrono::{NaiveDateTime, TimeDelta};

use super::{
    Db, parse,
    rows::{Row, Sql},
    schema::imports,
};
use crate::{error::Result, ids::UserId, refusal::Refusal, wall_clock, words::words};

/// How long a worker may be silent before it is presumed dead.
const LEASE: TimeDelta = TimeDelta::seconds(120);

words! {
    #[schema(as = ImportState)]
    State { Checking, Checked, Importing, Imported, Stopped, Undoing, Undone }
}

impl State {
    pub fn is_busy(self) -> bool {
        matches!(self, Self::Checking | Self::Importing | Self::Undoing)
    }
}

#[derive(Clone, Debug)]
pub struct Import {
    pub id: i64,
    pub name: String,
    pub user: Option<UserId>,
    pub created_at: NaiveDateTime,
    pub state: State,
    pub options: String,
    pub report: Option<String>,
    pub problem: Option<String>,
    pub done: i64,
    pub total: i64,
    pub turn: i64,
    pub tries: i32,
    pub leased_until: Option<NaiveDateTime>,
    pub keeps_data: bool,
}

fn read(row: &Row) -> Result<Import> {
    Ok(Import {
        id: row.get(imports::id)?,
        name: row.get(imports::name)?,
        user: row.get(imports::user_id)?,
        created_at: row.get(imports::created_at)?,
        state: parse(&row.named::<String>("state")?)?,
        options: row.get(imports::options)?,
        report: row.get(imports::report)?,
        problem: row.get(imports::problem)?,
        done: row.get(imports::done)?,
        total: row.get(imports::total)?,
        turn: row.get(imports::turn)?,
        tries: row.get(imports::tries)?,
        leased_until: row.get(imports::leased_until)?,
        keeps_data: row.get(imports::keeps_data)?,
    })
}

/// Its maker has the first turn. `keeps_data` is for an upload.
pub fn add(db: &mut Db, name: &str, by: Option<UserId>, state: State, keeps_data: bool) -> Result<Import> {
    let sql = Sql::new(
        "INSERT INTO imports (name, user_id, created_at, state, options, done, total, turn, tries, leased_until, \
         keeps_data) VALUES (?, ?, ?, ?, '{}', 0, 0, 0, 0, ?, ?) RETURNING *",
    );
    let sql = sql.bind(&name.to_owned()).bind(&by).bind(&wall_clock::now()).bind(&state.to_string());
    Ok(sql.bind(&(wall_clock::now() + LEASE)).bind(&keeps_data).optional(db, read)?.ok_or(diesel::NotFound)?)
}

pub fn get(db: &mut Db, id: i64) -> Result<Import> {
    found(Sql::new("SELECT * FROM imports WHERE id = ?").bind(&id).optional(db, read)?)
}

pub fn lock(db: &mut Db, id: i64) -> Result<Import> {
    found(Sql::new("SELECT * FROM imports WHERE id = ?").bind(&id).locking(db).optional(db, read)?)
}

fn found(import: Option<Import>) -> Result<Import> {
    Ok(import.ok_or_else(|| Refusal::not_found("There is no such import."))?)
}

/// Newest first.
pub fn list(db: &mut Db, before: Option<i64>, limit: i64) -> Result<Vec<Import>> {
    let sql = Sql::new("SELECT * FROM imports WHERE TRUE").push_if("AND id < ?", before.as_ref());
    sql.push("ORDER BY id DESC LIMIT ?").bind(&limit).load(db, read)
}

/// Writes it with a fresh lease, or none if its work is over. Refused if the turn has passed to someone else.
pub fn save(db: &mut Db, import: &Import) -> Result<()> {
    let lease = import.state.is_busy().then(|| wall_clock::now() + LEASE);
    match update(import, lease).push("WHERE id = ? AND turn = ?").bind(&import.id).bind(&import.turn).execute(db)? {
        0 => Err(Refusal::stale("This import was stopped.").into()),
        _ => Ok(()),
    }
}

/// Writes a locked import, and ends the turn of whoever is working on it. Any work is free for the next worker.
pub fn hand_over(db: &mut Db, import: &mut Import) -> Result<()> {
    (import.turn, import.tries) = (import.turn + 1, 0);
    import.leased_until = import.state.is_busy().then_some(import.created_at);
    update(import, import.leased_until).push("WHERE id = ?").bind(&import.id).execute(db)?;
    Ok(())
}

fn update(import: &Import, lease: Option<NaiveDateTime>) -> Sql {
    let sql = Sql::new(
        "UPDATE imports SET user_id = ?, state = ?, options = ?, report = ?, problem = ?, done = ?, total = ?, \
         turn = ?, tries = ?, leased_until = ?, keeps_data = ?",
    );
    let sql = sql.bind(&import.user).bind(&import.state.to_string()).bind(&import.options).bind(&import.report);
    let sql = sql.bind(&import.problem.as_ref().map(|problem| problem.replace('\0', " ")));
    sql.bind(&import.done)
        .bind(&import.total)
        .bind(&import.turn)
        .bind(&import.tries)
        .bind(&lease)
        .bind(&import.keeps_data)
}

/// One whose work nobody has in hand.
pub fn waiting(db: &mut Db) -> Result<Option<i64>> {
    let sql = Sql::new("SELECT id FROM imports WHERE leased_until <= ? ORDER BY id LIMIT 1");
    sql.bind(&wall_clock::now()).optional(db, |row| row.get(imports::id))
}

/// Takes the turn, unless someone has it.
pub fn take(db: &mut Db, id: i64) -> Result<Option<Import>> {
    let sql = Sql::new(
        "UPDATE imports SET turn = turn + 1, tries = tries + 1, leased_until = ? WHERE id = ? AND leased_until <= ? \
         RETURNING *",
    );
    sql.bind(&(wall_clock::now() + LEASE)).bind(&id).bind(&wall_clock::now()).optional(db, read)
}

/// One that still has its files or rows, and was made before `time`.
pub fn keeping_since(db: &mut Db, time: NaiveDateTime) -> Result<Option<i64>> {
    let sql = Sql::new("SELECT id FROM imports WHERE keeps_data AND leased_until IS NULL AND created_at < ? LIMIT 1");
    sql.bind(&time).optional(db, |row| row.get(imports::id))
}

/// For one that has made nothing, once its files and rows are gone.
pub fn remove(db: &mut Db, id: i64) -> Result<()> {
    Sql::new("DELETE FROM imports WHERE id = ?").bind(&id).execute(db)?;
    Ok(())
}
