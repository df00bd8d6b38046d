use std::{cmp::Reverse, collections::BTreeMap, time::Duration};

use super::{
    chart::{Chart, MOST_SERIES, Shape, Unit},
    links::Links,
    view::{Cell, KeyFigure, Row, Section, View, span},
};
use crate::{
    app::App,
    calendar::{self, Month},
    error::Result,
    money::Money,
    reports::{
        Report, Scope,
        projection::{self, Cursor, FutureInvoice, ProjectedSales, Summary},
    },
    web::Form,
};

/// How long a page waits before it shows progress instead.
const PATIENCE: Duration = Duration::from_secs(1);
const INVOICES: usize = 50;
const NOTE: &str = "What the clock will invoice after today if every payment succeeds.";

/// A row for each product, the largest first, with an amount for each month.
struct Products<'a> {
    months: Vec<Month>,
    rows: Vec<(Option<&'a str>, Vec<Money>)>,
}

impl<'a> Products<'a> {
    fn new(scope: &Scope, sales: &'a [ProjectedSales]) -> Self {
        let first = scope.from.max(Month::of(calendar::add_days(scope.book.today, 1)));
        let months: Vec<_> = first.through(scope.to).collect();
        let mut rows = BTreeMap::new();
        for sold in sales {
            let amounts = rows.entry(sold.product.as_deref()).or_insert_with(|| vec![Money::ZERO; months.len()]);
            amounts[sold.month.since(first) as usize] = sold.amount.money;
        }
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_by_key(|(_, amounts)| Reverse(amounts.iter().copied().sum::<Money>()));
        Self { months, rows }
    }

    /// For each month, of the products from this position on.
    fn totals(&self, from: usize) -> Vec<Money> {
        (0..self.months.len()).map(|at| self.rows.iter().skip(from).map(|(_, amounts)| amounts[at]).sum()).collect()
    }

    fn chart(&self, scope: &Scope) -> Chart {
        let unit = Unit::Money(scope.currency);
        let mut chart = Chart::by_month("To be invoiced before tax", Shape::Stacked, unit, self.months.iter().copied());
        let named = if self.rows.len() > MOST_SERIES { MOST_SERIES - 1 } else { self.rows.len() };
        for (product, amounts) in &self.rows[..named] {
            chart = chart.series(product_name(scope, *product), amounts.iter().map(|amount| amount.0));
        }
        if named < self.rows.len() {
            chart = chart.series("The rest", self.totals(named).iter().map(|amount| amount.0));
        }
        chart
    }
}

fn product_name<'a>(scope: &'a Scope, product: Option<&'a str>) -> &'a str {
    product.map_or("One-off charges", |code| scope.book.catalog.product_name(code))
}

/// The sales if they are ready, and otherwise a view that shows the progress.
async fn sales(app: &App, scope: &Scope, links: &Links, query: &Form) -> Result<(Option<Vec<ProjectedSales>>, View)> {
    Ok(match projection::summary(app, scope, query.parsed("since", "a whole number")?, PATIENCE).await? {
        Summary::Ready(sales) => (Some(sales), View::default()),
        Summary::Working(progress) => {
            let again = links.with("after", query.get("after")).with("since", progress.since).to(links.report);
            (None, View { progress: Some((progress.percent, again)), ..View::default() })
        }
    })
}

pub async fn summary(app: &App, scope: Scope, links: Links, query: &Form) -> Result<View> {
    let (sales, view) = sales(app, &scope, &links, query).await?;
    let Some(sales) = sales else { return Ok(view) };
    let (products, links) = (Products::new(&scope, &sales), links.with("since", query.get("since")));
    let cell = |links: &Links, amount| Cell::money(scope.amount(amount)).to(links.to(Report::ProjectionDetail));
    let row = |name: &str, links: &Links, amounts: &[Money]| {
        let months = products.months.iter().zip(amounts).map(|(&month, &amount)| cell(&links.in_month(month), amount));
        Row::new(name, [cell(links, amounts.iter().copied().sum())].into_iter().chain(months))
    };
    let of_product = |(product, amounts): &(Option<&str>, Vec<Money>)| {
        row(product_name(&scope, *product), &links.with("product", product.unwrap_or_default()), amounts)
    };
    let (mut rows, totals): (Vec<_>, _) = (products.rows.iter().map(of_product).collect(), products.totals(0));
    let mut figures = Vec::new();
    if let Some((&month, &most)) = products.months.iter().zip(&totals).max_by_key(|(_, total)| **total)
        && let Some((product, amounts)) = products.rows.first()
    {
        rows.push(row("Total", &links, &totals).total());
        let largest = cell(&links.with("product", product.unwrap_or_default()), amounts.iter().copied().sum());
        figures = vec![
            KeyFigure::new(
                "To be invoiced",
                cell(&links, totals.iter().copied().sum()),
                span(products.months[0], scope.to),
            ),
            KeyFigure::new("Largest month", cell(&links.in_month(month), most), month.show()),
            KeyFigure::new("Largest product", largest, product_name(&scope, *product)),
        ];
    }
    let head = ["Total".to_owned()].into_iter().chain(products.months.iter().map(|month| month.show()));
    let section = Section::new("By product and month", NOTE).chart(products.chart(&scope)).table("Product", head, rows);
    Ok(View { figures, sections: vec![section], ..view })
}

pub async fn detail(app: &App, scope: Scope, links: Links, query: &Form) -> Result<View> {
    let (start, asked): (Option<Cursor>, _) = (query.parsed("after", "a page of this list")?, scope.clone());
    let page = app.blocking(move |app| {
        app.store.read(|db| projection::invoices(app, db, &asked, start.unwrap_or_default(), INVOICES))
    });
    let (page, (sales, view)) = (page.await?, sales(app, &scope, &links, query).await?);
    let mut section = Section::new("Future invoices", format!("{NOTE} In order of subscription."));
    section.charts.extend(sales.map(|sales| Products::new(&scope, &sales).chart(&scope)));
    section.head.extend(["Subscription", "Customer", "Date", "For"].map(Cell::text));
    section.head.extend(["Before tax", "Tax", "Total"].map(Cell::figure));
    section.rows = page.rows.iter().map(invoice_row).collect();
    let links = links.with("since", query.get("since"));
    let next = page.next.map(|cursor| links.with("after", cursor).to(links.report));
    Ok(View { sections: vec![section], pages: Some((start.map(|_| links.to(links.report)), next)), ..view })
}

fn invoice_row(invoice: &FutureInvoice) -> Row {
    let mut names: Vec<_> = invoice.items.iter().map(|item| item.description.as_str()).collect();
    names.dedup();
    let cells = vec![
        Cell::text(&invoice.customer_name).to(format!("/customers/{}", invoice.customer)),
        Cell::text(calendar::show(invoice.date)),
        Cell::text(names.join(", ")),
        Cell::money(invoice.subtotal),
        Cell::money(invoice.tax),
        Cell::money(invoice.total),
    ];
    let name = Cell::text(&invoice.subscription).to(format!("/subscriptions/{}", invoice.subscription));
    Row { name, cells, is_total: false }
}
