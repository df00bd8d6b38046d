-- Amounts are minor units, and percentages are millionths of the whole. An end date is the first day not covered.
-- Within a chain, ids count from 1, so its rows are keyed (chain_id, id).

CREATE TABLE chains (
    id INTEGER NOT NULL PRIMARY KEY,
    currency TEXT NOT NULL,
    -- The last day on which anything was worked out, and the next on which the clock has work.
    day DATE NOT NULL,
    due_on DATE,
    -- A payment is in flight.
    held BOOLEAN NOT NULL,
    last_line INTEGER NOT NULL,
    last_order INTEGER NOT NULL,
    last_invoice INTEGER NOT NULL,
    last_payment INTEGER NOT NULL,
    last_adjustment INTEGER NOT NULL,
    last_request INTEGER NOT NULL,
    last_event INTEGER NOT NULL,
    last_email INTEGER NOT NULL,
    last_posting INTEGER NOT NULL
);
CREATE INDEX chains_by_due_on ON chains (due_on, id) WHERE due_on IS NOT NULL;

-- What lists show and filter by. The rest is in subscription_terms and subscription_billing.
CREATE TABLE subscriptions (
    number INTEGER NOT NULL PRIMARY KEY,
    chain_id BIGINT NOT NULL REFERENCES chains (id),
    id INTEGER NOT NULL,
    version BIGINT NOT NULL,
    customer_id BIGINT NOT NULL REFERENCES customers (id),
    offer TEXT NOT NULL REFERENCES offers (code),
    status TEXT NOT NULL,
    user_status TEXT REFERENCES user_statuses (code),
    created_from TEXT NOT NULL,
    payment_kind TEXT,
    currency TEXT NOT NULL,
    mrr BIGINT NOT NULL CHECK (mrr >= 0),
    entitled BOOLEAN NOT NULL,
    next_step TEXT NOT NULL,
    next_on DATE,
    start_date DATE,
    end_date DATE,
    ended_on DATE,
    end_reason TEXT,
    external_id TEXT,
    created_at TIMESTAMP NOT NULL,
    changed_at TIMESTAMP NOT NULL,
    UNIQUE (chain_id, id)
);
CREATE INDEX subscriptions_by_status ON subscriptions (status, number);
CREATE INDEX subscriptions_by_customer ON subscriptions (customer_id, number);
CREATE INDEX subscriptions_by_offer ON subscriptions (offer, number);
CREATE INDEX subscriptions_by_external_id ON subscriptions (external_id) WHERE external_id IS NOT NULL;

