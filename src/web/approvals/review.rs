//! One request, with all that an approver needs to decide it.

use serde_json::Value;

use super::{effect::Foresight, item::Item};
use crate::{
    calendar::{self, Date},
    catalog::{ApprovalOn, Customer},
    error::{Error, Result},
    ids::{OrderNumber, RequestNumber, SubscriptionNumber, UserId},
    lifecycle::{self, Action, Order, Request, RequestState, Subject},
    refusal::Ruling,
    service::{self, Named, Reading},
    store::{
        Db, addresses, chains,
        queue::{self, Comment},
        users::{self, User},
    },
    web::Visit,
    wording::{self, Change},
    words::label,
};

pub struct Review {
    pub item: Item,
    pub request: Request,
    pub customer: Customer,
    pub subscription: SubscriptionNumber,
    pub order: Option<OrderNumber>,
    pub invoice: Option<String>,
    pub requester: String,
    /// What was chosen in the action's form.
    pub particulars: Vec<(String, String)>,
    /// `None` once it has ended.
    pub foresight: Option<Foresight>,
    /// What its order changed, once it is approved.
    pub changes: Vec<Change>,
    /// The request with which its order waits now, if it was submitted again.
    pub successor: Option<RequestNumber>,
    pub steps: Vec<StepView>,
    pub comments: Vec<Comment>,
    /// Whether this user may decide it, and whom they would stand in for.
    pub may_decide: Ruling<Option<String>>,
    pub may_withdraw: bool,
}

pub struct StepView {
    pub group: String,
    pub verb: &'static str,
    pub icon: &'static str,
    pub is_waiting: bool,
    pub note: String,
}

impl Review {
    pub fn load(db: &mut Db, visit: &Visit, number: &str) -> Result<Self> {
        let (chain_id, id) = addresses::request(db, number)?;
        let mut reading = service::read_named(&visit.app, db, chain_id, Named::Request(id))?;
        let request =
            reading.chain.request(id).cloned().ok_or_else(|| Error::internal("the request was not loaded"))?;
        if let Some(order) = request.order {
            chains::load_also(db, &mut reading.chain, Named::Order(order))?;
        }
        let row = queue::by_numbers(db, request.number.as_slice())?.pop();
        let row = row.ok_or_else(|| Error::internal("the request is not in the queue"))?;
        let (chain, ctx, staff) = (&reading.chain, reading.ctx(), users::all(db)?);
        let entry = chain.entry(request.entry).unwrap_or(chain.current());
        let order = request.order.and_then(|id| chain.order(id));
        let permit = |action| lifecycle::permit(chain, ctx, &visit.actor, Subject::Request(id), action);
        let may_decide = permit(Action::Approve)
            .or(permit(Action::Reject))
            .and_then(|()| lifecycle::may_decide(chain, &visit.actor, &request));
        let may_decide = may_decide.map(|delegator| delegator.map(|id| name(&staff, id)));
        let resubmitted = |other: &&Request| other.is_waiting() && other.id != id && other.order == request.order;
        Ok(Self {
            item: Item::new(&row, ctx.catalog, visit.today),
            customer: ctx.customer(entry.customer).clone(),
            subscription: entry.number.unwrap_or_default(),
            order: order.and_then(|order| order.number),
            invoice: row.invoice,
            requester: row.requester,
            particulars: particulars(&reading, &request, order),
            foresight: request.is_waiting().then(|| Foresight::of(chain, ctx, id)),
            changes: order
                .filter(|_| request.state == RequestState::Approved)
                .map_or(Vec::new(), |order| wording::order_changes(ctx.catalog, chain.currency, entry, order)),
            successor: order.and_then(|_| chain.requests.iter().find(resubmitted)?.number),
            steps: steps(&request, &staff, &may_decide),
            comments: queue::comments(db, chain_id, id)?,
            may_withdraw: permit(Action::Withdraw).is_ok(),
            may_decide,
            request,
        })
    }

    pub fn takes_effect(&self) -> Option<Date> {
        self.foresight.as_ref()?.effect.as_ref().ok()?.takes_effect
    }
}

fn name(staff: &[User], id: UserId) -> String {
    staff.iter().find(|user| user.id == id).map(|user| user.name.clone()).unwrap_or_default()
}

fn steps(request: &Request, staff: &[User], may_decide: &Ruling<Option<String>>) -> Vec<StepView> {
    let decided = request.steps.iter().filter(|step| step.decided_by.is_some()).count();
    let views = request.steps.iter().enumerate().map(|(index, step)| {
        let is_waiting = request.is_waiting() && index == decided;
        let (verb, icon) = match step.decided_by {
            Some(_) if request.state == RequestState::Rejected && index + 1 == decided => ("rejected", "close"),
            Some(_) => ("approved", "check"),
            None if is_waiting => ("is to decide", "clock"),
            None if request.is_waiting() => ("comes next", "dot"),
            None => ("did not decide", "dot"),
        };
        let last = if index + 1 == request.steps.len() { " This is the last step." } else { "" };
        let note = match (step.decided_by.zip(step.decided_on), may_decide) {
            (Some((user, day)), _) => {
                let other = step.on_behalf_of.map(|other| format!(" for {}", name(staff, other))).unwrap_or_default();
                format!("{}{other}, {}", name(staff, user), calendar::show(day))
            }
            _ if !is_waiting => String::new(),
            (_, Ok(None)) => format!("You.{last}"),
            (_, Ok(Some(delegator))) => format!("You, for {delegator}.{last}"),
            (_, Err(_)) => last.trim().to_owned(),
        };
        StepView { group: step.group.as_deref().map_or("Any approver".to_owned(), label), verb, icon, is_waiting, note }
    });
    views.collect()
}

/// Less those that show elsewhere on the page: the note as a comment, and the terms as before and after.
fn particulars(reading: &Reading, request: &Request, order: Option<&Order>) -> Vec<(String, String)> {
    let (catalog, currency) = (&reading.world.catalog, reading.chain.currency);
    let shown = |name: &str, value: &Value| match (name, value) {
        ("note" | "comment" | "version" | "effective" | "prorate", _) => None,
        ("amount", _) if request.is_waiting() && request.on >= ApprovalOn::GrantCredit => None,
        ("offer", _) => None,
        ("reason", Value::String(code)) => Some(wording::reason_name(catalog, code)),
        ("amount", Value::String(amount)) => currency.parse(amount).ok().map(|amount| currency.show(amount)),
        (_, Value::String(text)) => Some(match calendar::parse_date(text) {
            Ok(day) => calendar::show(day),
            Err(_) if matches!(name, "when" | "credit") => label(text),
            Err(_) => text.clone(),
        }),
        (_, Value::Bool(true)) => Some("Yes".to_owned()),
        (_, Value::Number(number)) => Some(number.to_string()),
        _ => None,
    };
    let mut rows: Vec<_> =
        request.fields.iter().filter_map(|(name, value)| Some((label(name), shown(name, value)?))).collect();
    if request.is_waiting() && order.is_some_and(|order| !order.prorate) {
        rows.push(("Proration".to_owned(), "None".to_owned()));
    }
    rows
}
