//! Which encoding a text file is in.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read, Seek},
};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::refusal;
use crate::{error::Result, import::MOST_ROW_BYTES, refusal::Refusal, text::excerpt};

/// Enough text that is not ASCII to tell one code page from another.
const ENOUGH_BYTES: usize = 1 << 20;

/// `start` is the file's first bytes.
pub fn detect(file: &mut File, start: &[u8], named: Option<&str>) -> Result<&'static Encoding> {
    if start.starts_with(&[0xff, 0xfe, 0, 0]) {
        return Err(refusal("This file is in UTF-32. Save it as UTF-8."));
    }
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    if let Some(name) = named.filter(|_| marked.is_none()) {
        let unknown = || format!("“{}” is not an encoding, such as windows-1252 or utf-8.", excerpt(name));
        let encoding = Encoding::for_label_no_replacement(name.as_bytes());
        return Ok(encoding.ok_or_else(|| Refusal::invalid("encoding", unknown()))?);
    }
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match marked {
        Some(encoding) if encoding != UTF_8 => Ok(encoding),
        None if zeros(1) > start.len() / 4 => Ok(UTF_16LE),
        None if zeros(0) > start.len() / 4 => Ok(UTF_16BE),
        _ => utf8_or_code_page(file, marked.is_some()),
    }
}

fn utf8_or_code_page(file: &mut File, is_marked: bool) -> Result<&'static Encoding> {
    file.rewind()?;
    let (mut reader, mut detector) = (BufReader::new(file), EncodingDetector::new(Iso2022JpDetection::Deny));
    let (mut line, mut number, mut fed) = (Vec::new(), 0, 0);
    let (mut good_letters, mut bad_bytes, mut first_bad_line) = (0, 0, None);
    while fed < ENOUGH_BYTES && reader.by_ref().take(MOST_ROW_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
        // A file with old Mac line ends comes in pieces, and a piece must not end inside a letter.
        if line.len() == MOST_ROW_BYTES {
            reader.by_ref().take(MOST_ROW_BYTES as u64).read_until(b'\r', &mut line)?;
        }
        number += 1;
        if !line.is_ascii() {
            for chunk in line.utf8_chunks() {
                good_letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
                bad_bytes += chunk.invalid().len();
            }
            if bad_bytes > 0 {
                first_bad_line.get_or_insert(number);
                fed += line.len();
                detector.feed(&line, false);
            }
        }
        line.clear();
    }
    match first_bad_line {
        None => Ok(UTF_8),
        Some(line) if is_marked || good_letters >= bad_bytes => Err(refusal(format!(
            "The file is in UTF-8, but line {line} has a letter in another encoding. Mend it, or name the file's \
             encoding (--encoding)."
        ))),
        Some(_) => {
            detector.feed(&[], true);
            Ok(detector.guess(None, Utf8Detection::Deny))
        }
    }
}
