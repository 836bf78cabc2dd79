"""The agents of a store, as programs use them."""

from collections.abc import Sequence
from typing import Literal

from fondsgraph.api.inputs import FilePath, checked_language, one_source
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.store.agents import conflicts, decisions, history, tables
from fondsgraph.store.agents.conflicts import Side
from fondsgraph.store.agents.directory import Agent
from fondsgraph.store.agents.history import AgentChange
from fondsgraph.store.agents.twins import Twins, likely_twins
from fondsgraph.store.repository import Repository

_SIDES: dict[str | None, Side | None] = {None: None, "table": "mine", "store": "theirs"}


class Agents:
    """The persons, families and corporate bodies of a store, withheld ones too: `Store.agents`.

    An agent goes by its IRI, or by its name if no other has that. An unknown one raises
    NotFoundError. Each change gives its entry in the history, or None if it changes nothing.
    """

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._reading = repository.catalogue.reading

    def find(self, words: str = "", *, lang: str = "en") -> list[Agent]:
        """The agents with all these words in a name, an IRI or a link, in the order of `lang`."""
        with self._reading() as db:
            return self._repository.directory(db).matching(words, checked_language(lang))

    def describe(
        self,
        agent: str,
        *,
        name: str | None = None,
        other_names: Sequence[str] | None = None,
        kind: str | None = None,
        beginning: str | None = None,
        end: str | None = None,
        history: str | None = None,
        links: Sequence[str] | None = None,
        object_base: str | None = None,
        isil: str | None = None,
        country: str | None = None,
    ) -> AgentChange | None:
        """Enter the fields of an AgentDescription. None leaves one alone, and "" clears it."""
        given = {"name": name, "other_names": other_names, "kind": kind, "links": links}
        given |= {
            "beginning": beginning,
            "end": end,
            "history": history,
            "object_base": object_base,
            "isil": isil,
            "country": country,
        }
        typed = {
            field: "\n".join(value) if isinstance(value, list | tuple) else str(value)
            for field, value in given.items()
            if value is not None
        }
        return self._repository.change_agents(
            lambda db, known: decisions.describe(db, known.single(agent), typed, None)
        )

    def table(self, to: str = "xlsx", *, words: str = "", lang: str = "en") -> bytes:
        """The agents that `find` gives as a table to fill in, in `xlsx` or `csv`."""
        if to not in tables.TABLE_FORMATS:
            raise FondsgraphError(f"{to!r} is no kind of table. Use csv or xlsx.")
        with self._reading() as db:
            found = self._repository.directory(db).matching(words, checked_language(lang))
            seen = conflicts.latest_change(db)
        return tables.write_table(found, seen, to, lang)

    def load(
        self,
        table: FilePath | bytes,
        *,
        dry_run: bool = False,
        encoding: str | None = None,
        keep: Literal["table", "store"] | None = None,
    ) -> AgentChange | None:
        """Enter what was changed in a table, as one change. With any fault it raises InputError.

        A value that was changed in the store too since the download is a fault, unless you say
        whose to `keep`.
        """
        if keep not in _SIDES:
            raise FondsgraphError(f"{keep!r} cannot be kept. Use table or store.")
        source, side = one_source(table), _SIDES[keep]
        return self._repository.change_agents(
            lambda db, known: tables.load_table(db, known, source, encoding, None, lambda _: side),
            dry_run,
        )

    def twins(self) -> list[Twins]:
        """The pairs that are likely to be one agent, the likeliest first."""
        with self._reading() as db:
            return likely_twins(db, self._repository.directory(db))

    def merge(self, agent: str, into: str) -> AgentChange | None:
        """Make two agents one. The IRI that is given up leads to the one that is kept."""
        return self._repository.change_agents(
            lambda db, known: decisions.merge(db, known.single(agent), known.single(into), None)
        )

    def part(self, one: str, other: str) -> AgentChange | None:
        """State that two agents differ. If they are merged or matched, that ends."""
        return self._repository.change_agents(
            lambda db, known: decisions.part(db, known.single(one), known.single(other), None)
        )

    def history(self, agent: str | None = None) -> list[AgentChange]:
        """The changes to one agent and those merged with it, or to any, oldest first."""
        with self._reading() as db:
            whole = None if agent is None else self._repository.directory(db).whole(agent)
            paths = [each.path for each in (whole, *whole.merged)] if whole else None
            return history.changes_to(db, paths)[0][::-1]

    def undo(self, number: int) -> AgentChange | None:
        """Take a change back. Raises ConflictError if a later one has altered what it did."""
        return self._repository.change_agents(lambda db, _: history.undo(db, number, None))
