//! What a column can mean, and which of a file's columns means what.

use super::{Options, cells::key, formats::Format};
use crate::{
    refusal::{Refusal, Ruling},
    text::excerpt,
    words::words,
};

pub const IGNORE: &str = "ignore";

words! {
    #[schema(as = ImportField)]
    Field {
        ExternalId, Customer, CustomerName, CustomerEmail, Offer, Product, Quantity, UnitPrice, Status, StartDate,
        BillingDay, BilledUntil, TrialEnd, EndDate, CancelOn, EndedOn, PaymentMethod, Token,
        // What else Tenure exports
        Currency, Interval, IntervalCount, EndReason, PauseOn, ResumeOn, Renewal, NetDays, TaxControl, Campaign,
        CampaignPercentOff, CampaignPeriodsLeft, CreditBalance, UserStatus, Name, PoNumber, ShippingAddress,
        InvoiceFormat, AccessPoints, CustomerTaxRate, CustomerAddress, CustomerTaxId, CustomerTaxNote, LineKey,
        LineStatus, LineEndDate, Attributes, Schedule, Renews, BillingState,
        // What other systems do
        CustomerFirstName, CustomerLastName, OfferName, Amount, LineTotal, Total, OrderItems, PeriodStart, NextPayment,
        OverdueFrom, PeriodsLeft, CancelAtPeriodEnd,
    }
}

impl Field {
    /// The columns of an export, in order.
    pub fn exported() -> &'static [Self] {
        &Self::ALL[..=Self::BillingState as usize]
    }

    pub fn is_date(self) -> bool {
        use Field::*;
        matches!(
            self,
            StartDate
                | BilledUntil
                | TrialEnd
                | EndDate
                | CancelOn
                | EndedOn
                | PauseOn
                | ResumeOn
                | LineEndDate
                | PeriodStart
                | NextPayment
                | OverdueFrom
        )
    }

    pub fn is_amount(self) -> bool {
        matches!(self, Self::UnitPrice | Self::Amount | Self::LineTotal | Self::Total | Self::CreditBalance)
    }

    /// Whether the rows of one subscription may differ in it.
    pub fn is_of_line(self) -> bool {
        use Field::*;
        matches!(
            self,
            Product
                | Quantity
                | UnitPrice
                | Amount
                | LineTotal
                | OrderItems
                | LineKey
                | LineStatus
                | LineEndDate
                | Attributes
                | Schedule
        )
    }

    pub fn named(name: &str) -> Option<Self> {
        let name = key(name);
        Self::ALL.iter().copied().find(|field| field.as_str().bytes().filter(|&byte| byte != b'_').eq(name.bytes()))
    }
}

pub struct Layout {
    pub format: Format,
    pub header: Vec<String>,
    /// For each field, its columns. The first that is not empty in a row counts.
    sources: Vec<Vec<usize>>,
}

impl Layout {
    pub fn new(header: Vec<String>, options: &Options) -> Ruling<Self> {
        let keys: Vec<String> = header.iter().map(|name| key(name)).collect();
        let format = Format::of(&keys);
        let mut layout = Self { format, header, sources: vec![Vec::new(); Field::ALL.len()] };
        let mut is_taken = vec![false; keys.len()];
        for (name, field) in &options.columns {
            let column = layout.header.iter().position(|known| known == name);
            let column = column
                .or_else(|| keys.iter().position(|known| *known == key(name)))
                .ok_or_else(|| Refusal::invalid("columns", format!("The file has no column “{}”.", excerpt(name))))?;
            is_taken[column] = true;
            if !field.is_empty() && field != IGNORE {
                let unknown = || Refusal::invalid("columns", format!("There is no field “{}”.", excerpt(field)));
                layout.sources[Field::named(field).ok_or_else(unknown)? as usize].push(column);
            }
        }
        let is_chosen: Vec<bool> = layout.sources.iter().map(|columns| !columns.is_empty()).collect();
        for (name, field) in format.guesses().filter(|(_, field)| !is_chosen[*field as usize]) {
            let sources = &mut layout.sources[field as usize];
            let column = keys.iter().position(|known| *known == name).filter(|&column| !is_taken[column]);
            if let Some(column) = column.filter(|_| sources.is_empty() || format.is_another_system()) {
                is_taken[column] = true;
                sources.push(column);
            }
        }
        Ok(layout)
    }

    pub fn columns(&self, field: Field) -> &[usize] {
        &self.sources[field as usize]
    }

    pub fn has(&self, field: Field) -> bool {
        !self.columns(field).is_empty()
    }

    pub fn field_of(&self, column: usize) -> Option<Field> {
        Field::ALL.iter().copied().find(|&field| self.columns(field).contains(&column))
    }

    /// The column that gives `field` in this row, and what it holds.
    pub fn cell<'a>(&self, cells: &'a [String], field: Field) -> Option<(usize, &'a str)> {
        let filled = |&column: &usize| Some((column, cells.get(column).filter(|cell| !cell.is_empty())?.as_str()));
        self.columns(field).iter().find_map(filled)
    }

    /// What no row can do without.
    pub fn check(&self) -> Ruling {
        let needs: [(&[Field], &str); 3] = [
            (&[Field::Customer, Field::CustomerEmail, Field::CustomerName, Field::CustomerLastName], "the customer"),
            (&[Field::Offer, Field::OfferName, Field::OrderItems], "the plan"),
            (&[Field::StartDate], "the start date"),
        ];
        match needs.into_iter().find(|(fields, _)| !fields.iter().any(|&field| self.has(field))) {
            Some((fields, what)) => Err(Refusal::invalid(
                "columns",
                format!("No column was recognised as {what}. Choose the one that is (--map COLUMN={}).", fields[0]),
            )),
            None => Ok(()),
        }
    }
}
