//! What has gone wrong with Tenure's own work, or soon will.

use super::worklist::{Item, Worklist};
use crate::{
    catalog::Catalog,
    error::Result,
    service::{mail, webhooks},
    store::{
        Db, failures, jobs,
        mail::{
            outbox::{self, MailState},
            server::outage,
        },
        today::work::{self, MOST_COUNTED},
    },
    web::Visit,
    wording, words,
};

pub fn all(db: &mut Db, visit: &Visit, catalog: &Catalog, most: usize) -> Result<Vec<Worklist>> {
    let list = |name, icon, title, mut items: Vec<Item>| {
        let count = items.len() as i64;
        items.truncate(most);
        Worklist::new(name, icon, title, count, items)
    };
    let mut lists = Vec::new();
    if visit.is_agent() {
        lists.push(list("clock", "trouble", "Work that failed", failed_work(db, visit)?));
        lists.push(
            list("emails", "trouble", "Email that is not getting through", emails(db, visit)?).at_home("/emails"),
        );
    }
    if visit.is_admin() {
        lists.push(list("webhooks", "trouble", "Webhooks that fail", failing_webhooks(db)?));
        lists.push(list("seasons", "calendar", "Seasons running out", seasons(visit, catalog)));
    }
    Ok(lists)
}

/// The cause may name the server's insides, so only an admin reads it.
fn cause(visit: &Visit, error: &str, attempts: i32) -> String {
    let tries = format!("Failed {}", wording::count(attempts.into(), "time"));
    if visit.is_admin() { format!("{tries}: {error}") } else { format!("{tries}. An admin can see why.") }
}

fn failed_work(db: &mut Db, visit: &Visit) -> Result<Vec<Item>> {
    let retry = |address: String| visit.is_admin().then_some((address, "Try again"));
    let due = failures::list(db, MOST_COUNTED)?.into_iter().map(|failure| Item {
        title: "Due work".to_owned(),
        reference: failure.subscription.map(|number| number.to_string()).unwrap_or_default(),
        detail: cause(visit, &failure.error, failure.attempts),
        aside: format!("Next try {}", visit.time(&failure.retry_at)),
        link: failure.subscription.map(|number| (format!("/subscriptions/{number}"), "Open")),
        post: retry("/today/due-work/retry".to_owned()),
        ..Item::default()
    });
    let mut items: Vec<Item> = due.collect();
    let troubled = jobs::in_trouble(db, MOST_COUNTED)?;
    let numbers = work::latest_entries(db, troubled.iter().filter_map(|job| job.chain))?;
    items.extend(troubled.into_iter().map(|job| {
        let number = job.chain.and_then(|chain| numbers.get(&chain));
        Item {
            title: words::label(&job.kind),
            reference: number.map(ToString::to_string).unwrap_or_default(),
            detail: cause(visit, job.error.as_deref().unwrap_or_default(), job.attempts),
            aside: job.run_at.map_or("Given up".to_owned(), |at| format!("Next try {}", visit.time(&at))),
            link: number.map(|number| (format!("/subscriptions/{number}"), "Open")),
            post: retry(format!("/today/jobs/{}/retry", job.id)),
            ..Item::default()
        }
    }));
    Ok(items)
}

fn emails(db: &mut Db, visit: &Visit) -> Result<Vec<Item>> {
    let delay = |detail, aside| Item {
        title: "All email is delayed".to_owned(),
        detail,
        aside,
        link: Some(("/emails?state=waiting".to_owned(), "Open")),
        ..Item::default()
    };
    let mut items = Vec::from_iter(match mail::server(&visit.app, &visit.installation) {
        Ok(_) => outage(db)?.map(|outage| delay(outage.problem, format!("Since {}", visit.time(&outage.since)))),
        Err(off) => outbox::any_due(db)?.then(|| delay(off.detail, String::new())),
    });
    items.extend(outbox::list(db, Some(MailState::Failed), None, MOST_COUNTED)?.into_iter().map(|queued| Item {
        title: queued.mail.topic.name(),
        reference: queued.mail.to,
        detail: queued.problem.unwrap_or_default(),
        link: Some((format!("/emails/{}", queued.id), "Open")),
        ..Item::default()
    }));
    Ok(items)
}

fn failing_webhooks(db: &mut Db) -> Result<Vec<Item>> {
    let failing = webhooks::health(db)?.into_iter().filter_map(|health| {
        Some(Item {
            title: health.endpoint.fields.origin(),
            detail: health.problem?,
            aside: match (health.endpoint.fields.enabled, health.failed) {
                (false, _) => "Disabled",
                (true, 0) => "Being retried",
                (true, _) => "Given up",
            }
            .to_owned(),
            link: Some((format!("/settings/webhooks/{}", health.endpoint.id), "Open")),
            ..Item::default()
        })
    });
    Ok(failing.collect())
}

fn seasons(visit: &Visit, catalog: &Catalog) -> Vec<Item> {
    let warned = catalog.season_sets.iter().filter_map(|(code, set)| {
        Some(Item {
            title: set.name.clone(),
            detail: words::label(&set.warning(visit.today)?),
            link: Some((format!("/catalog/season-sets/{code}"), "Add one")),
            ..Item::default()
        })
    });
    warned.collect()
}
