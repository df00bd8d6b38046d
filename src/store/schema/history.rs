//! What is only ever added to.

diesel::table! {
    events (id) {
        id -> BigInt,
        chain_id -> BigInt,
        sequence -> Integer,
        entry_id -> Integer,
        kind -> Text,
        date -> Date,
        recorded_at -> Timestamp,
        actor_id -> Nullable<BigInt>,
        order_id -> Nullable<Integer>,
        invoice_id -> Nullable<Integer>,
        request_id -> Nullable<Integer>,
        amount -> Nullable<BigInt>,
        reason -> Nullable<Text>,
        note -> Nullable<Text>,
        changes -> Text,
        status_before -> Nullable<Text>,
        status_after -> Text,
    }
}

diesel::table! {
    subscription_states (chain_id, sequence) {
        chain_id -> BigInt,
        sequence -> Integer,
        entry_id -> Integer,
        date -> Date,
        status -> Text,
        standing -> Text,
        entitled -> Bool,
        mrr -> BigInt,
        lines -> Text,
    }
}

diesel::table! {
    postings (chain_id, id) {
        chain_id -> BigInt,
        id -> Integer,
        kind -> Text,
        date -> Date,
        entry_id -> Integer,
        invoice_id -> Nullable<Integer>,
        currency -> Text,
        amount -> BigInt,
        tax -> BigInt,
        tax_rate -> Integer,
        receivable -> BigInt,
        balance -> BigInt,
        booked_on -> Nullable<Date>,
    }
}

diesel::table! {
    emails (chain_id, id) {
        chain_id -> BigInt,
        id -> Integer,
        kind -> Text,
        cause -> Text,
        event_sequence -> Integer,
        date -> Date,
        entry_id -> Integer,
        customer_id -> BigInt,
        recipient -> Text,
        invoice_id -> Nullable<Integer>,
        adjustment_id -> Nullable<Integer>,
    }
}
