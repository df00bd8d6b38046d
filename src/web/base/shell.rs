//! The parts of `base.html` that are the same on every page. As templates of their own they are compiled once.

use askama::Template;

use super::Visit;

#[derive(Template)]
#[template(path = "shell/sidebar.html")]
pub struct Sidebar<'a> {
    visit: &'a Visit,
}

#[derive(Template)]
#[template(path = "shell/banners.html")]
pub struct Banners<'a> {
    visit: &'a Visit,
}

impl Visit {
    pub fn sidebar(&self) -> Sidebar<'_> {
        Sidebar { visit: self }
    }

    pub fn banners(&self) -> Banners<'_> {
        Banners { visit: self }
    }
}
