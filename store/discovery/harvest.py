"""What OAI-PMH offers: the units that are or once were public, and the sets that they are in.

Units are listed in the order in which they changed. One that changes moves to the end of the list,
so a harvest that is under way still meets it.
"""

import re
from dataclasses import dataclass
from sqlite3 import Row
from typing import NamedTuple

from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology.iris import identifier_in
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.resources import Resource, resource_of

_UNITS = """(SELECT *, id AS number, changed AS datestamp, status != 'public' AS deleted
    FROM resources WHERE is_unit)"""
_HIERARCHIES = """(SELECT r.*, h.resource AS number, h.changed AS datestamp,
        status != 'public' OR NOT is_top AS deleted
    FROM hierarchies h JOIN resources r ON r.id = h.resource)"""
_IN_SET = "(:set IS NULL OR in_set(:set, path, format, is_top))"
_END_OF_TIME = "9999-12-31T23:59:59Z"

_TOP = "top"

_BEFORE_HOLDER = "|".join(path for each in all_formats() for path in each.iri_patterns.holders)
_HOLDER = re.compile(rf"(?:{_BEFORE_HOLDER})([\w.~-]+)/", re.ASCII)


class Bookmark(NamedTuple):
    """A place in the list: just after this datestamp and number."""

    datestamp: str
    number: int = 0


@dataclass(frozen=True, slots=True)
class Selection:
    """Each unit on its own, or whole `hierarchies`, up to and including a datestamp."""

    hierarchies: bool
    set_spec: str | None
    until: str | None


@dataclass(frozen=True, slots=True)
class Listed:
    """A unit or its hierarchy, as a harvester sees it."""

    resource: Resource
    datestamp: str
    deleted: bool
    sets: list[str]

    @property
    def bookmark(self) -> Bookmark:
        """The place just after it."""
        return Bookmark(self.datestamp, self.resource.id)


def find_listed(db: Database, path: ResourcePath, hierarchies: bool) -> Listed | None:
    """The unit at a path, or the hierarchy that it is or was the top of."""
    source = _HIERARCHIES if hierarchies else _UNITS
    row = db.execute(f"SELECT * FROM {source} WHERE path = ?", (path,)).fetchone()
    return None if row is None else _listed(row)


def listed_after(db: Database, selection: Selection, after: Bookmark, most: int) -> list[Listed]:
    """The next part of the list."""
    rows: list[Row] = []
    for query, values in _queries(db, selection, after):
        rows += db.execute(
            f"SELECT * {query} ORDER BY datestamp, number LIMIT {most - len(rows)}", values
        )
    return [_listed(row) for row in rows]


def count_after(db: Database, selection: Selection, after: Bookmark) -> int:
    """How long the rest of the list is."""
    return sum(
        db.execute(f"SELECT count(*) {query}", values).fetchone()[0]
        for query, values in _queries(db, selection, after)
    )


def earliest_datestamp(db: Database) -> str:
    """When the store was made."""
    return str(db.execute("SELECT min(time) FROM states").fetchone()[0])


def has_sets(db: Database) -> bool:
    """Whether any unit is or was public."""
    return db.execute("SELECT 1 FROM resources WHERE is_unit LIMIT 1").fetchone() is not None


def all_sets(db: Database) -> dict[str, str]:
    """The name of each set that has or had a unit, by its spec."""
    rows = db.execute("SELECT path, format, is_top FROM resources WHERE is_unit")
    specs = {spec for row in rows for spec in _sets_of(*row)}
    return {spec: _name(spec) for spec in sorted(specs)}


def _queries(
    db: Database, selection: Selection, after: Bookmark
) -> list[tuple[str, dict[str, object]]]:
    """The rest of the bookmark's second, then all later ones.

    One import gives all its units one datestamp, and only apart do both queries seek in the index.
    """
    db.create_function("in_set", 4, _in_set, deterministic=True)
    source = _HIERARCHIES if selection.hierarchies else _UNITS
    values: dict[str, object] = {
        **after._asdict(),
        "set": selection.set_spec,
        "until": selection.until or _END_OF_TIME,
    }
    places = (
        "datestamp = :datestamp AND number > :number AND :datestamp <= :until",
        "datestamp > :datestamp AND datestamp <= :until",
    )
    return [(f"FROM {source} WHERE {place} AND {_IN_SET}", values) for place in places]


def _in_set(spec: str, path: ResourcePath, format_name: str, is_top: bool) -> bool:
    return spec in _sets_of(path, format_name, is_top)


def _listed(row: Row) -> Listed:
    sets = _sets_of(row["path"], row["format"], row["is_top"])
    return Listed(resource_of(row), row["datestamp"], bool(row["deleted"]), sets)


def _sets_of(path: ResourcePath, format_name: str, is_top: bool) -> list[str]:
    """The specs of all sets that a unit is in."""
    specs = [format_name]
    if holder := _HOLDER.match(path):
        specs.append(f"{format_name}:{holder[1]}")
    return [*specs, _TOP] if is_top else specs


def _name(spec: str) -> str:
    if spec == _TOP:
        return "Top units of every format"
    format_name, _, holder = spec.partition(":")
    name = f"{format_named(format_name).title} units"
    return f"{name} kept by {identifier_in(Iri(f'</{holder}>'))}" if holder else name
