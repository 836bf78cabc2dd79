"""Keeps the tables of resources, mentions and search text in step with what is published."""

import json
from collections.abc import Callable, Iterable, Sequence
from itertools import count

from fondsgraph.store.catalogue import Database
from fondsgraph.store.publication.entries import Entry

# An empty time of change is filled in when the change is about to commit, which may be much later.
# An upsert would do for both, but runs several times slower while a trigger watches updates.
_INSERT = """
    INSERT INTO resources VALUES (?18, ?1, 'public', '', ?2, ?16, ?17,
        ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)
"""
_UPDATE = """
    UPDATE resources SET
        changed = CASE WHEN status = 'public' AND digest = ?2 THEN changed ELSE '' END,
        status = 'public', digest = ?2, document = ?16, format = ?17, is_unit = ?3, is_top = ?4,
        class = ?5, label = ?6, parent = ?7, position = ?8, level = ?9, holder = ?10,
        start_year = ?11, end_year = ?12, offset = ?13, length = ?14, identifier = ?15
    WHERE id = ?18
"""
_KNOWN = (
    "SELECT resources.path, resources.id FROM json_each(?) JOIN resources ON resources.path = value"
)
_RETIRE = """
    UPDATE resources SET status = ?, changed = '', digest = NULL, class = NULL, label = NULL,
        parent = NULL, position = NULL, level = NULL, holder = NULL, start_year = NULL,
        end_year = NULL, offset = NULL, length = NULL, identifier = NULL
    WHERE id = ?
"""
_COLUMNS = Entry._fields.index("search_title")
# Documents and NSESSS lists have pages, but nobody looks for them by a word.
_UNSEARCHED = ("document/", "nsesss/")


def public_rows(db: Database, document: int) -> dict[str, int]:
    """The id of each public resource of a document, by path."""
    rows = db.execute(
        "SELECT path, id FROM resources WHERE document = ? AND status = 'public'", (document,)
    )
    return dict(rows.fetchall())


def put(
    db: Database, entries: Sequence[Entry], document: int | None, format_name: str | None
) -> None:
    """Make these resources public. One whose Turtle is unchanged keeps its time of change."""
    (last_id,) = db.execute("SELECT coalesce(max(id), 0) FROM resources").fetchone()
    known = dict(db.execute(_KNOWN, (json.dumps([entry.path for entry in entries]),)).fetchall())
    new = dict(zip((e.path for e in entries if e.path not in known), count(last_id + 1)))
    for statement, rows in ((_UPDATE, known), (_INSERT, new)):
        db.executemany(
            statement,
            (
                (*e[:_COLUMNS], document, format_name, rows[e.path])
                for e in entries
                if e.path in rows
            ),
        )
    _forget(db, known.values())
    ids = known | new
    db.executemany(
        "INSERT INTO search (rowid, title, body) VALUES (?, ?, ?)",
        sorted(
            (ids[entry.path], entry.search_title, entry.search_body)
            for entry in entries
            if entry.is_unit or (entry.label and not entry.path.startswith(_UNSEARCHED))
        ),
    )
    db.executemany(
        "INSERT INTO mentions VALUES (?, ?, ?)",
        ((target, ids[e.path], predicate) for e in entries for target, predicate in e.mentions),
    )


def retire(db: Database, rows: dict[str, int], is_withheld: Callable[[str], bool]) -> None:
    """Take resources out of the public's sight. One that still exists is withdrawn, not removed."""
    _forget(db, rows.values())
    db.executemany(
        _RETIRE,
        (("withdrawn" if is_withheld(path) else "removed", row) for path, row in rows.items()),
    )


def _forget(db: Database, rows: Iterable[int]) -> None:
    keys = [(row,) for row in sorted(rows)]
    db.executemany("DELETE FROM search WHERE rowid = ?", keys)
    db.executemany("DELETE FROM mentions WHERE resource = ?", keys)
