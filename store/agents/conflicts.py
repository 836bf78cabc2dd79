"""Merges what a steward types for an agent with what others have entered since they looked."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import Literal

from fondsgraph.model.merging import Conflict, Value, merge_settling
from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.agents import fields
from fondsgraph.store.agents.directory import Agent
from fondsgraph.store.agents.statements import AgentDescription, unpacked
from fondsgraph.store.catalogue.database import Database, base_iri

Side = Literal["mine", "theirs"]


@dataclass(frozen=True, slots=True)
class FieldConflict:
    """A value of an agent that both changed. `before` is None if nobody knows what was seen."""

    agent: ResourcePath
    field: str
    before: str | None
    mine: str
    theirs: str


Choose = Callable[[FieldConflict], Side]


def latest_change(db: Database) -> int:
    """The number of the latest change to any agent, or 0. A form or a table is `seen` as of it."""
    return db.execute("SELECT max(number) FROM agent_changes").fetchone()[0] or 0


def merged_texts(
    db: Database, agent: Agent, typed: Mapping[str, str], seen: int, choose: Choose
) -> dict[str, str]:
    """Each field with the typed changes and those after change `seen`. Raises FieldsError."""
    query = """SELECT old FROM agent_edits WHERE change > ? AND kind = 'description' AND path = ?
        ORDER BY change LIMIT 1"""
    row = db.execute(query, (min(max(seen, 0), 2**62), agent.path)).fetchone()
    base = unpacked(row[0]) if row else agent.entered
    mine = fields.changed(base, typed, base_iri(db))

    def settle(conflict: Conflict) -> Value:
        texts = map(_text, (conflict.base, conflict.mine, conflict.theirs))
        side = choose(FieldConflict(agent.path, str(conflict.path[0]), *texts))
        return conflict.mine if side == "mine" else conflict.theirs

    merged = merge_settling(_value(base), _value(mine), _value(agent.entered), settle)
    assert isinstance(merged, dict)
    return {name: _text(merged.get(name)) for name in fields.LABELS}


def without_reversals(
    db: Database, agent: Agent, typed: Mapping[str, str], choose: Choose
) -> dict[str, str]:
    """The same for texts of unknown age: one that a later change has replaced is a conflict."""
    query = """SELECT old FROM agent_edits JOIN agent_changes ON number = change
        WHERE kind = 'description' AND path = ? AND action != 'undo'"""
    former = [fields.texts_of(unpacked(row[0])) for row in db.execute(query, (agent.path,))]
    stored = fields.texts_of(agent.entered)
    texts = fields.texts_of(fields.changed(agent.entered, typed, base_iri(db)))
    for name, text in texts.items():
        is_former = text not in ("", stored[name]) and any(text == each[name] for each in former)
        if (
            is_former
            and choose(FieldConflict(agent.path, name, None, text, stored[name])) != "mine"
        ):
            texts[name] = stored[name]
    return texts


def _value(description: AgentDescription) -> dict[str, Value]:
    values = asdict(description).items()
    return {name: (value or None) if isinstance(value, str) else [*value] for name, value in values}


def _text(value: Value) -> str:
    return "\n".join(map(str, value)) if isinstance(value, list) else str(value or "")
