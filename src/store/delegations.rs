//! Who stands in for whom, and when.

use diesel::prelude::*;

use super::{Db, either, schema::delegations};
use crate::{
    calendar::{Date, Days},
    error::Result,
    ids::UserId,
};

#[derive(Clone, Debug)]
pub struct Delegation {
    pub id: i64,
    pub delegator: UserId,
    pub delegate: UserId,
    pub days: Days,
}

/// Those in force today or still to come, in order of start.
pub fn current(db: &mut Db, today: Date) -> Result<Vec<Delegation>> {
    let rows: Vec<(i64, i64, i64, Date, Date)> = delegations::table
        .filter(delegations::end_date.gt(today))
        .order((delegations::start_date, delegations::id))
        .load(db)?;
    let current = rows.into_iter().map(|(id, delegator, delegate, start, end)| Delegation {
        id,
        delegator: UserId(delegator),
        delegate: UserId(delegate),
        days: Days::new(start, end),
    });
    Ok(current.collect())
}

pub fn insert(db: &mut Db, delegator: UserId, delegate: UserId, days: Days) -> Result<Delegation> {
    let row = (
        delegations::delegator_id.eq(delegator.0),
        delegations::delegate_id.eq(delegate.0),
        delegations::start_date.eq(days.start),
        delegations::end_date.eq(days.end),
    );
    let insert = diesel::insert_into(delegations::table).values(row).returning(delegations::id);
    Ok(Delegation { id: either!(db, |connection| insert.get_result(connection))?, delegator, delegate, days })
}

/// Keeps the days before `today`, if it had any.
pub fn end(db: &mut Db, delegation: &Delegation, today: Date) -> Result<()> {
    let row = delegations::table.find(delegation.id);
    if delegation.days.start < today {
        diesel::update(row).set(delegations::end_date.eq(today)).execute(db)?;
    } else {
        diesel::delete(row).execute(db)?;
    }
    Ok(())
}
