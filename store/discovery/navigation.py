"""Walks the public resources: up and down a hierarchy, along mentions, and through registers."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from fondsgraph.model.collation import name_key
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.order import with_siblings_arranged
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.languages import language_name
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.arrangement import unit_ranks
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.resources import (
    TO_BE_DESTROYED,
    Resource,
    once_a_state,
    resource_of,
)

# The RiC-O and SKOS classes, by local name, whose resources each register lists.
_REGISTERED = {
    **dict.fromkeys(("Agent", "Person", "Group", "CorporateBody", "Family"), "agents"),
    "Concept": "subjects",
    "Place": "places",
}
# The units with no public unit above, and whether each is more than a single record.
_ROOTS = f"""
    WITH roots AS (
        SELECT * FROM resources WHERE is_top AND status = 'public'
        UNION ALL SELECT * FROM resources WHERE is_unit AND parent IN (
            SELECT parent FROM (SELECT DISTINCT parent FROM resources WHERE parent NOT NULL) AS up
            WHERE NOT EXISTS (SELECT 1 FROM resources WHERE path = up.parent AND status = 'public')
        )
    )
    SELECT id, label,
        level NOT IN ('file', 'case', 'item')
        OR EXISTS (SELECT 1 FROM resources WHERE parent = roots.path)
    FROM roots WHERE class IS NOT '{TO_BE_DESTROYED}'
"""
_LANGUAGES = "SELECT id, path FROM resources WHERE path GLOB 'term/language/*'"
_LINKS_FROM_WITHIN = [
    plain(term(f"rico:{name}"))
    for name in ("isDirectPartOf", "isDirectlyContainedBy", "isOrWasInstantiationOf")
]
_WITHIN = """
    SELECT id FROM mentions JOIN resources ON id = resource
    WHERE target = ? AND predicate IN (?, ?, ?) ORDER BY position, path
"""


def resources_with_ids(db: Database, ids: Sequence[int]) -> list[Resource]:
    """The resources with these ids, in their order."""
    query = (
        "SELECT resources.* FROM json_each(?) JOIN resources ON resources.id = value ORDER BY key"
    )
    return [resource_of(row) for row in db.execute(query, (json.dumps(ids),))]


def public_resources_at(
    db: Database, paths: Iterable[ResourcePath]
) -> dict[ResourcePath, Resource]:
    """Those of the resources at these paths that are public."""
    query = (
        "SELECT * FROM resources "
        "WHERE path IN (SELECT value FROM json_each(?)) AND status = 'public'"
    )
    return {row["path"]: resource_of(row) for row in db.execute(query, (json.dumps([*paths]),))}


def ancestors(db: Database, resources: Sequence[Resource]) -> list[list[Resource]]:
    """The public units above each resource, from the top down. A cycle ends where it closes."""
    known: dict[ResourcePath, Resource] = {}
    lower = resources
    while wanted := {unit.parent for unit in lower if unit.parent and unit.parent not in known}:
        found = public_resources_at(db, wanted)
        known |= found
        lower = [*found.values()]
    return [_chain_above(resource, known) for resource in resources]


def _chain_above(resource: Resource, known: dict[ResourcePath, Resource]) -> list[Resource]:
    chain = {resource.path: resource}
    while resource.parent and (upper := known.get(resource.parent)) and upper.path not in chain:
        chain[upper.path] = resource = upper
    return [*chain.values()][:0:-1]


def ids_at_top_of(db: Database, document: int) -> list[int]:
    """The named resources of a document that lie below no other resource of it."""
    rows = db.execute(
        "SELECT * FROM resources AS own WHERE document = ?1 AND label NOT NULL AND NOT EXISTS "
        "(SELECT 1 FROM resources WHERE path = own.parent AND document = ?1) ORDER BY offset",
        (document,),
    ).fetchall()
    parents, positions = ([row[name] for row in rows] for name in ("parent", "position"))
    arranged = with_siblings_arranged(
        rows, parents, positions, lambda r: r["identifier"] or r["path"]
    )
    return [row["id"] for row in arranged]


def child_counts(db: Database, resources: Iterable[Resource]) -> dict[ResourcePath, int]:
    """How many units lie directly below each of the resources that have any, by path."""
    query = (
        "SELECT parent, count(*) FROM resources "
        "WHERE parent IN (SELECT value FROM json_each(?)) GROUP BY parent"
    )
    return dict(db.execute(query, (json.dumps([r.path for r in resources]),)).fetchall())


def mentioning_ids(db: Database, path: ResourcePath) -> list[int]:
    """The resources that link to one: those within it by position, then the rest as arranged."""
    within = [row[0] for row in db.execute(_WITHIN, (path, *_LINKS_FROM_WITHIN))]
    query = "SELECT DISTINCT resource FROM mentions WHERE target = ? ORDER BY resource"
    others = [row[0] for row in db.execute(query, (path,))]
    if len(others) > max(len(within), 1):
        others.sort(key=unit_ranks(db).__getitem__)
    return [*dict.fromkeys([*within, *others])]


def mention_predicates(db: Database, path: ResourcePath, by: Resource) -> list[Iri]:
    """The properties, as terms, with which a resource links to the one at a path."""
    query = "SELECT predicate FROM mentions WHERE target = ? AND resource = ?"
    return [Iri(f"<{row[0]}>") for row in db.execute(query, (path, by.id))]


def registers(db: Database, language: str = "en") -> dict[str, list[int]]:
    """The ids of the `fonds`, `records`, `holders`, `agents`, `subjects` and `places`, by name.

    The fonds and the single records are the holdings with no public unit above them. Callers must
    not change what they get.
    """
    return _registers_in(language)(db)


@cache
def _registers_in(language: str) -> Callable[[Database], dict[str, list[int]]]:
    @once_a_state
    def sorted_registers(db: Database) -> dict[str, list[int]]:
        key = name_key(language)
        # Pages call a language by its name in the reader's.
        shown = {
            id_: language_name(path.rpartition("/")[2], language)
            for id_, path in db.execute(_LANGUAGES)
        }
        return {
            name: [
                id_ for _, id_ in sorted((key(shown.get(i) or text or ""), i) for i, text in pairs)
            ]
            for name, pairs in _register_entries(db).items()
        }

    return sorted_registers


@once_a_state
def _register_entries(db: Database) -> dict[str, list[tuple[int, str | None]]]:
    table = facet_table(db)
    holding = {*filter(None, map(table.values["holder"].__getitem__, table.units))}
    holders = public_resources_at(db, map(ResourcePath, holding))
    named: dict[str, list[tuple[int, str | None]]] = {
        "fonds": [],
        "records": [],
        "holders": [(holder.id, holder.label) for holder in holders.values()],
        **{name: [] for name in _REGISTERED.values()},
    }
    for id_, label, is_whole in db.execute(_ROOTS):
        named["fonds" if is_whole else "records"].append((id_, label))
    others = "SELECT id, label, class FROM resources WHERE NOT is_unit AND class NOT NULL"
    for id_, label, node_class in db.execute(others):
        if name := _register_of(node_class):
            named[name].append((id_, label))
    return named


@cache
def _register_of(node_class: str) -> str | None:
    if node_class in _REGISTERED:
        return _REGISTERED[node_class]
    above = ontology().values(term(f"fg:{node_class}"), term("rdfs:subClassOf"))
    found = (_register_of(upper[:-1].rpartition("#")[2]) for upper in above)
    return next(filter(None, found), None)
