//! Dates. A time of day and its zone are dropped: the day is taken as it is written.

use chrono::{DateTime, Datelike};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::{
    calendar::{Date, add_days},
    import::DateOrder,
    limits,
    text::excerpt,
};

/// In English, German, French, Spanish, Italian, Portuguese, Dutch and Swedish. A name may be cut to three letters.
const MONTHS: [&str; 12] = [
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 15] = ["st", "nd", "rd", "th", "of", "de", "er", "at", "t", "z", "utc", "gmt", "年", "月", "日"];
const NO_DATE: [&str; 9] = ["", "0", "-", "null", "none", "never", "n/a", "0000-00-00", "0000-00-00 00:00:00"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spelled {
    Nothing,
    Plain(Date),
    /// Two numbers and a year: the day that each order makes of them. Dots are a sign of the day coming first.
    Numbers {
        dmy: Option<Date>,
        mdy: Option<Date>,
        dotted: bool,
    },
}

pub fn date(text: &str, order: Option<DateOrder>) -> Result<Option<Date>, String> {
    let fault = |why: &str| Err(format!("“{}” {why}.", excerpt(text)));
    let date = match (spelled(text), order) {
        (Some(Spelled::Nothing), _) => return Ok(None),
        (Some(Spelled::Plain(date)), _) => date,
        (Some(Spelled::Numbers { dmy: Some(date), .. }), Some(DateOrder::Dmy)) => date,
        (Some(Spelled::Numbers { mdy: Some(date), .. }), Some(DateOrder::Mdy)) => date,
        (Some(Spelled::Numbers { .. }), Some(DateOrder::Dmy)) => return fault("is not a date with the day first"),
        (Some(Spelled::Numbers { .. }), Some(DateOrder::Mdy)) => return fault("is not a date with the month first"),
        (Some(Spelled::Numbers { dmy, mdy, .. }), None) => match dmy.xor(mdy).or(dmy.filter(|_| dmy == mdy)) {
            Some(date) => date,
            None => return fault("could have the day or the month first (--date-order dmy or mdy)"),
        },
        (None, _) => return fault("is not a date, such as 2027-01-31"),
    };
    if !(limits::FIRST_YEAR..=limits::LAST_YEAR).contains(&date.year()) {
        return fault(&format!("is outside the years {} to {}", limits::FIRST_YEAR, limits::LAST_YEAR));
    }
    Ok(Some(date))
}

/// `None` if it is no date in any reading.
pub fn spelled(text: &str) -> Option<Spelled> {
    if let Some(date) = iso(text) {
        return Some(Spelled::Plain(date));
    }
    let text = text.nfkd().filter(|&letter| !is_combining_mark(letter)).collect::<String>().to_lowercase();
    if NO_DATE.contains(&text.as_str()) {
        return Some(Spelled::Nothing);
    }
    if let Some(date) = counted(&text) {
        return Some(Spelled::Plain(date));
    }
    let (day, after_time) = without_time(&text);
    let (mut numbers, mut month) = (Vec::new(), None);
    for word in words(day) {
        if word.starts_with(|letter: char| letter.is_ascii_digit()) {
            numbers.push(word);
        } else if let Some(named) = month_named(word).filter(|_| month.is_none()) {
            month = Some(named);
        } else if !FILLERS.contains(&word) && !WEEKDAYS.iter().any(|name| word.len() >= 3 && name.starts_with(word)) {
            return None;
        }
    }
    // As in `Wed Mar 31 10:15:00 UTC 2027`.
    numbers.extend(after_time.rsplit(' ').next().filter(|last| numbers.len() == 1 && last.len() == 4));
    let on =
        |year: &str, month: Option<u32>, day: &str| Date::from_ymd_opt(full_year(year)?, month?, day.parse().ok()?);
    match (numbers.as_slice(), month) {
        ([year, day], Some(_)) if year.len() == 4 => on(year, month, day).map(Spelled::Plain),
        ([day, year], Some(_)) => on(year, month, day).map(Spelled::Plain),
        ([year, month, day], None) if year.len() == 4 => on(year, month.parse().ok(), day).map(Spelled::Plain),
        ([first, second, year], None) => {
            let (dmy, mdy) = (on(year, second.parse().ok(), first), on(year, first.parse().ok(), second));
            dmy.or(mdy).map(|_| Spelled::Numbers { dmy, mdy, dotted: day.contains('.') })
        }
        _ => None,
    }
}

/// The usual spelling, quickly.
fn iso(text: &str) -> Option<Date> {
    let [_, _, _, _, b'-', _, _, b'-', _, _, rest @ ..] = text.as_bytes() else { return None };
    if !matches!(rest, [] | [b' ' | b'T', _, _, b':', ..]) {
        return None;
    }
    Date::from_ymd_opt(text.get(..4)?.parse().ok()?, text.get(5..7)?.parse().ok()?, text.get(8..10)?.parse().ok()?)
}

/// One number: Excel's count of days, `20270131`, or Unix time in seconds or milliseconds.
fn counted(text: &str) -> Option<Date> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let number: i64 = whole.parse().ok()?;
    match whole.len() {
        5 => Some(add_days(Date::from_ymd_opt(1899, 12, 30)?, number)),
        8 => Date::parse_from_str(whole, "%Y%m%d").ok(),
        9 | 10 => Some(DateTime::from_timestamp(number, 0)?.date_naive()),
        13 => Some(DateTime::from_timestamp_millis(number)?.date_naive()),
        _ => None,
    }
}

/// What stands before the hour, and all from there on.
fn without_time(text: &str) -> (&str, &str) {
    match text.split_once(':') {
        Some((before, after)) => (before.trim_end_matches(|letter: char| letter.is_ascii_digit()), after),
        None => (text, ""),
    }
}

/// Runs of digits, and runs of letters.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(|letter: char| !letter.is_alphanumeric());
        let is_number = text.chars().next()?.is_ascii_digit();
        let ends = |letter: char| !letter.is_alphanumeric() || letter.is_ascii_digit() != is_number;
        let word;
        (word, text) = text.split_at(text.find(ends).unwrap_or(text.len()));
        Some(word)
    })
}

fn month_named(word: &str) -> Option<u32> {
    let mut months = MONTHS.iter().zip(1..).filter(|(names, _)| names.split(' ').any(|name| name.starts_with(word)));
    let (_, month) = months.next().filter(|_| word.len() >= 3)?;
    months.next().is_none().then_some(month)
}

fn full_year(digits: &str) -> Option<i32> {
    match (digits.len(), digits.parse().ok()?) {
        (4, year) => Some(year),
        (2, year @ 70..) => Some(1900 + year),
        (2, year) => Some(2000 + year),
        _ => None,
    }
}
