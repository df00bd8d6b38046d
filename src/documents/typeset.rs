//! Chooses a font for each character, and measures and breaks lines.

use std::sync::{Arc, LazyLock};

use krilla::text::Font;
use rustybuzz::{Face, UnicodeBuffer};
use unicode_bidi::ParagraphBidiInfo;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    Regular,
    Bold,
}

#[derive(Clone)]
struct Typeface<'a> {
    face: Face<'a>,
    font: Font,
}

impl Typeface<'_> {
    fn has(&self, letter: char) -> bool {
        self.face.glyph_index(letter).is_some_and(|glyph| glyph.0 != 0)
    }
}

fn built_in(bytes: &'static [u8]) -> Typeface<'static> {
    let parsed = Face::from_slice(bytes, 0).zip(Font::new(bytes.into(), 0));
    parsed.map(|(face, font)| Typeface { face, font }).expect("the fonts in the binary are whole")
}

static REGULAR: LazyLock<Typeface> = LazyLock::new(|| built_in(include_bytes!("fonts/Inter-Regular.otf")));
static BOLD: LazyLock<Typeface> = LazyLock::new(|| built_in(include_bytes!("fonts/Inter-SemiBold.otf")));

/// Text in one font and one direction. `width` is in ems.
pub struct Run {
    pub text: String,
    pub font: Font,
    pub right_to_left: bool,
    pub width: f32,
}

/// The built-in fonts, and the admin's for the scripts that those lack.
pub struct Typesetter<'a> {
    extra: Option<Typeface<'a>>,
}

impl<'a> Typesetter<'a> {
    pub fn new(extra_font: Option<&'a Arc<Vec<u8>>>) -> Self {
        let parse = |bytes: &'a Arc<Vec<u8>>| {
            Some(Typeface { face: Face::from_slice(bytes, 0)?, font: Font::new(bytes.clone().into(), 0)? })
        };
        Self { extra: extra_font.and_then(parse) }
    }

    pub fn has_extra_font(&self) -> bool {
        self.extra.is_some()
    }

    /// The characters of `text` that no font has.
    pub fn lacks<'t>(&'t self, text: &'t str) -> impl Iterator<Item = char> + 't {
        visible(text).filter(|&letter| !self.can_print(letter))
    }

    fn can_print(&self, letter: char) -> bool {
        letter == '\n' || is_joiner(letter) || REGULAR.has(letter) || self.extra_has(letter)
    }

    fn extra_has(&self, letter: char) -> bool {
        self.extra.as_ref().is_some_and(|extra| extra.has(letter))
    }

    /// Lines of at most `ems`. A character that no font has is written as its Unicode number.
    pub fn wrap(&self, text: &str, weight: Weight, ems: f32) -> Vec<String> {
        let mut printable = String::with_capacity(text.len());
        for letter in visible(text) {
            if self.can_print(letter) {
                printable.push(letter);
            } else {
                printable.push_str(&format!("[U+{:04X}]", u32::from(letter)));
            }
        }
        printable.lines().flat_map(|paragraph| self.break_lines(paragraph, weight, ems)).collect()
    }

    fn break_lines(&self, paragraph: &str, weight: Weight, ems: f32) -> Vec<String> {
        let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
        for word in paragraph.split_inclusive(' ') {
            let too_long = self.width(word.trim_end(), weight) > ems;
            for piece in word.split_inclusive(|_| too_long) {
                if !line.is_empty() && used + self.width(piece.trim_end(), weight) > ems {
                    lines.push(line.trim_end().to_owned());
                    (line, used) = (String::new(), 0.0);
                }
                line.push_str(piece);
                used += self.width(piece, weight);
            }
        }
        lines.push(line.trim_end().to_owned());
        lines
    }

    pub fn width(&self, line: &str, weight: Weight) -> f32 {
        self.runs(line, weight).iter().map(|run| run.width).sum()
    }

    /// One line from [`Self::wrap`], in the order in which it is drawn from the left.
    pub fn runs(&self, line: &str, weight: Weight) -> Vec<Run> {
        if line.is_ascii() {
            return self.runs_by_font(line, weight, false);
        }
        let (levels, ranges) = ParagraphBidiInfo::new(line, None).visual_runs(0..line.len());
        let runs = |range: std::ops::Range<usize>| {
            let right_to_left = levels[range.start].is_rtl();
            self.runs_by_font(&line[range], weight, right_to_left)
        };
        ranges.into_iter().flat_map(runs).collect()
    }

    fn runs_by_font(&self, text: &str, weight: Weight, right_to_left: bool) -> Vec<Run> {
        let own: &Typeface = if weight == Weight::Bold { &BOLD } else { &REGULAR };
        let mut pieces: Vec<(bool, String)> = Vec::new();
        for letter in text.chars() {
            let follows_extra = pieces.last().is_some_and(|(is_extra, _)| *is_extra);
            let clings = is_joiner(letter) || (is_combining_mark(letter) && self.extra_has(letter));
            let is_extra = (follows_extra && clings) || !(own.has(letter) || is_joiner(letter));
            match pieces.last_mut() {
                Some((_, piece)) if follows_extra == is_extra => piece.push(letter),
                _ => pieces.push((is_extra, letter.into())),
            }
        }
        if right_to_left {
            pieces.reverse();
        }
        let run = |(is_extra, text): (bool, String)| {
            let (font, width) = match &self.extra {
                Some(extra) if is_extra => (extra.font.clone(), shaped_width(&extra.face, &text)),
                _ => (own.font.clone(), plain_width(&own.face, &text)),
            };
            Run { text, font, right_to_left, width }
        };
        pieces.into_iter().map(run).collect()
    }
}

