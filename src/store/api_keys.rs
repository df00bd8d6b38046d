//! API keys, found by their hash.

use chrono::NaiveDateTime;
use diesel::prelude::*;

use super::{
    Db,
    schema::{api_keys, users},
};
use crate::{error::Result, wall_clock};

#[derive(Clone, Debug, Queryable, Selectable)]
#[diesel(table_name = api_keys)]
pub struct ApiKey {
    pub id: i64,
    pub user_id: i64,
    pub name: String,
    pub last_four: String,
    pub read_only: bool,
    pub created_at: NaiveDateTime,
    pub expires_at: Option<NaiveDateTime>,
    pub revoked_at: Option<NaiveDateTime>,
}

impl ApiKey {
    pub fn has_expired(&self) -> bool {
        self.expires_at.is_some_and(|time| time <= wall_clock::now())
    }
}

#[derive(Insertable)]
#[diesel(table_name = api_keys, treat_none_as_default_value = false)]
pub struct KeyRow<'a> {
    pub user_id: i64,
    pub name: &'a str,
    pub token_hash: &'a str,
    pub last_four: &'a str,
    pub read_only: bool,
    pub created_at: NaiveDateTime,
    pub expires_at: Option<NaiveDateTime>,
}

pub fn insert(db: &mut Db, row: &KeyRow) -> Result<()> {
    diesel::insert_into(api_keys::table).values(row).execute(db)?;
    Ok(())
}

pub fn get(db: &mut Db, id: i64) -> Result<Option<ApiKey>> {
    Ok(api_keys::table.find(id).select(ApiKey::as_select()).get_result(db).optional()?)
}

pub fn by_hash(db: &mut Db, hash: &str) -> Result<Option<ApiKey>> {
    Ok(api_keys::table.filter(api_keys::token_hash.eq(hash)).select(ApiKey::as_select()).get_result(db).optional()?)
}

/// Each with its user's email, newest first.
pub fn all(db: &mut Db) -> Result<Vec<(ApiKey, String)>> {
    let keys = api_keys::table.inner_join(users::table);
    Ok(keys.select((ApiKey::as_select(), users::email)).order(api_keys::id.desc()).load(db)?)
}

pub fn revoke(db: &mut Db, id: i64, now: NaiveDateTime) -> Result<()> {
    diesel::update(api_keys::table.find(id)).set(api_keys::revoked_at.eq(now)).execute(db)?;
    Ok(())
}
