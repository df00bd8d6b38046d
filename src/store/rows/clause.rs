//! A piece of a statement with its values, for queries that are put together from what the user asks for.

use super::{Sql, Stored, Value};
use crate::{error::Result, store::Db};

#[derive(Clone, Debug, Default)]
pub struct Clause {
    text: String,
    values: Vec<Value>,
}

impl Clause {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), values: Vec::new() }
    }

    /// That `column` is one of `ids`.
    pub fn among(column: &str, ids: &[i64]) -> Self {
        let listed: Vec<String> = ids.iter().map(i64::to_string).collect();
        Self::new(if ids.is_empty() { "FALSE".to_owned() } else { format!("{column} IN ({})", listed.join(",")) })
    }

    pub fn joined(clauses: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        clauses.into_iter().reduce(|all, next| all.push(separator).then(next)).unwrap_or_default()
    }

    /// Adds a space and `text`.
    pub fn push(mut self, text: &str) -> Self {
        self.text.push(' ');
        self.text.push_str(text);
        self
    }

    pub fn then(mut self, next: Self) -> Self {
        self.values.extend(next.values);
        self.push(&next.text)
    }

    pub fn bind(self, value: &impl Stored) -> Self {
        self.bind_value(&value.to_value())
    }

    pub fn bind_value(mut self, value: &Value) -> Self {
        self.values.push(value.clone());
        self
    }

    pub fn in_brackets(self) -> Self {
        Self::new("(").then(self).push(")")
    }

    pub fn cached(self) -> Sql {
        Sql::new(self.text).bind_values(self.values)
    }

    /// Planned for its own values, and then forgotten: there is no end to the ways of combining filters.
    pub fn once(self) -> Sql {
        self.cached().uncached()
    }

    /// Runs a query for one column named `id`.
    pub fn ids(self, db: &mut Db) -> Result<Vec<i64>> {
        self.once().load(db, |row| row.named("id"))
    }
}
