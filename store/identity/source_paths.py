"""Knows the records of another fondsgraph by their paths there, so that nothing is matched.

A record gets the same path here if that is free, and keeps it whatever the source corrects or
moves. A path that a document only links to is reserved, as its record may come later.
"""

import json
from collections.abc import Collection, Iterable

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath, is_iri
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import all_formats
from fondsgraph.store.catalogue import relayed
from fondsgraph.store.catalogue.revisions import Renaming
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.lineage import Lineage, trace
from fondsgraph.store.identity.verdicts import Decision

_RECORDS = tuple(f"{each.name}/" for each in all_formats())
_AGENTS_OF_RECORDS = tuple(
    iris.agent_of(ResourcePath(path))
    for each in all_formats()
    for path in each.iri_patterns.authority_records
)
_REGISTERED = """
    SELECT records.path, provider, clue, document FROM json_each(?)
    JOIN records ON records.path = value
    JOIN revisions r ON r.id = records.revision JOIN documents d ON d.id = r.document
"""


def linked_in(graph: Graph, minter: Minter) -> list[ResourcePath]:
    """The paths that a graph links to and does not describe, and the agents that it describes."""
    values = {o for node in graph.nodes.values() for each in node.values() for o in each}
    links = {iris.whole(o) for o in values if o.startswith(minter.prefix) and is_iri(o)}
    agents = {s for s in graph.nodes if s.startswith(f"{minter.prefix}agent/") and "#" not in s}
    return sorted(map(minter.path_of, links - graph.nodes.keys() | agents))


class SourcePaths:
    """The paths of one provider's records: at the source, and in this store."""

    def __init__(self, holdings: Holdings) -> None:
        assert holdings.provider is not None
        self._db = holdings.db
        self._holdings = holdings
        self._provider = holdings.provider

    def trace(
        self, new: RevisionRecords, decision: Decision, linked: Collection[ResourcePath]
    ) -> tuple[Lineage, Renaming]:
        """Where a document's records come from, and its renaming, that of the `linked` included."""
        db, old, own = self._db, decision.corrects, [e.path for e in new.listed.entries]
        of_agents = {
            path: ResourcePath(path.removeprefix("agent/"))
            for path in linked
            if path.startswith(_AGENTS_OF_RECORDS)
        }
        targets = [*(path for path in linked if path.startswith(_RECORDS)), *of_agents.values()]
        paths = self._known([*own, *targets])
        if old and not relayed.is_relayed(db, old.revision):
            # The document was here before the provider, so its records are matched this once.
            matched = trace(self._holdings, new, decision, paths).paths
            paths |= self._claim({p: was for p, was in matched.items() if p not in paths})
        clues = dict.fromkeys(targets) | {entry.path: entry.clue for entry in new.listed.entries}
        paths |= self._allot({path: clue for path, clue in clues.items() if path not in paths})

        registered = register.latest_revisions(db, (paths[path] for path in own))
        lineage = Lineage(paths={path: paths[path] for path in own if paths[path] in registered})
        if old:
            by_path = old.by_path
            pairs = ((record, by_path.get(paths[record.path])) for record in new.records)
            lineage.matches = {record: was for record, was in pairs if was}
            lacking = by_path.keys() - lineage.paths.values()
            latest = register.latest_revisions(db, lacking)
            lineage.gone = [r for r in old.records if latest.get(r.path) == old.revision]
        paths |= {agent: iris.agent_of(paths[record]) for agent, record in of_agents.items()}
        paths = relayed.known_paths(db, self._provider, linked) | paths
        return lineage, {path: now for path, now in paths.items() if now != path}

    def last_in(self, new: RevisionRecords, documents: Collection[int]) -> list[ResourcePath]:
        """The records of an incoming document that were last described in one of these."""
        known = self._known(entry.path for entry in new.listed.entries) if documents else {}
        rows = self._db.execute(_REGISTERED, (json.dumps([*known.values()]),))
        return [row["path"] for row in rows if row["document"] in documents]

    def _known(self, sources: Iterable[ResourcePath]) -> Renaming:
        """Leaves out a record whose document a steward has given to someone else."""
        known = relayed.known_paths(self._db, self._provider, sources)
        rows = self._db.execute(_REGISTERED, (json.dumps([*known.values()]),))
        lost = {row["path"] for row in rows if row["provider"] != self._provider}
        return {source: path for source, path in known.items() if path not in lost}

    def _claim(self, wanted: Renaming) -> Renaming:
        """Note those of the pairs whose path here no other path of the source has."""
        taken = relayed.reserved(self._db, wanted.values())
        granted = {source: path for source, path in wanted.items() if path not in taken}
        relayed.note_paths(self._db, self._provider, granted)
        return granted

    def _allot(self, clues: dict[ResourcePath, int | None]) -> Renaming:
        """A path for each of these. A record that was given to the provider keeps its own."""
        db, minter = self._db, self._holdings.minter
        taken = {
            row["path"]
            for row in db.execute(_REGISTERED, (json.dumps([*clues]),))
            if row["provider"] != self._provider or clues[row["path"]] not in (None, row["clue"])
        }
        paths = self._claim({path: path for path in clues if path not in taken})
        for source in [path for path in clues if path not in paths]:
            stem, number = iris.stem(minter.at(source)), 1
            while source not in paths:
                number += 1
                path = minter.path_of(iris.namesake(stem, number))
                if not register.find(db, path):
                    paths |= self._claim({source: path})
        return paths
