"""Which agents and places are one, and under which path the store publishes them."""

import json
from collections.abc import Iterable, Mapping
from functools import cached_property, partial

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.agents import agent_statements
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import renamed

Paths = dict[ResourcePath, ResourcePath]

_IS_NAMED = """EXISTS (
    SELECT 1 FROM agent_mentions m JOIN revisions r ON r.id = m.revision
    JOIN documents d ON d.id = r.document AND r.id IN (d.current_revision, d.public_revision)
    WHERE m.path = {} AND NOT d.removed
)"""
_MATCHES = """
    SELECT DISTINCT seeker.path, answer.path, seeker.with_headings, seeker.key GLOB 'named *'
    FROM (SELECT DISTINCT key, path FROM agent_keys WHERE answers = 1) AS answer
    CROSS JOIN agent_keys AS seeker ON seeker.answers = 0 AND seeker.key = answer.key
"""


class Aliases:
    """The stored aliases, with those that the agent keys of the public documents give just now.

    An agent whose keys lead to several others stays itself, and so does one that a steward has
    parted from its match.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        rows = db.execute("SELECT path, present, with_headings FROM aliases").fetchall()
        self._renamed = {_tail(row[0]): _tail(row[1]) for row in rows if row[2]}
        self._lasting: Paths = {row[0]: row[1] for row in rows if not row[2]}
        parted = {frozenset(map(self.lasting, p)) for p in agent_statements.pairs(db, "parted")}
        successors = db.execute("SELECT path, successor FROM successors WHERE in_force").fetchall()
        stored = self._lasting | {a: b for a, b in successors if frozenset((a, b)) not in parted}
        self._stored = stored
        found = db.execute(_MATCHES).fetchall()
        # A number that files give to several agents finds its record only together with the name.
        disputed = {row[0].partition("@")[0] for row in found if "@" in row[0]}
        matches = [
            (self._respelt(seeker), self._respelt(answer), with_headings)
            for seeker, answer, with_headings, has_name in found
            if has_name or seeker.partition("@")[0] not in disputed
        ]
        if parted:
            matches = [m for m in matches if frozenset(map(self.lasting, m[:2])) not in parted]
        self._holders = _unambiguous((_tail(row[0]), _tail(row[1])) for row in matches if row[2])
        pairs = [(row[0], row[1]) for row in matches]
        if self._holders:
            pairs += [(path, self._under_its_holder(path)) for path in stored]
        self._next = stored | _unambiguous((_end(stored, a), _end(stored, b)) for a, b in pairs)

    def present(self, path: ResourcePath) -> ResourcePath:
        """The path that a resource is published under."""
        path = self._respelt(path)
        return _end(self._next, path if path in self._next else self._under_its_holder(path))

    def kept(self, path: ResourcePath) -> ResourcePath:
        """The path that a resource has while no key matches it."""
        return _end(self._stored, self._respelt(path))

    def lasting(self, path: ResourcePath) -> ResourcePath:
        """The same without any successor. It never changes, so rights go by it."""
        return _end(self._lasting, self._respelt(path))

    def is_renamed(self, holder: ResourcePath) -> bool:
        """Whether a later name of a holder is published under this one."""
        return _tail(holder) in self._renamed.values()

    def matches_ended_since(self, before: "Aliases") -> Paths:
        """Each path that agents were published under, with the one that they have now."""
        query = (
            "SELECT DISTINCT path FROM agent_mentions WHERE path > ?1 || '/' AND path < ?1 || '0'"
        )
        headings = (
            row[0]
            for holder, _ in before._holders.items() - self._holders.items()
            for kind in ("agent", "place")
            for row in self._db.execute(query, (f"{kind}/{holder}",))
        )
        paths = [*before._next, *headings]
        return _unambiguous((before.present(path), self.present(path)) for path in paths)

    def leading_to(self, path: ResourcePath) -> list[ResourcePath]:
        """The other paths that are published under this one."""
        return self._by_present.get(path, [])

    def among(self, paths: Iterable[ResourcePath]) -> Paths:
        """The present path of each of these that has another."""
        found = ((path, self.present(path)) for path in paths if self._next or self._renamed)
        return {path: present for path, present in found if present != path}

    def applied_to(self, graph: Graph, minter: Minter) -> Graph:
        """A revision's graph with its agents and places under their present IRIs."""
        shared = minter.shared_prefixes()
        moved = self.among(minter.path_of(s) for s in graph.nodes if s.startswith(shared))
        return graph.renamed(partial(renamed, renaming=moved, minter=minter)) if moved else graph

    def former(self, path: ResourcePath) -> list[ResourcePath]:
        """The other paths that a resource has been public under.

        One that only leads to a successor is left out, as it may show what is withheld by now.
        """
        query = "SELECT path FROM resources WHERE path IN (SELECT value FROM json_each(?))"
        others = [each for each in self.leading_to(path) if self.kept(each) == self.lasting(each)]
        return (
            sorted(r[0] for r in self._db.execute(query, (json.dumps(others),))) if others else []
        )

    def documents_changed_since(self, before: "Aliases") -> set[int]:
        """The documents with an agent that is matched otherwise now."""
        paths = {*before._next, *self._next, *(ResourcePath(f"agent/{h}") for h in self._renamed)}
        changed = [path for path in paths if before.present(path) != self.present(path)]
        query = "SELECT document FROM agent_keys WHERE path IN (SELECT value FROM json_each(?))"
        return {row[0] for row in self._db.execute(query, (json.dumps(changed),))}

    @cached_property
    def _by_present(self) -> dict[ResourcePath, list[ResourcePath]]:
        found: dict[ResourcePath, list[ResourcePath]] = {}
        for path, present in self.among(self._next).items():
            found.setdefault(present, []).append(path)
        return found

    def _respelt(self, path: ResourcePath) -> ResourcePath:
        """A renamed holder, or a heading below it, under the holder's first name."""
        if not self._renamed:
            return path
        kind, _, tail = path.partition("/")
        for holder in map(ResourcePath, (tail, tail.rpartition("/")[0])):
            if holder in self._renamed:
                return ResourcePath(f"{kind}/{_end(self._renamed, holder)}{tail[len(holder) :]}")
        return path

    def _under_its_holder(self, path: ResourcePath) -> ResourcePath:
        above, _, own = _tail(path).rpartition("/")
        holder = self._holders.get(ResourcePath(above))
        return ResourcePath(f"{path.partition('/')[0]}/{holder}/{own}") if holder else path


