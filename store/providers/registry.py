"""The providers of a store."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from sqlite3 import Row

from filelock import BaseFileLock, FileLock

from fondsgraph.ingest.oai.endpoint import masked
from fondsgraph.model.errors import NotFoundError
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.catalogue.database import Database

_PROVIDERS = """
    SELECT *, (SELECT count(*) FROM documents WHERE provider = p.id AND NOT removed) AS documents
    FROM providers p
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Provider:
    """A source of documents. Its `address` is the absolute path of a folder, or an OAI-PMH URL.

    A URL's password and parameters are masked, and only `full_address` has them.
    `prefix` and `set` choose what is harvested, and `state` says where the next harvest goes on.
    `holders` is None unless it is bound to some. `documents` counts those that are not removed.
    `encoding` is the real one of a folder's files, where they declare or seem to have another.
    """

    id: int
    name: str
    address: str
    full_address: str = field(repr=False)
    prefix: str | None = None
    set: str | None = None
    holders: Holders | None = None
    state: str | None = None
    documents: int = 0
    encoding: str | None = None

    @property
    def is_folder(self) -> bool:
        """Whether its files are on disk, and not harvested."""
        return not is_url(self.address)


def is_url(address: str) -> bool:
    """Whether an address names a server."""
    return address.lower().startswith(("http://", "https://"))


def _provider(row: Row) -> Provider:
    return Provider(
        id=row["id"],
        name=row["name"],
        address=masked(row["address"]) if is_url(row["address"]) else row["address"],
        full_address=row["address"],
        prefix=row["prefix"],
        set=row["set_spec"],
        holders=frozenset(json.loads(row["holders"])) if row["holders"] else None,
        state=row["state"],
        encoding=row["encoding"],
        documents=row["documents"],
    )


def all_providers(db: Database) -> list[Provider]:
    """The providers in the order in which they were added."""
    return [*map(_provider, db.execute(f"{_PROVIDERS} ORDER BY id"))]


def find_provider(db: Database, name: str) -> Provider:
    """The provider of this name. Raises NotFoundError."""
    if row := db.execute(f"{_PROVIDERS} WHERE name = ?", (name,)).fetchone():
        return _provider(row)
    raise NotFoundError(
        f"the store has no provider {name!r}. `fondsgraph provider list` shows their names."
    )


def put_state(db: Database, provider: int, state: str | None) -> None:
    """Note where a provider's next harvest goes on. With None, it starts from the beginning."""
    db.execute("UPDATE providers SET state = ? WHERE id = ?", (state, provider))


def spool_of(store: Path, provider: int) -> Path:
    """The folder in which a source may keep what it has fetched. It may not exist yet."""
    return store / "providers" / str(provider)


def lock_of(store: Path, provider: int) -> BaseFileLock:
    """Held while a provider is synced or changed. Take it before the catalogue's lock."""
    return FileLock(store / "providers" / f"{provider}.lock")
