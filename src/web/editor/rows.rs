//! A list's rows, whose fields are named `prices[0].product`.

use std::collections::BTreeSet;

use super::{Holds, Input};
use crate::web::Form;

/// The row and the column, if `key` is a field of `list`.
fn place<'a>(key: &'a str, list: &str) -> Option<(usize, &'a str)> {
    let (row, column) = key.strip_prefix(list)?.strip_prefix('[')?.split_once("].")?;
    Some((row.parse().ok()?, column))
}

/// Of a form that is tidy.
pub fn count(form: &Form, list: &str) -> usize {
    form.fields.iter().filter_map(|(key, _)| place(key, list)).map(|(row, _)| row + 1).max().unwrap_or(0)
}

/// Drops the blank rows and the removed one, and numbers the rest from 0, as the document will.
pub fn tidy(mut form: Form, input: &Input) -> Form {
    let Holds::Rows { columns, .. } = &input.holds else { return form };
    let list = input.name;
    let is_typed =
        |name: &str| columns.iter().any(|column| column.name == name && !matches!(column.holds, Holds::Flag));
    let removed = place(form.get("remove_row"), list).map(|(row, _)| row);
    let filled =
        form.fields.iter().filter(|(_, value)| !value.trim().is_empty()).filter_map(|(key, _)| place(key, list));
    let kept: BTreeSet<usize> =
        filled.filter(|&(row, column)| is_typed(column) && Some(row) != removed).map(|(row, _)| row).collect();
    let kept = Vec::from_iter(kept.into_iter().take(MOST_ROWS));
    form.fields.retain_mut(|(key, _)| {
        let Some((row, column)) = place(key, list) else { return true };
        let Ok(position) = kept.binary_search(&row) else { return false };
        *key = format!("{list}[{position}].{column}");
        true
    });
    form
}

/// More than any list may have, so a form that is cut here is still refused for its length.
const MOST_ROWS: usize = 1_000;
