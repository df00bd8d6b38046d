//! The throttle's counters: a row for each try.

use chrono::NaiveDateTime;
use diesel::prelude::*;

use super::{Db, schema::sign_in_attempts as attempts};
use crate::error::Result;

pub fn count(db: &mut Db, subject: &str) -> Result<i64> {
    Ok(attempts::table.filter(attempts::subject.eq(subject)).count().get_result(db)?)
}

pub fn insert(db: &mut Db, subject: &str, now: NaiveDateTime) -> Result<()> {
    diesel::insert_into(attempts::table)
        .values((attempts::subject.eq(subject), attempts::tried_at.eq(now)))
        .execute(db)?;
    Ok(())
}

pub fn forget_before(db: &mut Db, time: NaiveDateTime) -> Result<()> {
    diesel::delete(attempts::table.filter(attempts::tried_at.lt(time))).execute(db)?;
    Ok(())
}

pub fn forget_all(db: &mut Db, subject: &str) -> Result<()> {
    diesel::delete(attempts::table.filter(attempts::subject.eq(subject))).execute(db)?;
    Ok(())
}

pub fn forget_latest(db: &mut Db, subject: &str) -> Result<()> {
    let tries = attempts::table.filter(attempts::subject.eq(subject));
    if let Some(id) = tries.select(attempts::id).order(attempts::tried_at.desc()).first::<i64>(db).optional()? {
        diesel::delete(attempts::table.find(id)).execute(db)?;
    }
    Ok(())
}
