//! Requests: making them, deciding them, and running what was approved.

mod deciders;
mod matching;

pub use deciders::may_decide;
pub use matching::{Ask, Match, order_ask};

use super::{
    Action, EventKind, Fields, OrderState, Request, RequestState, Step, Target,
    history::Happening,
    input::Input,
    permit,
    verbs::Aim,
    work::{Slot, Work},
};
use crate::{
    actor::Actor,
    ids::{InvoiceId, OrderId, RequestId, UserId},
    limits,
    refusal::{Refusal, Ruling},
};

/// What a request would run.
pub struct Proposal {
    pub action: Action,
    pub fields: Fields,
    pub order: Option<OrderId>,
    pub invoice: Option<InvoiceId>,
    pub comment: Option<String>,
}

impl Work<'_> {
    /// Runs the action. If what it did matches an approval rule, that is undone, and a request waits in its place.
    pub fn run_or_ask(&mut self, aim: Aim, action: Action, input: Input) -> Ruling<Slot> {
        if self.ctx.catalog.approval_rules.is_empty() {
            return self.run(aim, action, input);
        }
        let before = self.clone();
        let slot = self.run(aim, action, input)?;
        let Some(matched) = Match::of(self.ctx.catalog, self.chain.currency, &self.asks) else { return Ok(slot) };
        *self = before;
        let invoice = aim.invoice.map(|at| self.chain.invoices[at].id);
        let proposal =
            Proposal { action, fields: input.fields.clone(), order: None, invoice, comment: input.text("note")? };
        self.request_approval(aim.slot, matched, proposal)?;
        Ok(aim.slot)
    }

    pub fn request_approval(&mut self, slot: Slot, matched: Match, proposal: Proposal) -> Ruling {
        let Proposal { action, fields, order, invoice, comment } = proposal;
        if self.chain.requests.iter().filter(|request| request.is_waiting()).count() >= limits::WAITING_REQUESTS {
            let limit = limits::WAITING_REQUESTS;
            return Err(Refusal::unfit(format!("Too many requests wait on this subscription: the limit is {limit}.")));
        }
        self.chain.counters.request += 1;
        let id = RequestId(self.chain.counters.request);
        self.chain.requests.push(Request {
            id,
            number: None,
            entry: self[slot].id,
            on: matched.ask.on,
            state: RequestState::Waiting,
            action,
            fields,
            order,
            invoice,
            requester: self.actor.expect("only a person asks for approval"),
            requested_on: self.day(),
            amount: matched.ask.amount,
            mrr_change: matched.ask.mrr_change,
            rules: matched.rules,
            steps: matched.groups.into_iter().map(|group| Step { group, ..Step::default() }).collect(),
            ended_on: None,
            failure: None,
        });
        self.record_request(id, EventKind::ApprovalRequested, comment);
        Ok(())
    }

    pub fn approve(&mut self, aim: Aim, actor: &Actor, input: Input) -> Ruling<Slot> {
        let (id, comment) = self.decide_step(aim, actor, input)?;
        if self.request(id).waiting_step().is_some() {
            self.record_request(id, EventKind::StepApproved, comment);
            return Ok(aim.slot);
        }
        let before = self.clone();
        self.run_approved(id, comment).or_else(|refusal| {
            *self = before;
            self.request(id).failure = Some(refusal.detail);
            self.end_request(id, RequestState::Failed, EventKind::RequestFailed, None);
            Ok(aim.slot)
        })
    }

    pub fn reject(&mut self, aim: Aim, actor: &Actor, input: Input) -> Ruling<Slot> {
        let (id, comment) = self.decide_step(aim, actor, input)?;
        self.end_request(id, RequestState::Rejected, EventKind::RequestRejected, comment);
        Ok(aim.slot)
    }

    pub fn withdraw(&mut self, aim: Aim, input: Input) -> Ruling<Slot> {
        let id = aim.request.expect("the permission table found a request");
        self.end_request(id, RequestState::Withdrawn, EventKind::RequestWithdrawn, input.text("comment")?);
        Ok(aim.slot)
    }

    fn decide_step(&mut self, aim: Aim, actor: &Actor, input: Input) -> Ruling<(RequestId, Option<String>)> {
        let (id, day) = (aim.request.expect("the permission table found a request"), self.day());
        let comment = input.text("comment")?;
        let request = self.request(id).clone();
        let on_behalf_of: Option<UserId> = may_decide(&self.chain, actor, &request)?;
        if let Some(step) = self.request(id).steps.iter_mut().find(|step| step.decided_by.is_none()) {
            (step.decided_by, step.on_behalf_of) = (Some(actor.id), on_behalf_of);
            (step.decided_on, step.comment) = (Some(day), comment.clone());
        }
        Ok((id, comment))
    }

    /// Runs the request as of today, in its requester's name. A refusal leaves the work half done.
    pub fn run_approved(&mut self, id: RequestId, comment: Option<String>) -> Ruling<Slot> {
        let (request, day) = (self.request(id).clone(), self.day());
        let slot = self.slot(request.entry);
        (self.request(id).state, self.request(id).ended_on) = (RequestState::Approved, Some(day));
        self.record_request(id, EventKind::RequestApproved, comment);
        (self.actor, self.approved) = (Some(request.requester), true);
        if let Some(order) = request.order {
            self.apply_open_order(slot, order, None)?;
            return Ok(slot);
        }
        let target = request.invoice.map_or(Target::Entry(request.entry), Target::Invoice);
        let subject = self.subject(target, request.action, &request.fields);
        if request.action.scope() == super::Scope::Line && !matches!(subject, permit::Subject::Line(..)) {
            return Err(Refusal::not_allowed("The line is no longer on the subscription."));
        }
        permit::permit_anyone(&self.chain, self.ctx, subject, request.action)?;
        let parameters = request.action.parameters();
        let slot = self.run(self.aim(subject), request.action, Input::new(&request.fields, &parameters)?)?;
        self.refuse_more_than_approved(&request)?;
        Ok(slot)
    }

    /// An invoice action's default amount can grow while it waits.
    fn refuse_more_than_approved(&self, request: &Request) -> Ruling {
        let grew = |ask: &&Ask| ask.on == request.on && ask.is_a_sum() && ask.amount > request.amount;
        match self.asks.iter().find(grew).filter(|_| request.invoice.is_some()) {
            Some(ask) => Err(Refusal::not_allowed(format!(
                "It now comes to {}, more than the {} that was approved.",
                self.chain.currency.show(ask.amount),
                self.chain.currency.show(request.amount)
            ))),
            None => Ok(()),
        }
    }

    /// Ends a request without running it. Its order opens again.
    pub fn end_request(&mut self, id: RequestId, state: RequestState, event: EventKind, comment: Option<String>) {
        let day = self.day();
        let request = self.request(id);
        (request.state, request.ended_on) = (state, Some(day));
        if let Some(order) = request.order {
            let order = self.order(order);
            if order.state == OrderState::Submitted {
                (order.state, order.effective, order.prorate) = (OrderState::Open, None, true);
            }
        }
        self.record_request(id, event, comment);
    }

    pub fn cancel_requests(&mut self, slot: Slot, which: impl Fn(&Request) -> bool) {
        let waiting = |request: &&Request| request.is_waiting() && request.entry == self[slot].id && which(request);
        for id in self.chain.requests.iter().filter(waiting).map(|request| request.id).collect::<Vec<_>>() {
            self.end_request(id, RequestState::Canceled, EventKind::RequestCanceled, None);
        }
    }

    fn request(&mut self, id: RequestId) -> &mut Request {
        self.chain.requests.iter_mut().find(|request| request.id == id).expect("a request in play is loaded")
    }

    fn record_request(&mut self, id: RequestId, event: EventKind, comment: Option<String>) {
        let Request { entry, order, invoice, .. } = *self.request(id);
        self.record(self.slot(entry), Happening::of(event).request(id).order(order).invoice(invoice).note(comment));
    }
}
