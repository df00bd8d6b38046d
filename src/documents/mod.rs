//! Invoices, credit notes, refunds and write-offs as a customer receives them. Nothing here touches a database.

mod fonts;
mod layout;
mod paper;
mod sheets;
mod typeset;

use std::collections::BTreeSet;

pub use fonts::{FontFile, font_file, is_font};
pub use paper::{Block, Issue, Paper, Row, Total, adjustment_title, invoice_title};

use self::{sheets::Sheets, typeset::Typesetter};
use crate::error::Result;

impl Paper {
    pub fn pdf(&self, extra_font: Option<&FontFile>) -> Result<Vec<u8>> {
        let typesetter = Typesetter::new(extra_font);
        let mut sheets = Sheets::new(&typesetter);
        layout::lay_out(&mut sheets, self, !self.unprintable(extra_font).is_empty());
        sheets.into_pdf(&format!("{} {}", self.title, self.number))
    }

    /// The characters that the PDF can only show by their Unicode numbers.
    pub fn unprintable(&self, extra_font: Option<&FontFile>) -> BTreeSet<char> {
        let typesetter = Typesetter::new(extra_font);
        let facts = self.facts.iter().map(|(_, value)| value);
        let blocks = self.parties.iter().chain(&self.notes).map(|block| &block.text);
        let rows = self.rows.iter().flat_map(|row| [&row.title, &row.detail]);
        facts.chain(blocks).chain(rows).flat_map(|text| typesetter.lacks(text)).collect()
    }

    /// Safe in a header, and on any file system.
    pub fn file_name(&self) -> String {
        format!("{}.pdf", self.number.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-"))
    }
}
