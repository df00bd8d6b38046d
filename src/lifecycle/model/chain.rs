use super::{Entry, Order, Phase, Request};
use crate::{
    billing::Invoice,
    calendar::Date,
    ids::{ChainId, EntryId, InvoiceId, OrderId, RequestId},
    money::Currency,
};

/// One relationship over time: all of its entries, and only those orders, requests and invoices that are in play.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    /// `None` until it is first saved.
    pub id: Option<ChainId>,
    pub currency: Currency,
    /// The last day on which anything was worked out.
    pub day: Date,
    /// The next day that the clock has work here. `None` if there is none, or while a payment is in flight.
    pub due_on: Option<Date>,
    pub counters: Counters,
    /// All of them, in order of id.
    pub entries: Vec<Entry>,
    /// At least those that are open, submitted or scheduled, in order of id.
    pub orders: Vec<Order>,
    /// At least those that wait, and any that a command names, in order of id.
    pub requests: Vec<Request>,
    /// At least those in play, and any that a command or a waiting request names, in order of id.
    pub invoices: Vec<Invoice>,
}

/// The last id given out of each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counters {
    pub line: i32,
    pub order: i32,
    pub invoice: i32,
    pub payment: i32,
    pub adjustment: i32,
    pub request: i32,
    pub event: i32,
    pub email: i32,
    pub posting: i32,
}

impl Chain {
    pub fn new(currency: Currency, day: Date) -> Self {
        Self {
            id: None,
            currency,
            day,
            due_on: None,
            counters: Counters::default(),
            entries: Vec::new(),
            orders: Vec::new(),
            requests: Vec::new(),
            invoices: Vec::new(),
        }
    }

    pub fn entry(&self, id: EntryId) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.id == id)
    }

    pub fn order(&self, id: OrderId) -> Option<&Order> {
        self.orders.iter().find(|order| order.id == id)
    }

    pub fn request(&self, id: RequestId) -> Option<&Request> {
        self.requests.iter().find(|request| request.id == id)
    }

    pub fn invoice(&self, id: InvoiceId) -> Option<&Invoice> {
        self.invoices.iter().find(|invoice| invoice.id == id)
    }

    /// The latest entry that has begun, or else the first.
    pub fn current(&self) -> &Entry {
        let begun = self.entries.iter().filter(|entry| entry.began_on.is_some());
        // An expired entry can return to service after its renewal was canceled unpaid.
        let latest = begun.max_by_key(|entry| (!entry.phase.has_ended(), entry.lineage, entry.id));
        latest.unwrap_or(&self.entries[0])
    }

    /// The entry that `id` has become through every replacement, or itself.
    pub fn successor(&self, id: EntryId) -> &Entry {
        let first = self.entry(id).unwrap_or(&self.entries[0]);
        std::iter::successors(Some(first), |entry| self.entry(entry.replaced_by?)).last().unwrap_or(first)
    }

    /// The entry that answers for an invoice issued to `id`: its successor, short of a change of owner.
    pub fn holder(&self, id: EntryId) -> &Entry {
        let first = self.entry(id).unwrap_or(&self.entries[0]);
        self.entries.iter().filter(|entry| entry.lineage == first.lineage).max_by_key(|entry| entry.id).unwrap_or(first)
    }

    /// The entry that has the balance of `id`'s owner: its holder, or the renewal that has taken that over.
    pub fn purse(&self, id: EntryId) -> &Entry {
        let holder = self.holder(id);
        let started = self.renewal_of(holder).filter(|renewal| renewal.began_on.is_some());
        started.map_or(holder, |renewal| self.purse(renewal.id))
    }

    /// The next entry that `renew` made, unless it was canceled before it gave service.
    pub fn renewal_of(&self, entry: &Entry) -> Option<&Entry> {
        let stands = |next: &&Entry| next.phase != Phase::Canceled || next.has_served;
        let renewals = self.entries.iter().filter(|next| next.renews == Some(entry.lineage));
        renewals.map(|next| self.holder(next.id)).filter(stands).max_by_key(|next| next.lineage)
    }

    pub fn open_order(&self, entry: EntryId) -> Option<&Order> {
        self.orders.iter().find(|order| order.entry == entry && order.is_open())
    }

    pub fn scheduled_orders(&self, entry: EntryId) -> impl Iterator<Item = &Order> {
        self.orders.iter().filter(move |order| order.entry == entry && order.is_scheduled())
    }

    /// The waiting request of the entry's submitted order.
    pub fn order_request(&self, entry: EntryId) -> Option<&Request> {
        let order = self.open_order(entry)?;
        self.requests.iter().find(|request| request.is_waiting() && request.order == Some(order.id))
    }

    /// The open invoices that `entry` answers for, oldest first.
    pub fn open_invoices<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = &'a Invoice> {
        self.invoices.iter().filter(move |invoice| invoice.is_open() && self.holder(invoice.entry).id == entry.id)
    }

    /// Whether the day waits for the gateway's answer.
    pub fn is_held(&self) -> bool {
        self.invoices.iter().any(Invoice::has_payment_in_flight)
    }

    /// Drops what the store would not load again.
    pub fn shed_the_past(&mut self) {
        self.orders.retain(|order| order.is_open() || order.is_scheduled());
        self.requests.retain(Request::is_waiting);
        let named = |id: InvoiceId| self.requests.iter().any(|request| request.invoice == Some(id));
        self.invoices.retain(|invoice| invoice.is_in_play(self.day) || named(invoice.id));
    }
}
