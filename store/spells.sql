-- What format version 4 added: a unit's fg:yearSpell values, with spaces between them.
ALTER TABLE resources ADD COLUMN spells TEXT
