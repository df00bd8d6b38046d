//! Invoices and credit notes: the list, each one's page, and the PDFs.

mod list;
mod page;

use actix_web::web::Path;

use super::{Page, Visit, render};
use crate::{
    actor::Role,
    http::{self, Routes},
    service,
};

pub fn routes(routes: &mut Routes) {
    routes.get("/invoices", Role::Viewer, list::show);
    routes.get("/invoices.csv", Role::Agent, list::export);
    routes.get("/invoices/{number}", Role::Viewer, show);
    routes.get("/invoices/{number}/pdf", Role::Viewer, pdf);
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
