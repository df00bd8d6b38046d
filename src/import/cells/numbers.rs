//! Amounts and counts. Only a number such as `1,200` needs the rest of the file to be read.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::{
    import::DecimalMark,
    money::{Currency, Money, Percent},
    typed,
};

pub fn amount(text: &str, currency: Currency, mark: Option<DecimalMark>) -> Result<Money, String> {
    let text = plain(text, mark);
    let text = text.strip_suffix(",-").or(text.strip_suffix(".-")).unwrap_or(&text);
    typed::amount(text, currency).map_err(|cause| with_remedy(cause, text))
}

pub fn count(text: &str, mark: Option<DecimalMark>) -> Result<i64, String> {
    let text = plain(text, mark);
    typed::count(&text).map_err(|cause| with_remedy(cause, &text))
}

pub fn percent(text: &str) -> Result<Percent, String> {
    typed::percent(&plain(text, None))
}

fn with_remedy(cause: String, text: &str) -> String {
    match doubtful_mark(text) {
        Some(_) => format!("{cause} Or name the file's decimal mark (--decimal-mark point or comma)."),
        None => cause,
    }
}

/// The mark that this number shows the file to use for decimals, if it shows that.
pub fn decimal_mark_of(text: &str) -> Option<DecimalMark> {
    let number = digits_of(text);
    let at = number.rfind(['.', ',']).filter(|_| doubtful_mark(text).is_none())?;
    let groups_thousands = number[..at].contains(&number[at..=at]);
    Some(if (&number[at..=at] == ".") != groups_thousands { DecimalMark::Point } else { DecimalMark::Comma })
}

/// From the first digit to the last.
fn digits_of(text: &str) -> &str {
    text.trim_matches(|letter: char| !letter.is_ascii_digit())
}

/// The one mark of a number such as `1,200` or `12.500`.
fn doubtful_mark(text: &str) -> Option<char> {
    let number = digits_of(text);
    let (whole, rest) = number.split_once(['.', ','])?;
    let are_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
    let could_group = are_digits && whole.len() <= 3 && rest.len() == 3 && !whole.starts_with('0');
    number[whole.len()..].chars().next().filter(|_| could_group)
}

/// In ordinary digits, with no exponent, and no doubt that `mark` can settle.
fn plain(text: &str, mark: Option<DecimalMark>) -> Cow<'_, str> {
    let text: Cow<str> = if text.is_ascii() { text.into() } else { text.nfkc().collect::<String>().into() };
    if let Some(expanded) = without_exponent(&text) {
        return expanded.into();
    }
    let (Some(doubtful), Some(mark)) = (doubtful_mark(&text), mark) else { return text };
    let number = digits_of(&text);
    let is_decimal = (doubtful == '.') == (mark == DecimalMark::Point);
    text.replace(number, &if is_decimal { format!("{number}0") } else { number.replace(doubtful, "") }).into()
}

/// `3.65E+2`, by moving the point: no float comes near money.
fn without_exponent(text: &str) -> Option<String> {
    let (number, exponent) = text.split_once(['e', 'E'])?;
    let (whole, fraction) = number.split_once(['.', ',']).unwrap_or((number, ""));
    let exponent = exponent.parse::<i8>().ok().filter(|exponent| exponent.unsigned_abs() <= 20)?;
    if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let zeros = "0".repeat(24);
    let digits = format!("{zeros}{whole}{fraction}{zeros}");
    let (whole, fraction) = digits.split_at((zeros.len() + whole.len()).checked_add_signed(exponent.into())?);
    Some(format!("{:0>1}.{fraction}", whole.trim_start_matches('0')))
}
