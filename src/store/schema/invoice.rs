//! Invoices, and all that happens to them.

diesel::table! {
    invoices (chain_id, id) {
        chain_id -> BigInt,
        id -> Integer,
        number -> Nullable<Text>,
        serial -> Nullable<BigInt>,
        kind -> Text,
        entry_id -> Integer,
        customer_id -> BigInt,
        seller_id -> Nullable<BigInt>,
        currency -> Text,
        date -> Date,
        due_date -> Date,
        status -> Text,
        renews_from -> Nullable<Date>,
        subtotal -> BigInt,
        tax -> BigInt,
        credit_applied -> BigInt,
        paid -> BigInt,
        overdue_from -> Nullable<Date>,
        last_attempt_on -> Nullable<Date>,
        retries_stopped -> Bool,
        is_deferred -> Bool,
        reissue_of -> Nullable<Integer>,
        reissued_as -> Nullable<Integer>,
        in_play -> Bool,
        buyer_name -> Text,
        buyer_address -> Nullable<Text>,
        buyer_tax_id -> Nullable<Text>,
        tax_note -> Nullable<Text>,
        po_number -> Nullable<Text>,
        shipping_address -> Nullable<Text>,
        format -> Nullable<Text>,
    }
}

diesel::table! {
    invoice_items (chain_id, invoice_id, position) {
        chain_id -> BigInt,
        invoice_id -> Integer,
        position -> Integer,
        kind -> Text,
        line_id -> Nullable<Integer>,
        line_key -> Nullable<Text>,
        product -> Nullable<Text>,
        description -> Text,
        start_date -> Date,
        end_date -> Date,
        period_start -> Date,
        period_end -> Date,
        quantity -> BigInt,
        unit_price -> BigInt,
        discount -> Integer,
        amount -> BigInt,
        tax_rate -> Integer,
        order_id -> Nullable<Integer>,
        credits_invoice_id -> Nullable<Integer>,
        span_end -> Nullable<Date>,
        span_amount -> Nullable<BigInt>,
        span_credited -> Nullable<BigInt>,
        span_outdated -> Nullable<Bool>,
    }
}

diesel::table! {
    payments (chain_id, invoice_id, id) {
        chain_id -> BigInt,
        invoice_id -> Integer,
        id -> Integer,
        attempt_id -> Integer,
        date -> Date,
        amount -> BigInt,
        status -> Text,
        token -> Nullable<Text>,
        capture_later -> Bool,
        in_flight -> Bool,
        decline -> Nullable<Text>,
        reference -> Nullable<Text>,
        refunded -> BigInt,
    }
}

diesel::table! {
    adjustments (chain_id, invoice_id, id) {
        chain_id -> BigInt,
        invoice_id -> Integer,
        id -> Integer,
        number -> Text,
        kind -> Text,
        state -> Text,
        date -> Date,
        amount -> BigInt,
        tax -> BigInt,
        from_worth -> BigInt,
        from_balance -> BigInt,
        line_key -> Nullable<Text>,
        note -> Nullable<Text>,
    }
}

diesel::table! {
    adjustment_portions (chain_id, invoice_id, adjustment_id, position) {
        chain_id -> BigInt,
        invoice_id -> Integer,
        adjustment_id -> Integer,
        position -> Integer,
        payment_id -> Integer,
        amount -> BigInt,
    }
}
