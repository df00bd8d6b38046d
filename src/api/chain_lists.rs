//! The lists that run across a subscription's whole chain, oldest first.

use actix_web::web::{Json, Path};
use utoipa::OpenApi;

use super::{
    Caller, List, Paging, Params,
    views::{ApprovalView, ChainEntryView, EmailView, EventView, InvoiceView, OrderView, People},
};
use crate::{
    actor::Role,
    error::Result,
    http::Routes,
    ids::ChainId,
    service,
    store::{
        Db, addresses,
        chains::{self, Page},
        history,
    },
};

/// A list's route, its handler and its description, which differ only in these words.
macro_rules! lists {
    ($(#[doc = $summary:tt] $name:ident, $path:tt, $operation:tt, $view:ident, $read:ident;)+) => {
        pub fn routes(routes: &mut Routes) {
            routes.document::<Doc>();
            $(routes.get($path, Role::Viewer, $name);)+
        }

        #[derive(OpenApi)]
        #[openapi(paths($($name),+))]
        struct Doc;

        $(
            #[doc = $summary]
            #[utoipa::path(get, path = $path, operation_id = $operation, tag = "Subscriptions",
                params(("number" = String, Path, description = "Any entry of the chain", example = "S-100001"), Paging),
                responses((status = 200, description = "A page, oldest first", body = List<$view>)))]
            async fn $name(caller: Caller, number: Path<String>, params: Params) -> Result<Json<List<$view>>> {
                caller.answer(move |caller, db| list(caller, db, &number, &params, $read)).await
            }
        )+
    };
}

lists! {
    /// List a chain's entries
    entries, "/subscriptions/{number}/chain", "list_chain_entries", ChainEntryView, read_entries;
    /// List a chain's orders
    orders, "/subscriptions/{number}/orders", "list_chain_orders", OrderView, read_orders;
    /// List a chain's invoices and credit notes
    invoices, "/subscriptions/{number}/invoices", "list_chain_invoices", InvoiceView, read_invoices;
    /// List a chain's requests for approval
    approvals, "/subscriptions/{number}/approvals", "list_chain_approvals", ApprovalView, read_approvals;
    /// List a chain's emails to the customer
    emails, "/subscriptions/{number}/emails", "list_chain_emails", EmailView, read_emails;
    /// List a chain's events
    events, "/subscriptions/{number}/events", "list_chain_events", EventView, read_events;
}

/// Each with its id in the chain, which is the cursor.
type Rows<T> = Result<Vec<(i32, T)>>;

fn list<T>(
    caller: &Caller,
    db: &mut Db,
    number: &str,
    params: &Params,
    read: fn(&Caller, &mut Db, ChainId, &Paging) -> Rows<T>,
) -> Result<List<T>> {
    let (chain, _) = addresses::subscription(db, number)?;
    let paging = params.paging(&[])?;
    Ok(paging.list(read(caller, db, chain, &paging)?, |(id, _)| id.to_string()).map(|(_, view)| view))
}

fn page(paging: &Paging) -> Result<Page> {
    Ok(Page::oldest(paging.after()?, paging.fetch()))
}

fn read_entries(caller: &Caller, db: &mut Db, chain: ChainId, paging: &Paging) -> Rows<ChainEntryView> {
    let (mut reading, after) = (service::read(&caller.app, db, chain)?, paging.after()?.unwrap_or(0));
    reading.chain.orders = chains::orders(db, chain, Page::ALL)?;
    let later = reading.chain.entries.iter().filter(|entry| entry.id.0 > after).take(paging.limit + 1);
    Ok(later.map(|entry| (entry.id.0, caller.scene(&reading).chain_entry(entry))).collect())
}

fn read_orders(caller: &Caller, db: &mut Db, chain: ChainId, paging: &Paging) -> Rows<OrderView> {
    let (reading, orders) = (service::read(&caller.app, db, chain)?, chains::orders(db, chain, page(paging)?)?);
    Ok(orders.iter().map(|order| (order.id.0, caller.scene(&reading).order(order))).collect())
}

fn read_invoices(caller: &Caller, db: &mut Db, chain: ChainId, paging: &Paging) -> Rows<InvoiceView> {
    let (mut reading, invoices) = (service::read(&caller.app, db, chain)?, chains::invoices(db, chain, page(paging)?)?);
    // The rules can say what may be done only with invoices that are in the chain.
    let held = &mut reading.chain.invoices;
    held.extend(invoices.iter().cloned());
    held.sort_by_key(|invoice| invoice.id);
    held.dedup_by_key(|invoice| invoice.id);
    Ok(invoices.iter().map(|invoice| (invoice.id.0, caller.scene(&reading).invoice(invoice))).collect())
}

fn read_approvals(caller: &Caller, db: &mut Db, chain: ChainId, paging: &Paging) -> Rows<ApprovalView> {
    let (reading, people) = (service::read(&caller.app, db, chain)?, People::load(db)?);
    let requests = chains::requests(db, chain, page(paging)?)?;
    Ok(requests.iter().map(|request| (request.id.0, caller.scene(&reading).approval(request, &people))).collect())
}

fn read_emails(_: &Caller, db: &mut Db, chain: ChainId, paging: &Paging) -> Rows<EmailView> {
    Ok(history::emails(db, chain, page(paging)?)?.into_iter().map(|(id, email)| (id, email.into())).collect())
}

fn read_events(caller: &Caller, db: &mut Db, chain: ChainId, paging: &Paging) -> Rows<EventView> {
    let (reading, people) = (service::read(&caller.app, db, chain)?, People::load(db)?);
    let events = history::events(db, chain, page(paging)?)?;
    Ok(events.into_iter().map(|event| (event.sequence, caller.scene(&reading).event(event, &people))).collect())
}
