//! Loads and saves chains, a batch at a time, with the same number of queries however many there are.

mod entries;
mod entry_records;
mod invoice_records;
mod invoices;
mod orders;
mod pick;
mod requests;
mod save;

use std::collections::BTreeMap;

pub use pick::Page;
use pick::{Loaded, Pick};
pub use save::{Saving, save};

use super::{
    Db,
    rows::{Row, Sql},
    schema::chains,
};
use crate::{
    billing::Invoice,
    error::{Error, Result},
    ids::{AdjustmentId, ChainId, InvoiceId, OrderId, PaymentId, RequestId},
    lifecycle::{Chain, Counters, Order, Request},
};

/// Something that may no longer be in play.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Named {
    /// With those that reissue it.
    Invoice(InvoiceId),
    Order(OrderId),
    /// With its order or invoice.
    Request(RequestId),
    /// The invoices that this charge to a card was for.
    Attempt(PaymentId),
    /// The invoice that it belongs to.
    Adjustment(AdjustmentId),
}

/// Holds these chains until the commit. Always in order of id, so that two batches cannot deadlock.
pub fn lock(db: &mut Db, ids: &[ChainId]) -> Result<()> {
    if db.is_postgres() && !ids.is_empty() {
        let wanted = Sql::new("SELECT id FROM chains WHERE").among("id", ids.iter().map(|id| id.0));
        wanted.push("ORDER BY id").locking(db).execute(db)?;
    }
    Ok(())
}

pub fn any(db: &mut Db) -> Result<bool> {
    Sql::new("SELECT id FROM chains").exists(db)
}

/// For walking through all of them.
pub fn ids_after(db: &mut Db, after: ChainId, limit: i64) -> Result<Vec<ChainId>> {
    let later = Sql::new("SELECT id FROM chains WHERE id > ? ORDER BY id LIMIT ?").bind(&after).bind(&limit);
    later.load(db, |row| row.get(chains::id))
}

/// With only what is in play, in order of id.
pub fn load(db: &mut Db, ids: &[ChainId]) -> Result<Vec<Chain>> {
    assemble(db, ids, Pick::InPlay(ids))
}

/// With every order, request and invoice, in order of id.
pub fn load_whole(db: &mut Db, ids: &[ChainId]) -> Result<Vec<Chain>> {
    assemble(db, ids, Pick::All(ids))
}

fn assemble(db: &mut Db, ids: &[ChainId], pick: Pick) -> Result<Vec<Chain>> {
    if ids.is_empty() {
        return Ok(Vec::new());
    }
    let wanted = Sql::new("SELECT * FROM chains WHERE").among("id", ids.iter().map(|id| id.0));
    let mut found: BTreeMap<_, _> = wanted.load(db, bare_chain)?.into_iter().collect();
    deal(&mut found, entries::load(db, Pick::All(ids))?, |chain| &mut chain.entries);
    if found.values().any(|chain| chain.counters.invoice > 0) {
        deal(&mut found, invoices::load(db, pick)?, |chain| &mut chain.invoices);
    }
    if found.values().any(|chain| chain.counters.request > 0) {
        deal(&mut found, requests::load(db, pick)?, |chain| &mut chain.requests);
    }
    deal(&mut found, orders::load(db, pick)?, |chain| &mut chain.orders);
    match ids.iter().find(|id| found.get(id).is_none_or(|chain| chain.entries.is_empty())) {
        Some(id) => Err(Error::Internal(format!("chain {} has no subscription", id.0))),
        None => Ok(found.into_values().collect()),
    }
}

fn deal<T>(chains: &mut BTreeMap<ChainId, Chain>, things: Loaded<T>, place: fn(&mut Chain) -> &mut Vec<T>) {
    for ((id, _), thing) in things {
        if let Some(chain) = chains.get_mut(&id) {
            place(chain).push(thing);
        }
    }
}

fn bare_chain(row: &Row) -> Result<(ChainId, Chain)> {
    let id = row.get(chains::id)?;
    let mut chain = Chain::new(row.get(chains::currency)?, row.get(chains::day)?);
    chain.id = Some(id);
    chain.due_on = row.get(chains::due_on)?;
    chain.counters = Counters {
        line: row.get(chains::last_line)?,
        order: row.get(chains::last_order)?,
        invoice: row.get(chains::last_invoice)?,
        payment: row.get(chains::last_payment)?,
        adjustment: row.get(chains::last_adjustment)?,
        request: row.get(chains::last_request)?,
        event: row.get(chains::last_event)?,
        email: row.get(chains::last_email)?,
        posting: row.get(chains::last_posting)?,
    };
    Ok((id, chain))
}

/// Adds to a loaded chain what it lacks of `named`.
pub fn load_also(db: &mut Db, chain: &mut Chain, named: Named) -> Result<()> {
    let Some(chain_id) = chain.id else { return Ok(()) };
    let only = |id| Pick::Between(chain_id, id, id);
    let mut invoices_of = |table: &str, column: &str, id: i32| -> Result<Vec<Named>> {
        let sql = Sql::new(format!("SELECT invoice_id FROM {table} WHERE chain_id = ? AND {column} = ?"));
        sql.bind(&chain_id).bind(&id).load(db, |row| row.named("invoice_id").map(Named::Invoice))
    };
    let mut further = Vec::new();
    match named {
        Named::Attempt(id) => further = invoices_of("payments", "attempt_id", id.0)?,
        Named::Adjustment(id) => further = invoices_of("adjustments", "id", id.0)?,
        Named::Invoice(id) if chain.invoice(id).is_none() => {
            chain.invoices.extend(invoices::load(db, only(id.0))?.into_values());
            further.extend(chain.invoice(id).and_then(|invoice| invoice.reissued_as).map(Named::Invoice));
            chain.invoices.sort_by_key(|invoice| invoice.id);
        }
        Named::Order(id) if chain.order(id).is_none() => {
            chain.orders.extend(orders::load(db, only(id.0))?.into_values());
            chain.orders.sort_by_key(|order| order.id);
        }
        Named::Request(id) if chain.request(id).is_none() => {
            for request in requests::load(db, only(id.0))?.into_values() {
                further.extend(request.order.map(Named::Order).into_iter().chain(request.invoice.map(Named::Invoice)));
                chain.requests.push(request);
            }
            chain.requests.sort_by_key(|request| request.id);
        }
        Named::Invoice(_) | Named::Order(_) | Named::Request(_) => {}
    }
    further.into_iter().try_for_each(|named| load_also(db, chain, named))
}

/// Those that have a number.
pub fn invoices(db: &mut Db, chain: ChainId, page: Page) -> Result<Vec<Invoice>> {
    Ok(page.arrange(invoices::load(db, Pick::Page(chain, page))?))
}

pub fn orders(db: &mut Db, chain: ChainId, page: Page) -> Result<Vec<Order>> {
    Ok(page.arrange(orders::load(db, Pick::Page(chain, page))?))
}

pub fn requests(db: &mut Db, chain: ChainId, page: Page) -> Result<Vec<Request>> {
    Ok(page.arrange(requests::load(db, Pick::Page(chain, page))?))
}
