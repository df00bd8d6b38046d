-- What each chain adds to the reports in each month, which is named by its first day. These rows follow from the
-- chain's dated states and overdue invoices, and are worked out again whenever those change.
CREATE TABLE chain_figures (
    chain_id BIGINT NOT NULL REFERENCES chains (id),
    -- status, movement, started, returned, ended, retained or recovery
    measure TEXT NOT NULL,
    -- Which status, movement, reason, starting month or outcome.
    detail TEXT NOT NULL,
    month DATE NOT NULL,
    offer TEXT NOT NULL,
    currency TEXT NOT NULL,
    tally BIGINT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (chain_id, measure, detail, month, offer)
);
CREATE INDEX chain_figures_by_measure ON chain_figures (measure, currency, chain_id, detail, month, offer);

-- The sums of chain_figures.
CREATE TABLE monthly_figures (
    currency TEXT NOT NULL,
    measure TEXT NOT NULL,
    month DATE NOT NULL,
    detail TEXT NOT NULL,
    offer TEXT NOT NULL,
    tally BIGINT NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (currency, measure, month, detail, offer)
);

CREATE TABLE books (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    -- The first day of the first month that is not closed; null while none is.
    open_from DATE
);
INSERT INTO books (id) VALUES (1);

-- For a posting whose own month was already closed: the day on which it counts.
ALTER TABLE postings ADD COLUMN booked_on DATE;
CREATE INDEX postings_by_kind ON postings (kind, currency, COALESCE(booked_on, date), chain_id, id);

-- The sums of postings, by the month in which they count.
CREATE TABLE monthly_postings (
    currency TEXT NOT NULL,
    month DATE NOT NULL,
    kind TEXT NOT NULL,
    tax_rate INTEGER NOT NULL,
    amount BIGINT NOT NULL,
    tax BIGINT NOT NULL,
    receivable BIGINT NOT NULL,
    balance BIGINT NOT NULL,
    PRIMARY KEY (currency, month, kind, tax_rate)
);

CREATE INDEX chains_held ON chains (day) WHERE held;
CREATE INDEX requests_by_date ON requests (requested_on, number);
