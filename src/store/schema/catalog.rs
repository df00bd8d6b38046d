//! The catalog, its customers, and the company that sells it.

diesel::table! {
    catalog_settings (id) {
        id -> Integer,
        revision -> BigInt,
        trial_ending_days -> Nullable<BigInt>,
        renewal_due_days -> Nullable<BigInt>,
        card_expiring_days -> Nullable<BigInt>,
    }
}

diesel::table! {
    products (code) {
        code -> Text,
        name -> Text,
        required_attributes -> Text,
        discontinued -> Bool,
    }
}

diesel::table! {
    season_sets (code) {
        code -> Text,
        name -> Text,
        retired -> Bool,
    }
}

diesel::table! {
    seasons (season_set, start_date) {
        season_set -> Text,
        start_date -> Date,
        end_date -> Date,
    }
}

diesel::table! {
    offers (code) {
        code -> Text,
        name -> Text,
        currency -> Text,
        interval_unit -> Text,
        interval_count -> BigInt,
        reactivation -> Bool,
        grace_days -> BigInt,
        hold_days -> Nullable<BigInt>,
        retry_days -> Text,
        payment_window_days -> BigInt,
        capture -> Text,
        trial_days -> BigInt,
        term_periods -> Nullable<BigInt>,
        term_renews -> Bool,
        season_set -> Nullable<Text>,
        tier -> BigInt,
        retired -> Bool,
    }
}

diesel::table! {
    offer_prices (offer, product) {
        offer -> Text,
        product -> Text,
        position -> Integer,
        unit_price -> BigInt,
        is_default -> Bool,
    }
}

diesel::table! {
    campaigns (code) {
        code -> Text,
        name -> Text,
        percent_off -> Integer,
        periods -> Nullable<BigInt>,
        retention -> Bool,
        retired -> Bool,
    }
}

diesel::table! {
    vouchers (code) {
        code -> Text,
        code_key -> Text,
        offer -> Text,
        campaign -> Nullable<Text>,
        used -> Bool,
        retired -> Bool,
    }
}

diesel::table! {
    user_statuses (code) {
        code -> Text,
        name -> Text,
        statuses -> Text,
        next_codes -> Text,
        blocks -> Text,
        retired -> Bool,
    }
}

diesel::table! {
    approval_rules (code) {
        code -> Text,
        name -> Text,
        applies_on -> Text,
        offer_codes -> Text,
        currency -> Nullable<Text>,
        min_amount -> Nullable<BigInt>,
        min_discount_percent -> Nullable<Integer>,
        steps -> Text,
        retired -> Bool,
    }
}

diesel::table! {
    reasons (code) {
        code -> Text,
        name -> Text,
        retired -> Bool,
    }
}

diesel::table! {
    customers (id) {
        id -> BigInt,
        code -> Text,
        code_key -> Text,
        name -> Text,
        email -> Nullable<Text>,
        tax_rate -> Integer,
        billing_address -> Nullable<Text>,
        tax_id -> Nullable<Text>,
        tax_note -> Nullable<Text>,
    }
}

diesel::table! {
    company_details (id) {
        id -> BigInt,
        name -> Text,
        address -> Nullable<Text>,
        tax_id -> Nullable<Text>,
        email -> Nullable<Text>,
        bank_details -> Nullable<Text>,
        tax_note -> Nullable<Text>,
        font_file -> Nullable<Text>,
    }
}
