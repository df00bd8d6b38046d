//! What ties Stripe's objects to Tenure's.

use chrono::NaiveDateTime;

use super::{
    Db,
    customer_links::Errand,
    rows::{Row, Sql},
    schema::{checkouts, payments, stripe_account, stripe_customers},
};
use crate::{
    billing::PaymentStatus,
    error::{Error, Result},
    ids::{ChainId, CustomerId, PaymentId},
    wall_clock,
};

/// Notes that Stripe is in use, and gives the installation's tag.
pub fn enlist(db: &mut Db) -> Result<String> {
    let sql = Sql::new("INSERT INTO stripe_account VALUES (1, ?, TRUE) ON CONFLICT (id) DO UPDATE SET in_use = TRUE");
    sql.bind(&format!("{:016x}", rand::random::<u64>())).execute(db)?;
    let tag = Sql::new("SELECT tag FROM stripe_account").optional(db, |row| row.get(stripe_account::tag))?;
    tag.ok_or_else(|| Error::internal("the Stripe account's row is gone"))
}

pub fn is_in_use(db: &mut Db) -> Result<bool> {
    Sql::new("SELECT id FROM stripe_account WHERE in_use").exists(db)
}

pub fn stop_using(db: &mut Db) -> Result<()> {
    Sql::new("UPDATE stripe_account SET in_use = FALSE").execute(db).map(drop)
}

pub fn customer(db: &mut Db, id: CustomerId) -> Result<Option<String>> {
    let sql = Sql::new("SELECT reference FROM stripe_customers WHERE customer_id = ?").bind(&id);
    sql.optional(db, |row| row.get(stripe_customers::reference))
}

pub fn set_customer(db: &mut Db, id: CustomerId, reference: &str) -> Result<()> {
    let sql = Sql::new("INSERT INTO stripe_customers VALUES (?, ?)").bind(&id).bind(&reference.to_owned());
    sql.push("ON CONFLICT (customer_id) DO UPDATE SET reference = excluded.reference").execute(db).map(drop)
}

/// One charge to a card.
#[derive(Clone, Copy)]
pub struct Attempt {
    pub chain: ChainId,
    pub id: PaymentId,
    pub status: PaymentStatus,
}

fn attempt(row: &Row) -> Result<Attempt> {
    let (chain, id) = (row.get(payments::chain_id)?, row.get(payments::attempt_id)?);
    Ok(Attempt { chain, id, status: row.get(payments::status)? })
}

/// A recorded payment, whose reference staff typed, has no token.
pub fn attempt_by_reference(db: &mut Db, reference: &str) -> Result<Option<Attempt>> {
    let sql = Sql::new("SELECT * FROM payments WHERE reference = ? AND token IS NOT NULL");
    sql.bind(&reference.to_owned()).optional(db, attempt)
}

/// If no object of Stripe's is known for it yet.
pub fn unanswered_attempt(db: &mut Db, chain: ChainId, id: PaymentId) -> Result<Option<Attempt>> {
    let sql =
        "SELECT * FROM payments WHERE chain_id = ? AND attempt_id = ? AND reference IS NULL AND token IS NOT NULL";
    Sql::new(sql).bind(&chain).bind(&id).optional(db, attempt)
}

#[derive(Clone, Debug)]
pub struct Checkout {
    pub reference: String,
    pub errand: Errand,
    pub keeps_card: bool,
    pub created_at: NaiveDateTime,
}

fn checkout(row: &Row) -> Result<Checkout> {
    Ok(Checkout {
        reference: row.get(checkouts::reference)?,
        errand: Errand::read(row)?,
        keeps_card: row.get(checkouts::keeps_card)?,
        created_at: row.get(checkouts::created_at)?,
    })
}

pub fn insert_checkout(db: &mut Db, reference: &str, errand: Errand, keeps_card: bool) -> Result<()> {
    let sql =
        Sql::new("INSERT INTO checkouts (chain_id, entry_id, invoice_id, reference, keeps_card, created_at, state)");
    let sql = errand.bind(sql.push("VALUES (?, ?, ?, ?, ?, ?, 'open')"));
    sql.bind(&reference.to_owned()).bind(&keeps_card).bind(&wall_clock::now()).execute(db).map(drop)
}

pub fn open_checkout(db: &mut Db, reference: &str) -> Result<Option<Checkout>> {
    let sql = Sql::new("SELECT * FROM checkouts WHERE reference = ? AND state = 'open'");
    sql.bind(&reference.to_owned()).optional(db, checkout)
}

pub fn checkouts_since(db: &mut Db, chain: ChainId, time: NaiveDateTime) -> Result<i64> {
    let sql = Sql::new("SELECT COUNT(*) AS visits FROM checkouts WHERE chain_id = ? AND created_at > ?");
    Ok(sql.bind(&chain).bind(&time).optional(db, |row| row.named("visits"))?.unwrap_or(0))
}

/// Says whether it was still open.
pub fn close_checkout(db: &mut Db, reference: &str, is_taken: bool) -> Result<bool> {
    let state = if is_taken { "taken" } else { "expired" };
    let sql = Sql::new("UPDATE checkouts SET state = ? WHERE reference = ? AND state = 'open'");
    Ok(sql.bind(&state.to_owned()).bind(&reference.to_owned()).execute(db)? > 0)
}

/// Whether a card from a later visit has been kept already.
pub fn is_overtaken(db: &mut Db, checkout: &Checkout) -> Result<bool> {
    let sql = "SELECT chain_id FROM checkouts WHERE chain_id = ? AND created_at > ? AND keeps_card AND state = 'taken'";
    Sql::new(sql).bind(&checkout.errand.chain).bind(&checkout.created_at).exists(db)
}
