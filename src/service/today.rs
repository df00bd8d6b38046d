//! Takes things off the Today page that need nothing more done, and keeps a record of who said so.

use crate::{
    error::Result,
    ids::{SubscriptionNumber, UserId},
    refusal::Refusal,
    store::{Db, audit, today::work},
};

pub fn mark_dealt_with(db: &mut Db, by: UserId, event: i64) -> Result<()> {
    match work::close_follow_up(db, event)? {
        Some((kind, number)) => audit::record(db, Some(by), "follow_up.closed", &number.to_string(), &kind.label()),
        None => Ok(()),
    }
}

pub fn let_expire(db: &mut Db, by: UserId, number: SubscriptionNumber) -> Result<()> {
    if !work::accept_expiry(db, number)? {
        return Err(Refusal::not_allowed(format!("{number} is not about to expire.")).into());
    }
    audit::record(db, Some(by), "expiry.accepted", &number.to_string(), "Left to expire")
}
