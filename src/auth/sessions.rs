//! Sessions as database rows behind actix-session. Only someone who has given their password has one.

use actix_session::{
    Session,
    storage::{LoadError, SaveError, SessionKey, SessionStore, UpdateError},
};
use actix_web::cookie::time::Duration;
use chrono::{NaiveDateTime, TimeDelta};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::tokens;
use crate::{
    app::App,
    error::{Error, Result},
    ids::UserId,
    store::sessions::{self, SessionRow},
    wall_clock,
};

const IDLE_LIMIT: TimeDelta = TimeDelta::hours(2);
const ABSOLUTE_LIMIT: TimeDelta = TimeDelta::hours(12);
const TIME_TO_GIVE_CODE: TimeDelta = TimeDelta::minutes(10);
/// Use is noted this seldom, so that reading a page does not wait for the writer.
const NOTE_USE_EVERY: TimeDelta = TimeDelta::minutes(5);

const ENTRY: &str = "signed_in";

/// All that a session holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct SignedIn {
    pub user: UserId,
    /// The password was right, and the second factor is still to come.
    pub awaits_code: bool,
    pub csrf: String,
    pub address: String,
    pub user_agent: String,
}

impl SignedIn {
    pub fn of(session: &Session) -> Option<Self> {
        session.get(ENTRY).ok().flatten()
    }

    /// Starts a session under a new id, ending the one that the browser had.
    pub fn start(&self, session: &Session) -> Result<()> {
        session.renew();
        session.insert(ENTRY, self).map_err(Error::internal)
    }

    pub fn stored(row: &SessionRow) -> Result<Self> {
        Self::within(&serde_json::from_str(&row.state)?)
    }

    fn within(state: &Map<String, Value>) -> Result<Self> {
        Ok(Self::deserialize(state.get(ENTRY).unwrap_or(&Value::Null))?)
    }
}

pub fn is_live(row: &SessionRow, now: NaiveDateTime) -> bool {
    let is_complete = SignedIn::stored(row).is_ok_and(|session| !session.awaits_code);
    now - row.last_seen_at < IDLE_LIMIT
        && now - row.created_at < if is_complete { ABSOLUTE_LIMIT } else { TIME_TO_GIVE_CODE }
}

pub struct DatabaseSessions(pub App);

impl SessionStore for DatabaseSessions {
    async fn load(&self, key: &SessionKey) -> Result<Option<Map<String, Value>>, LoadError> {
        let (hash, now) = (tokens::digest(key.as_ref()), wall_clock::now());
        let found = self
            .0
            .read(move |db| sessions::by_hash(db, &hash))
            .await
            .map_err(|error| LoadError::Other(error.into()))?;
        let Some(row) = found.filter(|row| is_live(row, now)) else { return Ok(None) };
        let id = row.id;
        if now - row.last_seen_at > NOTE_USE_EVERY
            && let Err(error) = self.0.write(move |db| sessions::note_use(db, id, now)).await
        {
            tracing::warn!(%error, "could not note a session's use");
        }
        serde_json::from_str(&row.state).map(Some).map_err(|error| LoadError::Deserialization(error.into()))
    }

    async fn save(&self, state: Map<String, Value>, _: &Duration) -> Result<SessionKey, SaveError> {
        let key = tokens::generate();
        let (hash, now) = (tokens::digest(&key), wall_clock::now());
        let saved = self.0.write(move |db| {
            sessions::delete_unused_since(db, now - IDLE_LIMIT)?;
            sessions::insert(db, &hash, SignedIn::within(&state)?.user, &serde_json::to_string(&state)?, now)
        });
        saved.await.map_err(|error| SaveError::Other(error.into()))?;
        key.try_into().map_err(|error| SaveError::Other(anyhow::Error::new(error)))
    }

    /// A session that was ended meanwhile stays ended.
    async fn update(
        &self,
        key: SessionKey,
        state: Map<String, Value>,
        _: &Duration,
    ) -> Result<SessionKey, UpdateError> {
        let hash = tokens::digest(key.as_ref());
        let updated = self.0.write(move |db| sessions::set_state(db, &hash, &serde_json::to_string(&state)?));
        updated.await.map_err(|error| UpdateError::Other(error.into()))?;
        Ok(key)
    }

    /// The limits are counted from the row's own times, which `load` keeps.
    async fn update_ttl(&self, _: &SessionKey, _: &Duration) -> anyhow::Result<()> {
        Ok(())
    }

    async fn delete(&self, key: &SessionKey) -> anyhow::Result<()> {
        let hash = tokens::digest(key.as_ref());
        Ok(self.0.write(move |db| sessions::delete_by_hash(db, &hash)).await?)
    }
}
