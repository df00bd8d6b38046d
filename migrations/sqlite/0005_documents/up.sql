-- An email is written when it is sent, so nothing here holds its text.
CREATE TABLE outbox (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    recipient TEXT NOT NULL,
    chain_id BIGINT REFERENCES chains (id),
    -- For a customer, the row of `emails`. For staff, JSON: what it is about.
    email_id INTEGER,
    notice TEXT,
    created_at TIMESTAMP NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('waiting', 'sent', 'failed', 'switched_off', 'not_sent')),
    attempts INTEGER NOT NULL,
    -- Set only while it waits. For one that a worker has taken, the end of the lease.
    next_try_at TIMESTAMP,
    tried_at TIMESTAMP,
    problem TEXT
);
CREATE INDEX outbox_due ON outbox (next_try_at, id) WHERE next_try_at IS NOT NULL;
CREATE INDEX outbox_by_state ON outbox (state, id);
CREATE INDEX outbox_by_chain ON outbox (chain_id, email_id);

CREATE TABLE mail_server (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    -- A server has run with email on, so new emails wait for one.
    expected BOOLEAN NOT NULL,
    -- These three are set while it cannot be used.
    problem TEXT,
    failing_since TIMESTAMP,
    retry_at TIMESTAMP
);
INSERT INTO mail_server (id, expected) VALUES (1, FALSE);

-- Only what differs from the built-in wording.
CREATE TABLE mail_wordings (
    kind TEXT NOT NULL PRIMARY KEY,
    subject TEXT NOT NULL,
    body TEXT NOT NULL
);

-- A row for each kind that is off: after one type of event, or after every one ('*').
CREATE TABLE mail_switches (
    kind TEXT NOT NULL,
    cause TEXT NOT NULL,
    PRIMARY KEY (kind, cause)
);

-- For the lists of invoices and orders.
CREATE INDEX invoices_overdue ON invoices (status, COALESCE(overdue_from, due_date), serial) WHERE status = 'open';
CREATE INDEX orders_by_kind ON orders (kind, number);
CREATE INDEX orders_by_state_and_kind ON orders (state, kind, number);
