//! The public numbers and the names of what a page of a chain's history mentions.

use std::collections::HashMap;

use diesel::prelude::*;

use super::{
    Db,
    schema::{invoices, orders, users},
};
use crate::{
    error::Result,
    ids::{ChainId, InvoiceId, OrderId, OrderNumber, UserId},
};

pub fn order_numbers(db: &mut Db, chain: ChainId, ids: &[OrderId]) -> Result<HashMap<OrderId, OrderNumber>> {
    let named = orders::chain_id.eq(chain.0).and(orders::id.eq_any(ids.iter().map(|id| id.0)));
    let rows: Vec<(i32, i64)> = orders::table.filter(named).select((orders::id, orders::number)).load(db)?;
    Ok(rows.into_iter().map(|(id, number)| (OrderId(id), OrderNumber(number))).collect())
}

pub fn invoice_numbers(db: &mut Db, chain: ChainId, ids: &[InvoiceId]) -> Result<HashMap<InvoiceId, String>> {
    let named = invoices::chain_id.eq(chain.0).and(invoices::id.eq_any(ids.iter().map(|id| id.0)));
    let rows: Vec<(i32, Option<String>)> =
        invoices::table.filter(named).select((invoices::id, invoices::number)).load(db)?;
    Ok(rows.into_iter().filter_map(|(id, number)| Some((InvoiceId(id), number?))).collect())
}

pub fn user_names(db: &mut Db, ids: &[UserId]) -> Result<HashMap<UserId, String>> {
    let named = users::id.eq_any(ids.iter().map(|id| id.0));
    let rows: Vec<(i64, String)> = users::table.filter(named).select((users::id, users::name)).load(db)?;
    Ok(rows.into_iter().map(|(id, name)| (UserId(id), name)).collect())
}
