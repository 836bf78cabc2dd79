-- Added by format version 3. Nothing here can be made again, but for the last table.

-- What stewards say of agents: a description, that one is merged into the other, or that two differ.
CREATE TABLE agent_statements (
    kind TEXT NOT NULL CHECK (kind IN ('description', 'merged', 'parted')),
    path TEXT NOT NULL,
    other TEXT NOT NULL,  -- empty for a description
    value TEXT NOT NULL,  -- JSON for a description, and else empty
    PRIMARY KEY (kind, path, other)
) WITHOUT ROWID;

CREATE TABLE agent_changes (
    number INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    actor TEXT,
    action TEXT NOT NULL,
    undoes INTEGER REFERENCES agent_changes
);
CREATE INDEX agent_changes_by_undone ON agent_changes (undoes) WHERE undoes NOT NULL;

-- What a change did to each statement. Null stands for one that is not there.
CREATE TABLE agent_edits (
    change INTEGER NOT NULL REFERENCES agent_changes,
    kind TEXT NOT NULL,
    path TEXT NOT NULL,
    other TEXT NOT NULL,
    old TEXT,
    new TEXT
);
CREATE INDEX agent_edits_by_change ON agent_edits (change);

-- Derived, and public: the agents that each document shows, before any is merged with another.
CREATE TABLE public_agents (
    path TEXT NOT NULL,
    document INTEGER NOT NULL,
    PRIMARY KEY (path, document)
) WITHOUT ROWID;
CREATE INDEX public_agents_by_document ON public_agents (document);
