//! Every version of the company's details.

use diesel::prelude::*;

use super::{Db, catalog, schema::company_details};
use crate::{catalog::Company, error::Result};

pub fn get(db: &mut Db, id: i64) -> Result<Company> {
    let (_, name, address, tax_id, email, bank_details, tax_note, font_file): (i64, _, _, _, _, _, _, _) =
        company_details::table.find(id).get_result(db)?;
    Ok(Company { name, address, tax_id, email, bank_details, tax_note, font_file })
}

pub(super) fn latest_id(db: &mut Db) -> Result<Option<i64>> {
    Ok(company_details::table.select(company_details::id).order(company_details::id.desc()).first(db).optional()?)
}

/// `None` until the details are entered.
pub fn latest(db: &mut Db) -> Result<Option<Company>> {
    latest_id(db)?.map(|id| get(db, id)).transpose()
}

pub fn add_version(db: &mut Db, company: &Company) -> Result<()> {
    let row = (
        company_details::name.eq(&company.name),
        company_details::address.eq(&company.address),
        company_details::tax_id.eq(&company.tax_id),
        company_details::email.eq(&company.email),
        company_details::bank_details.eq(&company.bank_details),
        company_details::tax_note.eq(&company.tax_note),
        company_details::font_file.eq(&company.font_file),
    );
    diesel::insert_into(company_details::table).values(row).execute(db)?;
    catalog::revise(db)
}
