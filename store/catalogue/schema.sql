-- The catalogue. A resource is named by its path below id/, so that a store can change its base IRI.
-- A table is the truth unless it is marked as derived, which means that `rebuild` makes it again.
-- A migration adds whatever an older catalogue lacks of this file, so a new column must come last.

---- Documents and their history

CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE documents (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    format TEXT NOT NULL,
    current_revision INTEGER,
    public_revision INTEGER,
    private INTEGER NOT NULL DEFAULT 0,  -- a corrected file does not publish it again
    removed INTEGER NOT NULL DEFAULT 0,
    held TEXT,  -- JSON: why it awaits a steward's decision
    withheld_records INTEGER NOT NULL DEFAULT 0,  -- derived; kept here so that a list reads no Turtle
    provider INTEGER REFERENCES providers  -- null for the store's own
);
CREATE INDEX documents_by_format ON documents (format);
CREATE INDEX documents_by_provider ON documents (provider) WHERE provider NOT NULL;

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

-- The large parts of a revision, deflated. They are kept apart so that listing revisions is quick.
-- They name records by the paths that the file gave, and `renaming` leads to those in the register.
CREATE TABLE contents (
    revision INTEGER PRIMARY KEY REFERENCES revisions,
    findings BLOB NOT NULL,  -- JSON
    dependencies BLOB NOT NULL,  -- JSON: what the visibility of its resources hangs on
    outline BLOB NOT NULL,  -- Turtle for the rules that span documents
    turtle BLOB NOT NULL,
    records BLOB,  -- JSON. This and the next are null in a superseded revision of format version 1.
    renaming BLOB  -- JSON
);

-- The revisions that came from another fondsgraph, with the deflated XML that it offers, if any.
CREATE TABLE relayed_revisions (revision INTEGER PRIMARY KEY REFERENCES revisions, xml BLOB NOT NULL);

-- How often the findings in `contents` break each rule.
CREATE TABLE finding_counts (
    revision INTEGER NOT NULL REFERENCES revisions,
    severity TEXT NOT NULL,
    rule TEXT NOT NULL,
    count INTEGER NOT NULL,
    examples TEXT NOT NULL,  -- JSON: the message of the first in each language, if an import has noted it
    PRIMARY KEY (revision, severity, rule)
);

-- What an import reports of an original, so that it is not parsed again. Any row may be deleted.
CREATE TABLE summaries (
    original TEXT NOT NULL REFERENCES originals,
    conditions TEXT NOT NULL,  -- JSON: all else that the reading depends on
    documents BLOB NOT NULL,  -- deflated JSON
    PRIMARY KEY (original, conditions)
);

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

---- Providers

CREATE TABLE providers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    address TEXT NOT NULL,  -- the absolute path of a folder, or the URL of an OAI-PMH server
    prefix TEXT,
    set_spec TEXT,
    holders TEXT,  -- JSON, if it is bound to holders
    state TEXT,  -- where its next harvest goes on
    encoding TEXT
);

-- How a provider last delivered each document. A row outlasts its provider, so that one that is
-- added again under that name gets its documents back.
CREATE TABLE provided (
    document INTEGER PRIMARY KEY REFERENCES documents,
    provider TEXT NOT NULL COLLATE NOCASE,
    item TEXT,  -- its OAI identifier, or its path in the folder. Null until it is first delivered.
    address TEXT,  -- on the web
    revision INTEGER NOT NULL REFERENCES revisions,  -- any later one is a steward's
    edit INTEGER REFERENCES revisions,  -- a steward's, which a delivery waits to replace
    went INTEGER REFERENCES revisions,  -- its latest when a sync removed it
    is_spared INTEGER NOT NULL DEFAULT 0  -- it is absent, but an unreadable file may stand for it
);

-- The files that the last sync could not take, so that the next knows whether they are new.
CREATE TABLE untaken_files (
    provider INTEGER NOT NULL REFERENCES providers,
    digest TEXT NOT NULL,
    PRIMARY KEY (provider, digest)
) WITHOUT ROWID;

-- Which namesake of a shared fonds or entity a document has. See store/identity/shared_units.py.
CREATE TABLE shared_units (
    stem TEXT NOT NULL,
    document INTEGER NOT NULL REFERENCES documents,
    number INTEGER NOT NULL,
    PRIMARY KEY (stem, document)
) WITHOUT ROWID;

CREATE TABLE syncs (
    id INTEGER PRIMARY KEY,
    provider INTEGER NOT NULL REFERENCES providers,
    report BLOB NOT NULL  -- deflated JSON
);

