-- What format version 6 added.

-- Records of two documents that are copies or translations of each other. Any record on one side
-- may be any on the other. Not derived: a pair outlasts the revisions that it was found in.
CREATE TABLE pairings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    is_guess INTEGER NOT NULL,
    holders TEXT  -- JSON: the two holders, if the documents name different ones
);
CREATE TABLE counterparts (
    pairing INTEGER NOT NULL REFERENCES pairings,
    side INTEGER NOT NULL,
    path TEXT NOT NULL,
    PRIMARY KEY (pairing, path)
) WITHOUT ROWID;
CREATE INDEX counterparts_by_path ON counterparts (path);

-- A field of a copy that repeats an internal text of its original.
CREATE TABLE repeated_fields (
    path TEXT NOT NULL,
    field TEXT NOT NULL,
    original TEXT NOT NULL,
    revision INTEGER NOT NULL REFERENCES revisions,  -- of the original
    ended_by INTEGER REFERENCES revisions,  -- the row goes once this is published
    PRIMARY KEY (path, field, original)
) WITHOUT ROWID;
CREATE INDEX repeated_fields_by_original ON repeated_fields (original);

-- A restriction that does not reach a copy, because a steward published that copy by name.
CREATE TABLE overruled (
    path TEXT NOT NULL,
    field TEXT NOT NULL,
    source INTEGER NOT NULL REFERENCES documents,
    stated INTEGER NOT NULL,
    revision INTEGER NOT NULL REFERENCES revisions,
    document INTEGER NOT NULL REFERENCES documents,
    PRIMARY KEY (path, field, source, stated, revision, document)
) WITHOUT ROWID;

-- What each top record has been cited by, folded. A translation has no title to be found by.
CREATE TABLE reference_codes (
    code TEXT NOT NULL,
    format TEXT NOT NULL,
    holder TEXT NOT NULL,
    title INTEGER NOT NULL,
    path TEXT NOT NULL,
    PRIMARY KEY (code, format, holder, path)
) WITHOUT ROWID;
CREATE INDEX reference_codes_by_title ON reference_codes (code, format, title)
