"""Keeps the tables of resources, mentions and search text in step with what is published."""

import json
from collections.abc import Iterable, Sequence
from itertools import count

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, insert_rows, without_indexes
from fondsgraph.store.identity import register
from fondsgraph.store.publication.column_blocks import write_blocks
from fondsgraph.store.publication.entries import Entry, load_entries
from fondsgraph.store.publication.search_index import SearchIndex

# The time of change is left empty here. Datestamps fills it in just before the commit.
# It also empties `unlisted`, which keeps room for the time, so that no page has to be split then.
# One upsert could replace these two, but is several times slower while a trigger watches updates.
_INSERTED = """resources (
    path, digest, is_unit, is_top, class, label, parent, position, level, holder, start_year,
    end_year, offset, length, identifier, spells, is_online,
    id, document, format, status, changed, unlisted)"""
_ROOM = "." * 21
_UPDATE = """
    UPDATE resources SET
        changed = CASE WHEN status = 'public' AND digest = ?2 THEN changed ELSE '' END,
        status = 'public', digest = ?2, document = ?18, format = ?19, is_unit = ?3, is_top = ?4,
        class = ?5, label = ?6, parent = ?7, position = ?8, level = ?9, holder = ?10,
        start_year = ?11, end_year = ?12, offset = ?13, length = ?14, identifier = ?15,
        spells = ?16, is_online = ?17
    WHERE id = ?20
"""
_KNOWN = (
    "SELECT resources.path, resources.id FROM json_each(?) JOIN resources ON resources.path = value"
)
_RETIRE = """
    UPDATE resources SET status = ?, changed = '', digest = NULL, class = NULL, label = NULL,
        parent = NULL, position = NULL, level = NULL, holder = NULL, start_year = NULL,
        end_year = NULL, offset = NULL, length = NULL, identifier = NULL, spells = NULL,
        is_online = NULL
    WHERE id = ?
"""
_TO_LIST = "SELECT * FROM to_list ORDER BY rowid"
_FOR_READERS = "resources_by_document", "resources_by_parent", "mentions_by_resource"
_COLUMNS = Entry._fields.index("search_title")


class Listing:
    """Gathers the resources that come and go in one change, to write them all at once."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._gone: dict[ResourcePath, tuple[int, int]] = {}
        db.execute("CREATE TEMP TABLE IF NOT EXISTS to_list (entries, document, format)")
        db.execute("CREATE INDEX IF NOT EXISTS temp.to_list_by_document ON to_list (document)")

    def add(self, pickled_entries: bytes, document: int | None, format_name: str | None) -> None:
        """List the resources of a document, or shared ones."""
        row = (pickled_entries, document, format_name)
        self._db.execute("INSERT INTO to_list VALUES (?, ?, ?)", row)

    def drop_document(self, document: int) -> None:
        """Retire a document's resources, except those that this change adds again."""
        self._db.execute("DELETE FROM to_list WHERE document = ?", (document,))
        query = "SELECT path, id FROM resources WHERE document = ? AND status = 'public'"
        self._gone |= {path: (row, document) for path, row in self._db.execute(query, (document,))}

    def drop_shared(self, path: ResourcePath, document: int) -> None:
        """Retire a shared resource that this document was the last to describe."""
        query = "SELECT id FROM resources WHERE path = ? AND status = 'public'"
        if row := self._db.execute(query, (path,)).fetchone():
            self._gone[path] = (row[0], document)

    def write(self) -> None:
        """Write them. A retired resource is `withdrawn` if it is still stored, else `removed`."""
        db, written = self._db, set[int]()
        search = SearchIndex(db)
        is_first = not db.execute("SELECT 1 FROM resources LIMIT 1").fetchall()
        with without_indexes(db, _FOR_READERS if is_first else ()):
            for pickled, document, format_name in db.execute(_TO_LIST):
                entries = load_entries(pickled)
                written.update(_put(db, search, entries, document, format_name))
                for entry in entries if self._gone else ():
                    self._gone.pop(entry.path, None)
        db.execute("DELETE FROM to_list")
        by_document: dict[int, dict[ResourcePath, int]] = {}
        for path, (row, document) in self._gone.items():
            by_document.setdefault(document, {})[path] = row
        kept = Agents(db).kept if by_document else ResourcePath
        for document, rows in by_document.items():
            held = map(kept, revisions.paths_held(db, document))
            _forget_mentions(db, rows.values())
            search.drop(rows.values())
            written.update(rows.values())
            # For a record, ask the register: another document may have taken it over.
            exists = dict.fromkeys(held, True) | register.shown_by(db, rows)
            statuses = ("withdrawn" if exists.get(path) else "removed" for path in rows)
            db.executemany(_RETIRE, zip(statuses, rows.values(), strict=True))
        self._gone.clear()
        search.write()
        write_blocks(db, written)


def _put(
    db: Database,
    search: SearchIndex,
    entries: Sequence[Entry],
    document: int | None,
    format_name: str | None,
) -> Iterable[int]:
    """Make these resources public, and give their ids. An unchanged one keeps its datestamp."""
    (last_id,) = db.execute("SELECT coalesce(max(id), 0) FROM resources").fetchone()
    known = dict(db.execute(_KNOWN, (json.dumps([entry.path for entry in entries]),)).fetchall())
    new = dict(zip((e.path for e in entries if e.path not in known), count(last_id + 1)))
    old = (e for e in entries if e.path in known) if known else ()
    db.executemany(_UPDATE, ((*e[:_COLUMNS], document, format_name, known[e.path]) for e in old))
    rest = document, format_name, "public", "", _ROOM
    rows = ((*e[:_COLUMNS], new[e.path], *rest) for e in entries if e.path in new)
    insert_rows(db, _INSERTED, rows)
    _forget_mentions(db, known.values())
    ids = known | new
    search.put((ids[e.path], (e.search_title, e.search_body, e.spellings)) for e in entries)
    mentions = ((target, ids[e.path], link) for e in entries for target, link in e.mentions)
    insert_rows(db, "mentions", mentions)
    return ids.values()


def _forget_mentions(db: Database, rows: Iterable[int]) -> None:
    db.executemany("DELETE FROM mentions WHERE resource = ?", [(row,) for row in sorted(rows)])
