//! A request in a few words, as the queue lists it.

use crate::{
    calendar::{self, Date},
    catalog::{self, ApprovalOn, Catalog},
    ids::RequestNumber,
    lifecycle::{Action, LineChange, RequestState},
    money::{Currency, Money, grouped},
    store::queue::Queued,
    wall_clock,
    wording::{self, Mark},
};

const LATE_AFTER_DAYS: i64 = 3;

pub struct Item {
    pub number: RequestNumber,
    pub customer: String,
    pub summary: String,
    pub currency: Currency,
    /// As the business sees it: a refund is negative.
    pub amount: Money,
    /// `amount` moves once, and is not monthly revenue.
    pub is_once: bool,
    /// How long it has waited, or when it was asked for if it has ended.
    pub age: String,
    pub is_late: bool,
    /// `None` while it waits.
    pub ending: Option<Mark>,
    pub origin: String,
}

impl Item {
    pub fn new(row: &Queued, catalog: &Catalog, today: Date) -> Self {
        let (is_waiting, days) = (row.state == RequestState::Waiting, (today - row.requested_on).num_days());
        let is_once = row.on >= ApprovalOn::GrantCredit;
        let rules = match &row.rules[..] {
            [] => "No rule".to_owned(),
            [only] => format!("Rule: {}", only.name),
            [first, more @ ..] => format!("Rule: {}, and {} more", first.name, more.len()),
        };
        Self {
            number: row.number,
            customer: row.customer.clone(),
            summary: summary(row, catalog),
            currency: row.currency,
            amount: match row.on {
                ApprovalOn::RecordPayment => row.amount,
                _ if is_once => -row.amount,
                _ => row.mrr_change,
            },
            is_once,
            age: match (days, (wall_clock::now() - row.requested_at).num_minutes().max(1)) {
                _ if !is_waiting => calendar::show(row.requested_on),
                (1.., _) => format!("{days} d"),
                (_, minutes @ ..60) => format!("{minutes} min"),
                (_, minutes) => format!("{} h", (minutes / 60).min(23)),
            },
            is_late: is_waiting && days >= LATE_AFTER_DAYS,
            ending: (!is_waiting).then(|| Mark::request(row.state)),
            origin: format!("{} · {rules}", row.requester),
        }
    }

    pub fn figure(&self) -> String {
        wording::gain(self.currency, self.amount)
    }

    pub fn tone(&self) -> &'static str {
        tone(self.amount)
    }
}

pub fn tone(amount: Money) -> &'static str {
    match amount.0 {
        1.. => "is-gain",
        0 => "",
        _ => "is-loss",
    }
}

fn summary(row: &Queued, catalog: &Catalog) -> String {
    let offer = catalog.offer_name(&row.offer);
    let field = |name: &str| row.fields.get(name).and_then(|value| value.as_str()).map(str::trim);
    let action = wording::action_name(row.action);
    match (row.action, &row.invoice, field("line")) {
        (Action::Submit, ..) if row.on == ApprovalOn::New => format!("New subscription to {offer}"),
        (Action::Submit, ..) => amendment(row, catalog).unwrap_or_else(|| format!("Amendment of {offer}")),
        (Action::ChangeOffer, ..) => {
            let other = field("offer").and_then(|code| catalog::find(&catalog.offers, code));
            format!("Change from {offer} to {}", other.map_or("another offer", |other| &other.name))
        }
        (Action::Cancel, ..) => format!("Cancel {offer}"),
        (Action::Close, ..) => format!("Close {offer}"),
        (_, Some(invoice), _) => format!("{action}: {invoice}"),
        (_, _, Some(line)) => format!("{action}: {}", catalog.product_name(line)),
        _ => action.to_owned(),
    }
}

/// `None` once the request has ended, because its order may have been changed since.
fn amendment(row: &Queued, catalog: &Catalog) -> Option<String> {
    let line = |change: &LineChange| {
        let name = catalog.product_name(&change.key);
        match (change.quantity.map(|quantity| grouped(&quantity.to_string())), change.unit_price) {
            _ if change.remove => format!("Remove {name}"),
            (Some(quantity), Some(price)) => format!("{name} to {quantity} × {}", row.currency.show(price)),
            (Some(quantity), None) => format!("{name} to {quantity}"),
            (None, Some(price)) => format!("{name} at {}", row.currency.show(price)),
            (None, None) => format!("{name}’s attributes"),
        }
    };
    let mut parts: Vec<String> =
        row.changes.campaign.iter().map(|given| format!("{}% off", given.percent_off)).collect();
    match row.changes.amended.len() {
        ..=2 => parts.extend(row.changes.amended.iter().map(line)),
        many => parts.push(format!("{many} lines changed")),
    }
    parts.extend((row.draft_lines > 0).then(|| wording::count(row.draft_lines, "new line")));
    (row.state == RequestState::Waiting && !parts.is_empty()).then(|| parts.join(", "))
}
