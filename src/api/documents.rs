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
    lifecycle::{OrderState, OrderType},
    service,
    store::{
        documents,
        lists::{self, Criteria, Window},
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

/// List invoices and credit notes, newest first
#[utoipa::path(get, path = "/invoices", operation_id = "list_all_invoices", tag = "Invoices",
    params(Paging, ("customer" = Option<String>, Query, description = "A customer's code"),
        ("q" = Option<String>, Query, description = "Its number or its subscription's, or any part of the customer's name, email or code"),
        ("date_from" = Option<NaiveDate>, Query), ("date_to" = Option<NaiveDate>, Query),
        ("sort" = Option<String>, Query, example = "-total", description = "number, date, total or, for open ones, due; descending after a minus"),
        ("status" = Option<String>, Query, description = "A status, or `overdue`, which lists the longest overdue first")),
    responses((status = 200, description = "A page of them", body = List<InvoiceSummary>)))]
async fn invoices(caller: Caller, params: Params) -> Result<Json<List<InvoiceSummary>>> {
    let (paging, today) = (params.paging(&[lists::invoices::FILTERS, &["sort"]].concat())?, caller.today);
    let page = caller.app.read(move |db| {
        let (criteria, window) = (Criteria(params.pairs()), Window::after(paging.after()?, paging.limit));
        let slice = lists::invoices::select(db, criteria)?.slice(db, lists::invoices::order(criteria)?, &window)?;
        Ok(List { data: documents::invoices(db, &slice.ids, today)?, next: slice.next.map(|next| next.to_string()) })
    });
    Ok(Json(page.await?.map(|row| InvoiceSummary {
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
        ("q" = Option<String>, Query, description = "Its number or its subscription's, or any part of the customer's name, email or code"),
        ("made_from" = Option<NaiveDate>, Query), ("made_to" = Option<NaiveDate>, Query),
        ("sort" = Option<String>, Query, example = "made", description = "number or made; descending after a minus"),
        ("state" = Option<OrderState>, Query), ("type" = Option<OrderType>, Query)),
    responses((status = 200, description = "A page of them", body = List<OrderSummary>)))]
async fn orders(caller: Caller, params: Params) -> Result<Json<List<OrderSummary>>> {
    let paging = params.paging(&[lists::orders::FILTERS, &["sort"]].concat())?;
    let page = caller.app.read(move |db| {
        let (criteria, window) = (Criteria(params.pairs()), Window::after(paging.after()?, paging.limit));
        let slice = lists::orders::select(db, criteria)?.slice(db, criteria.order(&lists::orders::SORTS)?, &window)?;
        Ok(List { data: documents::orders(db, &slice.ids)?, next: slice.next.map(|next| next.to_string()) })
    });
    Ok(Json(page.await?.map(|row| OrderSummary {
        number: row.number.to_string(),
        subscription: row.subscription.to_string(),
        customer: row.customer_code,
        kind: row.kind,
        state: row.state,
        created_on: row.created_on,
        effective: row.effective,
    })))
}
