//! Approving several requests: first what each would do now, and then each one's outcome.

use askama::Template;

use super::{
    decide::{is_as_seen, result, task},
    effect::Foresight,
    item::Item,
    queue::ROWS,
};
use crate::{
    error::{Error, Result},
    ids::RequestNumber,
    lifecycle::{self, Action, Outcome, RequestState},
    refusal::{Refusal, Ruling},
    service::{self, Decision, World},
    store::{self, Db, chains, queue},
    web::{Form, Page, Visit, render},
};

#[derive(Template)]
#[template(path = "approvals/several.html")]
struct ConfirmPage {
    visit: Visit,
    /// Each with its effect, or why this user cannot approve it.
    requests: Vec<(Item, Ruling<Foresight>)>,
}

impl ConfirmPage {
    fn approvable(&self) -> usize {
        self.requests.iter().filter(|(_, foresight)| foresight.as_ref().is_ok_and(|it| it.effect.is_ok())).count()
    }
}

#[derive(Template)]
#[template(path = "approvals/outcomes.html")]
struct OutcomesPage {
    visit: Visit,
    /// Each with whether it went through, and what became of it.
    outcomes: Vec<(Item, bool, String)>,
}

impl OutcomesPage {
    fn approved(&self) -> usize {
        self.outcomes.iter().filter(|(_, went_through, _)| *went_through).count()
    }
}

fn ticked(db: &mut Db, form: &Form) -> Result<Vec<queue::Queued>> {
    let numbers: Vec<RequestNumber> = form.all("id").into_iter().filter_map(|id| id.parse().ok()).collect();
    if numbers.len() > ROWS {
        return Err(Refusal::unfit(format!("Approve {ROWS} at a time at most.")).into());
    }
    queue::by_numbers(db, &numbers)
}

pub async fn show(visit: Visit, query: Form) -> Page {
    render(&visit.app.clone().read(move |db| foresee(db, visit, &query)).await?)
}

fn foresee(db: &mut Db, visit: Visit, query: &Form) -> Result<ConfirmPage> {
    let rows = ticked(db, query)?;
    let chains = chains::load(db, &rows.iter().map(|row| row.chain).collect::<Vec<_>>())?;
    let world = World::load(&visit.app, db, &chains.iter().collect::<Vec<_>>())?;
    let foresight = |row: &queue::Queued| {
        let chain = chains.iter().find(|chain| chain.id == Some(row.chain));
        let found = chain.and_then(|chain| Some((chain, chain.request(row.id)?)));
        let (chain, request) = found.ok_or_else(|| Refusal::not_allowed(format!("It is already {}.", row.state)))?;
        lifecycle::may_decide(chain, &visit.actor, request)?;
        Ok(Foresight::of(chain, world.ctx(chain), row.id))
    };
    let requests = rows.iter().map(|row| (Item::new(row, &world.catalog, visit.today), foresight(row))).collect();
    Ok(ConfirmPage { visit, requests })
}

pub async fn approve(visit: Visit, form: Form) -> Page {
    render(&visit.app.clone().write(move |db| approve_each(db, visit, &form)).await?)
}

fn approve_each(db: &mut Db, mut visit: Visit, form: &Form) -> Result<OutcomesPage> {
    let (rows, catalog) = (ticked(db, form)?, store::catalog::load(db)?);
    let tasks = rows.iter().map(|row| task(&visit.actor, (row.chain, row.id), Action::Approve, form.get("comment")));
    let guard = |decision: &Decision| {
        let number = decided(decision.outcome).and_then(|request| request.number).unwrap_or_default();
        is_as_seen(decision, form.get(&format!("seen.{number}")))
    };
    let done = service::execute(&visit.app, db, &tasks.collect::<Vec<_>>(), Some(&guard))?;
    let mut outcomes = Vec::new();
    for (row, outcome) in rows.iter().zip(done) {
        let (went_through, words) = match outcome.as_ref().map(decided) {
            Ok(Some(request)) => (request.state != RequestState::Failed, format!("It {}", result(request))),
            Err(Error::Refused(refusal)) => (false, refusal.detail.clone()),
            other => {
                tracing::error!(request = %row.number, error = ?other.err(), "could not approve");
                (false, "Something went wrong, and nothing was changed.".to_owned())
            }
        };
        outcomes.push((Item::new(row, &catalog, visit.today), went_through, words));
    }
    visit.approvals_waiting = queue::count(db, queue::Tray::ForMe, &visit.actor)?;
    Ok(OutcomesPage { visit, outcomes })
}

fn decided(outcome: &Outcome) -> Option<&lifecycle::Request> {
    outcome.chain.request(outcome.request?)
}
