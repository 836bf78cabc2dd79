"""What OAI-PMH offers: the items that are or once were public, and the sets that they are in.

Items are listed by datestamp. An item that changes moves to the end of the list, so a harvest in
progress still gets it. A resource that was never public is never listed.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from sqlite3 import Row
from typing import NamedTuple

from fondsgraph.model.terms import Iri
from fondsgraph.ontology.iris import Minter, identifier_in
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue.backup import restored_at
from fondsgraph.store.catalogue.database import Database, base_iri, current_state
from fondsgraph.store.catalogue.items import KINDS, RESOURCES, Kind, in_list_where
from fondsgraph.store.discovery.resources import Resource, resource_of
from fondsgraph.store.publication.datestamps import vocabularies_datestamp
from fondsgraph.store.publication.sets import (
    LEFT,
    SPECS,
    TOP,
    present_sets,
    with_parents,
)

VOCABULARIES = PREFIXES["fg"].removesuffix("#")
"""The identifier of the one item that is no resource: the ontology with the code lists."""

# Within one datestamp, the vocabularies follow the resources, and former identifiers come last.
_VOCABULARIES_NUMBER, _FORMER_FROM = 2**47, 2**48
_END_OF_TIME = "9999-12-31T23:59:59Z"
_MOST_NAMES = 5

_RETURNING = """(SELECT f.* FROM former_identifiers f JOIN resources r ON r.id = f.resource
    WHERE f.identifier = :prefix || path)"""
_HOLDER_NAMES = """
    SELECT spec, label FROM (SELECT DISTINCT path, spec FROM set_sources WHERE spec != '')
    CROSS JOIN resources USING (path) WHERE label NOT NULL ORDER BY spec, label
