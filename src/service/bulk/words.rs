//! A bulk action in a few words, for pages, emails and the audit log.

use crate::{
    catalog::{self, Catalog},
    money::Currency,
    store::bulk::{BulkAction, Run, Sums},
    wording,
};

pub fn name(action: BulkAction) -> String {
    match action {
        BulkAction::ChangePrice => "Change a price".to_owned(),
        _ => action.label(),
    }
}

/// "Change offer to Team Monthly: 40 subscriptions".
pub fn title(catalog: &Catalog, run: &Run) -> String {
    let field = |name: &str| run.fields.get(name).and_then(|value| value.as_str()).unwrap_or_default();
    let what = match run.action {
        BulkAction::ChangeOffer => format!("Change offer to {}", catalog.offer_name(field("offer"))),
        BulkAction::SetUserStatus => match catalog::find(&catalog.user_statuses, field("user_status")) {
            Some(label) => format!("Set user status to {}", label.name),
            None => "Clear user status".to_owned(),
        },
        BulkAction::ChangePrice => {
            let currency = field("currency").parse::<Currency>().ok();
            let price = currency.and_then(|currency| Some(currency.show(currency.parse(field("unit_price")).ok()?)));
            format!("Price {} at {}", catalog.product_name(field("product")), price.unwrap_or_default())
        }
        action => name(action),
    };
    format!("{what}: {}", wording::count(run.progress.preview.all(), "subscription"))
}

/// "−€400.00 MRR, €120.00 credited".
pub fn totals(currency: Currency, sums: Sums) -> String {
    let once = [(sums.charged, "charged"), (sums.credited, "credited")].into_iter().filter(|(sum, _)| !sum.is_zero());
    let mut parts = vec![format!("{} MRR", wording::gain(currency, sums.mrr_change))];
    parts.extend(once.map(|(sum, word)| format!("{} {word}", currency.show(sum))));
    parts.join(", ")
}
