//! Figures that each save keeps up to date.

diesel::table! {
    subscription_totals (currency, status) {
        currency -> Text,
        status -> Text,
        subscriptions -> BigInt,
        mrr -> BigInt,
    }
}
