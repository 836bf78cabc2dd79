"""Every agent that a store knows, for stewards: the withheld ones too."""

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from threading import Lock

from fondsgraph.model.collation import collation_keys
from fondsgraph.model.errors import FondsgraphError, NotFoundError
from fondsgraph.model.notes import Note
from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import ResourcePath, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.turtle import blocks_under
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.statements import KINDS, AgentDescription
from fondsgraph.store.agents.who_is_who import Agents, is_owned
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.compression import graph_of
from fondsgraph.store.catalogue.database import Database, base_iri, current_state

_UNKNOWN = N_("The store knows no agent “%(agent)s”.")
_SEVERAL = N_("%(count)s agents are called “%(agent)s”. Give the address of one.")
_REVISIONS = """
    SELECT d.name, r.id FROM documents d
    JOIN revisions r ON r.id IN (d.current_revision, d.public_revision)
    WHERE NOT removed AND held IS NULL ORDER BY d.id, r.id DESC
"""
_PUBLIC = """
    SELECT path, label FROM resources
    WHERE path >= ?1 AND path < ?1 || char(1114111) AND status = 'public'
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Agent:
    """A person, a family or a corporate body, with all that is said of it, withheld or not.

    `name` is the one that pages show. `entered` is what a steward has entered under this IRI, and
    `merged` are the agents that are one with it, by a steward's word or by an authority number.
    """

    iri: str
    path: ResourcePath
    name: str
    names: tuple[str, ...] = ()
    kind: str = ""
    beginning: str = ""
    end: str = ""
    links: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    public: bool = False
    documents: tuple[str, ...] = ()
    entered: AgentDescription = field(default_factory=AgentDescription)
    merged: tuple["Agent", ...] = ()

    @property
    def is_record(self) -> bool:
        """Whether it is a record of one document, and so keeps its IRI in any merger."""
        return is_owned(self.path)


Remembered = dict[tuple[str, int], list[Agent]]
"""The agents of each revision, by the base IRI and its id. A revision never changes."""


class Directory:
    """The agents of one state of a store. It holds no connection, so it can be kept."""

    def __init__(self, db: Database, remembered: Remembered) -> None:
        self._minter = Minter(base_iri(db))
        agents, entered = Agents(db), statements.descriptions(db)
        stated: dict[ResourcePath, list[Agent]] = {path: [] for path in entered}
        for name, revision in db.execute(_REVISIONS).fetchall():
            for agent in _recalled(db, remembered, revision, name, self._minter):
                stated.setdefault(agents.kept(agent.path), []).append(agent)
        for pair in statements.pairs(db, "merged"):
            stated |= {path: [] for path in pair if path not in stated}
        stated |= {head: [] for head in map(agents.head, stated) if head not in stated}
        public = {
            agents.kept(row[0]) for row in db.execute("SELECT DISTINCT path FROM public_agents")
        }
        labels = {
            row[0]: row[1] for start in agent_paths() for row in db.execute(_PUBLIC, (start,))
        }
        self._single: dict[ResourcePath, Agent] = {}
        groups: dict[ResourcePath, list[Agent]] = {}
        for path, parts in stated.items():
            own = entered.get(path, AgentDescription())
            agent = self._joined(path, [_as_agent(own), *parts])
            self._single[path] = replace(agent, entered=own, public=path in public)
            groups.setdefault(agents.head(path), []).append(self._single[path])
        self._heads = {each.path: head for head, group in groups.items() for each in group}
        self._whole = {head: self._group(head, group, labels) for head, group in groups.items()}

    @property
    def agents(self) -> Collection[Agent]:
        """Each agent once. Those that are merged into it are in `merged`."""
        return self._whole.values()

    def only_in(self, accepts: Callable[[Iterable[str]], bool]) -> "Directory":
        """A part of the directory. `accepts` decides on an agent by the names of its documents."""
        part = copy(self)
        part._whole = {
            head: agent
            for head, agent in self._whole.items()
            if agent.documents and accepts(agent.documents)
        }
        part._heads = {path: head for path, head in self._heads.items() if head in part._whole}
        part._single = {path: self._single[path] for path in part._heads}
        vars(part).pop("_by_name", None)
        return part

    def matching(self, words: str, lang: str) -> list[Agent]:
        """The agents with all these words in a name, an IRI or a link, in a language's order."""
        wanted = fold(words).split()

        def has_all(agent: Agent) -> bool:
            paths = (each.iri for each in (agent, *agent.merged))
            text = fold(" ".join((agent.name, *agent.names, *paths, *agent.links)))
            return all(word in text for word in wanted)

        found = [*filter(has_all, self.agents)] if wanted else self.agents
        keys = collation_keys((agent.name for agent in found), lang)
        return sorted(found, key=lambda agent: (keys[agent.name], agent.path))

    def single(self, given: str) -> Agent:
        """One agent by itself, by its IRI, path or name. Raises FondsgraphError."""
        for path in self._minter.paths_in(given):
            if path in self._single:
                return self._single[path]
        named = self._by_name.get(given.strip().casefold(), [])
        if len(named) > 1:
            raise FondsgraphError(Note(_SEVERAL, {"count": len(named), "agent": given}))
        if not named:
            raise NotFoundError(Note(_UNKNOWN, {"agent": given}))
        return self._single[named[0].path]

    def whole(self, given: str) -> Agent:
        """As `single`, but together with all that it is merged with."""
        return self._whole[self._heads[self.single(given).path]]

    def at(self, path: str) -> Agent | None:
        """One agent by itself, if there is one at this very path."""
        return self._single.get(ResourcePath(path))

    @cached_property
    def _by_name(self) -> dict[str, list[Agent]]:
        found: dict[str, list[Agent]] = {}
        for agent in self._whole.values():
            for name in {name.casefold() for name in (agent.name, *agent.names)}:
                found.setdefault(name, []).append(agent)
        return found

    def _group(self, head: ResourcePath, group: list[Agent], labels: dict[str, str]) -> Agent:
        first = self._single[head]
        others = tuple(each for each in group if each is not first)
        whole = self._joined(head, [first, *others]) if others else first
        name = labels.get(head) or whole.name
        return replace(
            whole, name=name, public=head in labels, entered=first.entered, merged=others
        )

    def _joined(self, path: ResourcePath, parts: Sequence[Agent]) -> Agent:
        # A real name is preferred to a made-up label such as "holder 1234".
        by_naming = sorted(parts, key=lambda part: not any(part.names))
        return Agent(
            iri=plain(self._minter.at(path)),
            path=path,
            name=_first(part.name for part in by_naming) or path,
            names=_all(part.names for part in parts),
            kind=_first(part.kind for part in parts),
            beginning=_first(part.beginning for part in parts),
            end=_first(part.end for part in parts),
            links=_all(part.links for part in parts),
            codes=_all(part.codes for part in parts),
            documents=_all(part.documents for part in parts),
        )


