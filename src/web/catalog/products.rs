//! Products, campaigns and vouchers.

use serde_json::{Value, json};

use super::kind::{Keeper, Kind, Listing, Row, Subject, joined_or, one_or};
use crate::{
    auth::tokens,
    error::Result,
    service::catalog::{CampaignDocument, ProductDocument, VoucherDocument},
    store::{Db, vouchers},
    web::editor::{Holds, Input, Section},
    wording::count,
};

pub const PRODUCTS: Kind = Kind {
    path: "products",
    title: "Products",
    noun: "product",
    about: "A product is a thing that you sell. Offers give it its prices.",
    columns: &["Product", "Priced by", "Required attributes"],
    rows: product_rows,
    sections: product_sections,
    start: |_| Value::Null,
    keeper: Keeper::of::<ProductDocument>(),
};

fn product_rows(_: &mut Db, Listing { catalog, .. }: &Listing) -> Result<Vec<Row>> {
    let rows = catalog.products.values().map(|product| {
        let offers = catalog.offers.values().filter(|offer| !offer.retired && offer.price(&product.code).is_some());
        let cells = vec![
            joined_or("No offer", offers.map(|offer| &offer.name)),
            joined_or("None", product.required_attributes.iter()),
        ];
        Row {
            tag: product.discontinued.then_some("Discontinued"),
            ..Row::new(&product.code, &product.name, false, cells)
        }
    });
    Ok(rows.collect())
}

fn product_sections(_: &mut Db, subject: &Subject) -> Result<Vec<Section>> {
    let attributes = Input::new("required_attributes", "Required attributes", Holds::Words)
        .hint("What a line must say before it is activated, with commas between: region, colour.");
    let discontinued = Input::new("discontinued", "Discontinued", Holds::Flag)
        .hint("Lines that have it go on. No new one can be activated.");
    let inputs = [attributes].into_iter().chain(subject.code().map(|_| discontinued));
    Ok(vec![Section::new("Product", "Its name is printed on invoices.", subject.named(inputs))])
}

pub const CAMPAIGNS: Kind = Kind {
    path: "campaigns",
    title: "Campaigns",
    noun: "campaign",
    about: "A campaign takes a percentage off every line, for some periods or for ever.",
    columns: &["Campaign", "Discount", "Lasts", "For"],
    rows: campaign_rows,
    sections: campaign_sections,
    start: |_| Value::Null,
    keeper: Keeper::of::<CampaignDocument>(),
};

fn campaign_rows(_: &mut Db, Listing { catalog, .. }: &Listing) -> Result<Vec<Row>> {
    let rows = catalog.campaigns.values().map(|campaign| {
        let cells = vec![
            format!("{}% off", campaign.percent_off),
            campaign.periods.map_or_else(|| "For ever".to_owned(), |periods| count(periods, "period")),
            if campaign.retention { "Retention" } else { "Sales" }.to_owned(),
        ];
        Row::new(&campaign.code, &campaign.name, campaign.retired, cells)
    });
    Ok(rows.collect())
}

fn campaign_sections(_: &mut Db, subject: &Subject) -> Result<Vec<Section>> {
    let inputs = subject.named([
        Input::new("percent_off", "Percent off", Holds::Percent).required().half(),
        Input::new("periods", "Periods", Holds::Count).hint("Empty is for ever.").half(),
        Input::new("retention", "It is for keeping a customer who would leave", Holds::Flag),
    ]);
    let sections =
        vec![Section::new("Campaign", "Subscriptions keep the terms that it had when they were given it.", inputs)];
    Ok(subject.retirable(sections, "Subscriptions that have it keep it. Nobody else can be given it."))
}

pub const VOUCHERS_A_PAGE: usize = 50;

pub const VOUCHERS: Kind = Kind {
    path: "vouchers",
    title: "Vouchers",
    noun: "voucher",
    about: "A voucher is a code that starts one subscription to an offer, perhaps with a campaign.",
    columns: &["Voucher", "Offer", "Campaign", "State"],
    rows: voucher_rows,
    sections: voucher_sections,
    start: |_| json!({"code": tokens::digest(&tokens::generate())[..12].to_uppercase()}),
    keeper: Keeper::of::<VoucherDocument>(),
};

fn voucher_rows(db: &mut Db, &Listing { catalog, after, .. }: &Listing) -> Result<Vec<Row>> {
    let rows = vouchers::page(db, after, VOUCHERS_A_PAGE as i64 + 1)?.into_iter().map(|voucher| {
        let campaign = voucher.campaign.iter().filter_map(|code| catalog.campaigns.get(code));
        let cells = vec![
            catalog.offer_name(&voucher.offer).to_owned(),
            joined_or("None", campaign.map(|campaign| &campaign.name)),
            if voucher.used { "Used" } else { "Unused" }.to_owned(),
        ];
        Row::new(&voucher.code, &voucher.code, voucher.retired, cells)
    });
    Ok(rows.collect())
}

fn voucher_sections(_: &mut Db, subject: &Subject) -> Result<Vec<Section>> {
    let offers = subject.options("offer", &subject.catalog.offers, |offer| (&offer.name, offer.retired));
    let campaigns =
        subject.options("campaign", &subject.catalog.campaigns, |campaign| (&campaign.name, campaign.retired));
    let code = match subject.code() {
        Some(_) => subject.code_input(),
        None => subject.code_input().hint("What the customer quotes. Keep this random one, or choose your own."),
    };
    let inputs = vec![
        code,
        Input::new("offer", "Offer", one_or("Choose…", offers)).required(),
        Input::new("campaign", "Campaign", one_or("None", campaigns)),
    ];
    let note = if subject.stored["used"] == true {
        "It has been used, so what it gave cannot change."
    } else {
        "It is used up when a subscription is drafted with it."
    };
    Ok(subject.retirable(vec![Section::new("Voucher", note, inputs)], "It can no longer be used."))
}
