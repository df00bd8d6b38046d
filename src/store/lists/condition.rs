//! One filter of a list: how to test a row for it, and how to get at its rows by an index.

use super::{Sort, selection::Table};
use crate::store::{
    Db,
    rows::{Clause, Stored, Value},
};

#[derive(Clone, Debug)]
pub(super) enum Condition {
    /// The column has an index that goes on with the list's id.
    Equals(&'static str, Value),
    /// Both ends included, of the column of one of the list's sorts.
    Between(&'static Sort, Value, Value),
    /// `source`, if there is one, selects as `id` at least the rows that pass `test`.
    Other { test: Clause, source: Option<Clause> },
}

impl Condition {
    pub fn equals(column: &'static str, value: Option<impl Stored>) -> Option<Self> {
        value.map(|value| Self::Equals(column, value.to_value()))
    }

    pub fn between<T: Stored>(sort: &'static Sort, ends: Option<(T, T)>) -> Option<Self> {
        ends.map(|(low, high)| Self::Between(sort, low.to_value(), high.to_value()))
    }

    /// That any one of these indexed columns holds one of its ids.
    pub fn any_of(db: &Db, table: &Table, columns: &[(&str, &[i64])]) -> Self {
        let tests = columns.iter().map(|(column, ids)| Clause::among(&operand(db, column, false), ids));
        let sources = columns.iter().map(|(column, ids)| table.ids_where(Clause::among(column, ids)));
        Self::Other { test: Clause::joined(tests, "OR"), source: Some(Clause::joined(sources, "UNION ALL")) }
    }

    /// The test, which may be answered from its index only if it `leads`.
    pub fn test(&self, db: &Db, leads: bool) -> Clause {
        match self {
            Self::Equals(column, value) => compare(db, column, "=", value, leads),
            Self::Between(sort, low, high) => {
                let from = compare(db, sort.column, ">=", low, leads);
                from.push("AND").then(compare(db, sort.column, "<=", high, leads))
            }
            Self::Other { test, .. } => test.clone().in_brackets(),
        }
    }
}

pub(super) fn compare(db: &Db, column: &str, operator: &str, value: &Value, leads: bool) -> Clause {
    Clause::new(format!("{} {operator} ?", operand(db, column, leads))).bind_value(value)
}

/// SQLite has no statistics here, so a plus sign keeps it off an index that would lead it astray. PostgreSQL has them.
pub(super) fn operand(db: &Db, column: &str, leads: bool) -> String {
    if leads || db.is_postgres() { column.to_owned() } else { format!("+({column})") }
}
