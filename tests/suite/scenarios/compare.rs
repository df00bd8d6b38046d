//! What `expect` sees, and how it compares.

use serde_json::{Map, Value, json};
use tenure::lifecycle::{Action, Scope};

use super::script::with_nulls;

/// Only a whole one of these may be absent.
const MAY_LACK_MEMBERS: &[&str] = &["line.", "invoice.", "entry.", "order.", "approval."];

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

pub fn by_position(list: &Value) -> Value {
    let numbered = (1..).zip(items(list)).map(|(position, item): (i32, _)| (position.to_string(), item.clone()));
    numbered.chain([("last".to_owned(), json!(items(list).last()))]).collect()
}

/// The current entry's fields, with those that `expect` adds.
pub fn view(state: &Value, answer: &Value, entitlements: &Value) -> Value {
    let each = |list: &Value, name: &str| -> Value { items(list).iter().map(|item| item[name].clone()).collect() };
    let pairs = |list: &Value, first: &str, between: &str, second: &str| -> Value {
        items(list).iter().map(|item| format!("{}{between}{}", text(&item[first]), text(&item[second]))).collect()
    };
    let mut view = state["entry"].clone();
    view["line"] = items(&state["entry"]["lines"]).iter().map(|line| (text(&line["key"]), line.clone())).collect();
    for (name, list) in [("invoice", "invoices"), ("entry", "chain"), ("order", "orders"), ("approval", "approvals")] {
        view[name] = by_position(&state[list]);
    }
    view["totals"] = each(&state["invoices"], "total");
    view["emails"] = each(&state["emails"], "kind");
    view["chain"] = each(&state["chain"], "created_from");
    view["orders"] = pairs(&state["orders"], "type", ":", "state");
    view["problems"] = each(&answer["problems"], "code");
    view["upcoming"] = pairs(&answer["upcoming"], "date", " ", "total");
    view["entitlements"] = pairs(entitlements, "product", " ", "quantity");
    view
}

pub fn adds_up(invoice: &Value) -> bool {
    let units = |amount: &Value| text(amount).replace('.', "").parse::<i128>().unwrap();
    let subtotal: i128 = items(&invoice["items"]).iter().map(|item| units(&item["amount"])).sum();
    subtotal == units(&invoice["subtotal"]) && subtotal + units(&invoice["tax"]) == units(&invoice["total"])
}

/// Each way in which `got` differs from the part of it that `wanted` names.
pub fn differences(wanted: &Value, got: &Value, path: &str) -> Vec<String> {
    match (wanted, got) {
        (Value::Object(wanted), Value::Object(got)) => {
            wanted.iter().flat_map(|(name, wanted)| field_differences(name, wanted, got, path)).collect()
        }
        (Value::Array(wanted), Value::Array(got))
            if wanted.len() == got.len() && wanted.iter().any(Value::is_object) =>
        {
            let pairs = (1..).zip(wanted.iter().zip(got));
            pairs
                .flat_map(|(position, (wanted, got))| differences(wanted, got, &format!("{path}{position}.")))
                .collect()
        }
        _ if with_nulls(wanted) == *got => Vec::new(),
        _ => vec![format!("{}: wanted {wanted}, got {got}", path.trim_end_matches('.'))],
    }
}

fn field_differences(name: &str, wanted: &Value, holder: &Map<String, Value>, path: &str) -> Vec<String> {
    let sorted = |list: &Value| {
        let mut words: Vec<_> = items(list).iter().map(text).collect();
        words.sort();
        json!(words)
    };
    let (got, within) = (holder.get(name), format!("{path}{name}."));
    match name {
        "can" | "cannot" => items(wanted).iter().filter_map(|action| misjudged(name, action, holder, path)).collect(),
        _ if got.is_none() && !MAY_LACK_MEMBERS.contains(&path) => vec![format!("{path}{name}: no such field")],
        "actions" | "problems" | "entitlements" => differences(&sorted(wanted), &sorted(&holder[name]), &within),
        _ => differences(wanted, got.unwrap_or(&Value::Null), &within),
    }
}

fn misjudged(claim: &str, action: &Value, holder: &Map<String, Value>, path: &str) -> Option<String> {
    let scope = match path.split('.').next() {
        Some("") => Some(Scope::Subscription),
        Some("line") => Some(Scope::Line),
        Some("invoice") => Some(Scope::Invoice),
        _ => None,
    };
    if !text(action).parse::<Action>().is_ok_and(|action| Some(action.scope()) == scope) {
        return Some(format!("{path}{claim}: no such action here: {action}"));
    }
    let actions = &holder["actions"];
    (items(actions).contains(action) != (claim == "can"))
        .then(|| format!("{path}{claim} {action}, but actions are {actions}"))
}
