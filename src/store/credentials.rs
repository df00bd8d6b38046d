//! A user's secrets, kept apart from `users::User` so that no page or log can show them by accident.

use chrono::NaiveDateTime;
use diesel::prelude::*;

use super::{
    Db,
    schema::{password_links, recovery_codes, users},
};
use crate::{error::Result, ids::UserId};

pub fn password_hash(db: &mut Db, user: UserId) -> Result<Option<String>> {
    Ok(users::table.find(user.0).select(users::password_hash).get_result(db)?)
}

pub fn set_password_hash(db: &mut Db, user: UserId, hash: Option<&str>) -> Result<()> {
    diesel::update(users::table.find(user.0)).set(users::password_hash.eq(hash)).execute(db)?;
    Ok(())
}

pub fn replace_link(db: &mut Db, user: UserId, hash: &str, expires_at: NaiveDateTime) -> Result<()> {
    delete_link(db, user)?;
    let row = (
        password_links::user_id.eq(user.0),
        password_links::token_hash.eq(hash),
        password_links::expires_at.eq(expires_at),
    );
    diesel::insert_into(password_links::table).values(row).execute(db)?;
    Ok(())
}

pub fn link_owner(db: &mut Db, hash: &str, now: NaiveDateTime) -> Result<Option<UserId>> {
    let link =
        password_links::table.filter(password_links::token_hash.eq(hash).and(password_links::expires_at.gt(now)));
    Ok(link.select(password_links::user_id).get_result(db).optional()?.map(UserId))
}

pub fn delete_link(db: &mut Db, user: UserId) -> Result<()> {
    diesel::delete(password_links::table.find(user.0)).execute(db)?;
    Ok(())
}

pub fn totp_secret(db: &mut Db, user: UserId) -> Result<Option<String>> {
    Ok(users::table.find(user.0).select(users::totp_secret).get_result(db)?)
}

pub fn set_totp_secret(db: &mut Db, user: UserId, secret: Option<&str>) -> Result<()> {
    diesel::update(users::table.find(user.0))
        .set((users::totp_secret.eq(secret), users::totp_step.eq(0)))
        .execute(db)?;
    Ok(())
}

/// False if a code of this time step, or of a later one, has been used.
pub fn use_totp_step(db: &mut Db, user: UserId, step: i64) -> Result<bool> {
    let unused = users::table.find(user.0).filter(users::totp_step.lt(step));
    Ok(diesel::update(unused).set(users::totp_step.eq(step)).execute(db)? > 0)
}

pub fn replace_recovery_codes(db: &mut Db, user: UserId, hashes: &[String]) -> Result<()> {
    diesel::delete(recovery_codes::table.filter(recovery_codes::user_id.eq(user.0))).execute(db)?;
    for hash in hashes {
        let row = (recovery_codes::user_id.eq(user.0), recovery_codes::code_hash.eq(hash));
        diesel::insert_into(recovery_codes::table).values(row).execute(db)?;
    }
    Ok(())
}

/// False if the user has no such code left.
pub fn use_recovery_code(db: &mut Db, user: UserId, hash: &str) -> Result<bool> {
    Ok(diesel::delete(recovery_codes::table.find((user.0, hash))).execute(db)? > 0)
}

pub fn recovery_codes_left(db: &mut Db, user: UserId) -> Result<i64> {
    Ok(recovery_codes::table.filter(recovery_codes::user_id.eq(user.0)).count().get_result(db)?)
}
