//! One-use codes. There may be too many to keep in memory with the catalog.

use diesel::prelude::*;

use super::{Db, catalog::put, schema::vouchers};
use crate::{
    catalog::{Voucher, code_key},
    error::Result,
    refusal::Refusal,
};

type Row = (String, String, String, Option<String>, bool, bool);

fn voucher((code, _, offer, campaign, used, retired): Row) -> Voucher {
    Voucher { code, offer, campaign, used, retired }
}

pub fn by_code(db: &mut Db, code: &str) -> Result<Option<Voucher>> {
    let Some(key) = code_key(code) else { return Ok(None) };
    Ok(vouchers::table.filter(vouchers::code_key.eq(key)).get_result(db).optional()?.map(voucher))
}

/// In order of code, from the one after `after`.
pub fn page(db: &mut Db, after: Option<&str>, limit: i64) -> Result<Vec<Voucher>> {
    let later = vouchers::table.filter(vouchers::code_key.gt(after.and_then(code_key).unwrap_or_default()));
    Ok(later.order(vouchers::code_key).limit(limit).load(db)?.into_iter().map(voucher).collect())
}

/// Of two transactions that race for a voucher, the second waits for the first and is then refused.
pub fn mark_used(db: &mut Db, code: &str) -> Result<()> {
    let unused =
        vouchers::table.filter(vouchers::code_key.eq(code.to_ascii_lowercase())).filter(vouchers::used.eq(false));
    match diesel::update(unused).set(vouchers::used.eq(true)).execute(db)? {
        0 => Err(Refusal::invalid("voucher", "This voucher has been used.").into()),
        _ => Ok(()),
    }
}

/// Never writes `used`, so that it cannot undo a use that it did not see.
pub fn save(db: &mut Db, voucher: &Voucher) -> Result<()> {
    put!(
        db,
        vouchers,
        &voucher.code,
        code_key = voucher.code.to_ascii_lowercase(),
        offer = &voucher.offer,
        campaign = &voucher.campaign,
        retired = voucher.retired,
    );
    Ok(())
}
