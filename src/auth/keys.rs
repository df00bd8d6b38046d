//! API keys. A key acts as its user, and only its hash is kept.

use chrono::TimeDelta;

use super::{accounts::MAX_NAME, tokens};
use crate::{
    error::Result,
    ids::UserId,
    refusal::Refusal,
    store::{
        Db,
        api_keys::{self, ApiKey, KeyRow},
        audit,
        users::{self, User},
    },
    text, wall_clock,
};

/// Lets people, and tools that look for leaked secrets, tell what a key is.
const PREFIX: &str = "tenure_";
const MAX_DAYS: u32 = 3650;

pub struct NewKey {
    pub name: String,
    pub read_only: bool,
    pub expires_in_days: Option<u32>,
}

/// Returns the key itself, which cannot be had again.
pub fn add(db: &mut Db, by: Option<UserId>, user: &User, new: &NewKey) -> Result<String> {
    let name = text::line("name", &new.name, MAX_NAME)?;
    if name.is_empty() {
        return Err(Refusal::invalid("name", "Say what the key is for.").into());
    }
    if user.disabled {
        return Err(Refusal::invalid("user", format!("{} is disabled, so the key would not work.", user.email)).into());
    }
    if new.expires_in_days.is_some_and(|days| !(1..=MAX_DAYS).contains(&days)) {
        return Err(
            Refusal::invalid("expires_in", format!("A key expires after 1 to {MAX_DAYS} days, or never.")).into()
        );
    }
    let (key, now) = (format!("{PREFIX}{}", tokens::generate()), wall_clock::now());
    let row = KeyRow {
        user_id: user.id.0,
        name: &name,
        token_hash: &tokens::digest(&key),
        last_four: &key[key.len() - 4..],
        read_only: new.read_only,
        created_at: now,
        expires_at: new.expires_in_days.map(|days| now + TimeDelta::days(days.into())),
    };
    api_keys::insert(db, &row)?;
    let access = if new.read_only { "read-only" } else { "read and write" };
    audit::record(db, by, "key.added", &name, &format!("Ends in {}; acts as {}; {access}", row.last_four, user.email))?;
    Ok(key)
}

pub fn revoke(db: &mut Db, by: Option<UserId>, id: i64) -> Result<ApiKey> {
    let key = api_keys::get(db, id)?.ok_or_else(|| Refusal::not_found("There is no such key."))?;
    if key.revoked_at.is_none() {
        api_keys::revoke(db, id, wall_clock::now())?;
        audit::record(db, by, "key.revoked", &key.name, &format!("Ends in {}", key.last_four))?;
    }
    Ok(key)
}

/// `None` for a key that is unknown, revoked or expired, or whose user is disabled.
pub fn authenticate(db: &mut Db, presented: &str) -> Result<Option<(User, ApiKey)>> {
    let found = api_keys::by_hash(db, &tokens::digest(presented))?;
    let Some(key) = found.filter(|key| key.revoked_at.is_none() && !key.has_expired()) else { return Ok(None) };
    let user = users::get(db, UserId(key.user_id))?;
    Ok((!user.disabled).then_some((user, key)))
}
