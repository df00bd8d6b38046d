diesel::table! {
    saved_views (id) {
        id -> BigInt,
        user_id -> BigInt,
        list -> Text,
        name -> Text,
        query -> Text,
    }
}

diesel::table! {
    follow_ups (chain_id, sequence) {
        chain_id -> BigInt,
        sequence -> Integer,
        kind -> Text,
        date -> Date,
    }
}

diesel::table! {
    accepted_expiries (number) {
        number -> BigInt,
        date -> Date,
    }
}

diesel::table! {
    customer_search (id) {
        id -> BigInt,
        sort_key -> Text,
        text -> Text,
    }
}

diesel::table! {
    subscription_search (id) {
        id -> BigInt,
        text -> Text,
    }
}
