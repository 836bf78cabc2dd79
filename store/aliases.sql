-- Added by format version 3.

-- An agent or a place that is published under another path than the one that files give it.
CREATE TABLE aliases (path TEXT PRIMARY KEY, present TEXT NOT NULL) WITHOUT ROWID;

-- Derived, and public: the keys by which each document's agents are matched with others'.
CREATE TABLE agent_keys (
    document INTEGER NOT NULL,
    path TEXT NOT NULL,
    key TEXT NOT NULL,
    answers INTEGER NOT NULL,
    with_headings INTEGER NOT NULL
);
CREATE INDEX agent_keys_by_document ON agent_keys (document);
CREATE INDEX agent_keys_by_path ON agent_keys (path);
CREATE INDEX agent_keys_by_key ON agent_keys (answers, key);

-- Derived, and public: the inverse of each link from a document to a record of another.
CREATE TABLE backlinks (
    document INTEGER NOT NULL,
    path TEXT NOT NULL,
    predicate TEXT NOT NULL,
    source TEXT NOT NULL
);
CREATE INDEX backlinks_by_document ON backlinks (document);
CREATE INDEX backlinks_by_path ON backlinks (path);
