"""What stewards have said of agents, as the catalogue keeps it."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal, NamedTuple

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.authorities import authority_entry
from fondsgraph.store.catalogue.database import Database

KINDS = {
    "person": term("rico:Person"),
    "family": term("rico:Family"),
    "corporate body": term("rico:CorporateBody"),
}
Pair = tuple[ResourcePath, ResourcePath]


@dataclass(frozen=True, slots=True, kw_only=True)
class AgentDescription:
    """What a steward has entered for an agent. What is empty is left to the documents.

    `kind` is `person`, `family` or `corporate body`. `beginning` and `end` are a year, a month or
    a day in ISO 8601, and `links` are IRIs in outside authority files. A holder's
    `object_base` completes the relative addresses of its digital objects. Its `isil` is for
    Archives Portal Europe, with a `country` code if the ISIL begins with none.
    """

    name: str = ""
    other_names: tuple[str, ...] = ()
    kind: str = ""
    beginning: str = ""
    end: str = ""
    history: str = ""
    links: tuple[str, ...] = ()
    object_base: str = ""
    isil: str = ""
    country: str = ""

    def __bool__(self) -> bool:
        return self != AgentDescription()


class Statement(NamedTuple):
    """The key of a row. A pair that is `parted` is in sorted order."""

    kind: Literal["description", "merged", "parted"]
    path: ResourcePath
    other: ResourcePath = ResourcePath("")


def is_place(link: str) -> bool:
    """Whether a link leads into a gazetteer. Two agents in one town are not the same."""
    entry = authority_entry("", link)
    return entry is not None and entry[0] in ("geonames", "tgn")


def packed(description: AgentDescription) -> str | None:
    """A description as it is stored. An empty one is not."""
    filled = {name: value for name, value in asdict(description).items() if value}
    return json.dumps(filled, ensure_ascii=False) if filled else None


def unpacked(value: str | None) -> AgentDescription:
    """The reverse of `packed`."""
    fields = json.loads(value or "{}")
    for name in fields.keys() & {"other_names", "links"}:
        fields[name] = tuple(fields[name])
    return AgentDescription(**fields)


def value_of(db: Database, statement: Statement) -> str | None:
    """The stored value of a statement, or None if nobody has made it."""
    query = "SELECT value FROM agent_statements WHERE kind = ? AND path = ? AND other = ?"
    row = db.execute(query, statement).fetchone()
    return None if row is None else str(row[0])


def put(db: Database, statement: Statement, value: str | None) -> None:
    """Store a statement, or drop it."""
    if value is None:
        query = "DELETE FROM agent_statements WHERE kind = ? AND path = ? AND other = ?"
        db.execute(query, statement)
    else:
        db.execute("REPLACE INTO agent_statements VALUES (?, ?, ?, ?)", (*statement, value))


def descriptions(db: Database) -> dict[ResourcePath, AgentDescription]:
    """Every description, by the path that it was entered for."""
    query = "SELECT path, value FROM agent_statements WHERE kind = 'description' ORDER BY path"
    return {path: unpacked(value) for path, value in db.execute(query)}


def descriptions_of(db: Database, paths: Iterable[ResourcePath]) -> list[AgentDescription]:
    """The descriptions that were entered for these paths, in their order."""
    values = (value_of(db, Statement("description", path)) for path in paths)
    return [unpacked(value) for value in values if value]


def paths(db: Database) -> list[ResourcePath]:
    """Every agent that a statement is about."""
    rows = db.execute("SELECT path, other FROM agent_statements")
    return [path for row in rows for path in row if path]


def pairs(db: Database, kind: Literal["merged", "parted"]) -> list[Pair]:
    """The agents that were merged, each with the one to keep; or those that were parted."""
    query = "SELECT path, other FROM agent_statements WHERE kind = ? ORDER BY path, other"
    return [(path, other) for path, other in db.execute(query, (kind,))]
