//! Orders, and who edited them.

use super::{
    pick::{Loaded, Parent, Pick},
    save::Owner,
};
use crate::{
    error::Result,
    lifecycle::Order,
    store::{
        Db,
        rows::{Record, Row, json, record},
        schema::{order_editors, orders},
    },
};

const ORDERS: Parent = Parent { from: "orders p", link: "order_id", listed: "TRUE", in_play_index: None };

pub fn load(db: &mut Db, pick: Pick) -> Result<Loaded<Order>> {
    let mut loaded = pick.parents(db, &ORDERS, order)?;
    pick.children(db, &ORDERS, &mut loaded, ("order_editors", "position"), |order, row| {
        order.editors.push(row.get(order_editors::user_id)?);
        Ok(())
    })?;
    Ok(loaded)
}

fn order(row: &Row) -> Result<Order> {
    Ok(Order {
        number: Some(row.get(orders::number)?),
        id: row.get(orders::id)?,
        entry: row.get(orders::entry_id)?,
        kind: row.get(orders::kind)?,
        state: row.get(orders::state)?,
        created_on: row.get(orders::created_on)?,
        created_by: row.get(orders::created_by)?,
        effective: row.get(orders::effective)?,
        prorate: row.get(orders::prorate)?,
        offer: row.get(orders::offer)?,
        changes: row.json(orders::changes)?,
        failure: row.get(orders::failure)?,
        editors: Vec::new(),
    })
}

pub fn add_records(out: &mut Vec<Record>, owner: Owner, order: &Order) {
    out.push(record!(orders [number: order.number.unwrap_or_default()] {
        chain_id: owner.chain,
        id: order.id,
        entry_id: order.entry,
        kind: order.kind,
        state: order.state,
        created_on: order.created_on,
        created_by: order.created_by,
        effective: order.effective,
        prorate: order.prorate,
        offer: order.offer,
        changes: json(&order.changes),
        failure: order.failure,
        in_play: order.is_open() || order.is_scheduled(),
    }));
    out.extend((1_i32..).zip(&order.editors).map(|(position, &editor)| {
        record!(order_editors [chain_id: owner.chain, order_id: order.id, position: position] { user_id: editor })
    }));
}
