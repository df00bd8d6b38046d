//! Every number that a counter gave out is on a document, and every document's number came from a counter.

use std::collections::HashMap;

use super::Findings;
use crate::{
    billing::InvoiceKind,
    error::Result,
    lifecycle::Chain,
    store::{
        Db,
        counters::{self, Counter, Numbering},
    },
};

/// Of each run of numbers.
const MOST_GAPS_NAMED: usize = 100;

pub(super) struct Seen(Vec<Run>);

struct Run {
    counter: Counter,
    numbering: Numbering,
    /// A bit for each number, 64 to a block.
    blocks: HashMap<i64, u64>,
}

impl Seen {
    pub fn load(db: &mut Db) -> Result<Self> {
        let documents = [Counter::Invoice, Counter::CreditNote, Counter::Adjustment];
        let runs = counters::runs(db)?.into_iter().filter(|(counter, _)| documents.contains(counter));
        Ok(Self(runs.map(|(counter, numbering)| Run { counter, numbering, blocks: HashMap::new() }).collect()))
    }

    pub fn note(&mut self, chain: &Chain, findings: &mut Findings) {
        for invoice in &chain.invoices {
            let counter = if invoice.subtotal.0 < -invoice.tax.0 { Counter::CreditNote } else { Counter::Invoice };
            let own = (invoice.kind == InvoiceKind::Issued).then_some((counter, &invoice.number));
            let adjustments = invoice.adjustments.iter().map(|document| (Counter::Adjustment, &document.number));
            for (counter, number) in own.into_iter().chain(adjustments) {
                let number = number.as_deref().unwrap_or_default();
                if !self.0.iter_mut().any(|run| run.counter == counter && run.mark(number)) {
                    findings.add_on(invoice, &format!("the number “{number}” was never given out"));
                }
            }
        }
    }

    pub fn gaps(&self) -> Vec<String> {
        let gaps = self.0.iter().flat_map(|run| {
            let missing = (run.numbering.first..run.numbering.next).filter(|value| !run.has(*value));
            missing.take(MOST_GAPS_NAMED).map(|value| format!("{} is missing", run.numbering.show(value)))
        });
        gaps.collect()
    }
}

impl Run {
    /// Says whether `number` is one of this run's.
    fn mark(&mut self, number: &str) -> bool {
        let Numbering { ref prefix, first, next } = self.numbering;
        let value = number.strip_prefix(prefix).and_then(|digits| digits.parse::<i64>().ok());
        let Some(value) = value.filter(|value| (first..next).contains(value)) else { return false };
        *self.blocks.entry(value >> 6).or_default() |= 1 << (value & 63);
        true
    }

    fn has(&self, value: i64) -> bool {
        self.blocks.get(&(value >> 6)).is_some_and(|block| block >> (value & 63) & 1 == 1)
    }
}
