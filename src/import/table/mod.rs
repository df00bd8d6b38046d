//! Any file as rows of text: CSV and its kin in any encoding, or an xlsx workbook.

mod decoding;
mod delimited;
mod workbook;

use std::{fs::File, io::Read, path::Path};

use unicode_normalization::UnicodeNormalization;

use super::{MOST_BYTES, MOST_COLUMNS, Options, too_large};
use crate::{
    error::{Error, Result},
    refusal::Refusal,
    spreadsheet,
};

/// How far down the header may be.
const TOP_ROWS: usize = 30;

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// As an editor or a spreadsheet counts, from 1.
    pub number: u32,
    pub cells: Vec<String>,
}

/// How many of a row's cells are names of columns.
pub type Recognise<'a> = &'a dyn Fn(&[String]) -> usize;

/// Takes the header, and then each row that is not empty.
pub type Sink<'a> = &'a mut dyn FnMut(Line) -> Result<()>;

/// What the file turned out to be.
pub struct Kind {
    pub description: String,
    /// Rows have as many cells as were written, so a short one can be told from one with empty cells.
    pub is_text: bool,
}

pub fn read(path: &Path, options: &Options, recognise: Recognise, sink: Sink) -> Result<Kind> {
    let unreadable = |error| refusal(format!("{} cannot be read: {error}.", path.display()));
    let mut file = File::open(path).map_err(unreadable)?;
    if file.metadata()?.len() > MOST_BYTES {
        return Err(too_large().into());
    }
    let mut start = Vec::new();
    file.by_ref().take(4096).read_to_end(&mut start).map_err(unreadable)?;
    if !file.metadata()?.is_file() {
        return Err(refusal("It must be a file, and not a pipe: it is read more than once."));
    }
    match start.as_slice() {
        [b'P', b'K', 3, 4, ..] => workbook::read(file, options.sheet.as_deref(), recognise, sink),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err(refusal("This is an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV."))
        }
        [0x1f, 0x8b, ..] => Err(refusal("This file is compressed. Unpack it first.")),
        [b'%', b'P', b'D', b'F', ..] => Err(refusal("This is a PDF. Give a CSV, TSV or xlsx file.")),
        _ => {
            let encoding = decoding::detect(&mut file, &start, options.encoding.as_deref())?;
            delimited::read(file, encoding, recognise, sink)
        }
    }
}

fn refusal(detail: impl Into<String>) -> Error {
    Refusal::invalid("file", detail).into()
}

/// The header among a file's first rows, and how well it fits: the row with the most known names, or else the first
/// that is as full as any. Titles and notes above it are passed over.
fn header_among(top: &[Line], recognise: Recognise) -> Option<(u32, (usize, usize))> {
    let fit = |line: &Line| (recognise(&line.cells), line.cells.iter().filter(|cell| !cell.is_empty()).count());
    let fits: Vec<_> = top.iter().map(|line| (line.number, fit(line))).collect();
    let best = |key: fn((usize, usize)) -> usize| fits.iter().rev().copied().max_by_key(|(_, fit)| key(*fit));
    let fullest = best(|(_, filled)| filled)?;
    let named =
        best(|(known, _)| known).filter(|(_, (known, filled))| *known > 1 || (*known == 1 && filled * 2 > fullest.1.1));
    named.or(Some(fullest))
}

/// `None` for a row with nothing in it.
fn line<'a>(number: u32, cells: impl Iterator<Item = &'a str>) -> Result<Option<Line>> {
    let mut cells: Vec<String> = cells.map(clean).collect();
    if cells.iter().skip(MOST_COLUMNS).any(|cell| !cell.is_empty()) {
        return Err(too_wide(number));
    }
    cells.truncate(MOST_COLUMNS);
    Ok(cells.iter().any(|cell| !cell.is_empty()).then_some(Line { number, cells }))
}

fn too_wide(line: u32) -> Error {
    refusal(format!("Line {line} has too many columns: the limit is {MOST_COLUMNS}."))
}

/// Without padding, invisible marks, or the apostrophe that kept it from running as a formula.
fn clean(cell: &str) -> String {
    let cell = spreadsheet::restored(cell);
    let is_padding = |letter: char| letter.is_whitespace() || matches!(letter, '\0' | '\u{200b}' | '\u{feff}');
    if cell.is_ascii() {
        return cell.trim_ascii().trim_end_matches('\0').to_owned();
    }
    cell.trim_matches(is_padding).nfc().map(|letter| if letter == '\u{a0}' { ' ' } else { letter }).collect()
}
