//! A chain as it stood at the end of a past day.

use actix_web::web::{Json, Path};
use chrono::NaiveDate;
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

use super::{Caller, Params};
use crate::{
    actor::Role,
    calendar::parse_date,
    error::Result,
    http::Routes,
    lifecycle::{Entry, LineSnapshot, LineStatus, Snapshot, Standing, Status},
    refusal::Refusal,
    service::{self, Reading, as_of::AsOf},
    store::addresses,
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/subscriptions/{number}/as-of", Role::Viewer, show);
}

#[derive(OpenApi)]
#[openapi(paths(show))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct ChainAsOf {
    date: NaiveDate,
    /// The number of the chain's current entry on that day. Null if nothing had been recorded yet.
    current: Option<String>,
    /// Those that existed by then, oldest first.
    entries: Vec<EntryAsOf>,
}

#[derive(Serialize, ToSchema)]
struct EntryAsOf {
    number: String,
    status: Status,
    entitled: bool,
    standing: Standing,
    customer: String,
    offer: String,
    currency: String,
    mrr: String,
    lines: Vec<LineAsOf>,
}

#[derive(Serialize, ToSchema)]
struct LineAsOf {
    key: String,
    product: String,
    status: LineStatus,
    quantity: i64,
    unit_price: String,
}

/// Read a chain as it stood at the end of a day
#[utoipa::path(get, path = "/subscriptions/{number}/as-of", operation_id = "get_chain_as_of", tag = "Subscriptions",
    params(
        ("number" = String, Path, description = "Any entry of the chain", example = "S-100001"),
        ("date" = Option<NaiveDate>, Query, description = "Today, which is the default, or earlier"),
    ),
    responses((status = 200, description = "The status, lines, prices and entitlement then", body = ChainAsOf)))]
async fn show(caller: Caller, number: Path<String>, params: Params) -> Result<Json<ChainAsOf>> {
    let answer = caller.answer(move |caller, db| {
        let (chain, _) = addresses::subscription(db, &number)?;
        params.only(&["date"])?;
        let day = params.get("date").map(parse_date).transpose().map_err(|why| Refusal::invalid("date", why))?;
        let reading = service::read(&caller.app, db, chain)?;
        let today = reading.ctx().today;
        let then = AsOf::load(db, &reading.chain, ("date", day.unwrap_or(today)), today)?;
        Ok(ChainAsOf {
            date: then.day,
            current: then.current().map(|(entry, _)| entry.number.unwrap_or_default().to_string()),
            entries: then.entries.into_iter().map(|(entry, state)| view(&reading, entry, state)).collect(),
        })
    });
    answer.await
}

fn view(reading: &Reading, entry: &Entry, state: Snapshot) -> EntryAsOf {
    let currency = reading.chain.currency;
    let line = |LineSnapshot { key, product, status, quantity, unit_price }| LineAsOf {
        key,
        product,
        status,
        quantity,
        unit_price: currency.plain(unit_price),
    };
    EntryAsOf {
        number: entry.number.unwrap_or_default().to_string(),
        status: state.status,
        entitled: state.entitled,
        standing: state.standing,
        customer: reading.ctx().customer(entry.customer).code.clone(),
        offer: entry.offer.clone(),
        currency: currency.to_string(),
        mrr: currency.plain(state.mrr),
        lines: state.lines.into_iter().map(line).collect(),
    }
}
