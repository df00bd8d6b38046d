//! Everything that is written with a decision, in its transaction.

use super::payments;
use crate::{
    app::App,
    error::Result,
    lifecycle::{Chain, Outcome},
    store::{
        Db,
        chains::{self, Saving},
        vouchers,
    },
};

pub struct Change {
    /// As it was loaded, under a lock; `None` for a new chain.
    pub before: Option<Chain>,
    pub outcome: Outcome,
}

/// Saves all of `changes` or fails, and fills in their ids and numbers. No chain may be among them twice.
pub fn save(app: &App, db: &mut Db, changes: &mut [Change]) -> Result<()> {
    let mut batch = Vec::with_capacity(changes.len());
    for Change { before, outcome: Outcome { chain, effects, copy, .. } } in changes {
        batch.push(Saving { before: before.as_ref(), chain, effects });
        if let Some(Outcome { chain, effects, .. }) = copy.as_deref_mut() {
            batch.push(Saving { before: None, chain, effects });
        }
    }
    for code in batch.iter().filter_map(|saving| saving.effects.voucher.as_ref()) {
        vouchers::mark_used(db, code)?;
    }
    chains::save(db, &mut batch)?;
    // From here on every chain has its numbers. Whatever must be written with a change is added below.
    super::mail::queue_for(app, db, &batch)?;
    payments::enqueue(db, &batch)
}
