"""Answers "which agent is this" for any path, from the table that `settlement` writes.

The path that a file gives an agent or a place leads to its published one in four steps:

- `lasting` follows the aliases, which stand for other spellings. It never changes.
- `kept` goes on to a successor, while no document names the agent any more.
- `matched` goes on to the agent that its keys find, such as that of an authority record.
- `published` goes on to the agent that a steward has merged it into, while both are public.

A heading is an agent or a place whose path lies below that of its holder. It moves with the holder,
and needs no row of its own for that.
"""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property, partial
from typing import NamedTuple

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.revisions import renamed

Paths = dict[ResourcePath, ResourcePath]

_AMONG = "path IN (SELECT value FROM json_each(?))"
_IS_IN_A_LATEST_REVISION = f"""
    SELECT 1 FROM (
        SELECT path, revision FROM agent_mentions UNION ALL SELECT path, revision FROM records
    ) JOIN revisions r ON r.id = revision JOIN documents d ON d.id = r.document
    WHERE {_AMONG} AND current_revision = revision
"""


class Answer(NamedTuple):
    """A row of `agents`, without its path.

    Of the agents that stewards have merged with it, `first` is the one to keep, and `head` the
    first that is public. A matched holder takes its headings to the holder `headings_to`.
    """

    kept: ResourcePath
    matched: ResourcePath
    first: ResourcePath
    head: ResourcePath
    published: ResourcePath
    headings_to: ResourcePath | None = None


def is_owned(path: str) -> bool:
    """Whether an agent is a record of one document, and so keeps its path in any merger."""
    return path.startswith(agent_paths()) and not path.startswith("agent/")


