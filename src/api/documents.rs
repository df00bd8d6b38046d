//! Invoices and orders across all chains, and the PDFs.

use actix_web::{
    HttpResponse,
    web::{Json, Path},
};
use chrono::NaiveDate;
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

use super::{Caller, List, Paging, Params};
use crate::{
    actor::Role,
    billing::InvoiceStatus,
    error::Result,
    http::{self, Routes},
    ids::{CustomerId, OrderNumber},
    lifecycle::{OrderState, OrderType},
    refusal::Refusal,
    service,
    store::{
        Db, customers,
        documents::{self, InvoiceFilter, OrderFilter},
    },
};

pub fn routes(routes: &mut Routes) {
    routes.document::<Doc>();
    routes.get("/invoices", Role::Viewer, invoices);
    routes.get("/invoices/{number}/pdf", Role::Viewer, pdf);
    routes.get("/orders", Role::Viewer, orders);
}

#[derive(OpenApi)]
#[openapi(paths(invoices, pdf, orders))]
struct Doc;

#[derive(Serialize, ToSchema)]
struct InvoiceSummary {
    number: String,
    subscription: String,
    customer: String,
    date: NaiveDate,
    due_date: NaiveDate,
    status: InvoiceStatus,
    overdue: bool,
    currency: String,
    total: String,
    due: String,
}

#[derive(Serialize, ToSchema)]
struct OrderSummary {
    number: String,
    subscription: String,
    customer: String,
    #[serde(rename = "type")]
    kind: OrderType,
    state: OrderState,
    created_on: NaiveDate,
    effective: Option<NaiveDate>,
}

fn customer(db: &mut Db, params: &Params) -> Result<Option<CustomerId>> {
    let Some(code) = params.get("customer") else { return Ok(None) };
    let unknown = || Refusal::invalid("customer", "There is no customer with this code.");
    Ok(Some(customers::by_code(db, code)?.ok_or_else(unknown)?.id))
}

/// List invoices and credit notes, newest first
#[utoipa::path(get, path = "/invoices", operation_id = "list_all_invoices", tag = "Invoices",
    params(Paging, ("customer" = Option<String>, Query, description = "A customer's code"),
        ("status" = Option<String>, Query, description = "A status, or `overdue`, which lists the longest overdue first")),
    responses((status = 200, description = "A page of them", body = List<InvoiceSummary>)))]
async fn invoices(caller: Caller, params: Params) -> Result<Json<List<InvoiceSummary>>> {
    let (paging, today) = (params.paging(&["status", "customer"])?, caller.today);
    let (after, fetch) = (paging.after()?, paging.fetch());
    let rows = caller.app.read(move |db| {
        let filter = InvoiceFilter { shown: params.parse("status")?, customer: customer(db, &params)? };
        documents::invoices(db, &filter, today, after, fetch)
    });
    Ok(Json(paging.list(rows.await?, |row| row.serial.to_string()).map(|row| InvoiceSummary {
        number: row.number,
        subscription: row.subscription.to_string(),
        customer: row.customer_code,
        date: row.date,
        due_date: row.due_date,
        status: row.status,
        overdue: row.is_overdue,
        currency: row.currency.to_string(),
        total: row.currency.plain(row.total),
        due: row.currency.plain(row.due),
    })))
}

/// The PDF of an invoice, credit note, refund, write-off or chargeback
#[utoipa::path(get, path = "/invoices/{number}/pdf", operation_id = "get_invoice_pdf", tag = "Invoices",
    params(("number" = String, Path, description = "The document's own number")),
    responses((status = 200, description = "The PDF", content_type = "application/pdf")))]
async fn pdf(caller: Caller, number: Path<String>) -> Result<HttpResponse> {
    let pdf = caller.app.read(move |db| service::documents::pdf(db, &number)).await?;
    Ok(http::pdf(&pdf.file_name, pdf.bytes))
}

/// List orders, newest first
#[utoipa::path(get, path = "/orders", operation_id = "list_all_orders", tag = "Subscriptions",
    params(Paging, ("customer" = Option<String>, Query, description = "A customer's code"),
        ("state" = Option<OrderState>, Query), ("type" = Option<OrderType>, Query)),
    responses((status = 200, description = "A page of them", body = List<OrderSummary>)))]
async fn orders(caller: Caller, params: Params) -> Result<Json<List<OrderSummary>>> {
    let paging = params.paging(&["state", "type", "customer"])?;
    let (after, fetch) = (paging.after::<OrderNumber>()?, paging.fetch());
    let rows = caller.app.read(move |db| {
        let (state, kind) = (params.parse("state")?, params.parse("type")?);
        let filter = OrderFilter { state, kind, customer: customer(db, &params)? };
        documents::orders(db, &filter, after, fetch)
    });
    Ok(Json(paging.list(rows.await?, |row| row.number.to_string()).map(|row| OrderSummary {
        number: row.number.to_string(),
        subscription: row.subscription.to_string(),
        customer: row.customer_code,
        kind: row.kind,
        state: row.state,
        created_on: row.created_on,
        effective: row.effective,
    })))
}
