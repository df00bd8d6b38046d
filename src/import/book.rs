//! A file that has been read through once: its rows, its columns, and how it writes dates and amounts.

use std::path::Path;

use super::{
    Column, DateOrder, DecimalMark, Field, Options, Reading,
    cells::{self, Spelled},
    columns::Layout,
    formats,
    spool::{Filling, Spool, fingerprint},
    table::{self, Line},
};
use crate::{
    error::Result,
    lifecycle::card_token,
    refusal::{Refusal, Ruling},
    text::excerpt,
};

const ROWS_BETWEEN_REPORTS: usize = 5_000;

/// Is told how many rows have been read. An error stops the reading.
pub type Progress<'a> = &'a mut dyn FnMut(usize) -> Result<()>;

pub struct Book {
    pub reading: Reading,
    /// Why no row can be imported until the user says more.
    pub problem: Option<Refusal>,
    pub(super) style: Style,
    pub(super) spool: Spool,
}

pub struct Style {
    pub layout: Layout,
    /// For each column.
    pub date_orders: Vec<Option<DateOrder>>,
    pub decimal_mark: Option<DecimalMark>,
    /// The last line, if it alone stops short.
    pub cut_line: Option<u32>,
}

impl Book {
    pub fn open(path: &Path, options: &Options, progress: Progress) -> Result<Self> {
        let chosen: Vec<String> = options.columns.keys().map(|name| cells::key(name)).collect();
        let recognise = |row: &[String]| {
            formats::recognised(row)
                + row.iter().filter(|cell| !cell.is_empty() && chosen.contains(&cells::key(cell))).count()
        };
        let (mut survey, mut filling) = (None::<Survey>, Filling::new()?);
        let kind = table::read(path, options, &recognise, &mut |mut line| {
            let Some(survey) = &mut survey else {
                survey = Some(Survey::new(Layout::new(line.cells, options)?));
                return Ok(());
            };
            mend_ids(&survey.layout, &mut line);
            survey.note(&line);
            if survey.rows.is_multiple_of(ROWS_BETWEEN_REPORTS) {
                progress(survey.rows)?;
            }
            let id =
                [Field::Renews, Field::ExternalId].into_iter().find_map(|field| survey.layout.cell(&line.cells, field));
            let key = id.map(|(_, id)| fingerprint(id));
            filling.push(line, key)
        })?;
        let survey = survey.ok_or_else(|| Refusal::invalid("file", "The file is empty."))?;
        let date_orders = survey.date_orders(options.date_order);
        let problem = survey.problem(&date_orders).err();
        let Survey { layout, samples, marks, short_lines, last_line, rows, .. } = survey;
        let column = |(at, (name, sample)): (usize, (&String, String))| Column {
            name: name.replace('\0', " "),
            field: layout.field_of(at),
            sample,
        };
        let columns = layout.header.iter().zip(samples).enumerate().map(column).collect();
        let reading = Reading { format: layout.format, description: kind.description, columns, rows };
        let cut_line = Some(last_line).filter(|&last| kind.is_text && rows > 2 && short_lines == (1, last));
        let decimal_mark = options.decimal_mark.or(marks[0].xor(marks[1]));
        let style = Style { layout, date_orders, decimal_mark, cut_line };
        Ok(Self { reading, problem, style, spool: filling.finish()? })
    }
}

/// A tool that takes ids for numbers writes `5001.0`, which must still be the subscription `5001`.
fn mend_ids(layout: &Layout, line: &mut Line) {
    for field in [Field::ExternalId, Field::Customer].into_iter().filter(|_| !layout.has(Field::BillingState)) {
        let whole = layout.cell(&line.cells, field).and_then(|(column, id)| Some((column, id.strip_suffix(".0")?)));
        if let Some((column, digits)) = whole.filter(|(_, id)| id.parse::<u64>().is_ok()) {
            let length = digits.len();
            line.cells[column].truncate(length);
        }
    }
}

/// What one column's dates show of their order.
#[derive(Clone, Default)]
struct Evidence {
    dmy: bool,
    mdy: bool,
    /// The first that could be either: its line, and how it is written.
    doubt: Option<(u32, String)>,
    undotted: bool,
}

