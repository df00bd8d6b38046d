diesel::table! {
    bulk_runs (id) {
        id -> BigInt,
        action -> Text,
        fields -> Text,
        selection -> Text,
        created_by -> BigInt,
        created_at -> Timestamp,
        previewed_on -> Date,
        state -> Text,
        progress -> Text,
        has_requests -> Bool,
    }
}

diesel::table! {
    bulk_rows (run_id, subscription_number) {
        run_id -> BigInt,
        subscription_number -> BigInt,
        result -> Text,
        detail -> Nullable<Text>,
        amount -> BigInt,
        mrr_change -> BigInt,
        mrr_when_asked -> BigInt,
        request_number -> Nullable<BigInt>,
    }
}