def add_aliases(
    db: Database, aliases: Mapping[ResourcePath, ResourcePath], with_headings: bool = False
) -> None:
    """Store the present path of each of some paths, and perhaps of all that lie below them."""
    rows = ((path, present, with_headings) for path, present in aliases.items())
    db.executemany("REPLACE INTO aliases VALUES (?, ?, ?)", rows)


def add_successors(db: Database, successors: Mapping[ResourcePath, ResourcePath]) -> None:
    """Store where each of some paths leads whenever no document names it."""
    query = """INSERT INTO successors VALUES (?1, ?2, 0)
        ON CONFLICT (path) DO UPDATE SET successor = ?2"""
    db.executemany(query, successors.items())


def is_named(db: Database, path: ResourcePath) -> bool:
    """Whether the latest or the public revision of any document has this lasting path."""
    return bool(db.execute(f"SELECT {_IS_NAMED.format('?')}", (path,)).fetchone()[0])


def settle_successors(db: Database) -> list[ResourcePath]:
    """Note which successors are in force. Gives the paths for which that has changed."""
    query = f"SELECT path FROM successors WHERE in_force = {_IS_NAMED.format('successors.path')}"
    changed = db.execute(query).fetchall()
    db.executemany("UPDATE successors SET in_force = NOT in_force WHERE path = ?", changed)
    return [path for (path,) in changed]


def _tail(path: ResourcePath) -> ResourcePath:
    """Without its kind, as a holder has both agents and places below it."""
    return ResourcePath(path.partition("/")[2])


def _unambiguous(pairs: Iterable[tuple[ResourcePath, ResourcePath]]) -> Paths:
    """Where each path leads, if all that it is paired with are one."""
    found: dict[ResourcePath, set[ResourcePath]] = {}
    for path, other in pairs:
        if other != path:
            found.setdefault(path, set()).add(other)
    plain = {path: min(others) for path, others in found.items() if len(others) == 1}
    ends = {path: {_end(plain, other) for other in others} for path, others in found.items()}
    return {path: others.pop() for path, others in ends.items() if len(others) == 1}


def _end(steps: Paths, path: ResourcePath) -> ResourcePath:
    """Where the steps lead. All paths of a cycle end at the least of them."""
    passed: list[ResourcePath] = []
    while path in steps and path not in passed:
        passed.append(path)
        path = steps[path]
    return min(passed[passed.index(path) :]) if path in passed else path
