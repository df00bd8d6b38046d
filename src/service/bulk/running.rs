//! Acting on the previewed rows. A row's result is saved in the transaction that changes it, so none is done twice.

use std::collections::HashSet;

use super::{
    ROWS_AT_ONCE,
    commands::{self, Effect},
};
use crate::{
    actor::Actor,
    app::App,
    error::{Error, Result},
    ids::{ChainId, UserId},
    lifecycle::Outcome,
    money::Money,
    refusal::Refusal,
    service::{Decision, Guard, Task, execute, mail},
    store::{
        Db,
        bulk::{self, BulkResult, BulkRow, BulkState, Run},
        catalog, chains, installation, users,
    },
};

/// `None` if they have been disabled since.
pub fn actor(db: &mut Db, id: UserId) -> Result<Option<Actor>> {
    let (user, today) = (users::get(db, id)?, installation::today(db)?);
    if user.disabled { Ok(None) } else { users::actor(db, &user, today).map(Some) }
}

pub fn next_batch(app: &App, db: &mut Db, run: &mut Run) -> Result<()> {
    let mut before =
        bulk::rows(db, run.id, &[BulkResult::WillChange, BulkResult::WillWait], None, ROWS_AT_ONCE as i64)?;
    let is_last = before.len() < ROWS_AT_ONCE;
    let (mut seen, count) = (HashSet::new(), before.len());
    before.retain(|row| seen.insert(row.chain));
    let Some(actor) = actor(db, run.created_by)? else {
        run.state = BulkState::Stopped;
        return Ok(());
    };
    let ids: Vec<ChainId> = before.iter().map(|row| row.chain).collect();
    chains::lock(db, &ids)?;
    let (chains, catalog) = (chains::load(db, &ids)?, catalog::load(db)?);
    let (mut after, mut tasks, mut acting) = (before.clone(), Vec::new(), Vec::new());
    for row in &mut after {
        let chain = chains.iter().find(|chain| chain.id == Some(row.chain));
        let chain = chain.ok_or_else(|| Error::internal("a subscription has no chain"))?;
        match commands::command(&catalog, run, chain, row.entry) {
            Ok(command) => {
                tasks.push(Task::Act { actor: actor.clone(), chain: row.chain, command });
                acting.push(row);
            }
            Err(refusal) => note_result(row, Err(refusal.into())),
        }
    }
    let outcomes = execute_quietly(app, db, run, &tasks, Some(&|decision| is_as_previewed(decision, &before)))?;
    acting.into_iter().zip(outcomes).for_each(|(row, outcome)| note_result(row, outcome));
    after.iter().for_each(|row| run.progress.results.count(row));
    run.has_requests |= after.iter().any(|row| row.request_number.is_some());
    if is_last && before.len() == count {
        run.state = BulkState::Done;
    }
    bulk::set_rows(db, run.id, &before, &after)
}

/// Keeps the emails to staff back, for one that tells of all.
pub fn execute_quietly(
    app: &App,
    db: &mut Db,
    run: &mut Run,
    tasks: &[Task],
    guard: Guard,
) -> Result<Vec<Result<Outcome>>> {
    let ids: Vec<ChainId> = tasks.iter().filter_map(Task::chain).collect();
    let (outcomes, withheld) = mail::withholding(db, &ids, |db| execute(app, db, tasks, guard))?;
    run.progress.approvers.extend(withheld.approvers);
    run.progress.requesters.extend(withheld.requesters);
    Ok(outcomes)
}

/// Nobody is billed a sum that was not shown.
fn is_as_previewed(decision: &Decision, rows: &[BulkRow]) -> crate::refusal::Ruling {
    let Some(before) = decision.before else { return Ok(()) };
    let Some(row) = rows.iter().find(|row| Some(row.chain) == before.id) else { return Ok(()) };
    let effect = Effect::of(before, decision.outcome, decision.ctx)?;
    if effect.amount == row.amount {
        return Ok(());
    }
    Err(Refusal::stale("Its sum has changed since the preview."))
}

fn note_result(row: &mut BulkRow, outcome: Result<Outcome>) {
    match outcome {
        Ok(outcome) => {
            row.request_number = outcome.request.and_then(|id| outcome.chain.request(id)?.number);
            row.mrr_when_asked = outcome.entry().mrr_as_if_billing();
            row.result = if row.request_number.is_some() { BulkResult::Waiting } else { BulkResult::Changed };
        }
        Err(error) => {
            (row.result, row.amount, row.mrr_change) = (BulkResult::Refused, Money::ZERO, Money::ZERO);
            row.detail = Some(why(&error));
        }
    }
}

pub fn why(error: &Error) -> String {
    if let Error::Refused(refusal) = error {
        return refusal.detail.clone();
    }
    tracing::error!(%error, "a row of a bulk action failed");
    "Something went wrong, and nothing was changed.".to_owned()
}
