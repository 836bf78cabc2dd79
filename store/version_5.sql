-- What format version 5 added. All but the last table is derived.

-- It, or a part of it, has an address at which the records can be seen.
ALTER TABLE resources ADD COLUMN is_online INTEGER;

-- The words of the search text as they are spelt, for inflection and transliteration. The rowid is
-- that of a shared resource, or of the first resource of a document.
CREATE VIRTUAL TABLE spellings USING fts5 (words, tokenize = 'ascii', detail = none, columnsize = 0);
CREATE VIRTUAL TABLE vocabulary USING fts5vocab (spellings, row);

-- The ids of the resources that each of the latest states listed or retired, as JSON, by which a
-- server catches up. Null stands for all.
CREATE TABLE listings (state INTEGER PRIMARY KEY, previous_token TEXT NOT NULL, ids TEXT);

-- Whose a document is, by all its revisions. Not derived: where a file names no holder, these are
-- the holders of the steward who brought it.
CREATE TABLE document_holders (
    document INTEGER NOT NULL REFERENCES documents,
    holder TEXT NOT NULL,
    PRIMARY KEY (document, holder)
) WITHOUT ROWID