CREATE TABLE subscription_terms (
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    -- The first of the entries that replaced one another under one owner.
    lineage INTEGER NOT NULL,
    renews INTEGER,
    replaced_by INTEGER,
    order_id INTEGER NOT NULL,
    name TEXT,
    invoice_format TEXT,
    shipping_address TEXT,
    po_number TEXT,
    phase TEXT NOT NULL,
    standing TEXT NOT NULL,
    has_served BOOLEAN NOT NULL,
    cancel_on DATE,
    cancel_credit TEXT,
    cancel_reason TEXT,
    pause_on DATE,
    pause_credit TEXT,
    pause_reason TEXT,
    resume_on DATE,
    paused_on DATE,
    began_on DATE,
    trial_days BIGINT,
    trial_end DATE,
    open_term_from DATE,
    renewal TEXT NOT NULL,
    reminded_trial_ending DATE,
    reminded_renewal_due DATE,
    reminded_card_expiring DATE,
    PRIMARY KEY (chain_id, id),
    FOREIGN KEY (chain_id, id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;

CREATE TABLE subscription_billing (
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    interval_unit TEXT NOT NULL,
    interval_count BIGINT NOT NULL CHECK (interval_count > 0),
    season_set TEXT REFERENCES season_sets (code),
    billing_day INTEGER CHECK (billing_day BETWEEN 1 AND 31),
    anchor_date DATE,
    anchor_day INTEGER CHECK (anchor_day BETWEEN 1 AND 31),
    earlier_anchor_date DATE,
    earlier_anchor_day INTEGER,
    earlier_anchor_until DATE,
    billed_until DATE,
    tax_control TEXT NOT NULL,
    net_days BIGINT,
    card_token TEXT,
    card_brand TEXT,
    card_last4 TEXT,
    card_expires_on DATE,
    campaign TEXT REFERENCES campaigns (code),
    campaign_percent_off INTEGER,
    campaign_periods_left BIGINT,
    balance BIGINT NOT NULL CHECK (balance >= 0),
    awaited_invoice_id INTEGER,
    PRIMARY KEY (chain_id, id),
    FOREIGN KEY (chain_id, id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;

-- A line keeps its id in the entry that replaces its own.
CREATE TABLE lines (
    chain_id BIGINT NOT NULL,
    entry_id INTEGER NOT NULL,
    id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    line_key TEXT NOT NULL,
    state TEXT NOT NULL,
    product TEXT NOT NULL REFERENCES products (code),
    quantity BIGINT NOT NULL CHECK (quantity >= 0),
    unit_price BIGINT NOT NULL CHECK (unit_price >= 0),
    -- A JSON object of strings.
    attributes TEXT NOT NULL,
    end_date DATE,
    ended_with_entry BOOLEAN NOT NULL,
    PRIMARY KEY (chain_id, entry_id, id),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;

-- A ramp: the amount of a line's charge that starts on a given day.
CREATE TABLE fixed_amounts (
    chain_id BIGINT NOT NULL,
    entry_id INTEGER NOT NULL,
    line_id INTEGER NOT NULL,
    start_date DATE NOT NULL,
    amount BIGINT NOT NULL CHECK (amount >= 0),
    PRIMARY KEY (chain_id, entry_id, line_id, start_date),
    FOREIGN KEY (chain_id, entry_id, line_id) REFERENCES lines (chain_id, entry_id, id)
) WITHOUT ROWID;

CREATE TABLE access_points (
    chain_id BIGINT NOT NULL,
    entry_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    code TEXT NOT NULL,
    start_date DATE,
    end_date DATE,
    ended_with_entry BOOLEAN NOT NULL,
    PRIMARY KEY (chain_id, entry_id, position),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;
CREATE INDEX access_points_by_code ON access_points (code);

CREATE TABLE unbilled_charges (
    chain_id BIGINT NOT NULL,
    entry_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    date DATE NOT NULL,
    amount BIGINT NOT NULL,
    description TEXT NOT NULL,
    PRIMARY KEY (chain_id, entry_id, position),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;

CREATE TABLE orders (
    number INTEGER NOT NULL PRIMARY KEY,
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    entry_id INTEGER NOT NULL,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    created_on DATE NOT NULL,
    created_by BIGINT REFERENCES users (id),
    effective DATE,
    prorate BOOLEAN NOT NULL,
    offer TEXT NOT NULL,
    -- JSON: only what the order changes.
    changes TEXT NOT NULL,
    failure TEXT,
    -- The rules may need it without being asked about it.
    in_play BOOLEAN NOT NULL,
    UNIQUE (chain_id, id),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
);
CREATE INDEX orders_by_state ON orders (state, number);

CREATE TABLE order_editors (
    chain_id BIGINT NOT NULL,
    order_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    user_id BIGINT NOT NULL REFERENCES users (id),
    PRIMARY KEY (chain_id, order_id, position),
    FOREIGN KEY (chain_id, order_id) REFERENCES orders (chain_id, id)
) WITHOUT ROWID;

CREATE TABLE invoices (
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    -- Both are null for time that was paid for in another system, which is never listed. `serial` is the order of issue.
    number TEXT,
    serial BIGINT,
    kind TEXT NOT NULL CHECK (kind IN ('issued', 'opening')),
    entry_id INTEGER NOT NULL,
    customer_id BIGINT NOT NULL REFERENCES customers (id),
    seller_id BIGINT REFERENCES company_details (id),
    currency TEXT NOT NULL,
    date DATE NOT NULL,
    due_date DATE NOT NULL,
    status TEXT NOT NULL,
    renews_from DATE,
    subtotal BIGINT NOT NULL,
    tax BIGINT NOT NULL,
    credit_applied BIGINT NOT NULL CHECK (credit_applied >= 0),
    paid BIGINT NOT NULL CHECK (paid >= 0),
    overdue_from DATE,
    last_attempt_on DATE,
    retries_stopped BOOLEAN NOT NULL,
    -- Under the gateway's minimum, so it waits for the next invoice.
    is_deferred BOOLEAN NOT NULL,
    reissue_of INTEGER,
    reissued_as INTEGER,
    in_play BOOLEAN NOT NULL,
    buyer_name TEXT NOT NULL,
    buyer_address TEXT,
    buyer_tax_id TEXT,
    tax_note TEXT,
    po_number TEXT,
    shipping_address TEXT,
    format TEXT,
    PRIMARY KEY (chain_id, id),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;
-- The last defence against billing a period twice.
CREATE UNIQUE INDEX invoices_renew_once ON invoices (chain_id, entry_id, renews_from) WHERE renews_from IS NOT NULL;
CREATE UNIQUE INDEX invoices_by_number ON invoices (number) WHERE number IS NOT NULL;
CREATE UNIQUE INDEX invoices_by_serial ON invoices (serial) WHERE serial IS NOT NULL;
CREATE INDEX invoices_by_status ON invoices (status, serial);
CREATE INDEX invoices_by_customer ON invoices (customer_id, serial);
CREATE INDEX invoices_in_play ON invoices (chain_id, id) WHERE in_play;

CREATE TABLE invoice_items (
    chain_id BIGINT NOT NULL,
    invoice_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    kind TEXT NOT NULL,
    line_id INTEGER,
    line_key TEXT,
    product TEXT,
    description TEXT NOT NULL,
    start_date DATE NOT NULL,
    end_date DATE NOT NULL,
    period_start DATE NOT NULL,
    period_end DATE NOT NULL,
    quantity BIGINT NOT NULL,
    unit_price BIGINT NOT NULL,
    discount INTEGER NOT NULL,
    amount BIGINT NOT NULL,
    tax_rate INTEGER NOT NULL,
    order_id INTEGER,
    credits_invoice_id INTEGER,
    -- What is still billed of a charge. Nothing else in this row ever changes.
    span_end DATE,
    span_amount BIGINT CHECK (span_amount >= 0),
    span_credited BIGINT CHECK (span_credited >= 0),
    span_outdated BOOLEAN,
    PRIMARY KEY (chain_id, invoice_id, position),
    FOREIGN KEY (chain_id, invoice_id) REFERENCES invoices (chain_id, id)
) WITHOUT ROWID;

CREATE TABLE payments (
    chain_id BIGINT NOT NULL,
    invoice_id INTEGER NOT NULL,
    id INTEGER NOT NULL,
    -- The first payment of the same charge to the card.
    attempt_id INTEGER NOT NULL,
    date DATE NOT NULL,
    amount BIGINT NOT NULL CHECK (amount >= 0),
    status TEXT NOT NULL,
    token TEXT,
    capture_later BOOLEAN NOT NULL,
    in_flight BOOLEAN NOT NULL,
    decline TEXT,
    reference TEXT,
    refunded BIGINT NOT NULL CHECK (refunded BETWEEN 0 AND amount),
    PRIMARY KEY (chain_id, invoice_id, id),
    FOREIGN KEY (chain_id, invoice_id) REFERENCES invoices (chain_id, id)
) WITHOUT ROWID;
CREATE INDEX payments_by_reference ON payments (reference) WHERE reference IS NOT NULL;
CREATE INDEX payments_requiring_action ON payments (token) WHERE status = 'requires_action';

-- Refunds, write-offs and chargebacks: numbered documents that belong to an invoice.
CREATE TABLE adjustments (
    chain_id BIGINT NOT NULL,
    invoice_id INTEGER NOT NULL,
    id INTEGER NOT NULL,
    number TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    date DATE NOT NULL,
    amount BIGINT NOT NULL,
    tax BIGINT NOT NULL,
    from_worth BIGINT NOT NULL,
    from_balance BIGINT NOT NULL,
    line_key TEXT,
    note TEXT,
    PRIMARY KEY (chain_id, invoice_id, id),
    FOREIGN KEY (chain_id, invoice_id) REFERENCES invoices (chain_id, id)
) WITHOUT ROWID;

-- The payments that an adjustment's money came out of.
CREATE TABLE adjustment_portions (
    chain_id BIGINT NOT NULL,
    invoice_id INTEGER NOT NULL,
    adjustment_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    payment_id INTEGER NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (chain_id, invoice_id, adjustment_id, position),
    FOREIGN KEY (chain_id, invoice_id, adjustment_id) REFERENCES adjustments (chain_id, invoice_id, id)
) WITHOUT ROWID;

CREATE TABLE requests (
    number INTEGER NOT NULL PRIMARY KEY,
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    entry_id INTEGER NOT NULL,
    applies_on TEXT NOT NULL,
    state TEXT NOT NULL,
    -- What the last approval runs, with its parameters as JSON.
    action TEXT NOT NULL,
    fields TEXT NOT NULL,
    order_id INTEGER,
    invoice_id INTEGER,
    requester_id BIGINT NOT NULL REFERENCES users (id),
    requested_on DATE NOT NULL,
    requested_at TIMESTAMP NOT NULL,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL,
    mrr_change BIGINT NOT NULL,
    -- JSON: the rules as they were when they matched.
    rules TEXT NOT NULL,
    -- The position and group of the step that waits ('' for any approver); null once the request has ended.
    waiting_step INTEGER,
    waiting_group TEXT,
    ended_on DATE,
    ended_at TIMESTAMP,
    failure TEXT,
    in_play BOOLEAN NOT NULL,
    UNIQUE (chain_id, id),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id),
    FOREIGN KEY (chain_id, order_id) REFERENCES orders (chain_id, id),
    FOREIGN KEY (chain_id, invoice_id) REFERENCES invoices (chain_id, id)
);
CREATE INDEX requests_by_state ON requests (state, number);
CREATE INDEX requests_by_waiting_group ON requests (waiting_group, number) WHERE waiting_group IS NOT NULL;
CREATE INDEX requests_by_requester ON requests (requester_id, number);

CREATE TABLE request_steps (
    chain_id BIGINT NOT NULL,
    request_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    -- Null for any approver.
    group_name TEXT,
    decided_by BIGINT REFERENCES users (id),
    on_behalf_of BIGINT REFERENCES users (id),
    decided_on DATE,
    comment TEXT,
    PRIMARY KEY (chain_id, request_id, position),
    FOREIGN KEY (chain_id, request_id) REFERENCES requests (chain_id, id)
) WITHOUT ROWID;

-- Ids come from a counter that is held until the commit, so they become visible in order.
CREATE TABLE events (
    id INTEGER NOT NULL PRIMARY KEY,
    chain_id BIGINT NOT NULL,
    sequence INTEGER NOT NULL,
    entry_id INTEGER NOT NULL,
    kind TEXT NOT NULL,
    date DATE NOT NULL,
    recorded_at TIMESTAMP NOT NULL,
    -- Null for the clock and the gateway.
    actor_id BIGINT REFERENCES users (id),
    order_id INTEGER,
    invoice_id INTEGER,
    request_id INTEGER,
    amount BIGINT,
    reason TEXT,
    note TEXT,
    -- JSON: {"field": {"before": …, "after": …}}.
    changes TEXT NOT NULL,
    status_before TEXT,
    status_after TEXT NOT NULL,
    UNIQUE (chain_id, sequence),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
);

-- An entry after each event that changed any of this. As of a day, the row of its last event by then holds.
CREATE TABLE subscription_states (
    chain_id BIGINT NOT NULL,
    sequence INTEGER NOT NULL,
    entry_id INTEGER NOT NULL,
    date DATE NOT NULL,
    status TEXT NOT NULL,
    standing TEXT NOT NULL,
    entitled BOOLEAN NOT NULL,
    mrr BIGINT NOT NULL,
    -- JSON: each line's key, product, status, quantity and unit price.
    lines TEXT NOT NULL,
    PRIMARY KEY (chain_id, sequence),
    FOREIGN KEY (chain_id, sequence) REFERENCES events (chain_id, sequence)
) WITHOUT ROWID;

-- Every movement of money. An invoice's due is the sum of its `receivable`, an entry's balance that of its `balance`.
CREATE TABLE postings (
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    kind TEXT NOT NULL,
    date DATE NOT NULL,
    entry_id INTEGER NOT NULL,
    invoice_id INTEGER,
    currency TEXT NOT NULL,
    amount BIGINT NOT NULL,
    tax BIGINT NOT NULL,
    tax_rate INTEGER NOT NULL,
    receivable BIGINT NOT NULL,
    balance BIGINT NOT NULL,
    PRIMARY KEY (chain_id, id),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id),
    FOREIGN KEY (chain_id, invoice_id) REFERENCES invoices (chain_id, id)
) WITHOUT ROWID;

CREATE TABLE emails (
    chain_id BIGINT NOT NULL,
    id INTEGER NOT NULL,
    kind TEXT NOT NULL,
    -- The kind of the event that it tells of, and that event's sequence.
    cause TEXT NOT NULL,
    event_sequence INTEGER NOT NULL,
    date DATE NOT NULL,
    entry_id INTEGER NOT NULL,
    customer_id BIGINT NOT NULL REFERENCES customers (id),
    recipient TEXT NOT NULL,
    invoice_id INTEGER,
    adjustment_id INTEGER,
    PRIMARY KEY (chain_id, id),
    FOREIGN KEY (chain_id, entry_id) REFERENCES subscriptions (chain_id, id)
) WITHOUT ROWID;

CREATE TABLE subscription_totals (
    currency TEXT NOT NULL,
    status TEXT NOT NULL,
    subscriptions BIGINT NOT NULL,
    mrr BIGINT NOT NULL,
    PRIMARY KEY (currency, status)
) WITHOUT ROWID;

-- Rows and not sequences, which would leave gaps.
CREATE TABLE counters (
    name TEXT NOT NULL PRIMARY KEY,
    prefix TEXT NOT NULL,
    first_value BIGINT NOT NULL,
    next_value BIGINT NOT NULL CHECK (next_value >= first_value)
) WITHOUT ROWID;
INSERT INTO counters (name, prefix, first_value, next_value) VALUES
    ('chain', '', 1, 1),
    ('subscription', '', 100001, 100001),
    ('order', '', 100001, 100001),
    ('request', '', 1001, 1001),
    ('event', '', 1, 1),
    ('invoice_serial', '', 1, 1),
    ('invoice', 'INV-', 1, 1),
    ('credit_note', 'CN-', 1, 1),
    ('adjustment', 'ADJ-', 1, 1);

-- The numbers that a counter gave out before it was set anew. `next_value` is the first that it did not give.
CREATE TABLE past_counters (
    name TEXT NOT NULL REFERENCES counters (name),
    prefix TEXT NOT NULL,
    first_value BIGINT NOT NULL,
    next_value BIGINT NOT NULL,
    PRIMARY KEY (prefix, first_value)
);

CREATE TABLE clock (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    last_run_on DATE,
    -- Due work, jobs and actions wait until an admin resumes them.
    stopped BOOLEAN NOT NULL
);
INSERT INTO clock (id, stopped) VALUES (1, FALSE);

-- Chains whose due work failed. The next save of the chain takes its row away.
CREATE TABLE chain_failures (
    chain_id INTEGER NOT NULL PRIMARY KEY REFERENCES chains (id),
    error TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    failed_at TIMESTAMP NOT NULL,
    retry_at TIMESTAMP NOT NULL
);

-- Work for after a commit. A job that is done is deleted.
CREATE TABLE jobs (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,
    chain_id BIGINT REFERENCES chains (id),
    -- JSON, of a shape that the kind decides.
    payload TEXT NOT NULL,
    created_at TIMESTAMP NOT NULL,
    -- When it may next be taken: for one that is leased, the lease's end. Null once it has been given up.
    run_at TIMESTAMP,
    leased BOOLEAN NOT NULL,
    attempts INTEGER NOT NULL,
    error TEXT
);
CREATE INDEX jobs_by_kind ON jobs (kind, run_at, id);
CREATE INDEX jobs_by_chain ON jobs (chain_id) WHERE chain_id IS NOT NULL;
CREATE INDEX jobs_in_trouble ON jobs (id) WHERE error IS NOT NULL;

CREATE TABLE idempotency_keys (
    user_id BIGINT NOT NULL REFERENCES users (id),
    idempotency_key TEXT NOT NULL,
    -- A hash of the request.
    fingerprint TEXT NOT NULL,
    created_at TIMESTAMP NOT NULL,
    chain_id BIGINT REFERENCES chains (id),
    -- JSON: what the request did, saved with it; and the answer as it was first sent.
    receipt TEXT,
    answer TEXT,
    PRIMARY KEY (user_id, idempotency_key)
);
CREATE INDEX idempotency_keys_by_age ON idempotency_keys (created_at);
CREATE INDEX idempotency_keys_by_chain ON idempotency_keys (chain_id);

-- How the sandbox gateway answers for a card. Any other succeeds.
CREATE TABLE sandbox_cards (
    token TEXT NOT NULL PRIMARY KEY,
    outcome TEXT NOT NULL
);
