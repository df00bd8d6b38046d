CREATE TABLE imports (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    -- The file's.
    name TEXT NOT NULL,
    -- Null for the command line.
    user_id BIGINT REFERENCES users (id),
    created_at TIMESTAMP NOT NULL,
    state TEXT NOT NULL,
    -- JSON: what the user chose, and what the last run found.
    options TEXT NOT NULL,
    report TEXT,
    problem TEXT,
    -- In rows. The total is 0 while the file is being read.
    done BIGINT NOT NULL,
    total BIGINT NOT NULL,
    -- Goes up whenever the work is given to someone else, which stops whoever had it.
    turn BIGINT NOT NULL,
    tries INTEGER NOT NULL,
    -- Null unless there is work to do.
    leased_until TIMESTAMP,
    -- Its files and rows, which hold personal data, have not been deleted yet.
    keeps_data BOOLEAN NOT NULL
);

-- An upload in pieces of base64, so that any server can work on it. `role` is subscriptions or tokens.
CREATE TABLE import_files (
    import_id BIGINT NOT NULL REFERENCES imports (id),
    role TEXT NOT NULL,
    position INTEGER NOT NULL,
    data TEXT NOT NULL,
    PRIMARY KEY (import_id, role, position)
);

-- What the last run made of each row of an upload.
CREATE TABLE import_rows (
    import_id BIGINT NOT NULL REFERENCES imports (id),
    line BIGINT NOT NULL,
    verdict TEXT NOT NULL,
    column_name TEXT,
    detail TEXT NOT NULL,
    -- JSON: a refused row, to be mended.
    cells TEXT,
    PRIMARY KEY (import_id, line)
) WITHOUT ROWID;
CREATE INDEX import_rows_by_verdict ON import_rows (import_id, verdict, line);

CREATE TABLE import_chains (
    chain_id INTEGER NOT NULL PRIMARY KEY REFERENCES chains (id),
    import_id BIGINT NOT NULL REFERENCES imports (id),
    -- The external id or, for a row with none, a hash of what it is. The last defence against importing it twice.
    row_key TEXT NOT NULL UNIQUE,
    -- Any later event means that it has been billed or changed.
    last_event INTEGER NOT NULL,
    -- It has no token, and did not say that it pays otherwise than by card.
    takes_token BOOLEAN NOT NULL
);
CREATE INDEX import_chains_by_import ON import_chains (import_id, chain_id);

CREATE TABLE import_customers (
    customer_id INTEGER NOT NULL PRIMARY KEY REFERENCES customers (id) ON DELETE CASCADE,
    import_id BIGINT NOT NULL REFERENCES imports (id)
);
CREATE INDEX import_customers_by_import ON import_customers (import_id, customer_id);

-- Written into a backup, so that it is known for one however it is put back.
CREATE TABLE restore (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    backup_made_at TIMESTAMP NOT NULL,
    matched_at TIMESTAMP,
    resumed_at TIMESTAMP
);

-- What the gateway collected after the backup was made. The chain may be one that the backup does not have.
CREATE TABLE later_payments (
    reference TEXT NOT NULL PRIMARY KEY,
    chain BIGINT NOT NULL,
    invoice_number TEXT,
    amount BIGINT NOT NULL,
    currency TEXT NOT NULL,
    is_captured BOOLEAN NOT NULL,
    made_at TIMESTAMP NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('waiting', 'used', 'dismissed')),
    -- The idempotency key of the charge that it stood in for.
    used_for TEXT
);
CREATE INDEX later_payments_by_chain ON later_payments (chain, made_at);
CREATE INDEX later_payments_by_state ON later_payments (state, reference);

-- An undo deletes events, and each would otherwise be looked for in every delivery.
CREATE INDEX webhook_deliveries_by_event ON webhook_deliveries (event_id);