/// The built-in fonts have no kerning or ligatures, so they need no shaping to be measured.
fn plain_width(face: &Face, text: &str) -> f32 {
    let advances = text.chars().filter_map(|letter| face.glyph_hor_advance(face.glyph_index(letter)?));
    advances.map(f32::from).sum::<f32>() / face.units_per_em() as f32
}

fn shaped_width(face: &Face, text: &str) -> f32 {
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(text);
    let shaped = rustybuzz::shape(face, &[], buffer);
    shaped.glyph_positions().iter().map(|glyph| glyph.x_advance as f32).sum::<f32>() / face.units_per_em() as f32
}

fn is_joiner(letter: char) -> bool {
    matches!(letter, '\u{200c}' | '\u{200d}')
}

/// Drops what has no shape of its own, such as the marks that would turn the rest of a line round.
fn visible(text: &str) -> impl Iterator<Item = char> {
    text.nfc().filter_map(|letter| match letter {
        '\n' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\t' => Some(' '),
        '\r' | '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' => None,
        '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' => None,
        _ => Some(letter),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrap(text: &str, ems: f32) -> Vec<String> {
        Typesetter::new(None).wrap(text, Weight::Regular, ems)
    }

    #[test]
    fn latin_greek_and_cyrillic_need_no_other_font() {
        let names = "Łódź Müller Şişli Nguyễn Ελληνική Ђорђе Їжак Қазақ €£¥₹ − × – №";
        assert_eq!(wrap(names, 100.0), [names]);
    }

    #[test]
    fn a_character_that_no_font_has_is_written_as_its_number() {
        assert_eq!(wrap("A中\u{202e}B😀", 100.0), ["A[U+4E2D]B[U+1F600]"]);
    }

    #[test]
    fn lines_break_between_words_or_inside_one_that_cannot_fit() {
        assert_eq!(wrap("one two three\n\nfour", 4.5), ["one two", "three", "", "four"]);
        let lines = wrap(&"W".repeat(25), 10.0);
        assert_eq!(lines.concat().len(), 25);
        assert!(lines.iter().all(|line| Typesetter::new(None).width(line, Weight::Regular) <= 10.0));
    }
}
