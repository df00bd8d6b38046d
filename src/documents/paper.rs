//! What a document says, apart from how it looks. The PDF and the email that carries it both read this.

use std::collections::BTreeMap;

use crate::{
    billing::{
        Adjustment, AdjustmentKind, AdjustmentState, Invoice, InvoiceFormat, InvoiceKind, InvoiceStatus, Item, ItemKind,
    },
    calendar::show,
    catalog::Company,
    ids::{AdjustmentId, InvoiceId},
    money::{Currency, Money, Percent, grouped},
    wording,
};

#[derive(Clone, Debug)]
pub struct Paper {
    pub title: &'static str,
    pub number: String,
    pub facts: Vec<(&'static str, String)>,
    /// The first line of each is a name.
    pub parties: Vec<Block>,
    pub headline: String,
    pub rows: Vec<Row>,
    pub totals: Vec<Total>,
    pub notes: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub heading: String,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub title: String,
    pub detail: String,
    pub quantity: String,
    pub unit_price: String,
    pub tax_rate: String,
    pub amount: String,
}

#[derive(Clone, Debug)]
pub struct Total {
    pub label: String,
    pub amount: String,
    pub stands_out: bool,
}

/// An invoice, with what it refers to.
#[derive(Clone, Debug)]
pub struct Issue {
    pub invoice: Invoice,
    pub currency: Currency,
    /// As it was when the invoice was issued, or else as first entered.
    pub seller: Option<Company>,
    pub subscription: String,
    pub by_card: bool,
    /// The numbers of the invoices whose charges it credits.
    pub credits: BTreeMap<InvoiceId, String>,
    pub reissue_of: Option<String>,
    pub reissued_as: Option<String>,
}

pub fn invoice_title(invoice: &Invoice) -> &'static str {
    match invoice.kind {
        InvoiceKind::Opening => "Opening balance",
        InvoiceKind::Issued if invoice.total().is_negative() => "Credit note",
        InvoiceKind::Issued => "Invoice",
    }
}

pub fn adjustment_title(kind: AdjustmentKind) -> &'static str {
    match kind {
        AdjustmentKind::Refund => "Refund",
        AdjustmentKind::TaxRefund => "Tax refund",
        AdjustmentKind::RefundReversal => "Refund reversal",
        AdjustmentKind::WriteOff => "Write-off",
        AdjustmentKind::Chargeback => "Chargeback",
    }
}

fn block<'a>(heading: &str, lines: impl IntoIterator<Item = Option<&'a str>>) -> Option<Block> {
    let text = lines.into_iter().flatten().collect::<Vec<_>>().join("\n");
    (!text.is_empty()).then(|| Block { heading: heading.to_owned(), text })
}

impl Issue {
    pub fn number(&self) -> &str {
        self.invoice.number.as_deref().unwrap_or(&self.subscription)
    }

    pub fn document(&self, id: Option<AdjustmentId>) -> Option<&Adjustment> {
        self.invoice.adjustments.iter().find(|document| Some(document.id) == id)
    }

    /// One of the invoice's documents, or with `None` the invoice itself.
    pub fn paper_of(&self, id: Option<AdjustmentId>) -> Paper {
        self.document(id).map_or_else(|| self.paper(), |document| self.paper_for(document))
    }

    fn paper(&self) -> Paper {
        let invoice = &self.invoice;
        let mut facts = vec![("Number", self.number().to_owned()), ("Date", show(invoice.date))];
        facts.extend(invoice.total().is_positive().then(|| ("Due date", show(invoice.due_date))));
        facts.extend(self.references());
        let credited: Vec<&str> = self.credits.values().map(String::as_str).collect();
        facts.extend((!credited.is_empty()).then(|| ("Credits charges on", credited.join(", "))));
        facts.extend(self.reissue_of.clone().map(|number| ("Replaces", number)));
        let rows = match invoice.buyer.format {
            Some(InvoiceFormat::Summary) => self.summary_rows(),
            _ => invoice.items.iter().map(|item| self.row(item)).collect(),
        };
        Paper {
            title: invoice_title(invoice),
            number: self.number().to_owned(),
            facts,
            parties: self.parties(),
            headline: self.headline(),
            rows,
            totals: self.totals(),
            notes: self.how_to_pay().into_iter().chain(self.tax_note()).collect(),
        }
    }

