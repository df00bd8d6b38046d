//! Which customers a list or an export is about.

use super::{
    Criteria, Selection, Sort,
    condition::Condition,
    keyset::{Key, arranged},
    selection::{FEW, Table},
};
use crate::{
    catalog::Customer,
    error::Result,
    ids::CustomerId,
    store::{Db, customers, search::Texts},
};

pub const FILTERS: &[&str] = &["q"];

pub static SORTS: [Sort; 3] = [
    Sort::by("added", "c.id", Key::Id).descending(),
    Sort::by("name", "k.sort_key", Key::Text).joining("customer_search k", "k.id = c.id"),
    Sort::by("code", "c.code_key", Key::Text),
];

static TABLE: Table = Table { name: "customers", alias: "c", id: "c.id", part: "" };

pub fn select(db: &mut Db, criteria: Criteria) -> Result<Selection> {
    let mut conditions = Vec::new();
    if let Some(term) = criteria.term()? {
        let ids = Texts::Customers.matching(db, &term, FEW + 1)?;
        conditions.push(match ids.len() > FEW {
            true => Condition::Other { test: Texts::Customers.holds(db, &term, "c.id"), source: None },
            false => Condition::any_of(db, &TABLE, &[("c.id", &ids)]),
        });
    }
    Selection::new(db, &TABLE, (Vec::new(), None), conditions)
}

/// In the order of `ids`.
pub fn rows(db: &mut Db, ids: &[i64]) -> Result<Vec<Customer>> {
    let found = customers::by_ids(db, &ids.iter().copied().map(CustomerId).collect::<Vec<_>>())?;
    Ok(arranged(ids, found, |customer| customer.id.0))
}
