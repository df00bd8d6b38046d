//! Checks on what people type, shared by the rules and the catalog.

use crate::{
    limits,
    refusal::{Refusal, Ruling},
};

/// Trimmed text on one line.
pub fn line(field: &str, text: &str, limit: usize) -> Ruling<String> {
    let text = paragraphs(field, text, limit)?;
    if text.contains('\n') {
        return Err(Refusal::invalid(field, "Keep this on one line."));
    }
    Ok(text)
}

/// Trimmed text that may have line breaks. PostgreSQL cannot store NUL, so neither engine takes control characters.
pub fn paragraphs(field: &str, text: &str, limit: usize) -> Ruling<String> {
    let text = text.trim().replace("\r\n", "\n");
    if text.chars().nth(limit).is_some() {
        return Err(Refusal::invalid(field, format!("This is too long: the limit is {limit} characters.")));
    }
    match text.chars().find(|&letter| letter.is_control() && !matches!(letter, '\n' | '\t')) {
        Some(letter) => {
            Err(Refusal::invalid(field, format!("Remove the control character U+{:04X}.", u32::from(letter))))
        }
        None => Ok(text),
    }
}

/// One address that mail can be sent to, in lower case.
pub fn email(field: &str, text: &str) -> Ruling<String> {
    let address = line(field, text, limits::NAME)?.to_lowercase();
    match address.parse::<lettre::Address>() {
        Ok(_) => Ok(address),
        Err(_) => Err(Refusal::invalid(field, "Give one email address, such as name@example.com.")),
    }
}

/// The start of `text`, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let mut short: String = letters.by_ref().take(40).collect();
    if letters.next().is_some() {
        short.push('…');
    }
    short
}
