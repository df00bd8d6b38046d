//! The events under each entry: who, when, why, and before and after. An invoice's items lead to what caused them.

use std::collections::HashMap;

use super::Story;
use crate::{
    billing::{Invoice, Item, ItemKind},
    calendar::{Date, show},
    error::Result,
    ids::{EntryId, InvoiceId, UserId},
    lifecycle::{Event, EventKind},
    store::{
        Db,
        chains::{self, Page},
        history::{self, RecordedEvent},
        users,
    },
    web::Visit,
    wording::{self, EventFacts},
};

/// Some twenty years of monthly billing.
const MOST_EVENTS: i64 = 1_000;
/// A shorter run of billing is not worth folding away.
const FOLDED_FROM: usize = 4;

pub struct Events {
    rows: HashMap<EntryId, Vec<Row>>,
    /// The first that is shown, if there are more before it.
    pub earlier: Option<i32>,
}

/// Events that are shown as they are or, with a summary, folded under it.
pub struct Group {
    pub summary: Option<String>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub sequence: i32,
    pub date: Date,
    pub recorded: String,
    pub actor: String,
    /// Each piece with its address, if it is a link.
    pub sentence: Vec<(String, Option<String>)>,
    /// The family of the status that it led to, if it changed that.
    pub family: Option<&'static str>,
    pub details: Vec<String>,
    pub note: Option<String>,
    pub items: Vec<ItemRow>,
    kind: EventKind,
    is_routine: bool,
}

pub struct ItemRow {
    pub text: String,
    pub cause: String,
    pub address: String,
}

struct Telling<'a> {
    story: &'a Story<'a>,
    visit: &'a Visit,
    invoices: HashMap<InvoiceId, Invoice>,
    names: HashMap<UserId, String>,
}

impl Events {
    pub fn load(db: &mut Db, visit: &Visit, story: &Story, before: Option<i32>) -> Result<Self> {
        let chain = story.chain.id.unwrap_or_default();
        let mut events = history::events(db, chain, Page::newest(before, MOST_EVENTS))?;
        events.reverse();
        let named = || events.iter().filter_map(|recorded| recorded.event.invoice).map(|id| id.0);
        let (first, last) = (named().min().unwrap_or(1), named().max().unwrap_or(0));
        let invoices = chains::invoices(db, chain, Page::oldest(Some(first - 1), (last - first + 1).into()))?;
        let invoices = invoices.into_iter().map(|invoice| (invoice.id, invoice)).collect();
        let names = users::all(db)?.into_iter().map(|user| (user.id, user.name)).collect();
        let telling = Telling { story, visit, invoices, names };
        let mut rows: HashMap<EntryId, Vec<Row>> = HashMap::new();
        for (position, recorded) in events.iter().enumerate() {
            if !says_nothing_new(&recorded.event, &events[position + 1..]) {
                rows.entry(recorded.event.entry).or_default().push(telling.row(recorded, &events[..position]));
            }
        }
        Ok(Self { rows, earlier: events.first().map(|recorded| recorded.sequence).filter(|first| *first > 1) })
    }

    pub fn take(&mut self, entry: EntryId) -> Vec<Group> {
        let mut runs: Vec<Vec<Row>> = Vec::new();
        for row in self.rows.remove(&entry).unwrap_or_default() {
            match runs.last_mut().filter(|run| run[0].is_routine == row.is_routine) {
                Some(run) => run.push(row),
                None => runs.push(vec![row]),
            }
        }
        runs.into_iter().map(|rows| Group { summary: summary(&rows), rows }).collect()
    }
}

/// The event before it tells what became of the entitlement, and the one after it what came of a try at the card.
fn says_nothing_new(event: &Event, later: &[RecordedEvent]) -> bool {
    let is_answered = || later.first().is_some_and(|next| next.event.invoice == event.invoice);
    event.kind == EventKind::EntitlementChanged
        || (event.kind == EventKind::PaymentAttempted && event.actor.is_none() && is_answered())
}

fn summary(run: &[Row]) -> Option<String> {
    let invoices = run.iter().filter(|row| row.kind == EventKind::InvoiceIssued).count() as i64;
    let last = run.last().filter(|last| last.is_routine && run.len() >= FOLDED_FROM)?;
    let what = if invoices == 0 {
        "Payments".to_owned()
    } else {
        format!("{} and payments", wording::count(invoices, "invoice"))
    };
    Some(if last.date == run[0].date { what } else { format!("{what}, to {}", show(last.date)) })
}

/// Billing and collecting that went as it should.
fn is_billing(kind: EventKind) -> bool {
    use EventKind::*;
    matches!(
        kind,
        InvoiceIssued
            | PaymentAttempted
            | PaymentAuthorized
            | PaymentCaptured
            | PaymentRecorded
            | BalanceApplied
            | ReminderSent
    )
}

