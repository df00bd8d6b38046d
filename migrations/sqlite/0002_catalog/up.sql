-- Amounts are minor units, and percentages are millionths of the whole. A short list of words is a JSON array.

CREATE TABLE catalog_settings (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    -- Drawn anew by every change to the catalog, so that servers know when to read it again.
    revision BIGINT NOT NULL,
    -- How many days ahead each reminder goes out. Null is off.
    trial_ending_days BIGINT CHECK (trial_ending_days > 0),
    renewal_due_days BIGINT CHECK (renewal_due_days > 0),
    card_expiring_days BIGINT CHECK (card_expiring_days > 0)
);
INSERT INTO catalog_settings (id, revision) VALUES (1, random());

CREATE TABLE products (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    required_attributes TEXT NOT NULL,
    discontinued BOOLEAN NOT NULL
);

CREATE TABLE season_sets (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    retired BOOLEAN NOT NULL
);

-- `end_date` is the first day not covered.
CREATE TABLE seasons (
    season_set TEXT NOT NULL REFERENCES season_sets (code),
    start_date DATE NOT NULL,
    end_date DATE NOT NULL,
    PRIMARY KEY (season_set, start_date),
    CHECK (start_date < end_date)
);

CREATE TABLE offers (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    currency TEXT NOT NULL,
    interval_unit TEXT NOT NULL CHECK (interval_unit IN ('day', 'week', 'month', 'year')),
    interval_count BIGINT NOT NULL CHECK (interval_count > 0),
    reactivation BOOLEAN NOT NULL,
    grace_days BIGINT NOT NULL CHECK (grace_days >= 0),
    hold_days BIGINT CHECK (hold_days >= 0),
    retry_days TEXT NOT NULL,
    payment_window_days BIGINT NOT NULL CHECK (payment_window_days >= 0),
    capture TEXT NOT NULL CHECK (capture IN ('immediate', 'batch')),
    trial_days BIGINT NOT NULL CHECK (trial_days >= 0),
    term_periods BIGINT CHECK (term_periods > 0),
    term_renews BOOLEAN NOT NULL,
    season_set TEXT REFERENCES season_sets (code),
    tier BIGINT NOT NULL,
    retired BOOLEAN NOT NULL
);

CREATE TABLE offer_prices (
    offer TEXT NOT NULL REFERENCES offers (code),
    product TEXT NOT NULL REFERENCES products (code),
    position INTEGER NOT NULL,
    unit_price BIGINT NOT NULL CHECK (unit_price >= 0),
    is_default BOOLEAN NOT NULL,
    PRIMARY KEY (offer, product)
);

CREATE TABLE campaigns (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    percent_off INTEGER NOT NULL CHECK (percent_off BETWEEN 0 AND 1000000),
    periods BIGINT CHECK (periods > 0),
    retention BOOLEAN NOT NULL,
    retired BOOLEAN NOT NULL
);

CREATE TABLE vouchers (
    code TEXT NOT NULL PRIMARY KEY,
    -- The code in lower case.
    code_key TEXT NOT NULL UNIQUE,
    offer TEXT NOT NULL REFERENCES offers (code),
    campaign TEXT REFERENCES campaigns (code),
    used BOOLEAN NOT NULL DEFAULT FALSE,
    retired BOOLEAN NOT NULL
);

CREATE TABLE user_statuses (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    statuses TEXT NOT NULL,
    next_codes TEXT NOT NULL,
    blocks TEXT NOT NULL,
    retired BOOLEAN NOT NULL
);

CREATE TABLE approval_rules (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    applies_on TEXT NOT NULL,
    offer_codes TEXT NOT NULL,
    currency TEXT,
    -- In ten-thousandths of the major unit, because a rule may hold for every currency.
    min_amount BIGINT CHECK (min_amount >= 0),
    min_discount_percent INTEGER CHECK (min_discount_percent BETWEEN 0 AND 1000000),
    steps TEXT NOT NULL,
    retired BOOLEAN NOT NULL
);

CREATE TABLE reasons (
    code TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    retired BOOLEAN NOT NULL
);
INSERT INTO reasons (code, name, retired) VALUES
    ('customer_request', 'Customer request', FALSE),
    ('too_expensive', 'Too expensive', FALSE),
    ('switched', 'Switched to another supplier', FALSE),
    ('seasonal', 'Seasonal', FALSE),
    ('fraud', 'Fraud', FALSE),
    ('non_payment', 'Non-payment', FALSE),
    ('discontinued', 'Discontinued', FALSE),
    ('other', 'Other', FALSE);

CREATE TABLE customers (
    id INTEGER NOT NULL PRIMARY KEY,
    code TEXT NOT NULL,
    -- The code in lower case.
    code_key TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    email TEXT,
    tax_rate INTEGER NOT NULL CHECK (tax_rate BETWEEN 0 AND 1000000),
    billing_address TEXT,
    tax_id TEXT,
    tax_note TEXT
);
CREATE INDEX customers_by_email ON customers (email);

-- A row for each version, never changed: an invoice keeps the one that it was issued with.
CREATE TABLE company_details (
    id INTEGER NOT NULL PRIMARY KEY,
    name TEXT NOT NULL,
    address TEXT,
    tax_id TEXT,
    email TEXT,
    bank_details TEXT,
    tax_note TEXT,
    font_file TEXT
);
