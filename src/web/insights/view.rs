//! What a report's page is made of.

use super::chart::Chart;
use crate::{
    calendar::Month,
    money::grouped,
    reports::{Amount, Report},
};

#[derive(Default)]
pub struct View {
    pub notice: Option<String>,
    /// While a projection is being worked out: how far it is, and where to ask again.
    pub progress: Option<(i64, String)>,
    pub figures: Vec<KeyFigure>,
    pub sections: Vec<Section>,
    /// The first page and the next.
    pub pages: Option<(Option<String>, Option<String>)>,
}

pub struct KeyFigure {
    pub label: &'static str,
    pub value: Cell,
    pub note: String,
}

impl KeyFigure {
    pub fn new(label: &'static str, value: Cell, note: impl ToString) -> Self {
        Self { label, value, note: note.to_string() }
    }
}

#[derive(Default)]
pub struct Section {
    pub title: &'static str,
    pub note: String,
    pub charts: Vec<Chart>,
    /// If its rows are not in the page's own CSV.
    pub csv: Option<Report>,
    pub head: Vec<Cell>,
    pub rows: Vec<Row>,
}

impl Section {
    pub fn new(title: &'static str, note: impl ToString) -> Self {
        Self { title, note: note.to_string(), ..Self::default() }
    }

    pub fn chart(mut self, chart: Chart) -> Self {
        self.charts.push(chart);
        self
    }

    /// A table whose first column names each row, and whose others hold figures.
    pub fn table(self, first: &str, others: impl IntoIterator<Item = impl ToString>, rows: Vec<Row>) -> Self {
        let head = [Cell::text(first)].into_iter().chain(others.into_iter().map(Cell::figure)).collect();
        Self { head, rows, ..self }
    }
}

pub struct Row {
    pub name: Cell,
    pub cells: Vec<Cell>,
    pub is_total: bool,
}

impl Row {
    pub fn new(name: impl ToString, cells: impl IntoIterator<Item = Cell>) -> Self {
        Self { name: Cell::text(name), cells: cells.into_iter().collect(), is_total: false }
    }

    pub fn total(self) -> Self {
        Self { is_total: true, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_zero)
    }
}

#[derive(Default)]
pub struct Cell {
    pub text: String,
    pub link: Option<String>,
    pub is_figure: bool,
    pub is_zero: bool,
    /// From 1 to 4, for a table that is also a heat map.
    pub shade: Option<i64>,
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self { text: text.to_string(), ..Self::default() }
    }

    pub fn figure(text: impl ToString) -> Self {
        Self { is_figure: true, ..Self::text(text) }
    }

    pub fn money(amount: Amount) -> Self {
        Self { is_zero: amount.money.is_zero(), ..Self::figure(amount.show()) }
    }

    pub fn count(count: i64) -> Self {
        Self { is_zero: count == 0, ..Self::figure(number(count)) }
    }

    /// Nothing is behind a zero, so it leads nowhere.
    pub fn to(self, link: String) -> Self {
        Self { link: (!self.is_zero).then_some(link), ..self }
    }

    pub fn class(&self) -> String {
        let shade = self.shade.map(|shade| format!(" shade-{shade}")).unwrap_or_default();
        format!("{}{}{shade}", if self.is_figure { "amount" } else { "" }, if self.is_zero { " is-zero" } else { "" })
    }
}

pub fn number(count: i64) -> String {
    format!("{}{}", if count < 0 { "−" } else { "" }, grouped(&count.unsigned_abs().to_string()))
}

/// `part` of `whole` as a percentage, rounded to the nearest whole one.
pub fn percent(part: i64, whole: i64) -> Option<i64> {
    (i128::from(part) * 100 + i128::from(whole) / 2).checked_div(whole.into()).map(|percent| percent as i64)
}

pub fn percent_text(part: i64, whole: i64) -> String {
    percent(part, whole).map_or("–".to_owned(), |percent| format!("{percent}%"))
}

pub fn span(first: Month, last: Month) -> String {
    if first == last { first.show() } else { format!("{} – {}", first.show(), last.show()) }
}
