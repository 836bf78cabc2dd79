"""Lists units as their archives have arranged them, whatever the order of import."""

import json
from collections.abc import Sequence

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.order import in_archival_order
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.resources import once_a_state

_CHILDREN = "SELECT id, position FROM resources WHERE parent = ? ORDER BY position"
_FAMILIES = """
    SELECT json_group_array(json_array(upper.id, json(ids), json(positions))) FROM (
        SELECT parent AS path, json_group_array(id) AS ids, json_group_array(position) AS positions
        FROM resources WHERE parent NOT NULL GROUP BY parent
    ) JOIN resources AS upper USING (path) WHERE status = 'public'
"""
_CODES = """
    SELECT resources.id, coalesce(identifier, resources.path)
    FROM json_each(?) JOIN resources ON resources.id = value
"""


def child_ids(db: Database, path: ResourcePath) -> list[int]:
    """The units directly below one: by their positions, else by their codes."""
    rows = db.execute(_CHILDREN, (path,)).fetchall()
    return _arranged(db, [row[0] for row in rows], [row[1] for row in rows])


@once_a_state
def unit_ranks(db: Database) -> list[int]:
    """By id, the place of each resource in one list where units follow the unit above them."""
    below = {
        upper: _arranged(db, ids, positions)
        for upper, ids, positions in json.loads(db.execute(_FAMILIES).fetchone()[0])
    }
    size = len(facet_table(db).label_lengths)
    lower = {id_ for ids in below.values() for id_ in ids}
    # Those in a cycle are reached from no top, and stay at the end.
    ranks, rank = [size] * size, 0
    pending = [id_ for id_ in reversed(range(size)) if id_ not in lower]
    while pending:
        id_ = pending.pop()
        ranks[id_], rank = rank, rank + 1
        if id_ in below:
            pending += reversed(below[id_])
    return ranks


@once_a_state
def arranged_holdings(db: Database) -> list[int]:
    """The ids of all units that are holdings, each after the unit above it."""
    return sorted(facet_table(db).units, key=unit_ranks(db).__getitem__)


def _arranged(db: Database, ids: Sequence[int], positions: Sequence[int | None]) -> list[int]:
    codes: dict[int, str] = {}

    def code_of(id_: int) -> str:
        if not codes:  # only a tie needs them
            codes.update(db.execute(_CODES, (json.dumps(ids),)).fetchall())
        return codes[id_]

    return in_archival_order(ids, positions, code_of)
