//! What an installation has one of: the company's details, and its reminders.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use utoipa::ToSchema;

use super::{check, differences};
use crate::{
    catalog::{Company, Reminders},
    documents::is_font,
    error::Result,
    ids::UserId,
    limits,
    refusal::Refusal,
    service::rework::{self, Touched},
    store::{self, Db, audit, company},
    text,
};

pub trait Setting: Serialize + DeserializeOwned + Send + 'static {
    /// As the audit log names it.
    const THING: &'static str;

    fn load(db: &mut Db) -> Result<Self>;

    /// Checks it and saves it. Callers use [`set`].
    fn save(self, db: &mut Db) -> Result<()>;
}

/// Replaces it, and gives it back as it is now stored.
pub fn set<S: Setting>(db: &mut Db, by: Option<UserId>, setting: S) -> Result<S> {
    store::catalog::lock(db)?;
    let before = serde_json::to_value(S::load(db)?)?;
    setting.save(db)?;
    let after = S::load(db)?;
    if let Some(detail) = differences::between(&before, &serde_json::to_value(&after)?, &[]) {
        audit::record(db, by, &format!("{}.changed", S::THING), &crate::words::label(S::THING), &detail)?;
    }
    Ok(after)
}

/// Invoices keep the details that they were issued with.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Company)]
pub struct CompanyDocument {
    /// Null until the details are entered.
    pub name: Option<String>,
    pub address: Option<String>,
    pub tax_id: Option<String>,
    pub email: Option<String>,
    /// Printed on invoices that are paid by transfer.
    pub bank_details: Option<String>,
    /// For customers who have no tax note of their own.
    pub tax_note: Option<String>,
    /// The path, on the server, of a TrueType or OpenType font for scripts other than Latin, Greek and Cyrillic.
    pub font_file: Option<String>,
}

impl Setting for CompanyDocument {
    const THING: &'static str = "company";

    fn load(db: &mut Db) -> Result<Self> {
        let Some(Company { name, address, tax_id, email, bank_details, tax_note, font_file }) = company::latest(db)?
        else {
            return Ok(Self::default());
        };
        Ok(Self { name: Some(name), address, tax_id, email, bank_details, tax_note, font_file })
    }

    fn save(self, db: &mut Db) -> Result<()> {
        let details = Company {
            name: check::name(self.name.as_deref().unwrap_or_default())?,
            address: check::paragraphs("address", &self.address)?,
            tax_id: check::line("tax_id", &self.tax_id)?,
            email: check::optional(&self.email, |email| text::email("email", email))?,
            bank_details: check::paragraphs("bank_details", &self.bank_details)?,
            tax_note: check::line("tax_note", &self.tax_note)?,
            font_file: check::line("font_file", &self.font_file)?,
        };
        let before = company::latest(db)?;
        let is_new = |path: &&String| before.as_ref().and_then(|company| company.font_file.as_ref()) != Some(path);
        if details.font_file.as_ref().filter(is_new).is_some_and(|path| !is_font(path)) {
            let why = "The server can read no TrueType or OpenType font of up to 64 MB at this path.";
            return Err(Refusal::invalid("font_file", why).into());
        }
        if before.as_ref() == Some(&details) {
            return Ok(());
        }
        company::add_version(db, &details)
    }
}

/// How many days ahead each reminder goes out. Null is off.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Reminders)]
pub struct RemindersDocument {
    pub trial_ending_days: Option<i64>,
    pub renewal_due_days: Option<i64>,
    pub card_expiring_days: Option<i64>,
}

impl Setting for RemindersDocument {
    const THING: &'static str = "reminders";

    fn load(db: &mut Db) -> Result<Self> {
        let Reminders { trial_ending, renewal_due, card_expiring } = store::catalog::load(db)?.reminders;
        Ok(Self { trial_ending_days: trial_ending, renewal_due_days: renewal_due, card_expiring_days: card_expiring })
    }

    fn save(self, db: &mut Db) -> Result<()> {
        let days = |field: &str, days: Option<i64>| {
            days.map(|days| check::within(field, days, 1..=limits::REMINDER_DAYS)).transpose()
        };
        let reminders = Reminders {
            trial_ending: days("trial_ending_days", self.trial_ending_days)?,
            renewal_due: days("renewal_due_days", self.renewal_due_days)?,
            card_expiring: days("card_expiring_days", self.card_expiring_days)?,
        };
        if store::catalog::load(db)?.reminders != reminders {
            rework::enqueue(db, Touched::All)?;
        }
        store::catalog::save_reminders(db, &reminders)
    }
}
