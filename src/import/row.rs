//! One row's cells, by what they mean. A refusal names the field.

use std::{ops::RangeInclusive, str::FromStr};

use super::{Field, book::Style, cells, table::Line};
use crate::{
    calendar::Date,
    money::{Currency, Money},
    refusal::{Refusal, Ruling},
    text::{self, excerpt},
};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub style: &'a Style,
    pub line: &'a Line,
}

pub fn fault(field: Field, cause: impl Into<String>) -> Refusal {
    Refusal::invalid(field.as_str(), cause)
}

impl<'a> Row<'a> {
    /// `None` if it is empty.
    pub fn raw(self, field: Field) -> Option<&'a str> {
        self.style.layout.cell(&self.line.cells, field).map(|(_, cell)| cell)
    }

    pub fn read<T>(self, field: Field, read: impl FnOnce(&'a str) -> Result<T, String>) -> Ruling<Option<T>> {
        self.raw(field).map(|cell| read(cell).map_err(|cause| fault(field, cause))).transpose()
    }

    pub fn text(self, field: Field, limit: usize) -> Ruling<Option<String>> {
        self.raw(field).map(|cell| text::line(field.as_str(), cell, limit)).transpose()
    }

    pub fn date(self, field: Field) -> Ruling<Option<Date>> {
        let Some((column, cell)) = self.style.layout.cell(&self.line.cells, field) else { return Ok(None) };
        cells::date(cell, self.style.date_orders[column]).map_err(|cause| fault(field, cause))
    }

    pub fn money(self, field: Field, currency: Currency) -> Ruling<Option<Money>> {
        self.read(field, |cell| cells::amount(cell, currency, self.style.decimal_mark))
    }

    pub fn count(self, field: Field, range: RangeInclusive<i64>) -> Ruling<Option<i64>> {
        self.read(field, |cell| within(cells::count(cell, self.style.decimal_mark)?, range))
    }

    pub fn word<T: FromStr + ToString + Copy>(self, field: Field, all: &[T]) -> Ruling<Option<T>> {
        self.read(field, |cell| {
            all.iter().copied().find(|word| cells::key(&word.to_string()) == cells::key(cell)).ok_or_else(|| {
                let all: Vec<String> = all.iter().map(T::to_string).collect();
                format!("“{}” is not one of {}.", excerpt(cell), all.join(", "))
            })
        })
    }

    /// Cells that have slipped would be read as other fields.
    pub fn check_shape(self) -> Ruling {
        let (width, cells) = (self.style.layout.header.len(), &self.line.cells);
        if cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            return Err(Refusal::unfit(format!(
                "It has {} cells, but the header has {width}. A cell that holds the separator needs quotes.",
                cells.len()
            )));
        }
        if self.style.cut_line == Some(self.line.number) {
            return Err(Refusal::unfit(format!(
                "It has {} cells, where every other row has {width}. The file may have been cut short.",
                cells.len()
            )));
        }
        Ok(())
    }

    /// The file's own name for the column at fault.
    pub fn column(self, field: &str) -> String {
        let layout = &self.style.layout;
        let column = Field::named(field).and_then(|field| {
            let filled = layout.cell(&self.line.cells, field).map(|(column, _)| column);
            filled.or(layout.columns(field).first().copied())
        });
        column.map_or(field.to_owned(), |column| excerpt(&layout.header[column]))
    }
}

pub fn within(number: i64, range: RangeInclusive<i64>) -> Result<i64, String> {
    match range.contains(&number) {
        true => Ok(number),
        false => Err(format!("It must be from {} to {}.", range.start(), range.end())),
    }
}