---- Identity

-- The register: every record that the store has held. A path is never given to another record.
CREATE TABLE records (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,
    format TEXT NOT NULL,
    top TEXT NOT NULL,
    revision INTEGER NOT NULL REFERENCES revisions,  -- the latest that describes it
    shown_by INTEGER REFERENCES documents,  -- whose description counts. Null once it is gone.
    title INTEGER NOT NULL,  -- a digest
    clue INTEGER NOT NULL,  -- a digest of its title and first year, by which namesakes are found
    key TEXT,  -- only a top record has this and the next two
    holder TEXT,
    sample INTEGER,  -- the lowest clue below it, which most corrections leave unchanged
    dropped INTEGER NOT NULL DEFAULT 0,  -- a later revision of its document lacks it
    merged_into TEXT
);
CREATE INDEX records_by_document ON records (shown_by);
CREATE INDEX records_by_clue ON records (clue);
CREATE INDEX dropped_records ON records (clue) WHERE dropped;
CREATE INDEX tops_by_key ON records (key, title, holder) WHERE key NOT NULL;
CREATE INDEX tops_by_sample ON records (key, sample) WHERE key NOT NULL;
CREATE INDEX tops_by_title ON records (title, holder) WHERE key NOT NULL;

-- The path here of each record and numbered agent of another fondsgraph, by the provider's name.
CREATE TABLE source_paths (
    provider TEXT NOT NULL COLLATE NOCASE,
    source TEXT NOT NULL,
    path TEXT NOT NULL UNIQUE,
    PRIMARY KEY (provider, source)
) WITHOUT ROWID;

-- The top records of each revision. A borrowed one only repeats another document's.
CREATE TABLE claims (
    revision INTEGER NOT NULL REFERENCES revisions,
    path TEXT NOT NULL,
    borrowed INTEGER NOT NULL,
    PRIMARY KEY (revision, path)
) WITHOUT ROWID;
CREATE INDEX claims_by_path ON claims (path);

---- Privacy

-- A record with a row here is not public. If the row names a field, only that field is not.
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

-- What is withheld in a format whose files refer to each other. Without this, dropping a withheld
-- record would expose what hangs on it. An `owned` record is shown only for the sake of another.
CREATE TABLE sealed (
    format TEXT NOT NULL,
    path TEXT NOT NULL,
    owned INTEGER NOT NULL,
    PRIMARY KEY (format, path)
) WITHOUT ROWID;

-- Records that a steward published although the record that they belong to was unknown.
CREATE TABLE released (
    path TEXT NOT NULL,
    awaited TEXT NOT NULL,
    PRIMARY KEY (path, awaited)
) WITHOUT ROWID;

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

---- Agents

-- An agent or a place that is published under another path than the one that files give it.
CREATE TABLE aliases (
    path TEXT PRIMARY KEY,
    present TEXT NOT NULL,
    with_headings INTEGER NOT NULL DEFAULT 0  -- a renamed holder takes the names below its path along
) WITHOUT ROWID;
CREATE INDEX renamed_holders ON aliases (present, with_headings) WHERE with_headings;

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
    successor TEXT NOT NULL
) WITHOUT ROWID;

-- Agents that a steward has linked as the same, and that stay two.
CREATE TABLE same_agents (
    one TEXT NOT NULL,
    other TEXT NOT NULL,
    shown INTEGER NOT NULL DEFAULT 0,  -- both are public
    PRIMARY KEY (one, other)
) WITHOUT ROWID;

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

-- Derived: which agent each path stands for. store/agents/who_is_who.py explains the columns.
CREATE TABLE agents (
    path TEXT PRIMARY KEY,
    kept TEXT NOT NULL,
    matched TEXT NOT NULL,
    first TEXT NOT NULL,
    head TEXT NOT NULL,
    published TEXT NOT NULL,
    headings_to TEXT
) WITHOUT ROWID;
CREATE INDEX agents_by_matched ON agents (matched);
CREATE INDEX agents_by_published ON agents (published);
CREATE INDEX matched_holders ON agents (headings_to) WHERE headings_to NOT NULL;

-- Derived: the lasting paths of the agents and places that each document shows.
CREATE TABLE public_agents (
    path TEXT NOT NULL,
    document INTEGER NOT NULL,
    PRIMARY KEY (path, document)
) WITHOUT ROWID;
CREATE INDEX public_agents_by_document ON public_agents (document);

-- Derived: the keys by which each document's agents are matched with others'.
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

