-- What staff write about a chain, for one another. The text may hold personal data.
CREATE TABLE notes (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    chain_id BIGINT NOT NULL REFERENCES chains (id),
    author_id BIGINT NOT NULL REFERENCES users (id),
    written_at TIMESTAMP NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX notes_by_chain ON notes (chain_id, id);
