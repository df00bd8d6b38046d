use crate::{
    calendar::Date,
    error::Result,
    ids::{ChainId, CustomerId, OrderId, OrderNumber, SubscriptionNumber},
    lifecycle::{OrderState, OrderType},
    store::{Db, rows::Sql, schema::orders},
};

#[derive(Default)]
pub struct OrderFilter {
    pub state: Option<OrderState>,
    pub kind: Option<OrderType>,
    pub customer: Option<CustomerId>,
}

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

/// Newest first.
pub fn orders(db: &mut Db, filter: &OrderFilter, before: Option<OrderNumber>, limit: i64) -> Result<Vec<OrderRow>> {
    // CROSS JOIN makes SQLite start from the table on its left.
    let (tables, unindexed) = match filter.customer {
        Some(_) => ("subscriptions s CROSS JOIN orders o", " || ''"),
        None => ("orders o CROSS JOIN subscriptions s", ""),
    };
    let sql = Sql::new(format!(
        "SELECT o.chain_id, o.id, o.number, o.kind, o.state, o.created_on, o.effective, u.name AS created_by,
            c.code, c.name, s.number AS subscription
        FROM {tables} LEFT JOIN customers c ON c.id = s.customer_id LEFT JOIN users u ON u.id = o.created_by
        WHERE s.chain_id = o.chain_id AND s.id = o.entry_id AND o.number < ?"
    ));
    let sql = sql
        .bind(&before.unwrap_or(OrderNumber(i64::MAX)))
        .push_if("AND s.customer_id = ?", filter.customer.as_ref())
        .push_if(&format!("AND o.state{unindexed} = ?"), filter.state.as_ref())
        .push_if(&format!("AND o.kind{unindexed} = ?"), filter.kind.as_ref());
    sql.push("ORDER BY o.number DESC LIMIT ?").bind(&limit).load(db, |row| {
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
    })
}
