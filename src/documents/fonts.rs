//! The font that an admin names for scripts that the built-in one lacks.

use std::{fs, sync::Arc, time::SystemTime};

use parking_lot::Mutex;

use super::typeset::Typesetter;

pub type FontFile = Arc<Vec<u8>>;

const MOST_BYTES: u64 = 64 << 20;

/// Whether a TrueType or OpenType font can be read from there.
pub fn is_font(path: &str) -> bool {
    Typesetter::new(font_file(path).as_ref()).has_extra_font()
}

/// Reads the file once, and again when it changes. Without it, PDFs show what they cannot print as Unicode numbers.
pub fn font_file(path: &str) -> Option<FontFile> {
    static LAST: Mutex<Option<(String, Option<SystemTime>, FontFile)>> = Mutex::new(None);
    let Some(file) = fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= MOST_BYTES) else {
        tracing::warn!(path, "the font file for PDFs cannot be read");
        return None;
    };
    let (mut last, changed) = (LAST.lock(), file.modified().ok());
    if last.as_ref().is_none_or(|(known, at, _)| (known.as_str(), *at) != (path, changed)) {
        *last = Some((path.to_owned(), changed, Arc::new(fs::read(path).ok()?)));
    }
    last.as_ref().map(|(_, _, font)| font.clone())
}
