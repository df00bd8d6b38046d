use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Setting;
use crate::{
    error::{Error, Result},
    refusal::Refusal,
    store::{
        Db,
        counters::{self, Counter},
    },
};

/// A new prefix starts a new series. One that has been used can only go on from its last number.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = InvoiceNumbers)]
pub struct InvoiceNumbersDocument {
    /// Letters, digits, `-` and `_`, not ending in a digit.
    #[serde(default)]
    #[schema(example = "INV-")]
    pub prefix: String,
    pub first_value: i64,
    /// What the next invoice will be called.
    #[serde(default)]
    #[schema(read_only)]
    pub next_number: String,
}

impl Setting for InvoiceNumbersDocument {
    const THING: &'static str = "invoice_numbers";

    fn load(db: &mut Db) -> Result<Self> {
        let present = counters::numbering(db, Counter::Invoice)?;
        Ok(Self { next_number: present.show(present.next), first_value: present.first, prefix: present.prefix })
    }

    fn save(self, db: &mut Db) -> Result<()> {
        let (prefix, present) = (self.prefix.trim(), counters::numbering(db, Counter::Invoice)?);
        if (prefix, self.first_value) == (&present.prefix, present.first) {
            return Ok(());
        }
        counters::set_numbering(db, Counter::Invoice, prefix, self.first_value).map_err(|error| match error {
            Error::Refused(refusal) if refusal.field.as_deref() == Some("next") => {
                Refusal { field: Some("first_value".to_owned()), ..refusal }.into()
            }
            other => other,
        })?;
        // Only now, with the counter held, is the last number certain.
        let runs = counters::runs(db)?.into_iter().filter(|(counter, _)| *counter == Counter::Invoice);
        let used =
            runs.map(|(_, run)| run).filter(|run| run.first < run.next && run.prefix.eq_ignore_ascii_case(prefix));
        match used.max_by_key(|run| run.next).filter(|last| last.next != self.first_value) {
            None => Ok(()),
            Some(last) => {
                let (issued, next) = (last.show(last.next - 1), last.next);
                let detail = format!(
                    "{issued} has been issued, so this would leave a gap. Go on from {next}, or choose a new prefix."
                );
                Err(Refusal::invalid("first_value", detail).into())
            }
        }
    }
}
