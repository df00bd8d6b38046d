//! Requests for approval, and their steps.

use super::{
    pick::{Loaded, Parent, Pick},
    save::Owner,
};
use crate::{
    error::Result,
    lifecycle::{Request, Step},
    store::{
        Db,
        rows::{Record, Row, json, record},
        schema::{request_steps, requests},
    },
};

const REQUESTS: Parent = Parent { from: "requests p", link: "request_id", listed: "TRUE", in_play_index: None };

pub fn load(db: &mut Db, pick: Pick) -> Result<Loaded<Request>> {
    let mut loaded = pick.parents(db, &REQUESTS, request)?;
    pick.children(db, &REQUESTS, &mut loaded, ("request_steps", "position"), add_step)?;
    Ok(loaded)
}

fn request(row: &Row) -> Result<Request> {
    Ok(Request {
        number: Some(row.get(requests::number)?),
        id: row.get(requests::id)?,
        entry: row.get(requests::entry_id)?,
        on: row.get(requests::applies_on)?,
        state: row.get(requests::state)?,
        action: row.get(requests::action)?,
        fields: row.json(requests::fields)?,
        order: row.get(requests::order_id)?,
        invoice: row.get(requests::invoice_id)?,
        requester: row.get(requests::requester_id)?,
        requested_on: row.get(requests::requested_on)?,
        amount: row.get(requests::amount)?,
        mrr_change: row.get(requests::mrr_change)?,
        rules: row.json(requests::rules)?,
        ended_on: row.get(requests::ended_on)?,
        failure: row.get(requests::failure)?,
        steps: Vec::new(),
    })
}

fn add_step(request: &mut Request, row: &Row) -> Result<()> {
    request.steps.push(Step {
        group: row.get(request_steps::group_name)?,
        decided_by: row.get(request_steps::decided_by)?,
        on_behalf_of: row.get(request_steps::on_behalf_of)?,
        decided_on: row.get(request_steps::decided_on)?,
        comment: row.get(request_steps::comment)?,
    });
    Ok(())
}

pub fn add_records(out: &mut Vec<Record>, owner: Owner, request: &Request) {
    let steps = || (1_i32..).zip(&request.steps);
    let undecided = steps().find(|(_, step)| step.decided_by.is_none()).map(|(position, _)| position);
    out.push(record!(requests [number: request.number.unwrap_or_default()] {
        chain_id: owner.chain,
        id: request.id,
        entry_id: request.entry,
        applies_on: request.on,
        state: request.state,
        action: request.action,
        fields: json(&request.fields),
        order_id: request.order,
        invoice_id: request.invoice,
        requester_id: request.requester,
        requested_on: request.requested_on,
        requested_at: owner.now,
        currency: owner.currency,
        amount: request.amount,
        mrr_change: request.mrr_change,
        rules: json(&request.rules),
        waiting_step: undecided.filter(|_| request.is_waiting()),
        waiting_group: request.waiting_step().map(|step| step.group.clone().unwrap_or_default()),
        ended_on: request.ended_on,
        ended_at: (!request.is_waiting()).then_some(owner.now),
        failure: request.failure,
        in_play: request.is_waiting(),
    }));
    out.extend(steps().map(|(position, step)| {
        record!(request_steps [chain_id: owner.chain, request_id: request.id, position: position] {
            group_name: step.group,
            decided_by: step.decided_by,
            on_behalf_of: step.on_behalf_of,
            decided_on: step.decided_on,
            comment: step.comment,
        })
    }));
}
