//! The next invoice, the recurring revenue, the emails and the approval.

use super::{Coming, Comparison};
use crate::{
    billing::Invoice,
    calendar::show,
    error::Result,
    lifecycle::{Chain, Request},
    mail::{Switches, Topic},
    money::Money,
    service,
    store::{Db, mail::kinds},
    web::Visit,
    wording,
};

#[derive(Default)]
pub struct Fact {
    pub name: &'static str,
    pub bold: String,
    pub text: String,
    /// A signed amount, and its class.
    pub gain: Option<(String, &'static str)>,
    pub notes: Vec<String>,
}

/// Which emails go out.
pub struct Mailing {
    switches: Switches,
    is_on: bool,
}

impl Mailing {
    pub fn load(db: &mut Db, visit: &Visit) -> Result<Self> {
        let is_on = service::mail::server(&visit.app, &visit.installation).is_ok();
        Ok(Self { switches: kinds::switches(db)?, is_on })
    }
}

pub fn all(comparison: &Comparison, coming: &Coming, mailing: &Mailing, waiting: Option<&Request>) -> Vec<Fact> {
    vec![
        next_invoice(comparison, coming),
        mrr(comparison),
        emails(comparison, mailing),
        approval(comparison.outcome.request.is_some(), waiting),
    ]
}

fn next_invoice(comparison: &Comparison, coming: &Coming) -> Fact {
    let total = |invoice: &Invoice| comparison.money(invoice.total());
    let (bold, text) = match (coming.after.first(), coming.before.first()) {
        (None, None) => (String::new(), "None".to_owned()),
        (None, Some(old)) => ("None".to_owned(), format!(", instead of {} on {}", total(old), show(old.date))),
        (Some(new), old) => {
            let comparison = match old {
                _ if coming.is_proposed => ", if it were activated today".to_owned(),
                None => String::new(),
                Some(old) if old.date != new.date => format!(", instead of {} on {}", total(old), show(old.date)),
                Some(old) if old.total() == new.total() => ", as before".to_owned(),
                Some(old) => format!(", {} from {}", if new.total() > old.total() { "up" } else { "down" }, total(old)),
            };
            (total(new), format!(" on {}{comparison}", show(new.date)))
        }
    };
    let from_balance = coming.after.first().map(|invoice| invoice.credit_applied).filter(|used| used.is_positive());
    let notes = from_balance.map(|used| format!("The credit balance pays {} of it.", comparison.money(used)));
    Fact { name: "Next invoice", bold, text, notes: notes.into_iter().collect(), gain: None }
}

fn mrr(comparison: &Comparison) -> Fact {
    let of = |chain: &Chain| chain.entries.iter().map(|entry| entry.mrr).sum::<Money>();
    let (old, new) = (comparison.before.map(of).unwrap_or_default(), of(comparison.chain()));
    if old == new {
        return Fact { name: "MRR", text: format!("{}, unchanged today", comparison.money(new)), ..Fact::default() };
    }
    let gain = (wording::gain(comparison.chain().currency, new - old), if new > old { "is-gain" } else { "is-loss" });
    let text = format!("{} to {}", comparison.money(old), comparison.money(new));
    Fact { name: "MRR", text, gain: Some(gain), ..Fact::default() }
}

fn emails(comparison: &Comparison, mailing: &Mailing) -> Fact {
    let own = comparison.outcome.effects.emails.iter().filter(|email| email.event > comparison.outcome.events_after);
    let own = own.filter(|email| mailing.switches.allow(Topic::Customer(email.kind), email.cause));
    let mut sent: Vec<String> =
        own.map(|email| format!("“{}” to {}", wording::email_name(email.kind), email.to)).collect();
    sent.sort();
    sent.dedup();
    if sent.is_empty() {
        return Fact { name: "Emails", text: "None".to_owned(), ..Fact::default() };
    }
    let notes = (!mailing.is_on).then(|| "Email is off here, so it is kept on file and not sent.".to_owned());
    Fact { name: "Emails", text: sent.join("; "), notes: notes.into_iter().collect(), ..Fact::default() }
}

fn approval(was_asked: bool, waiting: Option<&Request>) -> Fact {
    let Some(request) = waiting else {
        return Fact {
            name: "Approval",
            text: if was_asked { "No further one is needed" } else { "Not needed" }.to_owned(),
            ..Fact::default()
        };
    };
    let to_come = request.steps.iter().filter(|step| step.decided_by.is_none());
    let groups: Vec<&str> = to_come.map(|step| step.group.as_deref().unwrap_or("any approver")).collect();
    let notes = request.rules.iter().map(|rule| format!("{}: {}", rule.name, rule.why)).collect();
    Fact {
        name: "Approval",
        bold: "Needed".to_owned(),
        text: format!(" from {}", groups.join(", then ")),
        gain: None,
        notes,
    }
}
