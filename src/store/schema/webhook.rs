diesel::table! {
    webhook_endpoints (id) {
        id -> BigInt,
        url -> Text,
        description -> Text,
        event_types -> Text,
        enabled -> Bool,
        secret -> Text,
        old_secret -> Nullable<Text>,
        old_secret_until -> Nullable<Timestamp>,
        last_event_id -> BigInt,
        leased_until -> Timestamp,
        created_at -> Timestamp,
    }
}

diesel::table! {
    webhook_deliveries (endpoint_id, event_id) {
        endpoint_id -> BigInt,
        event_id -> BigInt,
        event_type -> Text,
        state -> Text,
        attempts -> Integer,
        next_try_at -> Nullable<Timestamp>,
        tried_at -> Nullable<Timestamp>,
        http_status -> Nullable<Integer>,
        problem -> Nullable<Text>,
    }
}
