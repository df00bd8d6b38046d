use crate::{
    calendar::Date,
    error::Result,
    ids::{ChainId, OrderId, OrderNumber, SubscriptionNumber},
    lifecycle::{OrderState, OrderType},
    store::{Db, lists::arranged, rows::Sql, schema::orders},
};

pub struct OrderRow {
    pub chain: ChainId,
    pub id: OrderId,
    pub number: OrderNumber,
    pub kind: OrderType,
    pub state: OrderState,
    pub created_on: Date,
    pub effective: Option<Date>,
    /// `None` for the clock.
    pub created_by: Option<String>,
    pub customer_code: String,
    pub customer_name: String,
    pub subscription: SubscriptionNumber,
}

/// In the order of `numbers`.
pub fn orders(db: &mut Db, numbers: &[i64]) -> Result<Vec<OrderRow>> {
    let sql = Sql::new(
        "SELECT o.chain_id, o.id, o.number, o.kind, o.state, o.created_on, o.effective, u.name AS created_by,
            c.code, c.name, s.number AS subscription
        FROM orders o LEFT JOIN subscriptions s ON s.chain_id = o.chain_id AND s.id = o.entry_id
        LEFT JOIN customers c ON c.id = s.customer_id LEFT JOIN users u ON u.id = o.created_by WHERE",
    );
    let found = sql.among("o.number", numbers.iter().copied()).load(db, |row| {
        Ok(OrderRow {
            chain: row.get(orders::chain_id)?,
            id: row.get(orders::id)?,
            number: row.get(orders::number)?,
            kind: row.get(orders::kind)?,
            state: row.get(orders::state)?,
            created_on: row.get(orders::created_on)?,
            effective: row.get(orders::effective)?,
            created_by: row.named("created_by")?,
            customer_code: row.named("code")?,
            customer_name: row.named("name")?,
            subscription: row.named("subscription")?,
        })
    })?;
    Ok(arranged(numbers, found, |row| row.number.0))
}
