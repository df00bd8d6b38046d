//! Links at which a customer pays an invoice or enters a card. Only their hashes are kept.

use chrono::NaiveDateTime;

use super::{
    Db,
    rows::{Row, Sql},
};
use crate::{
    error::Result,
    ids::{ChainId, EntryId, InvoiceId},
    wall_clock,
};

/// What a link is for: an invoice to pay or, with none, a card for the entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Errand {
    pub chain: ChainId,
    pub entry: EntryId,
    pub invoice: Option<InvoiceId>,
}

impl Errand {
    pub(super) fn read(row: &Row) -> Result<Self> {
        Ok(Self { chain: row.named("chain_id")?, entry: row.named("entry_id")?, invoice: row.named("invoice_id")? })
    }

    pub(super) fn bind(self, sql: Sql) -> Sql {
        sql.bind(&self.chain).bind(&self.entry).bind(&self.invoice)
    }
}

pub fn insert(db: &mut Db, token_hash: String, errand: Errand, expires_at: NaiveDateTime) -> Result<()> {
    let sql =
        "INSERT INTO customer_links (chain_id, entry_id, invoice_id, token_hash, expires_at) VALUES (?, ?, ?, ?, ?)";
    errand.bind(Sql::new(sql)).bind(&token_hash).bind(&expires_at).execute(db).map(drop)
}

/// `None` once it has expired.
pub fn find(db: &mut Db, token_hash: String) -> Result<Option<Errand>> {
    let sql = Sql::new("SELECT * FROM customer_links WHERE token_hash = ? AND expires_at > ?");
    sql.bind(&token_hash).bind(&wall_clock::now()).optional(db, Errand::read)
}

/// How many of a chain's links still work.
pub fn count(db: &mut Db, chain: ChainId) -> Result<i64> {
    let sql = Sql::new("SELECT COUNT(*) AS links FROM customer_links WHERE chain_id = ? AND expires_at > ?");
    Ok(sql.bind(&chain).bind(&wall_clock::now()).optional(db, |row| row.named("links"))?.unwrap_or(0))
}

pub fn remove_all(db: &mut Db, chain: ChainId) -> Result<()> {
    Sql::new("DELETE FROM customer_links WHERE chain_id = ?").bind(&chain).execute(db).map(drop)
}

pub fn any_expired(db: &mut Db) -> Result<bool> {
    Sql::new("SELECT chain_id FROM customer_links WHERE expires_at <= ?").bind(&wall_clock::now()).exists(db)
}

pub fn remove_expired(db: &mut Db, limit: i64) -> Result<()> {
    let sql = Sql::new("DELETE FROM customer_links WHERE token_hash IN");
    let sql = sql.push("(SELECT token_hash FROM customer_links WHERE expires_at <= ? LIMIT ?)");
    sql.bind(&wall_clock::now()).bind(&limit).execute(db).map(drop)
}
