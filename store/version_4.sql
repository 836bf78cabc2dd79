-- What format version 4 added. Both are derived.

-- A unit's fg:yearSpell values, with spaces between them.
ALTER TABLE resources ADD COLUMN spells TEXT;
-- Of the public revision. In publications, it would lie behind the large Turtle.
ALTER TABLE documents ADD COLUMN withheld_records INTEGER NOT NULL DEFAULT 0
