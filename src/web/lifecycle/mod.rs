//! `/subscriptions/{number}/lifecycle`: a whole chain over time.

mod band;
mod coming;
mod entries;
mod events;
mod spells;
mod then;

use actix_web::web::Path;
use askama::Template;

use super::{Form, Page, Visit, render_form, typed};
use crate::{
    actor::Role,
    calendar::{Date, show},
    error::Result,
    http::Routes,
    ids::{ChainId, EntryId, SubscriptionNumber},
    lifecycle::{Chain, Context, Entry, Snapshot},
    refusal::Refusal,
    service::{self, as_of::AsOf},
    store::{
        Db, addresses,
        chains::{self, Page as Part},
        history,
    },
    wording,
};

pub fn routes(routes: &mut Routes) {
    routes.get("/subscriptions/{number}/lifecycle", Role::Viewer, show_lifecycle);
}

/// A chain with all of its orders and dated states.
struct Story<'a> {
    chain: &'a Chain,
    ctx: Context<'a>,
    states: Vec<(ChainId, EntryId, Date, Snapshot)>,
}

impl Story<'_> {
    fn states_of(&self, entry: &Entry) -> impl DoubleEndedIterator<Item = (Date, &Snapshot)> {
        self.states.iter().filter(|state| state.1 == entry.id).map(|state| (state.2, &state.3))
    }

    /// The day that it began or was to begin, or else the day that it was drafted.
    fn first_day(&self, entry: &Entry) -> Date {
        entry.valid_from().or(self.states_of(entry).next().map(|(day, _)| day)).unwrap_or(self.ctx.today)
    }
}

#[derive(Template)]
#[template(path = "lifecycle/page.html")]
struct LifecyclePage {
    visit: Visit,
    form: Form,
    number: SubscriptionNumber,
    customer_code: String,
    customer_name: String,
    lede: String,
    band: band::Band,
    then: then::Then,
    entries: Vec<entries::Card>,
    /// The addresses of the earlier and the latest events, where there are too many for one page.
    earlier: Option<String>,
    latest: Option<String>,
}

async fn show_lifecycle(visit: Visit, number: Path<String>, form: Form) -> Page {
    let page = visit.app.clone().read(move |db| LifecyclePage::load(db, visit, &number, form)).await?;
    render_form(&page, &page.form)
}

impl LifecyclePage {
    fn load(db: &mut Db, visit: Visit, number: &str, mut form: Form) -> Result<Self> {
        let (id, asked) = addresses::subscription(db, number)?;
        let mut reading = service::read(&visit.app, db, id)?;
        reading.chain.orders = chains::orders(db, id, Part::ALL)?;
        let (chain, ctx) = (&reading.chain, reading.ctx());
        let story = Story { chain, ctx, states: history::states(db, &[id])? };
        let then = match as_of(db, &story, &form) {
            Ok(then) => then,
            Err(error) => {
                form = form.refused(error)?;
                AsOf::load(db, chain, ("as_of", ctx.today), ctx.today)?
            }
        };
        let number = chain.entry(asked).and_then(|entry| entry.number).unwrap_or_default();
        let path = format!("/subscriptions/{number}/lifecycle");
        let events = events::Events::load(db, &visit, &story, form.parsed("before", "the number of an event")?)?;
        let (spells, coming) = (spells::of(&story), coming::of(&story));
        let customer = ctx.customer(chain.current().customer);
        Ok(Self {
            customer_code: customer.code.clone(),
            customer_name: customer.name.clone(),
            lede: lede(&story, &spells),
            band: band::Band::draw(&story, &spells, &coming, then.day),
            earlier: events.earlier.map(|sequence| form.with("before", sequence).link(&path)),
            latest: form.has("before").then(|| form.with("before", "").link(&path)),
            entries: entries::cards(&story, events, &coming, then.current().map(|(entry, _)| entry.id)),
            then: then::Then::of(&story, &then),
            number,
            visit,
            form,
        })
    }

    fn as_of_value(&self) -> String {
        if self.form.refusals.is_empty() { self.then.day.to_string() } else { self.form.get("as_of").to_owned() }
    }
}

fn as_of<'a>(db: &mut Db, story: &Story<'a>, form: &Form) -> Result<AsOf<'a>> {
    let day = form.optional("as_of").map(typed::date).transpose().map_err(|why| Refusal::invalid("as_of", why))?;
    AsOf::load(db, story.chain, ("as_of", day.unwrap_or(story.ctx.today)), story.ctx.today)
}

/// What follows the customer's name.
fn lede(story: &Story, spells: &[spells::Spell]) -> String {
    let (count, first) = (story.chain.entries.len(), story.first_day(&story.chain.entries[0]));
    let entries = if count == 1 { "one entry".to_owned() } else { format!("{count} entries") };
    let start = match story.chain.entries.iter().any(|entry| entry.began_on.is_some()) {
        true => format!("has had {entries} since {}", show(first)),
        false => format!("has {entries}, which has not begun"),
    };
    let tally = |kind: &spells::Kind| match (spells.iter().filter(|spell| spell.kind == *kind).count(), kind.noun()?) {
        (0, _) => None,
        (1, noun) => Some(format!("one {noun}")),
        (count, noun) => Some(wording::count(count as i64, noun)),
    };
    match &spells::Kind::ALL.iter().filter_map(tally).collect::<Vec<_>>()[..] {
        [] => format!("{start}."),
        [only] => format!("{start}, with {only}."),
        [most @ .., last] => format!("{start}, with {} and {last}.", most.join(", ")),
    }
}
