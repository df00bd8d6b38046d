//! Products, and the campaigns and vouchers that promote them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Document, check, read_from};
use crate::{
    catalog::{Campaign, Catalog, Product, Voucher},
    error::Result,
    limits,
    refusal::Refusal,
    store::{self, Db, vouchers},
};

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Product)]
pub struct ProductDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub name: String,
    /// The attributes that a line must have before it is activated.
    #[serde(default)]
    pub required_attributes: Vec<String>,
    /// Lines that have it go on; no new one can be activated.
    #[serde(default)]
    pub discontinued: bool,
}

impl From<&Product> for ProductDocument {
    fn from(product: &Product) -> Self {
        let Product { code, name, required_attributes, discontinued } = product.clone();
        Self { code, name, required_attributes, discontinued }
    }
}

impl Document for ProductDocument {
    const THING: &'static str = "product";
    read_from!(products);

    fn save(self, db: &mut Db, _: &Catalog, code: String) -> Result<()> {
        let name = check::name(&self.name)?;
        let required_attributes =
            check::list("required_attributes", &self.required_attributes, limits::ATTRIBUTES, |field, name| {
                check::filled(field, name, limits::CODE)
            })?;
        store::catalog::save_product(db, &Product { code, name, required_attributes, discontinued: self.discontinued })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Campaign)]
pub struct CampaignDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub name: String,
    #[schema(example = "50")]
    pub percent_off: String,
    /// Null is for ever.
    pub periods: Option<i64>,
    /// Given to keep a customer who would leave.
    #[serde(default)]
    pub retention: bool,
    #[serde(default)]
    pub retired: bool,
}

impl From<&Campaign> for CampaignDocument {
    fn from(campaign: &Campaign) -> Self {
        let Campaign { code, name, percent_off, periods, retention, retired } = campaign.clone();
        Self { code, name, percent_off: percent_off.to_string(), periods, retention, retired }
    }
}

impl Document for CampaignDocument {
    const THING: &'static str = "campaign";
    read_from!(campaigns);

    fn save(self, db: &mut Db, _: &Catalog, code: String) -> Result<()> {
        let campaign = Campaign {
            code,
            name: check::name(&self.name)?,
            percent_off: check::parsed("percent_off", &self.percent_off)?,
            periods: self.periods.map(|periods| check::within("periods", periods, 1..=limits::DAYS)).transpose()?,
            retention: self.retention,
            retired: self.retired,
        };
        store::catalog::save_campaign(db, &campaign)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Voucher)]
pub struct VoucherDocument {
    #[serde(default)]
    #[schema(read_only)]
    pub code: String,
    pub offer: String,
    pub campaign: Option<String>,
    /// Only a new subscription uses it up, and nothing makes it unused again.
    #[serde(default)]
    #[schema(read_only)]
    pub used: bool,
    #[serde(default)]
    pub retired: bool,
}

impl From<Voucher> for VoucherDocument {
    fn from(Voucher { code, offer, campaign, used, retired }: Voucher) -> Self {
        Self { code, offer, campaign, used, retired }
    }
}

impl Document for VoucherDocument {
    const THING: &'static str = "voucher";

    fn code(&self) -> &str {
        &self.code
    }

    fn find(db: &mut Db, code: &str) -> Result<Option<Self>> {
        Ok(vouchers::by_code(db, code)?.map(Self::from))
    }

    fn page(db: &mut Db, after: Option<&str>, limit: i64) -> Result<Vec<Self>> {
        Ok(vouchers::page(db, after, limit)?.into_iter().map(Self::from).collect())
    }

    fn save(self, db: &mut Db, catalog: &Catalog, code: String) -> Result<()> {
        let before = vouchers::by_code(db, &code)?;
        let before = before.as_ref();
        let offer = check::known("offer", "offer", &catalog.offers, &self.offer)?;
        check::not_newly_retired("offer", &offer.code, offer.retired, before.map(|before| before.offer.as_str()))?;
        let campaign = check::optional(&self.campaign, |code| {
            let campaign = check::known("campaign", "campaign", &catalog.campaigns, code)?;
            let before = before.and_then(|before| before.campaign.as_deref());
            check::not_newly_retired("campaign", &campaign.code, campaign.retired, before)?;
            Ok(campaign.code.clone())
        })?;
        match before.filter(|before| before.used) {
            Some(used) if (&used.offer, &used.campaign) != (&offer.code, &campaign) => {
                Err(Refusal::not_allowed("This voucher has been used, so what it gave cannot change.").into())
            }
            None if self.used => Err(Refusal::invalid("used", "Only a new subscription uses a voucher up.").into()),
            used => {
                let (offer, used) = (offer.code.clone(), used.is_some());
                vouchers::save(db, &Voucher { code, offer, campaign, used, retired: self.retired })
            }
        }
    }
}
