//! The one row that describes this installation, and the business's date.

use chrono::{NaiveDate, NaiveDateTime, TimeZone};
use chrono_tz::Tz;
use diesel::prelude::*;

use super::{Db, audit, parse, schema::installation};
use crate::{
    error::{Error, Result},
    ids::UserId,
    refusal::Refusal,
    wall_clock,
    words::words,
};

words! {
    Mode { Sandbox, Live }
}

#[derive(Clone, Copy, Debug)]
pub struct Installation {
    /// `None` until the first `serve`.
    pub mode: Option<Mode>,
    /// The sandbox's date, or else the date in the time zone when this was loaded.
    pub today: NaiveDate,
    pub time_zone: Tz,
    pub requires_two_factor: bool,
}

impl Installation {
    pub fn is_sandbox(&self) -> bool {
        self.mode == Some(Mode::Sandbox)
    }

    /// A stored time, as the business's clocks show it.
    pub fn local(&self, utc: NaiveDateTime) -> NaiveDateTime {
        self.time_zone.from_utc_datetime(&utc).naive_local()
    }
}

pub fn load(db: &mut Db) -> Result<Installation> {
    let (mode, sandbox_date, time_zone, requires_two_factor) = installation::table
        .select((
            installation::mode,
            installation::sandbox_date,
            installation::time_zone,
            installation::requires_two_factor,
        ))
        .get_result::<(Option<String>, Option<NaiveDate>, String, bool)>(db)?;
    let time_zone: Tz = parse(&time_zone)?;
    let today = sandbox_date.unwrap_or_else(|| time_zone.from_utc_datetime(&wall_clock::now()).date_naive());
    Ok(Installation { mode: mode.as_deref().map(parse).transpose()?, today, time_zone, requires_two_factor })
}

pub fn today(db: &mut Db) -> Result<NaiveDate> {
    Ok(load(db)?.today)
}

/// Holds the row until the transaction ends, so that changes which take this lock run one at a time.
pub fn lock(db: &mut Db) -> Result<()> {
    if let Db::Postgres(connection) = db {
        installation::table.select(installation::id).for_update().execute(connection)?;
    }
    Ok(())
}

/// Makes a new database a sandbox or live, for good, and refuses one that is already the other.
pub fn fix_mode(db: &mut Db, mode: Mode) -> Result<()> {
    lock(db)?;
    let present = load(db)?;
    match present.mode {
        None => {
            let date = (mode == Mode::Sandbox).then_some(present.today);
            let changes = (installation::mode.eq(mode.as_str()), installation::sandbox_date.eq(date));
            diesel::update(installation::table).set(changes).execute(db)?;
            Ok(())
        }
        Some(fixed) if fixed == mode => Ok(()),
        Some(Mode::Live) => Err(Refusal::not_allowed(
            "This database is live, and can never be a sandbox. Name another with --database.",
        )
        .into()),
        Some(Mode::Sandbox) => Err(Refusal::not_allowed(
            "This database is a sandbox, and can never be live. Add --sandbox, or name another with --database.",
        )
        .into()),
    }
}

pub fn set_sandbox_date(db: &mut Db, date: NaiveDate) -> Result<()> {
    let sandbox = installation::table.filter(installation::mode.eq(Mode::Sandbox.as_str()));
    match diesel::update(sandbox).set(installation::sandbox_date.eq(date)).execute(db)? {
        0 => Err(Refusal::not_allowed("Only a sandbox's date can be set.").into()),
        _ => Ok(()),
    }
}

pub fn change_time_zone(db: &mut Db, by: Option<UserId>, zone: Tz) -> Result<()> {
    let old = load(db)?.time_zone;
    if old == zone {
        return Ok(());
    }
    diesel::update(installation::table).set(installation::time_zone.eq(zone.name())).execute(db)?;
    audit::record(db, by, "setting.changed", "Time zone", &format!("{old} → {zone}"))
}

pub fn require_two_factor(db: &mut Db, by: Option<UserId>, required: bool) -> Result<()> {
    if load(db)?.requires_two_factor == required {
        return Ok(());
    }
    diesel::update(installation::table).set(installation::requires_two_factor.eq(required)).execute(db)?;
    audit::record(
        db,
        by,
        "setting.changed",
        "Two-factor sign-in",
        if required { "Required" } else { "No longer required" },
    )
}

/// The key that every server on this database seals cookies with: `fresh`, if there was none.
pub fn cookie_key(db: &mut Db, fresh: &str) -> Result<String> {
    let unset = installation::table.filter(installation::cookie_key.is_null());
    diesel::update(unset).set(installation::cookie_key.eq(fresh)).execute(db)?;
    let key: Option<String> = installation::table.select(installation::cookie_key).get_result(db)?;
    key.ok_or_else(|| Error::internal("the cookie key was not saved"))
}
