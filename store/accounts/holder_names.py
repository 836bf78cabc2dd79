"""Finds the holders that an account or a token can be bound to."""

from collections.abc import Iterable

from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.accounts.people import AccountError
from fondsgraph.store.agents.directory import Directory
from fondsgraph.store.agents.holders import Holders, holders_by_document
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue.database import Database, base_iri

_UNKNOWN = N_("No holder is called “%(holder)s”. Give the address of its page instead.")
_SEVERAL = N_("Several holders are called “%(holder)s”. Give their addresses: %(paths)s.")


def known_holders(db: Database, directory: Directory) -> dict[ResourcePath, str]:
    """The name of every document's holders, by path, sorted by name."""
    paths = {path for holders in holders_by_document(db).values() for path in holders}
    names = {p: agent.name if (agent := directory.at(p)) else _last_name(db, p) for p in paths}
    return dict(sorted(names.items(), key=lambda pair: (pair[1].casefold(), pair[0])))


def _last_name(db: Database, path: ResourcePath) -> str:
    query = "SELECT name FROM agent_mentions WHERE path = ? AND name != '' ORDER BY revision DESC"
    return next((str(row[0]) for row in db.execute(query, (path,))), path)


def holders_named(db: Database, directory: Directory, given: Iterable[str]) -> Holders:
    """The holders with these names or addresses. An address need not exist in the store yet.

    Raises AccountError for an unknown name, and for an ambiguous one: any institution could put
    another's name in its files.
    """
    known, kept = known_holders(db, directory), Agents(db).lasting
    found: set[ResourcePath] = set()
    for text in given:
        path = Minter(base_iri(db)).path_in(text)
        named = [p for p, name in known.items() if name.casefold() == text.strip().casefold()]
        if path.startswith(agent_paths()) and path.isprintable():
            found.add(kept(path))
        elif len(named) == 1:
            found.update(named)
        elif named:
            raise AccountError("holders", Note(_SEVERAL, {"holder": text, "paths": some_of(named)}))
        else:
            raise AccountError("holders", Note(_UNKNOWN, {"holder": text}))
    return frozenset(found)
