//! Which requests the API lists.

use super::{Db, rows::Sql, schema::requests};
use crate::{
    error::Result,
    ids::{ChainId, RequestId, RequestNumber},
};

/// Oldest first.
pub fn waiting_requests(db: &mut Db, after: Option<RequestNumber>, limit: i64) -> Result<Vec<(ChainId, RequestId)>> {
    let sql = Sql::new("SELECT chain_id, id FROM requests WHERE state = 'waiting' AND number > ? ORDER BY number");
    let sql = sql.bind(&after.unwrap_or_default()).push("LIMIT ?").bind(&limit);
    sql.load(db, |row| Ok((row.get(requests::chain_id)?, row.get(requests::id)?)))
}
