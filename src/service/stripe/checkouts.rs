//! A customer's visit to the hosted page, from a link.
//!
//! The page only reserves money. Whether to take it is decided here, with the chain locked, so a retry by the clock, a
//! second tab or a transfer that came meanwhile cannot lead to a second charge.

use chrono::TimeDelta;

use super::{
    JOBS, client,
    reports::{Progress, tell},
};
use crate::{
    app::App,
    error::{Error, Result},
    gateway::stripe::{Bill, Completed, SessionState, Stripe, Subject, Visit},
    lifecycle::News,
    refusal::Refusal,
    service::{self, links::Destination, payments},
    store::{
        self, Db, chains,
        customer_links::Errand,
        installation,
        jobs::{self, NewJob},
    },
    wall_clock,
};

/// So that a link is of no use for testing stolen cards.
const MOST_VISITS_AN_HOUR: i64 = 10;
const WHILE_OPEN: TimeDelta = TimeDelta::minutes(10);
const WHILE_BUSY: TimeDelta = TimeDelta::seconds(5);

/// Gives the address of the hosted page. `back` is the link's own.
pub fn begin_checkout(app: &App, stripe: &Stripe, to: &Destination, keeps_card: bool, back: &str) -> Result<String> {
    let (errand, customer) = (to.errand, to.customer());
    let hour_ago = wall_clock::now() - TimeDelta::hours(1);
    if app.store.read(|db| store::stripe::checkouts_since(db, errand.chain, hour_ago))? >= MOST_VISITS_AN_HOUR {
        return Err(Refusal::not_allowed("The card page has been opened too often. Try again in an hour.").into());
    }
    let known = app.store.read(|db| store::stripe::customer(db, customer.id))?;
    let reference = match stripe.find_customer(to.entry().card_token(), known).map_err(out_of_reach)? {
        Some(reference) => reference,
        None => {
            let reference = stripe.create_customer(customer).map_err(out_of_reach)?;
            app.store.write(|db| store::stripe::set_customer(db, customer.id, &reference))?;
            reference
        }
    };
    let bill = to.invoice().map(|it| Bill {
        chain: errand.chain,
        id: it.id,
        invoice: it.number.as_deref().unwrap_or_default(),
        amount: it.due(),
        keeps_card,
    });
    let visit = Visit { customer: &reference, currency: to.reading.chain.currency, bill, back };
    let session = stripe.open_session(&visit).map_err(out_of_reach)?;
    app.store.write(|db| {
        store::stripe::insert_checkout(db, &session.id, errand, keeps_card)?;
        // In case the customer does not come back, and the webhook is lost.
        let look = NewJob::new(JOBS.name, None, &Subject::Checkout(session.id.clone()))?;
        jobs::enqueue_at(db, &[look], session.expires_at)
    })?;
    Ok(session.url)
}

fn out_of_reach(error: Error) -> Error {
    if matches!(error, Error::Refused(_)) {
        return error;
    }
    tracing::error!(%error, "Stripe's hosted page could not be opened");
    Refusal::not_allowed("The card page cannot be opened just now. Nothing was charged. Try again in a while.").into()
}

/// For a customer who has come back. Says whether what they did has been taken in; if not, a job will see to it.
pub fn finish_checkout(app: &App, errand: Errand, id: &str) -> Result<bool> {
    let Some(stripe) = client(app, &app.store.read(installation::load)?) else { return Ok(false) };
    if app.store.read(|db| store::stripe::open_checkout(db, id))?.is_some_and(|it| it.errand != errand) {
        return Ok(false);
    }
    let progress =
        look_at(app, stripe, id).inspect_err(|error| tracing::warn!(%error, "a checkout was left to its job"));
    payments::wait_for(app, errand.chain);
    Ok(matches!(progress, Ok(Progress::Done)))
}

pub(super) fn look_at(app: &App, stripe: &Stripe, id: &str) -> Result<Progress> {
    let Some(checkout) = app.store.read(|db| store::stripe::open_checkout(db, id))? else { return Ok(Progress::Done) };
    let completed = match stripe.session_state(id)? {
        SessionState::Open => return Ok(Progress::LookAgainIn(WHILE_OPEN)),
        SessionState::Expired => {
            return app.store.write(|db| store::stripe::close_checkout(db, id, false)).map(|_| Progress::Done);
        }
        SessionState::Completed(completed) => completed,
    };
    app.store.write(|db| {
        chains::lock(db, &[checkout.errand.chain])?;
        let reading = service::read(app, db, checkout.errand.chain)?;
        // Another try of the card is under way or about to be, and its answer decides whether this one is needed.
        if reading.chain.is_held() || reading.chain.due_on.is_some_and(|day| day <= reading.world.today) {
            return Ok(Progress::LookAgainIn(WHILE_BUSY));
        }
        if store::stripe::close_checkout(db, id, true)? {
            let keeps_card = checkout.keeps_card && !store::stripe::is_overtaken(db, &checkout)?;
            take_checkout(app, db, checkout.errand, keeps_card, completed)?;
        }
        Ok(Progress::Done)
    })
}

/// The payment goes first, so that the new card is not tried on the same invoice.
pub fn take_checkout(app: &App, db: &mut Db, errand: Errand, keeps_card: bool, completed: Completed) -> Result<()> {
    let Completed { token, card, authorization } = completed;
    let paid = errand.invoice.zip(authorization).map(|(invoice, (reference, amount))| News::AuthorizedByCustomer {
        invoice,
        amount,
        token: token.clone(),
        reference,
    });
    let entered = keeps_card.then_some(News::CardEntered { entry: errand.entry, token, card });
    tell(app, db, errand.chain, paid.into_iter().chain(entered).collect())
}
