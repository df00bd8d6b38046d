CREATE TABLE webhook_endpoints (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    url TEXT NOT NULL,
    description TEXT NOT NULL,
    -- Parted by spaces. Empty for every type, those of later releases too.
    event_types TEXT NOT NULL,
    enabled BOOLEAN NOT NULL,
    secret TEXT NOT NULL,
    -- It signs too, for a while after a rotation.
    old_secret TEXT,
    old_secret_until TIMESTAMP,
    -- The events up to this one have been made into deliveries, or passed over.
    last_event_id BIGINT NOT NULL,
    -- One worker at a time serves an endpoint.
    leased_until TIMESTAMP NOT NULL,
    created_at TIMESTAMP NOT NULL
);

-- A body is written from its event when it is sent, so nothing here holds one.
CREATE TABLE webhook_deliveries (
    endpoint_id BIGINT NOT NULL REFERENCES webhook_endpoints (id),
    event_id BIGINT NOT NULL REFERENCES events (id),
    event_type TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('waiting', 'delivered', 'failed')),
    attempts INTEGER NOT NULL,
    -- Set only while it waits.
    next_try_at TIMESTAMP,
    -- Of the last try.
    tried_at TIMESTAMP,
    http_status INTEGER,
    problem TEXT,
    PRIMARY KEY (endpoint_id, event_id)
);
CREATE INDEX webhook_deliveries_due ON webhook_deliveries (endpoint_id, next_try_at, event_id) WHERE next_try_at IS NOT NULL;
CREATE INDEX webhook_deliveries_by_state ON webhook_deliveries (endpoint_id, state, event_id);
