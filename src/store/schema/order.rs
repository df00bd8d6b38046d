//! Orders, and the requests that wait for approval.

diesel::table! {
    orders (number) {
        number -> BigInt,
        chain_id -> BigInt,
        id -> Integer,
        entry_id -> Integer,
        kind -> Text,
        state -> Text,
        created_on -> Date,
        created_by -> Nullable<BigInt>,
        effective -> Nullable<Date>,
        prorate -> Bool,
        offer -> Text,
        changes -> Text,
        failure -> Nullable<Text>,
        in_play -> Bool,
    }
}

diesel::table! {
    order_editors (chain_id, order_id, position) {
        chain_id -> BigInt,
        order_id -> Integer,
        position -> Integer,
        user_id -> BigInt,
    }
}

diesel::table! {
    requests (number) {
        number -> BigInt,
        chain_id -> BigInt,
        id -> Integer,
        entry_id -> Integer,
        applies_on -> Text,
        state -> Text,
        action -> Text,
        fields -> Text,
        order_id -> Nullable<Integer>,
        invoice_id -> Nullable<Integer>,
        requester_id -> BigInt,
        requested_on -> Date,
        requested_at -> Timestamp,
        currency -> Text,
        amount -> BigInt,
        mrr_change -> BigInt,
        rules -> Text,
        waiting_step -> Nullable<Integer>,
        waiting_group -> Nullable<Text>,
        ended_on -> Nullable<Date>,
        ended_at -> Nullable<Timestamp>,
        failure -> Nullable<Text>,
        in_play -> Bool,
    }
}

diesel::table! {
    request_steps (chain_id, request_id, position) {
        chain_id -> BigInt,
        request_id -> Integer,
        position -> Integer,
        group_name -> Nullable<Text>,
        decided_by -> Nullable<BigInt>,
        on_behalf_of -> Nullable<BigInt>,
        decided_on -> Nullable<Date>,
        comment -> Nullable<Text>,
    }
}
