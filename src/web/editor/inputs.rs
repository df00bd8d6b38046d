//! What an editor asks for.

use crate::web::{Form, base::Field};

/// Values and their labels.
pub type Options = Vec<(String, String)>;

pub struct Section {
    pub title: &'static str,
    pub note: &'static str,
    pub inputs: Vec<Input>,
}

impl Section {
    pub fn new(title: &'static str, note: &'static str, inputs: Vec<Input>) -> Self {
        Self { title, note, inputs }
    }
}

pub enum Holds {
    Text,
    Email,
    Paragraphs,
    Flag,
    Count,
    /// Empty is null, which means something else than the field's default.
    CountOrNull,
    Counts,
    Words,
    Percent,
    /// In the form's `currency`.
    Amount,
    /// The same, where there may be no currency.
    Threshold,
    FirstDay,
    /// People give a span's last day; the document has the day after.
    LastDay,
    One(Options),
    Many(Options),
    /// A list of objects, each called `noun`.
    Rows {
        noun: &'static str,
        columns: Vec<Input>,
    },
}

pub struct Input {
    pub name: &'static str,
    pub label: &'static str,
    pub holds: Holds,
    pub hint: String,
    pub required: bool,
    pub locked: bool,
    /// Shares a line with the next.
    pub is_half: bool,
}

impl Input {
    pub fn new(name: &'static str, label: &'static str, holds: Holds) -> Self {
        Self { name, label, holds, hint: String::new(), required: false, locked: false, is_half: false }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub fn required(self) -> Self {
        Self { required: true, ..self }
    }

    pub fn half(self) -> Self {
        Self { is_half: true, ..self }
    }

    /// A text that shows, and cannot be changed.
    pub fn locked(self, why: &str) -> Self {
        Self { locked: true, ..self.hint(why) }
    }

    pub(super) fn field<'a>(&self, form: &'a Form) -> Field<'a> {
        let field = self.control(form.field(self.name, self.label)).hint(&self.hint);
        match (self.locked, self.required) {
            (true, _) => field.attr("readonly", ""),
            (false, true) => field.required(),
            (false, false) => field,
        }
    }

    /// As a column of `list`. A whole row may be left blank, so the browser is not told what is required.
    pub(super) fn cell<'a>(&self, form: &'a Form, list: &str, row: &usize, takes_focus: bool) -> Field<'a> {
        let field = form.field(format!("{list}[{row}].{}", self.name), self.label);
        let field = self.control(field.id(format!("field-{list}-{row}-{}", self.name)));
        if takes_focus { field.attr("autofocus", "") } else { field }
    }

    fn control<'a>(&self, field: Field<'a>) -> Field<'a> {
        match &self.holds {
            Holds::Email => field.attr("inputmode", "email"),
            Holds::Paragraphs => field.kind("textarea").attr("rows", 3),
            Holds::Flag => field.kind("checkbox"),
            Holds::Percent | Holds::Amount | Holds::Threshold => field.attr("inputmode", "decimal"),
            Holds::FirstDay | Holds::LastDay => field.kind("date"),
            Holds::One(options) => field.options(options),
            _ => field,
        }
    }
}
