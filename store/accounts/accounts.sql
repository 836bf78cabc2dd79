-- Format version 2. Of passwords, session keys and tokens, only hashes are kept.

CREATE TABLE secret (value TEXT NOT NULL);  -- signs the session cookies

CREATE TABLE accounts (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    folded_name TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL CHECK (role IN ('steward', 'administrator')),
    password_hash TEXT NOT NULL,
    created TEXT NOT NULL,
    signed_in TEXT,
    holders TEXT  -- JSON: the paths of the holders that it is bound to. Null stands for all.
);

CREATE TABLE sessions (
    digest TEXT PRIMARY KEY,
    account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    used INTEGER NOT NULL  -- in seconds since 1970
) WITHOUT ROWID;

CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    digest TEXT NOT NULL UNIQUE,
    account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    label TEXT NOT NULL,
    created TEXT NOT NULL,
    used TEXT,
    holders TEXT  -- the same. It has no more rights than its account.
);

-- Changes to documents are in the catalogue's table of events, which has the same columns.
CREATE TABLE log (
    id INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    document TEXT,
    revision INTEGER,
    detail TEXT
);
