-- Every TIMESTAMP in the database is UTC.

CREATE TABLE installation (
    id INTEGER NOT NULL PRIMARY KEY CHECK (id = 1),
    -- Null until the first `serve`.
    mode TEXT CHECK (mode IN ('sandbox', 'live')),
    sandbox_date DATE,
    time_zone TEXT NOT NULL,
    cookie_key TEXT,
    requires_two_factor BOOLEAN NOT NULL
);
INSERT INTO installation (id, time_zone, requires_two_factor) VALUES (1, 'UTC', FALSE);

CREATE TABLE users (
    id INTEGER NOT NULL PRIMARY KEY,
    email TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('viewer', 'agent', 'approver', 'admin')),
    disabled BOOLEAN NOT NULL DEFAULT FALSE,
    password_hash TEXT,
    totp_secret TEXT,
    -- The time step of the last code accepted: none is accepted twice.
    totp_step BIGINT NOT NULL DEFAULT 0,
    created_at TIMESTAMP NOT NULL
);

CREATE TABLE user_groups (
    user_id BIGINT NOT NULL REFERENCES users (id),
    name TEXT NOT NULL,
    PRIMARY KEY (user_id, name)
);
CREATE INDEX user_groups_by_name ON user_groups (name);

-- `end_date` is the first day not covered.
CREATE TABLE delegations (
    id INTEGER NOT NULL PRIMARY KEY,
    delegator_id BIGINT NOT NULL REFERENCES users (id),
    delegate_id BIGINT NOT NULL REFERENCES users (id),
    start_date DATE NOT NULL,
    end_date DATE NOT NULL,
    CHECK (delegator_id <> delegate_id AND start_date < end_date)
);
CREATE INDEX delegations_by_delegate ON delegations (delegate_id, end_date);
CREATE INDEX delegations_by_delegator ON delegations (delegator_id, end_date);

CREATE TABLE api_keys (
    id INTEGER NOT NULL PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users (id),
    name TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    last_four TEXT NOT NULL,
    read_only BOOLEAN NOT NULL,
    created_at TIMESTAMP NOT NULL,
    expires_at TIMESTAMP,
    revoked_at TIMESTAMP
);

CREATE TABLE sessions (
    id INTEGER NOT NULL PRIMARY KEY,
    token_hash TEXT NOT NULL UNIQUE,
    user_id BIGINT NOT NULL REFERENCES users (id),
    state TEXT NOT NULL,
    created_at TIMESTAMP NOT NULL,
    last_seen_at TIMESTAMP NOT NULL
);
CREATE INDEX sessions_by_user ON sessions (user_id);
CREATE INDEX sessions_by_last_seen ON sessions (last_seen_at);

-- Tries at a password or a code that have not succeeded. `subject` is a hash of who tried, and from where.
CREATE TABLE sign_in_attempts (
    id INTEGER NOT NULL PRIMARY KEY,
    subject TEXT NOT NULL,
    tried_at TIMESTAMP NOT NULL
);
CREATE INDEX sign_in_attempts_by_subject ON sign_in_attempts (subject, tried_at);
CREATE INDEX sign_in_attempts_by_time ON sign_in_attempts (tried_at);

-- Invitations and resets. A user has one at most.
CREATE TABLE password_links (
    user_id BIGINT NOT NULL PRIMARY KEY REFERENCES users (id),
    token_hash TEXT NOT NULL UNIQUE,
    expires_at TIMESTAMP NOT NULL
);

CREATE TABLE recovery_codes (
    user_id BIGINT NOT NULL REFERENCES users (id),
    code_hash TEXT NOT NULL,
    PRIMARY KEY (user_id, code_hash)
);

CREATE TABLE audit_log (
    id INTEGER NOT NULL PRIMARY KEY,
    recorded_at TIMESTAMP NOT NULL,
    -- Null for the command line, and for someone who is not signed in.
    user_id BIGINT REFERENCES users (id),
    action TEXT NOT NULL,
    subject TEXT NOT NULL,
    detail TEXT NOT NULL
);
CREATE INDEX audit_log_by_user ON audit_log (user_id, id);
CREATE INDEX audit_log_by_action ON audit_log (action, id);
