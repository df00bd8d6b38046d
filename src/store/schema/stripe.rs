diesel::table! {
    stripe_account (id) {
        id -> Integer,
        tag -> Text,
        in_use -> Bool,
    }
}

diesel::table! {
    stripe_customers (customer_id) {
        customer_id -> BigInt,
        reference -> Text,
    }
}

diesel::table! {
    customer_links (token_hash) {
        token_hash -> Text,
        chain_id -> BigInt,
        entry_id -> Integer,
        invoice_id -> Nullable<Integer>,
        expires_at -> Timestamp,
    }
}

diesel::table! {
    checkouts (reference) {
        reference -> Text,
        chain_id -> BigInt,
        entry_id -> Integer,
        invoice_id -> Nullable<Integer>,
        keeps_card -> Bool,
        created_at -> Timestamp,
        state -> Text,
    }
}
