//! The lists that grow with a chain's age, newest first and a page at a time.

use askama::Template;

use super::{Record, address};
use crate::{
    billing::{Invoice, Payment},
    calendar::{Date, show},
    error::Result,
    lifecycle::{self, Email, EventKind, Subject},
    store::{
        Db,
        chains::{self, Page},
        history,
        mail::outbox::{self, Content},
        mentions, notes,
    },
    web::{Form, Visit, buttons::Buttons, emails},
    wording::{self, EventFacts, Mark},
};

/// Drops the row that was loaded only to learn whether there are more, and gives the cursor that leads to them.
fn cut<T, Id>(rows: &mut Vec<T>, most: i64, id: impl Fn(&T) -> Id) -> Option<Id> {
    let has_more = rows.len() as i64 > most;
    rows.truncate(most as usize);
    rows.last().filter(|_| has_more).map(id)
}

#[derive(Template)]
#[template(path = "subscription/invoices.html")]
pub struct Invoices {
    rows: Vec<MoneyRow>,
    pub older: Option<i32>,
}

struct MoneyRow {
    /// `None` for a payment or refund, which stands under its invoice.
    invoice: Option<(String, Buttons)>,
    name: String,
    date: Date,
    subject: String,
    state: Option<Mark>,
    amount: String,
}

impl Invoices {
    pub fn load(db: &mut Db, visit: &Visit, record: &Record, before: Option<i32>, most: i64) -> Result<Self> {
        let mut invoices = chains::invoices(db, record.id, Page::newest(before, most + 1))?;
        let older = cut(&mut invoices, most, |invoice| invoice.id.0);
        let mut chain = record.chain().clone();
        chain.invoices.extend(invoices.iter().filter(|listed| record.chain().invoice(listed.id).is_none()).cloned());
        chain.invoices.sort_by_key(|invoice| invoice.id);
        let mut rows = Vec::new();
        for invoice in &invoices {
            let number = invoice.number.clone().unwrap_or_default();
            let choices = lifecycle::choices(&chain, record.ctx(), &visit.actor, Subject::Invoice(invoice.id));
            let page = format!("/invoices/{number}");
            let buttons = Buttons::new(choices, &page, None);
            rows.push(MoneyRow {
                invoice: Some((page, buttons)),
                name: number,
                date: invoice.date,
                subject: wording::invoice_subject(invoice),
                state: Some(Mark::invoice(invoice, record.ctx().today)),
                amount: record.money(invoice.total()),
            });
            rows.extend(movements(record, invoice));
        }
        Ok(Self { rows, older })
    }
}

/// What paid the invoice, or took that back.
fn movements(record: &Record, invoice: &Invoice) -> Vec<MoneyRow> {
    let row = |name: &str, date, subject, state, amount| MoneyRow {
        invoice: None,
        name: name.to_owned(),
        date,
        subject,
        state,
        amount: record.money(amount),
    };
    let how = |payment: &Payment| match (&payment.token, payment.decline, &payment.reference) {
        (Some(_), Some(decline), _) => format!("By card: {}", decline.label().to_lowercase()),
        (Some(_), None, _) => "By card".to_owned(),
        (None, _, Some(reference)) => format!("Received offline: {reference}"),
        (None, _, None) => "Received offline".to_owned(),
    };
    let from_balance = (invoice.credit_applied.is_positive())
        .then(|| row("Credit", invoice.date, "From the balance".to_owned(), None, invoice.credit_applied));
    let payments =
        invoice.payments.iter().map(|it| row("Payment", it.date, how(it), Some(Mark::payment(it.status)), it.amount));
    let adjustments = invoice.adjustments.iter().map(|it| {
        let undone = if it.stands() { "" } else { ", since undone" };
        row(&it.kind.label(), it.date, format!("{}{undone}", it.number.as_deref().unwrap_or_default()), None, it.amount)
    });
    from_balance.into_iter().chain(payments).chain(adjustments).collect()
}

#[derive(Template)]
#[template(path = "subscription/history.html")]
pub struct History {
    rows: Vec<HistoryRow>,
    pub older: Option<i32>,
}

