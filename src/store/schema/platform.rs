//! The installation, its users and what they sign in with.

diesel::table! {
    installation (id) {
        id -> Integer,
        mode -> Nullable<Text>,
        sandbox_date -> Nullable<Date>,
        time_zone -> Text,
        cookie_key -> Nullable<Text>,
        requires_two_factor -> Bool,
    }
}

diesel::table! {
    users (id) {
        id -> BigInt,
        email -> Text,
        name -> Text,
        role -> Text,
        disabled -> Bool,
        password_hash -> Nullable<Text>,
        totp_secret -> Nullable<Text>,
        totp_step -> BigInt,
        created_at -> Timestamp,
    }
}

diesel::table! {
    user_groups (user_id, name) {
        user_id -> BigInt,
        name -> Text,
    }
}

diesel::table! {
    delegations (id) {
        id -> BigInt,
        delegator_id -> BigInt,
        delegate_id -> BigInt,
        start_date -> Date,
        end_date -> Date,
    }
}

diesel::table! {
    api_keys (id) {
        id -> BigInt,
        user_id -> BigInt,
        name -> Text,
        token_hash -> Text,
        last_four -> Text,
        read_only -> Bool,
        created_at -> Timestamp,
        expires_at -> Nullable<Timestamp>,
        revoked_at -> Nullable<Timestamp>,
    }
}

diesel::table! {
    sessions (id) {
        id -> BigInt,
        token_hash -> Text,
        user_id -> BigInt,
        state -> Text,
        created_at -> Timestamp,
        last_seen_at -> Timestamp,
    }
}

diesel::table! {
    sign_in_attempts (id) {
        id -> BigInt,
        subject -> Text,
        tried_at -> Timestamp,
    }
}

diesel::table! {
    password_links (user_id) {
        user_id -> BigInt,
        token_hash -> Text,
        expires_at -> Timestamp,
    }
}

diesel::table! {
    recovery_codes (user_id, code_hash) {
        user_id -> BigInt,
        code_hash -> Text,
    }
}

diesel::table! {
    audit_log (id) {
        id -> BigInt,
        recorded_at -> Timestamp,
        user_id -> Nullable<BigInt>,
        action -> Text,
        subject -> Text,
        detail -> Text,
    }
}

diesel::joinable!(api_keys -> users (user_id));
diesel::joinable!(audit_log -> users (user_id));
diesel::joinable!(user_groups -> users (user_id));
diesel::allow_tables_to_appear_in_same_query!(users, user_groups, api_keys, audit_log);
