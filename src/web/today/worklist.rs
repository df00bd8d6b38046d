//! One kind of thing that waits, as Today shows it.

use crate::{
    store::today::work::{MOST_COUNTED, Subject},
    wording::Badge,
};

pub const FIRST_FEW: usize = 4;

pub struct Worklist {
    /// Its id in the page, and the value of `list` that shows more of it.
    pub name: &'static str,
    pub icon: &'static str,
    pub title: &'static str,
    pub count: i64,
    /// The page that lists them all, if there is one.
    pub home: Option<&'static str>,
    pub items: Vec<Item>,
}

impl Worklist {
    pub fn new(name: &'static str, icon: &'static str, title: &'static str, count: i64, items: Vec<Item>) -> Self {
        Self { name, icon, title, count, home: None, items }
    }

    pub fn at_home(self, address: &'static str) -> Self {
        Self { home: Some(address), ..self }
    }

    pub fn is_capped(&self) -> bool {
        self.count >= MOST_COUNTED
    }

    pub fn known_count(&self) -> i64 {
        self.count.min(MOST_COUNTED - 1)
    }

    pub fn more(&self) -> Option<String> {
        let own = || {
            (self.count > self.items.len() as i64 && self.items.len() <= FIRST_FEW)
                .then(|| format!("/?list={}", self.name))
        };
        self.home.map(str::to_owned).or_else(own)
    }
}

#[derive(Default)]
pub struct Item {
    pub title: String,
    pub reference: String,
    pub detail: String,
    pub badge: Option<Badge>,
    pub amount: Option<String>,
    pub tone: &'static str,
    pub aside: String,
    /// Where it is resolved, and the word on the button that leads there.
    pub link: Option<(String, &'static str)>,
    /// What is posted to deal with it on the spot, and the words on that button.
    pub post: Option<(String, &'static str)>,
}

impl Item {
    pub fn about(subject: &Subject) -> Self {
        let link = Some((format!("/subscriptions/{}", subject.number), "Open"));
        Self { title: subject.customer.clone(), reference: subject.number.to_string(), link, ..Self::default() }
    }
}
