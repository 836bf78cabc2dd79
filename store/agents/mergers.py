"""Under which path each agent is published, once stewards' mergers are added to the aliases.

A merger acts only among agents that are public in their own right. So neither the IRI of a withheld
agent nor what was entered for it gets out through one that it is merged with.
"""

import json
from collections.abc import Callable, Collection, Iterable
from functools import cached_property

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.agents import agent_statements
from fondsgraph.store.agents.agent_statements import AgentDescription, Pair
from fondsgraph.store.agents.aliases import Aliases, Paths
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.catalogue.revisions import renaming_of

_AMONG = "path IN (SELECT value FROM json_each(?))"


def is_owned(path: str) -> bool:
    """Whether an agent is a record of one document, which cannot give way to another agent."""
    return path.startswith(agent_paths()) and not path.startswith("agent/")


class Mergers:
    """The agents that are one just now, by the `aliases` and by stewards' word."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self.aliases = Aliases(db)
        self._stated = agent_statements.pairs(db, "merged")
        matched = self.aliases.present
        self._groups = _groups([(matched(one), matched(kept)) for one, kept in self._stated])
        public = self._public_among(self._groups)
        self._heads: Paths = {}
        for member, group in self._groups.items():
            self._heads[member] = next((each for each in group if each in public), group[0])
        self._moved = {
            member: head
            for member, head in self._heads.items()
            if member in public and member != head and not is_owned(member)
        }

    def present(self, path: ResourcePath) -> ResourcePath:
        """The path that a resource is published under."""
        matched = self.aliases.present(path)
        return self._moved.get(matched, matched)

    def among(self, paths: Iterable[ResourcePath]) -> Paths:
        """The present path of each of these that has another."""
        if not self._moved:
            return self.aliases.among(paths)
        return {path: present for path in paths if (present := self.present(path)) != path}

    def group(self, path: ResourcePath) -> list[ResourcePath]:
        """An agent and those that it is merged with, public or not. The one to keep is first."""
        matched = self.aliases.present(path)
        return self._groups.get(matched, [matched])

    def head(self, path: ResourcePath) -> ResourcePath:
        """The one of its group that stewards find an agent under: the first public one, if any."""
        matched = self.aliases.present(path)
        return matched if is_owned(matched) else self._heads.get(matched, matched)

    def former(self, path: ResourcePath) -> list[ResourcePath]:
        """The other paths that a resource has been public under."""
        merged = [member for member in self._groups.get(path, ()) if member in self._moved]
        if not merged or self.head(path) != path:
            return self.aliases.former(path)
        rows = self._db.execute(f"SELECT path FROM resources WHERE {_AMONG}", (json.dumps(merged),))
        matched = (old for member in (path, *merged) for old in self.aliases.former(member))
        return sorted({*(row[0] for row in rows), *matched})

    def documents_with_kept(self, path: ResourcePath) -> set[int]:
        """For the agent that a merger keeps, the documents that name it and not just the others."""
        if path not in self._groups:
            return set()
        own = json.dumps([path, *self.aliases.leading_to(path)])
        query = f"SELECT document FROM public_agents WHERE {_AMONG}"
        return {row[0] for row in self._db.execute(query, (own,))}

    def descriptions(self, path: ResourcePath) -> list[AgentDescription]:
        """What was entered for the agents that are published under a path, its own first."""
        return self._descriptions.get(path, [])

    def documents_changed_since(self, before: "Mergers") -> set[int]:
        """The public documents with an agent that has another path now."""
        changed = self.aliases.documents_changed_since(before.aliases)
        if self._moved != before._moved:
            paths = (row[0] for row in self._db.execute("SELECT DISTINCT path FROM public_agents"))
            moved = [path for path in paths if self.present(path) != before.present(path)]
            query = f"SELECT document FROM public_agents WHERE {_AMONG}"
            changed.update(row[0] for row in self._db.execute(query, (json.dumps(moved),)))
        return changed

    def left_behind(self) -> Paths:
        """The head of each merged agent that no document names any more, withheld or not."""
        idle = {member for member, head in self._heads.items() if member != head}
        idle -= self._moved.keys()
        query = "SELECT current_revision FROM documents WHERE current_revision NOT NULL"
        for (revision,) in self._db.execute(query).fetchall() if idle else ():
            renaming = renaming_of(self._db, revision)
            named = dependencies_of(self._db, revision).renamed(renaming).agents
            idle.difference_update(map(self.aliases.present, named))
        return {member: self._heads[member] for member in idle}

    @cached_property
    def _descriptions(self) -> dict[ResourcePath, list[AgentDescription]]:
        found: dict[ResourcePath, list[AgentDescription]] = {}
        for path, description in agent_statements.descriptions(self._db).items():
            entered = found.setdefault(present := self.present(path), [])
            entered.insert(0 if present == path else len(entered), description)
        return found

    def _public_among(self, paths: Collection[ResourcePath]) -> set[ResourcePath]:
        query = f"SELECT DISTINCT path FROM public_agents WHERE {_AMONG}"
        public = {row[0] for row in self._db.execute(query, (json.dumps([*paths]),))}
        if len(public) < len(paths):  # one may be public by an alias alone
            rows = self._db.execute("SELECT DISTINCT path FROM public_agents")
            public.update(self.aliases.present(row[0]) for row in rows)
        return public


def redirects(db: Database) -> Callable[[ResourcePath], ResourcePath]:
    """Where each path leads. The function outlasts the connection."""
    mergers = Mergers(db)
    left_behind = mergers.left_behind()
    return lambda path: left_behind.get(path) or mergers.present(path)


def _groups(pairs: list[Pair]) -> dict[ResourcePath, list[ResourcePath]]:
    """The group of each merged agent: a record first, then one that was merged into no other."""
    groups: dict[ResourcePath, list[ResourcePath]] = {}
    for pair in pairs:
        smaller, larger = sorted((groups.setdefault(path, [path]) for path in pair), key=len)
        if smaller is not larger:
            larger += smaller
            groups |= dict.fromkeys(smaller, larger)
    given_up = {one for one, kept in pairs if one != kept}
    for group in {id(group): group for group in groups.values()}.values():
        group.sort(key=lambda path: (not is_owned(path), path in given_up, path))
    return groups
