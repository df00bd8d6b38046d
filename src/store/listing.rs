//! Which subscriptions and requests the API lists.

use super::{
    Db,
    rows::Sql,
    schema::{requests, subscriptions},
};
use crate::{
    error::Result,
    ids::{ChainId, CustomerId, EntryId, RequestId, RequestNumber, SubscriptionNumber},
    lifecycle::Status,
};

#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer: Option<CustomerId>,
    pub offer: Option<String>,
    /// A subscription's number or external id, or part of its customer's code, name or email.
    pub text: Option<String>,
}

/// Newest first.
pub fn subscriptions(
    db: &mut Db,
    filter: &Filter,
    before: Option<SubscriptionNumber>,
    limit: i64,
) -> Result<Vec<(ChainId, EntryId)>> {
    let mut sql = Sql::new("SELECT chain_id, id FROM subscriptions s WHERE TRUE")
        .push_if("AND number < ?", before.as_ref())
        .push_if("AND status = ?", filter.status.as_ref())
        .push_if("AND customer_id = ?", filter.customer.as_ref())
        .push_if("AND offer = ?", filter.offer.as_ref());
    if let Some(text) = &filter.text {
        let text = text.replace('\0', "\u{fffd}");
        let pattern = format!("%{}%", text.replace('!', "!!").replace('%', "!%").replace('_', "!_"));
        sql = sql.push(
            "AND (number = ? OR external_id = ? OR EXISTS (SELECT 1 FROM customers c WHERE c.id = s.customer_id \
             AND lower(c.code || ' ' || c.name || ' ' || COALESCE(c.email, '')) LIKE lower(?) ESCAPE '!'))",
        );
        sql = sql.bind(&text.parse::<SubscriptionNumber>().ok()).bind(&text).bind(&pattern);
    }
    let sql = sql.push("ORDER BY number DESC LIMIT ?").bind(&limit);
    sql.load(db, |row| Ok((row.get(subscriptions::chain_id)?, row.get(subscriptions::id)?)))
}

/// Oldest first.
pub fn waiting_requests(db: &mut Db, after: Option<RequestNumber>, limit: i64) -> Result<Vec<(ChainId, RequestId)>> {
    let sql = Sql::new("SELECT chain_id, id FROM requests WHERE state = 'waiting' AND number > ? ORDER BY number");
    let sql = sql.bind(&after.unwrap_or_default()).push("LIMIT ?").bind(&limit);
    sql.load(db, |row| Ok((row.get(requests::chain_id)?, row.get(requests::id)?)))
}
