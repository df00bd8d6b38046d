//! Events that someone must look into. They wait on the Today page until they are put right, or marked as dealt with.

use super::{
    Db,
    chains::Saving,
    rows::{self, Sql, record},
};
use crate::{
    error::Result,
    ids::ChainId,
    lifecycle::{Event, EventKind},
};

pub const KINDS: [EventKind; 3] = [EventKind::OrderFailed, EventKind::UnexpectedPayment, EventKind::RefundFailed];

/// Notes the events of a batch that need following up, and drops those that it puts right.
pub fn keep(db: &mut Db, batch: &[Saving]) -> Result<()> {
    for Saving { before, chain, effects } in batch {
        let id = chain.id.unwrap_or_default();
        let first = chain.counters.event + 1 - effects.events.len() as i32;
        for (sequence, event) in (first..).zip(&effects.events) {
            if KINDS.contains(&event.kind) {
                let row = record!(follow_ups [chain_id: id, sequence: sequence] { kind: event.kind, date: event.date });
                rows::insert(db, &[row])?;
            } else if before.is_some() && event.actor.is_some() {
                drop_resolved(db, id, event)?;
            }
        }
    }
    Ok(())
}

fn drop_resolved(db: &mut Db, chain: ChainId, event: &Event) -> Result<()> {
    use EventKind::*;
    let delete = |kinds: &str| {
        let text = format!(
            "DELETE FROM follow_ups WHERE chain_id = ? AND sequence IN \
             (SELECT e.sequence FROM events e WHERE e.chain_id = follow_ups.chain_id \
             AND e.sequence = follow_ups.sequence AND e.kind IN ({kinds})"
        );
        Sql::new(text).bind(&chain)
    };
    let sql = match event.kind {
        AmendmentApplied | OrderScheduled | OfferChanged => delete("'order_failed'"),
        // Only a refund of the whole sum puts it right.
        Refunded | TaxRefunded => delete("'refund_failed', 'unexpected_payment'")
            .push("AND e.invoice_id = ? AND e.amount <= ?")
            .bind(&event.invoice)
            .bind(&event.amount),
        _ => return Ok(()),
    };
    sql.push(")").execute(db).map(drop)
}
