//! The actions that the rules permit, as links to their dialogs, and why the others are not there.

use askama::{Template, filters::HtmlSafe};

use crate::{
    lifecycle::Action,
    refusal::Ruling,
    wording::{action_name, is_destructive},
};

#[derive(Clone)]
pub struct Button {
    pub action: Action,
    pub name: &'static str,
    pub href: String,
}

impl Button {
    pub fn is_destructive(&self) -> bool {
        is_destructive(self.action)
    }
}

#[derive(Default)]
pub struct Buttons {
    offered: Vec<Button>,
    /// Each reason once, with the actions that it stands in the way of.
    blocked: Vec<(Vec<&'static str>, String)>,
}

impl Buttons {
    /// `page` is the subscription's or the invoice's address, and `line` the key of the line that they act on.
    pub fn new(choices: Vec<(Action, Ruling)>, page: &str, line: Option<&str>) -> Self {
        let query = line.map(|key| format!("?line={key}")).unwrap_or_default();
        let mut buttons = Self::default();
        for (action, ruling) in choices {
            let name = action_name(action);
            match ruling {
                Ok(()) => {
                    buttons.offered.push(Button { action, name, href: format!("{page}/actions/{action}{query}") })
                }
                Err(refusal) => match buttons.blocked.iter_mut().find(|(_, reason)| *reason == refusal.detail) {
                    Some((names, _)) => names.push(name),
                    None => buttons.blocked.push((vec![name], refusal.detail)),
                },
            }
        }
        buttons.offered.sort_by_key(Button::is_destructive);
        buttons
    }

    /// Fills in the dialogs' fields from `query`.
    pub fn asking(mut self, query: &str) -> Self {
        self.offered.iter_mut().for_each(|button| button.href += &format!("?{query}"));
        self
    }

    pub fn get(&self, action: Action) -> Option<&Button> {
        self.offered.iter().find(|button| button.action == action)
    }

    /// The first three of `leading` that are offered as buttons of their own, and the rest under "More".
    pub fn bar(&self, leading: &[Action]) -> Bar<'_> {
        self.bar_after(None, leading)
    }

    /// The same, with `first` as the first of the three.
    pub fn bar_after<'a>(&'a self, first: Option<&'a Button>, leading: &[Action]) -> Bar<'a> {
        let leading = leading.iter().filter_map(|&action| self.get(action));
        let shown: Vec<&Button> = first.into_iter().chain(leading).take(3).collect();
        let is_left = |button: &&Button| shown.iter().all(|other| other.action != button.action);
        let rest = self.offered.iter().filter(is_left).collect();
        Bar { shown, rest, row: None }
    }

    /// All of them in one small menu, for the table row that is about `subject`.
    pub fn menu<'a>(&'a self, subject: &'a str) -> Bar<'a> {
        Bar { shown: Vec::new(), rest: self.offered.iter().collect(), row: Some(subject) }
    }

    pub fn why_not(&self) -> WhyNot<'_> {
        WhyNot { blocked: &self.blocked }
    }
}

#[derive(Template)]
#[template(path = "buttons/bar.html")]
pub struct Bar<'a> {
    shown: Vec<&'a Button>,
    rest: Vec<&'a Button>,
    row: Option<&'a str>,
}

impl HtmlSafe for Bar<'_> {}

#[derive(Template)]
#[template(path = "buttons/why_not.html")]
pub struct WhyNot<'a> {
    blocked: &'a [(Vec<&'static str>, String)],
}

impl HtmlSafe for WhyNot<'_> {}
