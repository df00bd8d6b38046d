//! A subscription's page, and the pages that hold the rest of its long lists.

mod coming;
mod facts;
mod lede;
mod lines;
mod lists;
mod notes;
mod page;
mod past;

pub use page::SubscriptionPage;

use actix_web::web::Path;

use super::{Page, Visit, render};
use crate::{
    actor::Role,
    catalog::Customer,
    error::Result,
    http::Routes,
    ids::{ChainId, EntryId},
    lifecycle::{Chain, Context, Entry},
    money::Money,
    service::{self, Reading},
    store::{Db, addresses},
};

pub fn routes(routes: &mut Routes) {
    routes.get("/subscriptions/{number}", Role::Viewer, show);
    lists::routes(routes);
    notes::routes(routes);
}

async fn show(visit: Visit, number: Path<String>) -> Page {
    let app = visit.app.clone();
    render(&app.read(move |db| SubscriptionPage::load(db, visit, &number)).await?)
}

/// `/subscriptions/S-100001`.
pub fn address(entry: &Entry) -> String {
    format!("/subscriptions/{}", number(entry))
}

/// Empty for an entry that a dry run made.
pub fn number(entry: &Entry) -> String {
    entry.number.map(|number| number.to_string()).unwrap_or_default()
}

/// One entry, with all that the rules need in order to answer for it.
struct Record {
    id: ChainId,
    entry: EntryId,
    reading: Reading,
}

impl Record {
    fn load(db: &mut Db, visit: &Visit, number: &str) -> Result<Self> {
        let (id, entry) = addresses::subscription(db, number)?;
        Ok(Self { id, entry, reading: service::read(&visit.app, db, id)? })
    }

    fn chain(&self) -> &Chain {
        &self.reading.chain
    }

    fn ctx(&self) -> Context<'_> {
        self.reading.ctx()
    }

    fn entry(&self) -> &Entry {
        self.chain().entry(self.entry).unwrap_or(self.chain().current())
    }

    fn customer(&self) -> &Customer {
        self.ctx().customer(self.entry().customer)
    }

    fn money(&self, amount: Money) -> String {
        self.chain().currency.show(amount)
    }
}
