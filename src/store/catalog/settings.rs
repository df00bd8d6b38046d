//! User statuses, approval rules, reasons and reminders.

use std::collections::BTreeMap;

use diesel::prelude::*;
use serde_json::{from_str, to_string};

use super::{put, revise};
use crate::{
    catalog::{ApprovalRule, Reason, Reminders, UserStatus},
    error::Result,
    money::{Currency, Percent, Threshold},
    store::{
        Db, parse,
        schema::{approval_rules, catalog_settings, reasons, user_statuses},
    },
};

pub(super) fn user_statuses(db: &mut Db) -> Result<BTreeMap<String, UserStatus>> {
    let rows: Vec<(String, String, String, String, String, bool)> = user_statuses::table.load(db)?;
    let mut found = BTreeMap::new();
    for (code, name, statuses, next, blocks, retired) in rows {
        let (statuses, next, blocks) = (from_str(&statuses)?, from_str(&next)?, from_str(&blocks)?);
        found.insert(code.clone(), UserStatus { code, name, statuses, next, blocks, retired });
    }
    Ok(found)
}

pub fn save_user_status(db: &mut Db, status: &UserStatus) -> Result<()> {
    put!(
        db,
        user_statuses,
        &status.code,
        name = &status.name,
        statuses = to_string(&status.statuses)?,
        next_codes = to_string(&status.next)?,
        blocks = to_string(&status.blocks)?,
        retired = status.retired,
    );
    revise(db)
}

#[derive(Queryable)]
struct RuleRow {
    code: String,
    name: String,
    applies_on: String,
    offer_codes: String,
    currency: Option<String>,
    min_amount: Option<i64>,
    min_discount_percent: Option<i32>,
    steps: String,
    retired: bool,
}

pub(super) fn approval_rules(db: &mut Db) -> Result<BTreeMap<String, ApprovalRule>> {
    let mut found = BTreeMap::new();
    for row in approval_rules::table.load::<RuleRow>(db)? {
        let rule = ApprovalRule {
            code: row.code.clone(),
            name: row.name,
            on: parse(&row.applies_on)?,
            offers: from_str(&row.offer_codes)?,
            currency: row.currency.as_deref().map(parse).transpose()?,
            min_amount: row.min_amount.map(Threshold),
            min_discount_percent: row.min_discount_percent.map(Percent),
            steps: from_str(&row.steps)?,
            retired: row.retired,
        };
        found.insert(row.code, rule);
    }
    Ok(found)
}

pub fn save_approval_rule(db: &mut Db, rule: &ApprovalRule) -> Result<()> {
    put!(
        db,
        approval_rules,
        &rule.code,
        name = &rule.name,
        applies_on = rule.on.as_str(),
        offer_codes = to_string(&rule.offers)?,
        currency = rule.currency.map(Currency::code),
        min_amount = rule.min_amount.map(|amount| amount.0),
        min_discount_percent = rule.min_discount_percent.map(|percent| percent.0),
        steps = to_string(&rule.steps)?,
        retired = rule.retired,
    );
    revise(db)
}

pub(super) fn reasons(db: &mut Db) -> Result<BTreeMap<String, Reason>> {
    let rows: Vec<(String, String, bool)> = reasons::table.load(db)?;
    Ok(rows.into_iter().map(|(code, name, retired)| (code.clone(), Reason { code, name, retired })).collect())
}

pub fn save_reason(db: &mut Db, reason: &Reason) -> Result<()> {
    put!(db, reasons, &reason.code, name = &reason.name, retired = reason.retired);
    revise(db)
}

pub(super) fn reminders(db: &mut Db) -> Result<Reminders> {
    use catalog_settings::{card_expiring_days, renewal_due_days, trial_ending_days};
    let (trial_ending, renewal_due, card_expiring) =
        catalog_settings::table.select((trial_ending_days, renewal_due_days, card_expiring_days)).get_result(db)?;
    Ok(Reminders { trial_ending, renewal_due, card_expiring })
}

pub fn save_reminders(db: &mut Db, reminders: &Reminders) -> Result<()> {
    let changes = (
        catalog_settings::trial_ending_days.eq(reminders.trial_ending),
        catalog_settings::renewal_due_days.eq(reminders.renewal_due),
        catalog_settings::card_expiring_days.eq(reminders.card_expiring),
    );
    diesel::update(catalog_settings::table).set(changes).execute(db)?;
    revise(db)
}
