//! What may be used today.

use super::{
    Db,
    rows::Sql,
    schema::{lines, subscriptions},
};
use crate::{
    calendar::Date,
    error::Result,
    ids::{CustomerId, LineId, SubscriptionNumber},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Entitlement {
    pub subscription: SubscriptionNumber,
    pub line: LineId,
    pub product: String,
    pub quantity: i64,
}

/// The subscription and line after which a page starts.
pub type After = Option<(SubscriptionNumber, LineId)>;

const IN_FORCE: &str = "SELECT s.number, l.id, l.product, l.quantity FROM subscriptions s CROSS JOIN lines l \
    WHERE l.chain_id = s.chain_id AND l.entry_id = s.id AND s.entitled AND l.state = 'live' AND";

pub fn of_customer(db: &mut Db, customer: CustomerId, after: After, limit: i64) -> Result<Vec<Entitlement>> {
    page(db, Sql::new(IN_FORCE).push("s.customer_id = ?").bind(&customer), after, limit)
}

pub fn at_access_point(db: &mut Db, code: &str, today: Date, after: After, limit: i64) -> Result<Vec<Entitlement>> {
    let sql = Sql::new(IN_FORCE).push(
        "s.number IN (SELECT o.number FROM access_points a CROSS JOIN subscriptions o \
         WHERE o.chain_id = a.chain_id AND o.id = a.entry_id \
         AND a.code = ? AND a.start_date <= ? AND (a.end_date IS NULL OR a.end_date > ?))",
    );
    page(db, sql.bind(&code.replace('\0', "\u{fffd}")).bind(&today).bind(&today), after, limit)
}

fn page(db: &mut Db, sql: Sql, after: After, limit: i64) -> Result<Vec<Entitlement>> {
    let (number, line) = after.unwrap_or_default();
    let sql = sql.push("AND s.number >= ? AND (s.number > ? OR l.id > ?) ORDER BY s.number, l.id LIMIT ?");
    sql.bind(&number).bind(&number).bind(&line).bind(&limit).load(db, |row| {
        Ok(Entitlement {
            subscription: row.get(subscriptions::number)?,
            line: row.get(lines::id)?,
            product: row.get(lines::product)?,
            quantity: row.get(lines::quantity)?,
        })
    })
}
