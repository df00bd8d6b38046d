//! Reasons, user statuses and approval rules.

use std::collections::BTreeSet;

use serde_json::Value;

use super::kind::{Keeper, Kind, Listing, Row, Subject, joined_or, one_or};
use crate::{
    actor::Role,
    catalog::{ApprovalOn, ApprovalRule, Catalog},
    error::Result,
    lifecycle::{Action, Status},
    money::Percent,
    service::catalog::{ApprovalRuleDocument, ReasonDocument, UserStatusDocument},
    store::{Db, users},
    web::editor::{Holds, Input, Section},
    wording::{action_name, status_name},
    words::label,
};

pub const REASONS: Kind = Kind {
    path: "reasons",
    title: "Reasons",
    noun: "reason",
    about: "Staff give a reason when they pause, suspend, cancel or close a subscription. Reports count endings by it.",
    columns: &["Reason"],
    rows: |_, listing| {
        let reasons = listing.catalog.reasons.values();
        Ok(reasons.map(|reason| Row::new(&reason.code, &reason.name, reason.retired, vec![])).collect())
    },
    sections: |_, subject| {
        let sections = vec![Section::new("Reason", "", subject.named([]))];
        Ok(subject.retirable(sections, "History keeps it. Staff can no longer choose it."))
    },
    start: |_| Value::Null,
    keeper: Keeper::of::<ReasonDocument>(),
};

pub const USER_STATUSES: Kind = Kind {
    path: "user-statuses",
    title: "User statuses",
    noun: "user status",
    about: "A user status is your own label on a subscription, such as “With legal”. It can block actions.",
    columns: &["User status", "Fits", "May be followed by", "Blocks"],
    rows: status_rows,
    sections: status_sections,
    start: |_| Value::Null,
    keeper: Keeper::of::<UserStatusDocument>(),
};

fn status_rows(_: &mut Db, Listing { catalog, .. }: &Listing) -> Result<Vec<Row>> {
    let rows = catalog.user_statuses.values().map(|status| {
        let next = status.next.iter().filter_map(|code| catalog.user_statuses.get(code));
        let cells = vec![
            joined_or("Nothing", status.statuses.iter().map(|word| label(word))),
            joined_or("No label", next.map(|next| &next.name)),
            joined_or("Nothing", status.blocks.iter().map(|word| label(word))),
        ];
        Row::new(&status.code, &status.name, status.retired, cells)
    });
    Ok(rows.collect())
}

fn status_sections(_: &mut Db, subject: &Subject) -> Result<Vec<Section>> {
    let is_stored =
        |field: &str, word: &str| subject.stored[field].as_array().is_some_and(|all| all.contains(&word.into()));
    // These two hide the status by which a label is judged.
    let can_fit = |status: &&Status| {
        !matches!(status, Status::PendingApproval | Status::UnderAmendment) || is_stored("statuses", status.as_str())
    };
    let statuses = Status::ALL.iter().rev().filter(can_fit).map(|&it| (it.to_string(), status_name(it))).collect();
    let mut others = subject.options("next", &subject.catalog.user_statuses, |status| (&status.name, status.retired));
    others.retain(|(code, _)| Some(code.as_str()) != subject.code() || is_stored("next", code));
    let actions = Action::ALL.iter().map(|&action| (action.to_string(), action_name(action).to_owned())).collect();
    let transitions = vec![
        Input::new("statuses", "Fits these statuses", Holds::Many(statuses))
            .hint("Judged by the status beneath any open order. The label is cleared when it stops fitting."),
        Input::new("next", "May be followed by", Holds::Many(others)).hint("The label can always be taken off."),
    ];
    let blocks = Input::new("blocks", "Blocks these actions", Holds::Many(actions))
        .hint("They are refused for as long as a subscription has the label.");
    let sections = vec![
        Section::new("User status", "", subject.named([])),
        Section::new("Transitions", "A subscription with no label may take any that fits.", transitions),
        Section::new("Actions", "", vec![blocks]),
    ];
    Ok(subject.retirable(sections, "Subscriptions that have it keep it. It cannot be set again."))
}

