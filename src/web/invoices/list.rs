//! The list of invoices and credit notes.

use askama::Template;

use crate::{
    billing::InvoiceStatus,
    error::Result,
    store::{
        Db,
        documents::{self, InvoiceRow},
        installation,
        lists::invoices::{self, FILTERS, SORTS},
    },
    web::{
        Form, Page, Visit,
        lists::{
            Control, List, Listing, Tab,
            export::{Export, Out},
        },
        render_form,
    },
};

static LIST: List = List {
    name: "invoices",
    noun: "invoice",
    search_hint: "Number, customer or email",
    filters: FILTERS,
    sorts: &SORTS,
    order: invoices::order,
};

#[derive(Template)]
#[template(path = "invoices/list.html")]
struct ListPage {
    visit: Visit,
    listing: Listing,
    tabs: Vec<Tab>,
    rows: Vec<InvoiceRow>,
}

pub async fn show(visit: Visit, asked: Form) -> Page {
    let page = visit.app.clone().read(move |db| ListPage::load(db, visit, &asked)).await?;
    render_form(&page, &page.listing.query)
}

impl ListPage {
    fn load(db: &mut Db, visit: Visit, asked: &Form) -> Result<Self> {
        let mut listing = Listing::new(db, &visit, &LIST, asked)?;
        listing.select(db, invoices::select)?;
        listing.controls = vec![Control::code("customer", "Customer"), Control::days("date", "Date")];
        let statuses = InvoiceStatus::ALL[1..].iter().map(|status| status.as_str());
        // The order by due date does not carry over, as most tabs have no such order.
        let sort = if listing.order.sort.name == "due" { "" } else { listing.query.get("sort") };
        let tabs = listing.word_tabs("status", ["open", "overdue"].into_iter().chain(statuses), sort);
        Ok(Self { rows: documents::invoices(db, &listing.slice.ids, visit.today)?, visit, listing, tabs })
    }

    fn sorts_by_due(&self) -> bool {
        invoices::is_of_open_ones(self.listing.criteria())
    }
}

pub async fn export(visit: Visit, asked: Form) -> Page {
    let header = "number,customer,customer_name,subscription,date,due_date,status,overdue,currency,total,due";
    Export { list: &LIST, header: header.split(',').collect(), select: invoices::select, write }
        .send(&visit, &asked)
        .await
}

fn write(db: &mut Db, serials: &[i64], out: &mut Out) -> Result<()> {
    let today = installation::today(db)?;
    for row in documents::invoices(db, serials, today)? {
        out.row([
            row.number,
            row.customer_code,
            row.customer_name,
            row.subscription.to_string(),
            row.date.to_string(),
            row.due_date.to_string(),
            row.status.to_string(),
            row.is_overdue.to_string(),
            row.currency.to_string(),
            row.currency.plain(row.total),
            row.currency.plain(row.due),
        ])?;
    }
    Ok(())
}
