//! What only a sandbox can do: set the date, and say how cards answer.

use super::{Task, clock, execute, payments};
use crate::{
    app::App,
    calendar::{self, Date},
    error::Result,
    gateway::CardOutcome,
    lifecycle::{ChargeResult, News},
    limits,
    refusal::Refusal,
    store::{self, Db, chains, failures, installation},
    text,
};

/// How far the date moves in one jump, once there are subscriptions.
pub const MOST_YEARS: u32 = 50;

/// Moves the date forward, or runs today again, and returns when all due work is done. It stops on each day that has
/// work, so that invoices are numbered, and emails written, as they would be in a live installation.
pub fn move_date(app: &App, target: Date) -> Result<()> {
    app.store.write(|db| {
        let today = lock_date(db)?;
        if !chains::any(db)? {
            return installation::set_sandbox_date(db, target);
        }
        let last = calendar::add_years(today, MOST_YEARS);
        let detail = match () {
            () if target < today => format!("The date only moves forward, and it is {}.", calendar::show(today)),
            () if target > last => format!("One jump is {MOST_YEARS} years at most: to {}.", calendar::show(last)),
            () => return failures::retry_all(db),
        };
        Err(Refusal::invalid("today", detail).into())
    })?;
    loop {
        let has_arrived = app.store.read(installation::today)? >= target;
        clock::run_due(app)?;
        if has_arrived {
            return Ok(());
        }
        app.store.write(|db| {
            let today = lock_date(db)?;
            let next = store::clock::first_due_day(db, Some(today))?.map_or(target, |day| day.min(target));
            installation::set_sandbox_date(db, next.max(today))
        })?;
    }
}

fn lock_date(db: &mut Db) -> Result<Date> {
    installation::lock(db)?;
    sandbox_date(db)
}

fn sandbox_date(db: &mut Db) -> Result<Date> {
    let installation = installation::load(db)?;
    let refusal = || Refusal::not_allowed("Only a sandbox can do this.").into();
    installation.is_sandbox().then_some(installation.today).ok_or_else(refusal)
}

/// From now on this card answers with `outcome`.
pub fn set_card(app: &App, token: &str, outcome: CardOutcome) -> Result<()> {
    let token = text::line("token", token, limits::NAME)?;
    app.store.write(|db| {
        sandbox_date(db)?;
        store::sandbox::set_card(db, &token, outcome)
    })
}

/// The customer passes 3-D Secure. Gives the number of charges that were waiting for it.
pub fn authenticate(app: &App, token: &str) -> Result<usize> {
    let token = text::line("token", token, limits::NAME)?;
    let waiting = app.store.write(|db| {
        sandbox_date(db)?;
        let hear = |(chain, attempt)| Task::Hear {
            chain,
            news: News::Charged { attempt, result: ChargeResult::Succeeded, reference: None, card: None },
        };
        let tasks: Vec<_> = store::sandbox::waiting_attempts(db, &token)?.into_iter().map(hear).collect();
        execute(app, db, &tasks, None)?.into_iter().try_for_each(|outcome| outcome.map(drop))?;
        Ok(tasks)
    })?;
    waiting.iter().filter_map(Task::chain).for_each(|chain| payments::wait_for(app, chain));
    Ok(waiting.len())
}