pub const APPROVAL_RULES: Kind = Kind {
    path: "approval-rules",
    title: "Approval rules",
    noun: "approval rule",
    about: "What matches a rule waits until someone else approves it. The steps of all matching rules run in order of \
            code.",
    columns: &["Rule", "Applies to", "When", "Approved by"],
    rows: rule_rows,
    sections: rule_sections,
    start: |_| Value::Null,
    keeper: Keeper::of::<ApprovalRuleDocument>(),
};

/// The groups in which someone can decide.
fn staffed_groups(db: &mut Db) -> Result<BTreeSet<String>> {
    let approvers = users::all(db)?.into_iter().filter(|user| !user.disabled && user.role >= Role::Approver);
    Ok(approvers.flat_map(|user| user.groups).collect())
}

fn rule_rows(db: &mut Db, Listing { catalog, .. }: &Listing) -> Result<Vec<Row>> {
    let staffed = staffed_groups(db)?;
    let rows = catalog.approval_rules.values().map(|rule| {
        let steps = if rule.steps.is_empty() { "Any approver".to_owned() } else { rule.steps.join(", then ") };
        let warning = flaw(rule, &staffed).filter(|_| !rule.retired);
        let cells = vec![rule.on.title().to_owned(), conditions(catalog, rule), steps];
        Row { warning, ..Row::new(&rule.code, &rule.name, rule.retired, cells) }
    });
    Ok(rows.collect())
}

fn flaw(rule: &ApprovalRule, staffed: &BTreeSet<String>) -> Option<String> {
    if rule.on > ApprovalOn::ChangeOffer && rule.min_discount_percent > Some(Percent::ZERO) {
        return Some("it asks for a discount, which this kind of request never has, so it never matches.".to_owned());
    }
    let empty = rule.steps.iter().find(|group| !staffed.contains(*group))?;
    Some(format!("no approver is in the group “{empty}”, so nobody can decide that step."))
}

fn conditions(catalog: &Catalog, rule: &ApprovalRule) -> String {
    let offers: Vec<&str> = rule.offers.iter().map(|code| catalog.offer_name(code)).collect();
    let conditions = [
        (!offers.is_empty()).then(|| offers.join(" or ")),
        rule.currency.map(|currency| format!("In {currency}")),
        rule.min_amount.map(|amount| format!("{} or more", amount.plain(rule.currency))),
        rule.min_discount_percent.map(|percent| format!("{percent}% off or more")),
    ];
    joined_or("Always", conditions.into_iter().flatten())
}

fn rule_sections(db: &mut Db, subject: &Subject) -> Result<Vec<Section>> {
    let subjects = ApprovalOn::ALL.iter().map(|on| (on.to_string(), on.title().to_owned())).collect();
    let on = Input::new("on", "Applies to", one_or("Choose…", subjects)).required();
    let offers = subject.options("offers", &subject.catalog.offers, |offer| (&offer.name, offer.retired));
    let conditions = vec![
        Input::new("min_amount", "Least amount", Holds::Threshold)
            .hint("The sum of money, or the change in MRR.")
            .half(),
        Input::new("currency", "Currency", Holds::Text).hint("Empty is any.").half(),
        Input::new("min_discount_percent", "Least discount, in percent", Holds::Percent)
            .hint("On any line that is added or changed, against the offer's price."),
        Input::new("offers", "Offers", Holds::Many(offers)).hint("With none ticked, any offer."),
    ];
    let groups = joined_or("none yet", staffed_groups(db)?.into_iter());
    let steps = Input::new("steps", "Groups that approve, in order", Holds::Words)
        .hint(format!("With commas between. Empty is any one approver. Groups that have an approver: {groups}."));
    let sections = vec![
        Section::new("Rule", "", subject.named([on])),
        Section::new("Conditions", "All that are filled in must hold. With none, the rule always matches.", conditions),
        Section::new("Steps", "Requests that already wait keep the steps that they have.", vec![steps]),
    ];
    Ok(subject.retirable(sections, "It matches nothing more. Requests that wait still need their approval."))
}
