"""The providers of a store, as programs use them."""

import os
from collections.abc import Sequence

from fondsgraph.api.inputs import FilePath
from fondsgraph.store.accounts.holder_names import holders_named
from fondsgraph.store.agents.holders import Holders
from fondsgraph.store.catalogue.revisions import DocumentInfo
from fondsgraph.store.providers import management
from fondsgraph.store.providers.registry import Provider, all_providers, find_provider
from fondsgraph.store.providers.reports import SyncReport, reports_of
from fondsgraph.store.repository import Repository


class Providers:
    """The folders and OAI-PMH servers that a store takes documents from: `Store.providers`.

    `Store.sync` fetches them. An unknown name raises NotFoundError. `holders` go by name or IRI,
    and `new_holders` are the IRIs of those that no document has yet.
    """

    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._reading = repository.catalogue.reading

    def add(
        self,
        name: str,
        address: FilePath,
        *,
        prefix: str | None = None,
        set: str | None = None,
        holders: Sequence[str] = (),
        new_holders: Sequence[str] = (),
        encoding: str | None = None,
    ) -> Provider:
        """Add a folder or an OAI-PMH URL. It gets the documents imported from that folder."""
        bound = self._holders(holders, new_holders, None)
        address = os.fspath(address)
        return management.add_provider(
            self._repository, name, address, prefix, set, bound, encoding=encoding
        )

    def change(
        self,
        name: str,
        address: FilePath | None = None,
        *,
        prefix: str | None = None,
        set: str | None = None,
        holders: Sequence[str] | None = None,
        new_holders: Sequence[str] = (),
        encoding: str | None = None,
    ) -> Provider:
        """Change a provider. None leaves a value alone, and an empty one clears it."""
        old = self.find(name)
        bound = old.holders
        if holders is not None or new_holders:
            bound = self._holders(holders or (), new_holders, old.holders)
        return management.change_provider(
            self._repository,
            name,
            old.address if address is None else os.fspath(address),
            old.prefix if prefix is None else prefix,
            old.set if set is None else set,
            bound,
            encoding=encoding,
        )

    def adopt(self, name: str, *documents: str) -> list[DocumentInfo]:
        """Give stored documents to a provider. Returns its doubles of them, which are removed."""
        return management.adopt(self._repository, name, documents)

    def remove(self, name: str, *, keep_documents: bool) -> list[DocumentInfo]:
        """Remove a provider, and return its documents: kept as the store's own, or removed."""
        return management.remove_provider(self._repository, name, keep_documents)

    def find(self, name: str) -> Provider:
        """The provider of this name."""
        with self._reading() as db:
            return find_provider(db, name)

    def reports(self, name: str) -> list[SyncReport]:
        """The reports of a provider's last thirty syncs, the newest first."""
        with self._reading() as db:
            return reports_of(db, find_provider(db, name).id)

    def list(self) -> Sequence[Provider]:
        """The providers in the order in which they were added."""
        with self._reading() as db:
            return all_providers(db)

    def _holders(
        self, given: Sequence[str], new: Sequence[str], present: Holders | None
    ) -> Holders | None:
        if not (given or new):
            return None
        with self._reading() as db:
            return holders_named(db, self._repository.directory(db), given, new, present or ())
