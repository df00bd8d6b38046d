use askama::Template;

use crate::{
    catalog::Customer,
    ids::CustomerId,
    store::customers,
    web::{Form, Page, Visit, catalog::FirstSteps, render},
};

const ROWS: usize = 50;

#[derive(Template)]
#[template(path = "customers/list.html")]
struct ListPage<'a> {
    visit: &'a Visit,
    query: &'a Form,
    customers: Vec<Customer>,
    first_steps: FirstSteps,
    has_more: bool,
}

impl ListPage<'_> {
    fn newest(&self) -> Option<&str> {
        self.query.has("before").then_some("/customers")
    }

    fn next(&self) -> Option<String> {
        self.customers.last().filter(|_| self.has_more).map(|last| format!("/customers?before={}", last.id.0))
    }
}

pub async fn show(visit: Visit, query: Form) -> Page {
    let before = query.parsed("before", "a page of this list")?.map(CustomerId);
    let (text, role, fetch) = (query.get("q").to_owned(), visit.user.role, ROWS as i64 + 1);
    let (mut customers, first_steps) = visit
        .app
        .read(move |db| {
            let found = if text.is_empty() {
                customers::newest(db, before, fetch)?
            } else {
                customers::matching(db, &text, fetch)?
            };
            Ok((found, FirstSteps::load(db, role)?))
        })
        .await?;
    let has_more = customers.len() > ROWS;
    customers.truncate(ROWS);
    render(&ListPage { visit: &visit, query: &query, customers, first_steps, has_more })
}
