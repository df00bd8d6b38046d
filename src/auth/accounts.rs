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
};

const MAX_EMAIL: usize = 254;
const MAX_NAME: usize = 100;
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
    let email = profile.email.trim().to_lowercase();
    let is_plain = email.len() <= MAX_EMAIL
        && !email.contains(|c: char| c.is_whitespace() || c.is_control() || "<>,;\"".contains(c));
    let mailbox = match email.split_once('@') {
        Some((mailbox, host)) if is_plain && !mailbox.is_empty() && !host.is_empty() && !host.contains('@') => mailbox,
        _ => return Err(Refusal::invalid("email", "Give an email address, such as name@example.com.")),
    };
    let name = one_line("name", if profile.name.trim().is_empty() { mailbox } else { &profile.name })?;
    let named = profile.groups.iter().flat_map(|groups| groups.split(',')).filter(|group| !group.trim().is_empty());
    let mut groups = named.map(|group| one_line("groups", &group.to_lowercase())).collect::<Ruling<Vec<_>>>()?;
    groups.sort();
    groups.dedup();
    if groups.len() > MAX_GROUPS {
        return Err(Refusal::invalid("groups", format!("A user can be in {MAX_GROUPS} groups at most.")));
    }
    Ok(Profile { email, name, role: profile.role, groups })
}

pub(super) fn one_line(field: &str, text: &str) -> Ruling<String> {
    let text = text.trim();
    if text.is_empty() || text.chars().count() > MAX_NAME || text.contains(char::is_control) {
        return Err(Refusal::invalid(field, format!("A name is one line of 1 to {MAX_NAME} characters.")));
    }
    Ok(text.to_owned())
}

fn list(groups: &[String]) -> String {
    if groups.is_empty() { "none".to_owned() } else { groups.join(", ") }
}
