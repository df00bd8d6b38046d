-- One action on many subscriptions: first previewed, then run, each a batch at a time.
CREATE TABLE bulk_runs (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    action TEXT NOT NULL,
    -- JSON: the action's parameters.
    fields TEXT NOT NULL,
    -- JSON: the ticked numbers, or the list's filters. A filter can hold a searched name.
    selection TEXT NOT NULL,
    created_by BIGINT NOT NULL REFERENCES users (id),
    created_at TIMESTAMP NOT NULL,
    previewed_on DATE NOT NULL,
    state TEXT NOT NULL,
    -- JSON: how far it has come, with its counts and sums.
    progress TEXT NOT NULL,
    -- Some of its requests may still wait for approval.
    has_requests BOOLEAN NOT NULL
);
CREATE INDEX bulk_runs_with_requests ON bulk_runs (id) WHERE has_requests;

CREATE TABLE bulk_rows (
    run_id BIGINT NOT NULL REFERENCES bulk_runs (id),
    subscription_number BIGINT NOT NULL REFERENCES subscriptions (number) ON DELETE CASCADE,
    -- will_change, will_wait or refused after the preview; changed, waiting or refused after the run.
    result TEXT NOT NULL,
    detail TEXT,
    -- What is invoiced at once, with tax; and the change in MRR once it takes effect.
    amount BIGINT NOT NULL,
    mrr_change BIGINT NOT NULL,
    -- The MRR that it had when its request was made, as if billing ran. A group's approval holds only while it has it.
    mrr_when_asked BIGINT NOT NULL,
    request_number BIGINT REFERENCES requests (number),
    PRIMARY KEY (run_id, subscription_number)
) WITHOUT ROWID;
CREATE INDEX bulk_rows_by_result ON bulk_rows (run_id, result, subscription_number);
CREATE INDEX bulk_rows_by_subscription ON bulk_rows (subscription_number);
CREATE INDEX bulk_rows_by_request ON bulk_rows (request_number) WHERE request_number IS NOT NULL;
