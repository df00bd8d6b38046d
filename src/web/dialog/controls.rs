//! The shape of a dialog's form, apart from what is typed into it.

use askama::Template;

use crate::web::Form;

#[derive(Debug)]
pub enum Control {
    Input(Input),
    Radios(Radios),
    Hidden(String),
    /// A label, a value, and why it cannot change.
    Locked(&'static str, String, &'static str),
    /// A sentence, and the name and address of the way on.
    Lead(&'static str, &'static str, &'static str),
    /// Links that open the dialog for something else: a name, an address, and whether it is this one.
    Tabs(Vec<(String, String, bool)>),
    /// Groups that show, and count, only while a choice that opens them is made.
    Reveal(Radios, Vec<Vec<Control>>),
    Group {
        legend: String,
        hint: String,
        look: &'static str,
        controls: Vec<Control>,
    },
    Fold(&'static str, Vec<Control>),
}

#[derive(Debug, Default)]
pub struct Input {
    pub name: String,
    pub label: String,
    kind: &'static str,
    hint: String,
    options: Vec<(String, String)>,
    attributes: Vec<(&'static str, String)>,
}

impl Input {
    pub fn new(kind: &'static str, name: impl ToString, label: impl ToString) -> Self {
        Self { kind, name: name.to_string(), label: label.to_string(), ..Self::default() }
    }

    pub fn text(name: impl ToString, label: impl ToString) -> Self {
        Self::new("text", name, label)
    }

    /// Not `type="number"`, which would refuse `1.200,50` or `€30`.
    pub fn number(name: impl ToString, label: impl ToString) -> Self {
        Self::text(name, label).attr("inputmode", "decimal")
    }

    pub fn select(name: &str, label: &str, options: impl IntoIterator<Item = (String, String)>) -> Self {
        Self { options: options.into_iter().collect(), ..Self::new("select", name, label) }
    }

    pub fn hint(self, hint: impl ToString) -> Self {
        Self { hint: hint.to_string(), ..self }
    }

    pub fn placeholder(self, text: impl ToString) -> Self {
        self.attr("placeholder", text)
    }

    pub fn attr(mut self, name: &'static str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    fn render(&self, form: &Form) -> askama::Result<String> {
        let id: String = self.name.bytes().map(id_character).collect();
        let field = form.field(&self.name, &self.label).id(format!("dialog-{id}")).hint(&self.hint).kind(self.kind);
        let field = if self.kind == "select" { field.options(&self.options) } else { field };
        self.attributes.iter().fold(field, |field, (name, value)| field.attr(name, value)).render()
    }
}

/// A name may hold an attribute's, which is anyone's text.
fn id_character(byte: u8) -> String {
    if byte.is_ascii_alphanumeric() || byte == b'_' { char::from(byte).into() } else { format!("-{byte:x}") }
}

#[derive(Debug)]
pub struct Radios {
    pub name: &'static str,
    pub label: &'static str,
    pub hint: String,
    pub is_segmented: bool,
    pub choices: Vec<Choice>,
}

impl Radios {
    pub fn cards(name: &'static str, label: &'static str, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self { name, label, hint: String::new(), is_segmented: false, choices: choices.into_iter().collect() }
    }

    pub fn segments(name: &'static str, label: &'static str, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self { is_segmented: true, ..Self::cards(name, label, choices) }
    }

    pub fn hint(self, hint: impl ToString) -> Self {
        Self { hint: hint.to_string(), ..self }
    }
}

#[derive(Debug, Default)]
pub struct Choice {
    pub value: String,
    pub label: String,
    pub detail: String,
    pub amount: String,
    /// The numbers of the groups that it reveals, from 1: `"1 2"`.
    pub opens: &'static str,
}

impl Choice {
    pub fn new(value: impl ToString, label: impl ToString) -> Self {
        Self { value: value.to_string(), label: label.to_string(), ..Self::default() }
    }

    pub fn detail(self, detail: impl ToString) -> Self {
        Self { detail: detail.to_string(), ..self }
    }

    pub fn opens(self, opens: &'static str) -> Self {
        Self { opens, ..self }
    }
}

#[derive(Template)]
#[template(path = "dialog/control.html")]
struct ControlView<'a> {
    control: &'a Control,
    form: &'a Form,
}

pub fn render(controls: &[Control], form: &Form) -> askama::Result<String> {
    controls.iter().map(|control| ControlView { control, form }.render()).collect()
}

/// Whether anything in it was typed or refused, which a closed fold would hide.
fn needs_seeing(controls: &[Control], form: &Form) -> bool {
    super::sheet::named(controls, None)
        .iter()
        .any(|field| form.error(field.name).is_some() || (field.is_typed && form.has(field.name)))
}
