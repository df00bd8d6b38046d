//! Staff, their groups, and whom they stand in for. `auth::accounts` checks and audits changes to them.

use chrono::NaiveDate;
use diesel::prelude::*;

use super::{
    Db, either, parse,
    schema::{delegations, user_groups, users},
};
use crate::{
    actor::{Actor, Delegator, Role},
    error::Result,
    ids::UserId,
    refusal::Refusal,
    wall_clock,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct User {
    pub id: UserId,
    /// In lower case.
    pub email: String,
    pub name: String,
    pub role: Role,
    /// In order of name.
    pub groups: Vec<String>,
    pub disabled: bool,
    pub has_password: bool,
    pub has_two_factor: bool,
}

/// What an admin decides about a user.
#[derive(Clone, Debug)]
pub struct Profile {
    pub email: String,
    pub name: String,
    pub role: Role,
    pub groups: Vec<String>,
}

/// A user, once for each of their groups.
type Row = (i64, String, String, String, bool, bool, bool, Option<String>);

macro_rules! rows {
    () => {
        users::table.left_join(user_groups::table).select((
            users::id,
            users::email,
            users::name,
            users::role,
            users::disabled,
            users::password_hash.is_not_null(),
            users::totp_secret.is_not_null(),
            user_groups::name.nullable(),
        ))
    };
}

fn gather(mut rows: Vec<Row>) -> Result<Vec<User>> {
    rows.sort_unstable_by(|a, b| (&a.1, &a.7).cmp(&(&b.1, &b.7)));
    let mut found: Vec<User> = Vec::new();
    for (id, email, name, role, disabled, has_password, has_two_factor, group) in rows {
        match found.last_mut() {
            Some(user) if user.id.0 == id => user.groups.extend(group),
            _ => {
                let (id, role, groups) = (UserId(id), parse(&role)?, Vec::from_iter(group));
                found.push(User { id, email, name, role, groups, disabled, has_password, has_two_factor });
            }
        }
    }
    Ok(found)
}

pub fn get(db: &mut Db, id: UserId) -> Result<User> {
    let user = gather(rows!().filter(users::id.eq(id.0)).load(db)?)?.pop();
    Ok(user.ok_or_else(|| Refusal::not_found("There is no such user."))?)
}

/// Ignores letter case, and spaces round the address.
pub fn by_email(db: &mut Db, email: &str) -> Result<Option<User>> {
    Ok(gather(rows!().filter(users::email.eq(email.trim().to_lowercase())).load(db)?)?.pop())
}

/// Everyone, disabled or not, in order of email.
pub fn all(db: &mut Db) -> Result<Vec<User>> {
    gather(rows!().load(db)?)
}

pub fn any(db: &mut Db) -> Result<bool> {
    Ok(users::table.select(users::id).first::<i64>(db).optional()?.is_some())
}

/// The groups that have a member.
pub fn groups(db: &mut Db) -> Result<Vec<String>> {
    Ok(user_groups::table.select(user_groups::name).distinct().order(user_groups::name).load(db)?)
}

/// The user as the rules see them on `today`. A delegation counts only while its giver could decide in person.
pub fn actor(db: &mut Db, user: &User, today: NaiveDate) -> Result<Actor> {
    let delegators: Vec<i64> = delegations::table
        .filter(delegations::delegate_id.eq(user.id.0))
        .filter(delegations::end_date.gt(today).and(delegations::start_date.le(today)))
        .select(delegations::delegator_id)
        .distinct()
        .load(db)?;
    let mut stands_in_for = Vec::new();
    for id in delegators {
        let delegator = get(db, UserId(id))?;
        if !delegator.disabled && delegator.role >= Role::Approver {
            stands_in_for.push(Delegator { id: delegator.id, groups: delegator.groups });
        }
    }
    Ok(Actor { id: user.id, role: user.role, groups: user.groups.clone(), stands_in_for })
}

pub fn insert(db: &mut Db, profile: &Profile) -> Result<User> {
    let row = (
        users::email.eq(&profile.email),
        users::name.eq(&profile.name),
        users::role.eq(profile.role.as_str()),
        users::created_at.eq(wall_clock::now()),
    );
    let insert = diesel::insert_into(users::table).values(row).returning(users::id);
    let id = UserId(either!(db, |connection| insert.get_result(connection))?);
    set_groups(db, id, &profile.groups)?;
    get(db, id)
}

pub fn update(db: &mut Db, id: UserId, profile: &Profile) -> Result<()> {
    let changes =
        (users::email.eq(&profile.email), users::name.eq(&profile.name), users::role.eq(profile.role.as_str()));
    diesel::update(users::table.find(id.0)).set(changes).execute(db)?;
    set_groups(db, id, &profile.groups)
}

pub fn set_disabled(db: &mut Db, id: UserId, disabled: bool) -> Result<()> {
    diesel::update(users::table.find(id.0)).set(users::disabled.eq(disabled)).execute(db)?;
    Ok(())
}

fn set_groups(db: &mut Db, id: UserId, groups: &[String]) -> Result<()> {
    diesel::delete(user_groups::table.filter(user_groups::user_id.eq(id.0))).execute(db)?;
    for group in groups {
        let row = (user_groups::user_id.eq(id.0), user_groups::name.eq(group));
        diesel::insert_into(user_groups::table).values(row).execute(db)?;
    }
    Ok(())
}
