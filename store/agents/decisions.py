"""A steward's decisions on agents. Each gives the change, or None if it changes nothing."""

from collections.abc import Iterator, Mapping

from fondsgraph.model.errors import ConflictError, FondsgraphError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.agents import agent_statements, fields, history
from fondsgraph.store.agents.agent_statements import Statement, packed
from fondsgraph.store.agents.directory import Agent
from fondsgraph.store.agents.history import AgentChange
from fondsgraph.store.agents.mergers import Mergers, is_owned
from fondsgraph.store.catalogue.database import Database, base_iri

_CHANGED_MEANWHILE = N_("Someone changed this agent meanwhile. Saving again replaces their change.")
_ONE_ALREADY = N_("These two are one agent already.")
_NOT_TWO = N_("Name two different agents.")
_BOTH_RECORDS = N_(
    "Both are records of their documents, so neither can give way. Link them as the same instead."
)
_INSEPARABLE = N_(
    "These two are one by what their documents say. Correct a document, or part their holders."
)


def describe(
    db: Database, agent: Agent, typed: Mapping[str, str], actor: str | None, seen: int | None = None
) -> AgentChange | None:
    """Change some fields. Raises FieldsError, or ConflictError if a change came after `seen`."""
    new = fields.changed(agent.entered, typed, base_iri(db))
    if seen is not None and new != agent.entered and latest_description(db, agent.path) > seen:
        raise ConflictError(Note(_CHANGED_MEANWHILE))
    return history.record(
        db, "describe", {Statement("description", agent.path): packed(new)}, actor
    )


def latest_description(db: Database, path: ResourcePath) -> int:
    """The number of the latest change to an agent's description, or 0."""
    query = "SELECT max(change) FROM agent_edits WHERE kind = 'description' AND path = ?"
    return db.execute(query, (path,)).fetchone()[0] or 0


def merge(db: Database, agent: Agent, into: Agent, actor: str | None) -> AgentChange | None:
    """Make two agents one, under the IRI of `into` unless only the other is a document's record."""
    mergers = Mergers(db)
    given_up, kept = mergers.group(agent.path)[0], mergers.group(into.path)[0]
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
        after = Mergers(db)
        if after.group(one.path)[0] != after.group(other.path)[0]:
            return change
        db.execute("ROLLBACK TO parting")
    raise FondsgraphError(Note(_INSEPARABLE))


def _ways_to_part(
    db: Database, one: ResourcePath, other: ResourcePath
) -> Iterator[Mapping[Statement, str | None]]:
    """The least that might part two agents comes first."""
    yield {}
    mergers = Mergers(db)
    group, matched = mergers.group(one), mergers.aliases.present
    pairs = [pair for pair in agent_statements.pairs(db, "merged") if matched(pair[0]) in group]
    pairs.sort(key=lambda pair: (pair[0] != one, pair[0] != other, one not in pair))
    own = [pair for pair in pairs if one in pair]
    yield from ({Statement("merged", *pair): None} for pair in own)
    if matched(one) != one:
        yield {_parted(one, matched(one)): ""}
    yield from ({Statement("merged", *pair): None} for pair in pairs if pair not in own)
    # An authority number may have joined what a steward had merged already.
    everything: dict[Statement, str | None] = {Statement("merged", *pair): None for pair in own}
    yield everything | ({_parted(one, matched(one)): ""} if matched(one) != one else {})


def _parted(one: ResourcePath, other: ResourcePath) -> Statement:
    return Statement("parted", min(one, other), max(one, other))
