//! Figures that each save keeps up to date.

diesel::table! {
    subscription_totals (currency, status) {
        currency -> Text,
        status -> Text,
        subscriptions -> BigInt,
        mrr -> BigInt,
    }
}

diesel::table! {
    chain_months (chain_id, month) {
        chain_id -> BigInt,
        month -> Date,
        currency -> Text,
        opening_mrr -> BigInt,
        closing_mrr -> BigInt,
        movement -> Text,
    }
}

diesel::table! {
    monthly_movements (currency, month, movement) {
        currency -> Text,
        month -> Date,
        movement -> Text,
        chains -> BigInt,
        mrr -> BigInt,
    }
}

diesel::table! {
    monthly_statuses (currency, month, status) {
        currency -> Text,
        month -> Date,
        status -> Text,
        change -> BigInt,
    }
}
