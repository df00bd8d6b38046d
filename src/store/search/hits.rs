//! What the search page says of each thing that it finds by number.

use super::Numbered;
use crate::{
    error::Result,
    ids::{EntryId, SubscriptionNumber},
    lifecycle::Status,
    store::{Db, rows::Clause},
    words::words,
};

words! {
    HitKind { Subscription, Order, Invoice, Request }
}

pub struct Hit {
    pub kind: HitKind,
    /// An invoice's number, and the digits of any other.
    pub number: String,
    pub subscription: SubscriptionNumber,
    pub entry: EntryId,
    pub status: Status,
    pub customer: String,
}

pub fn hits(db: &mut Db, numbered: &Numbered) -> Result<Vec<Hit>> {
    let mut found = Vec::new();
    for (kind, table, key, entry, ids) in [
        (HitKind::Subscription, "subscriptions", "x.number", "id", &numbered.subscriptions),
        (HitKind::Order, "orders", "x.number", "entry_id", &numbered.orders),
        (HitKind::Invoice, "invoices", "x.serial", "entry_id", &numbered.invoices),
        (HitKind::Request, "requests", "x.number", "entry_id", &numbered.requests),
    ] {
        if ids.is_empty() {
            continue;
        }
        let query = Clause::new(format!(
            "SELECT CAST(x.number AS TEXT) AS own, s.number, s.id, s.status, c.name \
             FROM {table} x CROSS JOIN subscriptions s CROSS JOIN customers c \
             WHERE s.chain_id = x.chain_id AND s.id = x.{entry} AND c.id = s.customer_id AND"
        ));
        found.extend(query.then(Clause::among(key, ids)).once().load(db, |row| {
            Ok(Hit {
                kind,
                number: row.named("own")?,
                subscription: row.named("number")?,
                entry: row.named("id")?,
                status: row.named("status")?,
                customer: row.named("name")?,
            })
        })?);
    }
    Ok(found)
}
