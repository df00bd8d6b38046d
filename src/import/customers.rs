//! The customer that a row describes, and whether Tenure has them already.

use std::collections::HashMap;

use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;

use super::{
    Field, Format,
    cells::{self, key},
    row::{Row, fault},
    spool::fingerprint,
};
use crate::{
    catalog::{Customer, code_key},
    error::Result,
    ids::CustomerId,
    money::Percent,
    refusal::{Refusal, Ruling},
    service::catalog::CustomerDocument,
    store::{Db, customers, imports},
    text::excerpt,
};

/// Of a customer that the run creates, until it is saved.
pub const UNSAVED: CustomerId = CustomerId(i64::MAX);

#[derive(Clone)]
pub struct Described {
    pub customer: Customer,
    /// The code is the file's own, and not made from the email or the name.
    has_code: bool,
}

pub fn read(row: Row, usual_tax_rate: Percent) -> Ruling<Described> {
    let is_guest = |code: &&str| *code == "0" && row.style.layout.format == Format::Woocommerce;
    let (given, email) = (row.raw(Field::Customer).filter(|code| !is_guest(code)), row.raw(Field::CustomerEmail));
    check_id(Field::Customer, given)?;
    let email = email.or(given.filter(|given| given.parse::<lettre::Address>().is_ok()));
    let person: Vec<&str> =
        [Field::CustomerFirstName, Field::CustomerLastName].into_iter().filter_map(|it| row.raw(it)).collect();
    let name = row.raw(Field::CustomerName).map(str::to_owned).or((!person.is_empty()).then(|| person.join(" ")));
    let identity = given.map(str::to_owned).or(email.map(str::to_lowercase)).or(name.clone());
    let identity = identity.ok_or_else(|| fault(Field::Customer, "Give the customer's code, email or name."))?;
    let is_code = code_key(&identity).is_some() && !identity.eq_ignore_ascii_case("new");
    let code = if is_code { identity.clone() } else { code_from(&identity) };
    let owned = |field| row.raw(field).map(str::to_owned);
    let document = CustomerDocument {
        code: String::new(),
        name: name.unwrap_or(identity),
        email: email.map(str::to_owned),
        tax_rate: Some(row.read(Field::CustomerTaxRate, cells::percent)?.unwrap_or(usual_tax_rate).to_string()),
        billing_address: owned(Field::CustomerAddress),
        tax_id: owned(Field::CustomerTaxId),
        tax_note: owned(Field::CustomerTaxNote),
    };
    let customer = document.checked(&code).map_err(|refusal| match refusal.field.as_deref() {
        Some("billing_address") => fault(Field::CustomerAddress, refusal.detail),
        Some("code") | None => fault(Field::Customer, refusal.detail),
        Some(field) => Refusal::invalid(format!("customer_{field}"), refusal.detail),
    })?;
    Ok(Described { customer, has_code: given.is_some() })
}

/// A spreadsheet turns a long number into `1.23457E+15`, which many ids then share.
pub fn check_id(field: Field, id: Option<&str>) -> Ruling {
    let is_rounded = |id: &&str| id.contains("E+") && id.replace(',', ".").parse::<f64>().is_ok();
    match id.filter(is_rounded) {
        Some(id) => {
            Err(fault(field, format!("“{id}” is an id that a spreadsheet has rounded. Export the file again.")))
        }
        None => Ok(()),
    }
}

/// `Acme Ltd` gives `acme-ltd`. Where more than letter case is lost, a hash keeps different names apart.
pub fn code_from(name: &str) -> String {
    let name = name.to_lowercase();
    let letters: String = name.nfkd().filter(char::is_ascii).take(60).collect();
    let words: Vec<&str> =
        letters.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.len() > 1 && words.join(" ") == name {
        return words.join("-");
    }
    let hash = hex::encode(&Sha256::digest(name.as_bytes())[..5]);
    words.into_iter().chain([hash.as_str()]).collect::<Vec<_>>().join("-")
}

/// What a run remembers of customers from one batch to the next.
pub struct Register {
    /// Those with a later id are the run's own. A dry run has none, so they must not sway a match.
    newest_before: CustomerId,
    /// In a dry run, the tax rate of each that it would have created.
    imagined: HashMap<u64, Percent>,
}

/// The stored customers that one batch could mean.
pub struct Known {
    by_code: HashMap<String, Customer>,
    /// Each with whether an import created it.
    by_email: HashMap<String, Vec<(Customer, bool)>>,
}

impl Known {
    pub fn load<'a>(db: &mut Db, described: impl Iterator<Item = &'a Described> + Clone) -> Result<Self> {
        let codes: Vec<&str> = described.clone().map(|it| it.customer.code.as_str()).collect();
        let found = customers::by_codes(db, &codes)?.into_iter();
        let by_code: HashMap<_, _> = found.map(|customer| (customer.code.to_ascii_lowercase(), customer)).collect();
        let unknown = described.filter(|it| !by_code.contains_key(&it.customer.code.to_ascii_lowercase()));
        let emails: Vec<&str> = unknown.filter_map(|it| it.customer.email.as_deref()).collect();
        let mut by_email: HashMap<String, Vec<_>> = HashMap::new();
        for (customer, is_imported) in imports::made::customers_with_emails(db, &emails)? {
            by_email.entry(customer.email.clone().unwrap_or_default()).or_default().push((customer, is_imported));
        }
        Ok(Self { by_code, by_email })
    }

    pub fn add(&mut self, customer: Customer) {
        self.by_code.insert(customer.code.to_ascii_lowercase(), customer);
    }
}

impl Register {
    pub fn new(db: &mut Db) -> Result<Self> {
        let newest_before = customers::newest(db, None, 1)?.first().map(|customer| customer.id).unwrap_or_default();
        Ok(Self { newest_before, imagined: HashMap::new() })
    }

    /// By code, or else by an email that only one customer has. Two whom a file gives two codes are never merged.
    pub fn find(&self, known: &Known, described: &Described) -> Option<Customer> {
        let (theirs, code) = (&described.customer, described.customer.code.to_ascii_lowercase());
        if let Some(customer) = known.by_code.get(&code) {
            return Some(customer.clone());
        }
        if let Some(&tax_rate) = self.imagined.get(&fingerprint(&code)) {
            return Some(Customer { id: UNSAVED, tax_rate, ..theirs.clone() });
        }
        let sharing = known.by_email.get(theirs.email.as_ref()?)?.iter();
        let mut sharing =
            sharing.filter(|(it, is_imported)| it.id <= self.newest_before && !(described.has_code && *is_imported));
        sharing.next().filter(|_| sharing.next().is_none()).map(|(customer, _)| customer.clone())
    }

    /// Two systems can give one code to two people.
    pub fn check_same(&self, ours: &Customer, theirs: &Customer) -> Ruling {
        let emails_differ = ours.email.is_some() && theirs.email.is_some() && ours.email != theirs.email;
        if ours.id <= self.newest_before && emails_differ && key(&ours.name) != key(&theirs.name) {
            let (code, name) = (&ours.code, excerpt(&ours.name));
            let detail = format!("“{code}” is the code of {name}, who has another name and email. Give another code.");
            return Err(fault(Field::Customer, detail));
        }
        Ok(())
    }

    pub fn imagine(&mut self, customer: &Customer) {
        self.imagined.insert(fingerprint(customer.code.to_ascii_lowercase()), customer.tax_rate);
    }
}
