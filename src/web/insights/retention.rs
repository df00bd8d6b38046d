use super::{
    chart::{Chart, Shape, Unit},
    links::Links,
    view::{Cell, KeyFigure, Row, Section, View, number, percent, percent_text, span},
};
use crate::{
    error::Result,
    reports::{
        Scope,
        retention::{self, RetentionMonth},
    },
    store::Db,
};

pub fn view(db: &mut Db, scope: &Scope, links: &Links) -> Result<View> {
    let all = retention::rows(db, scope)?;
    let cohorts: Vec<_> = all.chunk_by(|a, b| a.starting_month == b.starting_month).collect();
    let ages = 0..cohorts.first().map_or(0, |oldest| oldest.len());
    // Over the starting months that are old enough: how many were left, and how many started.
    let after = |months: usize| {
        let reached = cohorts.iter().filter_map(|cohort| cohort.get(months));
        reached.fold((0, 0), |(left, started), it| (left + it.retained, started + it.started))
    };
    let figure = |label, months| {
        let (left, started) = after(months);
        KeyFigure::new(
            label,
            Cell::figure(percent_text(left, started)),
            format!("{} of {}", number(left), number(started)),
        )
    };
    let started = Cell::count(after(0).1).to(links.behind("started", ""));
    let figures = vec![
        KeyFigure::new("Started", started, span(scope.from, scope.to.min(scope.present()))),
        figure("After 1 month", 1),
        figure("After 3 months", 3),
        figure("After 6 months", 6),
    ];
    let curve = ages.clone().map(after).map(|(left, started)| percent(left, started).unwrap_or_default());
    let chart = Chart::new(
        "Retained, by months since the start",
        Shape::Line,
        Unit::Percent,
        ages.clone().map(|age| age.to_string()),
    );
    let head = || ["Started".to_owned()].into_iter().chain(ages.clone().map(|age| format!("Month {age}")));
    let rows = |cell| cohorts.iter().map(|cohort| row(cohort, ages.len(), links, cell)).collect();
    let sections = vec![
        Section::new(
            "Subscriptions retained",
            "Not ended at the month's end, or today. Month 0 is the starting month.",
        )
        .chart(chart.series("Retained", curve))
        .table("Starting month", head(), rows(share)),
        Section::new("Their MRR", "With later expansion and contraction.").table(
            "Starting month",
            head(),
            rows(|it| Cell::money(it.mrr)),
        ),
    ];
    Ok(View { figures, sections, ..View::default() })
}

fn share(it: &RetentionMonth) -> Cell {
    let shade = percent(it.retained, it.started).map(|percent| ((percent - 50) / 10).clamp(0, 4));
    Cell { shade, is_zero: it.retained == 0, ..Cell::figure(percent_text(it.retained, it.started)) }
}

fn row(cohort: &[RetentionMonth], width: usize, links: &Links, cell: fn(&RetentionMonth) -> Cell) -> Row {
    let RetentionMonth { starting_month, started, .. } = cohort[0];
    let mut cells = vec![Cell::count(started).to(links.in_month(starting_month).behind("started", ""))];
    let behind = |it: &RetentionMonth| links.in_month(it.month).behind("retained", &starting_month.to_string());
    cells.extend(cohort.iter().map(|it| cell(it).to(behind(it))));
    cells.resize_with(width + 1, Cell::default);
    Row::new(starting_month.show(), cells)
}
