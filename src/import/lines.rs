//! The lines that a row stands for.

use super::{
    Field,
    cells::{self, key},
    row::{Row, fault, within},
};
use crate::{
    calendar::parse_date,
    catalog::{self, Catalog, Offer, Price},
    lifecycle::{AdoptedLine, Attributes, FixedAmount, LineState, LineStatus, Terms},
    limits,
    money::{Currency, Money},
    refusal::Ruling,
    text::{self, excerpt},
};

/// One of WooCommerce's `order_items`: `product_id:101|name:basic|quantity:2|total:60.00`.
pub struct OrderItem<'a> {
    pub name: &'a str,
    quantity: &'a str,
    total: Option<&'a str>,
}

pub fn order_items(cell: &str) -> impl Iterator<Item = OrderItem<'_>> {
    // A name may hold a semicolon itself, as in `&amp;`.
    let mut starts: Vec<usize> = cell.match_indices(";product_id:").map(|(at, _)| at).collect();
    starts.push(cell.len());
    let items = starts.into_iter().scan(0, move |from, end| cell.get(std::mem::replace(from, end + 1)..end));
    items.map(|item| {
        let part = |name| item.split('|').find_map(|part| Some(part.trim().strip_prefix(name)?.trim()));
        let name = part("name:").or(part("product_id:")).unwrap_or(item);
        OrderItem { name, quantity: part("quantity:").unwrap_or("1"), total: part("total:") }
    })
}

impl OrderItem<'_> {
    fn quantity_and_price(&self, currency: Currency) -> Result<(i64, Option<Money>), String> {
        let quantity = within(cells::count(self.quantity, None)?, 1..=limits::QUANTITY)?;
        let total = self.total.map(|total| cells::amount(total, currency, Some(super::DecimalMark::Point)));
        Ok((quantity, total.transpose()?.map(|total| each(total, quantity, currency)).transpose()?))
    }
}

fn each(total: Money, quantity: i64, currency: Currency) -> Result<Money, String> {
    match total.0 % quantity {
        0 => Ok(Money(total.0 / quantity)),
        _ => Err(format!("{} does not divide into {quantity} equal prices. Give a unit price.", currency.plain(total))),
    }
}

/// As far as it is plain without an offer.
pub fn unit_price_seen(row: Row, currency: Currency) -> Option<Money> {
    let is_single = row.count(Field::Quantity, 1..=1).is_ok();
    let single = [Field::Amount, Field::LineTotal].into_iter().filter(|_| is_single);
    let given = std::iter::once(Field::UnitPrice).chain(single).find_map(|field| row.money(field, currency).ok()?);
    given.or_else(|| order_items(row.raw(Field::OrderItems)?).next()?.quantity_and_price(currency).ok()?.1)
}

pub fn read(row: Row, offer: &Offer, catalog: &Catalog) -> Ruling<Vec<AdoptedLine>> {
    let plain = |terms| AdoptedLine { key: None, ended: None, terms };
    if let Some(items) = row.raw(Field::OrderItems) {
        let terms = order_items(items).enumerate().map(|(at, item)| item_terms(&item, at == 0, offer, catalog));
        return terms.map(|terms| terms.map(plain).map_err(|cause| fault(Field::OrderItems, cause))).collect();
    }
    let quantity = row.count(Field::Quantity, 1..=limits::QUANTITY)?.unwrap_or(1);
    let product = match row.read(Field::Product, |name| product(name, offer, catalog))? {
        Some(product) => product,
        None if row.raw(Field::BillingState).is_some() => return Ok(Vec::new()),
        None => match usual_prices(offer).as_slice() {
            [only] => &only.product,
            several => {
                return usual_lines(row, offer, several, quantity).map(|lines| lines.into_iter().map(plain).collect());
            }
        },
    };
    let unpriced =
        || fault(Field::UnitPrice, format!("The offer {} has no price for “{product}”. Give one.", offer.name));
    let listed = offer.price(product);
    let unit_price = unit_price(row, offer.currency, quantity, listed)?.or(listed).ok_or_else(unpriced)?;
    let terms = Terms {
        attributes: row.read(Field::Attributes, attributes)?.unwrap_or_default(),
        end_date: row.date(Field::LineEndDate)?,
        schedule: row.read(Field::Schedule, |cell| schedule(cell, offer.currency))?.unwrap_or_default(),
        ..Terms::new(product, quantity, unit_price)
    };
    let status = row.word(Field::LineStatus, LineStatus::ALL)?.filter(|status| *status != LineStatus::Draft);
    let ended = status.and_then(|status| status.as_str().parse::<LineState>().ok());
    Ok(vec![AdoptedLine { key: row.text(Field::LineKey, limits::NAME)?, ended, terms }])
}

