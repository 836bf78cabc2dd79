"""Keeps the full-text tables `search` and `spellings` in step with the public resources.

FTS5 can delete a row only if it is given the row's text again. It would keep that text as it is, in
a seventh of the catalogue. So it is kept here, deflated, in blocks of neighbouring resources.
"""

from collections.abc import Iterable
from itertools import groupby

from fondsgraph.store.catalogue.compression import pack_json, unpack_json
from fondsgraph.store.catalogue.database import Database

Texts = tuple[str, str, str]
"""A resource's title, body and spellings."""

_NO_TEXTS = "", "", ""
_BLOCK = 512
# FTS5 merges less when it gets many rows at once.
_MOST_PENDING, _SEGMENT_BYTES = 100_000, 16 * 2**20
_TABLES = "search", "spellings"


class SearchIndex:
    """Gathers the changes to the tables. Call `write` after the last."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._pending: dict[int, Texts] = {}

    def put(self, texts: Iterable[tuple[int, Texts]]) -> None:
        """Give each of these resources new texts."""
        self._pending.update(texts)
        if len(self._pending) > _MOST_PENDING:
            self.write()

    def drop(self, resources: Iterable[int]) -> None:
        """Take these resources out."""
        self.put((resource, _NO_TEXTS) for resource in resources)

    def write(self) -> None:
        """Write the texts that differ from the stored ones."""
        db, old, new = self._db, list[tuple[int, Texts]](), list[tuple[int, Texts]]()
        for block, changes in groupby(sorted(self._pending.items()), lambda e: e[0] // _BLOCK):
            row = db.execute("SELECT texts FROM search_texts WHERE block = ?", (block,)).fetchone()
            stored = [*map(tuple, unpack_json(row[0]))] if row else [_NO_TEXTS] * _BLOCK
            for resource, texts in changes:
                if (before := stored[resource % _BLOCK]) != texts:
                    stored[resource % _BLOCK] = texts
                    old += [(resource, before)] if before != _NO_TEXTS else ()
                    new.append((resource, texts))
            db.execute("REPLACE INTO search_texts VALUES (?, ?)", (block, pack_json(stored)))
        self._pending.clear()
        for table in _TABLES if new else ():
            query = f"INSERT INTO {table} ({table}, rank) VALUES ('hashsize', {_SEGMENT_BYTES})"
            db.execute(query)
        for command, rows in (("delete", old), (None, new)):
            db.executemany(
                "INSERT INTO search (search, rowid, title, body) VALUES (?, ?, ?, ?)",
                ((command, key, title, body) for key, (title, body, _) in rows if title or body),
            )
            db.executemany(
                "INSERT INTO spellings (spellings, rowid, words) VALUES (?, ?, ?)",
                ((command, key, words) for key, (_, _, words) in rows if words),
            )


def clear_search_index(db: Database) -> None:
    """Take every resource out."""
    db.execute("DELETE FROM search_texts")
    for table in _TABLES:
        db.execute(f"INSERT INTO {table} ({table}) VALUES ('delete-all')")
