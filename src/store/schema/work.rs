//! Counters, the clock, and work that is still to do.

diesel::table! {
    counters (name) {
        name -> Text,
        prefix -> Text,
        first_value -> BigInt,
        next_value -> BigInt,
    }
}

diesel::table! {
    past_counters (prefix, first_value) {
        name -> Text,
        prefix -> Text,
        first_value -> BigInt,
        next_value -> BigInt,
    }
}

diesel::table! {
    clock (id) {
        id -> Integer,
        last_run_on -> Nullable<Date>,
        stopped -> Bool,
    }
}

diesel::table! {
    chain_failures (chain_id) {
        chain_id -> BigInt,
        error -> Text,
        attempts -> Integer,
        failed_at -> Timestamp,
        retry_at -> Timestamp,
    }
}

diesel::table! {
    jobs (id) {
        id -> BigInt,
        kind -> Text,
        chain_id -> Nullable<BigInt>,
        payload -> Text,
        created_at -> Timestamp,
        run_at -> Nullable<Timestamp>,
        leased -> Bool,
        attempts -> Integer,
        error -> Nullable<Text>,
    }
}

diesel::table! {
    idempotency_keys (user_id, idempotency_key) {
        user_id -> BigInt,
        idempotency_key -> Text,
        fingerprint -> Text,
        created_at -> Timestamp,
        chain_id -> Nullable<BigInt>,
        receipt -> Nullable<Text>,
        answer -> Nullable<Text>,
    }
}

diesel::table! {
    sandbox_cards (token) {
        token -> Text,
        outcome -> Text,
    }
}
