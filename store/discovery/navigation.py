"""Walks the public resources: up and down a hierarchy, along mentions, and through registers."""

import json
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.order import with_siblings_arranged
from fondsgraph.ontology.turtle import long_form
from fondsgraph.ontology.vocabulary import term
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import NONE, Mask, columns
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.resources import (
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
_LINKS_FROM_WITHIN = (
    "rico:isDirectPartOf",
    "rico:isDirectlyContainedBy",
    "rico:isOrWasInstantiationOf",
)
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
    """The public resources at these paths, by path."""
    query = (
        "SELECT * FROM resources "
        "WHERE path IN (SELECT value FROM json_each(?)) AND status = 'public'"
    )
    return {row["path"]: resource_of(row) for row in db.execute(query, (json.dumps([*paths]),))}


def ancestors(db: Database, resources: Sequence[Resource]) -> list[list[Resource]]:
    """The public ancestors of each resource, from the top down. A cycle is followed only once."""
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
    """The ids of a document's labelled resources that have no parent in that document."""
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


def mentions_by_predicate(db: Database, path: ResourcePath) -> dict[Iri, list[int]]:
    """The ids of the resources that link to `path`, by predicate."""
    query = """SELECT predicate, json_group_array(resource) FROM mentions
        WHERE target = ? GROUP BY predicate"""
    return {Iri(long_form(row[0])): json.loads(row[1]) for row in db.execute(query, (path,))}


def linking_units(db: Database, path: ResourcePath) -> int:
    """How many units link to `path`, in whatever way."""
    query = "SELECT group_concat(resource) FROM mentions WHERE target = ?"
    ids = np.fromstring(db.execute(query, (path,)).fetchone()[0] or "", np.int64, sep=",")
    return len(np.unique(ids[columns(db)["unit"][ids]]))


def in_order_of_mention(db: Database, path: ResourcePath, wanted: Mask) -> list[int]:
    """The `wanted` ids: first the parts and objects of `path` by position, then as arranged."""
    rows = db.execute(_WITHIN, (path, *_LINKS_FROM_WITHIN))
    within = [*dict.fromkeys(id_ for (id_,) in rows if wanted[id_])]
    return [*within, *arrangement(db).arranged(wanted & ~columns(db).mask_of(within)).tolist()]


@once_a_state
def registers(db: Database) -> dict[str, list[int]]:
    """The ids of the `fonds`, `records`, `holders`, `agents`, `subjects` and `places`.

    The fonds and the single records are the holdings with no public unit above them.
    """
    table, arranged = columns(db), arrangement(db)
    is_root = table.holdings & (arranged.parents == NONE)
    single = [NONE, *(table.numbers.get(level, NONE) for level in ("file", "case", "item"))]
    is_single = np.isin(table["level"], single) & (arranged.child_counts == 0)
    holders = facet_table(db).counts("holder", table.holdings)
    masks = {
        "fonds": is_root & ~is_single,
        "records": is_root & is_single,
        "holders": table.mask_of(np.flatnonzero(holders)),
        **{name: np.zeros(len(table), bool) for name in _REGISTERED.values()},
    }
    for number in np.flatnonzero(np.bincount(table["class"][~table["unit"]])).tolist():
        if number and (name := register_of(table.names[number])):
            masks[name] |= table["class"] == number
    return {name: np.flatnonzero(mask).tolist() for name, mask in masks.items()}


@cache
def register_of(node_class: str) -> str | None:
    """The register that lists the resources of a class: agents, subjects or places."""
    if node_class in _REGISTERED:
        return _REGISTERED[node_class]
    above = ontology().values(term(f"fg:{node_class}"), term("rdfs:subClassOf"))
    found = (register_of(upper[:-1].rpartition("#")[2]) for upper in above)
    return next(filter(None, found), None)
