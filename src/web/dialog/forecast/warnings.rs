//! What becomes of anything open, waiting or scheduled.

use super::Comparison;
use crate::{
    calendar::show,
    lifecycle::{self, Chain, Context, Order, OrderState, OrderType, Request, RequestState},
    wording,
};

pub fn all(comparison: &Comparison) -> Vec<String> {
    let (chain, entry) = (comparison.chain(), comparison.entry());
    let ahead = run_past_scheduled_orders(chain, comparison.ctx);
    let orders = chain.orders.iter().filter_map(|order| fate(comparison, order, ahead.as_ref()));
    let requests = chain.requests.iter().filter_map(|request| canceled(comparison, request));
    let problems = chain.open_order(entry.id).map(|_| lifecycle::problems(chain, comparison.ctx, entry));
    let problems =
        problems.into_iter().flatten().map(|problem| format!("It cannot be activated yet. {}", problem.detail));
    orders.chain(requests).chain(problems).chain(term_goes_on(comparison)).collect()
}

fn term_goes_on(comparison: &Comparison) -> Option<String> {
    let entry = comparison.entry();
    let old = comparison.before?.entry(entry.id).filter(|old| old.phase.is_under_way())?;
    let end = entry.end_date.filter(|_| old.end_date != entry.end_date && entry.phase.is_under_way())?;
    lifecycle::term_extends(comparison.chain(), comparison.ctx.catalog, entry).then(|| {
        format!("Its term renews by itself, so it goes on after {}. To end it then, cancel it for that day.", show(end))
    })
}

/// The chain on the day of its last scheduled order, to see which of them would fail.
fn run_past_scheduled_orders(chain: &Chain, ctx: Context) -> Option<Chain> {
    let last = chain.orders.iter().filter(|order| order.is_scheduled()).filter_map(|order| order.effective).max()?;
    let ctx = Context { today: last.max(ctx.today), ..ctx };
    let mut ahead = chain.clone();
    for _ in 0..super::HORIZON {
        ahead = lifecycle::assume_payments_succeed(lifecycle::advance(ahead, ctx), ctx).chain;
        if !ahead.orders.iter().any(Order::is_scheduled) {
            break;
        }
    }
    Some(ahead)
}

fn fate(comparison: &Comparison, order: &Order, ahead: Option<&Chain>) -> Option<String> {
    let old = comparison.before.and_then(|chain| chain.order(order.id));
    let name = old.and_then(|old| old.number).map_or("This change".to_owned(), |number| number.to_string());
    let day = order.effective.map(show).unwrap_or_default();
    if let Some(failure) =
        ahead.and_then(|chain| chain.order(order.id)?.failure.as_ref()).filter(|_| order.is_scheduled())
    {
        return Some(format!("{name} will fail on {day}. {failure}"));
    }
    match (old?.state, order.state) {
        (OrderState::Scheduled, OrderState::Canceled) => Some(format!("{name}, scheduled for {day}, is canceled.")),
        (OrderState::Scheduled, OrderState::Scheduled) if old?.entry != order.entry => {
            Some(format!("{name} moves to the new entry, and still applies on {day}."))
        }
        (OrderState::Scheduled, OrderState::Scheduled) => Some(format!("{name} stays scheduled for {day}.")),
        (OrderState::Open | OrderState::Submitted, OrderState::Canceled) if order.kind == OrderType::Amendment => {
            let chain = comparison.before?;
            let changes =
                wording::order_changes(comparison.ctx.catalog, chain.currency, chain.entry(old?.entry)?, old?);
            let changes: Vec<String> = changes.iter().map(ToString::to_string).collect();
            Some(format!("The open amendment {name} is dropped. {}", changes.join("; ")))
        }
        _ => None,
    }
}

fn canceled(comparison: &Comparison, request: &Request) -> Option<String> {
    let number = comparison.before?.request(request.id).filter(|old| old.is_waiting())?.number?;
    (request.state == RequestState::Canceled).then(|| format!("The waiting request {number} is canceled."))
}
