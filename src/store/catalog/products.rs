//! Products, campaigns and season sets.

use std::collections::BTreeMap;

use diesel::prelude::*;

use super::{put, revise};
use crate::{
    calendar::{Date, Days},
    catalog::{Campaign, Product, SeasonSet},
    error::Result,
    money::Percent,
    store::{
        Db,
        schema::{campaigns, products, season_sets, seasons},
    },
};

pub(super) fn products(db: &mut Db) -> Result<BTreeMap<String, Product>> {
    let mut found = BTreeMap::new();
    for (code, name, attributes, discontinued) in products::table.load::<(String, String, String, bool)>(db)? {
        let required_attributes = serde_json::from_str(&attributes)?;
        found.insert(code.clone(), Product { code, name, required_attributes, discontinued });
    }
    Ok(found)
}

pub fn save_product(db: &mut Db, product: &Product) -> Result<()> {
    put!(
        db,
        products,
        &product.code,
        name = &product.name,
        required_attributes = serde_json::to_string(&product.required_attributes)?,
        discontinued = product.discontinued,
    );
    revise(db)
}

pub(super) fn campaigns(db: &mut Db) -> Result<BTreeMap<String, Campaign>> {
    let rows: Vec<(String, String, i32, Option<i64>, bool, bool)> = campaigns::table.load(db)?;
    let campaigns = rows.into_iter().map(|(code, name, percent_off, periods, retention, retired)| {
        (code.clone(), Campaign { code, name, percent_off: Percent(percent_off), periods, retention, retired })
    });
    Ok(campaigns.collect())
}

pub fn save_campaign(db: &mut Db, campaign: &Campaign) -> Result<()> {
    put!(
        db,
        campaigns,
        &campaign.code,
        name = &campaign.name,
        percent_off = campaign.percent_off.0,
        periods = campaign.periods,
        retention = campaign.retention,
        retired = campaign.retired,
    );
    revise(db)
}

pub(super) fn season_sets(db: &mut Db) -> Result<BTreeMap<String, SeasonSet>> {
    let mut found = BTreeMap::new();
    for (code, name, retired) in season_sets::table.load::<(String, String, bool)>(db)? {
        found.insert(code.clone(), SeasonSet { code, name, seasons: Vec::new(), retired });
    }
    for (code, start, end) in seasons::table.order(seasons::start_date).load::<(String, Date, Date)>(db)? {
        if let Some(set) = found.get_mut(&code) {
            set.seasons.push(Days::new(start, end));
        }
    }
    Ok(found)
}

pub fn save_season_set(db: &mut Db, set: &SeasonSet) -> Result<()> {
    put!(db, season_sets, &set.code, name = &set.name, retired = set.retired);
    diesel::delete(seasons::table.filter(seasons::season_set.eq(&set.code))).execute(db)?;
    for season in &set.seasons {
        let row =
            (seasons::season_set.eq(&set.code), seasons::start_date.eq(season.start), seasons::end_date.eq(season.end));
        diesel::insert_into(seasons::table).values(row).execute(db)?;
    }
    revise(db)
}
