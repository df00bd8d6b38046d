use super::{
    chart::{Chart, Shape, Unit},
    links::Links,
    view::{Cell, KeyFigure, Row, Section, View, percent_text, span},
};
use crate::{
    catalog::ApprovalOn,
    error::Result,
    lifecycle::RequestState,
    reports::{
        Scope,
        approvals::{self, ApprovalOutcomes},
    },
    store::Db,
    wording::count,
};

pub fn view(db: &mut Db, scope: &Scope, links: &Links) -> Result<View> {
    let all = approvals::requests(scope).count(db)?;
    let (months, whole) = (approvals::by_month(scope, &all), ApprovalOutcomes::of(&all, |_| true));
    let chart = Chart::by_month("Requests, by outcome", Shape::Stacked, Unit::Count, scope.past_months());
    let chart = RequestState::ALL.iter().fold(chart, |chart, &state| {
        chart.series(state.label(), months.iter().map(|month| month.outcomes.count(state)))
    });
    let by_month = months.iter().map(|it| row(&it.month.show(), &it.outcomes, &links.in_month(it.month))).collect();
    let kinds = ApprovalOn::ALL.iter().map(|&on| (on, ApprovalOutcomes::of(&all, |alike| alike.on == on)));
    let by_kind = kinds.filter(|(_, it)| it.requested > 0).map(|(on, it)| row(on.title(), &it, &links.with("on", on)));
    let sections = vec![
        Section::new("By month", "In which the request was made. A wait runs to the last approval, or the rejection.")
            .chart(chart)
            .table("Month", head(), by_month),
        Section::new("By kind", "").table("Request for", head(), by_kind.collect()),
    ];
    Ok(View { figures: key_figures(scope, &whole, links), sections, ..View::default() })
}

fn key_figures(scope: &Scope, whole: &ApprovalOutcomes, links: &Links) -> Vec<KeyFigure> {
    let cell = |count, state| Cell::count(count).to(links.behind("requests", state));
    let share =
        format!("{} of those decided", percent_text(whole.approved, whole.approved + whole.rejected + whole.failed));
    let longest = whole.longest_wait_days.map(|days| format!("The longest was {}", count(days, "day")));
    vec![
        KeyFigure::new("Requested", cell(whole.requested, ""), span(scope.from, scope.to.min(scope.present()))),
        KeyFigure::new("Approved", cell(whole.approved, "approved"), share),
        KeyFigure::new("Average wait", average(whole), longest.unwrap_or_default()),
        KeyFigure::new("Still waiting", cell(whole.waiting, "waiting"), "Of those requested in the period"),
    ]
}

fn average(outcomes: &ApprovalOutcomes) -> Cell {
    Cell::figure(outcomes.average_wait_days.as_ref().map_or("–".to_owned(), |days| format!("{days} days")))
}

fn head() -> impl Iterator<Item = String> {
    let states = RequestState::ALL.iter().map(|state| state.label());
    ["Requested".to_owned()].into_iter().chain(states).chain(["Average wait", "Longest"].map(str::to_owned))
}

fn row(name: &str, it: &ApprovalOutcomes, links: &Links) -> Row {
    let mut cells = vec![Cell::count(it.requested).to(links.behind("requests", ""))];
    let in_state = |&state: &RequestState| Cell::count(it.count(state)).to(links.behind("requests", state.as_str()));
    cells.extend(RequestState::ALL.iter().map(in_state));
    cells.extend([average(it), Cell::figure(it.longest_wait_days.map_or("–".to_owned(), |days| count(days, "day")))]);
    Row::new(name, cells)
}
