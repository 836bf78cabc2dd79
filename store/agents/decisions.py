"""A steward's decisions on agents. Each gives the change, or None if it changes nothing."""

from collections.abc import Iterator, Mapping

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.agents import fields, history, statements
from fondsgraph.store.agents.directory import Agent
from fondsgraph.store.agents.history import AgentChange
from fondsgraph.store.agents.settlement import work_out
from fondsgraph.store.agents.statements import Statement, packed
from fondsgraph.store.agents.who_is_who import Agents, is_owned
from fondsgraph.store.catalogue.database import Database, base_iri

_ONE_ALREADY = N_("These two are one agent already.")
_NOT_TWO = N_("Name two different agents.")
_BOTH_RECORDS = N_(
    "Both are records of their documents, so neither can give way. Link them as the same instead."
)
_INSEPARABLE = N_(
    "These two are one by what their documents say. Correct a document, or part their holders."
)


def describe(
    db: Database, agent: Agent, typed: Mapping[str, str], actor: str | None
) -> AgentChange | None:
    """Change some fields. Raises FieldsError."""
    new = fields.changed(agent.entered, typed, base_iri(db))
    return history.record(
        db, "describe", {Statement("description", agent.path): packed(new)}, actor
    )


def merge(db: Database, agent: Agent, into: Agent, actor: str | None) -> AgentChange | None:
    """Make two agents one, under the IRI of `into` unless only the other is a document's record."""
    given_up, kept = (Agents(db).answer(each.path).first for each in (agent, into))
    if given_up == kept:
        raise FondsgraphError(Note(_NOT_TWO if agent.path == into.path else _ONE_ALREADY))
    if is_owned(given_up) and is_owned(kept):
        raise FondsgraphError(Note(_BOTH_RECORDS))
    pair = (kept, agent.path) if is_owned(given_up) else (given_up, into.path)
    values = {Statement("merged", *pair): "", _parted(agent.path, into.path): None}
    return history.record(db, "merge", values, actor)


def part(db: Database, one: Agent, other: Agent, actor: str | None) -> AgentChange | None:
    """State that two agents differ, which ends a merger or a match between them."""
    if one.path == other.path:
        raise FondsgraphError(Note(_NOT_TWO))
    for way in _ways_to_part(db, one.path, other.path):
        db.execute("SAVEPOINT parting")
        change = history.record(db, "part", {**way, _parted(one.path, other.path): ""}, actor)
        after = Agents(db, work_out(db))
        if after.answer(one.path).first != after.answer(other.path).first:
            return change
        db.execute("ROLLBACK TO parting")
    raise FondsgraphError(Note(_INSEPARABLE))


def _ways_to_part(
    db: Database, one: ResourcePath, other: ResourcePath
) -> Iterator[Mapping[Statement, str | None]]:
    """The edits that might part two agents, from the smallest change to the largest."""
    yield {}
    agents = Agents(db)
    first, matched = agents.answer(one).first, agents.matched
    pairs = [p for p in statements.pairs(db, "merged") if agents.answer(p[0]).first == first]
    pairs.sort(key=lambda pair: (pair[0] != one, pair[0] != other, one not in pair))
    own = [pair for pair in pairs if one in pair]
    yield from ({Statement("merged", *pair): None} for pair in own)
    if matched(one) != one:
        yield {_parted(one, matched(one)): ""}
    yield from ({Statement("merged", *pair): None} for pair in pairs if pair not in own)
    # A merger and a match by number may both join the two, so end both at once.
    everything: dict[Statement, str | None] = {Statement("merged", *pair): None for pair in own}
    yield everything | ({_parted(one, matched(one)): ""} if matched(one) != one else {})


def _parted(one: ResourcePath, other: ResourcePath) -> Statement:
    return Statement("parted", min(one, other), max(one, other))