fn usual_prices(offer: &Offer) -> Vec<&Price> {
    offer.prices.iter().filter(|price| price.default || offer.prices.len() == 1).collect()
}

/// All of an offer's lines, unless the row has a quantity or a price that only one of them could take.
fn usual_lines(row: Row, offer: &Offer, prices: &[&Price], quantity: i64) -> Ruling<Vec<Terms>> {
    let listed: Money = prices.iter().map(|price| price.unit_price).sum();
    let given = unit_price(row, offer.currency, quantity, Some(listed))?;
    if prices.is_empty() || quantity != 1 || given.is_some_and(|given| given != listed) {
        let detail = format!("The offer {} has {} usual lines, so name the product.", offer.name, prices.len());
        return Err(fault(Field::Product, detail));
    }
    Ok(prices.iter().map(|price| Terms::new(&price.product, 1, price.unit_price)).collect())
}

fn product<'a>(name: &str, offer: &Offer, catalog: &'a Catalog) -> Result<&'a String, String> {
    let by_name = || {
        let named: Vec<_> = catalog.products.values().filter(|product| key(&product.name) == key(name)).collect();
        let priced: Vec<_> = named.iter().copied().filter(|product| offer.price(&product.code).is_some()).collect();
        [priced, named].into_iter().find(|found| found.len() == 1).map(|found| found[0])
    };
    let found = catalog::find(&catalog.products, name).or_else(by_name);
    found.map(|product| &product.code).ok_or_else(|| format!("There is no product “{}”.", excerpt(name)))
}

/// The first item is the plan itself, so it need not have a product's name.
fn item_terms(item: &OrderItem, is_first: bool, offer: &Offer, catalog: &Catalog) -> Result<Terms, String> {
    let product = match (product(item.name, offer, catalog), usual_prices(offer).as_slice()) {
        (Ok(product), _) if !is_first || offer.price(product).is_some() => product,
        (_, [only]) if is_first => &only.product,
        (found, _) => found?,
    };
    let (quantity, price) = item.quantity_and_price(offer.currency)?;
    let price = price.or(offer.price(product)).ok_or_else(|| format!("“{}” has no total.", excerpt(item.name)))?;
    Ok(Terms::new(product, quantity, price))
}

/// `amount` may be for each unit or for all, which only the offer's own price can tell.
fn unit_price(row: Row, currency: Currency, quantity: i64, listed: Option<Money>) -> Ruling<Option<Money>> {
    if let Some(price) = row.money(Field::UnitPrice, currency)? {
        return Ok(Some(price));
    }
    if let Some(total) = row.money(Field::LineTotal, currency)? {
        return each(total, quantity, currency).map(Some).map_err(|cause| fault(Field::LineTotal, cause));
    }
    match row.money(Field::Amount, currency)? {
        Some(amount) if quantity == 1 || amount.is_zero() || Some(amount) == listed => Ok(Some(amount)),
        Some(amount) if each(amount, quantity, currency).ok().is_some_and(|each| Some(each) == listed) => Ok(listed),
        Some(amount) => Err(fault(
            Field::Amount,
            format!(
                "{} could be for each of the {quantity}, or for all. Map the column to unit_price or to line_total.",
                currency.plain(amount)
            ),
        )),
        None => Ok(None),
    }
}

fn attributes(cell: &str) -> Result<Attributes, String> {
    let given: Attributes =
        serde_json::from_str(cell).map_err(|_| r#"Give a JSON object of texts, such as {"colour": "red"}."#)?;
    let checked = |text: &str, limit| text::line("", text, limit).map_err(|refusal| refusal.detail);
    given.iter().map(|(name, value)| Ok((checked(name, limits::CODE)?, checked(value, limits::NAME)?))).collect()
}

/// `2027-04-01=10.00 2027-05-01=20.00`
fn schedule(cell: &str, currency: Currency) -> Result<Vec<FixedAmount>, String> {
    let step = |step: &str| {
        let (start, amount) = step.split_once('=').ok_or("Give steps such as 2027-04-01=10.00, between spaces.")?;
        Ok(FixedAmount { start: parse_date(start)?, amount: currency.parse(amount)? })
    };
    let mut steps =
        cell.split([' ', ';', '\n']).filter(|step| !step.is_empty()).map(step).collect::<Result<Vec<_>, String>>()?;
    steps.sort_by_key(|step| step.start);
    if steps.len() > limits::FIXED_AMOUNTS || steps.windows(2).any(|pair| pair[0].start == pair[1].start) {
        return Err(format!("Give each date once, and {} at most.", limits::FIXED_AMOUNTS));
    }
    Ok(steps)
}