struct HistoryRow {
    kind: EventKind,
    /// A name and its initials; `None` for the clock and the gateway.
    actor: Option<(String, String)>,
    sentence: String,
    detail: String,
    note: Option<String>,
    date: Date,
    recorded: String,
}

impl History {
    /// Without the events that only echo the one beside them.
    pub fn in_brief(mut self) -> Self {
        self.rows.retain(|row| !matches!(row.kind, EventKind::PaymentAttempted | EventKind::EntitlementChanged));
        self
    }

    pub fn load(db: &mut Db, visit: &Visit, record: &Record, before: Option<i32>, most: i64) -> Result<Self> {
        let mut events = history::events(db, record.id, Page::newest(before, most + 1))?;
        let older = cut(&mut events, most, |recorded| recorded.sequence);
        let all = || events.iter().map(|recorded| &recorded.event);
        let orders = mentions::order_numbers(db, record.id, &Vec::from_iter(all().filter_map(|it| it.order)))?;
        let invoices = mentions::invoice_numbers(db, record.id, &Vec::from_iter(all().filter_map(|it| it.invoice)))?;
        let names = mentions::user_names(db, &Vec::from_iter(all().filter_map(|it| it.actor)))?;
        let (catalog, currency) = (record.ctx().catalog, record.chain().currency);
        let row = |recorded: &history::RecordedEvent| {
            let event = &recorded.event;
            let facts = EventFacts {
                order: event.order.and_then(|id| orders.get(&id)).map(ToString::to_string),
                invoice: event.invoice.and_then(|id| invoices.get(&id)).cloned(),
                amount: event.amount.map(|amount| record.money(amount.abs())),
            };
            let reason = event.reason.iter().map(|code| wording::reason_name(catalog, code));
            let changes = wording::event_changes(catalog, currency, &event.changes);
            HistoryRow {
                kind: event.kind,
                actor: event.actor.and_then(|id| names.get(&id)).map(|name| (name.clone(), wording::initials(name))),
                sentence: wording::event_sentence(event.kind, &facts),
                detail: reason.chain(changes.iter().map(ToString::to_string)).collect::<Vec<_>>().join(" · "),
                note: event.note.clone(),
                date: event.date,
                recorded: visit.time(&recorded.recorded_at),
            }
        };
        Ok(Self { rows: events.iter().map(row).collect(), older })
    }
}

#[derive(Template)]
#[template(path = "subscription/emails.html")]
pub struct Emails {
    rows: Vec<EmailRow>,
    pub older: Option<i32>,
}

struct EmailRow {
    name: String,
    to: String,
    date: String,
    /// Its id in the outbox, and what became of it there.
    delivery: Option<(i64, Mark)>,
}

impl Emails {
    pub fn load(db: &mut Db, record: &Record, before: Option<i32>, most: i64) -> Result<Self> {
        let mut emails = history::emails(db, record.id, Page::newest(before, most + 1))?;
        let older = cut(&mut emails, most, |(id, _)| *id);
        let queued = outbox::of_chain(db, record.id, &Vec::from_iter(emails.iter().map(|(id, _)| *id)))?;
        let row = |(id, email): (i32, Email)| {
            let delivery = queued.iter().find(|queued| queued.mail.content == Content::Customer(id));
            // Staff may have sent it on to another address.
            let to = delivery.map_or(email.to, |queued| queued.mail.to.clone());
            let delivery = delivery.map(|queued| (queued.id, emails::mark(&queued.mail.state)));
            EmailRow { name: wording::email_name(email.kind), to, date: show(email.date), delivery }
        };
        Ok(Self { rows: emails.into_iter().map(row).collect(), older })
    }
}

#[derive(Template)]
#[template(path = "subscription/notes.html")]
pub struct Notes {
    visit: Visit,
    address: String,
    rows: Vec<notes::Note>,
    pub older: Option<i64>,
    /// The new note, if it was refused.
    pub form: Form,
}

impl Notes {
    pub fn load(db: &mut Db, visit: &Visit, record: &Record, before: Option<i64>, most: i64) -> Result<Self> {
        let mut rows = notes::list(db, record.id, before, most + 1)?;
        let older = cut(&mut rows, most, |note| note.id);
        Ok(Self { visit: visit.clone(), address: address(record.entry()), rows, older, form: Form::default() })
    }
}
