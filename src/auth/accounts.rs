//! Changes to users, each checked and audited. `by` is who made it, or `None` for the command line.

use super::passwords::PasswordHash;
use crate::{
    actor::Role,
    error::Result,
    ids::UserId,
    refusal::{Refusal, Ruling},
    store::{
        Db, audit, credentials, installation, sessions,
        users::{self, Profile, User},
    },
    text,
};

pub(super) const MAX_NAME: usize = 100;
const MAX_GROUPS: usize = 50;

pub fn find(db: &mut Db, email: &str) -> Result<User> {
    Ok(users::by_email(db, email)?.ok_or_else(|| Refusal::not_found(format!("No user has the email {email}.")))?)
}

pub fn add(db: &mut Db, by: Option<UserId>, profile: &Profile, password: Option<&PasswordHash>) -> Result<User> {
    let profile = tidy(profile)?;
    installation::lock(db)?;
    refuse_taken_email(db, &profile.email)?;
    let id = users::insert(db, &profile)?.id;
    credentials::set_password_hash(db, id, password.map(PasswordHash::as_str))?;
    audit::record(
        db,
        by,
        "user.added",
        &profile.email,
        &format!("{}; groups: {}", profile.role.label(), list(&profile.groups)),
    )?;
    users::get(db, id)
}

pub fn change(db: &mut Db, by: Option<UserId>, id: UserId, profile: &Profile) -> Result<()> {
    let new = tidy(profile)?;
    installation::lock(db)?;
    let old = users::get(db, id)?;
    if new.email != old.email {
        refuse_taken_email(db, &new.email)?;
        // A link may have been passed to the old address.
        credentials::delete_link(db, id)?;
    }
    if new.role < Role::Admin {
        refuse_last_admin(db, &old)?;
    }
    users::update(db, id, &new)?;
    let changes = [
        ("Email", old.email, new.email.clone()),
        ("Name", old.name, new.name),
        ("Role", old.role.label(), new.role.label()),
        ("Groups", list(&old.groups), list(&new.groups)),
    ];
    let changed =
        changes.iter().filter(|(_, old, new)| old != new).map(|(what, old, new)| format!("{what}: {old} → {new}"));
    let detail = changed.collect::<Vec<_>>().join("; ");
    if detail.is_empty() { Ok(()) } else { audit::record(db, by, "user.changed", &new.email, &detail) }
}

/// Ends their sessions and their link at once. Their keys are refused for as long as they are disabled.
pub fn disable(db: &mut Db, by: Option<UserId>, id: UserId) -> Result<()> {
    installation::lock(db)?;
    let user = users::get(db, id)?;
    refuse_last_admin(db, &user)?;
    users::set_disabled(db, id, true)?;
    sessions::delete_all(db, id)?;
    credentials::delete_link(db, id)?;
    audit::record(db, by, "user.disabled", &user.email, "")
}

pub fn enable(db: &mut Db, by: Option<UserId>, id: UserId) -> Result<()> {
    let user = users::get(db, id)?;
    users::set_disabled(db, id, false)?;
    audit::record(db, by, "user.enabled", &user.email, "")
}

/// Ends every session of the user's, and any link that could set another password.
pub fn set_password(db: &mut Db, by: Option<UserId>, user: &User, password: &PasswordHash) -> Result<()> {
    credentials::set_password_hash(db, user.id, Some(password.as_str()))?;
    credentials::delete_link(db, user.id)?;
    sessions::delete_all(db, user.id)?;
    audit::record(db, by, "password.changed", &user.email, "")
}

pub fn end_sessions(db: &mut Db, by: Option<UserId>, user: &User) -> Result<()> {
    sessions::delete_all(db, user.id)?;
    audit::record(db, by, "session.ended", &user.email, "All of them")
}

pub fn end_own_session(db: &mut Db, user: &User, session: i64) -> Result<()> {
    if !sessions::delete_own(db, user.id, session)? {
        return Err(Refusal::not_found("That session has already ended.").into());
    }
    audit::record(db, Some(user.id), "session.ended", &user.email, "")
}

fn refuse_taken_email(db: &mut Db, email: &str) -> Result<()> {
    match users::by_email(db, email)? {
        Some(_) => Err(Refusal::invalid("email", format!("There is already a user with the email {email}.")).into()),
        None => Ok(()),
    }
}

/// An admin with no password cannot open the settings, so does not count as one who remains.
fn refuse_last_admin(db: &mut Db, leaving: &User) -> Result<()> {
    let administers = |user: &User| user.role == Role::Admin && !user.disabled && user.has_password;
    if administers(leaving) && !users::all(db)?.iter().any(|user| user.id != leaving.id && administers(user)) {
        let detail = format!("{} is the last admin who can sign in. Make someone else an admin first.", leaving.name);
        return Err(Refusal::not_allowed(detail).into());
    }
    Ok(())
}

fn tidy(profile: &Profile) -> Ruling<Profile> {
    let email = text::email("email", &profile.email)?;
    let mailbox = email.split('@').next().unwrap_or_default();
    let name = text::line("name", if profile.name.trim().is_empty() { mailbox } else { &profile.name }, MAX_NAME)?;
    let named = profile.groups.iter().flat_map(|groups| groups.split(',')).filter(|group| !group.trim().is_empty());
    let mut groups =
        named.map(|group| text::line("groups", &group.to_lowercase(), MAX_NAME)).collect::<Ruling<Vec<_>>>()?;
    groups.sort();
    groups.dedup();
    if groups.len() > MAX_GROUPS {
        return Err(Refusal::invalid("groups", format!("A user can be in {MAX_GROUPS} groups at most.")));
    }
    Ok(Profile { email, name, role: profile.role, groups })
}

fn list(groups: &[String]) -> String {
    if groups.is_empty() { "none".to_owned() } else { groups.join(", ") }
}
