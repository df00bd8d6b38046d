//! Where each part of a paper goes on the page.

use super::{
    Block, Paper, Row,
    sheets::{Cell, Column, LEFT, RIGHT, Sheets, Style},
};

const MIDDLE: f32 = 318.0;
const GAP: f32 = 14.0;
const AMOUNT: Column = Column::Right(RIGHT - 88.0, RIGHT);

pub fn lay_out(sheets: &mut Sheets, paper: &Paper, has_stand_ins: bool) {
    heading(sheets, paper);
    parties(sheets, &paper.parties);
    across(sheets, vec![(&paper.headline, Style::LARGE)]);
    sheets.skip(GAP);
    items(sheets, &paper.rows);
    totals(sheets, paper);
    for note in &paper.notes {
        sheets.skip(GAP);
        across(sheets, vec![(&note.heading, Style::STRONG), (&note.text, Style::BODY)]);
    }
    if has_stand_ins {
        sheets.skip(GAP);
        across(
            sheets,
            vec![("Characters that could not be printed are shown by their Unicode numbers.", Style::SMALL)],
        );
    }
}

fn across(sheets: &mut Sheets, paragraphs: Vec<(&str, Style)>) {
    sheets.row(&[(Column::Left(LEFT, RIGHT), paragraphs)]);
}

fn heading(sheets: &mut Sheets, paper: &Paper) {
    across(sheets, vec![(paper.title, Style::TITLE)]);
    sheets.skip(8.0);
    for (label, value) in &paper.facts {
        sheets.row(&[
            (Column::Left(LEFT, LEFT + 100.0), vec![(label, Style::QUIET)]),
            (Column::Left(LEFT + 104.0, RIGHT), vec![(value, Style::BODY)]),
        ]);
    }
    sheets.skip(22.0);
}

fn parties(sheets: &mut Sheets, parties: &[Block]) {
    let width = (RIGHT - LEFT) / parties.len().max(2) as f32;
    let mut cells: Vec<Cell> = Vec::new();
    for party in parties {
        let left = LEFT + width * cells.len() as f32;
        let (name, rest) = party.text.split_once('\n').unwrap_or((&party.text, ""));
        let paragraphs = vec![(party.heading.as_str(), Style::SMALL), (name, Style::STRONG), (rest, Style::BODY)];
        cells.push((Column::Left(left, left + width - GAP), paragraphs));
    }
    sheets.row(&cells);
    sheets.skip(26.0);
}

fn items(sheets: &mut Sheets, rows: &[Row]) {
    let priced = rows.iter().any(|row| !row.quantity.is_empty());
    let description = Column::Left(LEFT, if priced { 282.0 } else { 400.0 });
    let figures = [Column::Right(288.0, 332.0), Column::Right(338.0, 408.0), Column::Right(414.0, 450.0), AMOUNT];
    let head = |sheets: &mut Sheets| {
        let names = if priced { ["Quantity", "Unit price", "Tax", "Amount"] } else { ["", "", "Tax", "Amount"] };
        let mut cells = vec![(description, vec![("Description", Style::SMALL)])];
        cells.extend(figures.into_iter().zip(names).map(|(column, name)| (column, vec![(name, Style::SMALL)])));
        sheets.row(&cells);
        sheets.skip(4.0);
        sheets.rule(LEFT);
    };
    for (index, row) in rows.iter().enumerate() {
        let mut cells = vec![(description, vec![(row.title.as_str(), Style::BODY), (&row.detail, Style::SMALL)])];
        let values = [&row.quantity, &row.unit_price, &row.tax_rate, &row.amount];
        cells.extend(figures.into_iter().zip(values).map(|(column, value)| (column, vec![(&**value, Style::BODY)])));
        let head_height = if index == 0 { 16.0 } else { 0.0 };
        if sheets.keep_together(sheets.height(&cells) + head_height + 12.0) || index == 0 {
            head(sheets);
        }
        sheets.skip(6.0);
        sheets.row(&cells);
        sheets.skip(6.0);
        sheets.rule(LEFT);
    }
}

fn totals(sheets: &mut Sheets, paper: &Paper) {
    sheets.keep_together(paper.totals.len() as f32 * 24.0);
    sheets.skip(4.0);
    for total in &paper.totals {
        let (label, amount) =
            if total.stands_out { (Style::STRONG, Style::STRONG) } else { (Style::QUIET, Style::BODY) };
        if total.stands_out && paper.totals.len() > 1 {
            sheets.skip(4.0);
            sheets.rule(MIDDLE);
            sheets.skip(2.0);
        }
        sheets.skip(3.0);
        sheets.row(&[
            (Column::Left(MIDDLE, RIGHT - 92.0), vec![(&total.label, label)]),
            (AMOUNT, vec![(&total.amount, amount)]),
        ]);
    }
    sheets.skip(8.0);
}
