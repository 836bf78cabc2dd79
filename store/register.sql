-- The part of the catalogue that format version 2 added. Nothing here can be made again.

-- Every record that the store has held. A path is never given to another.
CREATE TABLE records (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,
    format TEXT NOT NULL,
    top TEXT NOT NULL,
    revision INTEGER NOT NULL REFERENCES revisions,  -- the latest that describes it
    shown_by INTEGER REFERENCES documents,  -- whose description counts. Null once it is gone.
    title INTEGER NOT NULL,  -- a digest
    clue INTEGER NOT NULL,   -- a digest of its title and first year
    key TEXT,                -- these three only of a top record
    holder TEXT,
    sample INTEGER,          -- the least clue below it
    dropped INTEGER NOT NULL DEFAULT 0,  -- a later revision of its document lacks it
    merged_into TEXT
);
CREATE INDEX records_by_document ON records (shown_by);
CREATE INDEX records_by_clue ON records (clue);
CREATE INDEX dropped_records ON records (clue) WHERE dropped;
CREATE INDEX tops_by_key ON records (key, title, holder) WHERE key NOT NULL;
CREATE INDEX tops_by_sample ON records (key, sample) WHERE key NOT NULL;
CREATE INDEX tops_by_title ON records (title, holder) WHERE key NOT NULL;

-- The top records of each revision. A borrowed one only restates another document's.
CREATE TABLE claims (
    revision INTEGER NOT NULL REFERENCES revisions,
    path TEXT NOT NULL,
    borrowed INTEGER NOT NULL,
    PRIMARY KEY (revision, path)
) WITHOUT ROWID;
CREATE INDEX claims_by_path ON claims (path);

-- A record with a row here is not public. With a field, only that field is not.
CREATE TABLE restrictions (
    path TEXT NOT NULL,
    field TEXT NOT NULL,
    source INTEGER NOT NULL REFERENCES documents,
    stated INTEGER NOT NULL,  -- by the source's file, and not by a steward or for a resemblance
    revision INTEGER NOT NULL REFERENCES revisions,
    reason TEXT NOT NULL,
    clue INTEGER NOT NULL,
    resembles TEXT,
    PRIMARY KEY (path, field, source, stated)
) WITHOUT ROWID;
CREATE INDEX restrictions_by_clue ON restrictions (clue) WHERE field = '';
CREATE INDEX restrictions_by_source ON restrictions (source);

-- Records that a steward published although the record that they belong to was unknown.
CREATE TABLE released (
    path TEXT NOT NULL,
    awaited TEXT NOT NULL,
    PRIMARY KEY (path, awaited)
) WITHOUT ROWID;

-- What harvesters knew under an earlier base IRI, so that they learn that it went.
CREATE TABLE former_identifiers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    identifier TEXT NOT NULL,
    resource INTEGER NOT NULL REFERENCES resources,
    is_hierarchy INTEGER NOT NULL,
    is_top INTEGER NOT NULL,
    changed TEXT NOT NULL,
    UNIQUE (identifier, is_hierarchy)
);
CREATE INDEX former_identifiers_by_change ON former_identifiers (is_hierarchy, changed);
