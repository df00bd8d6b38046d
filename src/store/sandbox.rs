//! The sandbox gateway's cards.

use super::{
    Db,
    rows::Sql,
    schema::{payments, sandbox_cards},
};
use crate::{
    error::Result,
    gateway::CardOutcome,
    ids::{ChainId, PaymentId},
};

pub fn card(db: &mut Db, token: &str) -> Result<CardOutcome> {
    let sql = Sql::new("SELECT outcome FROM sandbox_cards WHERE token = ?").bind(&token.to_owned());
    Ok(sql.optional(db, |row| row.get(sandbox_cards::outcome))?.unwrap_or(CardOutcome::Succeeded))
}

pub fn set_card(db: &mut Db, token: &str, outcome: CardOutcome) -> Result<()> {
    let sql = "INSERT INTO sandbox_cards VALUES (?, ?) ON CONFLICT (token) DO UPDATE SET outcome = excluded.outcome";
    Sql::new(sql).bind(&token.to_owned()).bind(&outcome).execute(db)?;
    Ok(())
}

/// The charges to this card that wait for 3-D Secure.
pub fn waiting_attempts(db: &mut Db, token: &str) -> Result<Vec<(ChainId, PaymentId)>> {
    let sql = "SELECT DISTINCT chain_id, attempt_id FROM payments WHERE token = ? AND status = 'requires_action'";
    let sql = Sql::new(sql).bind(&token.to_owned()).push("ORDER BY 1, 2");
    sql.load(db, |row| Ok((row.get(payments::chain_id)?, row.get(payments::attempt_id)?)))
}