    /// Staff's notes on it are their own, and are not printed.
    fn paper_for(&self, document: &Adjustment) -> Paper {
        let (title, number) = (adjustment_title(document.kind), document.number.clone().unwrap_or_default());
        let invoice = format!("{} of {}", self.number(), show(self.invoice.date));
        let mut facts = vec![("Number", number.clone()), ("Date", show(document.date)), ("For invoice", invoice)];
        facts.extend(self.references());
        let item = self.invoice.items.iter().find(|item| item.line_key.is_some() && item.line_key == document.line_key);
        let rate = self.invoice.items.iter().find(|item| !item.is_credit() && !document.tax.is_zero());
        let (rate, net) = (rate.map_or(Percent::ZERO, |item| item.tax_rate), document.amount - document.tax);
        let row = Row {
            title: format!(
                "{title} for {}",
                item.map_or_else(|| subject(&self.invoice), |item| item.description.clone())
            ),
            detail: format!("Invoice {}", self.number()),
            tax_rate: format!("{rate}%"),
            amount: self.currency.show(net),
            ..Row::default()
        };
        let tax = self.total(&format!("Tax at {rate}%"), document.tax, false);
        Paper {
            title,
            number,
            facts,
            parties: self.parties(),
            headline: adjustment_headline(document, &self.currency.show(document.amount)),
            rows: vec![row],
            totals: vec![self.total("Subtotal", net, false), tax, self.total("Total", document.amount, true)],
            notes: self.tax_note().into_iter().collect(),
        }
    }

    fn references(&self) -> impl Iterator<Item = (&'static str, String)> {
        let order = self.invoice.buyer.po_number.clone().map(|number| ("PO number", number));
        [("Subscription", self.subscription.clone()), ("Currency", self.currency.to_string())].into_iter().chain(order)
    }

    fn parties(&self) -> Vec<Block> {
        let tax_id = |id: &Option<String>| id.as_ref().map(|id| format!("Tax ID {id}"));
        let seller = self.seller.as_ref().and_then(|seller| {
            let id = tax_id(&seller.tax_id);
            block("From", [Some(&*seller.name), seller.address.as_deref(), id.as_deref(), seller.email.as_deref()])
        });
        let (buyer, id) = (&self.invoice.buyer, tax_id(&self.invoice.buyer.tax_id));
        let billed = block("Billed to", [Some(&*buyer.name), buyer.address.as_deref(), id.as_deref()]);
        [seller, billed, block("Shipped to", [buyer.shipping_address.as_deref()])].into_iter().flatten().collect()
    }

    fn headline(&self) -> String {
        let (invoice, total) = (&self.invoice, self.currency.show(self.invoice.total().abs()));
        match invoice.status {
            InvoiceStatus::Open => format!("{} due on {}", self.currency.show(invoice.due()), show(invoice.due_date)),
            InvoiceStatus::Paid if invoice.total().is_zero() => "Nothing to pay".to_owned(),
            InvoiceStatus::Paid => format!("{total}, paid in full"),
            InvoiceStatus::CreditNote => format!("{total} credited to your balance"),
            InvoiceStatus::Void => "Void: nothing is owed".to_owned(),
            InvoiceStatus::WrittenOff => "Written off: nothing more is owed".to_owned(),
            InvoiceStatus::Reissued => format!("Replaced by {}", self.reissued_as.as_deref().unwrap_or("another")),
        }
    }

    fn row(&self, item: &Item) -> Row {
        let is_plain = item.kind == ItemKind::Charge && item.days == item.period && item.discount == Percent::ZERO;
        let mut row = Row {
            title: item.description.clone(),
            detail: match item.kind {
                ItemKind::OneOff => show(item.days.start),
                _ if is_plain => item.days.to_string(),
                _ => format!("{} · {}", item.days, wording::arithmetic(self.currency, item)),
            },
            tax_rate: format!("{}%", item.tax_rate),
            amount: self.currency.show(item.amount),
            ..Row::default()
        };
        match item.kind {
            ItemKind::Credit => row.title = format!("Credit for unused {}", item.description),
            ItemKind::Fixed => row.quantity = grouped(&item.quantity.to_string()),
            ItemKind::Charge | ItemKind::OneOff => {
                row.quantity = grouped(&item.quantity.to_string());
                row.unit_price = self.currency.show(item.unit_price);
            }
        }
        row
    }