impl Telling<'_> {
    fn row(&self, recorded: &RecordedEvent, earlier: &[RecordedEvent]) -> Row {
        let (event, Story { chain, ctx, .. }) = (&recorded.event, self.story);
        let invoice = event.invoice.and_then(|id| self.invoices.get(&id));
        let issued = invoice.filter(|_| matches!(event.kind, EventKind::InvoiceIssued | EventKind::CreditNoteIssued));
        let item = |invoice, item| self.item(invoice, item, recorded, earlier);
        let has_moved = event.status_before != Some(event.status_after);
        let status = event
            .status_before
            .filter(|_| has_moved)
            .map(|before| format!("{} → {}", wording::status_name(before), wording::status_name(event.status_after)));
        let reason = event.reason.iter().map(|code| format!("Why: {}", wording::reason_name(ctx.catalog, code)));
        let mut changes = wording::event_changes(ctx.catalog, chain.currency, &event.changes);
        // Its access and MRR pass to the next entry, and must not read as lost.
        changes.retain(|_| event.kind != EventKind::Replaced);
        Row {
            sequence: recorded.sequence,
            date: event.date,
            recorded: self.visit.time(&recorded.recorded_at),
            actor: event.actor.and_then(|id| self.names.get(&id)).map_or("Tenure", String::as_str).to_owned(),
            sentence: self.sentence(event, invoice),
            family: has_moved.then(|| wording::family(event.status_after)),
            details: reason.chain(status).chain(changes.iter().map(ToString::to_string)).collect(),
            note: event.note.clone(),
            items: issued.iter().flat_map(|invoice| invoice.items.iter().map(|it| item(invoice, it))).collect(),
            kind: event.kind,
            is_routine: is_billing(event.kind) && !has_moved && issued.is_none_or(|it| it.renews_from.is_some()),
        }
    }

    fn sentence(&self, event: &Event, invoice: Option<&Invoice>) -> Vec<(String, Option<String>)> {
        // No number or sum holds one, so it can mark where the links are.
        const MARK: char = '\u{1}';
        let chain = self.story.chain;
        let link = |path: &str, number: &dyn ToString| format!("{MARK}/{path}/{}{MARK}", number.to_string());
        let facts = EventFacts {
            order: event.order.and_then(|id| chain.order(id)?.number).map(|number| link("orders", &number)),
            invoice: invoice.and_then(|invoice| invoice.number.as_ref()).map(|number| link("invoices", number)),
            amount: event.amount.map(|amount| chain.currency.show(amount.abs())),
        };
        let piece = |(position, piece): (usize, &str)| match piece.splitn(3, '/').nth(2).filter(|_| position % 2 == 1) {
            Some(number) => (number.to_owned(), Some(piece.to_owned())),
            None => (piece.to_owned(), None),
        };
        wording::event_sentence(event.kind, &facts).split(MARK).enumerate().map(piece).collect()
    }

    fn item(&self, invoice: &Invoice, item: &Item, issue: &RecordedEvent, earlier: &[RecordedEvent]) -> ItemRow {
        let chain = self.story.chain;
        let is_with_issue =
            |it: &&RecordedEvent| (it.recorded_at, it.event.date) == (issue.recorded_at, issue.event.date);
        let anchor = |recorded: &RecordedEvent| format!("#event-{}", recorded.sequence);
        let is_renewal = invoice.renews_from.is_some() && matches!(item.kind, ItemKind::Charge | ItemKind::Fixed);
        let action = match item.kind {
            ItemKind::OneOff => earlier
                .iter()
                .rfind(|it| (it.event.kind, it.event.amount) == (EventKind::ChargeAdded, Some(item.amount))),
            _ if is_renewal => None,
            _ => earlier.iter().rev().take_while(is_with_issue).find(|it| is_a_cause(it.event.kind)),
        };
        let (cause, address) = match (item.order.and_then(|id| chain.order(id)?.number), action) {
            (Some(order), _) => (order.to_string(), format!("/orders/{order}")),
            (None, Some(action)) => (action.event.kind.label(), anchor(action)),
            (None, None) => (format!("Renewal of {}", show(item.days.start)), anchor(issue)),
        };
        let (kind, what) = wording::item_name(item);
        let days = if item.kind == ItemKind::OneOff { String::new() } else { format!(", {}", item.days) };
        ItemRow { text: format!("{kind} {what}{days}: {}", chain.currency.show(item.amount)), cause, address }
    }
}

fn is_a_cause(kind: EventKind) -> bool {
    use EventKind::*;
    !is_billing(kind)
        && !matches!(
            kind,
            EntitlementChanged | CreditNoteIssued | UserStatusCleared | RequestCanceled | OrderUnscheduled
        )
}
