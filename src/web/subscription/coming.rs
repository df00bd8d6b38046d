//! What is open, waiting, scheduled or still to be billed.

use std::collections::HashMap;

use super::Record;
use crate::{
    billing::Invoice,
    calendar::{Date, add_days, show},
    ids::UserId,
    lifecycle::{Action, Credit, Order, OrderState, OrderType, Request, Scheduled},
    web::buttons::{Button, Buttons},
    wording::{self, Change, Mark},
};

type Names = HashMap<UserId, String>;

/// A scheduled change that failed stays in view this long.
const DAYS_OF_FAILURE: i64 = 30;

fn by(names: &Names, user: Option<UserId>) -> &str {
    user.and_then(|user| names.get(&user)).map_or("Tenure", String::as_str)
}

fn order_number(order: &Order) -> String {
    order.number.map(|number| number.to_string()).unwrap_or_default()
}

pub struct Amendment {
    pub number: String,
    pub state: Mark,
    pub opened: String,
    pub changes: Vec<Change>,
}

impl Amendment {
    pub fn of(record: &Record, names: &Names) -> Option<Self> {
        let order = record.chain().open_order(record.entry).filter(|order| order.kind == OrderType::Amendment)?;
        Some(Self {
            number: order_number(order),
            state: Mark::order(order.state),
            opened: format!("Opened by {} on {}", by(names, order.created_by), show(order.created_on)),
            changes: wording::order_changes(record.ctx().catalog, record.chain().currency, record.entry(), order),
        })
    }
}

pub struct Waiting {
    pub number: String,
    pub title: String,
    pub detail: String,
}

pub fn waiting(record: &Record, names: &Names) -> Vec<Waiting> {
    let row = |request: &Request| {
        let order = request.order.and_then(|id| record.chain().order(id));
        let what =
            order.map_or(wording::action_name(request.action).to_owned(), |order| wording::order_name(order.kind));
        let done = request.steps.iter().filter(|step| step.decided_by.is_some()).count();
        let group = request.waiting_step().and_then(|step| step.group.as_deref()).unwrap_or("any approver");
        let (asker, day) = (by(names, Some(request.requester)), show(request.requested_on));
        Waiting {
            number: request.number.map(|number| number.to_string()).unwrap_or_default(),
            title: format!("{what} waits for {group}"),
            detail: format!("Step {} of {} · asked by {asker} on {day}", done + 1, request.steps.len()),
        }
    };
    record
        .chain()
        .requests
        .iter()
        .filter(|request| request.is_waiting() && request.entry == record.entry)
        .map(row)
        .collect()
}

pub struct Planned {
    pub on: Date,
    pub title: String,
    pub detail: String,
    pub order: Option<String>,
    pub has_failed: bool,
    /// The way to take it back.
    pub undo: Option<Button>,
}

/// In order of date.
pub fn planned(record: &Record, buttons: &Buttons, recent_orders: &[Order], names: &Names) -> Vec<Planned> {
    let (entry, ctx) = (record.entry(), record.ctx());
    let undo = |action, name| buttons.get(action).map(|button| Button { name, ..button.clone() });
    let plain = |on, title: &str, detail, undo| {
        let title = format!("{title} on {}", show(on));
        Planned { on, title, detail, order: None, has_failed: false, undo }
    };
    let why = |stop: &Scheduled| {
        let credit = match stop.credit {
            Credit::None => "no credit",
            Credit::Prorated => "unused days are credited",
            Credit::Full => "the whole period is credited",
        };
        format!("{} · {credit}", wording::reason_name(ctx.catalog, &stop.reason))
    };
    let failed_lately = |order: &&Order| {
        let is_recent = order.effective.is_some_and(|day| add_days(day, DAYS_OF_FAILURE) > ctx.today);
        order.state == OrderState::Failed && is_recent
    };
    let orders = record.chain().scheduled_orders(entry.id).chain(recent_orders.iter().filter(failed_lately));
    let mut rows: Vec<Planned> = orders.map(|order| planned_order(record, buttons, order, names)).collect();
    if entry.replaced_by.is_none() {
        rows.extend(
            entry.cancel.iter().map(|it| plain(it.on, "Cancels", why(it), undo(Action::Reactivate, "Keep it"))),
        );
        rows.extend(
            entry.pause.iter().map(|it| plain(it.on, "Pauses", why(it), undo(Action::Resume, "Drop the pause"))),
        );
        rows.extend(entry.resume_on.map(|on| plain(on, "Resumes", "Service and billing begin again".to_owned(), None)));
    }
    rows.sort_by_key(|row| row.on);
    rows
}

fn planned_order(record: &Record, buttons: &Buttons, order: &Order, names: &Names) -> Planned {
    let (ctx, number) = (record.ctx(), order_number(order));
    let on = order.effective.unwrap_or(ctx.today);
    let changes = wording::order_changes(ctx.catalog, record.chain().currency, record.entry(), order);
    let unschedule = buttons.get(Action::Unschedule).filter(|_| order.is_scheduled());
    let outcome = match &order.failure {
        Some(failure) => format!("failed on {}: {failure}", show(on)),
        None => format!("takes effect on {} · by {}", show(on), by(names, order.created_by)),
    };
    Planned {
        on,
        title: changes.iter().map(Change::to_string).collect::<Vec<_>>().join("; "),
        detail: format!("{} {number} · {outcome}", wording::order_name(order.kind)),
        has_failed: order.failure.is_some(),
        undo: unschedule.map(|button| Button { href: format!("{}?order={number}", button.href), ..button.clone() }),
        order: Some(number),
    }
}

pub struct Upcoming {
    pub date: Date,
    pub subject: String,
    pub note: String,
    pub total: String,
}

impl Upcoming {
    pub fn of(record: &Record, invoice: &Invoice) -> Self {
        let from_balance = invoice.credit_applied.is_positive().then(|| {
            let (left, used) = (invoice.total() - invoice.credit_applied, invoice.credit_applied);
            format!("{} to collect after {} credit", record.money(left), record.money(used))
        });
        let order = invoice.items.iter().find_map(|item| record.chain().order(item.order?));
        let caused = order.map(|order| format!("Includes {}", order_number(order)));
        Self {
            date: invoice.date,
            subject: wording::invoice_subject(invoice),
            note: caused.into_iter().chain(from_balance).collect::<Vec<_>>().join(" · "),
            total: record.money(invoice.total()),
        }
    }
}
