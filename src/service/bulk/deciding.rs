//! A bulk action's requests as one group: one decision, and one email.

use serde_json::json;

use super::{ROWS_AT_ONCE, running, title, totals};
use crate::{
    app::App,
    error::Result,
    lifecycle::{Action, Command, Fields, RequestState, Target},
    mail::{Matter, Topic},
    service::{Task, mail},
    store::{
        Db,
        bulk::{self, BulkResult, BulkRow, BulkState, Run},
        catalog,
    },
};

/// The rules judge each request, so one that waits for someone else is left waiting.
pub fn next_batch(app: &App, db: &mut Db, run: &mut Run) -> Result<()> {
    let ballot = run.progress.ballot.clone();
    let (mut rows, mut actor) = (Vec::new(), None);
    if let Some(ballot) = &ballot {
        rows = bulk::rows(db, run.id, &[BulkResult::Waiting], ballot.after, ROWS_AT_ONCE as i64)?;
        actor = running::actor(db, ballot.by)?;
    }
    if let (Some(mut ballot), Some(actor)) = (ballot, &actor) {
        let fields = Fields::from_iter([("comment".to_owned(), json!(ballot.comment))]);
        let task = |row: &BulkRow| {
            let (id, _) = row.request.filter(|(_, state)| *state == RequestState::Waiting)?;
            let command = Command { target: Target::Request(id), action: ballot.action, fields: fields.clone() };
            Some(Task::Act { actor: actor.clone(), chain: row.chain, command })
        };
        let tasks: Vec<Task> = rows.iter().filter_map(task).collect();
        ballot.decided += running::execute_quietly(app, db, run, &tasks, None)?.iter().flatten().count() as i64;
        ballot.after = rows.last().map(|row| row.number);
        run.progress.ballot = Some(ballot);
    }
    if rows.len() < ROWS_AT_ONCE || actor.is_none() {
        run.state = if run.progress.results.all() < run.to_do() { BulkState::Stopped } else { BulkState::Done };
        run.has_requests = !bulk::waiting(db, run.id)?.is_empty();
    }
    Ok(())
}

pub fn tell_staff(app: &App, db: &mut Db, run: &mut Run) -> Result<()> {
    let (approvers, requesters) =
        (std::mem::take(&mut run.progress.approvers), std::mem::take(&mut run.progress.requesters));
    let request = title(&*catalog::load(db)?, run);
    let matter =
        Matter { request, requester: run.creator_name.clone(), path: format!("/bulk/{}", run.id), ..Matter::default() };
    if !approvers.is_empty() {
        let waiting = bulk::waiting(db, run.id)?;
        let mut facts =
            vec![("Requests".to_owned(), waiting.iter().map(|part| part.requests).sum::<i64>().to_string())];
        facts.extend(
            waiting.iter().map(|part| (format!("Total in {}", part.currency), totals(part.currency, part.sums))),
        );
        mail::queue_group(app, db, Topic::ApprovalWaiting, &approvers, &Matter { facts, ..matter.clone() })?;
    }
    if let Some(ballot) = run.progress.ballot.as_ref().filter(|_| !requesters.is_empty()) {
        let outcome = match ballot.action {
            Action::Approve => "approved",
            Action::Reject => "rejected",
            _ => "withdrawn",
        };
        let mut facts = vec![("Requests".to_owned(), ballot.decided.to_string())];
        facts.extend(ballot.comment.clone().map(|comment| ("Comment".to_owned(), comment)));
        mail::queue_group(
            app,
            db,
            Topic::ApprovalDecided,
            &requesters,
            &Matter { outcome: outcome.to_owned(), facts, ..matter },
        )?;
    }
    Ok(())
}
