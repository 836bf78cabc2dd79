"""The most recently changed hierarchies, by the same datestamps that harvesters get."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import Mask, columns
from fondsgraph.store.discovery.resources import Resource, resource_of

_LATEST = """
    SELECT resources.*, hierarchies.changed AS time FROM hierarchies JOIN resources ON id = resource
    ORDER BY hierarchies.changed DESC, resource DESC LIMIT ? OFFSET ?
"""
_CHANGED_AT = """
    SELECT group_concat(id) FROM resources WHERE is_unit AND changed = ? AND sets NOT NULL
"""
_OF_DOCUMENT = """
    SELECT count(*) FROM json_each(?) JOIN resources ON resources.id = value WHERE document = ?
"""


@dataclass(frozen=True, slots=True)
class Change:
    """The last change to a present or former top unit. `changed` and `gone` count units."""

    top: Resource
    time: str
    changed: int
    gone: int

    @property
    def is_public(self) -> bool:
        """Whether the top unit is still public."""
        return self.top.status == "public"


def change_count(db: Database) -> int:
    """How many hierarchies are or were public."""
    return int(db.execute("SELECT count(*) FROM hierarchies").fetchone()[0])


def recent_changes(db: Database, wanted: slice) -> list[Change]:
    """One slice of the list of changed hierarchies, newest first."""
    table, arranged = columns(db), arrangement(db)

    @cache
    def changed_at(time: str) -> Mask:
        (ids,) = db.execute(_CHANGED_AT, (time,)).fetchone()
        return table.mask_of(np.fromstring(ids or "", np.int64, sep=","))

    found = []
    for row in db.execute(_LATEST, (wanted.stop - wanted.start, wanted.start)).fetchall():
        top, changed, gone = resource_of(row), 0, 0
        if top.status == "public":
            mask = changed_at(row["time"])
            changed = int(mask[arranged.hierarchy(top.id)].sum())
            if ids := (mask & ~table["public"]).nonzero()[0].tolist():
                (gone,) = db.execute(_OF_DOCUMENT, (json.dumps(ids), top.document)).fetchone()
        found.append(Change(top, row["time"], changed, gone))
    return found
