"""Every agent that a store knows, for stewards: the withheld ones too."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from fondsgraph.model.errors import FondsgraphError, NotFoundError
from fondsgraph.model.notes import Note
from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import ResourcePath, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.agents.statements import AgentDescription, unpacked
from fondsgraph.store.agents.who_is_who import is_owned
from fondsgraph.store.catalogue.database import Database, base_iri

_UNKNOWN = N_("The store knows no agent “%(agent)s”.")
_SEVERAL = N_("%(count)s agents are called “%(agent)s”. Give the address of one.")
_LISTED = """
    SELECT path, is_named, is_described, label NOT NULL, documents
    FROM directory_order JOIN directory USING (path)
    WHERE language = ? AND NOT EXISTS (SELECT 1 FROM json_each(?) WHERE NOT instr(words, value))
    ORDER BY key, directory_order.path
"""
_AT = """
    SELECT members, label FROM json_each(?) AS given
    CROSS JOIN directory ON directory.path = given.value ORDER BY given.key
"""
_NOT_DESCRIBED = AgentDescription()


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


class Facts(NamedTuple):
    """What one or more sources say of an agent. The fields are as in Agent."""

    name: str
    names: Sequence[str]
    kind: str
    beginning: str
    end: str
    links: Sequence[str]
    codes: Sequence[str] = ()
    documents: Sequence[str] = ()


_NO_FACTS = Facts("", (), "", "", "", ())


class Member(NamedTuple):
    """One of the agents that are merged, as the directory stores it. `entered` is packed."""

    path: ResourcePath
    facts: Facts
    is_public: bool
    entered: str | None


class Listed(NamedTuple):
    """What a list counts and filters an agent by, together with those merged into it."""

    path: ResourcePath
    is_named: bool
    is_described: bool
    is_public: bool


class Directory:
    """The agents as a connection sees them. `directory_tables` writes what it reads.

    With `accepts`, it has only the agents that this allows by the names of their documents.
    """

    def __init__(
        self, db: Database, accepts: Callable[[Iterable[str]], bool] | None = None
    ) -> None:
        self._db = db
        self._accepts = accepts
        self._minter = Minter(base_iri(db))

    def listed(self, words: str, lang: str) -> list[Listed]:
        """The agents with all these words in a name, an IRI or a link, in a language's order."""
        rows = self._db.execute(_LISTED, (lang, json.dumps(fold(words).split())))
        return [Listed(*row[:-1]) for row in rows if self._has(row[-1])]

    def matching(self, words: str, lang: str) -> list[Agent]:
        """As `listed`, with all that is said of each."""
        return self.agents(each.path for each in self.listed(words, lang))

    def agents(self, heads: Iterable[ResourcePath]) -> list[Agent]:
        """The agents at paths that `listed` or `signs` gave, with those merged into them."""
        rows = self._db.execute(_AT, (json.dumps([*heads]),))
        return [whole_agent(_members(members), label, self._minter) for members, label in rows]

    def signs(self) -> dict[ResourcePath, str]:
        """The digests of the signs by which each agent may have a twin."""
        rows = self._db.execute("SELECT path, signs, documents FROM directory")
        return {path: signs for path, signs, documents in rows if self._has(documents)}

    def head(self, path: str) -> ResourcePath | None:
        """The path that the agent at this very path is listed under, if there is one."""
        query = """SELECT head, documents FROM directory_heads own
            JOIN directory ON directory.path = head WHERE own.path = ?"""
        # SQLite takes no lone surrogate, and no path has one.
        row = self._db.execute(query, (path,)).fetchone() if path.isprintable() else None
        return row[0] if row and self._has(row[1]) else None

    def at(self, path: str) -> Agent | None:
        """One agent by itself, if there is one at this very path."""
        if (head := self.head(path)) is None:
            return None
        members = _members(self._db.execute(_AT, (json.dumps([head]),)).fetchone()[0])
        return next(_single(each, self._minter) for each in members if each.path == path)

    def single(self, given: str) -> Agent:
        """One agent by itself, by its IRI, path or name. Raises FondsgraphError."""
        for path in self._minter.paths_in(given):
            if agent := self.at(path):
                return agent
        named = self._by_name.get(given.strip().casefold(), [])
        if len(named) > 1:
            raise FondsgraphError(Note(_SEVERAL, {"count": len(named), "agent": given}))
        if not named or not (agent := self.at(named[0])):
            raise NotFoundError(Note(_UNKNOWN, {"agent": given}))
        return agent

    def whole(self, given: str) -> Agent:
        """As `single`, but together with all that it is merged with."""
        return self.agents(filter(None, [self.head(self.single(given).path)]))[0]

    def _has(self, documents: str) -> bool:
        if self._accepts is None:
            return True
        names = json.loads(documents)
        return bool(names) and self._accepts(names)

    @cached_property
    def _by_name(self) -> dict[str, list[ResourcePath]]:
        found: dict[str, list[ResourcePath]] = {}
        for agent in self.matching("", "en"):
            for name in {name.casefold() for name in (agent.name, *agent.names)}:
                found.setdefault(name, []).append(agent.path)
        return found


def joined(path: ResourcePath, parts: Sequence[Facts]) -> Facts:
    """All that several sources say of an agent. Where they differ, the first counts."""
    # A real name is preferred to a made-up label such as "holder 1234".
    name = _first(part.name for part in sorted(parts, key=lambda part: not any(part.names)))
    _, names, kinds, beginnings, ends, *lists = zip(*parts, _NO_FACTS, strict=True)
    once = _first(kinds), _first(beginnings), _first(ends)
    return Facts(name or path, _all(names), *once, *map(_all, lists))


def whole_agent(members: Sequence[Member], label: str | None, minter: Minter) -> Agent:
    """The first of these with the others merged into it. Only a public one has a `label`."""
    (path, facts, _, entered), *others = members
    facts = joined(path, [each.facts for each in members]) if others else facts
    facts = facts._replace(name=label) if label else facts
    agent = _single(Member(path, facts, label is not None, entered), minter)
    return replace(agent, merged=tuple(_single(e, minter) for e in others)) if others else agent


def _members(stored: str) -> list[Member]:
    return [Member(path, Facts(*facts), *rest) for path, facts, *rest in json.loads(stored)]


def _single(member: Member, minter: Minter) -> Agent:
    facts = member.facts
    return Agent(
        iri=plain(minter.at(member.path)),
        path=member.path,
        name=facts.name,
        names=tuple(facts.names),
        kind=facts.kind,
        beginning=facts.beginning,
        end=facts.end,
        links=tuple(facts.links),
        codes=tuple(facts.codes),
        public=member.is_public,
        documents=tuple(facts.documents),
        entered=unpacked(member.entered) if member.entered else _NOT_DESCRIBED,
    )


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")


def _all(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, chain.from_iterable(groups))))