-- Derived: the stewards' directory of agents. store/agents/directory_tables.py explains it.
CREATE TABLE directory_revisions (revision INTEGER PRIMARY KEY);  -- those in `stated_agents`
CREATE TABLE stated_agents (
    revision INTEGER NOT NULL,
    place INTEGER NOT NULL,
    lasting TEXT NOT NULL,
    kept TEXT NOT NULL,
    facts TEXT NOT NULL,  -- JSON
    PRIMARY KEY (revision, place)
);
CREATE INDEX stated_agents_by_lasting ON stated_agents (lasting);
CREATE INDEX stated_agents_by_kept ON stated_agents (kept);
CREATE TABLE directory (
    path TEXT PRIMARY KEY,
    collation TEXT NOT NULL,  -- the version that made its sort keys
    is_named INTEGER NOT NULL,
    is_described INTEGER NOT NULL,
    label TEXT,  -- null unless it is public
    documents TEXT NOT NULL,  -- JSON
    signs TEXT NOT NULL,  -- digests, by which likely twins are found
    words TEXT NOT NULL,  -- folded
    members TEXT NOT NULL  -- JSON: itself, and the agents that are merged into it
);
CREATE TABLE directory_heads (path TEXT PRIMARY KEY, head TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX directory_heads_by_head ON directory_heads (head);
CREATE TABLE directory_order (
    language TEXT NOT NULL,
    path TEXT NOT NULL,
    key BLOB NOT NULL,
    PRIMARY KEY (language, path)
) WITHOUT ROWID;

---- Rights

-- Whose a document is, by all its revisions. If a file names no holder, these are the holders of
-- the steward who brought it.
CREATE TABLE document_holders (
    document INTEGER NOT NULL REFERENCES documents,
    holder TEXT NOT NULL,
    PRIMARY KEY (document, holder)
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

---- What harvesters were told

-- Each published state has a random token, so that no index is taken for that of a restored store.
CREATE TABLE states (number INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, time TEXT NOT NULL);

-- Every resource that is or once was public. Harvesters rely on status, changed, sets and
-- unlisted. The other columns are derived, and emptied when it goes.
CREATE TABLE resources (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,
    -- For IN, SQLite would build a table at each insert.
    status TEXT NOT NULL CHECK (status = 'public' OR status = 'withdrawn' OR status = 'removed'),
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
    identifier TEXT,
    spells TEXT,  -- its fg:yearSpell values, with spaces between them
    is_online INTEGER,  -- it, or a part of it, has an address at which the records can be seen
    sets INTEGER REFERENCES set_lists,  -- null if OAI-PMH has never listed it
    unlisted INTEGER  -- set if it went before the store got its present base IRI
);
CREATE INDEX resources_by_document ON resources (document);
CREATE INDEX resources_pending ON resources (changed) WHERE changed = '';
CREATE INDEX resources_by_parent ON resources (parent, position) WHERE parent IS NOT NULL;
-- It has all that OAI-PMH selects by, so that a list is filtered and counted without the table.
CREATE INDEX items_by_change ON resources (changed, id, is_unit, unlisted, sets) WHERE sets NOT NULL;

-- The sets of a resource, which most share with thousands. store/publication/sets.py explains them.
CREATE TABLE set_lists (id INTEGER PRIMARY KEY, specs TEXT NOT NULL UNIQUE);

-- Every OAI-PMH set that has or had an item.
CREATE TABLE sets (spec TEXT PRIMARY KEY) WITHOUT ROWID;

-- Derived: the sets of each document's units, with their holders. A row without a spec names a
-- unit of another document, through which they inherit their holder.
CREATE TABLE set_sources (
    document INTEGER NOT NULL,
    path TEXT NOT NULL,
    spec TEXT NOT NULL,
    PRIMARY KEY (document, path, spec)
) WITHOUT ROWID;
CREATE INDEX set_sources_by_path ON set_sources (path, spec);

-- Every unit that is or once was a public top unit, and when anything below it last changed.
CREATE TABLE hierarchies (resource INTEGER PRIMARY KEY REFERENCES resources, changed TEXT NOT NULL);
CREATE INDEX hierarchies_by_change ON hierarchies (changed);

-- The same for those that have or once had an ISIL, and those that are public and have one.
CREATE TABLE isil_hierarchies (
    resource INTEGER PRIMARY KEY REFERENCES resources,
    changed TEXT NOT NULL
);
CREATE INDEX isil_hierarchies_by_change ON isil_hierarchies (changed);
CREATE TABLE tops_with_isil (resource INTEGER PRIMARY KEY REFERENCES resources);

-- The node of every document that is or once was public, and when its item last changed.
CREATE TABLE document_items (
    resource INTEGER PRIMARY KEY REFERENCES resources,
    changed TEXT NOT NULL,
    digest BLOB  -- null once it has gone
);
CREATE INDEX document_items_by_change ON document_items (changed);

-- What harvesters knew under an earlier base IRI, so that they learn that it went.
CREATE TABLE former_identifiers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    identifier TEXT NOT NULL,
    resource INTEGER NOT NULL REFERENCES resources,
    listing TEXT NOT NULL,  -- the table that had its datestamp
    former_sets TEXT NOT NULL,  -- as in set_lists
    changed TEXT NOT NULL,
    UNIQUE (identifier, listing)
);
CREATE INDEX former_identifiers_by_change ON former_identifiers (listing, changed);

-- The mark in the dump of each state from which a mirror can catch up.
CREATE TABLE marks (
    state INTEGER PRIMARY KEY,
    mark TEXT NOT NULL,
    time TEXT NOT NULL,
    basis TEXT NOT NULL,  -- the base IRI, and a digest of the vocabularies
    total INTEGER NOT NULL,  -- the sum of the resources' digests
    last_resource INTEGER NOT NULL
);

-- What a resource was before a state changed it. Its first publication has no row.
CREATE TABLE change_log (
    state INTEGER NOT NULL,
    resource INTEGER NOT NULL REFERENCES resources,
    digest INTEGER,  -- null if it was not public
    subjects TEXT NOT NULL,  -- how the term of each ends after the resource's IRI: "> #date>"
    PRIMARY KEY (state, resource)
) WITHOUT ROWID;

-- Each base IRI that the store has had, so that the addresses under it can be redirected.
CREATE TABLE former_bases (base TEXT PRIMARY KEY) WITHOUT ROWID;

---- The public tables. All are derived, and hold nothing that is withheld.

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

-- What each document says of a shared resource, a triple a line, and the union of that as Turtle.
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
    predicate TEXT NOT NULL,  -- as the stored Turtle has it, with a prefix
    PRIMARY KEY (target, resource, predicate)
) WITHOUT ROWID;
CREATE INDEX mentions_by_resource ON mentions (resource);