    /// A row for each rate of tax.
    fn summary_rows(&self) -> Vec<Row> {
        let rows = self.invoice.taxes().into_iter().map(|line| {
            let mut part = self.invoice.clone();
            part.items.retain(|item| item.tax_rate == line.rate);
            Row {
                title: subject(&part),
                detail: wording::invoice_subject(&part),
                tax_rate: format!("{}%", line.rate),
                amount: self.currency.show(line.net),
                ..Row::default()
            }
        });
        rows.collect()
    }

    fn total(&self, label: &str, amount: Money, stands_out: bool) -> Total {
        Total { label: label.to_owned(), amount: self.currency.show(amount), stands_out }
    }

    pub fn totals(&self) -> Vec<Total> {
        let (invoice, taxes) = (&self.invoice, self.invoice.taxes());
        let mut totals = vec![self.total("Subtotal", invoice.subtotal, false)];
        for line in &taxes {
            let base = if taxes.len() > 1 { format!(" on {}", self.currency.show(line.net)) } else { String::new() };
            totals.push(self.total(&format!("Tax at {}%{base}", line.rate), line.tax, false));
        }
        totals.push(self.total("Total", invoice.total(), true));
        let rest = invoice.total() - invoice.credit_applied - invoice.paid;
        let written_off = match invoice.status {
            InvoiceStatus::Open | InvoiceStatus::Paid if rest != invoice.total() => Money::ZERO,
            InvoiceStatus::WrittenOff => rest,
            _ => return totals,
        };
        let settled = [
            ("Paid from credit balance", invoice.credit_applied),
            ("Paid", invoice.paid),
            ("Written off", written_off),
        ];
        let shown = settled.into_iter().filter(|(_, amount)| !amount.is_zero());
        totals.extend(shown.map(|(label, amount)| self.total(label, -amount, false)));
        totals.push(self.total("Amount due", invoice.due(), true));
        totals
    }

    pub fn how_to_pay(&self) -> Option<Block> {
        let invoice = Some(&self.invoice).filter(|invoice| invoice.is_open())?;
        let (amount, by) = (self.currency.show(invoice.due()), show(invoice.due_date));
        let bank = self.seller.as_ref().and_then(|seller| seller.bank_details.as_deref());
        let ask = match (self.by_card, bank) {
            (true, _) if invoice.deferred => format!("{amount} will be charged to your card with your next invoice."),
            (true, Some(_)) => format!("{amount} is payable by card. You can also transfer it to:"),
            (true, None) => format!("{amount} is payable by card."),
            (false, Some(_)) => format!("Please transfer {amount} by {by} to:"),
            (false, None) => format!("Please pay {amount} by {by}."),
        };
        let reference = format!("Payment reference: {}", self.number());
        block("How to pay", [Some(&*ask), bank.filter(|_| !invoice.deferred), Some(&reference)])
    }

    pub fn tax_note(&self) -> Option<Block> {
        let general = self.seller.as_ref().and_then(|seller| seller.tax_note.as_deref());
        block("Tax", [self.invoice.buyer.tax_note.as_deref().or(general)])
    }
}

/// From its items, which never change: "Team platform and 2 more items".
fn subject(invoice: &Invoice) -> String {
    let main = invoice.items.iter().find(|item| !item.is_credit()).or(invoice.items.first());
    let name = main.map_or("", |item| &item.description);
    match invoice.items.len() as i64 - 1 {
        ..=0 => name.to_owned(),
        more => format!("{name} and {}", wording::count(more, "more item")),
    }
}

fn adjustment_headline(document: &Adjustment, amount: &str) -> String {
    match (document.kind, document.state) {
        (AdjustmentKind::WriteOff, _) => format!("{amount} is no longer owed"),
        (AdjustmentKind::Chargeback, AdjustmentState::Undone) => format!("The chargeback of {amount} was overturned"),
        (AdjustmentKind::Chargeback, _) => format!("{amount} was charged back"),
        (AdjustmentKind::RefundReversal, _) => format!("A refund of {amount} could not be paid"),
        (_, AdjustmentState::Pending) => format!("{amount} is being refunded"),
        (_, AdjustmentState::Done) => format!("{amount} refunded"),
        (_, AdjustmentState::Undone) => format!("This refund of {amount} could not be paid"),
    }
}
