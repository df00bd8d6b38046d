use super::{
    chart::{Chart, Shape, Unit},
    links::Links,
    view::{Cell, KeyFigure, Row, Section, View, number, percent_text},
};
use crate::{
    error::Result,
    money::Money,
    reports::{
        Report, Scope,
        collections::{self, CollectionsMonth, OverdueBand},
    },
    store::{Db, figures::Recovery},
};

pub fn outcome_name(outcome: Recovery) -> &'static str {
    match outcome {
        Recovery::InGrace => "Recovered in grace",
        Recovery::FromHold => "Recovered from hold",
        Recovery::AfterEnding => "Recovered after ending",
        Recovery::GivenUp => "Written off or void",
        Recovery::StillDue => "Still due",
    }
}

pub fn view(db: &mut Db, scope: &Scope, links: &Links) -> Result<View> {
    let (bands, months) = (collections::overdue(db, scope)?, collections::rows(db, scope)?);
    let overdue = Cell::money(scope.amount(bands.iter().map(|band| band.due.money).sum()));
    let invoices = format!("Invoices: {}", number(bands.iter().map(|band| band.invoices).sum()));
    let fell: Money = months.iter().map(|month| month.fell_overdue.money).sum();
    let recovered = |outcome: Recovery| {
        let sum: Money = months.iter().map(|month| month.outcome(outcome).money).sum();
        let value = Cell::money(scope.amount(sum)).to(links.behind("recovery", outcome.as_str()));
        KeyFigure::new(outcome_name(outcome), value, format!("{} of what fell overdue", percent_text(sum.0, fell.0)))
    };
    let figures = vec![
        KeyFigure::new("Overdue today", overdue.to(links.behind("overdue", "")), invoices),
        KeyFigure::new(
            "Fell overdue",
            Cell::money(scope.amount(fell)).to(links.behind("recovery", "")),
            "In the period",
        ),
        recovered(Recovery::InGrace),
        recovered(Recovery::FromHold),
    ];
    Ok(View { figures, sections: vec![recovery(scope, &months, links), ages(scope, &bands, links)], ..View::default() })
}

fn ages(scope: &Scope, bands: &[OverdueBand], links: &Links) -> Section {
    let days = |band: &OverdueBand| match band.days_to {
        Some(last) => format!("{}–{last}", band.days_from),
        None => format!("Over {}", band.days_from - 1),
    };
    let row = |band: &OverdueBand| {
        let link = links.behind("overdue", &band.days_from.to_string());
        Row::new(
            format!("{} days", days(band)),
            [Cell::count(band.invoices).to(link.clone()), Cell::money(band.due).to(link)],
        )
    };
    let chart = Chart::new("Due, by days overdue", Shape::Stacked, Unit::Money(scope.currency), bands.iter().map(days));
    Section { csv: Some(Report::Overdue), ..Section::new("Overdue today, by age", "Whatever the period.") }
        .chart(chart.series("Due", bands.iter().map(|band| band.due.money.0)))
        .table("Overdue for", ["Invoices", "Due"], bands.iter().map(row).collect())
}

fn recovery(scope: &Scope, months: &[CollectionsMonth], links: &Links) -> Section {
    let row = |it: &CollectionsMonth| {
        let own = links.in_month(it.month);
        let outcome =
            |&outcome: &Recovery| Cell::money(it.outcome(outcome)).to(own.behind("recovery", outcome.as_str()));
        let fell = Cell::money(it.fell_overdue).to(own.behind("recovery", ""));
        Row::new(it.month.show(), [fell].into_iter().chain(Recovery::ALL.iter().map(outcome)))
    };
    let chart = Chart::by_month("What became of it", Shape::Stacked, Unit::Money(scope.currency), scope.past_months());
    let chart = Recovery::ALL.iter().fold(chart, |chart, &outcome| {
        chart.series(outcome_name(outcome), months.iter().map(|month| month.outcome(outcome).money.0))
    });
    let head = ["Fell overdue"].into_iter().chain(Recovery::ALL.iter().copied().map(outcome_name));
    Section::new("Recovery", "By the month in which an invoice fell overdue, with all that has been paid since.")
        .chart(chart)
        .table("Month", head, months.iter().map(row).collect())
}