-- The rowid is that of the resource. The text is folded beforehand, as FTS5 does not fold đ.
CREATE VIRTUAL TABLE search USING fts5 (
    title, body, tokenize = 'unicode61 remove_diacritics 0', content = '', columnsize = 0
);

-- The texts in `search` and `spellings`, as deflated JSON, for a range of resources.
CREATE TABLE search_texts (block INTEGER PRIMARY KEY, texts BLOB NOT NULL);

-- The subjects whose triples a state replaced, from which a SPARQL index catches up.
CREATE TABLE retired (state INTEGER NOT NULL, subjects BLOB NOT NULL);

-- Derived: the inverse of each link from a document to a record of another.
CREATE TABLE backlinks (
    document INTEGER NOT NULL,
    path TEXT NOT NULL,
    predicate TEXT NOT NULL,
    source TEXT NOT NULL
);
CREATE INDEX backlinks_by_document ON backlinks (document);
CREATE INDEX backlinks_by_path ON backlinks (path);

-- The words of the search text as they are spelt, for inflection and transliteration. The rowid is
-- that of a shared resource, or of the first resource of a document.
CREATE VIRTUAL TABLE spellings USING fts5 (
    words, tokenize = 'ascii', detail = none, content = '', columnsize = 0
);
CREATE VIRTUAL TABLE vocabulary USING fts5vocab (spellings, row);

-- What lists and searches need of every resource, as packed arrays for a range of ids.
-- store/publication/column_blocks.py explains them.
CREATE TABLE column_blocks (
    number INTEGER PRIMARY KEY,
    collation TEXT NOT NULL,  -- the version that made its sort keys
    awaited TEXT NOT NULL,  -- JSON: the paths that it links to and that have no id yet
    names TEXT NOT NULL,  -- JSON
    columns BLOB NOT NULL,
    links BLOB NOT NULL,
    gaps BLOB NOT NULL
);
CREATE TABLE sort_keys (
    language TEXT NOT NULL,
    block INTEGER NOT NULL,
    keys BLOB NOT NULL,
    PRIMARY KEY (language, block)
);

-- How many subjects are public, how many of them are the store's own, and how many each class has.
CREATE TABLE census (name TEXT PRIMARY KEY, count INTEGER NOT NULL) WITHOUT ROWID;
