"""Stores the agents and places that each revision names, with their aliases and successors."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from typing import Literal, NamedTuple

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import ResourcePath, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.agents import names_agree
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.agents.who_is_who import Agents, Paths
from fondsgraph.store.catalogue import relayed, revisions
from fondsgraph.store.catalogue.compression import pack_json
from fondsgraph.store.catalogue.database import Database

Kind = Literal["holder", "body", "place", "person"]

_BODY = v.term("rico:CorporateBody")
_NAMES_AT = """
    SELECT DISTINCT name, document = ? FROM agent_mentions JOIN revisions ON id = revision
    WHERE path = ? AND name != ''
"""
_OWN_NAMES = """
    SELECT DISTINCT name FROM agent_mentions JOIN revisions ON id = revision WHERE document = ?
"""
_IS_NAMED = """
    SELECT 1 FROM agent_mentions m JOIN revisions r ON r.id = m.revision
    JOIN documents d ON d.id = r.document AND r.id IN (d.current_revision, d.public_revision)
    WHERE m.path = ? AND NOT d.removed
"""


class Mention(NamedTuple):
    """An agent or a place as one revision has it. An unknown kind counts as `person`."""

    kind: Kind
    names: tuple[str, ...]


Mentions = dict[ResourcePath, Mention]


def mentions_in(graph: Graph, holders: Holders, minter: Minter) -> Mentions:
    """The agents and places of a document, by the paths that its file gives them."""
    agents, places, found = f"{minter.prefix}agent/", f"{minter.prefix}place/", Mentions()
    for subject, node in graph.nodes.items():
        if subject.startswith((agents, places)) and "#" not in subject:
            path = minter.path_of(subject)
            kind: Kind = "body" if _BODY in node.get(v.TYPE, ()) else "person"
            kind = "holder" if path in holders else "place" if subject.startswith(places) else kind
            found[path] = Mention(kind, tuple(map(plain, node.get(v.NAME, ()))))
    return found


def mentions_of(db: Database, revision: int) -> Mentions:
    """The agents and places of a stored revision, by their paths before any alias."""
    found = Mentions()
    query = "SELECT stated, kind, name FROM agent_mentions WHERE revision = ?"
    for path, kind, name in db.execute(query, (revision,)):
        earlier = found[path].names if path in found else ()
        found[path] = Mention(kind, (*earlier, name) if name else earlier)
    return found


def note_mentions(db: Database, by_revision: Mapping[int, Mentions]) -> None:
    """Store the mentions. If two agents have one local number, the later one gets `@2`."""
    agents = Agents(db)
    for revision, mentions in by_revision.items():
        row, renaming = revisions.revision_row(db, revision), revisions.renaming_of(db, revision)
        is_local = format_named(row["format"]).is_local_number
        numbered = (p for p, each in mentions.items() if each.names and is_local and is_local(p))
        if relayed.is_relayed(db, revision):
            paths = _paths_by_source(db, agents, row["provider"], mentions)
        else:
            paths = {p: _path_for(db, agents, row["document"], p, mentions) for p in numbered}
        if apart := {path: own for path, own in paths.items() if own != path}:
            renaming |= apart
            query = "UPDATE contents SET renaming = ? WHERE revision = ?"
            db.execute(query, (pack_json(renaming), revision))
        stated = {renaming.get(path, path): mention for path, mention in mentions.items()}
        db.executemany(
            "INSERT OR IGNORE INTO agent_mentions VALUES (?, ?, ?, ?, ?)",
            (
                (revision, path, name, agents.lasting(path), mention.kind)
                for path, mention in stated.items()
                for name in mention.names or [""]
            ),
        )


def is_named(db: Database, path: ResourcePath) -> bool:
    """Whether the latest or the public revision of any document has this lasting path."""
    return bool(db.execute(_IS_NAMED, (path,)).fetchone())


def add_aliases(
    db: Database, aliases: Mapping[ResourcePath, ResourcePath], with_headings: bool = False
) -> None:
    """Store the lasting path of each of some paths. `with_headings`, they are renamed holders."""
    rows = ((path, present, with_headings) for path, present in aliases.items())
    db.executemany("REPLACE INTO aliases VALUES (?, ?, ?)", rows)


def add_successors(db: Database, successors: Mapping[ResourcePath, ResourcePath]) -> None:
    """Store where each of some paths leads whenever no document names it."""
    db.executemany("REPLACE INTO successors VALUES (?, ?)", successors.items())


def any_agree(names: Iterable[str], others: Collection[str]) -> bool:
    """Whether some name of one agent agrees with some name of another."""
    return any(names_agree(name, other) for name in names for other in others)


def _path_for(
    db: Database, agents: Agents, document: int, path: ResourcePath, mentions: Mentions
) -> ResourcePath:
    """The path of the agent with this number and such a name, or else the first free one."""
    names, renamed = mentions[path].names, None
    for candidate in _namesakes(path):
        rows = db.execute(_NAMES_AT, (document, agents.lasting(candidate))).fetchall()
        earlier = [name for name, _ in rows]
        if not rows:
            break
        if any_agree(names, earlier):
            return candidate
        if all(is_own for _, is_own in rows):
            # Only this document has used the number, so this may be a new name. But if the
            # document has either name under another number, it has only renumbered its agents.
            before = [row[0] for row in db.execute(_OWN_NAMES, (document,))]
            now = [name for each in mentions.values() for name in each.names]
            if {*names}.isdisjoint(before) and {*earlier}.isdisjoint(now):
                renamed = renamed or candidate
    return renamed or candidate


def _paths_by_source(db: Database, agents: Agents, provider: int, mentions: Mentions) -> Paths:
    """Another fondsgraph has told its agents apart, so each keeps the path that it first got here.

    After a merger, a document may name an agent that another format numbers.
    """
    rules = [each.is_local_number for each in all_formats() if each.is_local_number]
    numbered = [path for path in mentions if any(is_local(path) for is_local in rules)]
    paths = relayed.known_paths(db, provider, numbered)
    for path in [each for each in numbered if each not in paths]:
        for candidate in _namesakes(path):
            earlier = [row[0] for row in db.execute(_NAMES_AT, (0, agents.lasting(candidate)))]
            fits = not earlier or any_agree(mentions[path].names, earlier)
            if fits and not relayed.reserved(db, [candidate]):
                paths[path] = candidate
                relayed.note_paths(db, provider, {path: candidate})
                break
    return paths


def _namesakes(path: ResourcePath) -> Iterator[ResourcePath]:
    yield path
    yield from (ResourcePath(f"{path}@{number}") for number in count(2))
