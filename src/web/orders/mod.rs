//! Orders: the list, and each one's page.

mod list;

use actix_web::web::Path;
use askama::Template;

use super::{Page, Visit, buttons::Buttons, render};
use crate::{
    actor::Role,
    calendar::show,
    catalog::Customer,
    error::{Error, Result},
    http::Routes,
    ids::{OrderNumber, SubscriptionNumber},
    lifecycle::{self, Action, Chain, Entry, Order, OrderState, OrderType, Status, Subject},
    money::Currency,
    service::{self, Named, Reading},
    store::{
        Db, addresses,
        documents::{self, About, Happening, InvoiceRow},
        users,
    },
    wording::{self, Change},
};

pub fn routes(routes: &mut Routes) {
    routes.get("/orders", Role::Viewer, list::show);
    routes.get("/orders.csv", Role::Agent, list::export);
    routes.get("/orders/{number}", Role::Viewer, page);
}

#[derive(Template)]
#[template(path = "orders/page.html")]
struct OrderPage {
    visit: Visit,
    order: Order,
    number: OrderNumber,
    currency: Currency,
    customer: Customer,
    subscription: SubscriptionNumber,
    status: Status,
    /// The entry that the order's own took over from.
    replaced: Option<SubscriptionNumber>,
    author: String,
    buttons: Buttons,
    changes: Vec<Change>,
    invoices: Vec<InvoiceRow>,
    trail: Vec<Happening>,
}

async fn page(visit: Visit, number: Path<String>) -> Page {
    let viewer = visit.clone();
    render(&visit.app.read(move |db| OrderPage::load(db, viewer, &number)).await?)
}

impl OrderPage {
    fn load(db: &mut Db, visit: Visit, number: &str) -> Result<Self> {
        let (chain_id, id) = addresses::order(db, number)?;
        let reading = service::read_named(&visit.app, db, chain_id, Named::Order(id))?;
        let (chain, ctx) = (&reading.chain, reading.ctx());
        let order = chain.order(id).ok_or_else(|| Error::internal("the order was not loaded"))?;
        let made = chain.entries.iter().find(|entry| entry.order == id);
        let entry = made.or(chain.entry(order.entry)).unwrap_or(chain.current());
        let replaced = made.and_then(|made| predecessor(chain, made));
        let mut changes = wording::order_changes(ctx.catalog, chain.currency, entry, order);
        changes.extend(replaced.and_then(|before| replacement(&reading, order, before, entry)));
        let author = order.created_by.map(|user| users::get(db, user)).transpose()?;
        Ok(Self {
            number: order.number.unwrap_or_default(),
            currency: chain.currency,
            customer: ctx.customer(entry.customer).clone(),
            subscription: entry.number.unwrap_or_default(),
            status: entry.status,
            replaced: replaced.and_then(|entry| entry.number),
            author: author.map_or("Tenure".to_owned(), |user| user.name),
            buttons: buttons(&reading, &visit, order, entry),
            changes,
            invoices: documents::invoices_of_order(db, chain_id, id, ctx.today)?,
            trail: documents::trail(db, chain_id, About::Order(id))?,
            order: order.clone(),
            visit,
        })
    }

    fn lede(&self) -> String {
        let day = show(self.order.effective.unwrap_or(self.order.created_on));
        match self.order.state {
            OrderState::Open => "Still being written. Nothing has changed for the customer.".to_owned(),
            OrderState::Submitted => "Waiting for approval. Nothing has changed for the customer.".to_owned(),
            OrderState::Scheduled => format!("Takes effect on {day}."),
            OrderState::Applied => format!("Applied on {day}."),
            OrderState::Canceled => "Canceled before it took effect.".to_owned(),
            OrderState::Failed => {
                format!("Failed on {day}, and changed nothing. {}", self.order.failure.as_deref().unwrap_or(""))
            }
        }
    }
}

fn predecessor<'a>(chain: &'a Chain, entry: &Entry) -> Option<&'a Entry> {
    chain.entries.iter().find(|earlier| earlier.replaced_by == Some(entry.id))
}

/// What an order that only replaces the entry changed.
fn replacement(reading: &Reading, order: &Order, before: &Entry, after: &Entry) -> Option<Change> {
    let ctx = reading.ctx();
    let describe = |entry: &Entry| match order.kind {
        OrderType::Transfer => Some(("Customer", ctx.customer(entry.customer).name.clone())),
        OrderType::PaymentMethodChange => {
            Some(("Payment method", wording::payment_method(entry.payment_method.as_ref())))
        }
        OrderType::CampaignEnd => Some(("Discount", format!("{}%", entry.discount()))),
        _ => None,
    };
    let ((what, before), (_, after)) = (describe(before)?, describe(after)?);
    Some(Change { what: what.to_owned(), before: Some(before), after: Some(after) })
}

/// Those of the subscription's actions that act on this order.
fn buttons(reading: &Reading, visit: &Visit, order: &Order, entry: &Entry) -> Buttons {
    use Action::*;
    let own: &[Action] = match order.state {
        OrderState::Open => &[Activate, Submit, Discard],
        OrderState::Submitted => &[Approve, Reject, Withdraw],
        OrderState::Scheduled => &[Unschedule],
        _ => &[],
    };
    let mut choices = lifecycle::choices(&reading.chain, reading.ctx(), &visit.actor, Subject::Entry(entry.id));
    choices.retain(|(action, _)| own.contains(action));
    let buttons = Buttons::new(choices, &format!("/subscriptions/{}", entry.number.unwrap_or_default()), None);
    if order.is_scheduled() { buttons.asking(&format!("order={}", order.number.unwrap_or_default())) } else { buttons }
}
