diesel::table! {
    outbox (id) {
        id -> BigInt,
        kind -> Text,
        recipient -> Text,
        chain_id -> Nullable<BigInt>,
        email_id -> Nullable<Integer>,
        notice -> Nullable<Text>,
        created_at -> Timestamp,
        state -> Text,
        attempts -> Integer,
        next_try_at -> Nullable<Timestamp>,
        tried_at -> Nullable<Timestamp>,
        problem -> Nullable<Text>,
    }
}

diesel::table! {
    mail_server (id) {
        id -> Integer,
        expected -> Bool,
        problem -> Nullable<Text>,
        failing_since -> Nullable<Timestamp>,
        retry_at -> Nullable<Timestamp>,
    }
}

diesel::table! {
    mail_wordings (kind) {
        kind -> Text,
        subject -> Text,
        body -> Text,
    }
}

diesel::table! {
    mail_switches (kind, cause) {
        kind -> Text,
        cause -> Text,
    }
}
