"""What OAI-PMH offers: the units that are or once were public, and the sets that they are in.

Units are listed by datestamp. A unit that changes moves to the end of the list, so a harvest in
progress still gets it. A unit that was never public is never listed.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from sqlite3 import Row
from typing import NamedTuple

from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology.iris import Minter, identifier_in
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.store.catalogue.database import Database, base_iri, current_state
from fondsgraph.store.discovery.resources import Resource, resource_of

_UNITS = """(SELECT *, id AS number, changed AS datestamp, status != 'public' AS deleted,
        is_top AS in_top, :prefix || path AS item
    FROM resources WHERE is_unit)"""
_HIERARCHIES = """(SELECT r.*, h.resource AS number, h.changed AS datestamp,
        status != 'public' OR NOT is_top AS deleted, is_top AS in_top, :prefix || path AS item
    FROM hierarchies h JOIN resources r ON r.id = h.resource)"""
_FORMER = """(SELECT r.*, f.id AS number, f.changed AS datestamp, 1 AS deleted,
        f.is_top AS in_top, f.identifier AS item
    FROM former_identifiers f JOIN resources r ON r.id = f.resource
    WHERE is_hierarchy = :hierarchies)"""
# Added to a former identifier's number in a bookmark, so it sorts last within its datestamp.
_FORMER_FROM = 2**48

_LEAVE_BASE = (
    *(
        f"""INSERT INTO former_identifiers
        SELECT NULL, item, id, {is_hierarchy}, in_top, iif(deleted, datestamp, '') FROM {source}"""
        for is_hierarchy, source in enumerate((_UNITS, _HIERARCHIES))
    ),
    # A deleted unit was never published under the new base, so it is not listed there.
    f"DELETE FROM hierarchies WHERE resource IN (SELECT id FROM {_HIERARCHIES} WHERE deleted)",
    "UPDATE resources SET is_unit = 0, is_top = 0 WHERE is_unit AND status != 'public'",
    "UPDATE resources SET changed = '' WHERE is_unit",
)
_RETURNING = """(SELECT f.* FROM former_identifiers f JOIN resources r ON r.id = f.resource
    WHERE f.identifier = :prefix || path)"""
_RETURN_TO_BASE = (
    f"""UPDATE resources SET is_unit = 1, is_top = f.is_top, changed = '' FROM {_RETURNING} f
    WHERE resources.id = f.resource AND status != 'public' AND NOT is_hierarchy""",
    f"REPLACE INTO hierarchies SELECT resource, changed FROM {_RETURNING} WHERE is_hierarchy",
    f"DELETE FROM former_identifiers WHERE id IN (SELECT id FROM {_RETURNING})",
)

_SET_MEMBERS = (
    """SELECT 1 FROM resources WHERE is_unit UNION ALL SELECT 1 FROM former_identifiers"""
)
_FIRST_BETWEEN = """SELECT path, format FROM resources
    WHERE path > ? AND path < ? AND is_unit ORDER BY path LIMIT 1"""
# Any other unit of a former identifier is in the same sets under its present one.
_FORMER_MEMBERS = """SELECT path, format, f.is_top FROM former_identifiers f
    JOIN resources r ON r.id = f.resource WHERE f.is_top OR NOT is_unit"""
_TOPS = "SELECT path, format, is_top FROM hierarchies JOIN resources ON id = resource WHERE is_unit"
_OF_FORMAT = """SELECT 1 FROM resources WHERE is_unit AND format = ?1
    AND (document IN (SELECT id FROM documents WHERE format = ?1) OR document IS NULL) LIMIT 1"""
_LAST = chr(0x10FFFF)
_END_OF_TIME = "9999-12-31T23:59:59Z"

_TOP = "top"
_SAMPLE_STEP, _MOST_COUNTED = 101, 100_000

_BEFORE_HOLDER = [path for each in all_formats() for path in each.iri_patterns.holders]
_HOLDER = re.compile(rf"(?:{'|'.join(_BEFORE_HOLDER)})([\w.~-]+)/", re.ASCII)


class Bookmark(NamedTuple):
    """A place in the list: just after this datestamp and number."""

    datestamp: str
    number: int = 0


@dataclass(frozen=True, slots=True)
class Selection:
    """What to list: single units or whole `hierarchies`, in a set, up to and including `until`."""

    hierarchies: bool
    set_spec: str | None
    until: str | None


@dataclass(frozen=True, slots=True)
class Listed:
    """A unit or its hierarchy, as a harvester sees it."""

    identifier: str
    resource: Resource
    bookmark: Bookmark
    deleted: bool
    sets: list[str]

    @property
    def datestamp(self) -> str:
        """When the unit or hierarchy last changed."""
        return self.bookmark.datestamp


@contextmanager
def moving_identifiers(db: Database, old_base: str) -> Iterator[None]:
    """Wrap a change of base IRI, so that harvesters see the old identifiers as deleted.

    If the store returns to an earlier base, the identifiers under that base become current again.
    """
    new_base = base_iri(db)
    if new_base != old_base:
        db.execute("INSERT OR IGNORE INTO former_bases VALUES (?)", (old_base,))
        for statements, base in ((_LEAVE_BASE, old_base), (_RETURN_TO_BASE, new_base)):
            for statement in statements:
                db.execute(statement, {"prefix": _prefix(base)})
    yield
    query = "UPDATE former_identifiers SET changed = ? WHERE changed = ''"
    db.execute(query, (current_state(db)[2],))


def find_listed(db: Database, identifier: str, hierarchies: bool) -> Listed | None:
    """The unit that has or had an identifier, or the hierarchy that it is or was the top of."""
    prefix = _prefix(base_iri(db))
    values = {
        "prefix": prefix,
        "hierarchies": hierarchies,
        "item": identifier,
        "path": identifier.removeprefix(prefix),
    }
    for source, start in _sources(hierarchies):
        place = "item = :item" if source == _FORMER else "path = :path AND item = :item"
        if row := db.execute(f"SELECT * FROM {source} WHERE {place}", values).fetchone():
            return _listed(row, start)
    return None


def listed_after(db: Database, selection: Selection, after: Bookmark, most: int) -> list[Listed]:
    """Up to `most` items that follow the bookmark."""
    found: list[Listed] = []
    for source, start in _sources(selection.hierarchies):
        rows: list[Row] = []
        for query, values in _queries(db, source, start, selection, after):
            rows += db.execute(
                f"SELECT * {query} ORDER BY datestamp, number LIMIT {most - len(rows)}", values
            )
        found += [_listed(row, start) for row in rows]
    return sorted(found, key=lambda listed: listed.bookmark)[:most]


def count_after(db: Database, selection: Selection, after: Bookmark) -> int:
    """How many items follow the bookmark. Of a very large set, it is an estimate."""
    queries = [
        each
        for source, start in _sources(selection.hierarchies)
        for each in _queries(db, source, start, selection, after)
    ]

    def count(step: int) -> int:
        found: int = sum(
            db.execute(f"SELECT count(*) {query} AND number % {step} = 0", values).fetchone()[0]
            for query, values in queries
        )
        return step * found

    # Whether a unit is in a set takes a look at its row, so a sample is tried first.
    estimate = count(_SAMPLE_STEP) if selection.set_spec else 0
    return estimate if estimate > _MOST_COUNTED else count(1)


def earliest_datestamp(db: Database) -> str:
    """When the store was made."""
    return str(db.execute("SELECT min(time) FROM states").fetchone()[0])


def has_sets(db: Database) -> bool:
    """Whether any unit is or was public."""
    return db.execute(f"{_SET_MEMBERS} LIMIT 1").fetchone() is not None


def all_sets(db: Database) -> dict[str, str]:
    """The name of each set that has or had a unit, by its spec."""
    members = chain(db.execute(_TOPS), db.execute(_FORMER_MEMBERS), _one_of_each_holder(db))
    specs = {spec for member in members for spec in _sets_of(*member)}
    others = {row[0] for row in db.execute("SELECT DISTINCT format FROM documents")} - specs
    specs.update(name for name in others if db.execute(_OF_FORMAT, (name,)).fetchone())
    return {spec: _name(spec) for spec in sorted(specs)}


def _one_of_each_holder(db: Database) -> Iterator[tuple[ResourcePath, str, bool]]:
    """A holder's units lie together in the index of paths, so all but the first are skipped."""
    for start in _BEFORE_HOLDER:
        after = start
        while row := db.execute(_FIRST_BETWEEN, (after, start + _LAST)).fetchone():
            yield row["path"], row["format"], False
            holder = _HOLDER.match(row["path"])
            after = holder[0] + _LAST if holder else row["path"]