impl Evidence {
    fn order(&self) -> Option<DateOrder> {
        self.dmy.then_some(DateOrder::Dmy).xor(self.mdy.then_some(DateOrder::Mdy))
    }
}

struct Survey {
    layout: Layout,
    fields: Vec<Option<Field>>,
    samples: Vec<String>,
    dates: Vec<Evidence>,
    /// Each decimal mark that was seen.
    marks: [Option<DecimalMark>; 2],
    /// How many have fewer cells than the header, and the last of them.
    short_lines: (usize, u32),
    last_line: u32,
    rows: usize,
}

impl Survey {
    fn new(layout: Layout) -> Self {
        let width = layout.header.len();
        Self {
            fields: (0..width).map(|column| layout.field_of(column)).collect(),
            samples: vec![String::new(); width],
            dates: vec![Evidence::default(); width],
            layout,
            marks: [None; 2],
            short_lines: (0, 0),
            last_line: 0,
            rows: 0,
        }
    }

    fn note(&mut self, line: &Line) {
        (self.rows, self.last_line) = (self.rows + 1, line.number);
        if line.cells.len() < self.fields.len() {
            self.short_lines = (self.short_lines.0 + 1, line.number);
        }
        for (column, cell) in line.cells.iter().take(self.fields.len()).enumerate().filter(|(_, cell)| !cell.is_empty())
        {
            // A sample is stored, so it is never what could be a card number.
            if self.samples[column].is_empty() && card_token(Some(cell.clone())).is_ok() {
                self.samples[column] = excerpt(cell);
            }
            match self.fields[column] {
                Some(field) if field.is_date() => self.note_date(column, line.number, cell),
                Some(field) if field.is_amount() => {
                    if let Some(mark) = cells::decimal_mark_of(cell) {
                        self.marks[mark as usize] = Some(mark);
                    }
                }
                _ => {}
            }
        }
    }

    fn note_date(&mut self, column: usize, line: u32, cell: &str) {
        let Some(Spelled::Numbers { dmy, mdy, dotted }) = cells::spelled(cell) else { return };
        let evidence = &mut self.dates[column];
        evidence.dmy |= mdy.is_none();
        evidence.mdy |= dmy.is_none();
        evidence.undotted |= !dotted;
        if dmy.zip(mdy).is_some_and(|(one, other)| one != other) {
            evidence.doubt.get_or_insert_with(|| (line, excerpt(cell)));
        }
    }

    /// A column settles its own order. If it shows none, the file's other columns do, and failing that, its dots.
    fn date_orders(&self, chosen: Option<DateOrder>) -> Vec<Option<DateOrder>> {
        let any = |test: fn(&Evidence) -> bool| self.dates.iter().any(test);
        let whole = Evidence { dmy: any(|it| it.dmy), mdy: any(|it| it.mdy), ..Evidence::default() };
        let order = |column: &Evidence| match (column.dmy || column.mdy, whole.dmy || whole.mdy) {
            (true, _) => column.order(),
            (false, true) => whole.order(),
            (false, false) => (!column.undotted).then_some(DateOrder::Dmy),
        };
        self.dates.iter().map(|column| chosen.or_else(|| order(column))).collect()
    }

    fn problem(&self, orders: &[Option<DateOrder>]) -> Ruling {
        self.layout.check()?;
        if self.rows == 0 {
            return Err(Refusal::invalid("file", "The file has a header, but no rows."));
        }
        let unsettled =
            self.dates.iter().zip(orders).zip(&self.layout.header).filter(|((_, order), _)| order.is_none());
        for ((evidence, _), name) in unsettled {
            if let Some((line, cell)) = &evidence.doubt {
                let why = if evidence.dmy { "the column has dates of both kinds" } else { "no other date settles it" };
                let detail = format!(
                    "“{cell}” in line {line}, column “{}”, could have the day or the month first, and {why}. Choose \
                     the order of dates (--date-order dmy or mdy).",
                    excerpt(name)
                );
                return Err(Refusal::invalid("date_order", detail));
            }
        }
        Ok(())
    }
}
