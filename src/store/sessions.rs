//! The rows behind signed-in browsers.

use chrono::NaiveDateTime;
use diesel::prelude::*;

use super::{Db, schema::sessions};
use crate::{error::Result, ids::UserId};

#[derive(Queryable, Selectable)]
#[diesel(table_name = sessions)]
pub struct SessionRow {
    pub id: i64,
    pub state: String,
    pub created_at: NaiveDateTime,
    pub last_seen_at: NaiveDateTime,
}

pub fn by_hash(db: &mut Db, hash: &str) -> Result<Option<SessionRow>> {
    Ok(sessions::table
        .filter(sessions::token_hash.eq(hash))
        .select(SessionRow::as_select())
        .get_result(db)
        .optional()?)
}

/// Newest first.
pub fn of_user(db: &mut Db, user: UserId) -> Result<Vec<SessionRow>> {
    let own = sessions::table.filter(sessions::user_id.eq(user.0));
    Ok(own.select(SessionRow::as_select()).order(sessions::id.desc()).load(db)?)
}

pub fn insert(db: &mut Db, hash: &str, user: UserId, state: &str, now: NaiveDateTime) -> Result<()> {
    let row = (
        sessions::token_hash.eq(hash),
        sessions::user_id.eq(user.0),
        sessions::state.eq(state),
        sessions::created_at.eq(now),
        sessions::last_seen_at.eq(now),
    );
    diesel::insert_into(sessions::table).values(row).execute(db)?;
    Ok(())
}

pub fn set_state(db: &mut Db, hash: &str, state: &str) -> Result<()> {
    diesel::update(sessions::table.filter(sessions::token_hash.eq(hash))).set(sessions::state.eq(state)).execute(db)?;
    Ok(())
}

pub fn note_use(db: &mut Db, id: i64, now: NaiveDateTime) -> Result<()> {
    diesel::update(sessions::table.find(id)).set(sessions::last_seen_at.eq(now)).execute(db)?;
    Ok(())
}

pub fn delete_by_hash(db: &mut Db, hash: &str) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::token_hash.eq(hash))).execute(db)?;
    Ok(())
}

/// False if the user has no such session.
pub fn delete_own(db: &mut Db, user: UserId, id: i64) -> Result<bool> {
    Ok(diesel::delete(sessions::table.find(id).filter(sessions::user_id.eq(user.0))).execute(db)? > 0)
}

pub fn delete_all(db: &mut Db, user: UserId) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::user_id.eq(user.0))).execute(db)?;
    Ok(())
}

pub fn delete_unused_since(db: &mut Db, time: NaiveDateTime) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::last_seen_at.lt(time))).execute(db)?;
    Ok(())
}
