//! A dialog's controls, with what each holds until something is typed.

use super::controls::{Control, Input, Radios};
use crate::web::Form;

const OPENED_WITH: &str = "opened_with";

#[derive(Default)]
pub struct Sheet {
    pub controls: Vec<Control>,
    defaults: Form,
}

impl Sheet {
    pub fn input(&mut self, input: Input, default: impl ToString) {
        self.defaults.push(&input.name, default);
        self.controls.push(Control::Input(input));
    }

    pub fn hidden(&mut self, name: &str, value: impl ToString) {
        self.defaults.push(name, value);
        self.controls.push(Control::Hidden(name.to_owned()));
    }

    pub fn radios(&mut self, radios: Radios, default: impl ToString) {
        self.defaults.push(radios.name, default);
        self.controls.push(Control::Radios(radios));
    }

    pub fn reveal(&mut self, radios: Radios, default: &str, groups: impl IntoIterator<Item = Self>) {
        self.defaults.push(radios.name, default);
        let groups = groups.into_iter().map(|group| self.take_in(group)).collect();
        self.controls.push(Control::Reveal(radios, groups));
    }

    /// `look` is a class.
    pub fn group(&mut self, legend: impl ToString, hint: impl ToString, look: &'static str, inner: Self) {
        let controls = self.take_in(inner);
        self.controls.push(Control::Group { legend: legend.to_string(), hint: hint.to_string(), look, controls });
    }

    pub fn fold(&mut self, summary: &'static str, inner: Self) {
        let controls = self.take_in(inner);
        self.controls.push(Control::Fold(summary, controls));
    }

    /// Carries what each control held when the form was opened through every later preview.
    pub fn remember_opening(&mut self) {
        self.hidden(OPENED_WITH, serde_json::json!(self.defaults.fields));
    }

    pub fn is_untouched(form: &Form, name: &str) -> bool {
        let opening: Vec<(String, String)> = serde_json::from_str(form.raw(OPENED_WITH)).unwrap_or_default();
        let is_part = |field: &str| field.split(['.', '[']).next() == Some(name);
        let was = |field: &str| opening.iter().find(|(known, _)| known == field).map(|(_, value)| value.lines());
        let mut parts = form.fields.iter().filter(|(field, _)| is_part(field));
        parts.all(|(field, value)| was(field).is_some_and(|was| was.eq(value.lines())))
    }

    fn take_in(&mut self, inner: Self) -> Vec<Control> {
        self.defaults.fields.extend(inner.defaults.fields);
        inner.controls
    }

    /// A value for each control: the one typed, or else its default. Whatever names no control is dropped.
    pub fn fill(&self, typed: &Form) -> Form {
        let value = |default: &(String, String)| {
            typed.fields.iter().find(|(name, _)| *name == default.0).unwrap_or(default).clone()
        };
        Form { fields: self.defaults.fields.iter().map(value).collect(), refusals: Vec::new() }
    }

    /// Without the groups that are not revealed.
    pub fn in_use(&self, form: &Form) -> Form {
        let value = |field: Named| (field.name.to_owned(), form.raw(field.name).to_owned());
        Form { fields: named(&self.controls, Some(form)).into_iter().map(value).collect(), refusals: Vec::new() }
    }

    pub fn label_of(&self, name: &str) -> Option<&str> {
        named(&self.controls, None).into_iter().find(|field| field.name == name).and_then(|field| field.label)
    }
}

pub struct Named<'a> {
    pub name: &'a str,
    pub label: Option<&'a str>,
    pub is_typed: bool,
}

/// Every field, in order. With `chosen`, only those that its choices reveal.
pub fn named<'a>(controls: &'a [Control], chosen: Option<&Form>) -> Vec<Named<'a>> {
    let of_radios = |radios: &'a Radios| Named { name: radios.name, label: Some(radios.label), is_typed: false };
    let mut fields = Vec::new();
    for control in controls {
        match control {
            Control::Input(input) => {
                fields.push(Named { name: &input.name, label: Some(&input.label), is_typed: true })
            }
            Control::Hidden(name) => fields.push(Named { name, label: None, is_typed: false }),
            Control::Radios(radios) => fields.push(of_radios(radios)),
            Control::Reveal(radios, groups) => {
                fields.push(of_radios(radios));
                let is_open = |number: usize, form: &Form| {
                    let choice = radios.choices.iter().find(|choice| choice.value == form.get(radios.name));
                    choice.is_some_and(|choice| choice.opens.contains(&number.to_string()))
                };
                let open = (1..).zip(groups).filter(|(number, _)| chosen.is_none_or(|form| is_open(*number, form)));
                fields.extend(open.flat_map(|(_, group)| named(group, chosen)));
            }
            Control::Group { controls, .. } | Control::Fold(_, controls) => fields.extend(named(controls, chosen)),
            Control::Locked(..) | Control::Lead(..) | Control::Tabs(_) => {}
        }
    }
    fields
}