class Directories:
    """Caches the directory of one store until the store changes."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._remembered: Remembered = {}
        self._kept: tuple[object, Directory] | None = None

    def read_ahead(self, db: Database, goes_on: Callable[[], bool]) -> None:
        """Work towards `current` a revision at a time, for as long as `goes_on` says."""
        minter = Minter(base_iri(db))
        for name, revision in takewhile(lambda _: goes_on(), db.execute(_REVISIONS).fetchall()):
            _recalled(db, self._remembered, revision, name, minter)
        if goes_on():
            self.current(db)

    def current(self, db: Database) -> Directory:
        """The directory of the state that a connection sees, which must be a committed one."""
        state = events.latest_event(db), current_state(db)
        with self._lock:
            if self._kept is None or self._kept[0] != state:
                self._kept = state, Directory(db, self._remembered)
            return self._kept[1]


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")


def _all(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text for group in groups for text in group if text))


def _as_agent(entered: AgentDescription) -> Agent:
    return Agent(
        iri="",
        path=ResourcePath(""),
        name=entered.name,
        names=(entered.name, *entered.other_names),
        kind=entered.kind,
        beginning=entered.beginning,
        end=entered.end,
        links=entered.links,
    )


def _recalled(
    db: Database, remembered: Remembered, revision: int, document: str, minter: Minter
) -> list[Agent]:
    if (key := (minter.base, revision)) not in remembered:
        remembered[key] = _agents_in(db, revision, document, minter)
    return remembered[key]


def _agents_in(db: Database, revision: int, document: str, minter: Minter) -> list[Agent]:
    """Only the blocks of agents are parsed, as a finding aid may have thousands of units."""
    starts = (minter.prefix + start for start in agent_paths())
    graph = profile.with_relations(
        graph_of(blocks_under(revisions.turtle_of(db, revision), starts))
    )
    agents = []
    for subject in (subject for subject in graph.nodes if "#" not in subject):
        node, name = (
            graph.nodes[subject],
            graph.text(subject, v.PREFERRED_NAME) or label_of(graph, subject) or "",
        )
        kinds = (kind for kind, node_class in KINDS.items() if node_class in node.get(v.TYPE, ()))
        names, links, codes = (
            tuple(map(plain, node.get(predicate, ())))
            for predicate in (v.NAME, v.SAME_AS, v.term("fg:agencyCode"))
        )
        agent = Agent(
            iri=plain(subject),
            path=minter.path_of(subject),
            name=name,
            names=names,
            kind=_first(kinds),
            beginning=graph.text(subject, v.term("rico:beginningDate")) or "",
            end=graph.text(subject, v.term("rico:endDate")) or "",
            links=links,
            codes=codes,
            documents=(document,),
        )
        agents.append(agent)
    return agents
