use std::collections::BTreeSet;

use super::{
    chart::{Chart, Shape, Unit},
    links::Links,
    view::{Cell, KeyFigure, Row, Section, View, number, span},
};
use crate::{
    error::Result,
    lifecycle::Status,
    reports::{
        Scope,
        subscriptions::{self, SubscriptionsMonth},
    },
    store::{Db, figures::Movement},
    wording::{gain, reason_name, status_name},
};

pub fn view(db: &mut Db, scope: &Scope, links: &Links) -> Result<View> {
    let months = subscriptions::rows(db, scope)?;
    Ok(View {
        figures: key_figures(scope, &months, links).unwrap_or_default(),
        sections: vec![
            revenue(scope, &months, links),
            starts_and_endings(scope, &months, links),
            statuses(&months, links),
        ],
        ..View::default()
    })
}

fn key_figures(scope: &Scope, months: &[SubscriptionsMonth], links: &Links) -> Option<Vec<KeyFigure>> {
    let (first, last) = (months.first()?, months.last()?);
    let change = gain(scope.currency, last.closing_mrr.money - first.opening_mrr.money);
    let sum = |count: fn(&SubscriptionsMonth) -> i64| months.iter().map(count).sum();
    let churn = scope.amount(months.iter().map(|month| month.churn.money).sum());
    let (period, returned) = (span(first.month, last.month), number(sum(|month| month.returned)));
    Some(vec![
        KeyFigure::new(
            "Closing MRR",
            Cell::money(last.closing_mrr).to(links.behind("mrr", "")),
            format!("{change} in the period"),
        ),
        KeyFigure::new("Churned MRR", Cell::money(churn).to(links.behind("movement", "churn")), &period),
        KeyFigure::new(
            "Started",
            Cell::count(sum(|it| it.started)).to(links.behind("started", "")),
            format!("and {returned} came back"),
        ),
        KeyFigure::new("Ended", Cell::count(sum(|it| it.ended)).to(links.behind("ended", "")), &period),
    ])
}

fn revenue(scope: &Scope, months: &[SubscriptionsMonth], links: &Links) -> Section {
    let row = |it: &SubscriptionsMonth| {
        let own = links.in_month(it.month);
        let mut cells = vec![Cell::money(it.opening_mrr).to(links.in_month(it.month.plus(-1)).behind("mrr", ""))];
        let moved =
            |&movement: &Movement| Cell::money(it.movement(movement)).to(own.behind("movement", movement.as_str()));
        cells.extend(Movement::ALL.iter().map(moved));
        cells.extend(it.offer_changes.map(Cell::money));
        cells.push(Cell::money(it.closing_mrr).to(own.behind("mrr", "")));
        Row::new(it.month.show(), cells)
    };
    let chart = |title, shape| Chart::by_month(title, shape, Unit::Money(scope.currency), scope.past_months());
    let closing = months.iter().map(|month| month.closing_mrr.money.0);
    let movements = Movement::ALL.iter().fold(chart("Movements", Shape::Stacked), |chart, &movement| {
        chart.series(movement.label(), months.iter().map(|month| month.movement(movement).money.0))
    });
    let mut head = vec!["Opening".to_owned()];
    head.extend(Movement::ALL.iter().map(|movement| movement.label()));
    head.extend(scope.offer.as_ref().map(|_| "Changed offer".to_owned()));
    head.push("Closing".to_owned());
    Section::new("Monthly recurring revenue", "Each subscription's chain at the month's end, against the month before.")
        .chart(chart("Closing MRR", Shape::Line).series("MRR", closing))
        .chart(movements)
        .table("Month", head, months.iter().map(row).collect())
}

/// A row with a count for each month.
fn counts(
    name: String,
    months: &[SubscriptionsMonth],
    (links, figure, detail): (&Links, &str, &str),
    count: impl Fn(&SubscriptionsMonth) -> Option<i64>,
) -> Row {
    let cell = |it: &SubscriptionsMonth| {
        Cell::count(count(it).unwrap_or_default()).to(links.in_month(it.month).behind(figure, detail))
    };
    Row::new(name, months.iter().map(cell))
}

fn starts_and_endings(scope: &Scope, months: &[SubscriptionsMonth], links: &Links) -> Section {
    let mut rows = vec![
        counts("Started".to_owned(), months, (links, "started", ""), |it| Some(it.started)).total(),
        counts("Came back".to_owned(), months, (links, "returned", ""), |it| Some(it.returned)).total(),
        counts("Ended".to_owned(), months, (links, "ended", ""), |it| Some(it.ended)).total(),
    ];
    for reason in months.iter().flat_map(|month| month.end_reasons.keys()).collect::<BTreeSet<_>>() {
        let name = reason_name(&scope.book.catalog, reason);
        rows.push(counts(name, months, (links, "ended", reason), |it| it.end_reasons.get(reason).copied()));
    }
    Section::new("Starts and endings", "With the reasons. An upgrade or a renewal is neither.").table(
        "Subscriptions",
        months.iter().map(|it| it.month.show()),
        rows,
    )
}

fn statuses(months: &[SubscriptionsMonth], links: &Links) -> Section {
    let row = |&status: &Status| {
        let word = status.as_str();
        counts(status_name(status), months, (links, "status", word), |it| it.statuses.get(word).copied())
    };
    let rows = Status::ALL.iter().rev().map(row).filter(|row| !row.is_empty()).collect();
    Section::new("By status", "At the month's end, or today.").table(
        "Status",
        months.iter().map(|it| it.month.show()),
        rows,
    )
}
