diesel::table! {
    imports (id) {
        id -> BigInt,
        name -> Text,
        user_id -> Nullable<BigInt>,
        created_at -> Timestamp,
        state -> Text,
        options -> Text,
        report -> Nullable<Text>,
        problem -> Nullable<Text>,
        done -> BigInt,
        total -> BigInt,
        turn -> BigInt,
        tries -> Integer,
        leased_until -> Nullable<Timestamp>,
        keeps_data -> Bool,
    }
}

diesel::table! {
    import_files (import_id, role, position) {
        import_id -> BigInt,
        role -> Text,
        position -> Integer,
        data -> Text,
    }
}

diesel::table! {
    import_rows (import_id, line) {
        import_id -> BigInt,
        line -> BigInt,
        verdict -> Text,
        column_name -> Nullable<Text>,
        detail -> Text,
        cells -> Nullable<Text>,
    }
}

diesel::table! {
    import_chains (chain_id) {
        chain_id -> BigInt,
        import_id -> BigInt,
        row_key -> Text,
        last_event -> Integer,
        takes_token -> Bool,
    }
}

diesel::table! {
    import_customers (customer_id) {
        customer_id -> BigInt,
        import_id -> BigInt,
    }
}

diesel::table! {
    restore (id) {
        id -> Integer,
        backup_made_at -> Timestamp,
        matched_at -> Nullable<Timestamp>,
        resumed_at -> Nullable<Timestamp>,
    }
}

diesel::table! {
    later_payments (reference) {
        reference -> Text,
        chain -> BigInt,
        invoice_number -> Nullable<Text>,
        amount -> BigInt,
        currency -> Text,
        is_captured -> Bool,
        made_at -> Timestamp,
        state -> Text,
        used_for -> Nullable<Text>,
    }
}
