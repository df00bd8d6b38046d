use super::{
    chart::{Chart, Shape, Unit},
    links::Links,
    view::{Cell, KeyFigure, Row, Section, View, span},
};
use crate::{
    billing::PostingKind::{self, *},
    calendar,
    error::Result,
    money::{Money, Percent},
    reports::{
        Scope,
        month_end::{self, Account, MonthEnd, OPENING, TOTAL},
    },
    store::{Db, ledger},
    words::label,
};

/// Shown even in a period without any. Other lines are left out then.
const ALWAYS_SHOWN: [(Account, PostingKind); 7] = [
    (Account::Receivables, Invoiced),
    (Account::Receivables, Collected),
    (Account::Receivables, WrittenOff),
    (Account::CreditBalances, Credited),
    (Account::Cash, Collected),
    (Account::Cash, Refunded),
    (Account::Cash, ChargedBack),
];

pub fn line_name(account: Account, kind: PostingKind) -> String {
    let name = match (account, kind) {
        (Account::CreditBalances, Collected) => "Money received beyond what was due",
        (Account::CreditBalances, Refunded) => "Refunded from a balance",
        (Account::CreditBalances, BalanceApplied) => "Applied to invoices",
        (Account::CreditBalances, VoidReturned) => "Returned from voided invoices",
        (_, BalanceApplied) => "Paid from credit balances",
        (_, VoidReturned) => "Already paid on voided invoices",
        (_, OpeningDebt) => "Opening debts imported",
        (_, PaymentReversed) => "Payments reversed",
        (_, CreditLapsed) => "Lapsed with a void",
        (_, RefundFailed) => "Refunds that failed",
        (_, DisputeWon) => "Disputes won",
        _ => return kind.label(),
    };
    name.to_owned()
}

pub fn view(db: &mut Db, scope: &Scope, links: &Links) -> Result<View> {
    let months = month_end::rows(db, scope)?;
    let chart = |title, shape| Chart::by_month(title, shape, Unit::Money(scope.currency), scope.past_months());
    let flows = chart("Invoiced and collected", Shape::SideBySide)
        .series("Invoiced", months.iter().map(|month| month.invoiced.money.0))
        .series("Collected", months.iter().map(|month| month.collected.money.0));
    let owed = months.iter().map(|month| month.closing_receivables.money.0);
    let section = |account, title, note| table(Section::new(title, note), account, scope, &months, links);
    let sections = vec![
        section(Account::Receivables, "Receivables", "What customers owe, with tax.")
            .chart(flows)
            .chart(chart("Closing receivables", Shape::Line).series("Receivables", owed)),
        section(Account::CreditBalances, "Credit balances held", "What is owed to customers. A credit note goes here."),
        section(Account::Cash, "Money in and out", "By the day on which it was recorded."),
        section(Account::Sales, "Sales by tax rate", "Invoices and credit notes, before tax."),
        section(Account::Tax, "Tax by rate", ""),
    ];
    let figures = key_figures(scope, &months, links).unwrap_or_default();
    Ok(View { notice: why_still_open(db, scope, &months)?, figures, sections, ..View::default() })
}

fn why_still_open(db: &mut Db, scope: &Scope, months: &[MonthEnd]) -> Result<Option<String>> {
    let Some(open) = months.iter().find(|it| !it.closed && it.month < scope.present()) else { return Ok(None) };
    let cause = match ledger::first_unfinished_day(db)?.filter(|&day| day <= open.month.last_day()) {
        Some(day) => format!("due work or a payment from {} is unfinished", calendar::show(day)),
        None => "the clock has not closed it".to_owned(),
    };
    Ok(Some(format!(
        "{} is over but still open, because {cause}. Its figures may change until it is closed.",
        open.month.show()
    )))
}

fn key_figures(scope: &Scope, months: &[MonthEnd], links: &Links) -> Option<Vec<KeyFigure>> {
    let (first, last) = (months.first()?, months.last()?);
    let sum = |amount: fn(&MonthEnd) -> Money| Cell::money(scope.amount(months.iter().map(amount).sum()));
    let period = span(first.month, last.month);
    let at = format!("On {}", calendar::show(last.month.last_day().min(scope.book.today)));
    Some(vec![
        KeyFigure::new("Invoiced", sum(|it| it.invoiced.money).to(links.behind("receivables", "invoiced")), &period),
        KeyFigure::new("Collected", sum(|it| it.collected.money).to(links.behind("cash", "collected")), &period),
        KeyFigure::new("Receivables", Cell::money(last.closing_receivables).to(links.behind("receivables", "")), &at),
        KeyFigure::new(
            "Credit balances",
            Cell::money(last.credit_balances).to(links.behind("credit_balances", "")),
            &at,
        ),
    ])
}

fn table(section: Section, account: Account, scope: &Scope, months: &[MonthEnd], links: &Links) -> Section {
    let mut lines: Vec<(Option<Percent>, &str)> = Vec::new();
    for line in months.iter().flat_map(|month| &month.lines).filter(|line| line.account == account) {
        if !lines.contains(&(line.tax_rate, line.line)) {
            lines.push((line.tax_rate, line.line));
        }
    }
    lines.sort_by_key(|&(rate, line)| (rate, line != OPENING && line.parse::<PostingKind>().is_err()));
    let row = |(rate, line): (Option<Percent>, &str)| {
        let kind = line.parse::<PostingKind>().ok();
        let links = links.with("tax_rate", rate.map(|rate| rate.to_string()).unwrap_or_default());
        let cell = |month: &MonthEnd| {
            let found = month.lines.iter().find(|it| (it.account, it.tax_rate, it.line) == (account, rate, line));
            let cell = Cell::money(found.map_or(scope.amount(Money::ZERO), |found| found.amount));
            let links = links.in_month(month.month.plus(if line == OPENING { -1 } else { 0 }));
            if line == TOTAL {
                cell
            } else {
                cell.to(links.behind(account.as_str(), kind.map_or("", PostingKind::as_str)))
            }
        };
        let name = kind.map_or(label(line), |kind| line_name(account, kind));
        let row = Row::new(rate.map_or(name.clone(), |rate| format!("{name} at {rate}%")), months.iter().map(cell));
        match kind {
            None => Some(row.total()),
            Some(kind) => (!row.is_empty() || ALWAYS_SHOWN.contains(&(account, kind))).then_some(row),
        }
    };
    let head = months.iter().map(|it| format!("{}{}", it.month.show(), if it.closed { "" } else { " (open)" }));
    section.table("Line", head, lines.into_iter().filter_map(row).collect())
}
