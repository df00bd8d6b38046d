-- One row, from the first start with a Stripe key.
CREATE TABLE stripe_account (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    -- Marks this installation's payments, as others may share the account.
    tag TEXT NOT NULL,
    -- Card payments wait for a server that has the key, and are not given up when one starts without it.
    in_use BOOLEAN NOT NULL
);

CREATE TABLE stripe_customers (
    customer_id BIGINT NOT NULL PRIMARY KEY REFERENCES customers (id),
    reference TEXT NOT NULL
);

-- Where a customer pays an invoice or, with no invoice_id, enters a card.
CREATE TABLE customer_links (
    token_hash TEXT NOT NULL PRIMARY KEY,
    chain_id BIGINT NOT NULL,
    entry_id INTEGER NOT NULL,
    invoice_id INTEGER,
    expires_at TIMESTAMP NOT NULL,
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
);
CREATE INDEX customer_links_by_chain ON customer_links (chain_id);
CREATE INDEX customer_links_by_expiry ON customer_links (expires_at);

-- Each visit to Stripe's hosted page.
CREATE TABLE checkouts (
    reference TEXT NOT NULL PRIMARY KEY,
    chain_id BIGINT NOT NULL,
    entry_id INTEGER NOT NULL,
    invoice_id INTEGER,
    keeps_card BOOLEAN NOT NULL,
    created_at TIMESTAMP NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('open', 'taken', 'expired')),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
);
CREATE INDEX checkouts_by_chain ON checkouts (chain_id, created_at);