def _prefix(base: str) -> str:
    return Minter(base).prefix[1:]


def _sources(hierarchies: bool) -> list[tuple[str, int]]:
    """The subqueries that make up the list, each with the offset of its numbers in a bookmark."""
    return [(_HIERARCHIES if hierarchies else _UNITS, 0), (_FORMER, _FORMER_FROM)]


def _queries(
    db: Database, source: str, start: int, selection: Selection, after: Bookmark
) -> list[tuple[str, dict[str, object]]]:
    """Two queries: the items left at the bookmark's datestamp, and all later items.

    An import gives all its units one datestamp. A single query would scan them, where these two
    seek in the index.
    """
    format_name, _, holder = (selection.set_spec or "").partition(":")
    values: dict[str, object] = {
        "datestamp": after.datestamp,
        "number": after.number - start,
        "prefix": _prefix(base_iri(db)),
        "hierarchies": selection.hierarchies,
        "format": format_name,
        "holder": holder,
        "until": selection.until or _END_OF_TIME,
    }
    places = (
        "datestamp = :datestamp AND number > :number AND :datestamp <= :until",
        "datestamp > :datestamp AND datestamp <= :until",
    )
    in_set = _in_set(selection.set_spec, source)
    return [(f"FROM {source} WHERE {place} AND {in_set}", values) for place in places]


def _in_set(spec: str | None, source: str) -> str:
    """SQL that is true for the units to which `_sets_of` gives this spec."""
    if spec is None:
        return "1"
    if spec == _TOP:
        return "in_top" + " AND number IN (SELECT resource FROM hierarchies)" * (source == _UNITS)
    if ":" not in spec:
        return "format = :format"
    # "0" is the character after "/".
    ranges = (
        f"path > '{s}' || :holder || '/' AND path < '{s}' || :holder || '0'" for s in _BEFORE_HOLDER
    )
    return f"format = :format AND ({' OR '.join(ranges)})"


def _listed(row: Row, start: int) -> Listed:
    sets = _sets_of(row["path"], row["format"], row["in_top"])
    just_after = Bookmark(row["datestamp"], start + row["number"])
    return Listed(row["item"], resource_of(row), just_after, bool(row["deleted"]), sets)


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
