use chrono::NaiveDateTime;
use diesel::prelude::*;

use crate::{
    error::Result,
    store::{Db, schema::mail_server},
};

/// The mail server cannot be used.
#[derive(Clone, Debug, PartialEq)]
pub struct Outage {
    pub problem: String,
    pub since: NaiveDateTime,
    pub retry_at: NaiveDateTime,
}

/// Whether new emails wait for a mail server, even in a process that has none.
pub fn is_expected(db: &mut Db) -> Result<bool> {
    Ok(mail_server::table.select(mail_server::expected).get_result(db)?)
}

pub fn set_expected(db: &mut Db, expected: bool) -> Result<()> {
    diesel::update(mail_server::table).set(mail_server::expected.eq(expected)).execute(db)?;
    Ok(())
}

pub fn outage(db: &mut Db) -> Result<Option<Outage>> {
    let columns = (mail_server::problem, mail_server::failing_since, mail_server::retry_at);
    Ok(match mail_server::table.select(columns).get_result(db)? {
        (Some(problem), Some(since), Some(retry_at)) => Some(Outage { problem, since, retry_at }),
        _ => None,
    })
}

pub fn set_outage(db: &mut Db, outage: Option<&Outage>) -> Result<()> {
    let changes = (
        mail_server::problem.eq(outage.map(|outage| &outage.problem)),
        mail_server::failing_since.eq(outage.map(|outage| outage.since)),
        mail_server::retry_at.eq(outage.map(|outage| outage.retry_at)),
    );
    diesel::update(mail_server::table).set(changes).execute(db)?;
    Ok(())
}
