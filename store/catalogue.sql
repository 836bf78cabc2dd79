-- The first tables. Resources are named by their path below id/, so that a store can change its base IRI.

-- The truth: nothing in these tables can be made again.

CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE documents (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    format TEXT NOT NULL,
    current_revision INTEGER,
    public_revision INTEGER,
    private INTEGER NOT NULL DEFAULT 0,  -- a corrected file does not publish it again
    removed INTEGER NOT NULL DEFAULT 0,
    held TEXT  -- JSON: why it awaits a steward's word
);
CREATE INDEX documents_by_format ON documents (format);

CREATE TABLE revisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    document INTEGER NOT NULL REFERENCES documents,
    number INTEGER NOT NULL,
    created TEXT NOT NULL,
    actor TEXT,
    file TEXT NOT NULL,
    location TEXT,
    original TEXT NOT NULL REFERENCES originals,
    part INTEGER NOT NULL,  -- which of the original's documents this is
    encoding TEXT,
    base TEXT NOT NULL,
    title TEXT NOT NULL,
    units INTEGER NOT NULL,
    triples INTEGER NOT NULL,
    violations INTEGER NOT NULL,
    warnings INTEGER NOT NULL,
    UNIQUE (document, number)
);
CREATE INDEX revisions_by_original ON revisions (original);
CREATE INDEX revisions_by_location ON revisions (location);

CREATE TABLE originals (sha256 TEXT PRIMARY KEY, data BLOB NOT NULL);

-- Kept apart from revisions, so that listing those reads no large row. All are deflated.
-- They name records as the file was read, and `renaming` gives their paths in the register.
CREATE TABLE contents (
    revision INTEGER PRIMARY KEY REFERENCES revisions,
    findings BLOB NOT NULL,  -- JSON
    dependencies BLOB NOT NULL,  -- JSON: what the visibility of its resources hangs on
    outline BLOB NOT NULL,   -- Turtle for the rules that span documents
    turtle BLOB NOT NULL,
    records BLOB,   -- JSON. Null, as the next, in a superseded revision of format version 1.
    renaming BLOB   -- JSON
);

-- What is withheld in a format whose documents refer to each other. It stays so, with all that hangs
-- on it, until a public document describes it or, if it is owned, until it has a public owner.
CREATE TABLE sealed (
    format TEXT NOT NULL,
    path TEXT NOT NULL,
    owned INTEGER NOT NULL,
    PRIMARY KEY (format, path)
) WITHOUT ROWID;

CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    document INTEGER REFERENCES documents,
    revision INTEGER,
    detail TEXT
);
CREATE INDEX events_by_document ON events (document);

CREATE TABLE same_agents (
    one TEXT NOT NULL,
    other TEXT NOT NULL,
    shown INTEGER NOT NULL DEFAULT 0,  -- both are public
    PRIMARY KEY (one, other)
) WITHOUT ROWID;

-- Each published state has a random token, so that no index is taken for that of a restored store.
CREATE TABLE states (number INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, time TEXT NOT NULL);

-- Every resource that is or once was public. Harvesters rely on status and changed. The other
-- columns are derived, and emptied when it goes.
CREATE TABLE resources (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL CHECK (status IN ('public', 'withdrawn', 'removed')),
    changed TEXT NOT NULL,
    digest INTEGER,
    document INTEGER,  -- null for a resource that documents share
    format TEXT,
    is_unit INTEGER NOT NULL,
    is_top INTEGER NOT NULL,
    class TEXT,
    label TEXT,
    parent TEXT,
    position INTEGER,
    level TEXT,
    holder TEXT,  -- its own, else that of its top unit within the document
    start_year INTEGER,
    end_year INTEGER,
    offset INTEGER,  -- of its Turtle, in the characters of its publication
    length INTEGER,
    identifier TEXT
);
CREATE INDEX resources_by_document ON resources (document);
CREATE INDEX resources_pending ON resources (changed) WHERE changed = '';
CREATE INDEX resources_by_parent ON resources (parent, position) WHERE parent IS NOT NULL;
CREATE INDEX units_by_change ON resources (changed) WHERE is_unit;

-- Every unit that is or once was a public top unit, and when anything below it last changed.
CREATE TABLE hierarchies (resource INTEGER PRIMARY KEY REFERENCES resources, changed TEXT NOT NULL);
CREATE INDEX hierarchies_by_change ON hierarchies (changed);

-- Derived: a rebuild makes these again. They hold nothing that is withheld.

CREATE TABLE publications (
    document INTEGER PRIMARY KEY,  -- 0 stands for the code lists
    revision INTEGER NOT NULL,
    fingerprint TEXT NOT NULL,  -- of all else that the projection depended on
    state INTEGER NOT NULL,
    triples INTEGER NOT NULL,
    withheld TEXT NOT NULL,  -- JSON: a count by reason
    turtle BLOB NOT NULL
);
CREATE INDEX publications_by_state ON publications (state);

-- What each document says of a shared resource, as N-Triples, and the union of that as Turtle.
CREATE TABLE shared_parts (
    path TEXT NOT NULL,
    document INTEGER NOT NULL,
    triples TEXT NOT NULL,
    UNIQUE (path, document)
);
CREATE INDEX shared_parts_by_document ON shared_parts (document);
CREATE TABLE shared (
    path TEXT PRIMARY KEY,
    state INTEGER NOT NULL,
    triples INTEGER NOT NULL,
    turtle TEXT NOT NULL
);
CREATE INDEX shared_by_state ON shared (state);

-- Links from a resource to an agent, a term or another resource that is not above it.
CREATE TABLE mentions (
    target TEXT NOT NULL,
    resource INTEGER NOT NULL,
    predicate TEXT NOT NULL,
    PRIMARY KEY (target, resource, predicate)
) WITHOUT ROWID;
CREATE INDEX mentions_by_resource ON mentions (resource);

-- The rowid is that of the resource. The text is folded beforehand, as FTS5 does not fold đ.
CREATE VIRTUAL TABLE search USING fts5 (title, body, tokenize = 'unicode61 remove_diacritics 0');

-- The subjects whose triples a state replaced, from which a SPARQL index catches up.
CREATE TABLE retired (state INTEGER NOT NULL, subjects BLOB NOT NULL);
