//! What changed in a document, in words for the audit log.

use serde_json::Value;

use crate::words::label;

/// `None` if nothing did. `before` is null for something new.
pub fn between(before: &Value, after: &Value, personal: &[&str]) -> Option<String> {
    let fields = after.as_object()?.iter().filter(|(field, _)| *field != "code");
    let changes: Vec<String> = fields
        .filter(|(field, value)| if before.is_null() { !is_blank(value) } else { before[field] != **value })
        .map(|(field, value)| match (personal.contains(&field.as_str()), before.is_null()) {
            (true, true) => format!("{} given", label(field)),
            (true, false) => format!("{} changed", label(field)),
            (false, true) => format!("{}: {}", label(field), show(value)),
            (false, false) => change(field, &before[field], value),
        })
        .collect();
    (!changes.is_empty()).then(|| changes.join("; "))
}

/// Of a list of prices or seasons, only those that went and came.
fn change(field: &str, before: &Value, after: &Value) -> String {
    let only_in = |these: &[Value], those: &[Value]| -> Value {
        these.iter().filter(|item| !those.contains(item)).cloned().collect()
    };
    match (before, after) {
        (Value::Array(old), Value::Array(new)) if old.iter().chain(new).all(Value::is_object) => {
            match (only_in(old, new), only_in(new, old)) {
                (gone, come) if gone == come => format!("{} reordered", label(field)),
                (gone, come) => format!("{}: {} → {}", label(field), show(&gone), show(&come)),
            }
        }
        _ => format!("{}: {} → {}", label(field), show(before), show(after)),
    }
}

fn is_blank(value: &Value) -> bool {
    matches!(value, Value::Null | Value::Bool(false)) || value.as_array().is_some_and(Vec::is_empty)
}

fn show(value: &Value) -> String {
    match value {
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
        _ if is_blank(value) => "none".to_owned(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(show).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => {
            let set = fields.iter().filter(|(_, value)| !is_blank(value));
            let words = set.map(|(name, value)| if value.is_boolean() { format!("({name})") } else { show(value) });
            words.collect::<Vec<_>>().join(" ")
        }
        _ => value.to_string(),
    }
}
