"""Finds the holders that an account or a token can be bound to."""

from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches

from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import agent_paths
from fondsgraph.store.accounts.people import AccountError, folded
from fondsgraph.store.agents.directory import Directory
from fondsgraph.store.agents.holders import Holders, holders_by_document
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue.database import Database, base_iri

_UNKNOWN = N_("No document has the holder “%(holder)s”.")
_MISTYPED = N_("No document has the holder “%(holder)s”. Did you mean %(like)s?")
_NO_ADDRESS = N_("“%(holder)s” is not the address of a holder, such as agent/arhinet-holder/90001.")
_SEVERAL = N_("Several holders are called “%(holder)s”. Give their addresses: %(paths)s.")


class UnknownHolderError(AccountError):
    """No document has the holder, so it is mistyped or new."""


def known_holders(db: Database, directory: Directory) -> dict[ResourcePath, str]:
    """The name of every document's holders, by path, sorted by name."""
    paths = {path for holders in holders_by_document(db).values() for path in holders}
    names = {p: agent.name if (agent := directory.at(p)) else _last_name(db, p) for p in paths}
    return dict(sorted(names.items(), key=lambda pair: (pair[1].casefold(), pair[0])))


def names_in_bindings(db: Database, directory: Directory) -> dict[ResourcePath, str]:
    """As `known_holders`, and by the paths from before a renaming, which a binding may have."""
    known, lasting = known_holders(db, directory), Agents(db).lasting
    stated = [row[0] for row in db.execute("SELECT DISTINCT holder FROM document_holders")]
    return known | {path: known[lasting(path)] for path in stated if lasting(path) in known}


def _last_name(db: Database, path: ResourcePath) -> str:
    query = "SELECT name FROM agent_mentions WHERE path = ? AND name != '' ORDER BY revision DESC"
    return next((str(row[0]) for row in db.execute(query, (path,))), path)


def holders_named(
    db: Database,
    directory: Directory,
    given: Iterable[str],
    new: Iterable[str] = (),
    present: Collection[ResourcePath] = (),
) -> Holders:
    """The holders with the `given` names or addresses, and with the `new` addresses.

    Only those, and the holders of the `present` binding, may be unknown to the store. Raises
    AccountError for any other, and for an ambiguous name: any institution could put another's name
    in its files.
    """
    known, kept, minter = known_holders(db, directory), Agents(db).lasting, Minter(base_iri(db))
    found: set[ResourcePath] = set()
    for text in new:
        path = minter.path_in(text)
        if not path.startswith(agent_paths()) or not path.isprintable():
            raise AccountError("holders", Note(_NO_ADDRESS, {"holder": text}))
        found.add(kept(path))
    allowed = {*map(kept, (*known, *present))}
    for text in given:
        path = kept(minter.path_in(text))
        named = [p for p, name in known.items() if _folded(name) == _folded(text)]
        if path in allowed:
            found.add(path)
        elif len(named) == 1:
            found.update(named)
        elif named:
            raise AccountError("holders", Note(_SEVERAL, {"holder": text, "paths": some_of(named)}))
        else:
            raise UnknownHolderError("holders", _unknown(text, path, known))
    return frozenset(found)


def _folded(name: str) -> str:
    return " ".join(folded(name).split())


def _unknown(text: str, path: ResourcePath, known: Mapping[ResourcePath, str]) -> Note:
    spellings = {
        fold(each): known_path for known_path, name in known.items() for each in (known_path, name)
    }
    like = get_close_matches(fold(path if path.startswith(agent_paths()) else text), spellings, 1)
    if not like:
        return Note(_UNKNOWN, {"holder": text})
    return Note(_MISTYPED, {"holder": text, "like": with_names([spellings[like[0]]], known)})


def with_names(holders: Iterable[ResourcePath], known: Mapping[ResourcePath, str]) -> str:
    """Holders as people read them: each by its name, with its address."""
    return ", ".join(
        path if known.get(path, path) == path else f"{known[path]} ({path})"
        for path in sorted(holders)
    )
