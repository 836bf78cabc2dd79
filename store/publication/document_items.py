"""Dates each public document as a whole, for another fondsgraph that harvests it.

Such an item says of a shared resource only what its own document does, and what stewards have
entered. With the whole union in it, what one document withdraws would live on in the others, and
between two servers that harvest each other it would never go.
"""

import json
from collections.abc import Iterable
from functools import cache, cached_property
from hashlib import blake2b

from fondsgraph.model.graph import Graph, add_values
from fondsgraph.model.terms import ResourcePath, typed
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.profile import add_labels
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.statements import AgentDescription
from fondsgraph.store.agents.who_is_who import Agents, is_owned
from fondsgraph.store.catalogue import relayed
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.publication.additions import described
from fondsgraph.store.publication.shared_parts import triples_in

Entered = tuple[list[AgentDescription], list[ResourcePath]]

_PARTS = """
    SELECT path, triples, label FROM shared_parts JOIN resources USING (path)
    WHERE shared_parts.document = ? ORDER BY path
"""
_DESCRIBING = """
    SELECT DISTINCT document FROM shared_parts WHERE path IN (SELECT value FROM json_each(?))
"""
_ITEM = """
    SELECT resources.id, status, d.format, p.turtle, i.digest FROM documents d
    JOIN resources ON path = 'document/' || d.name
    LEFT JOIN publications p ON p.document = d.id
    LEFT JOIN document_items i ON i.resource = resources.id
    WHERE d.id = ?
"""


def revision_with_xml(db: Database, document: int, format_name: str) -> int | None:
    """The public revision, if the public may have it as the XML of its own format."""
    query = "SELECT revision FROM publications WHERE document = ? AND withheld = '{}'"
    row = db.execute(query, (document,)).fetchone() if format_named(format_name).has_own_xml else ()
    return row[0] if row and not relayed.lacks_xml(db, row[0]) else None


def shared_graph(db: Database, document: int, minter: Minter) -> Graph:
    """What an item says of shared resources.

    The first document gives a resource its label, and a harvester has them in another order. So a
    resource is marked where this document would give it another label.
    """
    rows = [row for row in db.execute(_PARTS, (document,)) if not is_owned(row["path"])]
    graph, agents = Graph(triples_in("".join(row["triples"] for row in rows))), Agents(db)
    for path, _, label in rows:
        if (subject := minter.at(path)) not in graph.nodes:
            continue
        if path.startswith("agent/"):
            descriptions, former = _entered(db, agents, path)
            node = graph.nodes[subject] = described(graph.nodes[subject], descriptions, False)
            add_values(node, v.SAME_AS, map(minter.at, former))
        graph.nodes[subject].pop(v.LABELLED_ELSEWHERE, None)  # an earlier server's word
        alone = Graph(graph.only([subject]))
        add_labels(alone, [subject])
        if label_of(alone, subject) != label:
            graph.add(subject, v.LABELLED_ELSEWHERE, typed("true", "boolean"))
    return graph


def _entered(db: Database, agents: Agents, path: ResourcePath) -> Entered:
    return statements.descriptions_of(db, agents.published_as(path)), agents.former(path)


class DocumentItems:
    """Follows one change. The publisher adds to the `documents` and the shared `paths`."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self.documents: set[int] = set()
        self.paths: set[ResourcePath] = set()

    def update(self) -> bool:
        """Mark the items that differ, once the resources are listed. True if any does."""
        db, digests = self._db, _Digests(self._db)
        describing = db.execute(_DESCRIBING, (json.dumps([*self.paths]),))
        altered = []
        for document in sorted(self.documents.union(row[0] for row in describing)):
            if row := db.execute(_ITEM, (document,)).fetchone():
                resource, status, format_name, turtle, before = row
                digest = digests.of(document, format_name, turtle) if status == "public" else None
                if digest != before:
                    altered.append((resource, digest))
        db.executemany("REPLACE INTO document_items VALUES (?, '', ?)", altered)
        return bool(altered)


class _Digests:
    """Digests all that goes into an item, without putting the item together."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._agents = Agents(db)
        self._entered = cache(lambda path: repr(_entered(db, self._agents, path)))

    @cached_property
    def _with_entries(self) -> set[ResourcePath]:
        joined = self._db.execute("SELECT published FROM agents WHERE published != path")
        named: Iterable[ResourcePath] = map(self._agents.published, statements.paths(self._db))
        return {*(row[0] for row in joined), *named}

    def of(self, document: int, format_name: str, turtle: bytes) -> bytes:
        texts = [str(revision_with_xml(self._db, document, format_name))]
        for path, triples, label in self._db.execute(_PARTS, (document,)):
            texts += triples, label or ""
            if path in self._with_entries and (entered := self._entered(path)) != repr(([], [])):
                texts.append(entered)
        digest = blake2b(turtle, digest_size=12)
        digest.update("\n".join(texts).encode())
        return digest.digest()
