"""Keeps the IRIs of agents, places and terms working when a migration re-reads their files."""

from collections.abc import Iterator

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.languages import LANGUAGE, shared_language
from fondsgraph.store.agents.mentions import add_aliases
from fondsgraph.store.agents.who_is_who import Agents, Paths
from fondsgraph.store.catalogue.database import Database

_IS_REFERRED_TO = """
    SELECT 1 FROM agent_statements WHERE ?1 IN (path, other)
    UNION ALL SELECT 1 FROM document_holders WHERE holder = ?1
"""
_AGENTS = ("agent/", "place/")


class SharedPaths:
    """Collects, revision by revision, the new path of each shared resource."""

    def __init__(self, db: Database, minter: Minter) -> None:
        self._db = db
        self._minter = minter
        self._earlier = Agents(db).lasting
        self._successors: Paths = {}
        self._still_read: set[ResourcePath] = set()

    def compare(self, old: Graph, new: Graph) -> None:
        """Note the paths that differ between a revision's old and re-read graphs.

        The records must have the same IRIs in both graphs.
        """
        minter = self._minter
        found = dict(_renamed_agents(old, new, minter))
        for was, now in (*found.items(), *_in_the_same_place(old, new, found, minter)):
            self._successors.setdefault(self._earlier(minter.path_of(was)), minter.path_of(now))
        still_read = (each for each in _shared(new, minter) if each not in found)
        self._still_read.update(self._earlier(minter.path_of(each)) for each in still_read)

    def add_aliases(self) -> None:
        """Store the aliases.

        An agent keeps its first published IRI, and its other IRIs redirect.
        """
        db, aliases = self._db, Paths()

        def was_published(path: ResourcePath) -> bool:
            return bool(db.execute("SELECT 1 FROM resources WHERE path = ?", (path,)).fetchone())

        for old, new in self._successors.items():
            if old in self._still_read:
                continue
            if was_published(old):
                is_kept = old.startswith(_AGENTS) and new not in aliases and not was_published(new)
                aliases |= {new: old} if is_kept else {old: new}
            elif old.startswith(_AGENTS) and db.execute(_IS_REFERRED_TO, (old,)).fetchone():
                aliases[old] = new
        add_aliases(db, aliases)
        _move_links(db, Agents(db))


def _shared(graph: Graph, minter: Minter) -> list[Iri]:
    kinds = minter.shared_prefixes()
    return [subject for subject in graph.nodes if subject.startswith(kinds) and "#" not in subject]


def _in_the_same_place(
    old: Graph, new: Graph, found: dict[Iri, Iri], minter: Minter
) -> Iterator[tuple[Iri, Iri]]:
    """Pair each vanished resource with a new one of its kind in the same field of a subject."""

    def by_field(graph: Graph, values: set[Iri]) -> dict[tuple[Iri, Iri, str], list[Iri]]:
        fields: dict[tuple[Iri, Iri, str], list[Iri]] = {}
        for subject, predicate, value in graph if values else ():
            if value in values:
                kind = minter.path_of(Iri(value)).partition("/")[0]
                fields.setdefault((found.get(subject, subject), predicate, kind), []).append(
                    Iri(value)
                )
        return fields

    before, after = {*_shared(old, minter)}, {*_shared(new, minter)}
    gone = by_field(old, before - after - found.keys())
    came = by_field(new, after - before - {*found.values()}) if gone else {}
    for field, values in gone.items():
        if len(values) == 1 and field in came:
            yield values[0], came[field][0]


def _agents(graph: Graph, minter: Minter) -> list[Iri]:
    kinds = tuple(minter.prefix + kind for kind in _AGENTS)
    return [subject for subject in graph.nodes if subject.startswith(kinds)]


def _renamed_agents(old: Graph, new: Graph, minter: Minter) -> Iterator[tuple[Iri, Iri]]:
    """Each agent, place and language of a revision that is now read under another IRI."""

    def signs(graph: Graph, agent: Iri, name: str) -> list[tuple[object, ...]]:
        kinds, number = graph.values(agent, v.TYPE)[-1:], graph.value(agent, v.IDENTIFIER)
        facts = (*kinds, number, name)
        return [(agent in holders[graph], *facts), facts, *[(number, name)] * bool(number)]

    holders = {graph: graph.inverse(v.HOLDER) for graph in (old, new)}
    by_sign = {
        sign: agent
        for agent in reversed(_agents(new, minter))
        for name in [*map(plain, new.values(agent, v.NAME))] or [""]
        for sign in signs(new, agent, name)
    }
    for agent in _agents(old, minter):
        # Re-reading strips a heading's subdivisions, so the new name may be a prefix of the old.
        name = old.text(agent, v.NAME) or ""
        starts = (name[:length] for length in range(len(name), -1, -1))
        found = (by_sign.get(sign) for start in starts for sign in signs(old, agent, start))
        if agent not in new.nodes and (successor := next(filter(None, found), None)):
            yield agent, successor
    for language in old.subjects(v.TYPE, LANGUAGE):
        if language.startswith(f"{minter.prefix}term/language/"):
            shared = shared_language(old.only([language]), language, minter)
            if shared and shared != language:
                yield language, shared


def _move_links(db: Database, agents: Agents) -> None:
    """Rewrite the stewards' same-agent links to use each agent's lasting path."""
    pairs = db.execute("SELECT one, other, shown FROM same_agents").fetchall()
    db.execute("DELETE FROM same_agents")
    for *pair, shown in pairs:
        if len(moved := sorted({*map(agents.lasting, pair)})) == 2:
            db.execute("INSERT OR IGNORE INTO same_agents VALUES (?, ?, ?)", (*moved, shown))
