//! Keeps the searched texts in step with what they are made from.

use serde_json::{Value, json};

use super::fold;
use crate::{
    catalog::Customer,
    error::Result,
    lifecycle::Entry,
    store::{Db, chains::Saving, rows::Sql},
};

/// Enough to sort by, and well within what PostgreSQL can index.
const SORTED_LETTERS: usize = 60;

/// For customers that are new or changed, with their ids.
pub fn index_customers(db: &mut Db, customers: &[Customer]) -> Result<()> {
    let row = |customer: &Customer| {
        let (name, code) = (fold(&customer.name), fold(&customer.code));
        let start: String = name.trim_start().chars().take(SORTED_LETTERS).collect();
        let email = fold(customer.email.as_deref().unwrap_or_default());
        json!([customer.id, format!("{start}  {code}"), format!("{name} {email} {code}")])
    };
    upsert(db, "customer_search", &["sort_key", "text"], customers.iter().map(row).collect())
}

/// Writes only where a reference has changed, which a renewal never does.
pub fn index_subscriptions(db: &mut Db, batch: &[Saving]) -> Result<()> {
    let mut rows = Vec::new();
    for Saving { before, chain, .. } in batch {
        for entry in &chain.entries {
            let old = before.and_then(|before| before.entry(entry.id));
            if !references(entry).eq(old.into_iter().flat_map(references)) {
                rows.push(json!([entry.number, references(entry).map(fold).collect::<Vec<_>>().join(" ")]));
            }
        }
    }
    upsert(db, "subscription_search", &["text"], rows)
}

fn references(entry: &Entry) -> impl Iterator<Item = &str> {
    let details = [&entry.details.name, &entry.details.po_number, &entry.details.external_id];
    details.into_iter().flatten().chain(entry.access_points.iter().map(|point| &point.code)).map(String::as_str)
}

/// Each row is an array of its id and `columns`. They go in one statement, as FTS5 writes a segment for each.
fn upsert(db: &mut Db, table: &str, columns: &[&str], rows: Vec<Value>) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let source = if db.is_postgres() { "json_array_elements(CAST(? AS json))" } else { "json_each(?)" };
    let values: Vec<String> = (1..=columns.len()).map(|place| format!("value ->> {place}")).collect();
    let changes: Vec<String> = columns.iter().map(|column| format!("{column} = excluded.{column}")).collect();
    let (columns, values, changes) = (columns.join(", "), values.join(", "), changes.join(", "));
    let text = format!(
        "INSERT INTO {table} (id, {columns}) SELECT CAST(value ->> 0 AS BIGINT), {values} FROM {source} WHERE TRUE \
         ON CONFLICT (id) DO UPDATE SET {changes}"
    );
    Sql::new(text).bind(&Value::Array(rows).to_string()).execute(db)?;
    Ok(())
}
