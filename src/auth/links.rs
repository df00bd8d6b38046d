//! One-use links with which a user sets their own password: an invitation, or a reset.

use chrono::{NaiveDateTime, TimeDelta};

use super::{accounts, passwords::PasswordHash, tokens};
use crate::{
    error::Result,
    ids::UserId,
    refusal::Refusal,
    store::{
        Db, audit, credentials, installation,
        users::{self, User},
    },
    wall_clock,
};

const INVITATION_LIFE: TimeDelta = TimeDelta::days(7);
const RESET_LIFE: TimeDelta = TimeDelta::hours(1);

pub struct Link {
    pub token: String,
    pub expires_at: NaiveDateTime,
}

/// Any earlier link of the user's stops working. Their present password works until the link is used.
pub fn issue(db: &mut Db, by: Option<UserId>, id: UserId) -> Result<Link> {
    installation::lock(db)?;
    let user = users::get(db, id)?;
    if user.disabled {
        return Err(Refusal::not_allowed(format!("{} is disabled. Enable them first.", user.name)).into());
    }
    let (life, action) =
        if user.has_password { (RESET_LIFE, "password.link_made") } else { (INVITATION_LIFE, "user.invited") };
    let link = Link { token: tokens::generate(), expires_at: wall_clock::now() + life };
    credentials::replace_link(db, id, &tokens::digest(&link.token), link.expires_at)?;
    audit::record(db, by, action, &user.email, "")?;
    Ok(link)
}

pub fn owner(db: &mut Db, token: &str) -> Result<User> {
    match credentials::link_owner(db, &tokens::digest(token), wall_clock::now())? {
        Some(id) => users::get(db, id),
        None => Err(Refusal::not_found("This link has been used, or has expired. Ask an admin for a new one.").into()),
    }
}

/// Signs nobody in, so that a link is no way round the second factor.
pub fn redeem(db: &mut Db, token: &str, password: &PasswordHash) -> Result<User> {
    installation::lock(db)?;
    let user = owner(db, token)?;
    accounts::set_password(db, Some(user.id), &user, password)?;
    Ok(user)
}
