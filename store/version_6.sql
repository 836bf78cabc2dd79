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
CREATE INDEX reference_codes_by_title ON reference_codes (code, format, title);

-- The alias is that of a renamed holder, and holds for the agents and places below its path too.
ALTER TABLE aliases ADD COLUMN with_headings INTEGER NOT NULL DEFAULT 0;

-- Each name that a revision gives an agent or a place, withheld or not.
CREATE TABLE agent_mentions (
    revision INTEGER NOT NULL REFERENCES revisions,
    stated TEXT NOT NULL,  -- its path before any alias
    name TEXT NOT NULL,
    path TEXT NOT NULL,    -- its lasting path
    kind TEXT NOT NULL,
    PRIMARY KEY (revision, stated, name)
) WITHOUT ROWID;
CREATE INDEX agent_mentions_by_path ON agent_mentions (path);

-- Where an agent or a place lives on. That is in force while no document names it any more.
CREATE TABLE successors (
    path TEXT PRIMARY KEY,
    successor TEXT NOT NULL,
    in_force INTEGER NOT NULL
) WITHOUT ROWID;

-- Two holders of a document that are one for its rights, as a correction only respelt the former.
CREATE TABLE respelt_holders (
    document INTEGER NOT NULL REFERENCES documents,
    former TEXT NOT NULL,
    holder TEXT NOT NULL,
    PRIMARY KEY (document, former, holder)
) WITHOUT ROWID;

-- The agency codes that a bound steward must have, besides the holders of a document.
CREATE TABLE document_agencies (
    document INTEGER NOT NULL REFERENCES documents,
    code TEXT NOT NULL,
    is_confirmed INTEGER NOT NULL,  -- by a file from someone who is not bound
    PRIMARY KEY (document, code)
) WITHOUT ROWID;

-- Each base IRI that the store has had, so that the addresses under it can be redirected.
CREATE TABLE former_bases (base TEXT PRIMARY KEY) WITHOUT ROWID;
INSERT INTO former_bases SELECT base FROM revisions
    UNION SELECT substr(identifier, 1, instr(identifier, '/id/')) FROM former_identifiers;
