-- What staff say about a request without deciding it. A decision's own comment is on its step.
CREATE TABLE request_comments (
    id INTEGER NOT NULL PRIMARY KEY,
    request_number BIGINT NOT NULL REFERENCES requests (number),
    author_id BIGINT NOT NULL REFERENCES users (id),
    -- The business's date, which in a sandbox is not that of `written_at`.
    date DATE NOT NULL,
    written_at TIMESTAMP NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX request_comments_by_request ON request_comments (request_number, id);

-- Finds how far a season set has been billed, before its seasons are changed.
CREATE INDEX subscription_billing_by_season_set ON subscription_billing (season_set, billed_until)
    WHERE season_set IS NOT NULL;
