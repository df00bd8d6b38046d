//! The side of the page: terms that end soon, and what has just happened.

use askama::{Template, filters::HtmlSafe};

use crate::{
    calendar::{Date, add_days},
    error::Result,
    store::{
        Db,
        lists::{
            Criteria, Window,
            subscription_rows::{self, SubscriptionRow},
            subscriptions::{self, SORTS},
        },
        today::activity::{self, Activity},
    },
    web::{Form, Visit, subscription_list},
    wording::{self, EventFacts},
};

const TERMS_SHOWN: usize = 5;
const EVENTS_SHOWN: usize = 6;

#[derive(Template)]
#[template(path = "today/side.html")]
pub struct Side {
    terms: Vec<SubscriptionRow>,
    all_terms: String,
    activity: Vec<Happening>,
}

impl HtmlSafe for Side {}

struct Happening {
    /// A name and its initials; `None` for the clock and the gateway.
    actor: Option<(String, String)>,
    sentence: String,
    about: String,
    address: String,
    date: Date,
    when: String,
}

impl Side {
    pub fn load(db: &mut Db, visit: &Visit) -> Result<Self> {
        let query = Form::default().with("family", "in_service").with("end_from", visit.today);
        let query = query.with("end_to", add_days(visit.today, 30));
        let criteria = Criteria(&query.fields);
        let ending = subscriptions::select(db, criteria)?.selection;
        let first = ending.slice(db, criteria.order(&SORTS)?, &Window::after(None, TERMS_SHOWN))?;
        Ok(Self {
            terms: subscription_rows::rows(db, &first.ids)?,
            all_terms: subscription_list::LIST.link(&query),
            activity: activity::latest(db, EVENTS_SHOWN)?.into_iter().map(|event| happening(visit, event)).collect(),
        })
    }
}

fn last_day(row: &SubscriptionRow) -> Date {
    add_days(row.end_date.unwrap_or_default(), -1)
}

fn happening(visit: &Visit, event: Activity) -> Happening {
    let facts = EventFacts {
        order: None,
        invoice: event.invoice,
        amount: event.amount.map(|amount| event.currency.show(amount.abs())),
    };
    Happening {
        actor: event.actor.map(|name| (name.clone(), wording::initials(&name))),
        sentence: wording::event_sentence(event.kind, &facts),
        about: event
            .order
            .iter()
            .fold(format!("{} · {}", event.customer, event.subscription), |about, order| format!("{about} · {order}")),
        address: format!("/subscriptions/{}/lifecycle#event-{}", event.subscription, event.sequence),
        date: event.date,
        when: match event.date == visit.today {
            true => visit.installation.local(event.recorded_at).format("%H:%M").to_string(),
            false => event.date.format("%-d %b").to_string(),
        },
    }
}
