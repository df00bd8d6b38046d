//! How staff work: user statuses, approval rules and reasons.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Document, check, read_from};
use crate::{
    catalog::{ApprovalOn, ApprovalRule, Catalog, Reason, UserStatus},
    error::Result,
    lifecycle::{Action, Status},
    limits,
    money::{Currency, Threshold},
    refusal::{Refusal, Ruling},
    service::rework::{self, Touched},
    store::{self, Db},
    text::excerpt,
};

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = UserStatus)]
pub struct UserStatusDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub name: String,
    /// The statuses that it fits.
    #[schema(value_type = Vec<Status>)]
    pub statuses: Vec<String>,
    /// The codes of the user statuses that may follow it.
    #[serde(default)]
    pub next: Vec<String>,
    /// The actions that it refuses.
    #[serde(default)]
    #[schema(value_type = Vec<Action>)]
    pub blocks: Vec<String>,
    #[serde(default)]
    pub retired: bool,
}

impl From<&UserStatus> for UserStatusDocument {
    fn from(status: &UserStatus) -> Self {
        let UserStatus { code, name, statuses, next, blocks, retired } = status.clone();
        Self { code, name, statuses, next, blocks, retired }
    }
}

impl Document for UserStatusDocument {
    const THING: &'static str = "user_status";
    read_from!(user_statuses);

    fn save(self, db: &mut Db, catalog: &Catalog, code: String) -> Result<()> {
        let name = check::name(&self.name)?;
        let statuses = words::<Status>("statuses", "a status", &self.statuses)?;
        if statuses.is_empty() {
            return Err(Refusal::invalid("statuses", "Choose at least one status that it fits.").into());
        }
        let next = check::list("next", &self.next, limits::CHOICES, |field, next| {
            if next.trim().eq_ignore_ascii_case(&code) {
                return Ok(code.clone());
            }
            Ok(check::known(field, "user status", &catalog.user_statuses, next)?.code.clone())
        })?;
        let blocks = words::<Action>("blocks", "an action", &self.blocks)?;
        if catalog.user_statuses.get(&code).is_some_and(|before| before.statuses != statuses) {
            rework::enqueue(db, Touched::UserStatus(code.clone()))?;
        }
        let status = UserStatus { code, name, statuses, next, blocks, retired: self.retired };
        store::catalog::save_user_status(db, &status)
    }
}

fn words<W: std::str::FromStr>(field: &str, noun: &str, words: &[String]) -> Ruling<Vec<String>> {
    check::list(field, words, limits::CHOICES, |field, word| match word.parse::<W>() {
        Ok(_) => Ok(word.clone()),
        Err(_) => Err(Refusal::invalid(field, format!("“{}” is not {noun}.", excerpt(word)))),
    })
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ApprovalRule)]
pub struct ApprovalRuleDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub name: String,
    pub on: ApprovalOn,
    /// Empty for any offer.
    #[serde(default)]
    pub offers: Vec<String>,
    pub currency: Option<String>,
    /// The sum of money, or else the size of the change in MRR.
    #[schema(example = "500.00")]
    pub min_amount: Option<String>,
    #[schema(example = "20")]
    pub min_discount_percent: Option<String>,
    /// The groups that approve, in order. With none, any one approver does.
    #[serde(default)]
    pub steps: Vec<String>,
    #[serde(default)]
    pub retired: bool,
}

impl From<&ApprovalRule> for ApprovalRuleDocument {
    fn from(rule: &ApprovalRule) -> Self {
        let ApprovalRule { code, name, on, offers, currency, min_amount, min_discount_percent, steps, retired } =
            rule.clone();
        let min_amount = min_amount.map(|amount| amount.plain(currency));
        let min_discount_percent = min_discount_percent.map(|percent| percent.to_string());
        let currency = currency.map(|currency| currency.to_string());
        Self { code, name, on, offers, currency, min_amount, min_discount_percent, steps, retired }
    }
}

impl Document for ApprovalRuleDocument {
    const THING: &'static str = "approval_rule";
    read_from!(approval_rules);

    fn save(self, db: &mut Db, catalog: &Catalog, code: String) -> Result<()> {
        let currency = check::optional(&self.currency, |code| check::parsed("currency", code))?;
        let rule = ApprovalRule {
            code,
            name: check::name(&self.name)?,
            on: self.on,
            offers: check::list("offers", &self.offers, limits::CHOICES, |field, offer| {
                Ok(check::known(field, "offer", &catalog.offers, offer)?.code.clone())
            })?,
            currency,
            min_amount: check::optional(&self.min_amount, |amount| threshold(amount, currency))?,
            min_discount_percent: check::optional(&self.min_discount_percent, |percent| {
                check::parsed("min_discount_percent", percent)
            })?,
            steps: check::list("steps", &self.steps, limits::APPROVAL_STEPS, |field, name| group(field, name))?,
            retired: self.retired,
        };
        store::catalog::save_approval_rule(db, &rule)
    }
}

fn threshold(amount: &str, currency: Option<Currency>) -> Ruling<Threshold> {
    if let Some(currency) = currency {
        currency.parse(amount).map_err(|cause| Refusal::invalid("min_amount", cause))?;
    }
    check::parsed("min_amount", amount)
}

/// As users' groups are named: in lower case, with no comma.
fn group(field: &str, name: &str) -> Ruling<String> {
    if name.contains(',') {
        return Err(Refusal::invalid(field, "Name one group for each step."));
    }
    check::filled(field, &name.to_lowercase(), limits::CODE)
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Reason)]
pub struct ReasonDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub name: String,
    #[serde(default)]
    pub retired: bool,
}

impl From<&Reason> for ReasonDocument {
    fn from(reason: &Reason) -> Self {
        Self { code: reason.code.clone(), name: reason.name.clone(), retired: reason.retired }
    }
}

impl Document for ReasonDocument {
    const THING: &'static str = "reason";
    read_from!(reasons);

    fn save(self, db: &mut Db, _: &Catalog, code: String) -> Result<()> {
        if self.retired && code == "other" {
            return Err(Refusal::not_allowed("This is the reason when none is given, so it cannot be retired.").into());
        }
        store::catalog::save_reason(db, &Reason { code, name: check::name(&self.name)?, retired: self.retired })
    }
}
