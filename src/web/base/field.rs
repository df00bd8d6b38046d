//! One control of a form: `{{ form.field("email", "Email").kind("email").required() }}`.

use askama::{Template, filters::HtmlSafe};

use super::Form;

#[derive(Template)]
#[template(path = "field.html")]
pub struct Field<'a> {
    form: &'a Form,
    id: String,
    name: String,
    label: String,
    kind: &'static str,
    hint: String,
    options: Vec<(String, String)>,
    attributes: Vec<(&'static str, String)>,
}

impl HtmlSafe for Field<'_> {}

impl<'a> Field<'a> {
    pub(super) fn new(form: &'a Form, name: String, label: String) -> Self {
        let (id, hint) = (format!("field-{name}"), String::new());
        Self { form, id, name, label, kind: "text", hint, options: Vec::new(), attributes: Vec::new() }
    }

    /// An input's type, or `textarea`. A ticked `checkbox` sends `true`; a `password` is never shown again.
    pub fn kind(self, kind: &'static str) -> Self {
        Self { kind, ..self }
    }

    /// Makes it a select, of values and their labels.
    pub fn options(mut self, options: &[(impl ToString, impl ToString)]) -> Self {
        self.options.extend(options.iter().map(|(value, label)| (value.to_string(), label.to_string())));
        self.kind("select")
    }

    /// Gives a select an empty first option.
    pub fn blank(mut self, label: &str) -> Self {
        self.options.insert(0, (String::new(), label.to_owned()));
        self
    }

    pub fn hint(self, hint: impl ToString) -> Self {
        Self { hint: hint.to_string(), ..self }
    }

    /// For a page that has two fields of one name.
    pub fn id(self, id: impl ToString) -> Self {
        Self { id: id.to_string(), ..self }
    }

    pub fn attr(mut self, name: &'static str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn required(self) -> Self {
        self.attr("required", "")
    }

    fn value(&self) -> &str {
        if self.kind == "password" { "" } else { self.form.raw(&self.name) }
    }

    fn is_chosen(&self, option: &str) -> bool {
        self.form.get(&self.name) == option
    }

    fn error(&self) -> Option<&str> {
        self.form.error(&self.name)
    }
}
