-- What lists sort and filter by. Each order is kept within a status, so that a tab of the list is as quick as the whole.
-- The stand-ins for no date must be the same as in the queries, or the index is not used.
CREATE INDEX subscriptions_by_mrr ON subscriptions (status, mrr, number);
CREATE INDEX subscriptions_by_change ON subscriptions (status, changed_at, number);
CREATE INDEX subscriptions_by_next ON subscriptions (status, COALESCE(next_on, '9999-12-31'), number);
CREATE INDEX subscriptions_by_start ON subscriptions (status, COALESCE(start_date, '1000-01-01'), number);
CREATE INDEX subscriptions_by_end ON subscriptions (status, COALESCE(end_date, '9999-12-31'), number);
CREATE INDEX subscriptions_by_ending ON subscriptions (status, COALESCE(ended_on, '1000-01-01'), number);
CREATE INDEX subscriptions_by_origin ON subscriptions (created_from, number);
CREATE INDEX subscriptions_by_currency ON subscriptions (currency, number);
CREATE INDEX subscriptions_by_payment ON subscriptions (payment_kind, number);
CREATE INDEX subscriptions_by_user_status ON subscriptions (user_status, number) WHERE user_status IS NOT NULL;
CREATE INDEX subscriptions_by_end_reason ON subscriptions (end_reason, number) WHERE end_reason IS NOT NULL;
CREATE INDEX subscriptions_expiring ON subscriptions (next_on, number) WHERE next_step = 'expiry';
CREATE INDEX lines_by_product ON lines (product, chain_id, entry_id);
CREATE INDEX invoices_by_date ON invoices (date, serial);
CREATE INDEX invoices_by_total ON invoices ((subtotal + tax), serial);
CREATE INDEX invoices_failed ON invoices (status, overdue_from, serial) WHERE overdue_from IS NOT NULL;
CREATE INDEX orders_by_date ON orders (created_on, number);

CREATE TABLE saved_views (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    user_id BIGINT NOT NULL REFERENCES users (id),
    list TEXT NOT NULL,
    name TEXT NOT NULL,
    -- What follows the question mark in the list's address.
    query TEXT NOT NULL,
    UNIQUE (user_id, list, name)
);

-- Events that someone must look into. A row goes when that is done.
CREATE TABLE follow_ups (
    chain_id BIGINT NOT NULL,
    sequence INTEGER NOT NULL,
    kind TEXT NOT NULL,
    date DATE NOT NULL,
    PRIMARY KEY (chain_id, sequence),
    FOREIGN KEY (chain_id, sequence) REFERENCES events (chain_id, sequence) ON DELETE CASCADE
);
CREATE INDEX follow_ups_by_kind ON follow_ups (kind, date, chain_id, sequence);

-- Staff know that the subscription will expire on this day, and mean to let it.
CREATE TABLE accepted_expiries (
    number INTEGER NOT NULL PRIMARY KEY REFERENCES subscriptions (number) ON DELETE CASCADE,
    date DATE NOT NULL
);

-- Text is folded before it gets here, with no capitals or accents, so that both engines find the same.
CREATE TABLE customer_search (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES customers (id) ON DELETE CASCADE,
    -- The start of the name, and then the code.
    sort_key TEXT NOT NULL,
    -- The name, email and code.
    text TEXT NOT NULL
);
CREATE UNIQUE INDEX customer_search_by_name ON customer_search (sort_key);

-- The name, PO number, external id and access points of each subscription that has any. Billing never writes here.
CREATE TABLE subscription_search (
    id INTEGER NOT NULL PRIMARY KEY REFERENCES subscriptions (number) ON DELETE CASCADE,
    text TEXT NOT NULL
);

CREATE VIRTUAL TABLE customer_trigrams USING fts5 (
    text, content = 'customer_search', content_rowid = 'id',
    tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0
);
-- Erased text must leave the index too, and not only be marked as gone.
INSERT INTO customer_trigrams (customer_trigrams, rank) VALUES ('secure-delete', 1);
CREATE TRIGGER customer_search_inserted AFTER INSERT ON customer_search BEGIN
    INSERT INTO customer_trigrams (rowid, text) VALUES (new.id, new.text);
END;
CREATE TRIGGER customer_search_deleted AFTER DELETE ON customer_search BEGIN
    INSERT INTO customer_trigrams (customer_trigrams, rowid, text) VALUES ('delete', old.id, old.text);
END;
CREATE TRIGGER customer_search_updated AFTER UPDATE ON customer_search WHEN old.text <> new.text BEGIN
    INSERT INTO customer_trigrams (customer_trigrams, rowid, text) VALUES ('delete', old.id, old.text);
    INSERT INTO customer_trigrams (rowid, text) VALUES (new.id, new.text);
END;

CREATE VIRTUAL TABLE subscription_trigrams USING fts5 (
    text, content = 'subscription_search', content_rowid = 'id',
    tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0
);
-- Erased text must leave the index too, and not only be marked as gone.
INSERT INTO subscription_trigrams (subscription_trigrams, rank) VALUES ('secure-delete', 1);
CREATE TRIGGER subscription_search_inserted AFTER INSERT ON subscription_search BEGIN
    INSERT INTO subscription_trigrams (rowid, text) VALUES (new.id, new.text);
END;
CREATE TRIGGER subscription_search_deleted AFTER DELETE ON subscription_search BEGIN
    INSERT INTO subscription_trigrams (subscription_trigrams, rowid, text) VALUES ('delete', old.id, old.text);
END;
CREATE TRIGGER subscription_search_updated AFTER UPDATE ON subscription_search WHEN old.text <> new.text BEGIN
    INSERT INTO subscription_trigrams (subscription_trigrams, rowid, text) VALUES ('delete', old.id, old.text);
    INSERT INTO subscription_trigrams (rowid, text) VALUES (new.id, new.text);
END;