"""


class Bookmark(NamedTuple):
    """A place in the list: just after this datestamp and number."""

    datestamp: str
    number: int = 0


@dataclass(frozen=True, slots=True)
class Selection:
    """What to list: the items of a kind, in a set, up to and including `until`."""

    kind: Kind
    set_spec: str | None = None
    until: str | None = None


@dataclass(frozen=True, slots=True)
class Listed:
    """An item, as a harvester sees it. Only the VOCABULARIES have no `resource`."""

    identifier: str
    resource: Resource | None
    bookmark: Bookmark
    datestamp: str
    deleted: bool
    sets: list[str]


@contextmanager
def moving_identifiers(db: Database, old_base: str) -> Iterator[None]:
    """Wrap a change of base IRI, so that harvesters see the old identifiers as deleted.

    If the store returns to an earlier base, the identifiers under that base become current again.
    """
    new_base = base_iri(db)
    if new_base != old_base:
        db.execute("INSERT OR IGNORE INTO former_bases VALUES (?)", (old_base,))
        kinds = [k for k in KINDS if (k.table or k is RESOURCES) and not k.prefix]
        for kind in kinds:
            _leave_base(db, kind, {"prefix": _prefix(old_base)})
        for kind in kinds:
            _return_to_base(db, kind, {"prefix": _prefix(new_base)})
    yield
    query = "UPDATE former_identifiers SET changed = ? WHERE changed = ''"
    db.execute(query, (current_state(db)[2],))


def _leave_base(db: Database, kind: Kind, values: dict[str, str]) -> None:
    items = _current(kind)
    db.execute(
        f"""INSERT INTO former_identifiers SELECT NULL, item, id, '{_listing(kind)}', item_sets,
            iif(deleted, datestamp, '') FROM {items}""",
        values,
    )
    # What was deleted before was never published under the new base, so it is not listed there.
    gone = f"(SELECT id FROM {items} WHERE deleted)"
    if kind.table:
        db.execute(f"DELETE FROM {kind.table} WHERE resource IN {gone}", values)
        db.execute(f"UPDATE {kind.table} SET changed = ''")
    else:
        db.execute(f"UPDATE resources SET unlisted = 1 WHERE id IN {gone}", values)


def _return_to_base(db: Database, kind: Kind, values: dict[str, str]) -> None:
    returning = f"FROM {_RETURNING} WHERE listing = '{_listing(kind)}'"
    if kind.table:
        query = f"""INSERT OR IGNORE INTO {kind.table} (resource, changed)
            SELECT resource, '' {returning}"""
    else:
        query = f"UPDATE resources SET changed = '' WHERE id IN (SELECT resource {returning})"
    db.execute(query, values)
    db.execute(f"DELETE FROM former_identifiers WHERE id IN (SELECT id {returning})", values)


def find_listed(db: Database, identifier: str, kind: Kind) -> Listed | None:
    """The item of this kind that has or had an identifier."""
    if identifier == VOCABULARIES:
        return next(iter(_vocabularies(db, Selection(kind), Bookmark(""))), None)
    prefix = kind.prefix or _prefix(base_iri(db))
    values = {"prefix": prefix, "item": identifier, "path": identifier.removeprefix(prefix)}
    for source, start in _sources(kind):
        place = "item = :item" if start else "path = :path AND item = :item"
        if row := db.execute(f"SELECT * FROM {source} WHERE {place}", values).fetchone():
            return _listed(row, start, None, earliest_datestamp(db))
    return None


def listed_after(db: Database, selection: Selection, after: Bookmark, most: int) -> list[Listed]:
    """Up to `most` items that follow the bookmark. One that has left the set is deleted."""
    found, earliest = _vocabularies(db, selection, after), earliest_datestamp(db)
    for source, start in _sources(selection.kind):
        rows: list[Row] = []
        for query, values in _queries(db, source, start, selection, after):
            rows += db.execute(
                f"SELECT * {query} ORDER BY datestamp, number LIMIT {most - len(rows)}", values
            )
        found += [_listed(row, start, selection.set_spec, earliest) for row in rows]
    return sorted(found, key=lambda listed: listed.bookmark)[:most]


def count_after(db: Database, selection: Selection, after: Bookmark) -> int:
    """How many items follow the bookmark."""
    count: int = sum(
        db.execute(f"SELECT count(*) {query}", values).fetchone()[0]
        for source, start in _sources(selection.kind)
        for query, values in _queries(db, source, start, selection, after)
    )
    return count + len(_vocabularies(db, selection, after))


def earliest_datestamp(db: Database) -> str:
    """When the store was made, or last restored from a backup.

    No item is dated earlier, so every harvester gets every item again after a restore.
    """
    return restored_at(db) or str(db.execute("SELECT min(time) FROM states").fetchone()[0])


def has_sets(db: Database) -> bool:
    """Whether any resource is or was public."""
    return db.execute("SELECT 1 FROM sets LIMIT 1").fetchone() is not None


def all_sets(db: Database) -> dict[str, str]:
    """The name of each set that has or had an item, by its spec."""
    holders: dict[str, dict[str, None]] = defaultdict(dict)
    for spec, label in db.execute(_HOLDER_NAMES):
        for each in with_parents(spec)[1:]:
            holders[each.upper()][label] = None
    specs = (row[0] for row in db.execute("SELECT spec FROM sets ORDER BY spec"))
    return {spec: _name(spec, [*holders[spec.upper()]]) for spec in specs}


def _prefix(base: str) -> str:
    return Minter(base).prefix[1:]


def _listing(kind: Kind) -> str:
    return kind.table or "resources"


def _current(kind: Kind) -> str:
    """A subquery for the items under the present base."""
    if kind.table:
        number, dated = "t.resource", "t.changed"
        rows = f"{kind.table} t JOIN resources r ON r.id = t.resource WHERE"
    else:
        number, dated = "id", "changed"
        rows = "resources r WHERE sets NOT NULL AND unlisted IS NULL AND"
    return f"""(SELECT r.*, {number} AS number, {dated} AS datestamp, ({kind.deleted}) AS deleted,
        {SPECS} AS item_sets, :prefix || path AS item FROM {rows} ({kind.where}))"""


def _sources(kind: Kind) -> list[tuple[str, int]]:
    """The subqueries that make up the list, each with the offset of its numbers in a bookmark."""
    former = f"""(SELECT r.*, f.id AS number, f.changed AS datestamp, 1 AS deleted,
            f.former_sets AS item_sets, f.identifier AS item
        FROM former_identifiers f CROSS JOIN resources r ON r.id = f.resource
        WHERE listing = '{_listing(kind)}' AND ({"1" if kind.table else kind.where}))"""
    return [(_current(kind), 0), (former, _FORMER_FROM)]


def _period(db: Database, selection: Selection, after: Bookmark) -> tuple[Bookmark, str]:
    """The ends of a list in stored datestamps, which a restore may have left too early."""
    earliest, until = earliest_datestamp(db), selection.until or _END_OF_TIME
    start = Bookmark("") if after <= Bookmark(earliest) and not after.number else after
    return start, until if until >= earliest else ""


def _queries(
    db: Database, source: str, start: int, selection: Selection, after: Bookmark
) -> list[tuple[str, dict[str, object]]]:
    """Two queries: the items left at the bookmark's datestamp, and all later items.

    An import gives all its items one datestamp. A single query would scan them, where these two
    seek in the index.
    """
    after, until = _period(db, selection, after)
    values: dict[str, object] = {
        "datestamp": after.datestamp,
        "number": after.number - start,
        "prefix": selection.kind.prefix or _prefix(base_iri(db)),
        "present": f" {selection.set_spec} ",
        "left": f" {LEFT}{selection.set_spec} ",
        "until": until,
    }
    places = (
        "datestamp = :datestamp AND number > :number AND :datestamp <= :until",
        "datestamp > :datestamp AND datestamp <= :until",
    )
    has = "instr({0}, :present) OR instr({0}, :left)".format
    in_set = has("item_sets") if start else in_list_where(has("specs"))
    in_set = in_set if selection.set_spec else "1"
    return [(f"FROM {source} WHERE {place} AND ({in_set})", values) for place in places]


def _vocabularies(db: Database, selection: Selection, after: Bookmark) -> list[Listed]:
    """The item of the vocabularies, if it is in this part of the list."""
    changed = vocabularies_datestamp(db)
    if not changed or selection.kind != RESOURCES or selection.set_spec:
        return []
    place, (after, until) = Bookmark(changed, _VOCABULARIES_NUMBER), _period(db, selection, after)
    item = Listed(VOCABULARIES, None, place, max(changed, earliest_datestamp(db)), False, [])
    return [item] if after < place and changed <= until else []


def _listed(row: Row, start: int, set_spec: str | None, earliest: str) -> Listed:
    sets, deleted = present_sets(row["item_sets"]), bool(row["deleted"])
    if set_spec and set_spec not in sets:
        sets, deleted = [set_spec], True
    place = Bookmark(row["datestamp"], start + row["number"])
    return Listed(row["item"], resource_of(row), place, max(place[0], earliest), deleted, sets)


def _name(spec: str, holders: list[str]) -> str:
    """A set that no public holder is left in is named after its code."""
    if holders:
        return "; ".join([*holders[:_MOST_NAMES], *["…"] * (len(holders) > _MOST_NAMES)])
    if spec == TOP:
        return "Top units of every format"
    format_name, _, code = spec.partition(":")
    name = f"{format_named(format_name).title} records"
    return f"{name} kept by {identifier_in(Iri(f'</{code}>'))}" if code else name
