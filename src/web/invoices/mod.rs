//! Invoices and credit notes: the list, each one's page, and the PDFs.

mod page;

use actix_web::web::Path;
use askama::Template;

use super::{
    Form, Page, Visit,
    listing::{self, Paged, Tabs},
    redirect, render, render_form,
};
use crate::{
    actor::Role,
    billing::InvoiceStatus,
    catalog::Customer,
    http::{self, Routes},
    refusal::Refusal,
    service,
    store::documents::{self, InvoiceFilter, InvoiceRow},
    text::excerpt,
};

const PATH: &str = "/invoices";

pub fn routes(routes: &mut Routes) {
    routes.get(PATH, Role::Viewer, list);
    routes.get("/invoices/{number}", Role::Viewer, show);
    routes.get("/invoices/{number}/pdf", Role::Viewer, pdf);
}

#[derive(Template)]
#[template(path = "invoices/list.html")]
struct ListPage<'a> {
    visit: &'a Visit,
    form: &'a Form,
    path: &'a str,
    tabs: Tabs,
    customer: Option<Customer>,
    page: Paged<InvoiceRow>,
}

async fn list(visit: Visit, mut form: Form) -> Page {
    if let Some(number) = form.optional("number").map(str::to_owned) {
        let unknown = Refusal::invalid("number", format!("There is no invoice “{}”.", excerpt(&number)));
        match visit.app.read(move |db| service::documents::invoice_number(db, &number)).await? {
            Some(number) => return Ok(redirect(&format!("{PATH}/{number}"))),
            None => form.refusals.push(unknown),
        }
    }
    let (asked, today) = (form.clone(), visit.today);
    let loading = visit.app.read(move |db| {
        let customer = listing::customer(db, &asked)?;
        let shown = asked.parsed("status", "an invoice’s status")?;
        let filter = InvoiceFilter { shown, customer: customer.as_ref().map(|customer| customer.id) };
        Ok((customer, documents::invoices(db, &filter, today, listing::cursor(&asked)?, listing::FETCH)?))
    });
    let ((customer, rows), filters) = (loading.await?, form.with("number", ""));
    let statuses = InvoiceStatus::ALL[1..].iter().map(|status| status.as_str());
    let tabs = Tabs::new(&filters, PATH, "status", ["open", "overdue"].into_iter().chain(statuses));
    let page = Paged::new(rows, &filters, PATH, |row| row.serial);
    render_form(&ListPage { visit: &visit, form: &form, path: PATH, tabs, customer, page }, &form)
}

/// The number of a refund or write-off leads to its invoice.
async fn show(visit: Visit, number: Path<String>) -> Page {
    let viewer = visit.clone();
    render(&visit.app.read(move |db| page::InvoicePage::load(db, viewer, &number)).await?)
}

async fn pdf(visit: Visit, number: Path<String>) -> Page {
    let pdf = visit.app.read(move |db| service::documents::pdf(db, &number)).await?;
    Ok(http::pdf(&pdf.file_name, pdf.bytes))
}
