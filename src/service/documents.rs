//! Gathers what a document needs, and prints it.

use crate::{
    billing::Invoice,
    catalog::Company,
    documents::{FontFile, Issue, Paper, font_file},
    error::{Error, Result},
    ids::{AdjustmentId, ChainId, InvoiceId},
    lifecycle::Chain,
    store::{
        Db, addresses,
        chains::{self, Named},
        company, documents, mentions,
    },
};

pub struct Pdf {
    pub file_name: String,
    pub bytes: Vec<u8>,
}

/// `chain` has the invoice loaded.
pub fn issue(db: &mut Db, chain: &Chain, id: InvoiceId) -> Result<Issue> {
    let invoice: Invoice = chain.invoice(id).ok_or_else(|| Error::internal("the invoice was not loaded"))?.clone();
    let credited = || invoice.items.iter().filter_map(|item| item.credits);
    let linked: Vec<_> = credited().chain(invoice.reissue_of).chain(invoice.reissued_as).collect();
    let numbers = mentions::invoice_numbers(db, chain.id.unwrap_or_default(), &linked)?;
    let number = |id: Option<InvoiceId>| numbers.get(&id?).cloned();
    Ok(Issue {
        currency: chain.currency,
        seller: documents::seller(db, invoice.seller)?,
        subscription: chain.entry(invoice.entry).and_then(|entry| entry.number).unwrap_or_default().to_string(),
        by_card: chain.holder(invoice.entry).card_token().is_some(),
        credits: credited().filter_map(|id| Some((id, number(Some(id))?))).collect(),
        reissue_of: number(invoice.reissue_of),
        reissued_as: number(invoice.reissued_as),
        invoice,
    })
}

/// Of the invoice or credit note with this number, or else of the refund, write-off or chargeback.
pub fn address(db: &mut Db, number: &str) -> Result<(ChainId, InvoiceId, Option<AdjustmentId>)> {
    match addresses::invoice(db, number) {
        Ok((chain, invoice)) => Ok((chain, invoice, None)),
        Err(unknown @ Error::Refused(_)) => match addresses::adjustment(db, number) {
            Ok((chain, invoice, document)) => Ok((chain, invoice, Some(document))),
            Err(Error::Refused(_)) => Err(unknown),
            Err(error) => Err(error),
        },
        Err(error) => Err(error),
    }
}

pub fn pdf(db: &mut Db, number: &str) -> Result<Pdf> {
    let (chain, invoice, document) = address(db, number)?;
    let mut chain = chains::load(db, &[chain])?.remove(0);
    chains::load_also(db, &mut chain, Named::Invoice(invoice))?;
    let issue = issue(db, &chain, invoice)?;
    print(&issue.paper_of(document), company::latest(db)?.as_ref())
}

/// `company` is the present one, whose font file is on this server.
pub fn print(paper: &Paper, company: Option<&Company>) -> Result<Pdf> {
    Ok(Pdf { file_name: paper.file_name(), bytes: paper.pdf(extra_font(paper, company).as_ref())? })
}

/// The characters that neither the built-in font nor the admin's has.
pub fn unprintable(paper: &Paper, company: Option<&Company>) -> String {
    paper.unprintable(extra_font(paper, company).as_ref()).into_iter().collect()
}

/// It can be large, so it is read only once a document needs it.
fn extra_font(paper: &Paper, company: Option<&Company>) -> Option<FontFile> {
    company?.font_file.as_deref().filter(|_| !paper.unprintable(None).is_empty()).and_then(font_file)
}