class Agents:
    """Who is who, as the latest change settled it. Each answer takes a few indexed look-ups.

    With `answers`, a path leads where those say. What leads to a path is read from the table.
    """

    def __init__(self, db: Database, answers: Mapping[ResourcePath, Answer] | None = None) -> None:
        self._db = db
        self._answers = answers

    def lasting(self, path: ResourcePath) -> ResourcePath:
        """The path after aliases only. Rights go by it, as no steward's decision can move it."""
        return follow(self._alias, self.under_first_name(path))

    def kept(self, path: ResourcePath) -> ResourcePath:
        """The path after successors too. It does not depend on what is public."""
        return self.answer(path).kept

    def matched(self, path: ResourcePath) -> ResourcePath:
        """The path after key matches too: all that documents say, and no steward's merger."""
        return self.answer(path).matched

    def published(self, path: ResourcePath) -> ResourcePath:
        """The path that the public finds it under."""
        return self.answer(path).published

    def head(self, path: ResourcePath) -> ResourcePath:
        """The path that stewards find it under, as they also see mergers with withheld agents."""
        answer = self.answer(path)
        return answer.matched if is_owned(answer.matched) else answer.head

    def answer(self, path: ResourcePath) -> Answer:
        """All that is settled about a path."""
        path = self.lasting(path)
        if row := self._row(path):
            return row
        if (moved := under_holder(path, self.holders)) != path:
            return self.answer(moved)._replace(kept=path, headings_to=None)
        return Answer(path, path, path, path, path)

    def redirect(self, path: ResourcePath) -> ResourcePath:
        """Where an address leads. A merged agent that no document names leads to its head."""
        answer = self.answer(path)
        if answer.matched == answer.published == path != answer.head:
            paths = json.dumps(self.matched_to(path))
            if not self._db.execute(_IS_IN_A_LATEST_REVISION, (paths,)).fetchone():
                return answer.head
        return answer.published

    def moved(self, paths: Iterable[ResourcePath]) -> Paths:
        """The published path of each of these that has another."""
        return {path: now for path in paths if (now := self.published(path)) != path}

    def applied_to(self, graph: Graph, minter: Minter) -> Graph:
        """A revision's graph under the matched paths. An export leaves stewards' mergers out."""
        shared = minter.shared_prefixes()
        paths = (minter.path_of(s) for s in graph.nodes if s.startswith(shared))
        moved = {path: now for path in paths if (now := self.matched(path)) != path}
        return graph.renamed(partial(renamed, renaming=moved, minter=minter)) if moved else graph

    def matched_to(self, path: ResourcePath) -> list[ResourcePath]:
        """A matched path, and then the others that are matched to it."""
        return self._leading_to(path, "matched")

    def published_as(self, path: ResourcePath) -> list[ResourcePath]:
        """A published path, and then the others that are published under it."""
        return self._leading_to(path, "published")

    def former(self, path: ResourcePath) -> list[ResourcePath]:
        """The other paths that an agent was public under, for `owl:sameAs`.

        A path with a successor is left out, as it may hold a name that was withdrawn.
        """
        others = self._rows_to(path, "published")
        others = [each for each in others if self.kept(each) == self.lasting(each)]
        query = f"SELECT path FROM resources WHERE {_AMONG} ORDER BY path"
        return [r[0] for r in self._db.execute(query, (json.dumps(others),))] if others else []

    def with_others_among(self, paths: Collection[ResourcePath]) -> set[ResourcePath]:
        """Those of these published paths that may have a `former` one."""
        query = """SELECT published FROM agents
            WHERE published IN (SELECT value FROM json_each(?)) AND path != published"""
        return {row[0] for row in self._db.execute(query, (json.dumps([*paths]),))}

    def documents_showing(self, paths: Collection[ResourcePath]) -> set[int]:
        """The documents whose public part names any of these lasting paths."""
        query = f"SELECT document FROM public_agents WHERE {_AMONG}"
        return {row[0] for row in self._db.execute(query, (json.dumps([*paths]),))}

    def public_among(self, paths: Collection[ResourcePath]) -> list[ResourcePath]:
        """Those of these lasting paths that any document shows."""
        query = "SELECT value FROM json_each(?) WHERE value IN (SELECT path FROM public_agents)"
        return [row[0] for row in self._db.execute(query, (json.dumps([*paths]),))]

    def under_first_name(self, path: ResourcePath) -> ResourcePath:
        """The path of a renamed holder, or of a heading below it, under the holder's first name."""
        if path in self._renamed:
            return self._renamed[path]
        return under_holder(path, self._renamed)

    def is_renamed(self, holder: ResourcePath) -> bool:
        """Whether a later name of a holder is an alias of this one."""
        query = "SELECT 1 FROM aliases WHERE with_headings AND present = ?"
        return bool(self._db.execute(query, (holder,)).fetchone())

    def with_headings(self, paths: Iterable[ResourcePath]) -> list[ResourcePath]:
        """These paths, and the headings of other holders that move to one of them."""
        found = [*paths]
        for path in found[:]:
            holder = _holder_above(path)
            found += [under_holder(path, {holder: each}) for each in self._joining.get(holder, ())]
        return [*dict.fromkeys(found)]

    @cached_property
    def holders(self) -> Paths:
        """Each holder that is matched together with its headings, and the holder that it joins."""
        if self._answers is not None:
            return {path: a.headings_to for path, a in self._answers.items() if a.headings_to}
        query = "SELECT path, headings_to FROM agents WHERE headings_to NOT NULL"
        return dict(self._db.execute(query).fetchall())

    @cached_property
    def _joining(self) -> dict[ResourcePath, list[ResourcePath]]:
        found: dict[ResourcePath, list[ResourcePath]] = {}
        for holder, joined in self.holders.items():
            found.setdefault(joined, []).append(holder)
        return found

    @cached_property
    def _renamed(self) -> Paths:
        query = "SELECT path, present FROM aliases WHERE with_headings"
        steps: Paths = dict(self._db.execute(query).fetchall())
        return {holder: follow(steps.get, holder) for holder in steps}

    def _alias(self, path: ResourcePath) -> ResourcePath | None:
        query = "SELECT present FROM aliases WHERE path = ? AND NOT with_headings"
        row = self._db.execute(query, (path,)).fetchone()
        return row[0] if row else None

    def _row(self, path: ResourcePath) -> Answer | None:
        if self._answers is not None:
            return self._answers.get(path)
        row = self._db.execute("SELECT * FROM agents WHERE path = ?", (path,)).fetchone()
        return Answer(*row[1:]) if row else None

    def _leading_to(self, path: ResourcePath, step: str) -> list[ResourcePath]:
        others = self.with_headings([path, *self._rows_to(path, step)])[1:]
        return [path, *sorted(each for each in others if getattr(self.answer(each), step) == path)]

    def _rows_to(self, path: ResourcePath, step: str) -> list[ResourcePath]:
        query = f"SELECT path FROM agents WHERE {step} = ?1 AND path != ?1"
        return [row[0] for row in self._db.execute(query, (path,))]


def under_holder(path: ResourcePath, holders: Paths) -> ResourcePath:
    """The path of a heading once these holders have moved. Any other path stays."""
    if not holders or not (holder := holders.get(_holder_above(path))):
        return path
    kind, own = path.partition("/")[0], path.rpartition("/")[2]
    return ResourcePath(f"{kind}/{holder.removeprefix('agent/')}/{own}")


def follow(step: Callable[[ResourcePath], ResourcePath | None], path: ResourcePath) -> ResourcePath:
    """Where the steps end. All paths of a cycle end at the least of them."""
    passed: list[ResourcePath] = []
    while path not in passed:
        passed.append(path)
        if (following := step(path)) is None:
            return path
        path = following
    return min(passed[passed.index(path) :])


def _holder_above(path: ResourcePath) -> ResourcePath:
    return ResourcePath(f"agent/{path.partition('/')[2].rpartition('/')[0]}")
