//! What the reports read.

diesel::table! {
    chain_figures (chain_id, measure, detail, month, offer) {
        chain_id -> BigInt,
        measure -> Text,
        detail -> Text,
        month -> Date,
        offer -> Text,
        currency -> Text,
        tally -> BigInt,
        amount -> BigInt,
    }
}

diesel::table! {
    monthly_figures (currency, measure, month, detail, offer) {
        currency -> Text,
        measure -> Text,
        month -> Date,
        detail -> Text,
        offer -> Text,
        tally -> BigInt,
        amount -> BigInt,
    }
}

diesel::table! {
    books (id) {
        id -> Integer,
        open_from -> Nullable<Date>,
    }
}

diesel::table! {
    monthly_postings (currency, month, kind, tax_rate) {
        currency -> Text,
        month -> Date,
        kind -> Text,
        tax_rate -> Integer,
        amount -> BigInt,
        tax -> BigInt,
        receivable -> BigInt,
        balance -> BigInt,
    }
}
