//! Reads the scenario files.

use std::{fs, path::Path};

use serde_json::{Map, Value, json};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scenarios");

pub struct Scenario {
    pub file: String,
    pub title: String,
    /// Each with its line number.
    pub steps: Vec<(usize, String)>,
}

pub fn steps(file: &str) -> Vec<(usize, String)> {
    let text = fs::read_to_string(Path::new(FOLDER).join(file)).unwrap();
    let lines = (1..).zip(text.lines().map(|line| line.trim().to_owned()));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).collect()
}

pub fn all() -> Vec<Scenario> {
    let names = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut files: Vec<_> = names.filter(|name| name.ends_with(".txt")).collect();
    files.sort();
    let mut scenarios: Vec<Scenario> = Vec::new();
    for file in files {
        for (line, text) in steps(&file) {
            if let Some(title) = text.strip_prefix("scenario ") {
                scenarios.push(Scenario { file: file.clone(), title: title.to_owned(), steps: Vec::new() });
            } else {
                let scenario = scenarios.last_mut().filter(|scenario| scenario.file == file);
                scenario
                    .unwrap_or_else(|| panic!("{file}:{line}: a step before any scenario"))
                    .steps
                    .push((line, text));
            }
        }
    }
    scenarios
}

/// A step's leading words, and its fields.
pub fn parse(step: &str) -> (Vec<&str>, Map<String, Value>) {
    let Some((head, _)) = step.split_once('=') else { return (step.split_whitespace().collect(), Map::new()) };
    let (words, fields) = step.split_at(head.trim_end().rfind(' ').unwrap_or(0));
    let table: toml::Table = format!("fields = {{{fields}}}").parse().unwrap();
    (words.split_whitespace().collect(), to_json(&table["fields"]).as_object().unwrap().clone())
}

fn to_json(value: &toml::Value) -> Value {
    match value {
        toml::Value::Datetime(date) => json!(date.to_string()),
        toml::Value::Array(items) => items.iter().map(to_json).collect(),
        toml::Value::Table(fields) => fields.iter().map(|(name, field)| (name.clone(), to_json(field))).collect(),
        plain => json!(plain),
    }
}

/// TOML has no null, so "" stands for it.
pub fn with_nulls(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(with_nulls).collect(),
        Value::Object(fields) => fields.iter().map(|(name, field)| (name.clone(), with_nulls(field))).collect(),
        _ if value == "" => Value::Null,
        _ => value.clone(),
    }
}
