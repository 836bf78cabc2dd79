"""Stores each change to agents with what it replaced, so that it can be shown and undone."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

from fondsgraph.model.errors import ConflictError, NotFoundError
from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.translations import N_
from fondsgraph.store.agents import statements
from fondsgraph.store.agents.directory import Directory
from fondsgraph.store.agents.fields import texts_of
from fondsgraph.store.agents.statements import Statement, unpacked
from fondsgraph.store.catalogue import events
from fondsgraph.store.catalogue.database import Database, now

Action = Literal["describe", "merge", "part", "undo"]

_NO_CHANGE = N_("There is no change %(number)s.")
_OVERTAKEN = N_("A later change has altered what change %(number)s did. Undo that one first.")
_ALREADY = N_("Change %(number)s is undone already.")
_CHANGES = """
    SELECT c.*, EXISTS (SELECT 1 FROM agent_edits e WHERE e.change = c.number AND e.new IS NOT (
        SELECT value FROM agent_statements s
        WHERE (s.kind, s.path, s.other) = (e.kind, e.path, e.other))) AS is_altered
    FROM agent_changes c
"""
_ABOUT = """
    WHERE ?1 IS NULL OR number IN (SELECT change FROM agent_edits
        WHERE path IN (SELECT value FROM json_each(?1))
        OR other IN (SELECT value FROM json_each(?1)))
"""


@dataclass(frozen=True, slots=True)
class AgentEdit:
    """One field of an agent, before and after. `merged` and `parted` have another agent's path."""

    agent: str
    field: str
    old: str
    new: str


@dataclass(frozen=True, slots=True, kw_only=True)
class AgentChange:
    """What a steward did at one time. `undoes` is the number of the change that it took back."""

    number: int
    time: str
    actor: str | None
    action: Action
    undoes: int | None
    can_be_undone: bool
    edits: tuple[AgentEdit, ...]


def record(
    db: Database,
    action: Action,
    values: Mapping[Statement, str | None],
    actor: str | None,
    undoes: int | None = None,
) -> AgentChange | None:
    """Store these statements, and drop those with None. Gives None if all are so already."""
    edits = [
        (statement, old, new)
        for statement, new in values.items()
        if (old := statements.value_of(db, statement)) != new
    ]
    if not edits:
        return None
    row = (now(), actor, action, undoes)
    number = db.execute("INSERT INTO agent_changes VALUES (NULL, ?, ?, ?, ?)", row).lastrowid
    for statement, old, new in edits:
        statements.put(db, statement, new)
        db.execute(
            "INSERT INTO agent_edits VALUES (?, ?, ?, ?, ?, ?)", (number, *statement, old, new)
        )
    paths = (path for statement, _, _ in edits for path in statement[1:] if path)
    events.record(db, f"{action}-agents", None, actor, some_of(paths))
    return _changes(db, "WHERE number = ?", number)[0]


def undo(db: Database, number: int, actor: str | None) -> AgentChange | None:
    """Take a change back, as a new change. Raises NotFoundError or ConflictError."""
    found = _changes(db, "WHERE number = ?", number) if 0 < number < 2**63 else []
    if not found:
        raise NotFoundError(Note(_NO_CHANGE, {"number": number}))
    if not found[0].can_be_undone:
        is_undone = db.execute("SELECT 1 FROM agent_changes WHERE undoes = ?", (number,)).fetchone()
        raise ConflictError(Note(_ALREADY if is_undone else _OVERTAKEN, {"number": number}))
    rows = db.execute("SELECT kind, path, other, old FROM agent_edits WHERE change = ?", (number,))
    return record(db, "undo", {Statement(*row[:3]): row[3] for row in rows}, actor, number)


def changes_to(
    db: Database,
    paths: Collection[str] | None = None,
    rows: slice = slice(0, None),
    within: Directory | None = None,
) -> tuple[list[AgentChange], int]:
    """Some of the changes to these agents, or to any, latest first; and how many there are.

    With `within`, a change counts only if all its agents are in that directory.
    """
    about = None if paths is None else json.dumps([*paths])
    query = f"SELECT number FROM agent_changes {_ABOUT} ORDER BY number DESC"
    numbers = [row[0] for row in db.execute(query, (about,))]
    if within is not None:
        numbers = [number for number in numbers if is_within(db, number, within)]
    chosen = "WHERE number IN (SELECT value FROM json_each(?)) ORDER BY number DESC"
    return _changes(db, chosen, json.dumps(numbers[rows])), len(numbers)


def is_within(db: Database, number: int, directory: Directory) -> bool:
    """Whether there is such a change, and all its agents are in a directory."""
    query = "SELECT path, other FROM agent_edits WHERE change = ?"
    paths = [path for row in db.execute(query, (min(number, 2**62),)) for path in row if path]
    return bool(paths) and all(map(directory.at, paths))


def _changes(db: Database, condition: str, value: object) -> list[AgentChange]:
    return [
        AgentChange(
            number=row["number"],
            time=row["time"],
            actor=row["actor"],
            action=row["action"],
            undoes=row["undoes"],
            can_be_undone=not row["is_altered"],
            edits=_edits(db, row["number"]),
        )
        for row in db.execute(f"{_CHANGES} {condition}", (value,)).fetchall()
    ]


def _edits(db: Database, number: int) -> tuple[AgentEdit, ...]:
    query = "SELECT kind, path, other, old, new FROM agent_edits WHERE change = ? ORDER BY rowid"
    edits = []
    for kind, path, other, *values in db.execute(query, (number,)):
        if kind == "description":
            old, new = (texts_of(unpacked(value)) for value in values)
            edits += [
                AgentEdit(path, name, old[name], new[name])
                for name in old
                if old[name] != new[name]
            ]
        else:
            edits.append(AgentEdit(path, kind, *("" if each is None else other for each in values)))
    return tuple(edits)
